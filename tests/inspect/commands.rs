//! `hdrcam inspect`, as a user calls it.

use std::fs;

use super::{SCAN, edit, simulated, stored};
use crate::camera_support::Rig;
use crate::support::{Folder, picture, succeeds};

const THESIS: &str = "inspect design --board-width 400 --speed 100 --resolution 40 \
    --sensor 1392x1040 --sensor-width 6.4 --distance 500 --overlap 1.05,2.1";

#[test]
fn the_thesis_example_needs_a_thirteenth_camera() {
    let folder = Folder::new();
    let (found, text) = (folder.json(THESIS), succeeds(&mut folder.hdrcam(THESIS)).0);
    assert_eq!((&found["cameras"], &found["max_shutter_s"]), (&13.into(), &250e-6.into()));
    assert_eq!(found["unmet"], serde_json::json!([]));
    for words in ["12.07", "12 would give 1.044", "77.7 mm", "250 µs", "8.08 fps"] {
        assert!(text.contains(words), "{text}");
    }
    // Equation 9.2 gives the depth of field back.
    let [focal, number] = ["focal_length_mm", "f_number"].map(|key| found[key].as_f64().unwrap());
    let blur = number * 4.0 * 6.4 / 1392.0 * (500.0 - focal);
    assert!((500.0 - 500.0 * focal * focal / (focal * focal + blur) - 10.0).abs() < 1e-9);
}

#[test]
fn each_requirement_that_cannot_be_met_is_named() {
    let cases = [
        ("--cameras 12", "overlap"),
        ("--depth-of-field 20", "depth of field"),
        ("--depth-of-field 500", "reaches the camera"),
        ("--defocus 2 --depth-of-field 5", "diffraction"),
        ("--max-frame-rate 7.5", "frame rate"),
        ("--link 80", "data rate"),
    ];
    for (flags, named) in cases {
        let unmet = &Folder::new().json(&format!("{THESIS} {flags}"))["unmet"];
        assert!(unmet[0].as_str().unwrap().contains(named) && unmet[1].is_null(), "{unmet}");
    }
}

#[test]
fn the_demo_runs_the_whole_flow_with_no_files() {
    let folder = Folder::new();
    let board = &folder.json("inspect demo")["boards"][0];
    assert!(board["error"]["mean_mm"].as_f64().unwrap() < 0.03);
    assert_eq!(board["defect_ranks"], serde_json::json!([1, 2, 3, 4, 5, 6]));
    let table = stored(&folder, "inspection/board-1/parts.json");
    assert_eq!((&table["version"], table["parts"].as_array().unwrap().len()), (&1.into(), 123));
    let crop = folder.path("inspection/board-1").join(table["parts"][0]["crop"].as_str().unwrap());
    assert_eq!(
        picture(&crop).size(),
        hdrcam_files::read_radiance(&crop.with_extension("exr")).unwrap().size()
    );
    let mosaic = picture(&folder.path("inspection/board-1/mosaic.png"));
    assert!(mosaic.pixels().contains(&[255, 50, 50]));
}

#[test]
fn a_recording_is_cut_into_boards_and_a_bad_one_does_not_stop_the_line() {
    let folder = simulated("--boards 3");
    let boards = folder.json(&format!("{SCAN} --truth truth.json"))["boards"].take();
    assert_eq!(boards.as_array().unwrap().len(), 3);
    assert!(
        boards
            .as_array()
            .unwrap()
            .iter()
            .all(|own| own["error"]["mean_mm"].as_f64().unwrap() < 0.1)
    );

    let frames = stored(&folder, "out/board-2/parts.json")["frames"].take();
    let lost = format!(
        "{:04}.png",
        frames[frames.as_array().unwrap().len() / 2]["index"].as_u64().unwrap()
    );
    edit(&folder, "boards/cam0/times.txt", |list| list.replace(&lost, &format!("#{lost}")));
    fs::remove_dir_all(folder.path("out")).unwrap();
    let output = crate::limit::output(&mut folder.hdrcam(SCAN));
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(1)
            && said.contains("board 2: too little overlap")
            && said.contains("1 of 3"),
        "{said}"
    );
    assert_eq!(
        [1, 2, 3].map(|k| folder.path(&format!("out/board-{k}")).exists()),
        [true, false, true]
    );
}

