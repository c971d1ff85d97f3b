//! Raw files as cameras and boards write them, from the files to the scene.

use std::fs;

use hdrcam_files::{ResponseFile, read_radiance};
use hdrcam_model::{BayerPattern, Image, Radiance, ResponseTable};

use crate::support::*;
use crate::tiff_builder::*;

const SIZE: (usize, usize) = (96, 64);
const TIMES: [f64; 3] = [0.001, 0.008, 0.064];
/// What the sensor makes of grey.
const GREY: [f64; 3] = [0.5, 1.0, 0.65];

/// A warm colour that rises by 7 stops from left to right.
fn scene() -> Radiance {
    let level =
        |x: usize, y: usize| (7.0 * x as f32 / SIZE.0 as f32).exp2() * (4.0 + y as f32 / 40.0);
    Image::from_fn(SIZE.0, SIZE.1, |x, y| [1.0, 0.8, 0.6].map(|part| part * level(x, y)))
}

/// An RGGB sensor's codes between `black` and `white`.
fn codes(scene: &Radiance, seconds: f64, (black, white): (u16, u16)) -> Image<u16> {
    let code = |light: f32, c: usize| {
        let signal = (f64::from(light) * GREY[c] * seconds).min(1.0);
        black + (signal * f64::from(white - black)).round() as u16
    };
    BayerPattern::Rggb.mosaic(&scene.map(|pixel| [0, 1, 2].map(|c| code(pixel[c], c))))
}

/// Three 12-bit DNGs as Picamera2 writes them, each with its `change`.
fn shoot(scene: &Radiance, levels: (u16, u16), change: impl Fn(usize, Tiff) -> Tiff) -> Folder {
    let folder = Folder::new();
    for (k, seconds) in TIMES.into_iter().enumerate() {
        let dng = Tiff::dng(&codes(scene, seconds, levels), 12)
            .ratios(EXPOSURE_TIME, &[seconds])
            .shorts(BLACK_PERIOD, &[2, 2])
            .shorts(BLACK, &[256; 4])
            .shorts(WHITE, &[4095])
            .ratios(MATRICES[0], &Vec::from_iter((0..9).map(|i| SRGB_OF_XYZ[i] * GREY[i / 3])))
            .shorts(ILLUMINANTS[0], &[21])
            .ratios(NEUTRAL, &GREY);
        fs::write(folder.path(&format!("{k}.dng")), change(k, dng).file()).unwrap();
    }
    folder
}

fn plain(change: impl Fn(usize, Tiff) -> Tiff) -> Folder {
    shoot(&scene(), (256, 4095), change)
}

/// Gives the radiance and the notes.
fn merge(folder: &Folder, flags: &str) -> (Radiance, String) {
    let (_, said) = succeeds(&mut folder.hdrcam(&format!("merge . -o out.pfm {flags}")));
    (read_radiance(&folder.path("out.pfm")).unwrap(), said)
}

#[track_caller]
fn assert_scene(radiance: &Radiance, context: &str) {
    let scene = scene();
    assert_eq!(radiance.size(), SIZE);
    for (&pixel, &expected) in radiance.pixels().iter().zip(scene.pixels()) {
        assert_near(pixel, expected, 0.1, context);
    }
}

/// Gives the notes of the last engine, which is the Verilog.
#[track_caller]
fn assert_scene_on_every_engine(folder: &Folder, flags: &str) -> String {
    let [.., said] = ENGINES.map(|engine| {
        let (radiance, said) = merge(folder, &format!("--engine {engine} {flags}"));
        assert_scene(&radiance, engine);
        said
    });
    said
}

#[test]
fn a_dng_without_a_cameras_name_gives_the_scene_and_loses_no_bits() {
    let said = assert_scene_on_every_engine(&plain(|_, dng| dng), "");
    assert!(!said.contains("rounded") && !said.contains("clips"), "{said}");
}

#[test]
fn a_white_point_in_xy_gives_the_scene() {
    let folder = plain(|_, dng| dng.without(NEUTRAL).ratios(WHITE_XY, &[0.3127, 0.329]));
    assert_scene_on_every_engine(&folder, "");
}

#[test]
fn levels_are_given_in_the_files_codes() {
    assert_scene_on_every_engine(&plain(|_, dng| dng), "--white 4095");
    let untagged = plain(|_, dng| dng.without(BLACK));
    assert_scene_on_every_engine(&untagged, "--black 256");
    let mut crossed = untagged.hdrcam("merge . -o x.exr --black 9 --white 9");
    untagged.fails(&mut crossed, 2, &["not below"]);

    let (clip, flags) = (Folder::new(), "--black 256 --times 0.001,0.008,0.064");
    succeeds(untagged.hdrcam(&format!("video . {flags} -o")).arg(clip.path("%d.pfm")));
    assert_scene(&read_radiance(&clip.names()[0]).unwrap(), "video");
}

#[test]
fn a_sun_is_neutral_on_a_sensor_that_clips_under_its_tagged_white() {
    let scene = scene();
    let sunny = Image::from_fn(SIZE.0, SIZE.1, |x, y| {
        if x.abs_diff(70).max(y.abs_diff(30)) < 8 { [1e5; 3] } else { scene.at(x, y) }
    });
    let folder = shoot(&sunny, (256, 3700), |_, dng| dng);
    for engine in ENGINES {
        let (radiance, said) = merge(&folder, &format!("--engine {engine}"));
        assert!(said.contains("clips at 3700"), "{said}");
        assert_near(radiance.at(70, 30), [1000.0; 3], 0.02, engine);
        (0..SIZE.0).for_each(|x| assert_near(radiance.at(x, 9), scene.at(x, 9), 0.1, engine));
    }
}

