//! The tags of DNGs, one at a time.

use hdrcam_files::{FrameSource, LoadedBracket, RawOptions, ReadOptions, read_bracket_with};
use hdrcam_model::{BayerPattern, Frame, Image, Levels};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::fixtures::*;
use crate::tiff_builder::*;

fn flat(code: u16) -> Image<u16> {
    Image::from_fn(8, 6, |_, _| code)
}

/// A DNG that is white at 1000.
fn dng(codes: &Image<u16>) -> Tiff {
    Tiff::dng(codes, 12).shorts(WHITE, &[1000])
}

fn load(dng: Tiff) -> LoadedBracket {
    let folder = Folder::new();
    read_with(&[folder.write("a.dng", dng.file())], &timed("1")).unwrap_or_else(|e| panic!("{e}"))
}

/// Checks each sample against the part of white that `signal` gives for its position.
#[track_caller]
fn assert_signals(dng: Tiff, signal: impl Fn(usize, usize) -> f64) {
    let bracket = load(dng).bracket;
    for (i, &code) in bracket.exposures()[0].frame.samples().iter().enumerate() {
        let (x, y) = (i % bracket.size().0, i / bracket.size().0);
        let (found, expected) = (f64::from(code) / 65_535.0, signal(x, y));
        assert!((found - expected).abs() < 1e-3, "{found} at ({x}, {y}) is not {expected}");
    }
}

#[test]
fn every_depth_reads_with_no_tag_but_the_pattern() {
    for bits in [8, 10, 12, 14, 16] {
        let code = |x: usize, y: usize| ((x + 7 * y) << (bits - 6)) as u16;
        let top = f64::from(u16::MAX >> (16 - bits));
        assert_signals(Tiff::dng(&Image::from_fn(7, 5, code), bits), |x, y| {
            f64::from(code(x, y)) / top
        });
    }
}

#[test]
fn a_raw_behind_a_preview_takes_its_colours_and_time_from_there() {
    let preview = Tiff::new(&flat(9), 1, 8)
        .bytes(DNG_VERSION, &[1, 1, 0, 0])
        .text(MAKE, b"Cam\xe9ra")
        .ratios(NEUTRAL, &[0.5, 1.0, 0.8])
        .ratios(EXPOSURE_TIME, &[0.25]);
    let (folder, raw) = (Folder::new(), dng(&flat(200)).without(DNG_VERSION));
    let loaded = read(&[folder.write("a.dng", raw.file_behind(preview))]).unwrap();
    assert_eq!(loaded.bracket.exposures()[0].frame.samples(), [13_107; 48]);
    assert_eq!(
        (seconds(&loaded), loaded.colour.white_balance),
        (vec![0.25], Some([2.0, 1.0, 1.25]))
    );
}

#[test]
fn black_is_its_pattern_and_deltas_from_the_corner_of_the_active_area() {
    let (cells, columns, rows) =
        ([60.0, 70.0, 80.0, 90.0], [-3.0, 0.0, 4.0, 1.0], [6.0, -2.0, 0.0]);
    let codes = Image::from_fn(8, 6, |x, y| match (x.wrapping_sub(3), y.wrapping_sub(1)) {
        (x @ 0..4, y @ 0..3) => (450.0 + cells[y % 2 * 2 + x % 2] + columns[x] + rows[y]) as u16,
        _ => 0,
    });
    let dng = dng(&codes)
        .shorts(ACTIVE_AREA, &[1, 3, 4, 7])
        .shorts(BLACK_PERIOD, &[2, 2])
        .ratios(BLACK, &cells)
        .ratios(BLACK_OF_COLUMNS, &columns)
        .ratios(BLACK_OF_ROWS, &rows);
    let frame = load(dng.clone()).bracket.exposures()[0].frame.clone();
    assert!(matches!(&frame, Frame::Bayer(image, BayerPattern::Rggb) if image.size() == (4, 3)));
    assert_signals(dng, |_, _| 0.5);
}

#[test]
fn masked_pixels_give_a_black_level_that_is_not_tagged() {
    let codes = Image::from_fn(8, 6, |x, y| if x < 2 { 199 + y as u16 % 2 * 2 } else { 400 });
    let dng = dng(&codes).shorts(ACTIVE_AREA, &[0, 2, 6, 8]).shorts(MASKED_AREAS, &[0, 0, 6, 2]);
    assert_signals(dng, |_, _| 0.25);
}

