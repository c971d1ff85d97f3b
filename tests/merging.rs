//! Inputs that have broken other HDR tools' merges, on every engine.

use hdrcam_model::{Image, Radiance, Response};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::support::*;

const TIMES: [f64; 3] = [0.01, 0.08, 0.64];

/// Patches 8 pixels wide, side by side.
fn patches(colours: &[[f32; 3]]) -> Radiance {
    Image::from_fn(8 * colours.len(), 5, |x, _| colours[x / 8])
}

fn patch(image: &Radiance, index: usize) -> [f32; 3] {
    image.at(8 * index + 4, 2)
}

#[test]
fn black_in_every_exposure_stays_darkest_and_clipped_stays_brightest() {
    let one_code = 1.0 / 255.0 / 0.64;
    let scene = patches(&[0.0, one_code, 10.0, 99.0, 1e6].map(|grey| [grey; 3]));
    let folder = photograph(&scene, &TIMES);
    for flags in engines_and_weights() {
        for reference in 0..3 {
            let flags = format!("{flags} --response linear --reference {reference}");
            let (radiance, picture) = folder.merge(&flags);
            assert!(radiance.pixels().as_flattened().iter().all(|value| value.is_finite()));
            let greys: Vec<_> = (0..5).map(|i| patch(&radiance, i)[1]).collect();
            assert!(greys.is_sorted_by(|a, b| a < b), "{greys:?} with {flags}");
            assert_near(patch(&radiance, 4), [100.0; 3], 0.05, &flags);
            assert!(picture.at(4, 2) < picture.at(20, 2) && picture.at(20, 2) < picture.at(36, 2));
        }
    }
}

#[test]
fn a_clipped_sample_does_not_pull_the_radiance_down() {
    let colours = [[1.8; 3], [8.0; 3], [14.0; 3], [90.0; 3]];
    let folder = photograph(&patches(&colours), &TIMES);
    for flags in engines_and_weights() {
        let (radiance, _) = folder.merge(&format!("{flags} --response linear"));
        (0..4).for_each(|i| assert_near(patch(&radiance, i), colours[i], 0.03, &flags));
    }
}

#[test]
fn one_clipped_channel_gives_a_white_highlight_no_cast() {
    // The sensor's green is the most sensitive. It clips in the middle exposure, then in all.
    let seen = |white: f32| [white / 2.0, white, white / 1.6];
    let folder = photograph(&patches(&[seen(16.0), seen(130.0), seen(1e4)]), &TIMES);
    for flags in engines_and_weights() {
        let (radiance, _) =
            folder.merge(&format!("{flags} --response linear --white-balance 2,1,1.6"));
        for i in 0..3 {
            assert_near(patch(&radiance, i), [patch(&radiance, i)[1]; 3], 0.06, &flags);
        }
    }
}

#[test]
fn clipping_is_judged_against_the_white_level() {
    let frame =
        |time: f64| (time, Image::from_fn(8, 6, |_, _| (30.0 * time * 1000.0).min(1000.0) as u16));
    let folder = Folder::with_mosaics(&TIMES.map(frame));
    for flags in engines_and_weights() {
        let (radiance, _) = folder.merge(&format!("{flags} --bayer rggb --bits 10 --white 1000"));
        assert_near(radiance.at(3, 3), [30.0; 3], 0.01, &flags);
    }
}

#[test]
fn noise_below_the_black_level_does_not_wrap_around() {
    let mut random = SmallRng::seed_from_u64(1);
    let frame = |time: f64| {
        let lit = 64 + (time * 959.0).round() as u16;
        (
            time,
            Image::from_fn(32, 8, |x, _| if x < 16 { random.random_range(58..=64) } else { lit }),
        )
    };
    let folder = Folder::with_mosaics(&TIMES.map(frame));
    for flags in engines_and_weights() {
        let (radiance, _) = folder.merge(&format!("{flags} --bayer rggb --bits 10 --black 64"));
        let dark = (0..8).flat_map(|y| radiance.row(y)[..12].as_flattened());
        assert!(dark.into_iter().all(|&value| value < 0.002), "{flags}");
        assert_near(radiance.at(26, 4), [1.0; 3], 0.01, &flags);
    }
}

