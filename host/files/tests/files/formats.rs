//! Depths, palettes, alpha and names.

use exif::{Context, Tag, Value};
use hdrcam_files::ReadOptions;
use hdrcam_model::{Frame, Image};
use image::ImageFormat::{Jpeg, Png, Tiff};
use image::{DynamicImage, ImageBuffer, LumaA, Rgba};

use crate::fixtures::*;

const PALETTE: [[u8; 3]; 4] = [[1, 2, 3], [255, 0, 128], [40, 50, 60], [0, 0, 0]];

/// The indices 2, 0, 1, at two bits each.
const PACKED_INDICES: [u8; 1] = [0b10_00_01_00];

fn palette_frame() -> Frame {
    Frame::Rgb(Image::new(3, 1, [2, 0, 1].map(|i| PALETTE[i].map(u16::from)).into()))
}

fn packed_png(colour: png::ColorType, palette: Option<&[u8]>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 3, 1);
    encoder.set_color(colour);
    encoder.set_depth(png::BitDepth::Two);
    if let Some(palette) = palette {
        encoder.set_palette(palette);
    }
    encoder.write_header().unwrap().write_image_data(&PACKED_INDICES).unwrap();
    bytes
}

#[test]
fn all_16_bits_of_png_and_tiff_are_used_and_alpha_is_dropped() {
    let folder = Folder::new();
    let rgba = DynamicImage::from(ImageBuffer::from_pixel(2, 1, Rgba([1u16, 0x1234, 0xfffe, 7])));
    let grey = DynamicImage::from(ImageBuffer::from_pixel(2, 1, LumaA([0x1234u16, 7])));
    for format in [Png, Tiff] {
        let read = |image: &DynamicImage| frame_of(&folder.write("a", encode(image, format)));
        assert_eq!(read(&rgba).samples(), [1, 0x1234, 0xfffe].repeat(2));
        assert_eq!(read(&rgba.to_rgb16().into()), read(&rgba));
        assert_eq!(read(&grey.to_luma16().into()).samples(), [0x1234; 2]);
    }
    assert_eq!(frame_of(&folder.write("a", encode(&grey, Png))).samples(), [0x1234; 2]);
}

#[test]
fn alpha_is_dropped_from_8_bit_files() {
    let folder = Folder::new();
    let read = |image: DynamicImage, format| frame_of(&folder.write("a", encode(&image, format)));
    let (colour, grey) = (colourful(), colourful().grayscale());
    assert_eq!(read(colour.to_rgba8().into(), Tiff), read(colour.clone(), Png));
    assert_eq!(read(colour.to_rgba8().into(), Png), read(colour, Tiff));
    assert_eq!(read(grey.to_luma_alpha8().into(), Png), read(grey, Tiff));
}

#[test]
fn a_grey_tiff_with_alpha_reads_as_grey() {
    let folder = Folder::new();
    let alpha = [short(Tag(Context::Tiff, 338), 2)];
    let file = folder.write("a.tif", tiff((2, 1), &[16, 16], 1, &[1, 2, 9, 9, 3, 4, 9, 9], &alpha));
    assert_eq!(frame_of(&file), Frame::Mono(Image::new(2, 1, vec![0x0201, 0x0403])));
}

#[test]
fn a_palette_png_expands_to_its_colours() {
    let folder = Folder::new();
    let bytes = packed_png(png::ColorType::Indexed, Some(PALETTE.as_flattened()));
    assert_eq!(frame_of(&folder.write("a.png", bytes)), palette_frame());
}

#[test]
fn a_palette_tiff_expands_to_its_colours() {
    let folder = Folder::new();
    let planes = [0, 1, 2].map(|channel| PALETTE.map(|colour| u16::from(colour[channel]) * 257));
    let map = field(Tag(Context::Tiff, 320), Value::Short(planes.concat()));
    let bytes = tiff((3, 1), &[2], 3, &PACKED_INDICES, &[map]);
    assert_eq!(frame_of(&folder.write("a.tif", bytes)), palette_frame());
}

