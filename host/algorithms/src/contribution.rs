//! Which exposure each pixel came from.

use hdrcam_model::{Image, Srgb8};

/// The map of Bouderbane fig. 6: blue where the shortest of `count` exposures is `dominant`,
/// through cyan for the middle, to green for the longest.
pub fn contribution_map(dominant: &Image<u8>, count: usize) -> Srgb8 {
    let colours: Vec<_> = (0..count).map(|k| exposure_colour(k, count)).collect();
    dominant.map(|&k| colours[usize::from(k)])
}

/// The colour of exposure `k` in that map.
pub fn exposure_colour(k: usize, count: usize) -> [u8; 3] {
    let last = count.saturating_sub(1).max(1);
    let ramp = |steps: usize| (510 * steps / last).min(255) as u8;
    [0, ramp(k), ramp(last - k)]
}

/// The part of all pixels in which each of `count` exposures is `dominant`.
pub fn contribution_shares(dominant: &Image<u8>, count: usize) -> Vec<f64> {
    let mut pixels = vec![0_u32; count];
    dominant.pixels().iter().for_each(|&k| pixels[usize::from(k)] += 1);
    let total = dominant.pixels().len() as f64;
    pixels.into_iter().map(|n| f64::from(n) / total).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_exposures_are_blue_cyan_and_green() {
        let dominant = Image::new(4, 1, vec![0, 1, 2, 2]);
        let colours = [[0, 0, 255], [0, 255, 255], [0, 255, 0], [0, 255, 0]];
        assert_eq!(contribution_map(&dominant, 3).pixels(), colours);
        assert_eq!(contribution_shares(&dominant, 3), [0.25, 0.25, 0.5]);
    }

    #[test]
    fn each_of_64_exposures_has_its_own_colour() {
        let dominant = Image::new(64, 1, (0..64).collect());
        let mut colours = contribution_map(&dominant, 64).pixels().to_vec();
        colours.dedup();
        assert_eq!(colours.len(), 64);
    }
}