#[test]
fn bad_input_is_refused_and_leaves_nothing() {
    let folder = simulated("");
    folder.json("inspect calibrate calibration/cam0.png -o rig.json");
    let (rig, parts) =
        (stored(&folder, "rig.json"), String::from_utf8(folder.read("parts.csv")).unwrap());
    let rig_with = |pointer: &str, value: serde_json::Value| {
        let mut changed = rig.clone();
        *changed.pointer_mut(pointer).unwrap() = value;
        changed.to_string()
    };
    let files = [
        ("new.json", rig_with("/version", 2.into())),
        ("flat.json", rig_with("/cameras/0/homography/1", vec![0; 3].into())),
        ("small.json", rig_with("/cameras/0/size/0", 600.into())),
        (
            "bare.csv",
            parts.lines().filter(|line| !line.contains("FID")).collect::<Vec<_>>().join("\n"),
        ),
        ("both.csv", parts.replacen("top", "bottom", 1)),
        ("inches.csv", "Ref,PosX,PosY\nA,1,1\nB,1.1,1\n".into()),
    ];
    files.iter().for_each(|(name, text)| fs::write(folder.path(name), text).unwrap());
    let cases: [(&str, i32, &[&str]); 14] = [
        ("scan boards --parts parts.csv -o out --rig new.json", 1, &["new.json", "version is 2"]),
        ("scan boards --parts parts.csv -o out --rig flat.json", 1, &["flat.json", "no inverse"]),
        ("scan boards --parts parts.csv -o out --rig small.json", 1, &["640x440", "600x440"]),
        ("scan boards good --parts parts.csv -o out", 2, &["2 cameras need --rig"]),
        ("scan boards --parts parts.csv -o out --method reference", 2, &["--good"]),
        ("scan boards --parts parts.csv -o out --method fiducials", 2, &["--rig"]),
        ("scan boards --parts bare.csv -o out", 1, &["too few fiducials", "--fiducial"]),
        ("scan boards --parts both.csv -o out", 2, &["--side"]),
        (
            "scan boards/cam0/0000.png --parts parts.csv -o out/new",
            1,
            &["0000.png", "too few fiducials"],
        ),
        (
            "scan calibration/cam0.png --parts parts.csv -o out",
            1,
            &["cam0.png", "does not match", "residual"],
        ),
        ("parts inches.csv", 2, &["does not name its unit", "--units"]),
        ("parts calibration/cam0.png", 1, &["not text"]),
        ("calibrate boards/cam0/0002.png -o other.json", 1, &["0002.png", "too few fiducials"]),
        ("simulate -o again --defects 500", 2, &["only 120 parts"]),
    ];
    for (arguments, code, words) in cases {
        folder.fails(&mut folder.hdrcam(&format!("inspect {arguments}")), code, words);
    }
    folder.json("inspect scan boards --parts bare.csv -o out --fiducial 4,4 --fiducial 80,6 --fiducial 7,48");
    let again = "inspect scan out/board-1/mosaic.png --parts parts.csv -o out";
    folder.fails(&mut folder.hdrcam(again), 2, &["mosaic.png"]);
}

#[test]
fn the_printed_board_is_at_true_size() {
    let folder = Folder::new();
    assert_eq!(
        folder.json("inspect calibrate -o board.svg --sheet 110x70 --pitch 5")["dots"],
        serde_json::json!([20, 10])
    );
    let svg = String::from_utf8(folder.read("board.svg")).unwrap();
    assert!(
        svg.contains(r#"width="110.000mm" height="70.000mm" viewBox="-7.5 -7.5 110.000 70.000""#),
        "{svg}"
    );
    assert_eq!(svg.matches("<circle").count(), 200);
}

#[test]
fn live_cameras_are_scanned() {
    let folder = simulated("");
    folder.json(SCAN);
    let mosaic = hdrcam_files::read_radiance(&folder.path("out/board-1/mosaic.exr")).unwrap();
    let (width, height) = (440, mosaic.height() / 8 * 8);
    let lefts = [0, mosaic.width() - width];
    let cameras = lefts.map(|left| {
        let (mut files, path) = (hdrcam_files::Outputs::new(), folder.path(&format!("{left}.exr")));
        files.radiance(&path, &mosaic.crop(left..left + width, 0..height)).unwrap();
        files.commit().unwrap();
        Rig::start(&format!("--engine model --scene {} --size {width}x{height}", path.display()))
    });
    let camera = |left: usize| serde_json::json!({"size": [width, height], "homography": [[9, 0, -(left as i64)], [0, 9, 0], [0, 0, 1]]});
    fs::write(
        folder.path("rig.json"),
        serde_json::json!({"version": 1, "cameras": lefts.map(camera)}).to_string(),
    )
    .unwrap();
    let [first, second] = cameras.each_ref().map(|camera| &camera.udp);
    let flags = format!("--camera {first} --camera {second} --rig rig.json --frames 2 --boards 2");
    let board =
        &folder.json(&format!("inspect scan {flags} --parts parts.csv -o live"))["boards"][1];
    assert_eq!((&board["frames"], &board["unseen"]), (&4.into(), &serde_json::json!([])));
    assert!(board["agreement"].as_f64().unwrap() > 0.8);
}
