//! The fast path against the plain one, on each instruction set that this machine has.

mod cases;

use std::fmt::Debug;

use cases::Case;
use hdrcam_model::camera::format::picture_of_bayer8;
use hdrcam_model::golden::fast::{self, InstructionSet};
use hdrcam_model::golden::levels::Sample;
use hdrcam_model::golden::{self, CoreOutput};
use hdrcam_model::{BayerPattern, Frame, Image};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

const SEEDS: u64 = 300;

fn plain(case: &Case) -> CoreOutput {
    let Case { frames, settings, tables, bits, average, windows } = case;
    golden::run_frame_within(frames, settings, tables, *bits, *average, windows)
}

fn fast_on(set: InstructionSet, case: &Case) -> Option<CoreOutput> {
    let Case { frames, settings, tables, bits, average, windows } = case;
    fast::run_frame_on(set, frames, settings, tables, *bits, *average, windows)
}

fn assert_same<P: PartialEq + Debug>(fast: &Image<P>, plain: &Image<P>, what: &str) {
    assert_eq!(fast.size(), plain.size(), "{what}");
    for (i, (fast_pixel, plain_pixel)) in fast.pixels().iter().zip(plain.pixels()).enumerate() {
        let (x, y) = (i % plain.width(), i / plain.width());
        assert_eq!(fast_pixel, plain_pixel, "{what} at {x}, {y}");
    }
}

fn assert_exact(case_of: fn(u64) -> Case) {
    for seed in 0..SEEDS {
        let case = case_of(seed);
        let plain = plain(&case);
        for set in InstructionSet::available() {
            let fast = fast_on(set, &case).expect("a core could be given this");
            assert_same(&fast.hdr, &plain.hdr, &format!("seed {seed}, {set}: radiance"));
            assert_same(&fast.display, &plain.display, &format!("seed {seed}, {set}: display"));
            assert_eq!(fast.statistics, plain.statistics, "seed {seed}, {set}");
        }
    }
}

#[test]
fn likely_brackets_are_merged_to_the_same_bits() {
    assert_exact(Case::likely);
}

#[test]
fn colour_and_grey_frames_give_the_same_bits() {
    assert_exact(|seed| {
        let mut case = if seed % 4 < 2 { Case::likely(seed) } else { Case::extreme(seed) };
        for frame in &mut case.frames {
            let ((width, height), codes) = (frame.size(), frame.samples().to_vec());
            let code = |x, y, c: usize| codes[(y * width + x + c) % codes.len()];
            *frame = match seed % 2 {
                0 => Frame::Mono(Image::new(width, height, codes)),
                _ => Frame::Rgb(Image::from_fn(width, height, |x, y| {
                    [0, 1, 2].map(|c| code(x, y, c))
                })),
            };
        }
        case
    });
}

#[test]
fn extreme_samples_tables_and_settings_give_the_same_bits() {
    assert_exact(Case::extreme);
}

#[test]
fn what_no_core_could_be_given_is_left_to_the_plain_path() {
    let changes: [fn(&mut Case); 10] = [
        |case| case.settings.offsets[0] = 1 << 13,
        |case| case.settings.gains[2] = 1 << 13,
        |case| case.settings.key = 1 << 13,
        |case| case.settings.white_point = 1 << 13,
        |case| case.settings.average_max = 1 << 14,
        |case| case.tables.response[9].log_signal = 1 << 13,
        |case| case.tables.response[9].strictness = 1 << 10,
        |case| case.tables.response[9].headroom = 1 << 9,
        |case| case.tables.weight[9].fade = 1 << 10,
        |case| {
            case.settings.levels.black = 1;
            case.frames[0] = case.frames[0].map(|_| 1 << case.bits);
        },
    ];
    for (seed, change) in (0..).zip(changes) {
        let mut case = Case::likely(seed);
        change(&mut case);
        assert!(fast_on(InstructionSet::best(), &case).is_none(), "change {seed}");
        let Case { frames, settings, tables, bits, average, windows } = &case;
        let output = fast::run_frame_within(frames, settings, tables, *bits, *average, windows);
        assert!(output == plain(&case), "change {seed}");
    }
}

#[test]
fn the_hosts_debayer_is_the_cores() {
    for seed in 0..40 {
        let random = &mut SmallRng::seed_from_u64(seed);
        let (width, height) = cases::size(random);
        let mosaic: Image<u8> = Image::from_fn(width, height, |_, _| random.random());
        let sample = |x, y| Sample { code: mosaic.at(x, y).into(), clipped: false };
        let plain = Image::from_fn(width, height, |x, y| {
            let colour =
                golden::debayer::debayer(sample, mosaic.size(), BayerPattern::Rggb, 8, x, y);
            colour.codes.map(|code| code as u8)
        });
        let fast = picture_of_bayer8(mosaic.pixels(), width, height);
        assert_same(&fast, &plain, &format!("seed {seed}"));
    }
}

#[test]
fn a_mosaic_narrower_than_the_filters_stays_grey() {
    for (width, height) in [(1, 1), (2, 1), (1, 5), (2, 2), (7, 2)] {
        let picture = picture_of_bayer8(&vec![90; width * height], width, height);
        assert_eq!(picture.pixels(), vec![[90; 3]; width * height]);
    }
}
