use hdrcam_algorithms::flow::{Field, between, follow, picture_of_fields};
use hdrcam_algorithms::still::{Ghosts, merge};
use hdrcam_model::{BayerPattern, Bracket, Deghost, Frame, Image, Radiance, Recipe};

use crate::camera::{light, scene, share_wrong, shoot, srgb};

const SIZE: (usize, usize) = (320, 240);
const TIMES: [f64; 3] = [1.0, 6.0, 36.0];
/// How far the disc goes from each frame to the next.
const STRIDE: [f64; 2] = [21.0, -9.0];

fn picture(light: impl Fn(f64, f64) -> [f32; 3]) -> Radiance {
    Image::from_fn(SIZE.0, SIZE.1, |x, y| light(x as f64, y as f64))
}

/// Dim blotches that do not repeat.
fn blotches(x: f64, y: f64) -> [f32; 3] {
    let wave =
        |k: f64| ((x * (2.4 * k).cos() + y * (2.4 * k).sin()) / (1.5 + 0.6 * k) + k * k).sin();
    let stops = 0.35 * (1..9).map(|k| wave(k.into())).sum::<f64>() - 6.5;
    [0.3, 0.0, -0.3].map(|tint| (stops + tint).exp2() as f32)
}

/// Where (x, y) is on the disc in frame `k`, if it is on it.
fn on_disc(k: usize, x: f64, y: f64, radius: f64) -> Option<(f64, f64)> {
    let frames = k as f64 - 1.0;
    let (x, y) = (x - 160.0 - frames * STRIDE[0], y - 120.0 - frames * STRIDE[1]);
    (x.hypot(y) < radius).then_some((x, y))
}

/// A disc with a highlight that only the shortest exposure holds, before a dim wall.
fn with_disc(k: usize) -> Radiance {
    picture(|x, y| match on_disc(k, x, y, 60.0) {
        Some((x, y)) if x.hypot(y) < 25.0 => blotches(y, x).map(|own| (30.0 * own).clamp(0.2, 0.9)),
        Some((x, y)) => blotches(x + 500.0, y),
        None => blotches(x, y),
    })
}

fn merged(bracket: &Bracket, recipe: &Recipe) -> Radiance {
    merge(bracket, recipe, Ghosts::Core(Deghost::Adaptive), None).unwrap().radiance
}

fn followed(bracket: &Bracket) -> Vec<Field> {
    follow(bracket.clone(), &Recipe::for_bracket(bracket)).fields
}

fn places() -> impl Iterator<Item = (usize, usize)> {
    (0..SIZE.1).flat_map(|y| (0..SIZE.0).map(move |x| (x, y)))
}

fn each_frame(bracket: &Bracket, change: impl Fn(&Image<[u16; 3]>) -> Frame) -> Bracket {
    bracket.clone().with_frames(0..TIMES.len(), |k, exposures| match &exposures[k].frame {
        Frame::Rgb(image) => Some(change(image)),
        _ => None,
    })
}

#[test]
fn a_moving_highlight_is_recovered_in_colour_grey_and_mosaics_from_any_reference() {
    let colour = shoot(&TIMES, srgb, with_disc);
    let grey = each_frame(&colour, |image| Frame::Mono(image.map(|pixel| pixel[1])));
    let mosaic = each_frame(&colour, |image| {
        Frame::Bayer(BayerPattern::Gbrg.mosaic(image), BayerPattern::Gbrg)
    });
    for (bracket, reference) in [(&colour, 1), (&colour, 2), (&grey, 1), (&mosaic, 1)] {
        let recipe = Recipe { reference, ..Recipe::for_bracket(&colour) };
        let moved = follow(bracket.clone(), &recipe).bracket;
        assert!(
            moved.kind() == bracket.kind()
                && moved.exposures()[reference] == bracket.exposures()[reference]
        );
        let [before, after] =
            [bracket, &moved].map(|own| share_wrong(&merged(own, &recipe), &with_disc(reference)));
        assert!(
            after < before / 4.0,
            "{:?} from {reference}: {before} and {after}",
            bracket.kind()
        );
    }
}

