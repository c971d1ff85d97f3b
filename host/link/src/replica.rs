//! The camera's merge, done again on the host from a frame's raw exposures.

use std::array::from_fn;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use hdrcam_model::camera::format::{log_rgb32, radiance_of_log_rgb32};
use hdrcam_model::camera::{self, Reference, SensorFrame, Setup, Shift};
use hdrcam_model::fixed::{Settings, Tables};
use hdrcam_model::golden::{CoreOutput, HdrPixel};
use hdrcam_model::{Image, Radiance};
use hdrcam_protocol::camera::sensor::{BITS, LEAST_SIDE, UNIT_TICKS};
use hdrcam_protocol::camera::{Feature, PixelFormat};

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

/// The debayer and the comparison along a line look less far than this, together.
const REACH: usize = 16;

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
        self.merge_only(frame, &(0..frame.size().0))
    }

    /// The same for some `columns` and a margin, with the column that the margin begins at. The
    /// margin's pixels and the statistics are not the camera's.
    pub fn merge_around(
        &self,
        frame: &Frame,
        columns: Range<usize>,
    ) -> Option<(usize, CoreOutput)> {
        let shifts = frame.exposures()?.exposures.iter().map(|used| used.shift.0.unsigned_abs());
        let (margin, width) = (REACH + shifts.max()? as usize, frame.size().0);
        let first = columns.start.min(width).saturating_sub(margin) & !1;
        let end = (columns.end + margin).next_multiple_of(2).min(width);
        Some((first, self.merge_only(frame, &(first..end))?))
    }

    fn merge_only(&self, frame: &Frame, columns: &Range<usize>) -> Option<CoreOutput> {
        let made = frame.exposures()?;
        let lanes = (0..made.exposures.len()).map(|k| as_read(frame, k, columns));
        let mut frames: Vec<_> = lanes.collect::<Option<_>>()?;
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

/// The `columns` of lane `k` as the sensor read them. The lane stands for its place in the sequence.
fn as_read(frame: &Frame, k: usize, columns: &Range<usize>) -> Option<SensorFrame> {
    let (lanes, (width, lines)) = (&frame.exposures()?.exposures, frame.size());
    let (used, height) = (lanes[k], lines / lanes.len());
    let (top, rows) = (used.top as usize, used.rows as usize);
    let is_raw = frame.format() == PixelFormat::Raw10 && !frame.is_trial();
    if !is_raw || rows < LEAST_SIDE || top + rows > height || used.ticks > UNIT_TICKS {
        return None;
    }
    let mut samples = Vec::with_capacity(rows * columns.len());
    for line in frame.pixels().as_chunks().0.chunks(width).skip(k * height + top).take(rows) {
        let codes = line[columns.clone()].iter().map(|&bytes| u16::from_le_bytes(bytes));
        samples.extend(codes.map(|code| code.min((1 << BITS) - 1)));
    }
    let mosaic = Arc::new(Image::new(columns.len(), rows, samples));
    Some(SensorFrame { number: 0, set: k, ticks: used.ticks, first_line: top, mosaic })
}
