//! Pictures of the logarithm of luminance, in which exposure is only an offset.

use hdrcam_model::{Image, LUMINANCE, Radiance};

use crate::Point;

pub(crate) type Grey = Image<f32>;

/// The radiance that a grey picture tells apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    /// It is added before the logarithm, which keeps noise in the dark from looking like detail.
    pub floor: f32,
    pub ceiling: f32,
}

pub(crate) fn luminance([red, green, blue]: [f32; 3]) -> f32 {
    LUMINANCE[0] as f32 * red + LUMINANCE[1] as f32 * green + LUMINANCE[2] as f32 * blue
}

/// It is 0 at black.
pub(crate) fn log_luminance(radiance: &Radiance, floor: f32) -> Grey {
    radiance.map(|&pixel| (1.0 + luminance(pixel) / floor).ln())
}

/// The four pixels around `point` and their weights, with the edge repeated beyond it.
#[inline(always)]
pub(crate) fn taps<P: Copy>(image: &Image<P>, point: Point) -> [(P, f32); 4] {
    let axis = |place: f64, length: usize| {
        let place = (place as f32).max(0.0).min((length - 1) as f32);
        let low = place as u32;
        (low as usize, (low as usize + 1).min(length - 1), place - low as f32)
    };
    let ((left, right, x), (top, bottom, y)) =
        (axis(point.x, image.width()), axis(point.y, image.height()));
    let (upper, lower) = (image.row(top), image.row(bottom));
    [
        (upper[left], (1.0 - x) * (1.0 - y)),
        (upper[right], x * (1.0 - y)),
        (lower[left], (1.0 - x) * y),
        (lower[right], x * y),
    ]
}

#[inline]
pub(crate) fn sample(grey: &Grey, point: Point) -> f32 {
    taps(grey, point).iter().map(|(value, weight)| value * weight).sum()
}

/// Pixel `p` of the result is at `2p + 0.5`.
pub(crate) fn halved(grey: &Grey) -> Grey {
    let (width, height) = ((grey.width() / 2).max(1), (grey.height() / 2).max(1));
    Image::from_rows(width, height, |y| {
        let at = |x: usize| Point::new(2.0 * x as f64 + 0.5, 2.0 * y as f64 + 0.5);
        (0..width).map(|x| sample(grey, at(x))).collect()
    })
}

/// By 1-2-1 each way.
pub(crate) fn blurred(grey: &Grey) -> Grey {
    let (width, height) = grey.size();
    let mix = |before: f32, own: f32, after: f32| (before + 2.0 * own + after) / 4.0;
    Image::from_rows(width, height, |y| {
        let [up, own, down] =
            [y.saturating_sub(1), y, (y + 1).min(height - 1)].map(|y| grey.row(y));
        let line: Vec<_> =
            up.iter().zip(own).zip(down).map(|((&a, &b), &c)| mix(a, b, c)).collect();
        let across =
            |x: usize| mix(line[x.saturating_sub(1)], line[x], line[(x + 1).min(width - 1)]);
        (0..width).map(across).collect()
    })
}