#[test]
fn the_field_is_the_discs_motion_on_it_and_none_away_from_it() {
    let fields = followed(&shoot(&TIMES, srgb, with_disc));
    for (k, sign) in [(0, -1.0), (2, 1.0)] {
        let within =
            |(x, y): (usize, usize), radius| on_disc(1, x as f64, y as f64, radius).is_some();
        let is_right = |&(x, y): &(usize, usize)| {
            let [dx, dy] = fields[k].at(x, y).map(f64::from);
            (dx - sign * STRIDE[0]).hypot(dy - sign * STRIDE[1]) < 1.0
        };
        // The longest exposure has nothing to show of the highlight.
        let seen =
            || places().filter(|&place| within(place, 56.0) && (k == 0 || !within(place, 30.0)));
        let share = seen().filter(is_right).count() as f64 / seen().count() as f64;
        assert!(share > 0.95, "{k}: {share}");
        assert!(
            places().all(|(x, y)| within((x, y), 100.0) || fields[k].at(x, y) == [0.0; 2]),
            "{k}"
        );
    }
    let [red, green, blue] = picture_of_fields(&fields[2..]).at(200, 120);
    assert!(red == 255 && green < 40 && (60..140).contains(&blue), "right and a little up");
    assert_eq!(picture_of_fields(&fields).at(5, 5), [255; 3]);
}

#[test]
fn parallax_is_found_to_a_part_of_a_pixel() {
    let across = |y: f64| 0.6 + y / 60.0;
    let bracket =
        shoot(&TIMES[1..], srgb, |k| picture(|x, y| blotches(x - k as f64 * across(y), y)));
    let [anchor, other] = bracket.exposures() else { unreachable!() };
    let field = between(anchor, other, &Recipe::for_bracket(&bracket));
    let error = |(x, y): (usize, usize)| {
        let [dx, dy] = field.at(x, y).map(f64::from);
        (dx - across(y as f64)).hypot(dy)
    };
    let mean = places().map(error).sum::<f64>() / (SIZE.0 * SIZE.1) as f64;
    assert!(mean < 0.15, "{mean}");
}

fn tiles(x: f64, y: f64) -> [f32; 3] {
    [if (x % 24.0 < 12.0) == (y % 24.0 < 12.0) { 0.004 } else { 0.1 }; 3]
}

#[test]
fn still_flat_repeating_and_flickering_scenes_are_left_exactly_as_they_are() {
    for name in ["still", "flat", "black", "white", "tiles", "flicker", "a lamp"] {
        let seen = |k: usize, x: f64, y: f64| match name {
            "still" => light(x, y),
            "flat" => [0.01; 3],
            "black" => [0.0; 3],
            "white" => [9.0; 3],
            "tiles" => tiles(x, y),
            "flicker" => light(x, y).map(|own| own * [0.7, 1.0, 1.4][k]),
            _ => {
                let lamp = k as f32 * (-(x - 100.0).hypot(y - 90.0) / 60.0).exp() as f32;
                blotches(x, y).map(|own| own * (1.0 + lamp))
            }
        };
        let bracket = shoot(&TIMES, srgb, |k| picture(|x, y| seen(k, x, y)));
        let result = follow(bracket.clone(), &Recipe::for_bracket(&bracket));
        assert!(
            result.bracket == bracket && result.note().is_none(),
            "{name}: {:?}",
            result.note()
        );
    }
}

#[test]
fn a_sensor_that_clips_under_its_white_is_not_taken_for_something_hidden() {
    let bracket = shoot(&TIMES, |signal| srgb(signal.min(0.8)), |_| scene(SIZE.0, SIZE.1));
    assert!(followed(&bracket).iter().all(|field| field.share() == 0.0));
}

