use hdrcam_algorithms::flicker::{brightness, flickering};

use super::row;
use super::video::recording;
use crate::camera_support::Rig;
use crate::support::{Folder, picture};
use hdrcam_sim::subject::Conditions;

/// The frames of `clip/` that flicker by the thesis's measure.
fn flicker_in(folder: &Folder, frames: usize) -> usize {
    let of_frame = |index| brightness(&picture(&folder.path(&format!("clip/{index}.png"))));
    flickering(&Vec::from_iter((0..frames).map(of_frame))).len()
}

fn record(engine: &str, frames: usize) {
    let rig = Rig::start(&format!("--engine {engine} --size 64x48 --light 4 --switch 0.25"));
    let [before, after] = ["--no-deflicker", "--auto"].map(|flag| {
        let said = rig.json(&format!("record -o clip/%d.png --frames {frames} {flag}"));
        (flicker_in(&rig.folder, frames), said["flicker_frames"].as_array().unwrap().len())
    });
    let what = format!(
        "Flicker frames in {frames} of `record` on `{engine}` under a switched lamp, before and after"
    );
    row(what, format!("{} and {}", before.0, after.0), "none after");
    assert!(before.0 > 0 && before.1 == 0 && after.0 == 0 && after.1 > 0, "{before:?} {after:?}");
}

#[test]
fn record_leaves_none_when_a_lamp_is_switched() {
    record("model", 90);
}

#[test]
#[ignore = "slow: make test-slow"]
fn nor_does_it_on_the_gateware() {
    record("rtl", 32);
}

#[test]
fn video_leaves_none_either() {
    // So deep that the tone scale, which follows the light, reaches its floor.
    let folder =
        recording((96, 64), 62, Conditions { light: 9.0, switch: 0.25, ..Conditions::default() });
    let [before, after] = ["--no-deflicker", ""].map(|flag| {
        let said =
            folder.json(&format!("video times.txt --bayer bggr --bits 10 -o clip/%d.png {flag}"));
        (flicker_in(&folder, 60), said["flicker_frames"].as_array().unwrap().len())
    });
    row(
        "Flicker frames in 60 of `video`, before and after",
        format!("{} and {}", before.0, after.0),
        "none after",
    );
    assert!(before.0 > 0 && before.1 == 0 && after.0 == 0 && after.1 > 0, "{before:?} {after:?}");
}
