//! A histogram with the contributions of two sequences, as SVG.

use super::{LogHistogram, combined, coverage};

const LEFT: f64 = 60.0;
const TOP: f64 = 70.0;
const WIDTH: f64 = 700.0;
const HEIGHT: f64 = 300.0;
/// Stops shown beyond each end of the scene.
const MARGIN: f64 = 2.0;
const POINTS: u32 = 700;
const MOST_TICKS: f64 = 14.0;

/// Draws `histogram`, scaled to its peak, under the combined contribution of each sequence.
pub fn plot(histogram: &LogHistogram, optimal: &[f64], equidistant: &[f64]) -> String {
    let [darkest, brightest] = histogram.ends().map(|bin| histogram.stops_at(bin as f64));
    let (from, to) = (darkest - MARGIN, brightest + MARGIN);
    let x = |stops: f64| LEFT + WIDTH * (stops - from) / (to - from);
    let y = |value: f64| TOP + HEIGHT * (1.0 - value);
    let line = |value: &dyn Fn(f64) -> f64| -> String {
        let stops = (0..=POINTS).map(|i| from + (to - from) * f64::from(i) / f64::from(POINTS));
        stops.map(|stops| format!("{:.1},{:.1} ", x(stops), y(value(stops)))).collect()
    };
    let text = |x: f64, y: f64, style: &str, words: &str| {
        format!("<text x='{x:.1}' y='{y:.1}' {style}>{words}</text>\n")
    };

    let peak = histogram.shares.iter().copied().fold(0.0, f32::max);
    let share = |stops: f64| {
        let bin = usize::try_from(histogram.bin_of(stops).round() as isize).ok();
        bin.and_then(|bin| histogram.shares.get(bin)).map_or(0.0, |share| f64::from(share / peak))
    };
    let (right, bottom) = (LEFT + WIDTH, TOP + HEIGHT);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='790' height='430' font-family='sans-serif' \
         font-size='14'>\n<rect width='100%' height='100%' fill='white'/>\n\
         <polygon points='{LEFT},{bottom} {}{right},{bottom}' fill='#c8c8c8'/>\n\
         <polyline points='{LEFT},{TOP} {LEFT},{bottom} {right},{bottom}' fill='none' stroke='black'/>\n",
        line(&share)
    );
    svg += &text(LEFT, 20.0, "fill='#666'", "Grey: the scene's pixels");
    let sequences = [
        ("Solid: optimal", optimal, "#0b5cad", "none", 38.0),
        ("Dashed: equidistant", equidistant, "#c8500a", "6 4", 56.0),
    ];
    for (name, shutters, colour, dashes, row) in sequences {
        let points = line(&|stops| combined(shutters, stops));
        svg += &format!(
            "<polyline points='{points}' fill='none' stroke='{colour}' stroke-width='2' \
             stroke-dasharray='{dashes}'/>\n"
        );
        let words =
            format!("{name} shutters, {:.1}% coverage", 100.0 * coverage(histogram, shutters));
        svg += &text(LEFT, row, &format!("fill='{colour}'"), &words);
    }
    let (middle, step) = ("text-anchor='middle'", ((to - from) / MOST_TICKS).ceil() as usize);
    for stops in (from.ceil() as i32..=to.floor() as i32).step_by(step) {
        svg += &text(x(stops.into()), bottom + 20.0, middle, &stops.to_string());
    }
    for value in [0.0, 0.5, 1.0] {
        svg += &text(LEFT - 8.0, y(value) + 5.0, "text-anchor='end'", &value.to_string());
    }
    svg += &text(LEFT + WIDTH / 2.0, bottom + 45.0, middle, "log2 of radiance");
    svg += &text(-y(0.5), 20.0, "text-anchor='middle' transform='rotate(-90)'", "Contribution");
    svg + "</svg>\n"
}
