//! The golden model of the camera's pixel path: from the sensor's last frames to the stream.

pub mod auto_exposure;
pub mod format;
mod partial;
mod shift;
pub mod test_scene;

use std::array::from_fn;
use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use crate::fixed::format::{LOG_FRACTION, LOG_WHITE, STOPS_BITS, saturate};
use crate::fixed::{Settings, Shape, Tables};
use crate::golden::{CoreOutput, PerExposure, fast};
use crate::{BayerPattern, Frame, Image, Tone};
pub use shift::{Positions, Shift};

/// Bits in a sensor's sample.
pub const SENSOR_BITS: usize = 10;
/// The sensor's mosaic.
pub const SENSOR_PATTERN: BayerPattern = BayerPattern::Bggr;

/// One frame from the sensor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SensorFrame {
    /// Counts the sensor's frames.
    pub number: u32,
    /// Its place in the sensor's sequence, below 4.
    pub set: usize,
    /// Its exposure time.
    pub ticks: u32,
    /// The sensor's line that its first row comes from.
    pub first_line: usize,
    /// Its samples, of [`SENSOR_BITS`] in [`SENSOR_PATTERN`].
    pub mosaic: Arc<Image<u16>>,
}

/// The frame whose moment the result shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reference {
    /// The middle exposure; the longer of two.
    Middle,
    /// The frame that came last, for motion at the full rate.
    Newest,
    /// A lane: 0 is the shortest. Past the last, it means the last.
    Exposure(usize),
}

/// What the camera is, and what its host has set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setup {
    /// The exposures that the core has.
    pub capacity: usize,
    /// The fixed time that radiance is measured in.
    pub unit_ticks: u32,
    /// The reference.
    pub reference: Reference,
    /// The shift of each set's frames.
    pub shifts: [Shift; Shape::MAX_EXPOSURES],
    /// What takes their place for the frames that it covers.
    pub positions: Option<Positions>,
    /// The core's registers, with thresholds by lane. The size, count, reference, patterns and
    /// offsets are not read: they follow from the frames.
    pub core: Settings,
}

/// One HDR frame, and how it was made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CameraFrame {
    /// For each lane of the core, the index of its frame.
    pub order: Vec<usize>,
    /// The lane that was the reference.
    pub reference: usize,
    /// The shift that each lane was read with.
    pub shifts: Vec<Shift>,
    /// The rows of the picture that each lane's frame has.
    pub rows: Vec<Range<usize>>,
    /// The log-average that it was tone-mapped by.
    pub tone_average: u16,
    /// The core's streams. The statistics cover its whole capacity.
    pub output: CoreOutput,
}

/// Merges the sensor's last consecutive `frames`, oldest first. They take the core's lanes
/// shortest first, and the newer first among equal times. Spare lanes are given zeros.
///
/// The tallest frame fills the picture, and the others may have only some of its rows. Such a
/// frame cannot be the reference: the longest whole one takes its place.
///
/// # Panics
/// If there are no frames or more than the capacity, if one lies outside the picture, or if
/// a set is past the last.
pub fn merge(
    frames: &[SensorFrame],
    setup: &Setup,
    tables: &Tables,
    previous_average: u16,
) -> CameraFrame {
    let count = frames.len();
    assert!((1..=setup.capacity).contains(&count), "{count} frames for {} lanes", setup.capacity);

    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|&index| (frames[index].ticks, Reverse(index)));
    let lanes: Vec<_> = order.iter().map(|&index| &frames[index]).collect();
    let placed = partial::place(&lanes);
    let (width, height) = placed[0].mosaic.size();
    let wanted = match setup.reference {
        Reference::Middle => count / 2,
        Reference::Newest => order.iter().take_while(|&&index| index != count - 1).count(),
        Reference::Exposure(lane) => lane.min(count - 1),
    };
    let mut candidates = [wanted].into_iter().chain((0..count).rev());
    let reference = candidates.find(|&k| placed[k].is_whole()).expect("the tallest is whole");

    let (newest, age) = (frames[count - 1].number, |k: usize| (count - 1 - order[k]) as u32);
    let shift = |k: usize| {
        let measured = setup.positions.and_then(|p| p.between(newest, age(k), age(reference)));
        measured.unwrap_or(setup.shifts[lanes[k].set])
    };
    let shifts: PerExposure<_> = from_fn(|k| if k < count { shift(k) } else { Shift::default() });
    let patterns = shifts.map(|shift| shift.pattern(SENSOR_PATTERN));
    let offsets = from_fn(|k| lanes.get(k).map_or(0, |f| offset(setup.unit_ticks, f.ticks)));
    let tone_average = tone_average(previous_average, offsets[count - 1], &setup.core);
    let settings = Settings {
        width,
        height,
        count,
        reference,
        patterns,
        offsets,
        average_min: tone_average,
        average_max: tone_average,
        ..setup.core
    };

    let mosaic = |k: usize| match placed.get(k) {
        Some(frame) => shifts[k].undo(&frame.mosaic),
        None => Image::new(width, height, vec![0; width * height]),
    };
    let inputs: Vec<_> =
        (0..setup.capacity).map(|k| Frame::Bayer(mosaic(k), patterns[k])).collect();
    let rows: Vec<_> = placed.iter().map(|frame| frame.rows.clone()).collect();
    let window = |k: usize| shifts[k].window_of(rows.get(k).unwrap_or(&(0..height)), width, height);
    let windows = from_fn(window);
    let average = Some(tone_average);
    let output = fast::run_frame_within(&inputs, &settings, tables, SENSOR_BITS, average, &windows);
    CameraFrame { order, reference, shifts: shifts[..count].into(), rows, tone_average, output }
}

/// The log-average for the frame after `frame`: one part in 2 to the `smoothing` of the way from
/// the one that it was tone-mapped by to its own, rounded toward its own.
pub fn next_average(frame: &CameraFrame, smoothing: u32) -> u16 {
    let (used, found) = (frame.tone_average, frame.output.statistics.radiance.log_average);
    let step = used.abs_diff(found).div_ceil(1 << smoothing);
    if found < used { used - step } else { used + step }
}

/// The stops by which `ticks` is shorter than the unit, as the core's register holds them.
pub fn offset(unit_ticks: u32, ticks: u32) -> u16 {
    stops(f64::from(unit_ticks) / f64::from(ticks))
}

fn stops(ratio: f64) -> u16 {
    saturate(ratio.log2(), LOG_FRACTION, STOPS_BITS)
}

/// The floor follows the longest exposure, so that a black frame stays dark at any shutter.
fn tone_average(previous: u16, longest_offset: u16, core: &Settings) -> u16 {
    let darkest = longest_offset + LOG_WHITE - stops(1.0 / Tone::DARKEST_AVERAGE);
    previous.max(core.average_min).max(darkest).min(core.average_max)
}
