//! The sensor and the memory go wrong. Each loss is counted, and the stream is soon right again.

use hdrcam_protocol::camera::{Feature, Identity};
use hdrcam_sim::board::{BoardOptions, ClockRates, FrameFault};
use hdrcam_sim::virtual_camera::ControlPlane;

use super::rig::{MOST_STALE, Rig, brisk};

fn running(width: u32, height: u32) -> Rig {
    let mut rig = Rig::new(brisk()).streaming(width, height);
    rig.check_next(1);
    rig
}

/// Runs to `clocks` after the start of the next sensor frame.
fn run_into_a_frame(rig: &mut Rig, clocks: u64) {
    let begun = rig.board.sensor_frames_begun();
    rig.wait(rig.patience, |rig| (rig.board.sensor_frames_begun() > begun).then_some(())).unwrap();
    rig.run(clocks);
}

#[test]
fn a_damaged_sensor_frame_is_in_no_merge() {
    let mut rig = running(32, 16);
    let faults = [
        FrameFault::CutShort { lines: 0 },
        FrameFault::CutShort { lines: 15 },
        FrameFault::CutShort { lines: 16 },
        FrameFault::ShortLine { line: 15, pixels: 1 },
        FrameFault::LongLine { line: 0, pixels: 1 },
    ];
    for (fault, count) in faults.into_iter().zip(1..) {
        let damaged = rig.board.damage_sensor_frame(fault);
        let after =
            (0..MOST_STALE).map(|_| rig.check_next(1)[0].frame).find(|&frame| frame >= damaged);
        assert_eq!(after, Some(damaged + 3), "{fault:?}");
        assert_eq!(rig.faults(), [(Feature::SensorDamaged, count)]);
    }
}

#[test]
fn what_the_sensor_flags_is_counted_and_a_spoiled_frame_is_in_no_merge() {
    // The narrow window cuts the header before its flags.
    for width in [32, 16] {
        let mut rig = running(width, 16);
        let (time, damaged) = (Feature::SensorTimeErrors, Feature::SensorDamaged);
        let cases: [(u8, &[_]); 5] = [
            (0x30, &[]),
            (0x01, &[(time, 1)]),
            (0x02, &[(time, 2)]),
            (0x04, &[(damaged, 1), (time, 2)]),
            (0x08, &[(damaged, 2), (time, 2)]),
        ];
        for (flags, counted) in cases {
            let flagged = rig.board.sensor_frames_begun();
            rig.board.flag_sensor_frame(flags);
            let mut merged = Vec::new();
            while merged.last().is_none_or(|&frame| frame <= flagged) {
                merged.push(rig.check_next(1)[0].frame);
            }
            assert_eq!(merged.contains(&flagged), flags & 0x0c == 0, "{flags:#x}");
            assert_eq!(rig.faults(), counted, "{flags:#x}");
        }
    }
}

#[test]
fn a_sensor_is_known_whatever_its_line_s_length_and_a_stranger_s_answer_is_shown() {
    let fitted = |register, value| {
        let mut rig = Rig::new(brisk());
        rig.board.set_sensor_reset_value(register, value);
        rig.board.reset();
        rig.board.finish_reset();
        rig.streaming(32, 16)
    };
    let mut rig = fitted(0x04, 0x8072);
    // The check holds each frame's time to the one that the sensor really used.
    rig.check_next(2);
    assert_eq!(rig.get(Feature::SensorSignature), 0x8072_d05a);
    for (register, value, signature) in [(0x04, 0x0070, 0x0070_d05a), (0x06, 0x1234, 0x8070_1234)] {
        let mut rig = fitted(register, value);
        rig.run(150_000);
        let read = [Feature::SensorPresent, Feature::SensorSignature].map(|f| rig.get(f));
        assert_eq!(read, [0, signature]);
    }
}

#[test]
fn a_memory_that_stalls_costs_frames_and_no_wrong_pixel() {
    let mut rig = running(128, 64);
    rig.board.stall_memory(150_000);
    rig.check_next(4);
    let faults = rig.faults();
    assert!(matches!(faults[..], [.., (Feature::MemoryOverflows, 1..)]), "{faults:?}");
    rig.settle();
    super::stream::assert_consecutive(&rig.check_next(3));
}

#[test]
fn samples_that_come_too_fast_are_counted_and_never_streamed() {
    let rates = ClockRates { sensor: 170e6, ..ClockRates::default() };
    let mut rig = Rig::new(BoardOptions { rates, ..brisk() }).streaming(256, 16);
    rig.run(500_000);
    let faults = rig.faults();
    assert!(matches!(
        faults[..],
        [(Feature::SensorDamaged, 2..), (Feature::CaptureOverflows, 2..)]
    ));
    assert!(rig.blocks.is_empty());
    rig.set(&[(Feature::Width, &[16])]);
    rig.check_next(2);
}

#[test]
fn a_sensor_that_falls_silent_in_mid_frame_is_reset_and_set_up_again() {
    let mut rig = Rig::new(brisk()).streaming(32, 16);
    rig.set(&[(Feature::FrameRate, &[32]), (Feature::Time, &[200, 400, 800])]);
    rig.check_next(7);
    run_into_a_frame(&mut rig, 600);
    rig.board.stop_sensor_clock(true);
    rig.wait(rig.patience, |rig| (rig.get(Feature::SensorRestarts) == 1).then_some(())).unwrap();
    rig.board.stop_sensor_clock(false);
    rig.blocks.clear();

    assert_eq!(rig.check_next(3)[2].exposures[2].ticks, 800);
    assert_eq!(rig.faults(), [(Feature::SensorDamaged, 1), (Feature::SensorRestarts, 1)]);
}

#[test]
fn a_sensor_that_is_fitted_late_is_found() {
    let mut rig = Rig::new(BoardOptions { sensor_fitted: false, ..brisk() }).streaming(16, 16);
    rig.run(150_000);
    assert_eq!((rig.get(Feature::SensorPresent), rig.board.status()), (0, 0b1000));
    rig.board.fit_sensor(true);
    (0..101).for_each(|_| rig.board.skip_millisecond());
    rig.check_next(2);
    assert_eq!((rig.get(Feature::SensorPresent), rig.board.status()), (1, 0b1010));
}

#[test]
fn a_reset_at_any_moment_gives_a_camera_as_new() {
    let mut rig = running(64, 48);
    for clocks in [100, 3000, 9000] {
        rig.set(&[(Feature::Key, &[900]), (Feature::ShiftY, &[3, -2_i32 as u32])]);
        run_into_a_frame(&mut rig, clocks);
        rig.board.reset();
        rig.board.finish_reset();
        rig.board.take_frames();
        rig.model = ControlPlane::new(&Identity::default());
        rig.blocks.clear();
        rig.start(64, 48);
        assert_eq!(rig.check_next(2)[0].frame, 3);
        assert_eq!(rig.faults(), []);
    }
}
