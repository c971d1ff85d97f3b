use super::*;

#[test]
fn registers_read_back_alone_and_in_a_burst_until_a_reset() {
    let mut rig = Rig::new();
    assert_eq!([0x04, 0x06, 0x0c, 0x2d].map(|a| rig.read(a)), [0x8070, 0xd05a, 40, 0x200]);
    rig.exchange(0x80_01_8c_12_34_56_78, 56, [2, 2]);
    assert_eq!(rig.exchange(0x80_01_0c_00_00_00_00, 56, [2, 2]) as u32, 0x1234_5678);
    rig.write(0x01, 0);
    assert_eq!((rig.read(0x0c), rig.read(0x08)), (0, 0xdb21));
    assert_eq!(rig.violations.reports, [""; 0]);
}

#[test]
fn miso_is_late_for_a_driver_that_hurries() {
    let mut rig = Rig::new();
    assert_eq!(rig.exchange(0x06_0000, 24, [1, 3]) as u16, 0xd05a >> 1);
}

#[test]
fn it_wakes_acquires_and_finishes_its_cycle_with_a_clock_only_meanwhile() {
    let mut rig = Rig::new();
    let state = |rig: &mut Rig| rig.read(0x3e) >> 6;
    assert_eq!(state(&mut rig), 0);
    rig.write(0x0b, 0x0004);
    assert_eq!(state(&mut rig), 1);
    rig.idle(1000);
    assert_eq!((state(&mut rig), rig.pixel_clocks), (2, 0));
    rig.write_all(&[(0x0b, 0x0006), (0x0b, 0x0004)]);
    assert_eq!(state(&mut rig), 3);
    rig.idle(30_000);
    let clocks = rig.pixel_clocks;
    assert_eq!((state(&mut rig), rig.frames.len(), rig.pixel_clocks), (2, 3, clocks));
}

#[test]
fn the_gated_clock_runs_only_for_the_readout() {
    let mut rig = Rig::new();
    rig.write_all(&[(0x08, 0xdb21), (0x0b, 0x000e)]);
    rig.frames(1);
    assert_eq!(rig.pixel_clocks, 2 + 9 * 108 + 32 + 2 + 1);
}

#[test]
fn an_abort_ends_the_frame_with_its_line_and_restarts_the_sequence() {
    let mut rig = Rig::new();
    rig.write(0x0b, 0x000e);
    rig.frames(1);
    rig.idle(3300);
    rig.write(0x03, 0);
    let frames = rig.frames(2);
    assert!(frames[0].lines.len() < 8 && frames[0].lines.iter().all(|line| line.len() == 32));
    assert_eq!((frames[0].set(), frames[1].set()), (1, 0));
}

#[test]
fn each_broken_setting_is_named() {
    let before_start = [
        (0x07, 0x0a01, "Bayer"),
        (0x04, 0x8060, "too short"),
        (0x04, 0x0070, "extra line"),
        (0x15, 14, "window"),
        (0x12, 1028, "window"),
        (0x0f, 113, "fraction"),
        (0x11, 0x100, "gain: not modelled"),
        (0x3e, 0, "not writable"),
    ];
    for (address, value, words) in before_start {
        let mut rig = Rig::new();
        rig.write_all(&[(address, value), (0x0b, 0x000e)]);
        rig.idle(1100);
        rig.violations.expect(words);
    }
    for (address, value) in [(0x08, 0x5f21), (0x0b, 0x0006)] {
        let mut rig = Rig::new();
        rig.write(0x0b, 0x000e);
        rig.frames(1);
        rig.write(address, value);
        rig.violations.expect("only in standby or idle");
    }
}

#[test]
fn each_broken_timing_is_named() {
    let mut rig = Rig::unreset(Pace::Real, Conditions::STILL);
    rig.read(4);
    rig.violations.expect("after a reset");
    rig.reset(2);
    rig.idle(124);
    rig.violations.expect("under 20 ns");
    rig.read(4);
    rig.violations.expect("after a reset");
    let accesses = [
        (0x04_0000, 23, [2, 2], "within an access"),
        (0x04_0000 << 1, 25, [2, 2], "had ended"),
        (0x3f_ffff, 24, [1, 3], "before SCK"),
        (0x3f_ffff, 24, [3, 1], "after SCK"),
    ];
    for (word, bits, halves, words) in accesses {
        rig.exchange(word, bits, halves);
        rig.violations.expect(words);
    }
    rig.exchange(0, 24, [1, 1]);
    assert!(rig.violations.reports.iter().any(|report| report.contains("cycle")));
}
