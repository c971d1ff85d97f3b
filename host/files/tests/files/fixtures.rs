//! Builds small input files.

use std::fs;
use std::io::Cursor;
use std::path::{Path, PathBuf};

use exif::experimental::Writer;
use exif::{Field, In, Tag, Value};
use hdrcam_files::{FileError, LoadedBracket, ReadOptions, parse_shutters, read_bracket};
use hdrcam_model::Frame;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::{DynamicImage, GrayImage, ImageFormat, RgbImage};
use tempfile::TempDir;

/// A folder that is removed with its files.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn root(&self) -> PathBuf {
        self.0.path().into()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }

    /// A flat grey PNG without EXIF.
    pub fn grey(&self, name: &str, code: u8) -> PathBuf {
        self.write(name, encode(&grey(4, 4, &[code; 16]), ImageFormat::Png))
    }

    #[cfg(unix)]
    pub fn pipe(&self, name: &str) -> PathBuf {
        let made = std::process::Command::new("mkfifo").arg(self.path(name)).status();
        assert!(made.unwrap().success());
        self.path(name)
    }

    /// Every name in it, hidden ones too, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.root()).unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names
    }
}

pub fn grey(width: u32, height: u32, codes: &[u8]) -> DynamicImage {
    GrayImage::from_raw(width, height, codes.into()).unwrap().into()
}

pub fn colourful() -> DynamicImage {
    RgbImage::from_fn(24, 16, |x, y| [x as u8 * 10, y as u8 * 15, (x * y / 2) as u8].into()).into()
}

pub fn encode(image: &DynamicImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub fn field(tag: Tag, value: Value) -> Field {
    Field { tag, ifd_num: In::PRIMARY, value }
}

pub fn short(tag: Tag, value: u16) -> Field {
    field(tag, Value::Short(vec![value]))
}

pub fn ratio(tag: Tag, numerator: u32, denominator: u32) -> Field {
    field(tag, Value::Rational(vec![(numerator, denominator).into()]))
}

/// A little-endian TIFF structure with `fields` and at most one strip.
fn tiff_structure(fields: &[Field], strips: &[&[u8]]) -> Vec<u8> {
    let mut writer = Writer::new();
    fields.iter().for_each(|field| writer.push_field(field));
    if !strips.is_empty() {
        writer.set_strips(strips, In::PRIMARY);
    }
    let mut bytes = Cursor::new(Vec::new());
    writer.write(&mut bytes, true).unwrap();
    bytes.into_inner()
}

/// An uncompressed TIFF, with one depth for each channel.
pub fn tiff(
    size: (u16, u16),
    depths: &[u16],
    photometric: u16,
    strip: &[u8],
    more: &[Field],
) -> Vec<u8> {
    let layout = [
        short(Tag::ImageWidth, size.0),
        short(Tag::ImageLength, size.1),
        field(Tag::BitsPerSample, Value::Short(depths.into())),
        short(Tag::PhotometricInterpretation, photometric),
        short(Tag::SamplesPerPixel, depths.len() as u16),
        short(Tag::RowsPerStrip, size.1),
    ];
    tiff_structure(&[&layout, more].concat(), &[strip])
}

/// An 8-bit grey `image` with EXIF `fields`.
pub fn with_exif(image: &DynamicImage, format: ImageFormat, fields: &[Field]) -> Vec<u8> {
    fn write(image: &DynamicImage, mut encoder: impl image::ImageEncoder, fields: &[Field]) {
        encoder.set_exif_metadata(tiff_structure(fields, &[])).unwrap();
        image.write_with_encoder(encoder).unwrap();
    }
    let mut bytes = Vec::new();
    match format {
        ImageFormat::Png => write(image, PngEncoder::new(&mut bytes), fields),
        ImageFormat::Jpeg => write(image, JpegEncoder::new(&mut bytes), fields),
        _ => {
            let size = (image.width() as u16, image.height() as u16);
            bytes = tiff(size, &[8], 1, image.as_bytes(), fields);
        }
    }
    bytes
}

pub fn timed(times: &str) -> ReadOptions {
    ReadOptions { times: Some(parse_shutters(times).unwrap()), ..ReadOptions::default() }
}

/// Reads with no options.
pub fn read(inputs: &[impl AsRef<Path>]) -> Result<LoadedBracket, FileError> {
    read_with(inputs, &ReadOptions::default())
}

pub fn read_with(
    inputs: &[impl AsRef<Path>],
    options: &ReadOptions,
) -> Result<LoadedBracket, FileError> {
    let inputs: Vec<_> = inputs.iter().map(|path| path.as_ref().to_owned()).collect();
    read_bracket(&inputs, options)
}

pub fn frame_of(path: &Path) -> Frame {
    frame_with(path, &timed("1"))
}

pub fn frame_with(path: &Path, options: &ReadOptions) -> Frame {
    let loaded = read_with(&[path], options).unwrap_or_else(|error| panic!("{error}"));
    loaded.bracket.exposures()[0].frame.clone()
}

pub fn seconds(loaded: &LoadedBracket) -> Vec<f64> {
    loaded.bracket.shutters().iter().map(|s| s.seconds()).collect()
}

pub fn names(loaded: &LoadedBracket) -> Vec<&str> {
    loaded.bracket.exposures().iter().map(|e| &*e.name).collect()
}

/// Checks that the message and hint hold all of `parts`, and hands the error back.
#[track_caller]
pub fn assert_refused<T>(result: Result<T, FileError>, parts: &[&str]) -> FileError {
    let Err(error) = result else {
        panic!("no error, where one with {parts:?} was due");
    };
    let text = format!("{error}\nhint: {}", error.hint().unwrap_or_default());
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
    error
}

#[track_caller]
pub fn assert_notice(loaded: &LoadedBracket, part: &str) {
    let notices = &loaded.notices;
    assert!(notices.iter().any(|n| n.contains(part)), "`{part}` is not in {notices:?}");
}
