//! The calibration board: a grid of large and small dots.
//!
//! The sizes follow a fixed random pattern, so any six by six dots tell where on the board they
//! are, and a camera need not see its edge.

use std::fmt::Write;

use crate::Point;

/// The most dots along a side.
pub const MAX_DOTS: usize = 256;
/// The radii of the small and the large dot, in pitches.
pub(crate) const RADII: [f64; 2] = [0.15, 0.25];
/// Room for the caption.
const FOOTER_MM: f64 = 10.0;

/// Printed boards depend on this, so it never changes. The mixing is SplitMix64's.
pub(crate) fn is_large([column, row]: [i64; 2]) -> bool {
    let mut bits =
        ((row * MAX_DOTS as i64 + column + 1) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb) >> 63 == 1
}

/// A board to print. The first dot is the origin of the tester's coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pattern {
    /// From one dot to the next.
    pub pitch_mm: f64,
    /// Columns and rows, each up to [`MAX_DOTS`].
    pub dots: [usize; 2],
}

impl Pattern {
    /// The one that fills a sheet, less a margin for the printer, if at least 6 by 6 dots fit.
    pub fn on_sheet(size_mm: Point, pitch_mm: f64) -> Option<Self> {
        let room = size_mm - Point::new(FOOTER_MM, 2.0 * FOOTER_MM);
        let dots = [room.x, room.y].map(|side| ((side / pitch_mm) as usize).min(MAX_DOTS));
        dots.iter().all(|&count| count >= 6).then_some(Self { pitch_mm, dots })
    }

    /// How far `point` is outside the nearest dot, in millimetres.
    pub(crate) fn distance(&self, point: Point) -> f64 {
        let index = [0, 1]
            .map(|k| ((point[k] / self.pitch_mm).round() as i64).clamp(0, self.dots[k] as i64 - 1));
        let centre = Point::new(index[0] as f64, index[1] as f64) * self.pitch_mm;
        (point - centre).norm() - self.radius(index)
    }

    fn radius(&self, index: [i64; 2]) -> f64 {
        RADII[usize::from(is_large(index))] * self.pitch_mm
    }

    /// A drawing at true size.
    pub fn svg(&self) -> String {
        let (pitch, [columns, rows]) = (self.pitch_mm, self.dots);
        let margin = (FOOTER_MM + pitch) / 2.0;
        let (span, depth) = ((columns - 1) as f64 * pitch, (rows - 1) as f64 * pitch);
        let (width, height) = (span + 2.0 * margin, depth + 2.0 * margin + FOOTER_MM);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.3}mm\" height=\"{height:.3}mm\" \
             viewBox=\"-{margin} -{margin} {width:.3} {height:.3}\">\n\
             <rect x=\"-{margin}\" y=\"-{margin}\" width=\"{width:.3}\" height=\"{height:.3}\" fill=\"#fff\"/>\n"
        );
        for index in
            (0..rows as i64).flat_map(|row| (0..columns as i64).map(move |column| [column, row]))
        {
            let ([x, y], radius) = (index.map(|k| k as f64 * pitch), self.radius(index));
            writeln!(svg, "<circle cx=\"{x:.3}\" cy=\"{y:.3}\" r=\"{radius:.3}\"/>").ok();
        }
        let caption = format!(
            "hdrcam, pitch {pitch} mm. Print at 100%: a row's first and last dots are {span:.1} mm apart."
        );
        let (baseline, size) = (depth + margin + 2.0, (span / 45.0).min(3.0));
        svg + &format!(
            "<text y=\"{baseline:.3}\" font-family=\"sans-serif\" font-size=\"{size:.2}\">{caption}</text>\n</svg>\n"
        )
    }
}
