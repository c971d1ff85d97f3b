//! Times, apertures, ISO and orientation from EXIF.

use std::path::PathBuf;

use exif::{Context, Field, Tag, Value};
use hdrcam_files::ReadOptions;
use hdrcam_model::{BayerPattern, Frame, Image};
use image::ImageFormat::{Jpeg, Png, Tiff};
use image::metadata::Orientation;

use crate::fixtures::*;

fn time(denominator: u32) -> Field {
    ratio(Tag::ExposureTime, 1, denominator)
}

fn aperture(f_number: u32) -> Field {
    ratio(Tag::FNumber, f_number, 1)
}

fn iso(speed: u16) -> Field {
    short(Tag::PhotographicSensitivity, speed)
}

/// One JPEG for each set of fields.
fn shots(folder: &Folder, tags: &[&[Field]]) -> Vec<PathBuf> {
    let image = grey(2, 2, &[9; 4]);
    let write = |(i, fields)| folder.write(&format!("{i}.JPG"), with_exif(&image, Jpeg, fields));
    tags.iter().copied().enumerate().map(write).collect()
}

#[test]
fn a_time_without_aperture_or_iso_is_used_exactly_in_every_format() {
    let folder = Folder::new();
    for format in [Jpeg, Png, Tiff] {
        let file = folder.write("shot", with_exif(&grey(1, 1, &[9]), format, &[time(60)]));
        let loaded = read(&[file]).unwrap();
        assert_eq!(seconds(&loaded), [1.0 / 60.0], "{format:?}");
        assert!(loaded.notices.is_empty());
    }
}

fn apex(tenths: i32) -> Field {
    field(Tag::ShutterSpeedValue, Value::SRational(vec![(tenths, 10).into()]))
}

#[test]
fn a_time_in_apex_stops_or_in_text_is_read() {
    let folder = Folder::new();
    let text = field(Tag::ExposureTime, Value::Ascii(vec![b"1/8".into()]));
    let unsigned = ratio(Tag::ShutterSpeedValue, -2i32 as u32, 1);
    let tags: [&[_]; 5] = [&[apex(90)], &[text], &[time(0), apex(0)], &[apex(-10)], &[unsigned]];
    let loaded = read(&shots(&folder, &tags)).unwrap();
    assert_eq!(seconds(&loaded), [1.0 / 512.0, 0.125, 1.0, 2.0, 4.0]);
}

#[test]
fn exposure_time_goes_before_apex_with_a_notice_if_they_are_far_apart() {
    let folder = Folder::new();
    let near = read(&shots(&folder, &[&[time(60), apex(60)]])).unwrap();
    assert_eq!((seconds(&near), near.notices), (vec![1.0 / 60.0], vec![]));
    let far = read(&shots(&folder, &[&[time(60), apex(30)]])).unwrap();
    assert_eq!(seconds(&far), [1.0 / 60.0]);
    assert_notice(&far, "ShutterSpeedValue");
}

#[test]
fn an_iso_past_16_bits_comes_from_the_newer_tag() {
    let folder = Folder::new();
    let high = field(Tag::RecommendedExposureIndex, Value::Long(vec![102_400]));
    let tags: [&[_]; 2] = [&[time(8), iso(25_600)], &[time(8), iso(u16::MAX), high]];
    assert_eq!(seconds(&read(&shots(&folder, &tags)).unwrap()), [0.125, 0.5]);
}

#[test]
fn an_iso_in_both_a_list_and_exif_is_not_counted_twice() {
    let folder = Folder::new();
    shots(&folder, &[&[iso(100)], &[iso(400)]]);
    let list = folder.write("times.txt", "file,time,ISO\n0.JPG,1,100\n1.JPG,1,400");
    let mut absolute = hdrcam_files::RawOptions::default();
    absolute.is_absolute = true;
    let read = hdrcam_files::read_bracket_with(&[list], &ReadOptions::default(), &absolute);
    assert_refused(read, &["times.txt", "twice"]);
}

#[test]
fn equal_aperture_and_iso_leave_the_times_alone() {
    let folder = Folder::new();
    let tags: [&[_]; 2] = [&[time(60), aperture(7), iso(640)], &[time(3), aperture(7), iso(640)]];
    let loaded = read(&shots(&folder, &tags)).unwrap();
    assert_eq!(seconds(&loaded), [1.0 / 60.0, 1.0 / 3.0]);
    assert!(loaded.notices.is_empty());
}

#[test]
fn differing_aperture_and_iso_count_in_any_order() {
    let folder = Folder::new();
    let mut files = shots(
        &folder,
        &[
            &[time(64), aperture(4), iso(200)],
            &[time(64), aperture(8), iso(100)],
            &[time(64), aperture(4), iso(100)],
        ],
    );
    for _ in 0..files.len() {
        files.rotate_left(1);
        let loaded = read(&files).unwrap();
        assert_eq!(names(&loaded), ["1.JPG", "2.JPG", "0.JPG"]);
        assert_eq!(seconds(&loaded), [1.0 / 64.0, 4.0 / 64.0, 8.0 / 64.0]);
        assert_notice(&loaded, "aperture");
        assert_notice(&loaded, "ISO");
    }
}

