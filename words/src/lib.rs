//! The model's values as the words that cross the core's ports.

pub mod camera;

use std::ops::RangeInclusive;

use hdrcam_model::fixed::format::*;
use hdrcam_model::fixed::{Settings, Shape, Tables};
use hdrcam_model::golden::HdrPixel;
use hdrcam_model::golden::statistics::{
    Counts, ExposureStatistics, RadianceStatistics, Statistics,
};
use hdrcam_model::{Deghost, InputKind};
use hdrcam_protocol::layout::{self, *};
use hdrcam_protocol::{Register, Table};

// The protocol states its fields apart from the model's formats; they must agree.
const _: () = assert!(
    LOG_SIGNAL.offset == 0
        && LOG_SIGNAL.bits == STOPS_BITS
        && STRICTNESS.bits == STRICTNESS_BITS
        && HEADROOM.bits == HEADROOM_BITS
        && HAT.offset == 0
        && HAT.bits == TABLE_COST_BITS
        && FADE.bits == TABLE_COST_BITS
        && TOLERANCE.bits == TABLE_COST_BITS
);

/// The words of one of `tables`, by code.
pub fn table(tables: &Tables, which: Table) -> Vec<u64> {
    let pack = |values: [u16; 3]| {
        let fields = which.fields().into_iter().zip(values);
        fields.map(|(field, value)| field.put(value)).sum()
    };
    match which {
        Table::Response => {
            let entries = tables.response.iter();
            entries.map(|e| pack([e.log_signal, e.strictness, e.headroom])).collect()
        }
        Table::Weight => {
            let entries = tables.weight.iter();
            entries.map(|e| pack([e.hat, e.fade, e.tolerance])).collect()
        }
    }
}

/// The words that `register` holds for `settings`; zero for one that is no setting.
pub fn register(register: Register, settings: &Settings, shape: Shape) -> Vec<u64> {
    let word = |i: usize| match register {
        Register::Width => settings.width as u64,
        Register::Height => settings.height as u64,
        Register::Count => settings.count as u64,
        Register::Reference => settings.reference as u64,
        Register::Deghost => settings.deghost as u64,
        Register::Black => settings.levels.black.into(),
        Register::White => settings.levels.white.into(),
        Register::Pattern => settings.patterns[i] as u64,
        Register::Offset => settings.offsets[i].into(),
        Register::Low => settings.thresholds[i].low.into(),
        Register::High => settings.thresholds[i].high.into(),
        Register::Gain => settings.gains[i].into(),
        Register::Key => settings.key.into(),
        Register::WhitePoint => settings.white_point.into(),
        Register::AverageMin => settings.average_min.into(),
        Register::AverageMax => settings.average_max.into(),
        Register::Matrix => settings.matrix[i / 3][i % 3] as u64 & ones(MATRIX_BITS),
        _ => 0,
    };
    (0..register.elements(shape.exposures)).map(word).collect()
}

/// The values that `register` takes in a core of `shape`; none if it is read-only.
pub fn limits(register: Register, shape: Shape) -> Option<RangeInclusive<u64>> {
    Some(match register {
        Register::Control => 0..=HOLD.put(true) | PAUSE.put(true),
        Register::Width => (shape.min_side() * shape.lanes) as u64..=shape.width as u64,
        Register::Height => shape.min_side() as u64..=shape.height as u64,
        Register::Count => 1..=shape.exposures as u64,
        Register::Reference => 0..=shape.exposures as u64 - 1,
        Register::Deghost => 0..=Deghost::Adaptive as u64,
        Register::Black | Register::White | Register::Low | Register::High => 0..=ones(shape.bits),
        Register::Pattern => 0..=3,
        Register::Offset | Register::Gain | Register::Key | Register::WhitePoint => {
            0..=ones(STOPS_BITS)
        }
        Register::AverageMin | Register::AverageMax => 0..=ones(LOG_BITS),
        Register::Matrix => 0..=ones(MATRIX_BITS),
        _ => return None,
    })
}

/// What those values must be a multiple of.
pub fn step(register: Register, shape: Shape) -> u64 {
    if register == Register::Width { shape.lanes as u64 } else { 1 }
}

fn ones(bits: usize) -> u64 {
    (1 << bits) - 1
}

