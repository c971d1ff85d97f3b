//! The whole core.

use hdrcam_hdl::PowerUp;
use hdrcam_model::fixed::{Settings, Shape, Tables};
use hdrcam_model::golden::framer::{self, Beat, beats};
use hdrcam_model::golden::{self, INITIAL_AVERAGE};
use hdrcam_model::{Frame, InputKind};
use hdrcam_protocol::Register;
use hdrcam_sim::verilator::Build;
use hdrcam_sim::{CoreSim, FrameTiming, InputBeat, compare_frames, input_pixels};

use crate::random::{Random, shape};

const PAUSES: [(f64, [f64; 3]); 6] = [
    (0.0, [0.0; 3]),
    (0.5, [0.0; 3]),
    (0.0, [0.85, 0.0, 0.0]),
    (0.0, [0.0, 0.85, 0.0]),
    (0.2, [0.0, 0.0, 0.9]),
    (0.3, [0.6, 0.6, 0.6]),
];

/// A core, and what the model needs to follow it.
pub struct Checked {
    pub core: CoreSim,
    pub shape: Shape,
    pub tables: Tables,
    average: u16,
}

impl Checked {
    pub fn new(shape: Shape) -> Self {
        let folder = hdrcam_sim::Bench::waveform_folder();
        let build = CoreSim::build(shape, folder.is_some()).unwrap();
        let mut checked = Self::of(&build, shape);
        if let Some(folder) = folder {
            checked.core.trace(&folder.join("core.vcd"), 100_000).unwrap();
        }
        checked
    }

    pub fn of(build: &Build, shape: Shape) -> Self {
        let core = CoreSim::new(build, shape, 7).unwrap();
        Self { core, shape, tables: PowerUp::default_for(shape).tables, average: INITIAL_AVERAGE }
    }

    pub fn load(&mut self, tables: Tables) {
        self.core.load(&tables).unwrap();
        self.tables = tables;
    }

    pub fn send(&mut self, frames: &[Frame]) {
        self.core.send(beats(&input_pixels(frames)));
    }

    /// Receives the next frame, which must be the model's for `frames` and `settings`.
    #[track_caller]
    pub fn expect(&mut self, seed: u64, frames: &[Frame], settings: &Settings) {
        let rtl = self.core.receive(settings.width, settings.height);
        let rtl = rtl.unwrap_or_else(|error| panic!("{error}\n  seed {seed}, {settings:?}"));
        let previous = Some(self.average);
        let model = golden::run_frame(frames, settings, &self.tables, self.shape.bits, previous);
        if let Err(mismatch) = compare_frames(&rtl, &model) {
            panic!(
                "{mismatch}\n  seed {seed}, {:?}, {settings:?}\n  \
                 for its waveform, run this test again with HDRCAM_WAVEFORMS set to a folder",
                self.shape
            );
        }
        self.average = model.statistics.radiance.log_average;
    }

    /// Checks the first frame after a reset, of noise, with the settings of power-up.
    fn timed(&mut self, (width, height): (usize, usize)) -> FrameTiming {
        let settings = Settings { width, height, ..PowerUp::default_for(self.shape).settings };
        if (width, height) != (self.shape.width, self.shape.height) {
            self.core.configure(&settings).unwrap();
        }
        let frames = Random::new(1).any_frames(self.shape, &settings);
        let (rtl, timing) = self.core.run_frame(&input_pixels(&frames)).unwrap();
        let previous = Some(INITIAL_AVERAGE);
        let model = golden::run_frame(&frames, &settings, &self.tables, self.shape.bits, previous);
        compare_frames(&rtl, &model).unwrap();
        timing
    }

    /// Sets up, sends and checks one ordinary frame.
    #[track_caller]
    pub fn check_a_frame(&mut self, seed: u64) {
        let (settings, _, frames) = Random::new(seed).bracket(self.shape);
        self.core.configure(&settings).unwrap();
        self.send(&frames);
        self.expect(seed, &frames, &settings);
    }
}

/// Runs of frames with no gap at the input. Each frame's settings are written while the one
/// before is in the core.
fn equals_the_model(shape: Shape) {
    let mut checked = Checked::new(shape);
    for seed in 0..24 {
        let mut random = Random::new(seed);
        let (idle, stalls) = PAUSES[seed as usize % PAUSES.len()];
        checked.core.set_pauses(idle, stalls);
        let mut run: Vec<_> = (0..4).map(|_| random.bracket(shape)).collect();
        run[2].0 = random.any_settings(shape);
        run[2].2 = random.any_frames(shape, &run[2].0);
        checked.load(if seed % 5 == 4 { random.any_tables(shape.bits) } else { run[0].1.clone() });

        checked.core.configure(&run[0].0).unwrap();
        checked.send(&run[0].2);
        for (finished, next) in (4 * seed..).zip(&run[1..]) {
            // Once the frames before it have finished, this one soon takes its settings.
            checked.core.run_until_unsent(0).unwrap();
            let frames = Register::Frames.address(0);
            let mut counts = (0..10_000).map(|_| checked.core.read(frames).unwrap());
            assert!(counts.any(|count| count >= finished), "seed {seed}");
            checked.core.configure(&next.0).unwrap();
            checked.send(&next.2);
        }
        for (settings, _, frames) in &run {
            checked.expect(seed, frames, settings);
        }
    }
    checked.core.tick(1000);
    assert_eq!(checked.core.unreceived(), 0);
    assert_eq!(checked.core.read(Register::Frames.address(0)).unwrap(), 24 * 4);
    assert_eq!(checked.core.read(Register::Damaged.address(0)).unwrap(), 0);
}

