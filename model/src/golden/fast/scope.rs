//! What the kernels can take. Their 16-bit lanes rely on the widths of the core's registers.

use crate::Frame;
use crate::fixed::format::*;
use crate::fixed::{Settings, Shape, Tables};

/// Whether a core could be given all this.
pub fn holds(frames: &[Frame], settings: &Settings, tables: &Tables, bits: usize) -> bool {
    let size = (settings.width, settings.height);
    Shape::BITS.contains(&bits)
        && (1..=frames.len()).contains(&settings.count)
        && frames.len() <= Shape::MAX_EXPOSURES
        && settings_fit(settings)
        && tables_fit(tables, bits)
        && frames.iter().all(|frame| frame.size() == size && fit(frame.samples(), bits))
}

fn settings_fit(settings: &Settings) -> bool {
    fit(&settings.offsets, STOPS_BITS)
        && fit(&settings.gains, STOPS_BITS)
        && fit(&[settings.key, settings.white_point], STOPS_BITS)
        && fit(&[settings.average_max], LOG_BITS)
}

fn tables_fit(tables: &Tables, bits: usize) -> bool {
    let responses_fit = tables.response.iter().all(|entry| {
        fit(&[entry.log_signal], STOPS_BITS)
            && fit(&[entry.strictness], STRICTNESS_BITS)
            && fit(&[entry.headroom], HEADROOM_BITS)
    });
    let mut weights = tables.weight.iter();
    responses_fit
        && weights.all(|entry| fit(&[entry.hat, entry.fade, entry.tolerance], TABLE_COST_BITS))
        && tables.response.len().min(tables.weight.len()) >= 1 << bits
}
