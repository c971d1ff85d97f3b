//! The camera's merge, done again on the host from a frame's raw exposures.

use std::array::from_fn;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use hdrcam_model::camera::format::{log_rgb32, radiance_of_log_rgb32};
use hdrcam_model::camera::{self, Reference, SensorFrame, Setup, Shift};
use hdrcam_model::fixed::{Settings, Tables};
use hdrcam_model::golden::{CoreOutput, HdrPixel};
use hdrcam_model::{Image, Radiance};
use hdrcam_protocol::camera::sensor::{BITS, LEAST_SIDE, UNIT_TICKS};
use hdrcam_protocol::camera::{Feature, chunk};

use crate::shutters::seconds;
use crate::{Camera, Frame, LinkError};

/// The features that the core's pixels depend on, besides what comes with a frame.
const SHAPING: [Feature; 7] = [
    Feature::Deghost,
    Feature::Black,
    Feature::White,
    Feature::Gain,
    Feature::Key,
    Feature::WhitePoint,
    Feature::Matrix,
];

/// The golden model with a camera's settings. A stream carries one format at a time; from
/// `BayerBG10`, this gives all the others, and which exposure weighed most.
#[derive(Clone, Debug)]
pub struct Replica {
    /// The core's registers, which may be changed to see what the camera would make then.
    pub settings: Settings,
    tables: Arc<Tables>,
    capacity: usize,
}

impl Replica {
    /// Reads the settings and the tables.
    pub fn new(camera: &Camera) -> Result<Self, LinkError> {
        let words = camera.tables()?;
        let tables = Arc::new(hdrcam_words::camera::tables(|table| words.of(table)));
        Ok(Self { settings: settings(camera)?, tables, capacity: camera.capacity().exposures })
    }

    /// Reads the settings again, but not the tables.
    pub fn refreshed(&self, camera: &Camera) -> Result<Self, LinkError> {
        Ok(Self { settings: settings(camera)?, ..self.clone() })
    }

    /// What the core made of `frame`, if that has raw exposures that make sense.
    pub fn merge(&self, frame: &Frame) -> Option<CoreOutput> {
        let made = frame.exposures()?;
        let lanes = made.exposures.iter().zip(frame.mosaics()?).enumerate();
        let mut frames: Vec<_> =
            lanes.map(|(k, (used, mosaic))| as_read(k, used, &mosaic)).collect::<Option<_>>()?;
        frames.sort_by_key(|frame| Reverse(made.exposures[frame.set].age));
        let height = frame.size().1 / frames.len();
        let has_whole = frames.iter().any(|frame| frame.mosaic.height() == height);
        let levels = self.settings.levels;
        if !has_whole || frames.len() > self.capacity || levels.black >= levels.white {
            return None;
        }

        let average = u16::try_from(made.tone_average).ok()?;
        let shift = |k: usize| {
            let (dx, dy) = made.exposures.get(k).map_or((0, 0), |used| used.shift);
            Shift { dx, dy }
        };
        let setup = Setup {
            capacity: self.capacity,
            unit_ticks: UNIT_TICKS,
            reference: Reference::Exposure(made.reference as usize),
            shifts: from_fn(shift),
            positions: None,
            core: Settings { average_min: average, average_max: average, ..self.settings },
        };
        Some(camera::merge(&frames, &setup, &self.tables, average).output)
    }

    /// The core's `pixels` as `LogRGB32` would carry them.
    pub fn radiance(pixels: &Image<HdrPixel>) -> Radiance {
        let (width, height) = pixels.size();
        radiance_of_log_rgb32(&log_rgb32(pixels), width, height, seconds(UNIT_TICKS))
    }
}

fn settings(camera: &Camera) -> Result<Settings, LinkError> {
    let places =
        SHAPING.iter().flat_map(|&feature| (0..feature.words()).map(move |i| (feature, i)));
    let addresses: Vec<_> = places.clone().map(|(feature, i)| feature.address(i)).collect();
    let words: BTreeMap<_, _> = places.zip(camera.channel().read(&addresses)?).collect();
    Ok(hdrcam_words::camera::core(|feature, i| words.get(&(feature, i)).copied().unwrap_or(0)))
}

/// Lane `k` as the sensor read it. The lane stands for its place in the sequence.
fn as_read(k: usize, used: &chunk::Exposure, mosaic: &hdrcam_model::Frame) -> Option<SensorFrame> {
    let (width, height) = mosaic.size();
    let (top, rows) = (used.top as usize, used.rows as usize);
    if rows < LEAST_SIDE || top + rows > height || used.ticks > UNIT_TICKS {
        return None;
    }
    let samples = mosaic.samples()[top * width..][..rows * width].iter();
    let samples = samples.map(|&code| code.min((1 << BITS) - 1)).collect();
    let mosaic = Arc::new(Image::new(width, rows, samples));
    Some(SensorFrame { number: 0, set: k, ticks: used.ticks, first_line: top, mosaic })
}
