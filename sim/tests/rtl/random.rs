//! Seeded inputs that reach the ends of every range as well as the cases that matter.

use hdrcam_model::fixed::format::*;
use hdrcam_model::fixed::{ResponseEntry, Settings, Shape, Tables, Thresholds, WeightEntry};
use hdrcam_model::golden::PerExposure;
use hdrcam_model::golden::response::Reading;
use hdrcam_model::{
    BayerPattern, Deghost, Frame, Image, InputKind, Levels, Recipe, Response, Shutter,
};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use std::array::from_fn;

pub struct Random(SmallRng);

pub const fn shape(
    exposures: usize,
    input: InputKind,
    bits: usize,
    width: usize,
    height: usize,
) -> Shape {
    Shape { exposures, input, bits, width, height, lanes: 1 }
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(SmallRng::seed_from_u64(seed))
    }

    pub fn between(&mut self, least: usize, most: usize) -> usize {
        self.0.random_range(least..=most)
    }

    pub fn chance(&mut self, chance: f64) -> bool {
        self.0.random_bool(chance)
    }

    /// Any value up to `most`, with both ends and small values favoured.
    pub fn up_to(&mut self, most: u16) -> u16 {
        match self.between(0, 9) {
            0 => 0,
            1 => most,
            2 | 3 => self.0.random_range(0..=most) >> self.between(1, 8),
            _ => self.0.random_range(0..=most),
        }
    }

    pub fn bits(&mut self, bits: usize) -> u16 {
        self.up_to(u16::MAX >> (16 - bits))
    }

    /// Mostly close to `centre`, at every scale, and within `bits`.
    pub fn near(&mut self, centre: u16, bits: usize) -> u16 {
        let reach = 1 << self.between(0, bits);
        (i32::from(centre) + self.0.random_range(-reach..=reach)).clamp(0, (1 << bits) - 1) as u16
    }

    pub fn size(&mut self, shape: Shape) -> (usize, usize) {
        let mut side = |most: usize| match self.between(0, 5) {
            0 => shape.min_side(),
            1 if most <= 64 => most,
            _ => self.between(shape.min_side(), most.min(41)),
        };
        (side(shape.beats()) * shape.lanes, side(shape.height))
    }

    pub fn image<P>(
        &mut self,
        size: (usize, usize),
        mut pixel: impl FnMut(&mut Self) -> P,
    ) -> Image<P> {
        Image::from_fn(size.0, size.1, |_, _| pixel(self))
    }

    /// Any values that the registers accept.
    pub fn any_settings(&mut self, shape: Shape) -> Settings {
        let (width, height) = self.size(shape);
        Settings {
            width,
            height,
            count: self.between(1, shape.exposures),
            reference: self.between(0, shape.exposures - 1),
            deghost: Deghost::ALL[self.between(0, 2)],
            levels: Levels {
                black: self.bits(shape.bits) / 2,
                white: shape.top_code() - self.bits(shape.bits) / 4,
            },
            patterns: from_fn(|_| BayerPattern::ALL[self.between(0, 3)]),
            offsets: from_fn(|_| self.bits(STOPS_BITS)),
            thresholds: from_fn(|_| Thresholds {
                low: self.bits(shape.bits),
                high: self.bits(shape.bits),
            }),
            gains: from_fn(|_| self.bits(STOPS_BITS)),
            key: self.bits(STOPS_BITS),
            white_point: self.bits(STOPS_BITS),
            average_min: self.bits(LOG_BITS),
            average_max: self.bits(LOG_BITS),
            matrix: from_fn(|_| from_fn(|_| (self.near(1 << 13, MATRIX_BITS) as i16) - (1 << 13))),
        }
    }

    /// Tables with no order in them.
    pub fn any_tables(&mut self, bits: usize) -> Tables {
        let entries = (0..1 << bits).map(|_| self.entries());
        let (response, weight) = entries.unzip();
        Tables { response, weight }
    }

    fn entries(&mut self) -> (ResponseEntry, WeightEntry) {
        let response = ResponseEntry {
            log_signal: self.bits(STOPS_BITS),
            strictness: self.bits(STRICTNESS_BITS),
            headroom: self.bits(HEADROOM_BITS),
        };
        let [hat, fade, tolerance] = from_fn(|_| self.bits(TABLE_COST_BITS));
        (response, WeightEntry { hat, fade, tolerance })
    }

    /// One pixel whose exposures agree to any degree.
    pub fn readings(&mut self) -> PerExposure<Reading> {
        let centre = self.bits(LOG_BITS);
        let spread = self.between(3, LOG_BITS);
        from_fn(|_| {
            let entries: [_; 3] = from_fn(|_| self.entries());
            let low = centre.saturating_sub(1 << (spread - 1));
            Reading {
                radiance: from_fn(|_| (low + self.bits(spread)).min((1 << LOG_BITS) - 1)),
                strictness: entries.map(|entry| entry.0.strictness),
                headroom: entries.map(|entry| entry.0.headroom),

                clipped: self.chance(0.3),
                weight: entries[0].1,
            }
        })
    }

    /// Settings and tables as a user would have them, and a noisy bracket with motion and
    /// clipping that fits them. Exposures that are not in use hold noise.
    pub fn bracket(&mut self, shape: Shape) -> (Settings, Tables, Vec<Frame>) {
        let any = self.any_settings(shape);
        let mut recipe = Recipe::new(shape.input, shape.bits as u32, any.count);
        recipe.response = [Response::Linear, Response::Srgb][self.between(0, 1)].clone();
        recipe.levels.black = self.bits(shape.bits - 4);
        recipe.levels.white -= self.bits(shape.bits - 4);
        recipe.white_balance = from_fn(|_| self.0.random_range(1.0..2.0));
        recipe.tone.matrix = [[1.6, -0.4, -0.2], [-0.3, 1.5, -0.2], [0.0, -0.6, 1.6]];
        let ratio: f64 = self.0.random_range(1.0..12.0);
        let time = |k: usize| ratio.powi(k as i32) / 1000.0;
        let shutters: Vec<_> =
            (0..any.count).flat_map(|k| Shutter::from_seconds(time(k))).collect();
        let settings = Settings {
            reference: any.reference,
            deghost: any.deghost,
            patterns: any.patterns,
            thresholds: any.thresholds,
            ..Settings::new(&recipe, (any.width, any.height), &shutters, BayerPattern::Rggb)
        };
        let frame = |k: usize| {
            let mover = self.between(0, any.width);
            let mut sample = |x: usize, y: usize, c: usize| {
                let moved = if x.abs_diff(mover) < 4 { 1.5 } else { 0.0 };
                let stops = 10.0 - 11.0 * (x + y) as f64 / 50.0 - c as f64 * 0.4 - moved;
                let signal = stops.exp2() * time(k) * self.0.random_range(0.97..1.03);
                let code = recipe.response.code(signal.min(1.1)) * f64::from(recipe.levels.range());
                let code = (code as u16 + recipe.levels.black).min(shape.top_code());
                if k < any.count { code } else { self.bits(shape.bits) }
            };
            let (width, height, pattern) = (any.width, any.height, any.patterns[k]);
            let colour = Image::from_fn(width, height, |x, y| from_fn(|c| sample(x, y, c)));
            frame_of(shape.input, &colour, pattern)
        };
        let frames = (0..shape.exposures).map(frame).collect();
        (settings, Tables::new(&recipe, shape.bits), frames)
    }

    /// Frames of noise.
    pub fn any_frames(&mut self, shape: Shape, settings: &Settings) -> Vec<Frame> {
        let frame = |k: usize| {
            let size = (settings.width, settings.height);
            let colour = self.image(size, |random| from_fn(|_| random.bits(shape.bits)));
            frame_of(shape.input, &colour, settings.patterns[k])
        };
        (0..shape.exposures).map(frame).collect()
    }
}

fn frame_of(kind: InputKind, colour: &Image<[u16; 3]>, pattern: BayerPattern) -> Frame {
    match kind {
        InputKind::Bayer => Frame::Bayer(pattern.mosaic(colour), pattern),
        InputKind::Rgb => Frame::Rgb(colour.clone()),
        InputKind::Mono => Frame::Mono(colour.map(|pixel| pixel[1])),
    }
}
