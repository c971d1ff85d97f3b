use hdrcam_algorithms::video::{Cadence, Timed};
use hdrcam_model::{Exposure, InputKind, Recipe, Response, Shutter};

use crate::camera::{scene, shoot, srgb};

/// Films the `places` of `turn`, each in its `light`, and finds them again under `response`.
fn found(
    turn: &[f64],
    places: &[usize],
    light: impl Fn(usize) -> f64,
    response: Response,
) -> Vec<Timed> {
    let shutters = Vec::from_iter(turn.iter().map(|&time| Shutter::from_seconds(time).unwrap()));
    let recipe = Recipe { response, ..Recipe::new(InputKind::Rgb, 8, turn.len()) };
    let (mut cadence, mut frames) = (Cadence::new(&shutters, true, &recipe), Vec::new());
    let still = scene(370, 60);
    for (k, &place) in places.iter().enumerate() {
        let shot = shoot(&[turn[place] * light(k)], srgb, |_| still.crop(170 + k..330 + k, 0..60));
        let shutter = shutters[k % turn.len()];
        frames.extend(cadence.push(Exposure { shutter, ..shot.exposures()[0].clone() }));
    }
    frames.extend(std::iter::from_fn(|| cadence.pop()).take(places.len()));
    frames
}

fn places_of(frames: &[Timed]) -> Vec<usize> {
    frames.iter().map(|frame| frame.place.unwrap()).collect()
}

const TURNS: [&[f64]; 6] = [
    &[1.0, 8.0],
    &[4.0, 8.0],
    &[0.1, 25.6],
    &[1.0, 8.0, 64.0],
    &[16.0, 4.0, 1.0],
    &[1.0, 16.0, 4.0, 64.0],
];

#[test]
fn a_frame_that_is_dropped_or_repeated_anywhere_is_found() {
    for turn in TURNS {
        let regular = Vec::from_iter((0..3 * turn.len()).map(|k| k % turn.len()));
        for k in 0..regular.len() {
            let (before, after) = regular.split_at(k);
            let dropped = [before, &after[1..]].concat();
            let repeated = [before, &after[..1], after].concat();
            for (places, slip) in [(dropped, k), (repeated, k + 1)] {
                let frames = found(turn, &places, |_| 1.0, Response::Srgb);
                assert_eq!(places_of(&frames), places, "{turn:?}");
                for (index, frame) in frames.iter().enumerate() {
                    assert_eq!(frame.exposure.shutter.seconds(), turn[places[index]]);
                    assert_eq!(frame.instead_of.is_some(), index == slip, "{turn:?} {places:?}");
                }
            }
        }
    }
}

#[test]
fn any_order_is_found_whatever_the_response() {
    let late_start = [2, 0, 1];
    let doubled = [0, 0, 1, 1, 2, 2, 0, 0, 1, 1, 2, 2];
    let backwards = [2, 1, 0, 2, 1, 0, 2, 1, 0];
    let frozen = [&[1, 2, 0][..], &[1; 15], &[0, 1, 2, 0]].concat();
    for response in [Response::Srgb, Response::Linear, Response::Gamma(3.0)] {
        for places in [&late_start[..], &doubled, &backwards, &frozen] {
            let frames = found(&[1.0, 4.0, 16.0], places, |_| 1.0, response.clone());
            assert_eq!(places_of(&frames), places, "{response:?}");
            assert_eq!(frames[0].is_reversed, places == backwards);
        }
    }
}

#[test]
fn a_change_of_light_is_not_taken_for_a_lost_frame() {
    for turn in TURNS {
        let places = Vec::from_iter((0..14).map(|k| k % turn.len()));
        for (stops, switch) in
            [-3.0, -1.0, 1.0, 3.0].into_iter().flat_map(|s| [4, 5, 6].map(|k| (s, k)))
        {
            let switched = |k: usize| if k < switch { 1.0 } else { f64::exp2(stops) };
            let frames = found(turn, &places, switched, Response::Srgb);
            assert_eq!(places_of(&frames), places, "{turn:?}, {stops} stops at {switch}");
        }
        let fading = |k: usize| (-0.3 * k as f64).exp2();
        assert_eq!(places_of(&found(turn, &places, fading, Response::Srgb)), places, "{turn:?}");
    }
}

#[test]
fn frames_that_show_no_sequence_keep_their_times_and_are_doubted() {
    let frames = found(&[1.0, 8.0], &[0; 10], |_| 1.0, Response::Srgb);
    assert_eq!(places_of(&frames), [0, 1].repeat(5));
    assert!(frames[1..].iter().all(|frame| frame.is_doubtful));
}
