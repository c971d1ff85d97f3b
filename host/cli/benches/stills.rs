//! Times one step on a bracket in memory, for `scripts/peers`: `stills STEP FOLDER` prints the
//! median seconds.

use std::hint::black_box;
use std::time::Instant;

use hdrcam_algorithms::flow::between;
use hdrcam_algorithms::registration::align;
use hdrcam_algorithms::still::{Ghosts, merge};
use hdrcam_algorithms::tone::{Look, tone_map};
use hdrcam_files::{ReadOptions, read_bracket};
use hdrcam_model::Recipe;

const RUNS: usize = 15;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let [step, folder] = &arguments[..] else {
        eprintln!("skipped: give a step and a bracket's folder");
        return Ok(());
    };
    let bracket = read_bracket(&[folder.into()], &ReadOptions::default())?.bracket;
    let recipe = Recipe::for_bracket(&bracket);
    let run: &dyn Fn() = match step.as_str() {
        "shift" => &|| drop(black_box(align(&bracket, &recipe))),
        "flow" => &|| {
            let reference = &bracket.exposures()[recipe.reference];
            for k in [recipe.reference - 1, recipe.reference + 1] {
                black_box(between(reference, &bracket.exposures()[k], &recipe));
            }
        },
        "merge" => &|| {
            let blend = merge(&bracket, &recipe, Ghosts::Core(recipe.deghost), None);
            black_box(tone_map(
                &blend.expect("the recipe is the default").radiance,
                &Look::default(),
            ));
        },
        _ => return Err(format!("there is no step {step}").into()),
    };
    let mut seconds = [(); RUNS].map(|()| {
        let started = Instant::now();
        run();
        started.elapsed().as_secs_f64()
    });
    seconds.sort_by(f64::total_cmp);
    println!("{}", seconds[RUNS / 2]);
    Ok(())
}
