//! The golden model against the float reference. The figures are printed with `--nocapture`.

use hdrcam_files::{ReadOptions, read_bracket};
use hdrcam_model::fixed::Job;
use hdrcam_model::float::{self, PaperWeights, pixel_at};
use hdrcam_model::{Bracket, Deghost, InputKind, Recipe, golden};

use crate::support::real_data;

/// Well exposed: each channel of the reference is between a tenth and nine tenths of the range,
/// and no clipped sample went into it.
fn is_well_exposed(bracket: &Bracket, recipe: &Recipe, x: usize, y: usize) -> bool {
    let pixel = pixel_at(&bracket.exposures()[recipe.reference].frame, recipe.levels, x, y);
    !pixel.touched
        && pixel
            .codes
            .iter()
            .all(|code| (0.1..=0.9).contains(&(code / f64::from(recipe.levels.range()))))
}

fn assert_model_follows_float(name: &str, bracket: &Bracket) {
    let (width, height) = bracket.size();

    for deghost in Deghost::ALL {
        let recipe = Recipe { deghost, ..Recipe::for_bracket(bracket) };
        let float = float::merge(bracket, &recipe, PaperWeights::Shared).unwrap();
        let job = Job::new(bracket, &recipe).unwrap();
        let model = job.decode(golden::run_still(&job));
        let pixels = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        let pixels: Vec<_> =
            pixels.filter(|&(x, y)| is_well_exposed(bracket, &recipe, x, y)).collect();
        assert!(pixels.len() > width * height / 10, "{name} has too few well-exposed pixels");
        let share = |is_close: &dyn Fn(usize, usize, usize) -> bool| {
            let close = pixels.iter().filter(|&&(x, y)| (0..3).all(|c| is_close(x, y, c)));
            close.count() as f64 / pixels.len() as f64
        };
        let radiance = share(&|x, y, c| {
            (model.radiance.at(x, y)[c] / float.radiance.at(x, y)[c]).log2().abs() <= 0.02
        });
        let picture =
            share(&|x, y, c| model.picture.at(x, y)[c].abs_diff(float.picture.at(x, y)[c]) <= 2);
        println!(
            "{name}, {deghost:?}: {:.3}% within 0.02 stop, {:.3}% within 2 codes",
            100.0 * radiance,
            100.0 * picture
        );
        // A plain merge lets in a moving object's near-black channels, in which the debayer's
        // rounding to whole codes is a large part of a stop.
        let is_plain_mosaic = deghost == Deghost::None && bracket.kind() == InputKind::Bayer;
        assert!(radiance >= if is_plain_mosaic { 0.997 } else { 0.999 } && picture >= 0.999);
    }
}

#[test]
fn the_model_is_within_a_fiftieth_of_a_stop_on_the_moving_scene() {
    assert_model_follows_float("built-in scene", &hdrcam_sim::scene::moving_bracket(640, 512));
}

#[test]
fn the_model_is_within_a_fiftieth_of_a_stop_on_real_brackets() {
    for name in ["ghost/kalantari_carport", "ghost/mef_horse", "ghost/hu_lady"] {
        let Some(folder) = real_data(name) else { return };
        assert_model_follows_float(
            name,
            &read_bracket(&[folder], &ReadOptions::default()).unwrap().bracket,
        );
    }
}
