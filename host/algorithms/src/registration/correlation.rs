//! Normalised cross-correlation of two exposures' counts along one axis (eq. 6.4).

/// A local best match.
#[derive(Clone, Copy, Debug)]
pub(super) struct Peak {
    /// To a part of a pixel.
    pub shift: f64,
    /// At most 1.
    pub correlation: f64,
}

/// The matches of `to` with `from` within `reach`, best first.
///
/// Slopes are compared, not counts. Counts match nearly as well at any shift, and are drawn
/// aside by whatever enters the picture along the other axis.
pub(super) fn peaks(from: &[f32], to: &[f32], reach: usize) -> Vec<Peak> {
    let [from, to] = [from, to].map(slopes);
    let (length, reach) = (from.len(), reach.min(from.len() / 3) as isize);
    let [from_energy, to_energy] = [&from, &to].map(|slopes| running_energy(slopes));
    let correlation = |shift: isize| {
        let (a, b) = ((-shift).max(0) as usize, shift.max(0) as usize);
        let overlap = length - a - b;
        let energy =
            (from_energy[a + overlap] - from_energy[a]) * (to_energy[b + overlap] - to_energy[b]);
        // The 1 keeps a stray count or two from matching perfectly.
        f64::from(dot(&from[a..][..overlap], &to[b..][..overlap])) / (energy.sqrt() + 1.0)
    };
    let scores: Vec<_> = (-reach - 1..=reach + 1).filter(|_| reach > 0).map(correlation).collect();
    let peak = |(three, shift): (&[f64], isize)| {
        let (before, best, after) = (three[0], three[1], three[2]);
        (best > before && best >= after && best > 0.0).then(|| Peak {
            shift: shift as f64 + (after - before) / (2.0 * (2.0 * best - before - after)),
            correlation: best,
        })
    };
    let mut peaks: Vec<_> = scores.windows(3).zip(-reach..).filter_map(peak).collect();
    peaks.sort_by(|a, b| b.correlation.total_cmp(&a.correlation));
    peaks
}

/// Across two places, so that a mosaic's zigzag cancels. The root keeps one long edge, which may
/// be a moving thing's, from outvoting the rest.
fn slopes(counts: &[f32]) -> Vec<f32> {
    let slope = |three: &[f32]| (three[2] - three[0]).abs().sqrt().copysign(three[2] - three[0]);
    counts.windows(3).map(slope).collect()
}

fn running_energy(slopes: &[f32]) -> Vec<f64> {
    let sums = slopes.iter().scan(0.0, |sum, &slope| {
        *sum += f64::from(slope * slope);
        Some(*sum)
    });
    [0.0].into_iter().chain(sums).collect()
}

pub(super) fn dot(a: &[f32], b: &[f32]) -> f32 {
    const LANES: usize = 16;
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        (0..LANES).for_each(|i| sums[i] += a[i] * b[i]);
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}
