//! A histogram with the contributions of two sequences, as SVG.

use super::{LogHistogram, combined, coverage};
use crate::chart::{Chart, Style};

/// Stops shown beyond each end of the scene.
const MARGIN: f64 = 2.0;
const MOST_TICKS: f64 = 14.0;

/// Draws `histogram`, scaled to its peak, under the combined contribution of each sequence.
pub fn plot(histogram: &LogHistogram, optimal: &[f64], equidistant: &[f64]) -> String {
    let [darkest, brightest] = histogram.ends().map(|bin| histogram.stops_at(bin as f64));
    let (from, to) = (darkest - MARGIN, brightest + MARGIN);
    let mut chart = Chart::new(from..to, 0.0..1.0);
    let peak = histogram.shares.iter().copied().fold(0.0, f32::max);
    chart.curve(Style::Area, "the scene's pixels", |stops| {
        let bin = usize::try_from(histogram.bin_of(stops).round() as isize).ok();
        bin.and_then(|bin| histogram.shares.get(bin)).map_or(0.0, |share| f64::from(share / peak))
    });
    for (style, name, shutters) in
        [(Style::Solid, "optimal", optimal), (Style::Dashed, "equidistant", equidistant)]
    {
        let name =
            format!("{name} shutters, {:.1}% coverage", 100.0 * coverage(histogram, shutters));
        chart.curve(style, &name, |stops| combined(shutters, stops));
    }
    chart.finish(("log2 of radiance", ((to - from) / MOST_TICKS).ceil()), ("Contribution", 0.5))
}
