//! Each exposure's cost, before any disagreement.

use super::Core;
use super::response::Readings;
use super::strip::{STRIP, Strip, choose, flag, strip};
use crate::Deghost;
use crate::fixed::format::*;

/// The costs of exposure `k`, among the `readings` of those in use.
#[inline(always)]
pub fn costs(k: usize, readings: &[Readings], core: &Core) -> Strip {
    let reading = &readings[k];
    if core.settings.deghost == Deghost::Adaptive {
        return adaptive(k, reading, core);
    }
    let ghost = match core.settings.deghost {
        Deghost::Paper => ghost_costs(reading, &readings[core.settings.reference_in_use()], core),
        _ => Strip::ZERO,
    };
    let if_clipped = if k == 0 { ZERO_COST_SHORTEST } else { ZERO_COST_OTHER } as i16;
    let if_black = if k == readings.len() - 1 { ZERO_COST_BLACK as i16 } else { if_clipped };
    let hats = core.tables.hat.at(&reading.brightest);
    strip!(|x| {
        let hat = hats[x] as i16 & !reading.touched[x];
        let zero_weight = choose(reading.clipped[x], if_clipped, if_black);
        choose(flag(hat == 0), zero_weight, hat.wrapping_add(ghost[x]))
    })
}

#[inline(always)]
fn adaptive(k: usize, reading: &Readings, core: &Core) -> Strip {
    let time_cost = |k: usize| (core.settings.offsets[k] >> TIME_COST_SHIFT) as i16;
    if k == 0 {
        return Strip([time_cost(0); STRIP]);
    }
    let (least, most) = (time_cost(k), time_cost(0) + CLIPPED_STEP as i16 * (k as i16 + 1));
    let fades = core.tables.fade.at(&reading.brightest);
    strip!(|x| choose(reading.clipped[x], most, most.min(least.wrapping_add(fades[x] as i16))))
}

#[inline(always)]
fn ghost_costs(reading: &Readings, reference: &Readings, core: &Core) -> Strip {
    let level = |reading: &Readings, x: usize| {
        let [red, green, blue] = &reading.radiance;
        i32::from(red[x]) + 2 * i32::from(green[x]) + i32::from(blue[x])
    };
    let deviations = core.curves.deviation.at(&strip!(|x| {
        (level(reading, x) - level(reference, x)).clamp(i16::MIN.into(), i16::MAX.into()) as i16
    }));
    let tolerances = core.tables.tolerance.at(&reference.brightest);
    let ratios = strip!(|x| deviations[x].wrapping_add(tolerances[x]) as i16);
    core.curves.add_weight.log_add(&ratios, &Strip([DEVIATION_BIAS as i16; STRIP]))
}
