//! What the gateware does for the closed loop: auto exposure, the histogram, positions, trials.

use hdrcam_model::camera::auto_exposure::{AutoExposure, Reading};
use hdrcam_protocol::camera::gvcp::code;
use hdrcam_protocol::camera::gvsp::payload;
use hdrcam_protocol::camera::sensor::{SPARE_LINES, TICKS_PER_LINE, UNIT_TICKS};
use hdrcam_protocol::camera::{AutoMode, CLOCK_HZ, Feature, HISTOGRAM_ADDRESS};
use hdrcam_sim::subject::{Conditions, Scene, Subject};

use super::rig::{HOST_PORT, Rig, brisk};
use super::stream::{assert_consecutive, times};

/// The frames for which the lamp stays as it is.
const PHASE: u32 = 45;
const HALF_A_SECOND: u32 = 30;
/// In the steps of log radiance.
const QUARTER_STOP: u32 = 128;

#[test]
fn auto_exposure_equals_the_model_and_settles_within_half_a_second_of_a_six_stop_step() {
    let switch = f64::from(PHASE) / 60.0;
    let conditions = Conditions { light: -6.0, switch, motion: 0.0, ..Conditions::default() };
    let mut rig = Rig::filming(Subject::new(Scene::Room, conditions), brisk());
    assert_eq!(rig.get(Feature::Auto), AutoMode::Continuous as u32);
    rig.start(64, 48);
    let most_ticks = (rig.get(Feature::FrameRate) - SPARE_LINES) * TICKS_PER_LINE;
    let before = rig.check_next(1);
    rig.set(&[(Feature::Auto, &[AutoMode::Continuous as u32])]);

    let (mut model, mut asked) = (AutoExposure::default(), vec![times(&before[0])]);
    let mut made = Vec::new();
    while made.len() < (3 * PHASE - 1 - before[0].frame) as usize {
        let block = rig.next_block();
        let histogram = &rig.check(&block).output.statistics.radiance.histogram;
        let ticks = &times(&block.exposures());
        assert!(ticks.iter().all(|time| asked.concat().contains(time)), "{ticks:?} of {asked:?}");
        asked.extend(model.follow(Reading {
            histogram,
            ticks,
            most_ticks,
            unit_ticks: UNIT_TICKS,
        }));
        made.push(block.exposures());
    }
    assert_consecutive(&made);
    assert_eq!(rig.words(Feature::Time)[..3], asked[asked.len() - 1]);

    let mut levels = Vec::new();
    for step in [PHASE, 2 * PHASE] {
        let phase =
            Vec::from_iter(made.iter().filter(|m| (step..step + PHASE - 1).contains(&m.frame)));
        let last = phase[phase.len() - 1];
        let is_astray = |m: &&_| {
            let m: &hdrcam_protocol::camera::chunk::Exposures = m;
            times(m) != times(last) || m.tone_average.abs_diff(last.tone_average) > QUARTER_STOP
        };
        let frames = phase.iter().rposition(is_astray).unwrap() as u32 + 1;
        println!(
            "\n| The gateware alone settles after the step of 6 stops at frame {step} | {frames} frames | |"
        );
        assert!(frames <= HALF_A_SECOND, "{phase:#?}");
        let tones = phase.iter().map(|m| m.tone_average);
        let ends = [phase[0].tone_average, last.tone_average];
        let span = ends[0].min(ends[1]) - QUARTER_STOP..ends[0].max(ends[1]) + QUARTER_STOP;
        assert!(tones.clone().all(|tone| span.contains(&tone)), "{:?}", Vec::from_iter(tones));
        levels.push(f64::from(last.tone_average) / 512.0);
    }
    assert!((levels[0] - levels[1] - 6.0).abs() < 1.0, "{levels:?}");

    rig.set(&[(Feature::Time, &[500])]);
    assert_eq!((rig.get(Feature::Auto), rig.faults()), (AutoMode::Off as u32, vec![]));
}

#[test]
fn the_histogram_that_is_asked_for_is_the_next_frame_s() {
    let mut rig = Rig::new(brisk()).streaming(32, 32);
    rig.check_next(1);
    rig.set(&[(Feature::HistogramWanted, &[1])]);
    let block = rig.next_block();
    let histogram = rig.check(&block).output.statistics.radiance.histogram;
    rig.check_next(1);
    assert_eq!(rig.get(Feature::HistogramWanted), 0);
    let half = |i: u32| {
        let command = rig.command(code::READ_MEMORY, &[HISTOGRAM_ADDRESS + 520 * i, 520]);
        rig.ask_both(HOST_PORT, &command).unwrap()[0].words()[1..].to_vec()
    };
    assert_eq!([0, 1].map(half).concat(), [times(&block.exposures()), vec![0], histogram].concat());
}

fn write_positions(rig: &mut Rig, frame: u32) {
    let [across, down] = [[9, -3, 0, 7, -127, 4, 127, 2], [0, 1, -5, 2, 3, 8, -1, -6]]
        .map(|positions: [i32; 8]| positions.map(|position| position as u32));
    rig.set(&[
        (Feature::PositionX, &across),
        (Feature::PositionY, &down),
        (Feature::PositionFrame, &[frame]),
    ]);
}

#[test]
fn predicted_positions_serve_for_four_frames() {
    let mut rig = Rig::new(brisk()).streaming(32, 32);
    let frame = rig.check_next(1)[0].frame + 3;
    write_positions(&mut rig, frame);
    for made in rig.check_next(9) {
        let is_shifted = made.exposures.iter().any(|exposure| exposure.shift != (0, 0));
        assert_eq!(is_shifted, (frame..=frame + 4).contains(&made.frame));
    }
}

#[test]
fn a_merge_waits_for_the_positions_that_its_trial_gives_but_not_for_ever() {
    const WAIT: u32 = CLOCK_HZ / 500;
    let mut rig = Rig::new(brisk()).streaming(32, 32);
    rig.set(&[(Feature::ShiftWait, &[WAIT]), (Feature::ShiftX, &[1, 0, 1])]);
    rig.skip_to(|block| block.leader.payload == payload::CHUNKS);
    rig.next_block();
    for is_answered in [true, false, true] {
        let trial = rig.next_block();
        let made = trial.exposures();
        let frames = rig.sensor_frames(made.frame, 3);
        assert!(trial.payload == rig.model.trial(&frames, made.tone_average as u16));
        if is_answered {
            write_positions(&mut rig, made.frame);
        }
        let block = rig.next_block();
        rig.check(&block);
        assert_eq!(block.exposures().frame, made.frame);
        let waited = block.clocks[0] - trial.clocks[trial.clocks.len() - 1];
        assert_eq!(waited < u64::from(WAIT), is_answered);
    }
    assert_eq!(rig.faults(), []);
}

#[test]
fn windows_move_between_frames_and_none_is_lost() {
    let mut rig = Rig::new(brisk()).streaming(32, 48);
    let mut made = rig.check_next(8);
    rig.set(&[(Feature::WindowTop, &[10, 40]), (Feature::WindowHeight, &[2, 20])]);
    made.extend(rig.check_next(7));
    assert_consecutive(&made);
    let last = &made[made.len() - 1];
    let windows = Vec::from_iter(last.exposures.iter().map(|used| (used.top, used.rows)));
    assert_eq!((windows, last.reference), (vec![(10, 16), (28, 20), (0, 48)], 2));
}
