//! What the headers of EXR and Radiance files say about their pixels.

use std::path::PathBuf;

use exr::meta::attribute::Chromaticities;
use exr::prelude::{
    AnyChannel, AnyChannels, Encoding, FlatSamples, Image, ImageAttributes, IntegerBounds, Layer,
    LayerAttributes, Vec2, WritableImage,
};
use hdrcam_files::read_radiance;

use crate::fixtures::*;

const XYZ: [[f32; 2]; 4] = [[1.0, 0.0], [0.0, 1.0], [0.0, 0.0], [1.0 / 3.0, 1.0 / 3.0]];
const ACES_CG: [[f32; 2]; 4] = [[0.713, 0.293], [0.165, 0.83], [0.128, 0.044], [0.32168, 0.33767]];
const XYZ_OF_RED: [f32; 3] = [0.4124, 0.2126, 0.0193];

/// Parts of 2 by 2 flat pixels.
fn exr(folder: &Folder, parts: &[&[(&str, f32)]], primaries: Option<[[f32; 2]; 4]>) -> PathBuf {
    let part = |(number, channels): (usize, &&[(&str, f32)])| {
        let plane =
            |&(name, value): &(&str, f32)| AnyChannel::new(name, FlatSamples::F32(vec![value; 4]));
        let channels = AnyChannels::sort(channels.iter().map(plane).collect());
        Layer::new(
            (2, 2),
            LayerAttributes::named(&*format!("part{number}")),
            Encoding::UNCOMPRESSED,
            channels,
        )
    };
    let mut attributes = ImageAttributes::new(IntegerBounds::from_dimensions((2, 2)));
    attributes.chromaticities = primaries.map(|all| {
        let [red, green, blue, white] = all.map(|[x, y]| Vec2(x, y));
        Chromaticities { red, green, blue, white }
    });
    let layers: Vec<_> = parts.iter().enumerate().map(part).collect();
    Image::from_layers(attributes, layers).write().to_file(folder.path("a.exr")).unwrap();
    folder.path("a.exr")
}

