//! The sensor and the memory go wrong. Each loss is counted, and the stream is soon right again.

use hdrcam_protocol::camera::{Feature, Identity};
use hdrcam_sim::board::{BoardOptions, ClockRates, FrameFault};
use hdrcam_sim::virtual_camera::ControlPlane;

use super::rig::{Rig, brisk};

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
        let after = loop {
            let frame = rig.check_next(1)[0].frame;
            if frame >= damaged {
                break frame;
            }
        };
        assert_eq!(after, damaged + 3, "{fault:?}");
        assert_eq!(rig.faults(), [(Feature::SensorDamaged, count)]);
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
