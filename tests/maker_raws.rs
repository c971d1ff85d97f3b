//! Camera makers' own raw files. Mamiya's are the simplest to build: 12 bits in a TIFF.

use std::fs;

use hdrcam_files::read_radiance;
use hdrcam_model::Image;

use crate::support::*;
use crate::tiff_builder::*;

/// The camera's table says where it clips.
const WHITE_CODE: f64 = 4000.0;

/// What its sensor makes of daylight, by its matrix in that table.
const GREY: [f64; 3] = [0.8361 / 1.0652, 1.0, 0.8904 / 1.0652];

fn light(x: usize) -> f64 {
    (x as f64 / 16.0).exp2()
}

fn mef(model: &[u8], seconds: f64) -> Vec<u8> {
    let code = |x: usize, y: usize| {
        (WHITE_CODE * (light(x) * GREY[x % 2 + y % 2] * seconds).min(1.0)).round() as u16
    };
    let raw = Tiff::dng(&Image::from_fn(48, 32, code), 12).without(DNG_VERSION);
    let preview = Tiff::new(&Image::new(1, 1, vec![9]), 1, 8)
        .text(MAKE, b"Mamiya-OP Co.,Ltd.")
        .text(MODEL, model)
        .shorts(ORIENTATION, &[3])
        .ratios(EXPOSURE_TIME, &[seconds]);
    raw.file_behind(preview)
}

#[test]
fn a_folder_of_raws_gives_the_scene_upright_by_its_own_times() {
    let folder = Folder::new();
    for (name, seconds) in [("a.MEF", 0.4), ("b.MEF", 0.1)] {
        fs::write(folder.path(name), mef(b"MAMIYA ZD", seconds)).unwrap();
    }
    for engine in ["float", "model"] {
        succeeds(
            &mut folder.hdrcam(&format!("merge . -o out.pfm --reference 0 --engine {engine}")),
        );
        let radiance = read_radiance(&folder.path("out.pfm")).unwrap();
        for x in 2..46 {
            assert_near(radiance.at(47 - x, 9), [light(x) as f32; 3], 0.1, engine);
        }
    }
}

#[test]
fn what_cannot_be_decoded_is_refused_by_name_without_a_panic() {
    let (folder, whole) = (Folder::new(), mef(b"MAMIYA ZD", 0.1));
    let taller = Tiff::dng(&Image::from_fn(48, 32, |_, _| 9), 12)
        .without(DNG_VERSION)
        .text(MAKE, b"Mamiya-OP Co.,Ltd.")
        .text(MODEL, b"MAMIYA ZD");
    // The strip starts with Canon's mark, and the file ends before its tile would.
    let cut = Tiff::default().stored_as(b"CR\x02\0".into()).long(324, 8).long(325, 9999).file();
    for (name, bytes, words) in [
        ("cut.CR2", cut, "truncated"),
        ("new.MEF", mef(b"MAMIYA ZZ", 0.1), "MAMIYA ZZ"),
        ("cut.MEF", whole[..whole.len() / 2].into(), "damaged"),
        ("short.MEF", taller.clone().shorts(257, &[900]).file(), "damaged"),
        ("huge.MEF", taller.shorts(256, &[60_000]).shorts(257, &[60_000]).file(), "megapixels"),
        ("text.CR3", b"<html>Not found</html>".into(), "no kind of raw"),
        ("sigma.bin", [&b"FOVb"[..], &[0; 99]].concat(), "Foveon"),
    ] {
        fs::write(folder.path(name), bytes).unwrap();
        let mut merge = folder.hdrcam(&format!("merge {name} --times 1 -o out.exr"));
        folder.fails(&mut merge, 1, &[name, words]);
        assert!(!String::from_utf8_lossy(&merge.output().unwrap().stderr).contains("panicked"));
    }
}