fn rgb([red, green, blue]: [f32; 3]) -> [(&'static str, f32); 3] {
    [("R", red), ("G", green), ("B", blue)]
}

#[track_caller]
fn assert_colour(file: PathBuf, expected: [f32; 3]) {
    let pixel = read_radiance(&file).unwrap_or_else(|error| panic!("{error}")).at(0, 0);
    assert!((0..3).all(|c| (pixel[c] - expected[c]).abs() < 0.01), "{pixel:?} is not {expected:?}");
}

#[test]
fn an_exrs_primaries_are_converted_to_srgbs() {
    let folder = Folder::new();
    for (primaries, stored, expected) in [
        (XYZ, XYZ_OF_RED, [1.0, 0.0, 0.0]),
        (XYZ, [0.9505, 1.0, 1.089], [1.0; 3]),
        (ACES_CG, [0.6131, 0.0702, 0.0206], [1.0, 0.0, 0.0]),
        (ACES_CG, [1.0; 3], [1.0; 3]),
        ([[0.0; 2]; 4], [1.0, 2.0, 3.0], [1.0, 2.0, 3.0]),
    ] {
        assert_colour(exr(&folder, &[&rgb(stored)], Some(primaries)), expected);
    }
}

#[test]
fn the_picture_is_found_among_views_layers_and_parts() {
    let (folder, colour) = (Folder::new(), [1.0, 2.0, 3.0]);
    let found = |parts: &[&[_]], expected| assert_colour(exr(&folder, parts, None), expected);
    found(&[&[("Y", 2.0), ("right.Y", 5.0)]], [2.0; 3]);
    found(&[&[("Y", 2.0), ("A", 1.0), ("Z", 9.0)]], [2.0; 3]);
    found(&[&[("Z", 9.0)], &rgb(colour)], colour);
    let passes = ["V.AO.R", "V.AO.G", "V.AO.B", "V.Combined.R", "V.Combined.G", "V.Combined.B"];
    found(&[&Vec::from_iter(passes.into_iter().zip([9.0, 9.0, 9.0, 1.0, 2.0, 3.0]))], colour);
    found(&[&[("Y", 1.8596), ("RY", -0.4622), ("BY", 0.6133)]], colour);
    let vectors = exr(&folder, &[&[("N.X", 0.0), ("N.Y", 1.0), ("N.Z", 0.0)]], None);
    assert_refused(read_radiance(&vectors), &["a.exr", "neither R, G and B"]);
}

#[test]
fn subsampled_chroma_is_refused_with_a_way_out() {
    let folder = Folder::new();
    let mut bytes =
        std::fs::read(exr(&folder, &[&[("Y", 1.0), ("RY", 0.0), ("BY", 0.0)]], None)).unwrap();
    for name in [b"RY\0", b"BY\0"] {
        // After its name come a channel's type, its flags, and its steps across and down.
        let steps = bytes.windows(3).position(|window| window == name).unwrap() + 11;
        [bytes[steps], bytes[steps + 4]] = [2; 2];
    }
    let result = read_radiance(&folder.write("a.exr", bytes));
    assert_refused(result, &["a.exr", "Y, RY and BY", "save it again as plain RGB"]);
}

/// One pixel of these mantissas over 128.
fn hdr(folder: &Folder, lines: &str, [red, green, blue]: [u8; 3]) -> PathBuf {
    let header = format!("#?RADIANCE\n{lines}\n\n-Y 1 +X 1\n");
    folder.write("a.hdr", [header.as_bytes(), &[red, green, blue, 129]].concat())
}

#[test]
fn a_radiance_file_is_divided_by_all_that_it_was_multiplied_by() {
    let folder = Folder::new();
    for (lines, expected) in [
        ("EXPOSURE=4", [0.25; 3]),
        ("EXPOSURE=  2.0e+00\nFORMAT=32-bit_rle_rgbe\nEXPOSURE=0.125", [4.0; 3]),
        ("COLORCORR=1 2 4\nEXPOSURE=0.5\nCOLORCORR= 2 1 1", [1.0, 1.0, 0.5]),
        ("in.hdr:\n\tEXPOSURE=8\n# EXPOSURE=8", [1.0; 3]),
        ("EXPOSURE=0\nPRIMARIES=0 0 0 0 0 0 0 0", [1.0; 3]),
    ] {
        assert_colour(hdr(&folder, lines, [128; 3]), expected);
    }
    for line in ["EXPOSURE=bright", "FORMAT=Radiance_spectra"] {
        assert_refused(read_radiance(&hdr(&folder, line, [128; 3])), &["a.hdr", line]);
    }
}

#[test]
fn a_radiance_files_primaries_and_xyz_are_converted_to_srgbs() {
    let folder = Folder::new();
    let display_p3 = "PRIMARIES= 0.68 0.32 0.265 0.69 0.15 0.06 0.3127 0.329";
    assert_colour(hdr(&folder, display_p3, [128, 0, 0]), [1.225, -0.042, -0.02]);
    // XYZE is in lumens, of which 179 make a watt.
    let xyze = format!("FORMAT=32-bit_rle_xyze\nEXPOSURE={}", 2.0 / 179.0);
    let red = XYZ_OF_RED.map(|value| (256.0 * value).round() as u8);
    assert_colour(hdr(&folder, &xyze, red), [1.0, 0.0, 0.0]);
    assert_colour(hdr(&folder, &format!("ra_xyze in.hdr\n{xyze}"), [128; 3]), [0.5; 3]);
}

#[test]
fn a_radiance_file_may_store_its_pixels_in_any_order() {
    let folder = Folder::new();
    // The upright picture has the rows 1 2 3 and 4 5 6.
    for (order, stored) in [
        ("-Y 2 -X 3", [3, 2, 1, 6, 5, 4]),
        ("+Y 2 +X 3", [4, 5, 6, 1, 2, 3]),
        ("+Y 2 -X 3", [6, 5, 4, 3, 2, 1]),
        ("+X 3 -Y 2", [1, 4, 2, 5, 3, 6]),
        ("-X 3 -Y 2", [3, 6, 2, 5, 1, 4]),
        ("+X 3 +Y 2", [4, 1, 5, 2, 6, 3]),
        ("-X 3 +Y 2", [6, 3, 5, 2, 4, 1]),
    ] {
        let pixels = stored.map(|value| [value, 0, 0, 136]);
        let file = folder.write(
            "a.hdr",
            [format!("#?RGBE\n\n{order}\n").as_bytes(), pixels.as_flattened()].concat(),
        );
        let reds = read_radiance(&file).unwrap().map(|pixel| pixel[0] as u8);
        assert_eq!((reds.size(), reds.pixels()), ((3, 2), &[1, 2, 3, 4, 5, 6][..]), "{order}");
    }
}
