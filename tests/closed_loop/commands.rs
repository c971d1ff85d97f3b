//! `plan`, `align`, `merge --shifts` and `exposure auto`, as a user calls them.

use hdrcam_files::Outputs;
use hdrcam_model::{Image, Radiance};
use hdrcam_sim::scene::{SHUTTERS, room};
use serde_json::Value;

use crate::camera_support::Rig;
use crate::support::{Folder, psnr_mu, succeeds};

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

#[test]
fn plan_gives_shutters_and_a_plot() {
    let (folder, mut maps) = (Folder::new(), Outputs::new());
    maps.radiance(&folder.path("room.exr"), &room(96, 64, 0.0)).unwrap();
    maps.radiance(&folder.path("black.exr"), &Image::new(1, 1, vec![[0.0; 3]])).unwrap();
    maps.commit().unwrap();
    let said = folder.json("plan room.exr --count 4 --plot plan.svg");
    let shutters = numbers(&said["shutters"]);
    assert!(shutters.len() == 4 && shutters.is_sorted());
    assert!(said["coverage"].as_f64() > said["equidistant_coverage"].as_f64());
    assert!(folder.read("plan.svg").starts_with(b"<svg"));
    assert!(
        numbers(&folder.json("plan room.exr --total 5ms")["shutters"]).iter().sum::<f64>() <= 5e-3
    );
    folder.fails(&mut folder.hdrcam("plan black.exr"), 1, &["black.exr", "no light"]);
    folder.fails(
        &mut folder.hdrcam("plan room.exr --shortest 1 --longest 1ms"),
        2,
        &["--shortest"],
    );
    folder.fails(&mut folder.hdrcam("plan room.exr --plot a.gif"), 2, &[".svg"]);
}

/// A linear bracket of `scene`, whose content lies right and down by `shifts`.
fn shifted(scene: &Radiance, shifts: [[isize; 2]; 3]) -> Folder {
    let frame = |(time, [dx, dy]): (f64, [isize; 2])| {
        let pixel = |x: usize, y: usize| {
            scene.at((x + 20).wrapping_add_signed(-dx), (y + 20).wrapping_add_signed(-dy))
        };
        let code = |light: f32| (f64::from(light) * time * 255.0).round() as u8;
        (
            time,
            Image::from_fn(scene.width() - 40, scene.height() - 40, |x, y| pixel(x, y).map(code)),
        )
    };
    Folder::with_rgb(&Vec::from_iter(SHUTTERS.into_iter().zip(shifts).map(frame)))
}

#[test]
fn align_finds_shifts_and_merge_undoes_them() {
    let (scene, shifts) = (room(280, 220, 0.0), [[13, -7], [0, 0], [-5, 18]]);
    let (moved, still) = (shifted(&scene, shifts), shifted(&scene, [[0; 2]; 3]));
    for (folder, shifts, within) in [(&moved, shifts, 0.25), (&still, [[0; 2]; 3], 0.0)] {
        let said = folder.json("align times.txt --response linear --align shift --reference 1");
        for (frame, shift) in said["frames"].as_array().unwrap().iter().zip(shifts) {
            let is_near = |(key, truth): (&str, isize)| {
                (frame[key].as_f64().unwrap() - truth as f64).abs() <= within
            };
            assert!(["dx", "dy"].into_iter().zip(shift).all(is_near), "{said}");
        }
    }
    let flags = "--response linear --reference 1 --engine model";
    let by_hand = moved.merge(&format!("{flags} --shifts 13,-7/0,0/-5,18")).0;
    assert!(
        psnr_mu(&moved.merge(&format!("{flags} --align shift")).0, &by_hand, SHUTTERS[0]) > 45.0
    );
    let expected = still.merge(&format!("{flags} --align none")).0;
    assert!((24..150).all(|y| by_hand.row(y)[24..210] == expected.row(y)[24..210]));
    moved.fails(
        &mut moved.hdrcam("merge times.txt -o a.exr --shifts 1,2"),
        2,
        &["1 shifts", "3 exposures"],
    );
}

#[test]
fn a_featureless_bracket_is_not_moved_and_says_so() {
    let folder = shifted(&Image::from_fn(140, 120, |_, _| [30.0; 3]), [[0; 2]; 3]);
    let (said, warned) = succeeds(&mut folder.hdrcam("align times.txt --json"));
    assert!(warned.contains("low confidence") && warned.contains("0.png"), "{warned}");
    let said: Value = serde_json::from_str(&said).unwrap();
    assert!(
        said["frames"]
            .as_array()
            .unwrap()
            .iter()
            .all(|frame| frame["dx"] == 0.0 && frame["dy"] == 0.0)
    );
}

#[test]
fn exposure_auto_plans_alike_on_both_links() {
    let rig = Rig::start("--engine model --size 96x64 --motion 0 --noise 0");
    assert_eq!(rig.json("exposure")["camera_auto"], true);
    let [udp, serial] = [&rig.udp, &rig.serial].map(|link| {
        rig.run("exposure 16ms --wait");
        rig.json(&format!("exposure auto --log log.csv --camera {link}"))
    });
    assert_eq!(udp["shutters"], serial["shutters"]);
    assert!(numbers(&udp["shutters"]).len() == 3 && udp["coverage"].as_f64() > Some(0.5), "{udp}");
    assert_eq!(udp["camera_auto"], false);
    let log = String::from_utf8(rig.folder.read("log.csv")).unwrap();
    assert!(log.lines().count() > 2 && log.contains(",shutter_0,") && log.contains(",coverage,"));
    rig.fails(
        &format!("exposure auto --follow --align measured --camera {}", rig.serial),
        2,
        &["only control"],
    );
    rig.fails("record -o a.y4m --partial --align measured", 2, &["partial"]);
}

#[test]
fn record_logs_the_loop_and_leaves_the_camera_as_it_was() {
    let rig = Rig::start("--engine model --size 160x128 --shake 8");
    let kept = "get ShiftWait ThresholdLow ThresholdHigh ExposureWindowHeight";
    let before = rig.run(kept);
    rig.run("record -o a.y4m --frames 30 --auto --log log.csv");
    assert_eq!(rig.run(kept), before);
    let log = String::from_utf8(rig.folder.read("log.csv")).unwrap();
    let column = |name: &str| {
        let place = log.lines().next().unwrap().split(',').position(|own| own == name).unwrap();
        Vec::from_iter(
            log.lines()
                .skip(11)
                .map(|row| row.split(',').nth(place).unwrap().parse::<f64>().unwrap()),
        )
    };
    assert!(column("coverage").iter().all(|coverage| (0.3..=1.0).contains(coverage)));
    assert!(column("dx_0").iter().any(|&dx| dx != 0.0));
}
