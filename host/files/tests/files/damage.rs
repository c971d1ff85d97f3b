//! Files that are cut short or corrupt.

use std::fs;

use exif::{Tag, Value};
use hdrcam_files::{Outputs, read_radiance};
use hdrcam_model::Radiance;
use image::ImageFormat::{Jpeg, Png, Tiff};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::fixtures::*;

fn exposure_files() -> [Vec<u8>; 4] {
    let tagged = with_exif(&colourful().grayscale(), Tiff, &[ratio(Tag::ExposureTime, 1, 8)]);
    let [png, jpeg, tiff] = [Png, Jpeg, Tiff].map(|format| encode(&colourful(), format));
    [png, jpeg, tiff, tagged]
}

fn radiance_files(folder: &Folder) -> [Vec<u8>; 4] {
    let radiance = Radiance::from_fn(9, 3, |x, y| [x as f32, y as f32, 0.5]);
    ["a.exr", "a.hdr", "a.pfm", "a.dng"].map(|name| {
        let mut outputs = Outputs::new();
        outputs.radiance(&folder.path(name), &radiance).unwrap();
        outputs.commit().unwrap();
        fs::read(folder.path(name)).unwrap()
    })
}

fn corrupt(bytes: &[u8], rng: &mut SmallRng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.random_range(1..4) {
        let at = rng.random_range(0..bytes.len());
        bytes[at] = rng.random();
    }
    bytes
}

#[test]
fn an_exposure_cut_anywhere_is_an_error_that_names_it() {
    let folder = Folder::new();
    for bytes in exposure_files() {
        for length in 0..bytes.len() {
            let file = folder.write("cut.png", &bytes[..length]);
            assert_refused(read_with(&[file], &timed("1")), &["cut.png"]);
        }
    }
}

#[test]
fn radiance_cut_anywhere_is_an_error_that_names_it() {
    let folder = Folder::new();
    for bytes in radiance_files(&folder) {
        for length in 0..bytes.len() {
            assert_refused(read_radiance(&folder.write("cut", &bytes[..length])), &["cut"]);
        }
    }
}

#[test]
fn the_end_of_a_thumbnail_does_not_pass_for_the_end_of_a_jpeg() {
    let folder = Folder::new();
    let thumbnail = field(Tag::MakerNote, Value::Undefined(encode(&colourful(), Jpeg), 0));
    let bytes = with_exif(&colourful().grayscale(), Jpeg, &[thumbnail]);
    let file = folder.write("a.jpg", &bytes[..bytes.len() - 10]);
    assert_refused(read_with(&[file], &timed("1")), &["a.jpg is truncated"]);
}

#[test]
fn bytes_after_the_end_marker_are_ignored() {
    let folder = Folder::new();
    for bytes in exposure_files() {
        let padded = folder.write("padded", [&bytes[..], b"\0\0\xff\xd8\xff\xe1 video"].concat());
        assert_eq!(frame_of(&padded), frame_of(&folder.write("plain", bytes)));
    }
}

#[test]
fn a_corrupt_file_gives_an_image_or_an_error_that_names_it() {
    let folder = Folder::new();
    let mut rng = SmallRng::seed_from_u64(5);
    for bytes in exposure_files().iter().cycle().take(2000) {
        let file = folder.write("bad.png", corrupt(bytes, &mut rng));
        if let Err(error) = read_with(&[file], &timed("1")) {
            assert!(error.to_string().contains("bad.png"), "{error}");
        }
    }
    for bytes in radiance_files(&folder).iter().cycle().take(1500) {
        if let Err(error) = read_radiance(&folder.write("bad.exr", corrupt(bytes, &mut rng))) {
            assert!(error.to_string().contains("bad.exr"), "{error}");
        }
    }
}
