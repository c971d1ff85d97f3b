//! Shares, the blend and white balance.

use super::Core;
use super::response::Readings;
use super::strip::{STRIP, Strip, choose, flag, strip};
use crate::Deghost;
use crate::fixed::format::{LOG_WHITE, SHARE_FRACTION};

/// A strip of [`crate::golden::HdrPixel`].
pub struct Blended {
    pub radiance: [Strip; 3],
    pub dominant: Strip,
}

/// Merges the `readings` in use, whose `costs` include their penalties.
#[inline(always)]
pub fn blend(readings: &[Readings], costs: &[Strip], core: &Core) -> Blended {
    let mut blended = Blended { radiance: readings[0].radiance, dominant: Strip::ZERO };
    let (mut total_cost, mut least_cost) = (costs[0], costs[0]);
    for (k, (reading, cost)) in readings.iter().zip(costs).enumerate().skip(1) {
        let gaps = strip!(|x| total_cost[x].wrapping_sub(cost[x]));
        let words = core.curves.share_and_excess.at(&gaps);
        let shares = strip!(|x| (words[x] >> 16) as i16);
        for x in 0..STRIP {
            total_cost[x] = total_cost[x].min(cost[x]).wrapping_sub(words[x] as i16);
            let is_heaviest = flag(cost[x] < least_cost[x]);
            blended.dominant[x] = choose(is_heaviest, k as i16, blended.dominant[x]);
            least_cost[x] = least_cost[x].min(cost[x]);
        }
        for (mean, radiance) in blended.radiance.iter_mut().zip(&reading.radiance) {
            for x in 0..STRIP {
                mean[x] = mean[x].wrapping_add(part(radiance[x].wrapping_sub(mean[x]), shares[x]));
            }
        }
    }

    let settings = core.settings;
    let reference = &readings[settings.reference_in_use()];
    let is_bounding = flag(settings.deghost == Deghost::Adaptive);
    let ceiling = (LOG_WHITE + settings.offsets[0]) as i16;
    for (c, (mean, gain)) in blended.radiance.iter_mut().zip(settings.gains).enumerate() {
        for x in 0..STRIP {
            let floor = reference.radiance[c][x] & reference.clipped[x] & is_bounding;
            mean[x] = mean[x].max(floor).wrapping_add_unsigned(gain).min(ceiling);
        }
    }
    blended
}

/// `share` of `difference`, rounded. It is put together from the product's halves, so that
/// it stays in 16-bit lanes.
#[inline(always)]
fn part(difference: i16, share: i16) -> i16 {
    let high = ((i32::from(difference) * i32::from(share)) >> 16) as i16;
    let low = difference.wrapping_mul(share) as u16;
    let rounded = ((low >> (SHARE_FRACTION - 1)) + 1) >> 1;
    (high << (16 - SHARE_FRACTION)).wrapping_add_unsigned(rounded)
}
