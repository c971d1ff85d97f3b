//! What `merge` and `demo` write and say.

use hdrcam_model::Image;

use crate::support::*;

fn ramp() -> Folder {
    let scene =
        Image::from_fn(90, 6, |x, _| [0.6, 1.0, 0.8].map(|c| c * (x as f32 / 9.0 - 3.5).exp2()));
    photograph(&scene, &[0.01, 0.08, 0.64])
}

#[test]
fn every_output_format_holds_the_same_result() {
    let folder = ramp();
    let (radiance, png) = folder.merge("-o a.exr -o a.hdr -o a.tif -o a.jpg");
    let read = |name| hdrcam_files::read_radiance(&folder.path(name)).unwrap();
    assert_eq!(read("a.exr"), radiance);
    assert_near(read("a.hdr").at(40, 3), radiance.at(40, 3), 0.02, "RGBE");
    assert_eq!(picture(&folder.path("a.tif")), png);
    assert!(picture(&folder.path("a.jpg")).at(40, 3)[1].abs_diff(png.at(40, 3)[1]) < 4);
}

#[test]
fn frames_saved_in_16_bits_with_alpha_merge_as_the_plain_ones() {
    let folder = ramp();
    let merge_all = || ENGINES.map(|engine| folder.merge(&format!("--engine {engine}")));
    let plain = merge_all();
    for path in ["0.png", "1.png", "2.png"].map(|name| folder.path(name)) {
        image::open(&path).unwrap().into_rgba16().save(&path).unwrap();
    }
    assert!(merge_all() == plain);
}

#[test]
fn float_uses_all_16_bits() {
    let folder =
        Folder::with_mosaics(&[(1.0 / 65535.0, Image::new(3, 1, vec![1, 40_000, 40_001]))]);
    let (radiance, _) = folder.merge("--response linear");
    assert_eq!(radiance.map(|pixel| pixel[1].round()).pixels(), [1.0, 40_000.0, 40_001.0]);
}

#[test]
fn the_contribution_map_goes_from_green_in_shadows_to_blue_in_highlights() {
    let folder = ramp();
    for engine in ENGINES {
        let call = "merge times.txt -o a.exr --response linear --contribution map.png --engine";
        let report = folder.json(&format!("{call} {engine}"));
        let mut colours = picture(&folder.path("map.png")).row(2).to_vec();
        colours.dedup();
        assert_eq!(colours, [[0, 255, 0], [0, 255, 255], [0, 0, 255]], "{engine}");
        assert_eq!(report["exposures"][2]["file"], "2.png");
        assert_eq!(report["reference"], 1);
    }
}

#[test]
fn float_merges_more_exposures_than_the_core_holds() {
    let times: Vec<f64> = (0..12).map(|k| 4_f64.powi(k - 6)).collect();
    let scene = Image::from_fn(40, 3, |x, _| [(x as f32 / 2.0 - 10.0).exp2(); 3]);
    let folder = photograph(&scene, &times);
    let (radiance, _) = folder.merge("--response linear");
    (0..40).for_each(|x| assert_near(radiance.at(x, 1), scene.at(x, 1), 0.03, "12 exposures"));
    for engine in ["model", "rtl"] {
        let call = format!("merge times.txt -o new.exr --engine {engine}");
        folder.fails(
            &mut folder.hdrcam(&call),
            1,
            &["12 exposures", "at most 4", "--engine float"],
        );
    }
}

#[test]
#[ignore = "slow: make test-slow"]
fn a_waveform_is_written_on_request() {
    let mosaic = Image::from_fn(8, 8, |x, y| (100 * x + y) as u16);
    let folder = Folder::with_mosaics(&[(1.0, mosaic)]);
    let flags = "--bayer rggb --bits 10 --engine";
    assert_eq!(
        folder.merge(&format!("{flags} rtl --waveform w.vcd")),
        folder.merge(&format!("{flags} model"))
    );
    let waveform = String::from_utf8(folder.read("w.vcd")).unwrap();
    let declaration =
        waveform.lines().find(|line| line.contains(" m_axis_display_tvalid ")).unwrap();
    let rises = format!("1{}", declaration.split_whitespace().nth(3).unwrap());
    assert!(waveform.lines().any(|line| line == rises));
}

#[test]
fn the_demo_removes_the_ghost_and_its_raw_frames_merge_to_the_same_picture() {
    let folder = Folder::new();
    let report = folder.json("demo --out demo");
    assert!((1.0..1.003).contains(&report["clocks_per_pixel"].as_f64().unwrap()));
    assert_eq!(report["clip"]["shutters"][1], 0.002);
    let clip = folder.read("demo/clip.y4m");
    assert!(clip.starts_with(b"YUV4MPEG2 W320 H256 ") && clip.len() / (3 * 320 * 256) == 12);
    let ghost_free = picture(&folder.path("demo/ghost_free.png"));
    folder.json("merge demo/raw --bayer rggb --bits 10 --engine model -o again.png");
    assert!(picture(&folder.path("again.png")) == ghost_free);

    // The truth is the same scene with nothing moving, through the same core.
    let scene = hdrcam_sim::scene::room(1280, 1024, hdrcam_sim::scene::FRAME_INTERVAL);
    let still = hdrcam_sim::scene::SHUTTERS.map(|seconds| {
        let codes = scene.map(|pixel| {
            pixel.map(|c| (f64::from(c) * seconds * 1023.0).round().min(1023.0) as u16)
        });
        (seconds, hdrcam_model::BayerPattern::Rggb.mosaic(&codes))
    });
    let (_, truth) = Folder::with_mosaics(&still).merge("--bayer rggb --bits 10 --engine model");
    let both = picture(&folder.path("demo/side_by_side.png"));
    let [plain, ours] = [0, 1280].map(|left| {
        let is_off =
            |x, y| (0..3).any(|c| both.at(left + x, y)[c].abs_diff(truth.at(x, y)[c]) > 40);
        Image::from_fn(1280, 1024, is_off).pixels().iter().filter(|&&off| off).count()
    });
    assert!(plain > 10_000 && ours < plain / 10, "{plain} and {ours} pixels are off");
}