#[test]
fn a_low_depth_png_expands_to_8_bits() {
    let folder = Folder::new();
    let file = folder.write("a.png", packed_png(png::ColorType::Grayscale, None));
    assert_eq!(frame_of(&file).samples(), [170, 0, 85]);
}

/// A flat 8x8 grey JPEG of code 144 in two scans: the DC term, then the AC terms.
fn progressive_jpeg() -> Vec<u8> {
    let segment = |marker, body: &[u8]| [&[0xff, marker, 0, body.len() as u8 + 2], body].concat();
    let one_code = |class, symbol| segment(0xc4, &[&[class, 1][..], &[0; 15], &[symbol]].concat());
    let scan = |first, last| segment(0xda, &[1, 1, 0, first, last, 0]);
    [
        vec![0xff, 0xd8],
        segment(0xdb, &[&[0][..], &[128; 64]].concat()),
        segment(0xc2, &[8, 0, 8, 0, 8, 1, 1, 0x11, 0]),
        one_code(0x00, 1),
        one_code(0x10, 0),
        // A DC term of one step of 128 lifts mid-grey by 16.
        scan(0, 0),
        vec![0b0111_1111],
        scan(1, 63),
        vec![0b0111_1111, 0xff, 0xd9],
    ]
    .concat()
}

#[test]
fn a_progressive_jpeg_reads_as_the_plain_one() {
    let folder = Folder::new();
    let plain = folder.write("plain.jpg", encode(&grey(8, 8, &[144; 64]), Jpeg));
    assert_eq!(frame_of(&folder.write("a.jpg", progressive_jpeg())), frame_of(&plain));
}

#[test]
fn the_content_picks_the_format_whatever_the_name() {
    let folder = Folder::new();
    let bytes = encode(&colourful(), Jpeg);
    let plain = frame_of(&folder.write("plain.jpg", &bytes));
    for name in ["IMG_1.JPG", "été à Dijon.jpeg", "wrong.png", "wrong.raw", "wrong.txt", "bare"]
    {
        assert_eq!(frame_of(&folder.write(name, &bytes)), plain, "{name}");
    }
}

#[test]
fn mixed_depths_and_kinds_are_promoted() {
    let folder = Folder::new();
    let deep = DynamicImage::from(ImageBuffer::from_pixel(1, 1, Rgba([1u16, 2, 3, 0])));
    let files = [
        folder.write("a.png", encode(&grey(1, 1, &[200]), Png)),
        folder.write("b.png", encode(&deep, Png)),
    ];
    for (bits, promoted) in [(None, 200 * 257), (Some(10), 802)] {
        let bracket = read_with(&files, &ReadOptions { bits, ..timed("1,2") }).unwrap().bracket;
        assert_eq!(bracket.bits(), bits.unwrap_or(16));
        assert_eq!(bracket.exposures()[0].frame.samples(), [promoted; 3]);
        assert_eq!(bracket.exposures()[1].frame.samples(), [1, 2, 3]);
    }
}

#[test]
fn images_of_different_sizes_are_named() {
    let folder = Folder::new();
    let files = [folder.grey("a.png", 1), folder.write("b.png", encode(&colourful(), Png))];
    assert_refused(read_with(&files, &timed("1,2")), &["b.png is 24x16", "a.png is 4x4"]);
}

#[test]
fn files_that_are_not_exposures_say_what_they_are() {
    let folder = Folder::new();
    let floats = encode(&colourful().to_rgb32f().into(), Tiff);
    let refused = |name, content: &[u8], cause| {
        assert_refused(read(&[folder.write(name, content)]), &[name, cause]);
    };
    refused("a.png", b"<html>", "not a PNG, JPEG, TIFF or DNG");
    refused("a.gif", b"GIF89a\x01\0\x01\0\x02\x03", "not a PNG, JPEG, TIFF or DNG");
    refused("a.hdr", b"#?RADIANCE\n", "holds radiance");
    refused("a.tif", &floats, "floats");
}