#[test]
fn the_default_core_equals_the_model() {
    equals_the_model(Shape::default());
}

#[test]
#[ignore = "slow: make test-slow"]
fn four_12_bit_mosaics_equal_the_model() {
    equals_the_model(shape(4, InputKind::Bayer, 12, 32, 16));
}

#[test]
fn three_8_bit_rgb_exposures_equal_the_model() {
    equals_the_model(shape(3, InputKind::Rgb, 8, Shape::MAX_SIDE, Shape::MAX_SIDE));
}

/// 3840×2160 at 60 frames a second, on a clock of 125 MHz.
const UHD: Shape = Shape { lanes: 4, ..shape(3, InputKind::Bayer, 10, 4096, 2160) };
/// It compiles sooner.
const FOUR_LANES: Shape = Shape { lanes: 4, ..shape(2, InputKind::Bayer, 8, 4096, 32) };

#[test]
fn four_lanes_equal_the_model() {
    equals_the_model(FOUR_LANES);
}

#[test]
#[ignore = "slow: make test-slow"]
fn two_lanes_of_mosaics_and_of_rgb_equal_the_model() {
    equals_the_model(Shape { lanes: 2, ..shape(2, InputKind::Bayer, 9, 32, 16) });
    equals_the_model(Shape { lanes: 2, ..shape(2, InputKind::Rgb, 11, 22, 17) });
}

#[test]
fn four_lanes_take_a_beat_each_clock_and_only_whole_beats() {
    let (mut checked, width) = (Checked::new(FOUR_LANES), Register::Width.address(0));
    let taken = [8, 12, 14, 4095, 4096].map(|pixels| checked.core.write(width, pixels).is_ok());
    assert_eq!(taken, [false, true, false, false, true]);
    let timing = checked.timed((4096, 24));
    assert!(timing.input <= 1024 * 24 + 12, "{timing:?}");
}

#[test]
#[ignore = "slow: make full-rate"]
fn four_lanes_at_full_rate() {
    equals_the_model(UHD);
    let clocks = Checked::new(UHD).timed((3840, 2160)).period;
    println!(
        "3840x2160 takes {clocks} clocks: {:.2} frames a second at 125 MHz",
        125e6 / clocks as f64
    );
    assert!(60 * clocks <= 125_000_000);
}

#[test]
fn two_9_bit_mono_exposures_equal_the_model() {
    equals_the_model(shape(2, InputKind::Mono, 9, 37, 19));
}

#[test]
fn with_no_set_up_it_takes_a_full_frame_at_a_pixel_each_clock_within_four_lines() {
    let timing = Checked::new(Shape::default()).timed((1280, 1024));
    // The first beat waits while the settings settle.
    assert!(timing.input <= 1280 * 1024 + 12, "{timing:?}");
    assert!(timing.latency <= 4 * 1280, "{timing:?}");
    assert!(timing.period <= 1280 * (1024 + 3), "{timing:?}");
}

#[test]
fn a_damaged_frame_is_counted_and_the_next_is_exact() {
    let shape = Shape::default();
    let mut checked = Checked::new(shape);
    type Damage = fn(&mut Vec<Beat<InputBeat>>, usize);
    let damage: [Damage; 6] = [
        |beats, width| drop(beats.drain(width + 1..width + 3)),
        |beats, width| beats.insert(width + 1, beats[1]),
        |beats, width| beats[2 * width - 1].line_end = false,
        |beats, width| beats.truncate(2 * width),
        |beats, width| beats.truncate(width + 2),
        |beats, width| beats.extend_from_within(width..2 * width),
    ];
    for seed in 0..18 {
        let (idle, stalls) = PAUSES[seed as usize / 3];
        checked.core.set_pauses(idle, stalls);
        let mut random = Random::new(seed);
        let settings = Settings { width: 9, height: 7, ..random.bracket(shape).0 };
        let [spoiled, good] = [(); 2].map(|()| random.any_frames(shape, &settings));
        let mut stream: Vec<_> = beats(&input_pixels(&spoiled)).collect();
        damage[seed as usize % damage.len()](&mut stream, settings.width);
        let repaired = framer::frames(&stream, settings.width, settings.height).remove(0);
        let exposure = |k: usize| Frame::Bayer(repaired.map(|beat| beat[k]), settings.patterns[k]);

        checked.core.configure(&settings).unwrap();
        checked.core.send(stream);
        checked.send(&good);
        checked.expect(seed, &[0, 1, 2].map(exposure), &settings);
        checked.expect(seed, &good, &settings);
        assert_eq!(checked.core.read(Register::Damaged.address(0)).unwrap(), seed + 1);
    }
}

#[test]
fn a_reset_at_any_moment_leaves_nothing_behind() {
    let mut checked = Checked::new(Shape::default());
    for seed in 0..40 {
        let (idle, stalls) = PAUSES[seed as usize % PAUSES.len()];
        checked.core.set_pauses(idle, stalls);
        let mut random = Random::new(seed);
        let (settings, _, frames) = random.bracket(checked.shape);
        checked.core.configure(&settings).unwrap();
        checked.send(&frames);
        checked.core.tick(random.between(0, settings.width * settings.height + 700));
        checked.core.reset();
        checked.average = INITIAL_AVERAGE;
        assert_eq!(checked.core.unreceived(), 0, "seed {seed}");
        checked.check_a_frame(seed + 100);
        assert_eq!(checked.core.read(Register::Frames.address(0)).unwrap(), 1);
    }
}
