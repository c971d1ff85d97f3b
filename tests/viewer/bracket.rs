//! What the bracket view shows and exports, beside what `hdrcam merge` makes.

use std::fs;
use std::path::Path;

use hdrcam_model::{Frame, Image, Srgb8};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use serde_json::{Value, json};

use super::server::Server;
use crate::support::{Folder, picture, succeeds};

pub const SIZE: (usize, usize) = (200, 150);
pub const FLAGS: &str = "--align rigid --bayer bggr --bits 10";

/// The built-in scene, with more noise than the default, so that measuring it matters.
pub fn moving_bracket() -> Folder {
    let mut random = SmallRng::seed_from_u64(1);
    let bracket = hdrcam_sim::scene::moving_bracket(SIZE.0, SIZE.1);
    let frames = bracket.exposures().iter().map(|exposure| {
        let Frame::Bayer(mosaic, _) = &exposure.frame else { panic!("the sensor has a mosaic") };
        let noisy =
            |x, y| (mosaic.at(x, y) + random.random_range(0..24)).saturating_sub(12).min(1023);
        (exposure.shutter.seconds(), Image::from_fn(SIZE.0, SIZE.1, noisy))
    });
    Folder::with_mosaics(&frames.collect::<Vec<_>>())
}

pub fn run_in_a_shell(folder: &Folder, line: &str) {
    let bin = Path::new(env!("CARGO_BIN_EXE_hdrcam")).parent().unwrap();
    let path = format!("{}:{}", bin.display(), std::env::var("PATH").unwrap());
    succeeds(folder.program("bash", "-c").arg(line).env("PATH", path));
}

fn stroke(server: &Server, exposure: Option<u8>, points: Value) -> Value {
    let stroke = json!({"exposure": exposure, "radius": 12, "points": points});
    server.post("bracket/edit", json!({"begin": stroke})).unwrap()
}

fn tile(server: &Server, query: &str) -> Srgb8 {
    let area = format!("left=0&top=0&right={}&bottom={}&key=0.18", SIZE.0, SIZE.1);
    let png = server.get(&format!("bracket/tile/left?{area}&{query}"));
    let image = image::load_from_memory(&png).unwrap().into_rgb8();
    let pixels = image.pixels().map(|pixel| pixel.0).collect();
    Image::new(image.width() as usize, image.height() as usize, pixels)
}

/// Exports, and checks that the command writes the same bytes.
#[track_caller]
fn export(server: &Server, folder: &Folder, [source, operator, format]: [&str; 3]) -> Value {
    let order = json!({"side": "left", "source": source, "operator": operator, "key": 0.3, "format": format});
    let export = server.post("bracket/export", order).unwrap();
    let (name, command) =
        (export["files"][0].as_str().unwrap(), export["command"].as_str().unwrap());
    let exported = folder.read(name);
    fs::remove_file(folder.path(name)).unwrap();
    run_in_a_shell(folder, command);
    assert!(folder.read(name) == exported, "{command}");
    export
}

#[test]
fn every_remover_and_tone_mapper_exports_what_its_command_makes() {
    let folder = moving_bracket();
    let flags = "--deghost none --reference auto --crop --white-balance 1.5,1,1.2 --matrix -0.1,1,0,0,1,0,0,0,1";
    let server = Server::start(&mut folder.hdrcam(&format!("view times.txt {FLAGS} {flags}")));
    stroke(&server, Some(0), json!([[20, 30], [150, 90]]));
    stroke(&server, Some(2), json!([[100, 20], [90, 140]]));
    stroke(&server, None, json!([[95, 65]]));
    let described: Value = serde_json::from_slice(&server.get("bracket")).unwrap();
    assert_eq!(described["source"], "none");
    assert!(described["notes"].to_string().contains("noisier"), "{described}");
    let names =
        |list: &str| described[list].as_array().unwrap().iter().map(|name| name.as_str().unwrap());
    for (source, operator) in names("removers").zip(names("operators").cycle()) {
        export(&server, &folder, [source, operator, "png"]);
        export(&server, &folder, [source, operator, "pfm"]);
    }
    export(&server, &folder, ["adaptive", "reinhard", "dng"]);
}

#[test]
fn strokes_outlive_ctrl_c_and_go_on_under_another_reference() {
    let folder = moving_bracket();
    let first = Server::start(&mut folder.hdrcam(&format!("view times.txt {FLAGS}")));
    stroke(&first, Some(0), json!([[30, 30]]));
    first.interrupt();

    let flags = format!("view times.txt {FLAGS} --mask unsaved-001-mask.png");
    let second = Server::start(&mut folder.hdrcam(&flags));
    stroke(&second, Some(2), json!([[120, 100]]));
    assert_eq!(second.post("bracket/reference", json!(0)).unwrap()["reference"], 0);
    assert!(second.post("bracket/reference", json!(3)).unwrap_err().contains("no exposure 3"));
    let export = export(&second, &folder, ["adaptive", "reinhard", "png"]);
    assert!(export["command"].as_str().unwrap().contains("--reference 0"));
    let mask = picture(&folder.path("retouched-001-mask.png"));
    assert_eq!(
        [mask.at(30, 30), mask.at(120, 100), mask.at(75, 65)],
        [[0, 0, 255], [0, 255, 0], [0; 3]]
    );
}

#[test]
fn a_pane_shows_the_merge_and_a_stroke_changes_only_the_area_that_it_names() {
    let folder = moving_bracket();
    let server = Server::start(&mut folder.hdrcam(&format!("view times.txt {FLAGS}")));
    for operator in ["reinhard-local", "guided"] {
        let choice = format!("source=adaptive&operator={operator}");
        let whole = || tile(&server, &format!("{choice}&step=1"));
        let before = whole();
        assert!(before == folder.merge(&format!("{FLAGS} --operator {operator}")).1);
        let mean = |c: usize| {
            (0..9).map(|i| f64::from(before.at(30 + i % 3, 60 + i / 3)[c])).sum::<f64>() / 9.0
        };
        let reduced = tile(&server, &format!("{choice}&step=3"));
        assert_eq!(
            (reduced.size(), reduced.at(10, 20)),
            ((67, 50), [0, 1, 2].map(|c| mean(c).round() as u8))
        );

        let area = stroke(&server, Some(0), json!([[90, 70], [110, 75]]))["area"].take();
        let [left, top, right, bottom] =
            ["left", "top", "right", "bottom"].map(|side| area[side].as_u64().unwrap() as usize);
        let after = whole();
        let named = |x, y| (left..right).contains(&x) && (top..bottom).contains(&y);
        let patched = Image::from_fn(SIZE.0, SIZE.1, |x, y| {
            if named(x, y) { &after } else { &before }.at(x, y)
        });
        assert!(after != before && after == patched);
        server.post("bracket/edit", json!("undo")).unwrap();
        assert!(whole() == before);
    }
}

#[test]
fn the_overlay_tints_the_error_map_and_nothing_else() {
    let folder = moving_bracket();
    let server = Server::start(&mut folder.hdrcam(&format!("view times.txt {FLAGS}")));
    let plain = folder.merge(&format!("{FLAGS} --error-map errors.png")).1;
    let tinted = tile(&server, "source=adaptive&operator=reinhard&step=1&errors=true");
    let changed = Image::from_fn(SIZE.0, SIZE.1, |x, y| {
        [255 * u8::from(tinted.at(x, y) != plain.at(x, y)), 0, 0]
    });
    assert!(changed == picture(&folder.path("errors.png")) && tinted != plain);
}