#[test]
fn bands_of_light_and_a_passer_by_bend_no_line_of_a_tiled_wall() {
    let seen = |k: usize| {
        picture(|x, y| {
            let band = 1.0 + 0.25 * (y / 13.0 + 2.0 * k as f64).sin() as f32;
            on_disc(k, x, y, 40.0)
                .map_or(tiles(x, y), |(x, y)| blotches(x, y))
                .map(|own| own * band)
        })
    };
    let bracket = shoot(&TIMES, srgb, seen);
    let recipe = Recipe::for_bracket(&bracket);
    let [before, after] = [&bracket, &follow(bracket.clone(), &recipe).bracket]
        .map(|own| share_wrong(&merged(own, &recipe), &seen(1)));
    assert!(after <= before + 0.0005, "{before} {after}");
}

#[test]
fn a_clipped_window_stays_behind_a_passer_by_and_shows_no_silhouette() {
    let is_window = |x: f64, y: f64| (50.0..270.0).contains(&x) && (50.0..190.0).contains(&y);
    let seen = |k: usize| {
        picture(|x, y| match on_disc(k, x, y, 50.0) {
            Some((x, y)) => blotches(x + 500.0, y),
            // Wires outside, which the reference cannot see.
            None if is_window(x, y) => [if y % 20.0 < 2.0 { 0.25 } else { 0.6 }; 3],
            None => blotches(x, y),
        })
    };
    let bracket = shoot(&TIMES, srgb, seen);
    let (recipe, truth) = (Recipe::for_bracket(&bracket), seen(1));
    let radiance = merged(&follow(bracket, &recipe).bracket, &recipe);
    for (x, y) in places() {
        let is_on = |k, radius| on_disc(k, x as f64, y as f64, radius).is_some();
        let (own, right) = (radiance.at(x, y)[1], truth.at(x, y)[1]);
        let is_outline = is_on(2, 53.0) && !is_on(2, 47.0);
        if is_window(x as f64, y as f64) && !is_on(1, 53.0) && !is_outline {
            // A wire that was hidden may be missing, but none appears where there is none.
            let is_lost = right < 0.3 && is_on(0, 58.0);
            assert!(is_lost || (own / right).log2().abs() < 0.6, "{own} for {right} at {x},{y}");
        }
    }
}

#[test]
fn a_large_frame_is_matched_at_a_reduced_size_and_moved_at_its_own() {
    let (width, height, by) = (2051, 1601, 6);
    let tile = Image::from_fn(300, 300, |x, y| {
        (255.0 * srgb((20.0 * blotches(x as f64, y as f64)[1]).min(0.9).into())) as u16
    });
    let frame = |by: usize| Image::from_fn(width, height, |x, y| tile.at((x + by) % 300, y % 300));
    let bracket = shoot(&[1.0, 1.001], srgb, |_| scene(1, 1))
        .with_frames(0..2, |k, _| Some(Frame::Mono(frame(by * k))));
    let result = follow(bracket.clone(), &Recipe::for_bracket(&bracket));
    let [dx, dy] = result.fields[0].at(1000, 800);
    assert!((dx - by as f32).hypot(dy) < 0.2, "{dx},{dy}");
    let [moved, reference] = [0, 1].map(|k| result.bracket.exposures()[k].frame.samples());
    let wrong = moved.iter().zip(reference).filter(|(a, b)| a.abs_diff(**b) > 5).count();
    assert!(wrong < moved.len() / 100, "{wrong}");
}

#[test]
fn any_size_and_count_is_taken() {
    for (width, height, count) in
        [(1, 1, 3), (31, 200, 2), (33, 35, 3), (700, 32, 2), (37, 301, 3), (64, 64, 1)]
    {
        let seen = |k: usize| {
            Image::from_fn(width, height, |x, y| light((x + 5 * k) as f64, (y + 4 * k) as f64))
        };
        let bracket = shoot(&TIMES[..count], srgb, seen);
        let fields = followed(&bracket);
        assert!(fields.len() == count && picture_of_fields(&fields).size() == (width, height));
    }
}
