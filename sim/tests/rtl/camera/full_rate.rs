//! The whole sensor at 60 frames a second, with every clock at its real rate.

use hdrcam_protocol::camera::{AutoMode, CLOCK_HZ, Feature};
use hdrcam_sim::board::BoardOptions;

use super::rig::{Block, Rig};
use super::stream::assert_consecutive;

const FRAMES: usize = 6;

fn rig(monitor: bool) -> Rig {
    Rig::new(BoardOptions { observe: true, monitor, ..BoardOptions::default() })
}

pub fn keeps_up(mut rig: Rig, how: &str) {
    rig.patience = u64::from(CLOCK_HZ) / 5;
    rig.start(1280, 1024);
    rig.set(&[(Feature::ChunkEnable, &[1, 1])]);
    rig.settle();
    let skipped = rig.get(Feature::FramesSkipped);
    let first = rig.next_block();
    rig.check(&first);
    let (started, before) = (rig.board.clocks(), rig.board.memory_traffic());
    let made = rig.check_next(FRAMES);
    let seconds = (rig.board.clocks() - started) as f64 / f64::from(CLOCK_HZ);

    let after = rig.board.memory_traffic();
    let rate = FRAMES as f64 / seconds;
    let megabytes = |bytes: u64| bytes as f64 / seconds / 1e6;
    println!(
        "1280x1024 {how}: {FRAMES} frames in {:.2} simulated ms, {rate:.2} a second\n\
         each equals the model; memory reads {:.0} MB/s and writes {:.0}; the stream is {:.1} MB/s",
        seconds * 1e3,
        megabytes(after.bytes_read - before.bytes_read),
        megabytes(after.bytes_written - before.bytes_written),
        megabytes((FRAMES * first.payload.len()) as u64),
    );
    assert_consecutive(&[vec![first.exposures()], made].concat());
    assert!(rate >= 60.0);
    assert_eq!(
        (rig.faults(), rig.get(Feature::FramesSkipped), rig.abandoned),
        (vec![], skipped, 0)
    );
}

#[test]
#[ignore = "it takes minutes: make full-rate"]
fn sixty_frames_a_second_reach_ethernet() {
    keeps_up(rig(false), "without a monitor");
}

#[test]
#[ignore = "it takes minutes: make full-rate"]
fn sixty_frames_a_second_reach_a_monitor_too() {
    keeps_up(rig(true), "with a monitor");
}

/// The blanking is then at its fullest: statistics, auto exposure, and settings to put to use.
#[test]
#[ignore = "it takes minutes: make full-rate"]
fn a_host_that_never_pauses_costs_the_monitor_no_frame() {
    let mut rig = rig(true).streaming(1280, 1024);
    rig.patience = u64::from(CLOCK_HZ) / 5;
    rig.set(&[(Feature::ChunkEnable, &[1, 1]), (Feature::Auto, &[AutoMode::Continuous as u32])]);
    rig.settle();
    let skipped = rig.get(Feature::FramesSkipped);
    let end = rig.board.clocks() + 2 * FRAMES as u64 * rig.patience;
    while rig.blocks.len() <= 2 * FRAMES {
        assert!(rig.board.clocks() < end, "only {} blocks came", rig.blocks.len());
        rig.set(&[
            (Feature::Low, &[100; 3]),
            (Feature::High, &[900; 3]),
            (Feature::ShiftX, &[0; 3]),
        ]);
        rig.get(Feature::Uptime);
    }
    assert_eq!((rig.faults(), rig.get(Feature::FramesSkipped)), (vec![], skipped));
    assert_consecutive(&Vec::from_iter(rig.blocks.iter().map(Block::exposures)));
}
