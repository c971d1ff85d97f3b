//! Each exposure's weight at one pixel, as a cost, before any disagreement.

use super::response::Reading;
use super::{PerExposure, log_add};
use crate::Deghost;
use crate::fixed::format::*;
use crate::fixed::{Settings, roms};

/// The costs of the exposures in use; the others' are 0.
pub fn costs(pixel: &PerExposure<Reading>, settings: &Settings) -> PerExposure<u16> {
    std::array::from_fn(|k| match settings.deghost {
        _ if k >= settings.count => 0,
        Deghost::Adaptive => adaptive(k, &pixel[k], settings),
        _ if pixel[k].weight.hat == 0 => zero_weight(k, &pixel[k], settings),
        Deghost::None => pixel[k].weight.hat,
        Deghost::Paper => {
            pixel[k].weight.hat + ghost_cost(&pixel[k], &pixel[settings.reference_in_use()])
        }
    })
}

fn adaptive(k: usize, reading: &Reading, settings: &Settings) -> u16 {
    let time_cost = |k: usize| settings.offsets[k] >> TIME_COST_SHIFT;
    let most = time_cost(0) + CLIPPED_STEP * (k as u16 + 1);
    match k {
        0 => time_cost(0),
        _ if reading.clipped => most,
        _ => most.min(time_cost(k) + reading.weight.fade),
    }
}

fn zero_weight(k: usize, reading: &Reading, settings: &Settings) -> u16 {
    match k {
        _ if k == settings.count - 1 && !reading.clipped => ZERO_COST_BLACK,
        0 => ZERO_COST_SHORTEST,
        _ => ZERO_COST_OTHER,
    }
}

/// Bouderbane eq. 1 as `log2(1 + deviation² / a²)`, plus a bias that all exposures share.
fn ghost_cost(reading: &Reading, reference: &Reading) -> u16 {
    let level = |reading: &Reading| {
        let [red, green, blue] = reading.radiance.map(i32::from);
        red + 2 * green + blue
    };
    let deviation = roms::DEVIATION.at(level(reading) - level(reference));
    let ratio = deviation + i32::from(reference.weight.tolerance);
    log_add(ratio, DEVIATION_BIAS.into(), &roms::ADD_WEIGHT) as u16
}
