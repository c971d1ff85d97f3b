//! Tone mapping: from radiance to a picture, by the operators of the thesis's section 2.6.2
//! and one for photographs.
//!
//! Each operator gives a pixel a gain by its luminance, which keeps its colour.

mod adjustment;
mod guided;
mod surround;

use std::array::from_fn;
use std::ops::Range;
use std::sync::LazyLock;

use hdrcam_model::float::HEADROOM;
use hdrcam_model::{Image, LUMINANCE, Radiance, Response, Srgb8, Tone};
use rayon::prelude::*;

use crate::vector::{log2, max, min, rounded, vectorised};
use adjustment::Adjustment;
use guided::Guided;
use surround::Surround;

/// Light beyond this is taken as this, and light below its inverse as none.
const BRIGHTEST: f32 = 1e30;
/// The same once it is scaled, so that its square is finite.
const MOST_SCALED: f32 = 1e12;
/// The white of Ward's display, in cd/m².
const DISPLAY_NITS: f64 = 100.0;
const STRIP_ROWS: usize = 64;

/// The code of each 16-bit level of light.
static ENCODED: LazyLock<Box<[u8; 1 << 16]>> = LazyLock::new(|| {
    let mut codes = Box::new([0; 1 << 16]);
    let start = |code: u8| {
        (Response::Srgb.signal((f64::from(code) - 0.5) / 255.0) * 65_535.0).ceil() as usize
    };
    (1..=255).for_each(|code| {
        codes[start(code)..if code == 255 { 1 << 16 } else { start(code + 1) }].fill(code)
    });
    codes
});

/// A way to fit radiance on a display.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// Reinhard's global photographic operator (2002), as in the core.
    #[default]
    Reinhard,
    /// The same, with dodging and burning by each pixel's largest even surround.
    ReinhardLocal,
    /// Ward's contrast-based scale factor (1994): one factor for all.
    WardScale,
    /// Ward Larson, Rushmeier and Piatko's histogram adjustment (1997), with the linear ceiling.
    WardHistogram,
    /// Evens out the lighting, as a guided filter finds it, and keeps all detail.
    Guided,
}

impl Operator {
    /// Every one.
    pub const ALL: [Self; 5] =
        [Self::Reinhard, Self::ReinhardLocal, Self::WardScale, Self::WardHistogram, Self::Guided];

    /// A measured response is a photograph's. Any other is taken as a machine's, whose picture
    /// should be the core's.
    pub fn usual_for(response: &Response) -> Self {
        if matches!(response, Response::Table(_)) { Self::Guided } else { Self::Reinhard }
    }

    /// What the command line calls it.
    pub fn name(self) -> &'static str {
        ["reinhard", "reinhard-local", "ward-scale", "ward-histogram", "guided"][self as usize]
    }
}

/// How a picture is made.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Look {
    /// The operator.
    pub operator: Operator,
    /// The key, the white point and the matrix.
    pub tone: Tone,
    /// The cd/m² of a radiance of 1, for [`Operator::WardScale`]. Without it, the scene is taken
    /// to be as bright as makes its average show at the key.
    pub nits: Option<f64>,
    /// A lower log-average counts as this.
    pub darkest_average: f64,
}

/// Tone-maps the whole of `radiance`. What is negative or NaN is black.
pub fn tone_map(radiance: &Radiance, look: &Look) -> Srgb8 {
    let (width, height) = radiance.size();
    let mut picture = Image::new(width, height, vec![[0; 3]; width * height]);
    ToneMapper::new(radiance, look).paint(radiance, 0..height, &mut picture);
    picture
}

/// An operator that has been fitted to one image.
#[derive(Clone, Debug)]
pub struct ToneMapper {
    look: Look,
    /// What luminance is multiplied by first.
    scale: f32,
    adjustment: Option<Adjustment>,
    guided: Option<Guided>,
}

impl ToneMapper {
    /// Reads the image's statistics.
    pub fn new(radiance: &Radiance, look: &Look) -> Self {
        let average = log_average(radiance).max(look.darkest_average);
        let scale = match (look.operator, look.nits) {
            (Operator::WardScale, Some(nits)) => {
                let threshold = |adapted: f64| (1.219 + adapted.powf(0.4)).powf(2.5);
                nits * threshold(DISPLAY_NITS / 2.0) / threshold(nits * average) / DISPLAY_NITS
            }
            _ => look.tone.key / average,
        } as f32;
        let adjustment = (look.operator == Operator::WardHistogram)
            .then(|| Adjustment::new(radiance, scale, look.tone.key));
        let guided = (look.operator == Operator::Guided)
            .then(|| Guided::new(radiance, scale, look.tone.key));
        Self { look: *look, scale, adjustment: adjustment.flatten(), guided }
    }

    /// How many pixels away a change of radiance may show in the picture.
    pub fn reach(&self) -> usize {
        if self.look.operator == Operator::ReinhardLocal { surround::REACH } else { 0 }
    }

    /// Paints `rows` of `picture` from those of `radiance`, which has its size.
    pub fn paint(&self, radiance: &Radiance, rows: Range<usize>, picture: &mut Srgb8) {
        self.paint_within(radiance, 0..radiance.width(), rows, picture);
    }

