//! From codes to log radiance, by the loadable tables.

use super::debayer::Colour;
use crate::fixed::{Tables, WeightEntry};

/// What one exposure says about one pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reading {
    /// Each channel's log radiance (Bouderbane eq. 6).
    pub radiance: [u16; 3],
    /// Each channel's disagreement for one stop.
    pub strictness: [u16; 3],
    /// Each channel's headroom; none if a clipped sample touched the pixel.
    pub headroom: [u16; 3],

    /// Any channel has no headroom.
    pub clipped: bool,
    /// The brightest channel's weights; no hat if a clipped sample touched the pixel.
    pub weight: WeightEntry,
}

/// Looks `colour` up, for an exposure that is `offset` stops short.
pub fn read(colour: Colour, offset: u16, tables: &Tables) -> Reading {
    let entries = colour.codes.map(|code| tables.response[usize::from(code)]);
    let [red, green, blue] = colour.codes;
    let weight = tables.weight[usize::from(red.max(green).max(blue))];
    let unless_touched = |value: u16| if colour.touched { 0 } else { value };
    let headroom = entries.map(|entry| unless_touched(entry.headroom));
    Reading {
        radiance: entries.map(|entry| entry.log_signal + offset),
        strictness: entries.map(|entry| entry.strictness),
        headroom,

        clipped: headroom.contains(&0),
        weight: WeightEntry { hat: unless_touched(weight.hat), ..weight },
    }
}