#[test]
fn a_table_comes_before_the_levels_and_its_last_entry_serves_past_its_end() {
    let table: Vec<u16> = (0..=30).map(|code| 100 + code * code).collect();
    let dng = dng(&Image::from_fn(8, 6, |x, y| (x * y) as u16));
    let dng = dng.shorts(LINEARISATION, &table).shorts(BLACK, &[100]);
    assert_signals(dng, |x, y| ((x * y).min(30) as f64 / 30.0).powi(2));
}

#[test]
fn a_crop_in_ratios_moves_the_pattern() {
    let codes = Image::from_fn(8, 6, |x, y| (100 * x + 10 * y) as u16);
    let dng = dng(&codes).ratios(CROP_ORIGIN, &[2.0, 1.0]).ratios(CROP_SIZE, &[4.0, 3.0]);
    let frame = load(dng.clone()).bracket.exposures()[0].frame.clone();
    assert!(matches!(&frame, Frame::Bayer(image, BayerPattern::Gbrg) if image.size() == (4, 3)));
    assert_signals(dng, |x, y| 0.21 + 0.1 * x as f64 + 0.01 * y as f64);
}

#[test]
fn differences_from_earlier_samples_are_added_up() {
    let code = |x: usize, y: usize| (900 - 100 * x + y) as u16;
    for (predictor, distance) in [(2, 1), (34892, 2), (34893, 4)] {
        let earlier = |x: usize, y| x.checked_sub(distance).map_or(0, |x| code(x, y));
        let stored = Image::from_fn(8, 6, |x, y| code(x, y).wrapping_sub(earlier(x, y)));
        let dng = Tiff::dng(&stored, 16).shorts(WHITE, &[1000]).shorts(PREDICTOR, &[predictor]);
        assert_signals(dng, |x, y| f64::from(code(x, y)) / 1000.0);
    }
}

#[test]
fn each_colour_has_its_gain_map_and_a_clipped_sample_stays_clipped() {
    let gain = |place: u32, x: f64, y: f64| 0.8 + f64::from(place) / 4.0 + x + 2.0 * y;
    let codes = Image::from_fn(8, 6, |x, y| if (x, y) == (0, 0) { 1000 } else { 200 });
    assert_signals(dng(&codes).opcodes(OPCODE_LISTS[1], &gain_maps((8, 6), gain)), |x, y| {
        let place = (y % 2 * 2 + x % 2) as u32;
        let gain = gain(place, (x as f64 + 0.5) / 8.0, (y as f64 + 0.5) / 6.0);
        if (x, y) == (0, 0) { 1.0 } else { 0.2 * gain }
    });
}

#[test]
fn light_that_a_gain_carries_past_white_is_kept_in_the_shortest_exposure() {
    let maps = gain_maps((8, 6), |_, _, _| 4.0);
    let loaded =
        load(dng(&Image::from_fn(8, 6, |x, _| 100 * x as u16)).opcodes(OPCODE_LISTS[1], &maps));
    assert_notice(&loaded, "divided by 2.80");
    let light = |code: u16| f64::from(code) / 65_535.0 / seconds(&loaded)[0];
    let row = &loaded.bracket.exposures()[0].frame.samples()[..8];
    assert!((0..8).all(|x| (light(row[x]) - 0.4 * x as f64).abs() < 1e-3), "{row:?}");
}

