//! Builds TIFFs and DNGs byte by byte, so that no library's habits shape them.

#![allow(dead_code, reason = "two test targets use it, and each a part")]

use std::collections::BTreeMap;

use hdrcam_model::Image;

pub const BITS: u16 = 258;
pub const COMPRESSION: u16 = 259;
pub const PHOTOMETRIC: u16 = 262;
pub const MAKE: u16 = 271;
pub const MODEL: u16 = 272;
pub const ORIENTATION: u16 = 274;
pub const PREDICTOR: u16 = 317;
pub const SAMPLE_FORMAT: u16 = 339;
pub const PATTERN_SIZE: u16 = 33421;
pub const PATTERN: u16 = 33422;
pub const EXPOSURE_TIME: u16 = 33434;
pub const F_NUMBER: u16 = 33437;
pub const ISO: u16 = 34855;
pub const DNG_VERSION: u16 = 50706;
pub const LINEARISATION: u16 = 50712;
pub const BLACK_PERIOD: u16 = 50713;
pub const BLACK: u16 = 50714;
pub const BLACK_OF_COLUMNS: u16 = 50715;
pub const BLACK_OF_ROWS: u16 = 50716;
pub const WHITE: u16 = 50717;
pub const CROP_ORIGIN: u16 = 50719;
pub const CROP_SIZE: u16 = 50720;
pub const MATRICES: [u16; 2] = [50721, 50722];
pub const ANALOG_BALANCE: u16 = 50727;
pub const NEUTRAL: u16 = 50728;
pub const WHITE_XY: u16 = 50729;
pub const ILLUMINANTS: [u16; 2] = [50778, 50779];
pub const ACTIVE_AREA: u16 = 50829;
pub const MASKED_AREAS: u16 = 50830;
pub const OPCODE_LISTS: [u16; 3] = [51008, 51009, 51022];
const STRIP: u16 = 273;
const STRIP_BYTES: u16 = 279;

pub const SRGB_OF_XYZ: [f64; 9] =
    [3.2406, -1.5372, -0.4986, -0.9689, 1.8758, 0.0415, 0.0557, -0.204, 1.057];

/// One little-endian image in one strip.
#[derive(Clone, Default)]
pub struct Tiff {
    /// Each tag's type, count and bytes.
    tags: BTreeMap<u16, (u16, usize, Vec<u8>)>,
    pub strip: Vec<u8>,
}

impl Tiff {
    /// Grey or RGB. Each row of `samples` holds its pixels' `planes` together.
    pub fn new(samples: &Image<u16>, planes: usize, bits: u16) -> Self {
        let row = |y| -> Vec<u8> {
            if bits == 16 {
                return samples.row(y).iter().flat_map(|code| code.to_le_bytes()).collect();
            }
            let of_code = |&code: &u16| (0..bits).rev().map(move |bit| (code >> bit & 1) as u8);
            let all: Vec<_> = samples.row(y).iter().flat_map(of_code).collect();
            all.chunks(8)
                .map(|byte| byte.iter().zip(0..).map(|(b, i)| b << (7 - i)).sum())
                .collect()
        };
        let [width, height] = [samples.width() / planes, samples.height()].map(|n| n as u16);
        Self::default()
            .stored_as((0..samples.height()).flat_map(row).collect())
            .shorts(256, &[width])
            .shorts(257, &[height])
            .shorts(BITS, &vec![bits; planes])
            .shorts(COMPRESSION, &[1])
            .shorts(PHOTOMETRIC, &[if planes == 1 { 1 } else { 2 }])
            .shorts(277, &[planes as u16])
            .shorts(278, &[height])
    }

    /// An RGGB mosaic with no other tag, not even the camera's name.
    pub fn dng(mosaic: &Image<u16>, bits: u16) -> Self {
        Self::new(mosaic, 1, bits)
            .shorts(PHOTOMETRIC, &[32803])
            .bytes(DNG_VERSION, &[1, 4, 0, 0])
            .shorts(PATTERN_SIZE, &[2, 2])
            .bytes(PATTERN, &[0, 1, 1, 2])
    }

    pub fn stored_as(self, strip: Vec<u8>) -> Self {
        Self { strip, ..self }
    }