    /// The same for at least `columns` of those rows, which must not be empty.
    pub fn paint_within(
        &self,
        radiance: &Radiance,
        columns: Range<usize>,
        rows: Range<usize>,
        picture: &mut Srgb8,
    ) {
        let (width, cell) =
            (radiance.width(), self.guided.as_ref().map_or(1, |guided| guided.side));
        let columns = columns.start / cell * cell..columns.end;
        let strips = picture.pixels_mut()[rows.start * width..rows.end * width]
            .par_chunks_mut(STRIP_ROWS * width);
        strips.enumerate().for_each(|(strip, pixels)| {
            let top = rows.start + strip * STRIP_ROWS;
            let is_local = self.look.operator == Operator::ReinhardLocal;
            let mut surround = is_local.then(|| {
                Surround::new(radiance, &columns, top..top + pixels.len() / width, self.scale)
            });
            let (mut line, mut levels) =
                (Line::new(columns.len()), from_fn::<_, 3, _>(|_| vec![0; columns.len()]));
            for (y, pixels) in (top..).zip(pixels.chunks_mut(width)) {
                vectorised!({
                    line.read(&radiance.row(y)[columns.clone()], self.scale);
                    self.turn_into_gains(
                        [columns.start, y],
                        &mut line.luminance,
                        surround.as_mut().map(|s| s.of_row(y, self.look.tone.key)),
                    );
                    line.mix(&self.look.tone.matrix, &mut levels);
                });
                let (encoded, [red, green, blue]) = (&**ENCODED, &levels);
                for (((pixel, &r), &g), &b) in
                    pixels[columns.clone()].iter_mut().zip(red).zip(green).zip(blue)
                {
                    *pixel = [r, g, b].map(|level| encoded[usize::from(level)]);
                }
            }
        });
    }

    #[inline(always)]
    fn turn_into_gains(
        &self,
        first: [usize; 2],
        luminances: &mut [f32],
        surrounds: Option<&[f32]>,
    ) {
        if let Some(guided) = &self.guided {
            return guided.turn_into_gains(first, luminances);
        }
        let burn = self.look.tone.white.powi(-2) as f32;
        match (&self.adjustment, surrounds) {
            (Some(adjustment), _) => {
                luminances.iter_mut().for_each(|own| *own = adjustment.gain(*own))
            }
            (_, Some(surrounds)) => {
                luminances
                    .iter_mut()
                    .zip(surrounds)
                    .for_each(|(own, around)| *own = (1.0 + *own * burn) / (1.0 + around));
            }
            _ if self.look.operator == Operator::Reinhard => {
                luminances.iter_mut().for_each(|own| *own = (1.0 + *own * burn) / (1.0 + *own));
            }
            _ => luminances.fill(1.0),
        }
    }
}

/// One row of scaled light.
struct Line {
    channels: [Vec<f32>; 3],
    luminance: Vec<f32>,
}

impl Line {
    fn new(width: usize) -> Self {
        Self { channels: from_fn(|_| vec![0.0; width]), luminance: vec![0.0; width] }
    }

    #[inline(always)]
    fn read(&mut self, pixels: &[[f32; 3]], scale: f32) {
        let (most, [red, green, blue]) =
            (if scale == 1.0 { BRIGHTEST } else { MOST_SCALED }, &mut self.channels);
        let sound = |light: f32| min(max(light, 0.0) * scale, most);
        for ((((r, g), b), luminance), pixel) in
            red.iter_mut().zip(green).zip(blue).zip(&mut self.luminance).zip(pixels)
        {
            (*r, *g, *b) = (sound(pixel[0]), sound(pixel[1]), sound(pixel[2]));
            *luminance =
                LUMINANCE[0] as f32 * *r + LUMINANCE[1] as f32 * *g + LUMINANCE[2] as f32 * *b;
        }
    }

    /// The luminances have become gains.
    #[inline(always)]
    fn mix(&mut self, matrix: &[[f64; 3]; 3], levels: &mut [Vec<u16>; 3]) {
        for channel in &mut self.channels {
            channel
                .iter_mut()
                .zip(&self.luminance)
                .for_each(|(light, gain)| *light = min(*light * gain, HEADROOM as f32));
        }
        let [red, green, blue] = &self.channels;
        for (levels, row) in levels.iter_mut().zip(matrix) {
            let row = row.map(|k| 65_535.0 * k as f32);
            for (((level, r), g), b) in levels.iter_mut().zip(red).zip(green).zip(blue) {
                *level = rounded(row[0] * r + row[1] * g + row[2] * b, 65_535.0);
            }
        }
    }
}

/// Of the pixels that have any light, or 1.
fn log_average(radiance: &Radiance) -> f64 {
    let rows = radiance.pixels().par_chunks(radiance.width()).with_min_len(16);
    let of_row = |line: &mut Line, row: &[[f32; 3]]| {
        vectorised!({
            line.read(row, 1.0);
            let lit = line.luminance.iter().filter(|&&own| own > 1.0 / BRIGHTEST).count();
            line.luminance
                .iter_mut()
                .for_each(|own| *own = if *own > 1.0 / BRIGHTEST { log2(*own) } else { 0.0 });
            let (mut sums, (eights, rest)) = ([0.0; 8], line.luminance.as_chunks::<8>());
            eights.iter().for_each(|eight| (0..8).for_each(|i| sums[i] += f64::from(eight[i])));
            (sums.into_iter().chain(rest.iter().map(|&log| log.into())).sum::<f64>(), lit)
        })
    };
    // Rows are added in order, so that the number of threads cannot change the sum.
    let sums: Vec<_> = rows.map_init(|| Line::new(radiance.width()), of_row).collect();
    let (sum, lit) = sums.into_iter().fold((0.0, 0), |all, row| (all.0 + row.0, all.1 + row.1));
    (sum / lit.max(1) as f64).exp2()
}
