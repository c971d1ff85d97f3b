//! Order, offsets, the reference and the tone average.

use hdrcam_model::camera::{merge, offset};

use super::*;

#[test]
fn lanes_are_shortest_first_and_the_newer_of_equals_first() {
    let (setup, tables) = camera(4, Deghost::Adaptive);
    assert_eq!(merge(&still(&[400, 100, 400, 200]), &setup, &tables, 0).order, [1, 3, 2, 0]);
}

#[test]
fn the_reference_is_a_lane() {
    let (setup, tables) = camera(4, Deghost::Adaptive);
    let lane = |reference, ticks: &[u32]| {
        merge(&still(ticks), &Setup { reference, ..setup.clone() }, &tables, 0).reference
    };
    assert_eq!(lane(Reference::Middle, &[400, 100, 200]), 1);
    assert_eq!(lane(Reference::Middle, &[400, 100]), 1);
    assert_eq!(lane(Reference::Newest, &[200, 400, 100]), 0);
    assert_eq!(lane(Reference::Newest, &[100, 200, 400]), 2);
    assert_eq!(lane(Reference::Exposure(0), &[400, 100, 200]), 0);
    assert_eq!(lane(Reference::Exposure(3), &[400, 100, 200]), 2);
}

#[test]
fn offsets_are_rounded_and_saturate() {
    // log2(3) is 811.501 steps.
    let offsets = [3000, 1500, 1000, 6000, 0].map(|ticks| offset(3000, ticks));
    assert_eq!(offsets, [0, 512, 812, 0, 8191]);
}

#[test]
fn radiance_does_not_depend_on_the_shutters() {
    let (setup, tables) = camera(3, Deghost::Adaptive);
    // Red gains 0.3 + 18 / 64 + 18 / 128 codes a tick at this pixel.
    let expected = 8191.0 + 512.0 * (0.721_875 * f64::from(UNIT_TICKS) / 1023.0).log2();
    for ticks in [&[700][..], &[3000, 200, 800], &[250, 1000]] {
        let red = merge(&still(ticks), &setup, &tables, 0).output.hdr.at(10, 10).radiance[0];
        assert!((f64::from(red) - expected).abs() < 4.0, "{ticks:?}: {red}, not {expected}");
    }
}

#[test]
fn the_tone_average_is_held_above_the_longest_exposures_dark() {
    let (mut setup, tables) = camera(2, Deghost::Adaptive);
    let frames = still(&[1024, 256]);
    let mut merged = |previous, least, most| {
        (setup.core.average_min, setup.core.average_max) = (least, most);
        merge(&frames, &setup, &tables, previous)
    };
    assert_eq!(merged(0, 0, 16_000).tone_average, 8191 + 6 * 512 - 8 * 512);
    assert_eq!(merged(9000, 0, 16_000).tone_average, 9000);
    assert_eq!(merged(9000, 9500, 16_000).tone_average, 9500);
    assert_eq!(merged(9000, 9500, 100).tone_average, 100);
    let green = |frame: camera::CameraFrame| frame.output.display.at(9, 9)[1];
    assert!(green(merged(11_000, 0, 16_000)) > green(merged(12_000, 0, 16_000)));
}

#[test]
fn spare_lanes_are_counted_as_black() {
    let (setup, tables) = camera(3, Deghost::Adaptive);
    let exposures = merge(&still(&[500]), &setup, &tables, 0).output.statistics.exposures;
    let black: Vec<_> = exposures.iter().map(|counted| counted.brightness[0] as usize).collect();
    assert_eq!(black, [0, WIDTH * HEIGHT / 2, WIDTH * HEIGHT / 2]);
}
