//! What the core loses of frames that the float engine takes whole.

use hdrcam_model::fixed::Shape;
use hdrcam_model::fixed::format::{LOG_FRACTION, STOPS_BITS};
use hdrcam_model::{Exposure, Levels, Recipe};

/// How far below white the core's response table reaches.
const STOPS: i32 = 1 << (STOPS_BITS - LOG_FRACTION);
/// Fewer samples than one in this many are not worth a note.
const RARITY: usize = 1000;

/// One sentence for each loss. `applied` are the levels of raws whose codes have been stretched.
pub fn losses<'a>(
    exposures: impl IntoIterator<Item = &'a Exposure>,
    bits: u32,
    applied: Option<Levels>,
    recipe: &Recipe,
) -> Vec<String> {
    let from = applied.map_or(bits, |levels| u16::BITS - levels.range().leading_zeros());
    let to = *Shape::BITS.end() as u32;
    let rounding =
        (from > to).then(|| format!("{from}-bit samples are rounded to the core's {to} bits"));

    let seconds = |exposure: &&Exposure| exposure.shutter.seconds();
    let longest = exposures.into_iter().max_by(|a, b| seconds(a).total_cmp(&seconds(b)));
    let samples = longest.map_or(&[][..], |exposure| exposure.frame.samples());
    let (black, range) = (recipe.levels.black, f64::from(recipe.levels.range()));
    let lowest_held = (recipe.response.code(0.5_f64.powi(STOPS)) * range).ceil() as u16;
    let is_cut = |code: &&u16| (1..lowest_held).contains(&code.saturating_sub(black));
    let cut = samples.iter().filter(is_cut).count();
    let cutting = (cut > samples.len() / RARITY).then(|| {
        let stops = -recipe.response.signal(1.0 / range).log2();
        let percent = 100.0 * cut as f64 / samples.len() as f64;
        format!(
            "the response spans {stops:.0} stops and the core holds {STOPS}, so the darkest {percent:.1}% of samples read too bright; --engine float has no such limit"
        )
    });
    rounding.into_iter().chain(cutting).collect()
}
