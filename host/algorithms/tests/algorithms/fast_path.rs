//! The vectorised merge and tone mapper against the plain equations.

use hdrcam_algorithms::still::{Ghosts, merge};
use hdrcam_algorithms::tone::{Look, tone_map};
use hdrcam_model::float::{self, PaperWeights};
use hdrcam_model::{
    BayerPattern, Bracket, Deghost, Exposure, Frame, Image, Levels, Recipe, Response, Shutter,
};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

#[test]
fn it_equals_the_reference_on_any_bracket() {
    for seed in 0..150 {
        let mut random = SmallRng::seed_from_u64(seed);
        let (width, height, count) =
            (random.random_range(3..70), random.random_range(3..9), random.random_range(1..7));
        let (bits, kind) = ([8, 10, 12][seed as usize % 3], random.random_range(0..6));
        let top: u16 = (1 << bits) - 1;
        let levels =
            Levels { black: random.random_range(0..20), white: top - random.random_range(0..20) };
        let scene = Image::from_fn(width, height, |x, _| {
            [(); 3].map(|()| (x as f64 / 5.0 - 12.0).exp2() * random.random_range(0.5..1.0))
        });
        let exposure = |k: i32| {
            let mut code = |light: f64| {
                let moved =
                    if random.random_bool(0.05) { 3.0 } else { random.random_range(0.97..1.03) };
                (f64::from(levels.black) + light * moved * 4_f64.powi(k) * f64::from(top))
                    .min(top.into()) as u16
            };
            let codes = Image::from_fn(width, height, |x, y| scene.at(x, y).map(&mut code));
            let frame = match BayerPattern::ALL.get(kind) {
                Some(&pattern) => Frame::Bayer(pattern.mosaic(&codes), pattern),
                None if kind == 4 => Frame::Mono(codes.map(|pixel| pixel[1])),
                None => Frame::Rgb(codes),
            };
            Exposure {
                name: String::new(),
                frame,
                shutter: Shutter::from_seconds(1e-3 * 4_f64.powi(k)).unwrap(),
            }
        };
        let bracket = Bracket::new((0..count).map(exposure).collect(), bits).unwrap();
        let (reference, white_balance) = (random.random_range(0..count) as usize, [1.8, 1.0, 1.4]);
        let mut recipe = Recipe {
            levels,
            reference,
            white_balance,
            response: Response::Linear,
            ..Recipe::for_bracket(&bracket)
        };
        recipe.tone.matrix[0] = [1.3, -0.2, -0.1];
        for deghost in [Deghost::None, Deghost::Adaptive] {
            let plain =
                float::merge(&bracket, &Recipe { deghost, ..recipe.clone() }, PaperWeights::Shared)
                    .unwrap();
            let fast = merge(&bracket, &recipe, Ghosts::Core(deghost), None).unwrap().radiance;
            let mut pairs =
                fast.pixels().as_flattened().iter().zip(plain.radiance.pixels().as_flattened());
            assert_eq!(
                pairs.find(|(a, b)| (*a / *b).log2().abs() > 1e-3),
                None,
                "{deghost:?}, seed {seed}"
            );
            let look = Look {
                tone: recipe.tone,
                darkest_average: recipe.darkest_average(&bracket),
                ..Look::default()
            };
            let picture = tone_map(&fast, &look);
            let mut pairs =
                picture.pixels().as_flattened().iter().zip(plain.picture.pixels().as_flattened());
            assert!(pairs.all(|(a, b)| a.abs_diff(*b) <= 1), "{deghost:?}, seed {seed}");
        }
    }
}
