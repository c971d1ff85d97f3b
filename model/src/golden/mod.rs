//! The golden model: the core in integers, bit for bit, with no notion of clocks.
//!
//! Each stage has the name of its module in the gateware.

pub mod balance;
pub mod blend;
pub mod debayer;
pub mod disagreement;
pub mod display;
pub mod fast;
pub mod framer;
pub mod levels;
pub mod luminance;
pub mod response;
pub mod shares;
pub mod statistics;
pub mod tone;
pub mod weights;
mod window;

use crate::fixed::format::{ABSENT_COST, LOG_WHITE};
use crate::fixed::roms::Rom;
use crate::fixed::{Job, Settings, Shape, Tables};
use crate::{Frame, Image, Srgb8};
use debayer::Colour;
use response::Reading;
use statistics::{ExposureStatistics, RadianceStatistics, Statistics};
pub use window::Window;

/// One value for each exposure that any core can have.
pub type PerExposure<T> = [T; Shape::MAX_EXPOSURES];

/// The log-average that tone mapping starts from after a reset.
pub const INITIAL_AVERAGE: u16 = LOG_WHITE;

/// One beat of the HDR stream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct HdrPixel {
    /// Red, green and blue log radiance.
    pub radiance: [u16; 3],
    /// The exposure with the largest weight.
    pub dominant: u8,
}

/// What the core's three streams carry for one frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CoreOutput {
    /// The HDR stream.
    pub hdr: Image<HdrPixel>,
    /// The display stream.
    pub display: Srgb8,
    /// The statistics stream.
    pub statistics: Statistics,
}

/// Merges a still, which is tone-mapped by its own log-average.
pub fn run_still(job: &Job) -> CoreOutput {
    run_frame(&job.frames, &job.settings, &job.tables, job.shape.bits, None)
}

/// One frame through the core. `frames` has at least the exposures in use; the statistics
/// cover all of them. With no `previous_average`, the frame is taken to follow itself.
pub fn run_frame(
    frames: &[Frame],
    settings: &Settings,
    tables: &Tables,
    bits: usize,
    previous_average: Option<u16>,
) -> CoreOutput {
    let windows = std::array::from_fn(|_| Window::whole(settings.width, settings.height));
    run_frame_within(frames, settings, tables, bits, previous_average, &windows)
}

/// As [`run_frame`], where each exposure has weight only inside its window. The statistics,
/// and all that is asked of the reference, still see its samples outside.
pub fn run_frame_within(
    frames: &[Frame],
    settings: &Settings,
    tables: &Tables,
    bits: usize,
    previous_average: Option<u16>,
    windows: &PerExposure<Window>,
) -> CoreOutput {
    let hdr = Image::from_rows(settings.width, settings.height, |y| {
        let mut row = vec![PerExposure::<Reading>::default(); settings.width];
        for (k, frame) in frames.iter().enumerate().take(settings.count) {
            for (x, pixel) in row.iter_mut().enumerate() {
                let colour = colour_at(frame, k, settings, bits, x, y);
                pixel[k] = response::read(colour, settings.offsets[k], tables);
            }
        }
        merge_row(&row, |k, x| windows[k].contains(x, y), settings)
    });
    let luminance = hdr.map(|pixel| luminance::luminance(pixel.radiance));
    let radiance = RadianceStatistics::of(luminance.pixels());
    let average = previous_average.unwrap_or(radiance.log_average);
    let display = Image::from_rows(settings.width, settings.height, |y| {
        let pixels = hdr.row(y).iter().zip(luminance.row(y));
        let mapped = pixels.map(|(pixel, &y)| tone::tone(pixel.radiance, y, average, settings));
        mapped.map(|light| display::display(light, settings)).collect()
    });
    let exposure = |(k, frame)| ExposureStatistics::of(frame, k, settings, bits);
    let exposures = frames.iter().enumerate().map(exposure).collect();
    CoreOutput { hdr, display, statistics: Statistics { exposures, radiance } }
}

fn colour_at(
    frame: &Frame,
    k: usize,
    settings: &Settings,
    bits: usize,
    x: usize,
    y: usize,
) -> Colour {
    let level = |raw| levels::level(raw, settings.levels);
    let codes = match frame {
        Frame::Bayer(mosaic, _) => {
            let sample = |x, y| level(mosaic.at(x, y));
            return debayer::debayer(sample, mosaic.size(), settings.patterns[k], bits, x, y);
        }
        Frame::Rgb(image) => image.at(x, y),
        Frame::Mono(image) => [image.at(x, y); 3],
    };
    Colour { codes: codes.map(|raw| level(raw).code), touched: false }
}

fn merge_row(
    row: &[PerExposure<Reading>],
    is_present: impl Fn(usize, usize) -> bool,
    settings: &Settings,
) -> Vec<HdrPixel> {
    let penalties = disagreement::penalties_within(row, &is_present, settings);
    let merge = |(x, (pixel, penalties))| {
        let costs = weights::costs(pixel, settings);
        let costs = std::array::from_fn(|k| if is_present(k, x) { costs[k] } else { ABSENT_COST });
        let shares = shares::shares(&costs, penalties, settings);
        let blended = blend::blend(pixel, &shares.shares, settings);
        HdrPixel { radiance: balance::balance(blended, settings), dominant: shares.dominant }
    };
    row.iter().zip(&penalties).enumerate().map(merge).collect()
}

/// `log2(2^a + 2^b)`, by one of the `ADD_` tables.
pub fn log_add(a: i32, b: i32, excess: &Rom) -> i32 {
    a.max(b) + excess.at(a - b)
}