#[test]
fn the_other_opcodes_change_what_they_name() {
    let with = |list: usize, id, parts: &[Vec<u8>]| {
        dng(&flat(200)).opcodes(OPCODE_LISTS[list], &[(id, parts.concat())])
    };
    let (all, odd_rows) = (words(&[0, 0, 6, 8, 0, 1, 1, 1]), words(&[1, 0, 6, 8, 0, 1, 2, 1]));
    assert_signals(with(2, 3, &[doubles(&[1.0, 0.5, 0.0, 0.0, 0.0, 0.5, 0.5])]), |x, y| {
        let square = ((x as f64 - 3.5).powi(2) + (y as f64 - 2.5).powi(2)) / 25.0;
        0.2 * (1.0 + square + 0.5 * square * square)
    });
    assert_signals(with(0, 7, &[all.clone(), words(&[2, 700])]), |_, _| 0.7);
    assert_signals(with(1, 8, &[all.clone(), words(&[2]), doubles(&[0.1, 0.0, 5.0])]), |_, _| 0.3);
    let three = [words(&[3]), floats(&[0.1, 0.2, 0.3])].concat();
    let of_row = |y: usize| (y % 2 == 1).then(|| 0.05 * (y + 1) as f64);
    let by_rows = [odd_rows, three];
    assert_signals(with(1, 10, &by_rows), |_, y| 0.2 + of_row(y).unwrap_or(0.0));
    assert_signals(with(1, 12, &by_rows), |_, y| 0.2 * of_row(y).unwrap_or(1.0));
    let by_columns = [words(&[0, 6, 6, 8, 0, 1, 1, 1, 2]), floats(&[2.0, 3.0])];
    let of_column = |x: usize| (x >= 6).then_some(x as f64 - 4.0);
    assert_signals(with(0, 11, &by_columns), |x, _| 0.2 + of_column(x).unwrap_or(0.0) / 1000.0);
    assert_signals(with(1, 13, &by_columns), |x, _| 0.2 * of_column(x).unwrap_or(1.0));
    // In the last list, plane 2 is blue.
    let blue =
        [words(&[0, 0, 6, 8, 2, 1, 1, 1, 1, 1]), doubles(&[0.0; 4]), words(&[1]), floats(&[3.0])];
    assert_signals(with(2, 9, &blue), |x, y| if x % 2 + y % 2 == 2 { 0.6 } else { 0.2 });

    assert_notice(&load(with(2, 1, &[vec![0; 68]])), "distortion");
    assert_notice(&load(with(1, 77, &[all])), "opcode 77 is not applied");
}

#[test]
fn a_lossy_dngs_curve_says_what_its_largest_code_means() {
    let codes = Vec::from_iter((0..16 * 8).map(|i| if i % 16 < 8 { 51 } else { 255 }));
    let jpeg = encode(&grey(16, 8, &codes), image::ImageFormat::Jpeg);
    let curve = [words(&[0, 0, 8, 16, 0, 1, 1, 1, 1]), doubles(&[0.0, 0.1])].concat();
    let dng = Tiff::dng(&Image::from_fn(16, 8, |_, _| 0), 8).shorts(COMPRESSION, &[34892]);
    let dng = dng.stored_as(jpeg).opcodes(OPCODE_LISTS[1], &[(8, curve)]);
    assert_signals(dng, |x, _| if x < 8 { 0.02 } else { 0.1 });
}

#[test]
fn listed_bad_pixels_take_their_neighbours_of_the_same_colour() {
    let good = |x: usize, y: usize| [100, 300, 500][BayerPattern::Rggb.channel_at(x, y)];
    let codes =
        Image::from_fn(8, 6, |x, y| if x == 5 || (x, y) == (2, 1) { 0 } else { good(x, y) });
    for opcode in [(4, words(&[0, 0])), (5, words(&[0, 1, 1, 1, 2, 0, 5, 6, 6]))] {
        for list in &OPCODE_LISTS[..2] {
            let dng = dng(&codes).opcodes(*list, std::slice::from_ref(&opcode));
            assert_signals(dng, |x, y| f64::from(good(x, y)) / 1000.0);
        }
    }
}