#[test]
fn a_still_noisy_bracket_merges_no_noisier_than_its_best_exposure() {
    // The second sensor is far noisier than the default, and is not announced.
    for deviation in [0.0008, 0.006] {
        let mut random = SmallRng::seed_from_u64(2);
        let frames = TIMES.map(|time| {
            let mut sample = || {
                let normal = (0..12).map(|_| random.random::<f64>()).sum::<f64>() - 6.0;
                let signal = 0.9 * time;
                let noise = normal * (deviation * deviation + signal / 12_000.0).sqrt();
                (Response::Srgb.code((signal + noise).max(0.0)) * 255.0).round() as u8
            };
            (time, Image::from_fn(96, 96, |_, _| [(); 3].map(|()| sample())))
        });
        let error = |values: Vec<f64>| values.iter().map(|v| (v - 0.9).powi(2)).sum::<f64>().sqrt();
        let longest = frames[2].1.pixels().as_flattened().iter();
        let best =
            error(longest.map(|&c| Response::Srgb.signal(f64::from(c) / 255.0) / 0.64).collect());
        let folder = Folder::with_rgb(&frames);
        for engine in ENGINES {
            let (radiance, _) = folder.merge(&format!("--engine {engine}"));
            let merged =
                error(radiance.pixels().as_flattened().iter().map(|&v| v.into()).collect());
            assert!(merged <= best, "{engine}: {merged} against {best}, at {deviation}");
        }
    }
}

#[test]
fn neither_the_order_of_files_nor_the_number_of_threads_shows() {
    let mut random = SmallRng::seed_from_u64(3);
    let frames = [(); 3].map(|()| (1.0, Image::from_fn(70, 50, |_, _| random.random())));
    let folder = Folder::with_rgb(&frames);
    for engine in ENGINES {
        let run = |files: &str, threads: &str| {
            let call = format!("merge {files} -o out.exr -o out.png --engine {engine}");
            succeeds(folder.hdrcam(&call).env("RAYON_NUM_THREADS", threads));
            (folder.read("out.exr"), folder.read("out.png"))
        };
        let first = run("0.png 1.png 2.png --times 1/50,1/8,1/8", "1");
        assert!(first == run("2.png 0.png 1.png --times 1/8,1/50,1/8", "5"), "{engine}");
    }
}

#[test]
fn equal_times_and_a_single_exposure_work() {
    let colour = [2.0, 6.0, 4.0];
    for times in [&[0.1][..], &[0.1, 0.1]] {
        let folder = photograph(&patches(&[colour]), times);
        for flags in engines_and_weights() {
            let (radiance, _) = folder.merge(&format!("{flags} --response linear"));
            assert_near(patch(&radiance, 0), colour, 0.005, &flags);
        }
    }
}

#[test]
fn a_moving_object_appears_only_where_the_reference_saw_it() {
    let (object, wall) = ([0.4, 0.5, 0.9], [1.2, 1.1, 0.5]);
    let scene = |k: usize| Image::from_fn(60, 4, |x, _| if x / 20 == k { object } else { wall });
    let frame = |k: usize, time: f64| {
        let code =
            |light: f32| (Response::Srgb.code(f64::from(light) * time) * 255.0).round() as u8;
        (time, scene(k).map(|pixel| pixel.map(code)))
    };
    let folder = Folder::with_rgb(&[frame(0, 0.04), frame(1, 0.16), frame(2, 0.64)]);
    for engine in ENGINES {
        for reference in 0..3 {
            let flags = format!("--engine {engine} --reference {reference}");
            let (radiance, _) = folder.merge(&flags);
            (0..60).for_each(|x| {
                assert_near(radiance.at(x, 1), scene(reference).at(x, 1), 0.04, &flags)
            });
        }
        let (ghosted, _) = folder.merge(&format!("--engine {engine} --deghost none"));
        assert!(ghosted.at(50, 1)[0] < 1.0, "the plain merge has the ghost");
    }
}

#[test]
fn the_noise_that_is_printed_gives_the_same_picture() {
    // Blotches that differ from frame to frame make the shadows disagree by more than their grain.
    let mut random = SmallRng::seed_from_u64(4);
    let frames = [1.0, 4.0, 16.0, 64.0].map(|time: f64| {
        let pixel = |x: usize, y: usize| {
            let signal = time * (x as f64 / 16.0 - 12.0).exp2();
            let blotch = 0.002 * (y as f64 / 9.0 + time).sin();
            let grain = random.random_range(-0.04..0.04) * signal.sqrt();
            [(Response::Srgb.code((signal + blotch + grain).max(0.0)) * 255.0).round() as u8; 3]
        };
        (time, Image::from_fn(192, 128, pixel))
    });
    let folder = Folder::with_rgb(&frames);
    for flags in ["--response auto --engine model", "--response auto", "--response srgb"] {
        let call = format!("merge times.txt --align none {flags}");
        let said = succeeds(&mut folder.hdrcam(&format!("{call} -o a.pfm"))).1;
        let noise = said.split_once("using --noise ").expect(&said).1.lines().next().unwrap();
        succeeds(&mut folder.hdrcam(&format!("{call} --noise {noise} -o b.pfm")));
        assert!(folder.read("a.pfm") == folder.read("b.pfm"), "{flags}: {noise}");
    }
}
