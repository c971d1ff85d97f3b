use hdrcam_algorithms::still::{self, Ghosts, Retoucher, Weighting, best_reference, error_map};
use hdrcam_model::{Bracket, Deghost, Image, Radiance, Recipe};

use crate::camera::{light, scene, share_wrong, shoot, srgb};

const TIMES: [f64; 5] = [1.0, 2.5, 6.0, 16.0, 40.0];

/// The scene with a plain square of `light`, which is 40 pixels further right in each frame.
fn with_passer_by(k: usize, light: f32) -> Radiance {
    let scene = scene(220, 120);
    let is_covered =
        |x: usize, y: usize| (10 + 40 * k..45 + 40 * k).contains(&x) && (30..90).contains(&y);
    Image::from_fn(220, 120, |x, y| {
        if is_covered(x, y) { [light, light, light / 3.0] } else { scene.at(x, y) }
    })
}

fn merged(bracket: &Bracket, ghosts: Ghosts) -> Radiance {
    still::merge(bracket, &Recipe::for_bracket(bracket), ghosts, None).unwrap().radiance
}

#[test]
fn predict_shows_the_references_moment_and_density_the_empty_scene() {
    let bracket = shoot(&TIMES, srgb, |k| with_passer_by(k, 0.01));
    let [plain, predict, density, khan] =
        [Ghosts::Core(Deghost::None), Ghosts::Predict, Ghosts::Density, Ghosts::Khan]
            .map(|ghosts| merged(&bracket, ghosts));
    let [plain_wrong, predict] =
        [&plain, &predict].map(|own| share_wrong(own, &with_passer_by(2, 0.01)));
    assert!(plain_wrong > 0.1 && predict < plain_wrong / 10.0, "{plain_wrong} {predict}");
    let [plain, density, khan] =
        [&plain, &density, &khan].map(|own| share_wrong(own, &scene(220, 120)));
    assert!(density < plain / 5.0 && density < khan && khan < plain, "{plain} {density} {khan}");
}

#[test]
fn a_still_scene_has_no_errors_and_merges_rightly_with_any_remover_and_weighting() {
    let bracket = shoot(&TIMES, srgb, |_| scene(120, 90));
    let recipe = Recipe::for_bracket(&bracket);
    assert!(
        error_map(&bracket, &recipe).pixels().iter().filter(|&&is_error| is_error).count()
            < 120 * 90 / 100
    );
    for ghosts in Ghosts::ALL {
        for weighting in [Weighting::Noise, Weighting::Hat, Weighting::Slope, Weighting::Value] {
            let radiance =
                still::merge(&bracket, &recipe, ghosts, Some(weighting)).unwrap().radiance;
            assert!(share_wrong(&radiance, &scene(120, 90)) < 0.01, "{ghosts:?} {weighting:?}");
        }
    }
}

#[test]
fn every_remover_gives_finite_light_for_one_pixel_black_and_white() {
    for (size, light, times) in
        [(1, 0.1, &TIMES[..]), (9, 0.0, &TIMES), (9, 1e6, &TIMES), (9, 0.1, &TIMES[..1])]
    {
        let bracket = shoot(times, srgb, |_| Image::from_fn(size, size, |_, _| [light; 3]));
        for ghosts in Ghosts::ALL {
            let is_right = |own: &f32| (own - light.min(1.0)).abs() < 0.03;
            assert!(
                merged(&bracket, ghosts).pixels().as_flattened().iter().all(is_right),
                "{ghosts:?} {light}"
            );
        }
    }
}

#[test]
fn the_reference_is_the_best_exposed_where_things_move() {
    let chosen = |wall: f32| {
        let scene = |k: usize| {
            Image::from_fn(200, 20, |x, _| {
                [if x >= 100 {
                    0.05
                } else if x / 20 == k {
                    wall / 2.0
                } else {
                    wall
                }; 3]
            })
        };
        let bracket = shoot(&TIMES, srgb, scene);
        let recipe = Recipe::for_bracket(&bracket);
        best_reference(&bracket, &recipe, &error_map(&bracket, &recipe))
    };
    assert!(chosen(0.6) == 0 && chosen(0.0008) > 2);
}

#[test]
fn a_mask_takes_its_pixels_from_one_exposure_and_survives_as_a_picture() {
    let bracket = shoot(&TIMES, srgb, |k| with_passer_by(k, 0.01));
    let (recipe, mask) =
        (Recipe::for_bracket(&bracket), Image::from_fn(220, 120, |x, _| (x >= 170).then_some(4)));
    assert!(still::mask_of_picture(&still::picture_of_mask(&mask, 5), 5) == mask);
    let before = still::merge(&bracket, &recipe, Ghosts::Predict, None).unwrap();
    let mut after = before.clone();
    Retoucher::new(&bracket, &recipe).apply(&mask, 0..120, &mut after);
    assert!(after.radiance.crop(0..170, 0..120) == before.radiance.crop(0..170, 0..120));
    assert_eq!(
        share_wrong(
            &after.radiance.crop(170..205, 30..90),
            &with_passer_by(4, 0.01).crop(170..205, 30..90)
        ),
        0.0
    );
}

#[test]
fn the_error_map_marks_a_passer_by_but_no_wrong_curve_soft_edge_or_padding() {
    let marked = |has_passer_by: bool| {
        let seen = |k: usize| {
            let scene = with_passer_by(k, 0.01);
            Image::from_fn(220, 120, |x, y| match y {
                0..10 if k == 1 => [0.0, 0.0, 9.0],
                30..90 if has_passer_by => scene.at(x, y),
                _ => light(x as f64 + 0.4 * (k % 2) as f64, y as f64),
            })
        };
        let bracket = shoot(&TIMES, |signal| ((signal - 0.003).max(0.0) / 0.997).powf(0.35), seen);
        error_map(&bracket, &Recipe::for_bracket(&bracket))
    };
    let share = |map: Image<bool>| {
        map.pixels().iter().filter(|&&is_marked| is_marked).count() as f64
            / map.pixels().len() as f64
    };
    let (still, passed) = (share(marked(false)), share(marked(true).crop(50..85, 30..90)));
    assert!(still < 0.02 && passed > 0.9, "{still} {passed}");
}

#[test]
fn density_removes_a_passer_by_from_more_exposures_than_it_compares() {
    let times: Vec<_> = (0..20).map(|k| 1.2_f64.powi(k)).collect();
    let part = |whole: Radiance| whole.crop(0..60, 20..60);
    let seen = |k: usize| part(with_passer_by(if k % 6 == 1 { 0 } else { 4 }, 0.01));
    let bracket = shoot(&times, srgb, seen);
    let [plain, density, khan] = [Ghosts::Core(Deghost::None), Ghosts::Density, Ghosts::Khan]
        .map(|ghosts| share_wrong(&merged(&bracket, ghosts), &part(scene(220, 120))));
    assert!(density < plain / 5.0 && khan < plain, "{plain} {density} {khan}");
}