#[test]
fn a_white_point_in_xy_gives_the_gains_of_the_camera_under_that_light() {
    let matrix = |gains: [f64; 3]| Vec::from_iter((0..9).map(|i| SRGB_OF_XYZ[i] * gains[i / 3]));
    let camera = dng(&flat(200))
        .ratios(MATRICES[0], &matrix([0.4, 1.0, 1.2]))
        .shorts(ILLUMINANTS[0], &[17])
        .ratios(MATRICES[1], &matrix([0.5, 1.0, 0.8]))
        .shorts(ILLUMINANTS[1], &[21]);
    let daylight = camera.clone().ratios(WHITE_XY, &[0.3127, 0.329]);
    // In sRGB, illuminant A is 1.845, 0.826, 0.233 and D50 is 1.176, 0.976, 0.722.
    for (dng, expected) in [
        (daylight.clone(), [2.0, 1.0, 1.25]),
        (camera.clone(), [2.0, 1.0, 1.25]),
        (daylight.ratios(ANALOG_BALANCE, &[2.0, 1.0, 1.0]), [1.0, 1.0, 1.25]),
        (camera.clone().ratios(WHITE_XY, &[0.4476, 0.4074]), [1.119, 1.0, 2.954]),
        (camera.ratios(WHITE_XY, &[0.3457, 0.3585]), [1.741, 1.0, 1.513]),
    ] {
        let gains = load(dng).colour.white_balance.unwrap();
        assert!((0..3).all(|c| (gains[c] / expected[c] - 1.0).abs() < 0.005), "{gains:?}");
    }
    assert_notice(&load(dng(&flat(9)).ratios(NEUTRAL, &[0.0, 1.0, 1.0])), "--white-balance");
}

/// Three exposures, two stops apart, of a noisy ramp that `code` turns from signals into codes.
fn ramps(folder: &Folder, code: impl Fn(f64, usize, f64) -> f64) -> Vec<std::path::PathBuf> {
    let mut random = SmallRng::seed_from_u64(3);
    let mut file = |(k, seconds): (usize, f64)| {
        let codes = Image::from_fn(128, 64, |x, y| {
            let noise = random.random_range(-1.0..1.0);
            code(seconds * (32 * x + y) as f64 / 4096.0, y % 2 * 2 + x % 2, noise).min(16_383.0)
                as u16
        });
        let dng = Tiff::dng(&codes, 14).shorts(BLACK, &[500]).ratios(EXPOSURE_TIME, &[seconds]);
        folder.write(&format!("{k}.dng"), dng.file())
    };
    [0.25, 1.0, 4.0].into_iter().enumerate().map(&mut file).collect()
}

fn white_of(files: &[std::path::PathBuf], raw: RawOptions) -> u16 {
    let (loaded, levels) = read_bracket_with(files, &ReadOptions::default(), &raw).unwrap();
    let white = levels.unwrap().white;
    let is_found = white != 16_383 && raw.white.is_none();
    assert_eq!(loaded.notices.iter().any(|n| n.contains(&format!("--white {white}"))), is_found);
    let frames = FrameSource::open_with(files, &ReadOptions::default(), &raw).unwrap();
    assert_eq!(frames.applied_levels(), Some(Levels { black: 500, white }));
    white
}

#[test]
fn the_code_at_which_a_sensor_clips_is_found() {
    let (folder, usual) = (Folder::new(), RawOptions::default());
    let light = |signal: f64, noise: f64| 500.0 + 15_883.0 * signal + 60.0 * noise;
    for level in [16_000, 12_000, 4095] {
        let files = ramps(&folder, |signal, _, noise| light(signal, noise).min(level.into()));
        assert_eq!([&files[..], &files[2..]].map(|files| white_of(files, usual)), [level; 2]);
    }
    let by_colour =
        |signal, place, noise| light(signal, noise).min(15_000.0 - 300.0 * place as f64);
    assert_eq!(white_of(&ramps(&folder, by_colour), usual), 14_100);
    let files = ramps(&folder, |signal, _, noise| light(signal.min(0.8), noise));
    assert!((13_140..13_160).contains(&white_of(&files, usual)));

    let mut given = usual;
    given.white = Some(15_000);
    assert_eq!(white_of(&files, given), 15_000);
}

#[test]
fn a_flat_top_of_the_scene_is_not_taken_for_clipping() {
    let folder = Folder::new();
    let files = ramps(&folder, |signal, _, _| 500.0 + 15_883.0 * signal);
    assert_eq!(white_of(&files, RawOptions::default()), 16_383);
    let files = [1.0, 4.0].map(|seconds| {
        let codes = Image::from_fn(256, 8, |x, _| 500 + x.min(200) as u16 * 15 * seconds as u16);
        let dng = Tiff::dng(&codes, 14).shorts(BLACK, &[500]).ratios(EXPOSURE_TIME, &[seconds]);
        folder.write(&format!("{seconds}s.dng"), dng.file())
    });
    assert_eq!(white_of(&files, RawOptions::default()), 16_383);
}

