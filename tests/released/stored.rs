//! The released files open whole.

use std::fs;

use hdrcam_files::ResponseFile;
use hdrcam_inspect::simulate::Truth;
use hdrcam_protocol::camera::chunk::{self, Exposure, Exposures};
use hdrcam_protocol::camera::gvcp::to_bytes;
use serde_json::Value;

use super::{json, path, text};
use crate::camera_support::Rig;
use crate::support::{Folder, succeeds};

/// What depends on the moment or on the release.
const PASSING: [&str; 7] = [
    "DeviceUptimeMilliseconds",
    "DeviceVersion",
    "ExposureTimeUsed",
    "FramesMerged",
    "FramesSkipped",
    "GevFirstURL",
    "SensorFrames",
];

#[test]
fn settings_load_give_every_feature_its_value_and_are_saved_again() {
    let rig = Rig::start("--engine model --size 160x120");
    succeeds(rig.hdrcam("set --load").arg(path("settings.toml")));
    let now = rig.json("get");
    for (name, value) in json("features.json").as_object().unwrap() {
        assert!(!now[name].is_null(), "{name} is gone");
        assert!(PASSING.contains(&name.as_str()) || now[name] == *value, "{name} is {}", now[name]);
    }
    rig.run("get --save again.toml");
    let again = String::from_utf8(rig.folder.read("again.toml")).unwrap();
    let mut saved = again.lines();
    for line in text("settings.toml").lines().filter(|line| !line.starts_with("version")) {
        assert!(saved.any(|own| own == line), "{line} is not saved again");
    }
}

#[test]
fn a_response_keeps_every_number() {
    let file = ResponseFile::read(&path("response.toml")).unwrap();
    let released = text("response.toml");
    let numbers = released.lines().filter_map(|line| line.trim().strip_suffix(',')?.parse().ok());
    let signals: Vec<f64> = numbers.collect();
    assert_eq!((signals.len(), file.table.signals()), (256, &signals[..]));
    let noise = file.noise.unwrap();
    assert_eq!((noise.full_well, noise.read), (183744.31379887456, 37.17405493121561));
}

#[test]
fn a_rig_and_a_truth_keep_every_number() {
    let rig = hdrcam_inspect::Rig::read(&path("rig.json")).unwrap();
    assert_eq!(serde_json::to_value(&rig.cameras).unwrap(), json("rig.json")["cameras"]);
    let truth = Truth::read(&path("truth.json")).unwrap();
    assert_eq!(serde_json::to_value(&truth.boards).unwrap(), json("truth.json")["boards"]);
}

/// `now` has every member that `released` has, with a value of the same kind.
#[track_caller]
fn assert_same_form(released: &Value, now: &Value, place: &str) {
    assert_eq!(std::mem::discriminant(released), std::mem::discriminant(now), "{place}");
    for (name, value) in released.as_object().into_iter().flatten() {
        assert_same_form(value, &now[name], &format!("{place}.{name}"));
    }
    if let Some(first) = released.get(0) {
        assert_same_form(first, &now[0], place);
    }
}

#[test]
fn a_table_of_parts_is_read_and_written_in_its_form() {
    let folder = Folder::new();
    let board = folder.path("inspection/board-1");
    fs::create_dir_all(board.join("crops")).unwrap();
    fs::write(board.join("parts.json"), text("parts.json").replace("C25", "gone")).unwrap();
    let crops = ["png", "exr"].map(|ending| board.join("crops/gone").with_extension(ending));
    crops.iter().for_each(|crop| fs::write(crop, "").unwrap());
    folder.json("inspect demo");
    assert!(!crops[0].exists(), "the crop that only the old table lists is left");
    let now = serde_json::from_slice(&fs::read(board.join("parts.json")).unwrap()).unwrap();
    assert_same_form(&json("parts.json"), &now, "parts.json");
}

#[test]
fn a_payload_s_chunks_are_read() {
    let image = [0x0102_0304, 0x4844_0001, 4];
    let head = [1, 77, 2, 1, 5000];
    let exposures =
        [[113, 1, 0, -3_i32 as u32, 4, 0, 120], [7125, 0, 1, 0, 0, 16, 32], [0; 7], [0; 7]];
    let payload =
        to_bytes(&[&image[..], &head, exposures.as_flattened(), &[0x4844_0002, 132]].concat());

    assert_eq!(chunk::find(&payload, chunk::IMAGE), Some(&[1, 2, 3, 4][..]));
    let read = Exposures::decode(chunk::find(&payload, chunk::EXPOSURES).unwrap()).unwrap();
    assert_eq!((read.frame, read.reference, read.tone_average), (77, 1, 5000));
    let short = Exposure { ticks: 113, set: 1, age: 0, shift: (-3, 4), top: 0, rows: 120 };
    let long = Exposure { ticks: 7125, set: 0, age: 1, shift: (0, 0), top: 16, rows: 32 };
    assert_eq!(read.exposures, [short, long]);
}