#[test]
fn a_setting_that_some_files_lack_is_ignored_with_a_notice() {
    let folder = Folder::new();
    let tags: [&[_]; 3] =
        [&[time(8), aperture(4)], &[time(4), aperture(8)], &[time(2), aperture(0)]];
    let loaded = read(&shots(&folder, &tags)).unwrap();
    assert_eq!(seconds(&loaded), [0.125, 0.25, 0.5]);
    assert_notice(&loaded, "ignored");
}

#[test]
fn one_time_for_every_frame_gets_a_notice() {
    let folder = Folder::new();
    assert_notice(&read(&shots(&folder, &[&[time(8)], &[time(8)]])).unwrap(), "same time");
}

#[test]
fn exif_without_a_usable_time_names_that_file() {
    let folder = Folder::new();
    for lacking in [iso(100), time(0), ratio(Tag::ExposureTime, 0, 1)] {
        let files = shots(&folder, &[&[time(8)], &[lacking]]);
        assert_refused(read(&files), &["1.JPG", "no ExposureTime", "--times"]);
    }
}

#[test]
fn a_list_overrides_exif_but_a_list_beside_the_files_does_not() {
    let folder = Folder::new();
    let files = shots(&folder, &[&[time(8)]]);
    let list = folder.write("times.txt", "0.JPG 3");
    assert_eq!(seconds(&read(&[list]).unwrap()), [3.0]);
    assert_eq!(seconds(&read(&files).unwrap()), [0.125]);
}

#[test]
fn orientation_is_applied_also_where_it_differs_within_a_bracket() {
    let folder = Folder::new();
    // The upright image has the rows 1 2 3 and 4 5 6.
    let stored = [
        (1, Png, grey(3, 2, &[1, 2, 3, 4, 5, 6])),
        (2, Tiff, grey(3, 2, &[3, 2, 1, 6, 5, 4])),
        (3, Png, grey(3, 2, &[6, 5, 4, 3, 2, 1])),
        (4, Tiff, grey(3, 2, &[4, 5, 6, 1, 2, 3])),
        (5, Png, grey(2, 3, &[1, 4, 2, 5, 3, 6])),
        (6, Tiff, grey(2, 3, &[3, 6, 2, 5, 1, 4])),
        (7, Png, grey(2, 3, &[6, 3, 5, 2, 4, 1])),
        (8, Tiff, grey(2, 3, &[4, 1, 5, 2, 6, 3])),
    ];
    let files = stored.map(|(code, format, image)| {
        let fields = [time(code.into()), short(Tag::Orientation, code)];
        folder.write(&code.to_string(), with_exif(&image, format, &fields))
    });
    for exposure in read(&files).unwrap().bracket.exposures() {
        let upright = Frame::Mono(Image::new(3, 2, vec![1, 2, 3, 4, 5, 6]));
        assert_eq!(exposure.frame, upright, "orientation {}", exposure.name);
    }
}

#[test]
fn a_turned_jpeg_equals_the_plain_one_turned() {
    let folder = Folder::new();
    let image = colourful().grayscale();
    let turned = with_exif(&image, Jpeg, &[short(Tag::Orientation, 6)]);
    let mut expected = image::load_from_memory(&turned).unwrap();
    expected.apply_orientation(Orientation::Rotate90);
    let expected = folder.write("expected.png", encode(&expected, Png));
    assert_eq!(frame_of(&folder.write("turned.jpg", turned)), frame_of(&expected));
}

#[test]
fn a_turned_mosaic_keeps_its_colours() {
    let folder = Folder::new();
    for (width, height) in [(4, 4), (5, 4), (4, 3), (3, 5)] {
        for (stored, code) in
            BayerPattern::ALL.into_iter().flat_map(|p| (1..=8).map(move |c| (p, c)))
        {
            let channels = Image::from_fn(width, height, |x, y| stored.channel_at(x, y) as u8);
            let image = grey(width as u32, height as u32, channels.pixels());
            let file =
                folder.write("m.png", with_exif(&image, Png, &[short(Tag::Orientation, code)]));
            let options = ReadOptions { bayer: Some(stored), ..timed("1") };
            let Frame::Bayer(mosaic, pattern) = frame_with(&file, &options) else {
                panic!("not a mosaic");
            };
            let expected = Image::from_fn(mosaic.width(), mosaic.height(), |x, y| {
                pattern.channel_at(x, y) as u16
            });
            assert_eq!(mosaic, expected, "{stored:?}, orientation {code}");
        }
    }
}

#[test]
fn the_preview_in_a_camera_raw_is_not_taken_for_the_image() {
    let folder = Folder::new();
    let preview = field(Tag(Context::Tiff, 254), Value::Long(vec![1]));
    let dng_version = field(Tag(Context::Tiff, 50706), Value::Byte(vec![1, 4, 0, 0]));
    for (mark, cause) in [(preview, "a.dng is a camera's raw file"), (dng_version, "cannot decode")]
    {
        let file = folder.write("a.dng", with_exif(&grey(1, 1, &[9]), Tiff, &[time(8), mark]));
        assert_refused(read(&[file]), &[cause]);
    }
}
