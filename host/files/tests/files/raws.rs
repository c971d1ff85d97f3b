//! Headerless raws, mosaics and `bits`.

use hdrcam_files::{FileError, Packing, RawOptions, ReadOptions, read_bracket_with};
use hdrcam_model::{BayerPattern, Frame, Image, InputKind};
use image::ImageFormat::Png;

use crate::fixtures::*;

fn sized(width: usize, height: usize) -> ReadOptions {
    ReadOptions { size: Some((width, height)), ..timed("1") }
}

fn mosaic(options: ReadOptions) -> ReadOptions {
    ReadOptions { bayer: Some(BayerPattern::Grbg), ..options }
}

#[test]
fn the_length_of_a_raw_gives_its_depth() {
    let folder = Folder::new();
    let file = [folder.write("a.raw", [1, 2, 3, 4])];
    let wide = read_with(&file, &sized(2, 1)).unwrap().bracket;
    assert_eq!((wide.bits(), wide.kind()), (16, InputKind::Mono));
    assert_eq!(wide.exposures()[0].frame.samples(), [0x0201, 0x0403]);
    let narrow = read_with(&file, &sized(2, 2)).unwrap().bracket;
    assert_eq!(narrow.bits(), 8);
    assert_eq!(narrow.exposures()[0].frame.samples(), [1, 2, 3, 4]);
}

#[test]
fn a_raw_may_start_like_a_jpeg_or_like_text() {
    let folder = Folder::new();
    for (name, bytes) in [("a.raw", [0xff, 0xd8, 0xff, 0xe0]), ("a.bin", *b"abcd")] {
        let frame = frame_with(&folder.write(name, bytes), &sized(4, 1));
        assert_eq!(frame.samples(), bytes.map(u16::from));
    }
}

#[test]
fn a_raw_without_a_size_is_a_wrong_call() {
    let folder = Folder::new();
    let result = read_with(&[folder.write("a.RAW", [0; 8])], &timed("1"));
    assert!(assert_refused(result, &["a.RAW", "--size"]).is_usage());
}

#[test]
fn a_raw_of_the_wrong_length_gives_both_lengths() {
    let folder = Folder::new();
    let result = read_with(&[folder.write("a.raw", [0; 23])], &sized(4, 3));
    assert_refused(result, &["a.raw is 23 bytes", "24 bytes", "--size"]);
}

#[test]
fn a_size_that_no_raw_uses_gets_a_notice() {
    let folder = Folder::new();
    assert_notice(&read_with(&[folder.grey("a.png", 1)], &sized(2, 2)).unwrap(), "--size");
}

#[test]
fn a_pattern_makes_a_mosaic_of_anything_grey() {
    let folder = Folder::new();
    let codes = [1, 2, 3, 4, 5, 6, 7, 8, 9];
    let image = grey(3, 3, &codes);
    let expected = Frame::Bayer(Image::new(3, 3, codes.map(u16::from).into()), BayerPattern::Grbg);
    for file in [
        folder.write("a.raw", codes),
        folder.write("grey.png", encode(&image, Png)),
        folder.write("rgb.png", encode(&image.to_rgb8().into(), Png)),
    ] {
        assert_eq!(frame_with(&file, &mosaic(sized(3, 3))), expected, "{file:?}");
    }
}

#[test]
fn a_colour_image_is_no_mosaic() {
    let folder = Folder::new();
    let file = folder.write("a.png", encode(&colourful(), Png));
    assert_refused(read_with(&[file], &mosaic(timed("1"))), &["a.png", "--bayer"]);
}

#[test]
fn bits_must_hold_every_sample_and_fit_the_file() {
    let folder = Folder::new();
    let file = [folder.write("a.raw", 1023u16.to_le_bytes())];
    let with_bits = |bits| read_with(&file, &ReadOptions { bits: Some(bits), ..sized(1, 1) });
    assert_eq!(with_bits(10).unwrap().bracket.top_code(), 1023);
    assert_refused(with_bits(9), &["a.raw", "1023", "--bits 10"]);
    for bits in [0, 17, u32::MAX] {
        assert!(assert_refused(with_bits(bits), &["a.raw", "1 to 16"]).is_usage());
    }
}

/// Reads `bytes` as a raw of `size` with these flags.
fn unpacked(
    bytes: &[u8],
    size: (usize, usize),
    (bits, packing, stride): (u32, Option<Packing>, Option<usize>),
) -> Result<Vec<u16>, FileError> {
    let (folder, mut raw) = (Folder::new(), RawOptions::default());
    (raw.packing, raw.stride) = (packing, stride);
    let options = ReadOptions { bits: Some(bits), ..sized(size.0, size.1) };
    let (loaded, _) = read_bracket_with(&[folder.write("a.bin", bytes)], &options, &raw)?;
    assert_eq!(loaded.bracket.bits(), bits);
    Ok(loaded.bracket.exposures()[0].frame.samples().into())
}

/// The bytes follow the tables of V4L2's packed Bayer formats.
#[test]
fn csi2_has_the_first_samples_low_bits_lowest_at_every_depth() {
    for (bits, bytes, samples) in [
        (8, &[1, 2, 3, 4][..], [1, 2, 3, 4]),
        (10, &[0x80, 0x40, 0x20, 0xff, 0b11_00_10_01], [0x201, 0x102, 0x080, 0x3ff]),
        (12, &[0xab, 0x12, 0x3c, 0xff, 0x00, 0x1e], [0xabc, 0x123, 0xffe, 0x001]),
        (14, &[0x80, 0, 0xff, 1, 0x41, 0xe2, 0x8f], [0x2001, 0x0009, 0x3ffe, 0x0063]),
    ] {
        let read =
            |bytes: &[u8], size, stride| unpacked(bytes, size, (bits, Some(Packing::Csi2), stride));
        assert_eq!(read(bytes, (4, 1), None).unwrap(), samples);
        let padded = [bytes, &vec![0xee; 9 - bytes.len()]].concat().repeat(2);
        assert_eq!(read(&padded, (3, 2), Some(9)).unwrap(), samples[..3].repeat(2));
    }
}

#[test]
fn a_stride_skips_padding_and_allows_a_drivers_spare_rows() {
    for spare in [0, 14 * 6, 4096 - 12] {
        let bytes = [&[1, 1, 2, 1, 9, 9, 3, 1, 4, 1, 9, 9][..], &vec![9; spare]].concat();
        assert_eq!(unpacked(&bytes, (2, 2), (10, None, Some(6))).unwrap(), [257, 258, 259, 260]);
        assert_eq!(unpacked(&bytes, (2, 2), (8, None, Some(6))).unwrap(), [1, 1, 3, 1]);
    }
}

#[test]
fn packed_rows_that_do_not_fit_the_file_are_refused_with_the_stride_that_would() {
    let read = |bits, stride| unpacked(&[0; 64], (8, 4), (bits, Some(Packing::Csi2), stride));
    assert_refused(read(10, None), &["a.bin", "64 bytes", "give --stride 16"]);
    assert_refused(read(10, Some(12)), &["4 rows of 12", "give --stride 16"]);
    assert_refused(read(14, Some(8)), &["takes 14 bytes, but --stride is 8"]);
    assert_refused(read(10, Some(usize::MAX)), &["64 bytes"]);
    assert_refused(read(11, None), &["8, 10, 12 or 14"]);
}
