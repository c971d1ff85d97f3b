//! The mean luminance of the largest even region around each pixel (Reinhard 2002, eq. 5 to 9).

use std::ops::Range;
use std::sync::LazyLock;

use hdrcam_model::Radiance;

use super::Line;
use crate::vector::{add_scaled, vectorised};

/// The paper's eight scales, each 1.6 times the last, and its φ and ε.
const SCALES: i32 = 8;
const RATIO: f32 = 1.6;
const SHARPENING: i32 = 8;
const UNEVEN: f32 = 0.05;
/// Three standard deviations of the widest surround.
pub(super) const REACH: usize = 33;

/// From the centre outward, for each scale and for the last one's surround.
static KERNELS: LazyLock<Vec<Vec<f32>>> = LazyLock::new(|| {
    let kernel = |scale| {
        // The paper's α of 1 / (2√2) is a deviation of a quarter of the scale. It is taken over
        // the whole of each pixel.
        let deviation = RATIO.powi(scale) / 4.0;
        let pixel = |i: usize| {
            (-4..=4)
                .map(|ninth| (-0.5 * ((i as f32 + ninth as f32 / 9.0) / deviation).powi(2)).exp())
                .sum()
        };
        let half: Vec<f32> = (0..=(3.0 * deviation).ceil() as usize).map(pixel).collect();
        let total = 2.0 * half.iter().sum::<f32>() - half[0];
        half.iter().map(|weight| weight / total).collect()
    };
    (0..=SCALES).map(kernel).collect()
});

/// A strip's scaled luminance, with its edges repeated for [`REACH`] pixels all round.
pub(super) struct Surround {
    top: usize,
    rows: Vec<Vec<f32>>,
    chosen: Vec<f32>,
}

impl Surround {
    pub fn new(
        radiance: &Radiance,
        columns: &Range<usize>,
        rows: Range<usize>,
        scale: f32,
    ) -> Self {
        let (width, height) = radiance.size();
        let read = columns.start.saturating_sub(REACH)..width.min(columns.end + REACH);
        let missing = [REACH + read.start - columns.start, REACH + columns.end - read.end];
        let mut line = Line::new(read.len());
        let padded = |y: usize| {
            let row = radiance.row(y.saturating_sub(REACH).min(height - 1));
            vectorised!(line.read(&row[read.clone()], scale));
            let [left, right] = [0, read.len() - 1].map(|edge| [line.luminance[edge]; REACH]);
            [&left[..missing[0]], &line.luminance, &right[..missing[1]]].concat()
        };
        Self {
            top: rows.start,
            rows: (rows.start..rows.end + 2 * REACH).map(padded).collect(),
            chosen: Vec::new(),
        }
    }

    pub fn of_row(&mut self, y: usize, key: f64) -> &[f32] {
        let mut centre = self.blurred(y, &KERNELS[0]);
        let mut is_even = vec![true; centre.len()];
        self.chosen.clone_from(&centre);
        for scale in 0..SCALES {
            let surround = self.blurred(y, &KERNELS[scale as usize + 1]);
            let floor = 2_f32.powi(SHARPENING) * key as f32 / RATIO.powi(2 * scale);
            vectorised!(for (((chosen, is_even), &centre), surround) in
                self.chosen.iter_mut().zip(&mut is_even).zip(&centre).zip(&surround)
            {
                *is_even &= (centre - surround).abs() < UNEVEN * (floor + centre);
                *chosen = if *is_even { centre } else { *chosen };
            });
            centre = surround;
        }
        &self.chosen
    }

    fn blurred(&self, y: usize, kernel: &[f32]) -> Vec<f32> {
        let (middle, padded) = (y - self.top + REACH, self.rows[0].len());
        let (mut down, mut both) = (vec![0.0; padded], vec![0.0; padded - 2 * REACH]);
        vectorised!({
            add_scaled(&mut down, &self.rows[middle], kernel[0]);
            for (by, &weight) in kernel.iter().enumerate().skip(1) {
                add_pair(&mut down, &self.rows[middle - by], &self.rows[middle + by], weight);
            }
            add_scaled(&mut both, &down[REACH..], kernel[0]);
            for (by, &weight) in kernel.iter().enumerate().skip(1) {
                add_pair(&mut both, &down[REACH - by..], &down[REACH + by..], weight);
            }
        });
        both
    }
}

#[inline(always)]
fn add_pair(to: &mut [f32], a: &[f32], b: &[f32], weight: f32) {
    to.iter_mut().zip(a).zip(b).for_each(|((to, a), b)| *to += weight * (a + b));
}
