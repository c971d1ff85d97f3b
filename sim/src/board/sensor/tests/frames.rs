use hdrcam_model::Shutter;

use super::*;

fn lengths(frame: &Received) -> Vec<usize> {
    frame.lines.iter().map(Vec::len).collect()
}

#[test]
fn a_frame_is_its_header_its_window_of_the_scene_and_its_footer() {
    let mut rig = Rig::new();
    rig.write_all(&[(0x24, 450), (0x0c, 500), (0x0b, 0x000e)]);
    let frames = rig.frames(4);
    assert!(frames.iter().map(Received::set).eq([0, 1, 2, 0]));
    let header = [2, 4, 6, 8, 10, 12, 23].map(|index| frames[2].header(index));
    assert_eq!(header, [CORNER[0] + 2, CORNER[1] + 4, 32, 8, 450, 24, 500]);

    let observed = &rig.sensor.sequencer.observed[2];
    assert_eq!((observed.number, observed.set, observed.ticks), (2, 2, 450 * 112 + 3));
    let shutter = Shutter::from_seconds(f64::from(observed.ticks) / 7_125_000.0).unwrap();
    let whole = subject(Conditions::STILL).expose(VIEW, 0.0, shutter, 0);
    for y in 0..8 {
        assert_eq!(frames[2].lines[1 + y], whole.row(4 + y)[2..34]);
        assert_eq!(frames[2].lines[1 + y], observed.mosaic.row(y));
    }
    let white = observed.mosaic.pixels().iter().filter(|&&code| code == 1023).count() as u16;
    assert!(white > 0);
    assert_eq!(frames[2].lines[9][..6], [0, 0, 0, 0, white << 2, 0]);
}

#[test]
fn a_narrow_window_cuts_the_header_and_an_odd_one_changes_the_colours() {
    let mut rig = Rig::new();
    rig.write_all(&[
        (0x0a, 0x0280),
        (0x0e, 100),
        (0x14, CORNER[0] + 1),
        (0x15, 17),
        (0x0b, 0x000e),
    ]);
    let frame = &rig.frames(1)[0];
    assert_eq!(lengths(frame), [16; 10]);
    assert!(frame.lines[1][0] < frame.lines[1][1] * 2 / 3, "green, then blue");
}

#[test]
fn real_periods_are_fixed_unless_an_exposure_or_the_readout_stretches_them() {
    // The control register, the period asked for, the three periods and their flags.
    let cases = [
        (0x000e, 40, [40, 40, 40], [0, 0, 0]),
        (0x000e, 25, [25, 31, 25], [0, 0x10, 0]),
        (0x0006, 40, [22, 31, 22], [0, 0, 0]),
        (0x0002, 40, [42, 52, 32], [0, 0, 0]),
    ];
    for (control, asked, periods, flags) in cases {
        let mut rig = Rig::with(Pace::Real, Conditions::STILL);
        rig.write_all(&[(0x0c, asked), (0x0b, control)]);
        let frames = rig.frames(4);
        let measured = [0, 1, 2].map(|k| frames[k + 1].start - frames[k].start);
        assert_eq!(measured, periods.map(|lines| lines * 1792));
        assert_eq!([0, 1, 2].map(|k| frames[k].header(21)), flags);
        assert_eq!(frames[0].line_starts[..2], [2, 2 + 1792].map(|clock| frames[0].start + clock));
    }
}

#[test]
fn a_brisk_pace_takes_the_same_pictures_of_a_changing_scene() {
    let take = |pace| {
        let mut rig = Rig::with(pace, Conditions { motion: 200.0, ..Conditions::default() });
        rig.write(0x0b, 0x000e);
        rig.frames(4).into_iter().map(|frame| frame.lines).collect::<Vec<_>>()
    };
    let real = take(Pace::Real);
    assert!(real == take(Pace::BRISK) && real[0] != real[3]);
}

#[test]
fn a_write_acts_a_frame_later_with_overlap() {
    for (control, expected) in [(0x000e, [10, 77]), (0x000a, [77, 77])] {
        let mut rig = Rig::new();
        rig.write_all(&[(0x0a, 0x0280), (0x0b, control)]);
        rig.frames(1);
        rig.write(0x0e, 77);
        assert_eq!(rig.exposures(2), expected);
    }
}

#[test]
fn held_writes_act_together_in_mid_sequence() {
    let mut rig = Rig::new();
    rig.write(0x0b, 0x000e);
    rig.frames(1);
    rig.write_all(&[(0x0b, 0x040e), (0x0e, 11), (0x1b, 21), (0x24, 31)]);
    assert_eq!(rig.exposures(3), [20, 30, 10]);
    rig.write(0x0b, 0x000e);
    assert_eq!(rig.exposures(4), [20, 31, 11, 21]);
}

#[test]
fn four_sets_run_with_their_repeats() {
    let mut rig = Rig::new();
    rig.write_all(&[(0x0a, 0x3280), (0x1c, 0x0100), (0x32, 2), (0x34, 16), (0x0b, 0x000e)]);
    assert_eq!(rig.exposures(6), [10, 20, 20, 30, 512, 10]);
}

#[test]
fn each_fault_damages_one_frame() {
    let mut rig = Rig::new();
    rig.sensor.sequencer.faults.extend([
        FrameFault::CutShort { lines: 3 },
        FrameFault::ShortLine { line: 0, pixels: 5 },
        FrameFault::LongLine { line: 7, pixels: 200 },
    ]);
    rig.write(0x0b, 0x000e);
    let mut expected = [vec![32; 4], vec![32; 10], vec![32; 10], vec![32; 10]];
    (expected[1][1], expected[2][8]) = (27, 232);
    assert_eq!(rig.frames(4).iter().map(lengths).collect::<Vec<_>>(), expected);
}

#[test]
fn a_stopped_clock_holds_the_frame_where_it_is() {
    let mut rig = Rig::new();
    rig.write(0x0b, 0x000e);
    rig.idle(4500);
    rig.sensor.is_clock_stopped = true;
    let clocks = rig.pixel_clocks;
    rig.idle(20_000);
    assert!(rig.pixel_clocks == clocks && rig.before.in_frame);
    rig.sensor.is_clock_stopped = false;
    assert_eq!(lengths(&rig.frames(1)[0]), [32; 10]);
}
