//! A whole frame, and its pixels as images.

use hdrcam_model::camera::SENSOR_PATTERN;
use hdrcam_model::camera::format::{picture_of_bayer8, radiance_of_log_rgb32};
use hdrcam_model::golden::statistics::Statistics;
use hdrcam_model::{Image, Radiance, Shutter, Srgb8};
use hdrcam_protocol::camera::chunk::{self, Exposures};
use hdrcam_protocol::camera::gvsp::{Leader, payload};
use hdrcam_protocol::camera::sensor::{LEAST_SIDE, SETS, UNIT_TICKS};
use hdrcam_protocol::camera::{CLOCK_HZ, PixelFormat};

use crate::shutters::{seconds, shutters};

/// A frame of which every packet arrived, and whose parts agree with its leader.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    block: u16,
    leader: Leader,
    format: PixelFormat,
    exposures: Option<Exposures>,
    payload: Vec<u8>,
}

impl Frame {
    /// Checks a block's `payload` against its `leader`.
    pub fn new(block: u16, leader: Leader, payload: Vec<u8>) -> Option<Self> {
        let format = PixelFormat::from_word(leader.pixel_format)?;
        let (width, height) = (leader.width as usize, leader.height as usize);
        let mut image_bytes = width.checked_mul(height)?.checked_mul(format.bytes())?;
        let (image, exposures) = match leader.payload {
            payload::IMAGE => (&payload[..], None),
            payload::IMAGE_WITH_CHUNKS => {
                (chunk::find(&payload, chunk::IMAGE)?, chunk::find(&payload, chunk::EXPOSURES))
            }
            payload::CHUNKS => {
                image_bytes = 0;
                (&payload[..0], chunk::find(&payload, chunk::EXPOSURES))
            }
            _ => return None,
        };
        let exposures = exposures.map_or(Some(None), |data| Exposures::decode(data).map(Some))?;
        let is_sound = width.min(height) >= LEAST_SIDE
            && image.len() == image_bytes
            && image.as_ptr() == payload.as_ptr();
        is_sound.then_some(Self { block, leader, format, exposures, payload })
    }

    /// Its number in the stream, which skips 0 when it wraps.
    pub fn block(&self) -> u16 {
        self.block
    }

    /// Its leader.
    pub fn leader(&self) -> &Leader {
        &self.leader
    }

    /// What its pixels are.
    pub fn format(&self) -> PixelFormat {
        self.format
    }

    /// Its width and height. Raw exposures count all their lines.
    pub fn size(&self) -> (usize, usize) {
        (self.leader.width as usize, self.leader.height as usize)
    }

    /// When its merge began, by the camera's clock.
    pub fn seconds(&self) -> f64 {
        self.leader.timestamp as f64 / f64::from(CLOCK_HZ)
    }

    /// Whether it is a trial, which has statistics and no pixels. Only a camera whose
    /// `ShiftWait` is set sends any.
    pub fn is_trial(&self) -> bool {
        self.leader.payload == payload::CHUNKS
    }

    /// The pixels as they came.
    pub fn pixels(&self) -> &[u8] {
        let (width, height) = self.size();
        &self.payload[..if self.is_trial() { 0 } else { width * height * self.format.bytes() }]
    }

    /// The pixels and the chunks as they came.
    pub fn payload(&self) -> &[u8] {
        &self.payload
    }

    /// What it was made of, if that chunk was sent.
    pub fn exposures(&self) -> Option<&Exposures> {
        self.exposures.as_ref()
    }

    /// Its exposure times, shortest first; none without that chunk.
    pub fn shutters(&self) -> Vec<Shutter> {
        shutters(self.exposures.iter().flat_map(|made| &made.exposures).map(|one| one.ticks))
    }

    /// The core's statistics, if that chunk was sent. They cover the camera's whole capacity.
    pub fn statistics(&self) -> Option<Statistics> {
        let count = self.exposures.as_ref()?.exposures.len();
        let (width, lines) = self.size();
        let height = lines / self.format.lines(1, count);
        let data = chunk::find(&self.payload, chunk::STATISTICS)?;
        let beats = hdrcam_words::statistics_beats(width, height);
        let lanes = (2..=SETS).find(|lanes| 4 * lanes * beats == data.len())?;
        let words: Vec<_> =
            data.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect();
        let packet: Vec<_> = words.chunks(lanes).collect();
        Some(hdrcam_words::statistics(&packet, width, height))
    }

    /// The tone-mapped picture, from either format that carries it.
    pub fn picture(&self) -> Option<Srgb8> {
        let (width, height) = self.size();
        match self.format {
            _ if self.is_trial() => None,
            PixelFormat::Rgb8 => {
                Some(Image::new(width, height, self.pixels().as_chunks().0.into()))
            }
            PixelFormat::Bayer8 => Some(picture_of_bayer8(self.pixels(), width, height)),
            _ => None,
        }
    }

    /// The radiance, from [`PixelFormat::LogRgb32`].
    pub fn radiance(&self) -> Option<Radiance> {
        let (width, height) = self.size();
        let decode = || radiance_of_log_rgb32(self.pixels(), width, height, seconds(UNIT_TICKS));
        (self.format == PixelFormat::LogRgb32 && !self.is_trial()).then(decode)
    }

    /// The sensor's mosaics, shortest first, from [`PixelFormat::Raw10`] with its exposures.
    pub fn mosaics(&self) -> Option<Vec<hdrcam_model::Frame>> {
        let count = self.exposures.as_ref()?.exposures.len();
        let is_raw = self.format == PixelFormat::Raw10 && self.size().1.is_multiple_of(count);
        let each = self.pixels().chunks((self.pixels().len() / count).max(1));
        (is_raw && !self.is_trial()).then(|| each.map(|lines| self.mosaic_of(lines)).collect())
    }

    /// Whole `lines` of this frame's pixels, taken as raw samples.
    pub(crate) fn mosaic_of(&self, lines: &[u8]) -> hdrcam_model::Frame {
        let (samples, (width, _)) = (lines.as_chunks().0, self.size());
        let codes = samples.iter().map(|&sample| u16::from_le_bytes(sample)).collect();
        hdrcam_model::Frame::Bayer(Image::new(width, samples.len() / width, codes), SENSOR_PATTERN)
    }
}
