//! Nelder and Mead's downhill simplex, in three dimensions.

const MOST_STEPS: usize = 120;

type Point = [f64; 3];

/// Walks from `start`, with first steps of `step`, until the simplex is smaller than `tolerance`.
/// Gives the least cost and its place.
pub(super) fn minimise(
    start: Point,
    step: f64,
    tolerance: f64,
    cost: impl Fn(Point) -> f64,
) -> (f64, Point) {
    let tried = |point: Point| (cost(point), point);
    let toward = |from: Point, to: Point, by: f64| {
        tried([0, 1, 2].map(|i| from[i] + by * (to[i] - from[i])))
    };
    let mut corners = [0, 1, 2, 3]
        .map(|axis| tried([0, 1, 2].map(|i| start[i] + if i == axis { step } else { 0.0 })));
    for _ in 0..MOST_STEPS {
        corners.sort_by(|a, b| a.0.total_cmp(&b.0));
        let [best, _, next_worst, worst] = corners;
        if corners.iter().all(|corner| (0..3).all(|i| (corner.1[i] - best.1[i]).abs() < tolerance))
        {
            break;
        }
        let middle =
            [0, 1, 2].map(|i| corners[..3].iter().map(|corner| corner.1[i]).sum::<f64>() / 3.0);
        let reflected = toward(middle, worst.1, -1.0);
        if reflected.0 < next_worst.0 {
            let further = (reflected.0 < best.0).then(|| toward(middle, worst.1, -2.0));
            corners[3] = further.filter(|further| further.0 < reflected.0).unwrap_or(reflected);
            continue;
        }
        match toward(middle, worst.1, 0.5) {
            nearer if nearer.0 < worst.0 => corners[3] = nearer,
            _ => corners[1..].iter_mut().for_each(|corner| *corner = toward(best.1, corner.1, 0.5)),
        }
    }
    corners.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are four")
}
