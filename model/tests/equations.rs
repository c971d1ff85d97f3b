//! The float reference against values worked out from the papers.

use hdrcam_model::float::{self, PaperWeights, debayer_at, tone_map};
use hdrcam_model::*;

/// Merges one linear 8-bit pixel for each of the times 1, 2 and 4 seconds.
fn merged(pixels: [[u16; 3]; 3], deghost: Deghost) -> [f64; 3] {
    let exposure = |k: usize| Exposure {
        name: k.to_string(),
        frame: Frame::Rgb(Image::new(1, 1, vec![pixels[k]])),
        shutter: Shutter::from_seconds(f64::from(1 << k)).unwrap(),
    };
    let bracket = Bracket::new((0..3).map(exposure).collect(), 8).unwrap();
    let recipe = Recipe { response: Response::Linear, deghost, ..Recipe::for_bracket(&bracket) };
    let merged = float::merge(&bracket, &recipe, PaperWeights::Published).unwrap();
    merged.radiance.at(0, 0).map(|radiance| f64::from(radiance) * 255.0)
}

fn geometric_mean(terms: [(f64, f64); 3]) -> f64 {
    let sum: f64 = terms.iter().map(|(weight, value)| weight * value.ln()).sum();
    (sum / terms.iter().map(|term| term.0).sum::<f64>()).exp()
}

#[track_caller]
fn assert_close(value: f64, expected: f64) {
    assert!((value / expected - 1.0).abs() < 1e-5, "{value} is not {expected}");
}

#[test]
fn plain_weights_are_equations_3_and_5() {
    let radiance = merged([[40; 3], [102; 3], [200; 3]], Deghost::None);
    assert_close(radiance[1], geometric_mean([(40.0, 40.0), (102.0, 51.0), (55.0, 50.0)]));
}

#[test]
fn paper_weights_are_equations_1_to_5_for_each_channel() {
    let radiance = merged([[40, 120, 9], [102, 238, 9], [200, 250, 9]], Deghost::Paper);
    let factor = |a: f64, deviation: f64| a * a / (a * a + deviation * deviation);

    // The reference's red is 0.4 of the range, where a(x) falls.
    let a = 0.04 + 0.12 * 0.6;
    let red = [
        (40.0 * factor(a, 11.0 / 51.0), 40.0),
        (102.0, 51.0),
        (55.0 * factor(a, 1.0 / 51.0), 50.0),
    ];
    assert_close(radiance[0], geometric_mean(red));

    // Its green is past 0.85, where a(x) rises.
    let a = 0.058 + 0.68 * (238.0 / 255.0 - 0.85);
    let green = [
        (120.0 * factor(a, 1.0 / 119.0), 120.0),
        (17.0, 119.0),
        (5.0 * factor(a, 56.5 / 119.0), 62.5),
    ];
    assert_close(radiance[1], geometric_mean(green));
}

#[test]
fn tone_mapping_is_reinhards_equation_4() {
    // The log-average is 1, so the key is the scale.
    let radiance = Image::new(3, 1, vec![[0.25; 3], [1.0; 3], [4.0; 3]]);
    let tone = Tone { key: 0.5, white: 2.0, ..Tone::default() };
    let greys = tone_map(&radiance, &tone, 0.0).map(|pixel| pixel[1]);
    // 0.125 × 1.03125 / 1.125 and 0.5 × 1.125 / 1.5, in sRGB; and the white point.
    assert_eq!(greys.pixels(), [95, 165, 255]);
}

#[test]
fn the_debayer_has_the_published_coefficients() {
    // In eighths: what one red sample gives to red, green and blue around it.
    let levels = Levels { black: 0, white: 255 };
    let from = |lit: (usize, usize), at: (usize, usize)| {
        let mosaic = Image::from_fn(11, 11, |x, y| if (x, y) == lit { 8 } else { 0 });
        debayer_at(&mosaic, BayerPattern::Rggb, levels, at.0, at.1).codes
    };
    assert_eq!(from((4, 4), (4, 4)), [8.0, 4.0, 6.0]);
    assert_eq!(from((4, 4), (5, 4)), [4.0, 0.0, 0.0]);
    assert_eq!(from((4, 4), (5, 5)), [2.0, 0.0, 0.0]);
    assert_eq!(from((4, 4), (6, 4)), [0.0, -1.0, -1.5]);
    // And one green sample in a red row.
    assert_eq!(from((5, 4), (5, 4)), [5.0, 8.0, 5.0]);
    assert_eq!(from((5, 4), (4, 4)), [0.0, 2.0, 0.0]);
    assert_eq!(from((5, 4), (6, 5)), [-1.0, 0.0, -1.0]);
    assert_eq!(from((5, 4), (7, 4)), [-1.0, 0.0, 0.5]);
}

#[test]
fn golden_luminance_keeps_its_stated_error() {
    let values = || (5000..11_000).step_by(97);
    for pixel in values().flat_map(|r| values().flat_map(move |g| values().map(move |b| [r, g, b])))
    {
        let linear = |c: usize| LUMINANCE[c] * (f64::from(pixel[c]) / 512.0).exp2();
        let exact = (0..3).map(linear).sum::<f64>().log2();
        let fixed = f64::from(golden::luminance::luminance(pixel)) / 512.0;
        assert!((fixed - exact).abs() < 0.013, "{pixel:?}");
    }
}