#[test]
fn bits_lower_a_white_level_that_is_not_tagged() {
    let folder = Folder::new();
    let file = [folder.write("a.dng", Tiff::dng(&flat(341), 16).file())];
    let with_bits = |bits| read_with(&file, &ReadOptions { bits: Some(bits), ..timed("1") });
    assert_eq!(with_bits(10).unwrap().bracket.exposures()[0].frame.samples(), [21_845; 48]);
    assert_refused(with_bits(8), &["a.dng holds the value 341", "--bits 9"]);
}

#[test]
fn a_mosaic_that_is_not_bayers_is_refused_by_name() {
    let folder = Folder::new();
    for (side, colours, name) in [
        (6, "110112112110201021112110110112021201", "an X-Trans"),
        (4, "0011001111221122", "a Quad Bayer"),
        (2, "3451", "a CMYG"),
        (2, "0162", "a 2x2 RGBW"),
    ] {
        let pattern: Vec<_> = colours.bytes().map(|digit| digit - b'0').collect();
        let dng = dng(&flat(9)).shorts(PATTERN_SIZE, &[side; 2]).bytes(PATTERN, &pattern);
        let result = read_with(&[folder.write("a.dng", dng.file())], &timed("1"));
        assert_refused(result, &["a.dng", name, "linear DNG"]);
    }
    let twice =
        dng(&flat(200)).shorts(PATTERN_SIZE, &[2, 4]).bytes(PATTERN, &[0, 1, 0, 1, 1, 2, 1, 2]);
    assert_signals(twice, |_, _| 0.2);
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    let (folder, plain) = (Folder::new(), || dng(&flat(9)));
    for (dng, cause) in [
        (plain().shorts(COMPRESSION, &[7]).stored_as(vec![0xff, 0xd8, 0xff, 0xc1]), "lossy JPEG"),
        (plain().shorts(BITS, &[32]), "32 bits"),
        (plain().shorts(BLACK, &[1000]), "black level, 1000, is not below"),
        (plain().shorts(BLACK, &[1, 2, 3]), "black levels"),
        (plain().shorts(ACTIVE_AREA, &[0, 0, 6, 9]), "active area"),
        (plain().opcodes(OPCODE_LISTS[1], &[(9, vec![1; 40])]), "opcode 9 is damaged"),
        (plain().stored_as(vec![0; 30]), "truncated"),
    ] {
        let result = read_with(&[folder.write("a.dng", dng.file())], &timed("1"));
        assert_refused(result, &["a.dng", cause]);
    }
}

#[test]
fn damage_to_any_tag_gives_a_frame_or_an_error_that_names_the_file() {
    let area = words(&[0, 0, 6, 8, 0, 1, 1, 1]);
    let opcodes = [
        (
            9,
            [area.clone(), words(&[2, 1]), doubles(&[1.0; 4]), words(&[1]), floats(&[2.0; 2])]
                .concat(),
        ),
        (7, [area.clone(), words(&[2, 700])].concat()),
        (10, [area, words(&[1]), floats(&[0.1])].concat()),
        (5, words(&[0, 1, 1, 1, 2, 0, 5, 6, 6])),
    ];
    let whole = dng(&flat(200))
        .shorts(BLACK_PERIOD, &[1, 2])
        .shorts(BLACK, &[3, 4])
        .shorts(ACTIVE_AREA, &[0, 0, 6, 8])
        .shorts(CROP_SIZE, &[6, 6])
        .ratios(WHITE_XY, &[0.3, 0.3])
        .ratios(MATRICES[0], &SRGB_OF_XYZ)
        .opcodes(OPCODE_LISTS[1], &opcodes)
        .file();
    let (folder, mut random) = (Folder::new(), SmallRng::seed_from_u64(4));
    for _ in 0..1500 {
        let mut bytes = whole.clone();
        (0..2).for_each(|_| bytes[random.random_range(80..whole.len())] = random.random());
        let result = read_with(&[folder.write("a.dng", bytes)], &timed("1"));
        assert!(result.err().is_none_or(|error| error.to_string().contains("a.dng")));
    }
}
