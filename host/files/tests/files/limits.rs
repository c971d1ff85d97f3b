//! Inputs that are too large. Their headers lie, so any decoding would give another error.

use hdrcam_files::{MAX_EXPOSURES, MAX_LIST_BYTES, ReadOptions, read_radiance};
use image::ImageFormat::Jpeg;

use crate::fixtures::*;

/// The headers of 16-bit or, for JPEG, 8-bit colour images with next to no pixel data.
fn headers(width: u16, height: u16) -> [Vec<u8>; 3] {
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, width.into(), height.into());
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_depth(png::BitDepth::Sixteen);
    encoder.write_header().unwrap().write_chunk(png::chunk::IDAT, &[]).unwrap();

    let mut jpeg = encode(&colourful(), Jpeg);
    let frame = jpeg.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
    jpeg[frame + 5..][..4].copy_from_slice([height, width].map(u16::to_be_bytes).as_flattened());
    jpeg.truncate(jpeg.len() - 2);

    [png, jpeg, tiff((width, height), &[16; 3], 2, &[0], &[])]
}

#[test]
fn an_image_past_the_pixel_limit_is_refused_from_its_header() {
    let folder = Folder::new();
    for bytes in headers(20_000, 10_001) {
        let result = read_with(&[folder.write("huge", bytes)], &timed("1"));
        assert_refused(result, &["huge is 20000x10001", "200 megapixels"]);
    }
    for header in ["PF\n20000 10001\n-1\n", "#?RADIANCE\n\n-Y 10001 +X 20000\n"] {
        assert_refused(read_radiance(&folder.write("huge", header)), &["huge is 20000x10001"]);
    }
}

#[test]
fn an_image_at_the_pixel_limit_gets_as_far_as_its_missing_pixels() {
    let folder = Folder::new();
    for bytes in headers(20_000, 10_000) {
        let result = read_with(&[folder.write("large", bytes)], &timed("1"));
        let message = assert_refused(result, &["large"]).to_string();
        assert!(!message.to_lowercase().contains("limit"), "{message}");
    }
}

#[test]
fn an_absurd_raw_size_is_refused() {
    let folder = Folder::new();
    let file = [folder.write("a.raw", [0; 4])];
    let sized = |size| read_with(&file, &ReadOptions { size: Some(size), ..timed("1") });
    assert_refused(sized((usize::MAX, usize::MAX)), &["a.raw", "megapixels"]);
    assert_refused(sized((0, 4)), &["a.raw", "no pixels"]);
}

#[test]
fn a_bracket_past_the_sample_limit_is_refused_from_its_headers() {
    let folder = Folder::new();
    let [png, ..] = headers(20_000, 10_000);
    let files = vec![folder.write("large.png", png); 4];
    assert_refused(read_with(&files, &timed("1,2,3,4")), &["large.png", "2400000000 samples"]);
}

#[test]
fn a_bracket_may_reach_the_exposure_limit_but_not_pass_it() {
    let folder = Folder::new();
    let file = folder.grey("a.png", 1);
    let repeated = |count| read_with(&vec![&file; count], &timed(&"1,".repeat(count)));
    assert_eq!(seconds(&repeated(MAX_EXPOSURES).unwrap()).len(), MAX_EXPOSURES);
    assert_refused(repeated(MAX_EXPOSURES + 1), &["65 exposures", "limit is 64"]);
}

#[test]
fn an_overlong_list_or_line_is_refused() {
    let folder = Folder::new();
    let list = |length| read(&[folder.write("times.txt", "a ".repeat(length / 2))]);
    assert_refused(list(MAX_LIST_BYTES as usize + 2), &["times.txt", "limit"]);
    assert_refused(list(MAX_LIST_BYTES as usize), &["line 1", "longer"]);
}
