//! Files from cameras and other programs. These tests run only where `../shared/data` exists.

use std::fs;
use std::path::PathBuf;

use hdrcam_files::{ReadOptions, images_in_folder, read_radiance};
use hdrcam_model::{BayerPattern, InputKind};

use crate::fixtures::*;

#[path = "../../../../tests/real_data.rs"]
mod finder;

fn data() -> Option<PathBuf> {
    finder::real_data("")
}

#[test]
fn every_well_formed_png_tiff_and_jpeg_reads() {
    let Some(data) = data() else { return };
    for kind in ["png", "tiff", "jpeg_progressive"] {
        for file in images_in_folder(&data.join("formats").join(kind)).unwrap() {
            let (width, height) = image::image_dimensions(&file).unwrap();
            assert_eq!(frame_of(&file).size(), (width as usize, height as usize), "{file:?}");
        }
    }
}

#[test]
fn every_well_formed_radiance_file_reads() {
    let Some(data) = data() else { return };
    for kind in ["exr", "hdr", "pfm"] {
        let entries = fs::read_dir(data.join("formats").join(kind)).unwrap();
        let files = entries.map(|entry| entry.unwrap().path());
        for file in files.filter(|file| file.extension().is_some_and(|e| e == kind)) {
            let radiance = read_radiance(&file).unwrap_or_else(|error| panic!("{error}"));
            assert!(radiance.pixels().as_flattened().iter().any(|&v| v > 0.0), "{file:?}");
        }
    }
}

#[test]
fn all_eight_orientations_show_one_picture() {
    let Some(data) = data() else { return };
    let files = images_in_folder(&data.join("formats/jpeg_orientation")).unwrap();
    let upright = frame_of(&files[0]);
    for file in &files[1..] {
        let frame = frame_of(file);
        assert_eq!(frame.size(), upright.size());
        let pairs = frame.samples().iter().zip(upright.samples());
        let total: usize = pairs.map(|(a, b)| usize::from(a.abs_diff(*b))).sum();
        // Each picture has its own number drawn on it.
        assert!(total < 5 * upright.samples().len(), "{file:?}");
    }
}

#[test]
fn a_cameras_exif_agrees_with_its_list() {
    let Some(data) = data() else { return };
    let folder = data.join("static/desk_lamp");
    let from_exif = read(&images_in_folder(&folder).unwrap()).unwrap();
    let from_list = read(&[folder]).unwrap();
    assert_eq!(names(&from_exif), names(&from_list));
    for (exif, listed) in seconds(&from_exif).into_iter().zip(seconds(&from_list)) {
        assert!((exif / listed - 1.0).abs() < 1e-6, "{exif} against {listed}");
    }
}

#[test]
fn tiffs_that_all_carry_one_time_get_a_notice() {
    let Some(data) = data() else { return };
    let files = images_in_folder(&data.join("ghost/gallo_sculpture_garden")).unwrap();
    assert_notice(&read(&files).unwrap(), "same time");
}

#[test]
fn a_sensors_raw_and_a_dng_read() {
    let Some(data) = data() else { return };
    let options = ReadOptions {
        size: Some((768, 512)),
        bits: Some(14),
        bayer: Some(BayerPattern::Rggb),
        ..timed("1")
    };
    let frame = frame_with(&data.join("bayer/nikon_rose/DSC_1339_768x512_rggb.raw"), &options);
    assert_eq!((frame.kind(), frame.size()), (InputKind::Bayer, (768, 512)));
    let dng =
        hdrcam_files::read_bracket(&[data.join("bayer/canon_dng/colorchart.dng")], &timed("1"))
            .unwrap();
    assert!(
        dng.bracket.kind() == InputKind::Bayer
            && dng.colour.is_linear
            && dng.colour.matrix.is_some()
    );
}
