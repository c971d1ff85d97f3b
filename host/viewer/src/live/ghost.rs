//! Where in a frame things move, so that the split view can open there.
//!
//! The two merges also differ along still edges beside clipped light, so the raw exposures are
//! asked instead.

use hdrcam_link::Frame;
use hdrcam_model::Levels;

/// Two exposures disagree if they differ by this part of the brighter reading,
const TOLERANCE: f32 = 0.25;
/// and by so many of the shorter one's codes, which noise does not reach.
const NOISE_CODES: f32 = 4.0;
/// There is a ghost if one pixel in so many disagrees.
const RARITY: usize = 2000;
/// The share of the ghosts that is left of their place.
const SHOWN: f64 = 0.8;

/// A part of the width, if the frame has raw exposures and ghosts.
pub fn place(frame: &Frame, Levels { black, white }: Levels) -> Option<f64> {
    let (mosaics, times) = (frame.mosaics()?, frame.shutters());
    let ((width, height), mut columns) = (mosaics.first()?.size(), Vec::new());
    let signal = |code: u16| f32::from(code.min(white).saturating_sub(black));
    for (pair, times) in mosaics.windows(2).zip(times.windows(2)) {
        let ratio = (times[1].seconds() / times[0].seconds()) as f32;
        let disagrees = |short: u16, long: u16| {
            let (expected, seen) = ((ratio * signal(short)).min(signal(white)), signal(long));
            (expected - seen).abs() > TOLERANCE * expected.max(seen) + NOISE_CODES * ratio
        };
        let samples = pair[0].samples().iter().zip(pair[1].samples()).enumerate();
        let ghosts = samples.filter(|&(_, (&short, &long))| disagrees(short, long));
        columns.extend(ghosts.map(|(i, _)| i % width));
    }
    let rank = (SHOWN * columns.len() as f64) as usize;
    (columns.len() * RARITY > width * height)
        .then(|| *columns.select_nth_unstable(rank).1 as f64 / width as f64)
}
