//! EXR, Radiance and PFM.

use std::fs;
use std::path::PathBuf;

use exr::prelude::{Blocks, Compression, LineOrder, MetaData, SampleType};
use hdrcam_files::{Outputs, read_radiance};
use hdrcam_model::Radiance;

use crate::fixtures::*;

/// Tall enough for many EXR blocks, and wide enough for Radiance's run lengths.
fn scene() -> Radiance {
    Radiance::from_fn(37, 300, |x, y| {
        let level = 1.1f32.powi(y as i32 - 150) * (1.0 + x as f32 / 37.0);
        [level, level * 0.7, level * 0.3]
    })
}

fn save(folder: &Folder, name: &str, radiance: &Radiance) -> PathBuf {
    let mut outputs = Outputs::new();
    outputs.radiance(&folder.path(name), radiance).unwrap();
    outputs.commit().unwrap();
    folder.path(name)
}

#[test]
fn exr_and_pfm_keep_every_bit() {
    let folder = Folder::new();
    for name in ["a.exr", "a.PFM"] {
        assert!(read_radiance(&save(&folder, name, &scene())).unwrap() == scene(), "{name}");
    }
}

#[test]
fn exr_is_float_rgb_in_zipped_scan_lines() {
    let folder = Folder::new();
    let metadata = MetaData::read_from_file(save(&folder, "a.exr", &scene()), true).unwrap();
    let header = &metadata.headers[0];
    let channels = header.channels.list.iter().map(|c| (c.name.to_string(), c.sample_type));
    assert!(channels.eq(["B", "G", "R"].map(|name| (name.into(), SampleType::F32))));
    assert_eq!(header.compression, Compression::ZIP16);
    assert!(!header.blocks.has_tiles());
    assert_eq!(header.line_order, LineOrder::Increasing);
}

#[test]
fn exr_is_the_same_bytes_as_when_written_on_one_thread() {
    use exr::prelude::{Encoding, Image, SpecificChannels, Vec2, WritableImage};
    let (folder, scene) = (Folder::new(), scene());
    let encoding = Encoding {
        compression: Compression::ZIP16,
        blocks: Blocks::ScanLines,
        line_order: LineOrder::Increasing,
    };
    let channels = SpecificChannels::rgb(|Vec2(x, y)| <(f32, f32, f32)>::from(scene.at(x, y)));
    let mut image = Image::from_encoded_channels(scene.size(), encoding, channels);
    let ours = exr::meta::MetaData::read_from_file(save(&folder, "a.exr", &scene), true).unwrap();
    image.attributes.chromaticities = ours.headers[0].shared_attributes.chromaticities;
    image.write().non_parallel().to_file(folder.path("serial.exr")).unwrap();
    let serial = fs::read(folder.path("serial.exr")).unwrap();
    for _ in 0..5 {
        assert!(fs::read(save(&folder, "a.exr", &scene)).unwrap() == serial);
    }
}

#[test]
fn hdr_rounds_to_the_nearest_value_without_bias() {
    let (folder, scene) = (Folder::new(), scene());
    let stored = read_radiance(&save(&folder, "a.hdr", &scene)).unwrap();
    let mut total = 0.0;
    for (exact, stored) in scene.pixels().iter().zip(stored.pixels()) {
        for channel in 0..3 {
            let error = (stored[channel] - exact[channel]) / exact[0];
            assert!(error.abs() <= 1.0 / 255.0, "{exact:?} became {stored:?}");
            total += error;
        }
    }
    let bias = total / (3 * scene.pixels().len()) as f32;
    assert!(bias.abs() < 1e-4, "{bias}");
}

#[test]
fn hdr_clamps_what_it_cannot_hold() {
    let folder = Folder::new();
    let values = [f32::NAN, -1.0, 1e-40, 0.0, f32::MAX, f32::INFINITY];
    let radiance = Radiance::from_fn(6, 1, |x, _| [values[x]; 3]);
    let stored = read_radiance(&save(&folder, "a.hdr", &radiance)).unwrap();
    let (dark, bright) = stored.pixels().split_at(4);
    assert_eq!(dark, [[0.0; 3]; 4]);
    assert!(bright.as_flattened().iter().all(|v| (9e37..2e38).contains(v)), "{bright:?}");
}

#[test]
fn hdr_reads_under_its_other_signature() {
    let folder = Folder::new();
    let file = folder.write("a", b"#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x80\x40\x20\x81");
    assert_eq!(read_radiance(&file).unwrap().pixels(), [[1.0, 0.5, 0.25]]);
}

#[test]
fn pfm_is_written_little_endian_from_the_bottom_row() {
    let folder = Folder::new();
    let radiance = Radiance::new(1, 2, vec![[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]);
    let samples = [4.0, 5.0, 6.0, 1.0, 2.0, 3.0].map(f32::to_le_bytes);
    let expected = [b"PF\n1 2\n-1.0\n", samples.as_flattened()].concat();
    assert_eq!(fs::read(save(&folder, "a.pfm", &radiance)).unwrap(), expected);
}

#[test]
fn a_grey_big_endian_pfm_reads_as_rgb() {
    let folder = Folder::new();
    let samples = [1.0, 2.0].map(f32::to_be_bytes);
    let file = folder.write("a.pfm", [b"Pf\n1 2\n1.0\n", samples.as_flattened()].concat());
    assert_eq!(read_radiance(&file).unwrap().pixels(), [[2.0; 3], [1.0; 3]]);
}

#[test]
fn a_dng_holds_floats_up_to_white_and_reads_back_as_radiance() {
    let (folder, scene) = (Folder::new(), scene());
    let file = save(&folder, "a.DNG", &scene);
    let bytes = fs::read(&file).unwrap();
    let stored = bytes[bytes.len() - 12 * scene.pixels().len()..].as_chunks().0.iter();
    let brightest = stored.map(|&sample| f32::from_le_bytes(sample)).fold(0.0, f32::max);
    assert!(0.5 < brightest && brightest <= 1.0, "{brightest}");
    for (exact, read) in scene.pixels().iter().zip(read_radiance(&file).unwrap().pixels()) {
        assert!(
            (0..3).all(|c| (read[c] / exact[c] - 1.0).abs() < 1e-4),
            "{exact:?} became {read:?}"
        );
    }
    assert_refused(read_with(&[file], &timed("1")), &["a.DNG holds radiance", "tonemap"]);

    let unheld = Radiance::new(1, 1, vec![[f32::NAN, -1.0, f32::INFINITY]]);
    assert_eq!(read_radiance(&save(&folder, "b.dng", &unheld)).unwrap().pixels(), [[0.0; 3]]);
}

#[test]
fn a_picture_is_not_radiance() {
    let folder = Folder::new();
    assert_refused(read_radiance(&folder.grey("a.png", 1)), &["a.png is not an EXR", "merge"]);
}
