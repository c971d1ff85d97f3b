//! The golden model again, in vector instructions, for video.
//!
//! The plain stages are the definition, and tests hold this to them in every bit. Here each
//! quantity is a strip of 16-bit values, and each stage is a few short loops that the compiler
//! vectorises once for each instruction set. Arithmetic wraps, since a check for overflow would
//! prevent that; `scope` admits only what cannot overflow.

mod band;
mod blend;
mod debayer;
mod instructions;
mod lookup;
mod picture;
mod response;
mod scope;
mod source;
mod statistics;
mod strip;
mod tone;
mod weights;

use rayon::prelude::*;

use super::statistics::Statistics;
use super::{CoreOutput, HdrPixel, INITIAL_AVERAGE, PerExposure, Window};
use crate::fixed::roms::luminance_weights;
use crate::fixed::{Settings, Tables};
use crate::{Frame, Image};
pub use instructions::InstructionSet;
use lookup::{CURVES, Curves};
pub(crate) use picture::debayer_bytes;
use response::Responses;
use statistics::Luminances;

/// Rows that one thread takes at a time.
const BAND: usize = 64;

/// Gives what [`super::run_frame_within`] gives. Samples, settings and tables that do not fit
/// the core's formats are left to that.
pub fn run_frame_within(
    frames: &[Frame],
    settings: &Settings,
    tables: &Tables,
    bits: usize,
    previous_average: Option<u16>,
    windows: &PerExposure<Window>,
) -> CoreOutput {
    run_frame_on(InstructionSet::best(), frames, settings, tables, bits, previous_average, windows)
        .unwrap_or_else(|| {
            super::run_frame_within(frames, settings, tables, bits, previous_average, windows)
        })
}

/// As [`run_frame_within`] on one instruction set. What that leaves to the plain path is `None`.
pub fn run_frame_on(
    instructions: InstructionSet,
    frames: &[Frame],
    settings: &Settings,
    tables: &Tables,
    bits: usize,
    previous_average: Option<u16>,
    windows: &PerExposure<Window>,
) -> Option<CoreOutput> {
    if !scope::holds(frames, settings, tables, bits) {
        return None;
    }
    let mut core = Core {
        frames,
        settings,
        windows,
        bits,
        average: previous_average.unwrap_or(INITIAL_AVERAGE),
        tables: Responses::new(tables),
        curves: &CURVES,
        luminance_weights: luminance_weights(),
    };
    if previous_average.is_none() {
        // A still passes through twice, as it does in the gateware.
        core.average = core.run(instructions).statistics.radiance.log_average;
    }
    Some(core.run(instructions))
}

/// All that the stages read.
struct Core<'a> {
    frames: &'a [Frame],
    settings: &'a Settings,
    windows: &'a PerExposure<Window>,
    bits: usize,
    average: u16,
    tables: Responses,
    curves: &'static Curves,
    luminance_weights: ([u16; 3], u16),
}

impl Core<'_> {
    fn run(&self, instructions: InstructionSet) -> CoreOutput {
        let Settings { width, height, .. } = *self.settings;
        let mut hdr = vec![HdrPixel::default(); width * height];
        let mut display = vec![[0; 3]; width * height];
        let bands = hdr.par_chunks_mut(BAND * width).zip(display.par_chunks_mut(BAND * width));
        let bands = bands.enumerate().map(|(i, (hdr, display))| {
            instructions.run(
                #[inline(always)]
                || band::run(self, i * BAND, hdr, display),
            )
        });
        let exposures = self.frames.par_iter().enumerate().map(|(k, frame)| {
            instructions.run(
                #[inline(always)]
                || statistics::exposure(frame, k, self.settings, self.bits),
            )
        });
        let (bands, exposures) = rayon::join(|| bands.collect::<Vec<_>>(), || exposures.collect());
        CoreOutput {
            hdr: Image::new(width, height, hdr),
            display: Image::new(width, height, display),
            statistics: Statistics { exposures, radiance: Luminances::total(&bands) },
        }
    }
}
