//! The monitor's pins. The board checks their timing at every clock.

use hdrcam_model::Srgb8;
use hdrcam_protocol::camera::{DisplayMode, Feature};
use hdrcam_sim::board::BoardOptions;

use super::rig::{Rig, brisk};

const REFRESH_CLOCKS: u64 = 125_000_000 / 60;

fn next_shown(rig: &mut Rig) -> Srgb8 {
    rig.wait(3 * REFRESH_CLOCKS, |rig| rig.board.take_display_frames().pop()).unwrap()
}

/// For a stream of 96 by 48, whose block ends long before the monitor's frame.
pub fn assert_shows_next_block(rig: &mut Rig) {
    let block = rig.next_block();
    let picture = rig.check(&block).output.display;
    rig.board.take_display_frames();
    let shown = next_shown(rig);
    let (rows, black) = (0..shown.height(), [0; 3]);
    for (x, y) in rows.flat_map(|y| (0..1280).map(move |x| (x, y))) {
        let expected = if x < 96 && y < 48 { picture.row(y)[x] } else { black };
        assert_eq!(shown.row(y)[x], expected, "at {x}, {y}");
    }
}

#[test]
fn it_shows_the_model_s_picture_and_then_the_test_pattern() {
    let mut rig = Rig::new(BoardOptions { monitor: true, ..brisk() }).streaming(96, 48);
    // The sensor may have begun a whole frame, and the first small one is only metered.
    rig.patience = 4 * REFRESH_CLOCKS;
    assert_shows_next_block(&mut rig);

    rig.set(&[(Feature::Display, &[DisplayMode::TestPattern as u32])]);
    next_shown(&mut rig);
    let pattern = next_shown(&mut rig);
    let bars = ["111", "110", "011", "010", "101", "100", "001", "000"];
    for x in 0..1280 {
        let bar: Vec<_> =
            bars[x / 160].bytes().map(|on| if on == b'1' { 255 } else { 0 }).collect();
        assert_eq!(pattern.row(767)[x][..], bar, "at {x}");
        assert_eq!(pattern.row(768)[x], [(x / 5) as u8; 3]);
    }
    assert_eq!(rig.faults(), []);
}
