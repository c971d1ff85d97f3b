//! DNGs, colour profiles, and the colour space that outputs carry.

use gamut_dng::{
    CalibrationIlluminant, CameraProfile, Compression, Dimensions, DngEncoder, DngRewrite,
    RawImage, tags,
};
use hdrcam_files::{Colour, Outputs, read_bracket};
use hdrcam_model::{BayerPattern, Frame, Image};
use image::{ImageDecoder, ImageEncoder};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::fixtures::*;

/// An RGGB sensor with sRGB's primaries, cropped by one column.
fn dng(compression: Compression) -> Vec<u8> {
    let mosaic = BayerPattern::Rggb.mosaic(&Image::from_fn(8, 6, |_, _| [1100_u16, 4100, 100]));
    let raw = RawImage::new_cfa(
        Dimensions::new(8, 6).unwrap(),
        14,
        (2, 2),
        vec![0, 1, 1, 2],
        mosaic.pixels().into(),
    );
    let raw = raw
        .unwrap()
        .with_black_level(100.0)
        .unwrap()
        .with_white_level(4100.0)
        .unwrap()
        .with_default_crop([1, 0], [6, 6]);
    let of_xyz = [3.2406, -1.5372, -0.4986, -0.9689, 1.8758, 0.0415, 0.0557, -0.204, 1.057];
    let (profile, mut bytes) = (
        CameraProfile::new("Test", of_xyz, CalibrationIlluminant::D65, [0.5, 1.0, 0.8]).unwrap(),
        Vec::new(),
    );
    DngEncoder::new().with_compression(compression).encode(&raw, &profile, &mut bytes).unwrap();
    bytes
}

#[test]
fn a_dng_brings_its_levels_pattern_and_white_balance() {
    let mut without_illuminant = DngRewrite::open(&dng(Compression::Uncompressed)).unwrap();
    without_illuminant.file_mut().ifds[0]
        .set(tags::CALIBRATION_ILLUMINANT1, gamut_dng::Value::Short(vec![0]));
    let folder = Folder::new();
    for bytes in [dng(Compression::LosslessJpeg), without_illuminant.write().unwrap().bytes] {
        let loaded = read_bracket(&[folder.write("a.DNG", bytes)], &timed("1")).unwrap();
        let mosaic = BayerPattern::Grbg.mosaic(&Image::from_fn(6, 6, |_, _| [16_384, 65_535, 0]));
        assert_eq!(loaded.bracket.exposures()[0].frame, Frame::Bayer(mosaic, BayerPattern::Grbg));
        let Colour { is_linear, white_balance, matrix } = loaded.colour;
        assert_eq!((is_linear, white_balance), (true, Some([2.0, 1.0, 1.25])));
        assert!(
            (0..9).all(|i| (matrix.unwrap()[i / 3][i % 3] - f64::from(i % 4 == 0)).abs() < 1e-3)
        );
    }
}

#[test]
fn a_damaged_dng_is_named_or_read() {
    let (folder, whole, mut random) =
        (Folder::new(), dng(Compression::LosslessJpeg), SmallRng::seed_from_u64(1));
    for _ in 0..1000 {
        let mut bytes = whole.clone();
        (0..3).for_each(|_| bytes[random.random_range(0..whole.len())] = random.random());
        let read = read_bracket(&[folder.write("a.dng", bytes)], &timed("1"));
        assert!(read.err().is_none_or(|error| error.to_string().contains("a.dng")));
    }
}

#[test]
fn a_wide_profile_gives_a_matrix_and_our_own_outputs_say_srgb() {
    let (folder, mut bytes) = (Folder::new(), Vec::new());
    let mut encoder = image::codecs::png::PngEncoder::new(&mut bytes);
    encoder.set_icc_profile(moxcms::ColorProfile::new_display_p3().encode().unwrap()).unwrap();
    encoder.write_image(&[9; 3], 1, 1, image::ExtendedColorType::Rgb8).unwrap();
    let matrix = |path| read_bracket(&[path], &timed("1")).unwrap().colour.matrix;
    assert!((matrix(folder.write("p3.png", bytes)).unwrap()[0][0] - 1.225).abs() < 0.005);

    let ([jpeg, tiff, exr, hdr], mut outputs) =
        (["a.jpg", "a.tif", "a.exr", "a.hdr"].map(|name| folder.path(name)), Outputs::new());
    [&jpeg, &tiff]
        .into_iter()
        .for_each(|path| outputs.picture(path, &Image::new(1, 1, vec![[9; 3]])).unwrap());
    [&exr, &hdr]
        .into_iter()
        .for_each(|path| outputs.radiance(path, &Image::new(1, 1, vec![[9.0; 3]])).unwrap());
    outputs.commit().unwrap();
    assert!(
        image::ImageReader::open(&jpeg)
            .unwrap()
            .into_decoder()
            .unwrap()
            .icc_profile()
            .unwrap()
            .is_some()
    );
    assert_eq!(matrix(jpeg), None);
    for (path, words) in [(tiff, "acsp"), (exr, "chromaticities"), (hdr, "\nPRIMARIES=0.64 0.33 ")]
    {
        assert!(String::from_utf8_lossy(&std::fs::read(path).unwrap()).contains(words));
    }
}
