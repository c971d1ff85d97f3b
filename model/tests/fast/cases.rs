//! Seeded inputs for a core, from the likely to the most extreme that it accepts.

use std::array::from_fn;

use hdrcam_model::fixed::format::*;
use hdrcam_model::fixed::{Settings, Shape, Tables, Thresholds};
use hdrcam_model::golden::{PerExposure, Window};
use hdrcam_model::*;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

/// The arguments of `run_frame_within`.
pub struct Case {
    pub frames: Vec<Frame>,
    pub settings: Settings,
    pub tables: Tables,
    pub bits: usize,
    pub average: Option<u16>,
    pub windows: PerExposure<Window>,
}

impl Case {
    /// A noisy, partly clipped bracket with motion, and the settings that a user would give it.
    pub fn likely(seed: u64) -> Self {
        let random = &mut SmallRng::seed_from_u64(seed);
        let (width, height) = size(random);
        let bits = random.random_range(Shape::BITS);
        let lanes = random.random_range(1..=Shape::MAX_EXPOSURES);
        let count = random.random_range(1..=lanes).max(random.random_range(1..=lanes));
        let mut recipe = Recipe::new(InputKind::Bayer, bits as u32, count);
        recipe.deghost = Deghost::ALL[seed as usize % 3];
        recipe.reference = random.random_range(0..Shape::MAX_EXPOSURES);
        recipe.levels.black = value(random, bits - 4);
        recipe.levels.white -= value(random, bits - 4);
        recipe.white_balance = from_fn(|_| random.random_range(1.0..2.5));
        recipe.tone.matrix = from_fn(|row| {
            from_fn(|c| random.random_range(-0.4..0.4) + f64::from(u8::from(row == c)))
        });
        let ratio: f64 = random.random_range(1.0..8.0);
        let times: PerExposure<f64> = from_fn(|k| ratio.powi(k as i32));
        let shutters = times.map(|time| Shutter::from_seconds(time).unwrap());
        let settings = Settings {
            patterns: from_fn(|_| *BayerPattern::ALL.choose(random).unwrap()),
            thresholds: from_fn(|_| Thresholds {
                low: value(random, bits),
                high: value(random, bits),
            }),
            ..Settings::new(&recipe, (width, height), &shutters[..count], BayerPattern::Rggb)
        };
        let top = f64::from((1 << bits) - 1);
        let frame = |k: usize| {
            let edge = random.random_range(0..width);
            let mosaic = Image::from_fn(width, height, |x, y| {
                let stops = 5.0 * ((x + 3 * y) as f64 / 19.0).sin() - f64::from(u8::from(x > edge));
                let signal = (stops - 5.0).exp2() * times[k] * random.random_range(0.95..1.05);
                (signal * top + f64::from(recipe.levels.black)).min(top) as u16
            });
            Frame::Bayer(mosaic, settings.patterns[k])
        };
        Self {
            frames: (0..lanes).map(frame).collect(),
            tables: Tables::new(&recipe, bits),
            bits,
            average: random.random_bool(0.8).then(|| random.random_range(5000..10_000)),
            windows: from_fn(|_| Window {
                columns: span(random, width),
                rows: span(random, height),
            }),
            settings,
        }
    }

    /// A likely case in which the samples, the tables and the registers may each be anything.
    pub fn extreme(seed: u64) -> Self {
        let mut case = Self::likely(seed);
        let random = &mut SmallRng::seed_from_u64(!seed);
        let (bits, settings) = (case.bits, &mut case.settings);
        if random.random_bool(0.7) {
            for frame in &mut case.frames {
                // Only the two ends of the range drive the filters to theirs.
                let is_two_tone: bool = random.random();
                let sample = |_, _| match value(random, bits) {
                    code if is_two_tone => (code & 1) * ((1 << bits) - 1),
                    code => code,
                };
                let mosaic = Image::from_fn(settings.width, settings.height, sample);
                *frame = Frame::Bayer(mosaic, BayerPattern::Rggb);
            }
        }
        if random.random_bool(0.7) {
            for (response, weight) in case.tables.response.iter_mut().zip(&mut case.tables.weight) {
                [response.log_signal, response.strictness, response.headroom] =
                    [STOPS_BITS, STRICTNESS_BITS, HEADROOM_BITS].map(|bits| value(random, bits));
                [weight.hat, weight.fade, weight.tolerance] =
                    from_fn(|_| value(random, TABLE_COST_BITS));
            }
        }
        if random.random() {
            settings.levels = Levels { black: value(random, bits), white: value(random, bits + 1) };
        }
        if random.random_bool(0.7) {
            settings.offsets = from_fn(|_| value(random, STOPS_BITS));
            settings.gains = from_fn(|_| value(random, STOPS_BITS));
        }
        if random.random_bool(0.7) {
            [settings.key, settings.white_point] = from_fn(|_| value(random, STOPS_BITS));
            [settings.average_min, settings.average_max] = from_fn(|_| value(random, LOG_BITS));
            case.average = case.average.map(|_| value(random, 16));
        }
        if random.random() {
            let coefficient = |code: u16| code as i16 - (1 << (MATRIX_BITS - 1));
            settings.matrix = from_fn(|_| from_fn(|_| coefficient(value(random, MATRIX_BITS))));
        }
        case
    }
}

/// Tiny, around a multiple of the strip's width, or around a multiple of the band's height.
pub fn size(random: &mut SmallRng) -> (usize, usize) {
    let (widths, heights) = match random.random_range(0..8) {
        0 => (3..=5, 3..=5),
        1 => (3..=9, 62..=67),
        2 => (3..=9, 127..=131),
        3 | 4 => (126..=132, 3..=6),
        5 => (253..=261, 3..=4),
        _ => (3..=200, 3..=9),
    };
    (random.random_range(widths), random.random_range(heights))
}

/// Any value of `bits` bits, with both ends favoured.
fn value(random: &mut SmallRng, bits: usize) -> u16 {
    let most = u16::MAX >> (16 - bits);
    let any = random.random_range(0..=most);
    *[0, most, any >> 4, any, any].choose(random).unwrap()
}

/// All of a side, or any range: empty, backward or past the end too.
fn span(random: &mut SmallRng, side: usize) -> std::ops::Range<usize> {
    match random.random_range(0..6) {
        0 => random.random_range(0..side + 3)..random.random_range(0..side + 3),
        1 => random.random_range(0..side)..usize::MAX,
        2 => 0..random.random_range(0..side),
        _ => 0..side,
    }
}