#[test]
fn gain_maps_give_the_scene_to_its_corners() {
    let gain = |c: usize, x: f64, y: f64| {
        1.0 + [6.0, 5.0, 4.0][c] * ((x - 0.5).powi(2) + (y - 0.5).powi(2))
    };
    let scene = scene();
    let shaded = Image::from_fn(SIZE.0, SIZE.1, |x, y| {
        let place = [(x, SIZE.0), (y, SIZE.1)].map(|(at, side)| (at as f64 + 0.5) / side as f64);
        [0, 1, 2].map(|c| scene.at(x, y)[c] / gain(c, place[0], place[1]) as f32)
    });
    let of_place = |place: u32, x, y| gain(place.count_ones() as usize, x, y);
    let maps = gain_maps((SIZE.0 as u32, SIZE.1 as u32), of_place);
    let folder = shoot(&shaded, (256, 4095), |_, dng| dng.opcodes(OPCODE_LISTS[1], &maps));
    assert_scene_on_every_engine(&folder, "");
}

#[test]
fn the_references_orientation_serves_for_every_raw() {
    for turned in [3, 6] {
        let folder = plain(|k, dng| dng.shorts(ORIENTATION, &[if k == 2 { turned } else { 1 }]));
        assert!(assert_scene_on_every_engine(&folder, "").contains("2.dng is tagged as turned"));
        let last = merge(&folder, "--reference 2").0;
        let corner = if turned == 3 { (SIZE.0 - 1, SIZE.1 - 1) } else { (SIZE.1 - 1, 0) };
        assert_near(last.at(corner.0, corner.1), scene().at(0, 0), 0.1, "the last as reference");
    }
}

#[test]
fn packed_rows_with_padding_give_the_scene() {
    let folder = Folder::new();
    for (k, seconds) in TIMES.into_iter().enumerate() {
        let packed = |four: &[u16]| {
            let low = four.iter().rfold(0, |byte, code| byte << 2 | code & 3);
            Vec::from_iter(four.iter().map(|code| code >> 2).chain([low]).map(|byte| byte as u8))
        };
        let codes = codes(&scene(), seconds, (64, 1023));
        let rows =
            (0..SIZE.1).flat_map(|y| codes.row(y).chunks(4).flat_map(packed).chain([0xff; 8]));
        fs::write(folder.path(&format!("{k}.raw")), Vec::from_iter(rows)).unwrap();
    }
    let flags = "--size 96x64 --packing csi2 --bayer rggb --black 64 --times 0.001,0.008,0.064";
    assert_scene_on_every_engine(
        &folder,
        &format!("{flags} --bits 10 --stride 128 --white-balance 2,1,1.538"),
    );
    for (more, code, words) in [("--bits 10", 1, "--stride 128"), ("--bits 11", 2, "10, 12 or 14")]
    {
        folder.fails(
            &mut folder.hdrcam(&format!("merge . -o x.exr {flags} {more}")),
            code,
            &[words],
        );
    }
}

#[test]
fn twenty_companded_stops_are_whole_on_float_and_noted_on_the_core() {
    let signal =
        |code: usize| if code == 0 { 0.0 } else { (20.0 * (code as f64 / 4095.0 - 1.0)).exp2() };
    let folder = Folder::with_mosaics(&[(1.0, Image::from_fn(64, 4, |x, _| 1 + 63 * x as u16))]);
    let table = ResponseTable::new(&Vec::from_iter((0..4096).map(signal))).unwrap();
    fs::write(folder.path("curve.toml"), ResponseFile { table, noise: None }.to_string()).unwrap();
    for (engine, first_right) in [("float", 0), ("model", 14)] {
        let (radiance, said) =
            merge(&folder, &format!("--bits 12 --response curve.toml --engine {engine}"));
        assert_eq!(
            said.contains("spans 20 stops and the core holds 16"),
            engine == "model",
            "{said}"
        );
        for x in first_right..64 {
            assert_near(radiance.at(x, 1), [signal(1 + 63 * x) as f32; 3], 0.01, engine);
        }
    }
    assert!(!merge(&folder, "--bits 12 --response srgb --engine model").1.contains("spans"));
}

#[test]
fn separate_brackets_match_once_iso_and_aperture_count() {
    // Each frame gathers the light that its usual time does at ISO 100 and f/1.
    for settings in [[(100, 1.0); 3], [(400, 8.0); 3], [(100, 4.0), (200, 4.0), (800, 2.0)]] {
        let time =
            |k: usize| TIMES[k] * 100.0 / f64::from(settings[k].0) * f64::powi(settings[k].1, 2);
        let folder = plain(|k, dng| {
            let (iso, f_number) = settings[k];
            dng.shorts(ISO, &[iso]).ratios(F_NUMBER, &[f_number]).ratios(EXPOSURE_TIME, &[time(k)])
        });
        let given = format!("--times {},{},{}", time(0), time(1), time(2));
        for flags in ["", &given] {
            assert_scene(&merge(&folder, &format!("--absolute {flags}")).0, flags);
        }
    }
    let folder = plain(|k, dng| if k == 1 { dng } else { dng.shorts(ISO, &[100]) });
    folder.fails(&mut folder.hdrcam("merge . -o x.exr --absolute"), 1, &["1.dng", "no ISO"]);
}

#[test]
fn the_merge_is_written_as_a_dng_that_never_replaces_an_input() {
    let (folder, out) = (plain(|_, dng| dng), Folder::new());
    succeeds(folder.hdrcam("merge . -o").arg(out.path("merged.dng")));
    assert_scene(&read_radiance(&out.path("merged.dng")).unwrap(), "the DNG");
    succeeds(&mut out.hdrcam("tonemap merged.dng -o picture.png"));
    folder.fails(&mut folder.hdrcam("merge . -o 1.dng"), 2, &["would replace"]);
}
