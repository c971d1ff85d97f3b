//! Tells a panel's boards apart. Two frames of a panel match at every multiple of its pitch, but
//! only the true motion is kept up from one end of the panel to the other.

use super::link::{Link, Links};
use crate::Point;

/// How far a step may be from the pace, as a share of it.
const SLACK: f64 = 0.12;

/// Whether a step of `by` keeps `pace`. `pixel` allows for a board that stands still.
fn keeps(pace: Point, by: Point, pixel: f64) -> bool {
    (by - pace).norm() <= SLACK * pace.norm() + 4.0 * pixel
}

/// The best of `links` that keeps `pace`.
pub(super) fn at_pace(links: &Links, pace: Point, pixel: f64) -> Option<Link> {
    links.sound.iter().copied().find(|link| keeps(pace, link.step, pixel))
}

/// The step that best explains all the links between successive frames.
pub(super) fn common_pace(all: &[&Links], pixel: f64) -> Option<Point> {
    let support = |pace: Point| -> f64 {
        all.iter()
            .filter_map(|links| at_pace(links, pace, pixel))
            .map(|link| link.correlation)
            .sum()
    };
    let paces =
        all.iter().flat_map(|links| &links.sound).map(|link| (support(link.step), link.step));
    paces.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

/// Of the places that each of a run of frames may have, those that lie at one pace.
pub(super) fn steadiest(run: &[&Links], pixel: f64) -> Vec<Option<Link>> {
    let followed = |start: usize, first: Point, pace: Point| {
        let mut chosen = vec![None; run.len()];
        let mut follow =
            |order: &mut dyn Iterator<Item = usize>, mut expected: Point, pace: Point| {
                for k in order {
                    chosen[k] = run[k]
                        .sound
                        .iter()
                        .copied()
                        .find(|link| keeps(pace, link.step - expected + pace, pixel));
                    expected = chosen[k].map_or(expected, |link: Link| link.step) + pace;
                }
            };
        follow(&mut (start..run.len()), first, pace);
        follow(&mut (0..start).rev(), first - pace, -pace);
        chosen
    };
    let tries = run.windows(2).enumerate().flat_map(|(k, two)| {
        let pairs = two[0].sound.iter().flat_map(|a| two[1].sound.iter().map(move |b| (a, b)));
        pairs.map(move |(a, b)| followed(k, a.step, b.step - a.step))
    });
    let support =
        |chosen: &[Option<Link>]| chosen.iter().flatten().map(|link| link.correlation).sum::<f64>();
    tries.max_by(|a, b| support(a).total_cmp(&support(b))).unwrap_or_else(|| vec![None; run.len()])
}
