//! `calibrate`, `tonemap`, and what `merge` does for a hand-held bracket.

use std::fs;

use hdrcam_model::{Image, Response};
use hdrcam_sim::scene::{SHORT_SHUTTER, room};

use crate::camera_support::Rig;
use crate::support::*;

/// The room through a gamma of 3, with the camera moved by `stray` pixels for each frame.
fn bracket(stray: usize) -> (Folder, hdrcam_model::Radiance) {
    let scene = room(240, 180, 0.0);
    let seen = |k: usize| scene.crop(stray * k..200 + stray * k, 0..160);
    let frame = |k: usize| {
        let time = SHORT_SHUTTER * 5_f64.powi(k as i32);
        (
            time,
            seen(k).map(|pixel| {
                pixel.map(|light| {
                    (255.0 * Response::Gamma(3.0).code(f64::from(light) * time)).round() as u8
                })
            }),
        )
    };
    (Folder::with_rgb(&[0, 1, 2].map(frame)), seen(1))
}

#[test]
fn with_no_flags_merge_finds_the_motion_and_the_response() {
    let (folder, truth) = bracket(9);
    let score = |flags| psnr_mu(&folder.merge(flags).0, &truth, SHORT_SHUTTER);
    let [best, unaligned, assumed] =
        ["", "--align none --response gamma:3", "--response srgb"].map(score);
    assert!(best > 38.0 && best > unaligned.max(assumed) + 5.0, "{best} {unaligned} {assumed}");
    let cropped = folder.json("merge . -o a.png --crop");
    assert!((180..=182).contains(&cropped["width"].as_u64().unwrap()), "{cropped}");
}

#[test]
fn a_response_file_serves_every_engine_and_a_damaged_one_is_refused() {
    let (folder, truth) = bracket(0);
    for method in ["debevec", "mann-picard", "mitsunaga-nayar", "grossberg-nayar"] {
        let said = folder.json(&format!("calibrate . -o curve.toml --method {method}"));
        let [dark, bright] = [64, 192].map(|code| said["signal"][code].as_f64().unwrap());
        assert!((bright / dark / 27.0).log2().abs() < 0.1, "{method}: {dark} and {bright}");
    }
    assert!(folder.read("curve.toml.svg").starts_with(b"<svg"));
    let [float, model, rtl] =
        ENGINES.map(|engine| folder.merge(&format!("--response curve.toml --engine {engine}")).0);
    assert!(
        model == rtl
            && psnr_mu(&float, &truth, SHORT_SHUTTER) > 40.0
            && psnr_mu(&rtl, &float, SHORT_SHUTTER) > 45.0
    );

    fs::write(folder.path("cut.toml"), &folder.read("curve.toml")[..2000]).unwrap();
    folder.fails(
        &mut folder.hdrcam("merge . -o a.exr --response cut.toml"),
        1,
        &["cut.toml", "calibrate"],
    );
    folder.fails(
        &mut folder.hdrcam("calibrate 0.png -o a.toml --times 1"),
        1,
        &["too poor", "two different times"],
    );
    folder.fails(
        &mut folder.hdrcam("merge 0.png -o a.exr --times 1 --response auto"),
        1,
        &["too poor"],
    );
    folder.fails(
        &mut folder.hdrcam("calibrate . -o a.toml --times 1,1,1"),
        1,
        &["contradict", ".png"],
    );
    assert!(
        succeeds(&mut folder.hdrcam("merge . -o a.exr --times 1,1,1")).1.contains("contradict")
    );
}

#[test]
fn a_camera_calibrates_itself_and_loads_the_result() {
    let rig = Rig::start("--engine model --size 160x128 --motion 0");
    let (tables, said) = (rig.camera().tables().unwrap(), rig.json("calibrate -o sensor.toml"));
    assert!((said["signal"][64].as_f64().unwrap() / 0.251).log2().abs() < 0.05);
    assert!(
        (4000.0..40_000.0).contains(&said["noise"]["full_well"].as_f64().unwrap()),
        "{}",
        said["noise"]
    );
    assert_eq!(rig.json("exposure")["camera_auto"], true);
    rig.run("set --response sensor.toml");
    assert!(rig.camera().tables().unwrap() != tables);
}

#[test]
fn tonemap_gives_what_merge_does_with_each_operator_and_video_takes_them() {
    let ((folder, _), mut pictures) = (bracket(0), Vec::new());
    for operator in ["reinhard", "reinhard-local", "ward-scale", "ward-histogram", "guided"] {
        pictures.push(folder.merge(&format!("--response gamma:3 --operator {operator}")).1);
        folder.json(&format!("tonemap out.pfm -o again.png --operator {operator}"));
        assert!(
            pictures.iter().filter(|own| **own == picture(&folder.path("again.png"))).count() == 1,
            "{operator}"
        );
        folder.json(&format!(
            "video times.txt -o v/%d.png --response gamma:3 --engine float --operator {operator}"
        ));
        assert!(pictures.last() == Some(&picture(&folder.path("v/0.png"))), "{operator}");
    }
}

#[test]
fn the_error_map_shows_what_moved_and_a_mask_chooses_the_exposure() {
    let frame = |k: usize| {
        (
            0.01,
            Image::from_fn(90, 20, |x, _| {
                [if x / 30 == k && k != 1 { 200 } else { 90 + k as u8 }; 3]
            }),
        )
    };
    let folder = Folder::with_rgb(&[0, 1, 2].map(frame));
    let last = |x, _| image::Rgba([0, 255, 0, if x < 15 { 255 } else { 0 }]);
    image::RgbaImage::from_fn(90, 20, last).save(folder.path("mask.png")).unwrap();
    let (radiance, _) =
        folder.merge("--deghost predict --reference 0 --error-map errors.png --mask mask.png");
    assert!(radiance.at(5, 5)[1] > 50.0 && radiance.at(20, 5)[1] < 12.0);
    let errors = picture(&folder.path("errors.png"));
    assert_eq!([15, 45, 75].map(|x| errors.at(x, 9)[0]), [255, 0, 255]);
    image::RgbImage::new(3, 3).save(folder.path("small.png")).unwrap();
    folder.fails(
        &mut folder.hdrcam("merge times.txt -o a.exr --mask small.png"),
        1,
        &["small.png", "90x20"],
    );
}

#[test]
fn real_brackets_merge_and_say_what_is_wrong_with_them() {
    let Some(data) = real_data("") else { return };
    let folder = Folder::new();
    let said = |inputs: &[&str]| {
        succeeds(folder.hdrcam("merge -o a.jpg").args(inputs.iter().map(|name| data.join(name)))).1
    };
    assert!(said(&["handheld/crusader"]).contains("5.jpeg cannot be aligned"));
    assert!(
        said(&["ghost/gallo_sculpture_garden/1.tif", "ghost/gallo_sculpture_garden/5.tif"])
            .contains("the same time")
    );
}