    pub fn with(mut self, tag: u16, kind: u16, count: usize, bytes: Vec<u8>) -> Self {
        self.tags.insert(tag, (kind, count, bytes));
        self
    }

    pub fn without(mut self, tag: u16) -> Self {
        self.tags.remove(&tag);
        self
    }

    pub fn bytes(self, tag: u16, values: &[u8]) -> Self {
        self.with(tag, 1, values.len(), values.into())
    }

    pub fn text(self, tag: u16, text: &[u8]) -> Self {
        self.with(tag, 2, text.len() + 1, [text, &[0]].concat())
    }

    pub fn shorts(self, tag: u16, values: &[u16]) -> Self {
        self.with(tag, 3, values.len(), values.iter().flat_map(|v| v.to_le_bytes()).collect())
    }

    pub fn long(self, tag: u16, value: usize) -> Self {
        self.with(tag, 4, 1, (value as u32).to_le_bytes().into())
    }

    /// Signed if any is negative.
    pub fn ratios(self, tag: u16, values: &[f64]) -> Self {
        let pairs = values.iter().flat_map(|value| [(value * 1e5).round() as i32, 100_000]);
        let kind = if values.iter().any(|&value| value < 0.0) { 10 } else { 5 };
        self.with(tag, kind, values.len(), pairs.flat_map(i32::to_le_bytes).collect())
    }

    /// Each has its number and its parameters.
    pub fn opcodes(self, tag: u16, opcodes: &[(u32, Vec<u8>)]) -> Self {
        let mut list = words(&[opcodes.len() as u32]);
        for (id, parameters) in opcodes {
            list.extend(words(&[*id, 0x0103_0000, 1, parameters.len() as u32]));
            list.extend(parameters);
        }
        self.with(tag, 7, list.len(), list)
    }

    pub fn file(self) -> Vec<u8> {
        let mut file = b"II*\0....".to_vec();
        let directory = self.append_to(&mut file);
        file[4..8].copy_from_slice(&(directory as u32).to_le_bytes());
        file
    }

    /// The layout of rpicam-still and of most cameras, where `first` is a preview.
    pub fn file_behind(self, first: Self) -> Vec<u8> {
        let mut file = self.file();
        let inner = u32::from_le_bytes(*file[4..].first_chunk().unwrap());
        let directory = first.long(254, 1).long(330, inner as usize).append_to(&mut file);
        file[4..8].copy_from_slice(&(directory as u32).to_le_bytes());
        file
    }

    /// Gives the directory's offset.
    fn append_to(self, file: &mut Vec<u8>) -> usize {
        let (start, length) = (file.len(), self.strip.len());
        file.extend(&self.strip);
        let tags = self.long(STRIP, start).long(STRIP_BYTES, length).tags;
        let mut entries = (tags.len() as u16).to_le_bytes().to_vec();
        for (tag, (kind, count, mut bytes)) in tags {
            if bytes.len() > 4 {
                let offset = (file.len() as u32).to_le_bytes().into();
                file.extend(std::mem::replace(&mut bytes, offset));
            }
            bytes.resize(4, 0);
            entries.extend([tag, kind].map(u16::to_le_bytes).as_flattened());
            entries.extend((count as u32).to_le_bytes());
            entries.extend(bytes);
        }
        let directory = file.len();
        file.extend([&entries[..], &[0; 4]].concat());
        directory
    }
}

/// An opcode's integers.
pub fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

pub fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

pub fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

/// One map for each place in the mosaic, as Android's DngCreator writes them. `gain` takes that
/// place, and a position in parts of the width and the height.
pub fn gain_maps(size: (u32, u32), gain: impl Fn(u32, f64, f64) -> f64) -> Vec<(u32, Vec<u8>)> {
    let map = |place: u32| {
        let area = [place / 2, place % 2, size.1, size.0, 0, 1, 2, 2, 13, 17];
        let point = |i: u32| gain(place, f64::from(i % 17) / 16.0, f64::from(i / 17) / 12.0) as f32;
        let gains: Vec<_> = (0..13 * 17).map(point).collect();
        let spacing = doubles(&[1.0 / 12.0, 1.0 / 16.0, 0.0, 0.0]);
        (9, [words(&area), spacing, words(&[1]), floats(&gains)].concat())
    };
    (0..4).map(map).collect()
}