/// What the `SHAPE` register reads.
pub fn shape(shape: Shape) -> u64 {
    SHAPE_EXPOSURES.put(shape.exposures as u64)
        | SHAPE_BITS.put(shape.bits as u64)
        | SHAPE_INPUT.put(shape.input as u64)
        | SHAPE_LANES.put(shape.lanes.ilog2())
}

/// The lowest bit in the input beat of each sample: by lane, by exposure, then red, green and blue.
pub fn sample_offsets(shape: Shape) -> Vec<usize> {
    let slots: &[usize] = if shape.input == InputKind::Rgb { &CHANNEL_SLOTS } else { &[0] };
    let of_exposure =
        |k: usize| slots.iter().map(move |slot| (k * slots.len() + slot) * shape.bits);
    (0..shape.lanes * shape.exposures).flat_map(of_exposure).collect()
}

/// The width of the input beat, padded to whole bytes.
pub fn input_bits(shape: Shape) -> usize {
    (shape.samples() * shape.bits).next_multiple_of(8)
}

/// The input beat's bytes, lowest first, for `samples` in the order of [`sample_offsets`].
pub fn input_beat(shape: Shape, samples: impl IntoIterator<Item = u16>) -> Vec<u8> {
    let mut beat = vec![0; input_bits(shape) / 8];
    for (sample, offset) in samples.into_iter().zip(sample_offsets(shape)) {
        let shifted = (u32::from(sample) << (offset % 8)).to_le_bytes();
        beat[offset / 8..].iter_mut().zip(shifted).for_each(|(byte, bits)| *byte |= bits);
    }
    beat
}

/// A pixel as the HDR stream has it.
pub fn hdr_word(pixel: HdrPixel) -> u64 {
    let channels = HDR_CHANNELS.into_iter().zip(pixel.radiance).map(|(field, log)| field.put(log));
    channels.sum::<u64>() | HDR_DOMINANT.put(pixel.dominant)
}

/// A pixel as the display stream has it.
pub fn display_word(pixel: [u8; 3]) -> u64 {
    DISPLAY_CHANNELS.into_iter().zip(pixel).map(|(field, code)| field.put(code)).sum()
}

/// Reads a pixel of the HDR stream.
pub fn hdr_pixel(beat: u64) -> HdrPixel {
    HdrPixel {
        radiance: HDR_CHANNELS.map(|field| field.get(beat) as u16),
        dominant: HDR_DOMINANT.get(beat) as u8,
    }
}

/// Reads a pixel of the display stream.
pub fn display_pixel(beat: u64) -> [u8; 3] {
    layout::DISPLAY_CHANNELS.map(|field| field.get(beat) as u8)
}

/// The beats in the statistics packet of a frame.
pub fn statistics_beats(width: usize, height: usize) -> usize {
    2 * BINS + height + width + 1
}

/// Reads a statistics packet, given as its beats' words.
///
/// # Panics
/// If it does not have [`statistics_beats`] beats.
pub fn statistics(packet: &[impl AsRef<[u32]>], width: usize, height: usize) -> Statistics {
    assert_eq!(packet.len(), statistics_beats(width, height));
    let packet: Vec<&[u32]> = packet.iter().map(AsRef::as_ref).collect();
    let (brightness, rest) = packet.split_at(BINS);
    let (rows, rest) = rest.split_at(height);
    let (columns, rest) = rest.split_at(width);
    let (radiance, summary) = (&rest[..BINS], &rest[BINS]);
    let halves = |word: u32| [LOW_HALF, HIGH_HALF].map(|half| half.get(word.into()) as u16);
    let counts = |beats: &[&[u32]], k: usize| {
        let pairs = beats.iter().map(|beat| halves(beat[k]));
        pairs.map(|[black, white]| Counts { black, white }).collect()
    };
    let exposure = |k: usize| ExposureStatistics {
        brightness: brightness.iter().map(|beat| beat[k]).collect(),
        rows: counts(rows, k),
        columns: counts(columns, k),
    };
    let [darkest, brightest] = halves(summary[1]);
    Statistics {
        exposures: (0..summary.len()).map(exposure).collect(),
        radiance: RadianceStatistics {
            histogram: radiance.iter().map(|beat| beat[0]).collect(),
            log_average: summary[0] as u16,
            darkest,
            brightest,
        },
    }
}
