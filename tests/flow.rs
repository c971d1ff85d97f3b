//! `--align flow` in `merge`, `align` and `video`.

use hdrcam_model::{Image, Radiance};

use crate::support::*;

const TIMES: [f64; 3] = [0.001, 0.006, 0.036];
/// How far right the square goes from each frame to the next.
const STRIDE: usize = 14;

/// Blotches, and a square of others with a middle that only the shortest exposure holds.
fn scene(k: usize) -> Radiance {
    let blotches = |x: usize, y: usize| {
        let (x, y) = (x as f32, y as f32);
        let wave =
            |k: f32| ((x * (2.4 * k).cos() + y * (2.4 * k).sin()) / (1.5 + 0.6 * k) + k * k).sin();
        10.0 * (0.35 * (1..9_u8).map(|k| wave(k.into())).sum::<f32>()).exp2()
    };
    Image::from_fn(240, 160, |x, y| {
        let along = (x + 500 - STRIDE * k, y);
        [match along {
            (585..625, 60..100) => (35.0 * blotches(along.0, y)).clamp(200.0, 900.0),
            (560..650, 35..125) => blotches(along.0, y),
            _ => blotches(x, y),
        }; 3]
    })
}

fn moving() -> Folder {
    let frame = |k: usize| {
        let code =
            |light: f32| hdrcam_model::Response::Srgb.code((f64::from(light) * TIMES[k]).min(1.0));
        (TIMES[k], scene(k).map(|pixel| pixel.map(|light| (255.0 * code(light)).round() as u8)))
    };
    Folder::with_rgb(&[0, 1, 2].map(frame))
}

#[test]
fn merge_follows_motion_on_either_engine_and_by_default_on_float_and_says_so() {
    let folder = moving();
    let score = |flags: &str| {
        psnr_mu(&folder.merge(&format!("--response srgb {flags}")).0, &scene(1), TIMES[0])
    };
    let [rigid, usual, model] = ["--align rigid", "", "--align flow --engine model"].map(score);
    assert!(usual.min(model) > rigid + 6.0, "{rigid} {usual} {model}");
    let says_flow = |flags: &str| {
        succeeds(&mut folder.hdrcam(&format!("merge times.txt -o a.png {flags}")))
            .1
            .contains("flow")
    };
    assert!(says_flow(""));
    assert_eq!(["--deghost density", "--align rigid", "--engine model"].map(says_flow), [false; 3]);
}

#[test]
fn align_gives_the_motion_and_draws_it_as_merge_does() {
    let folder = moving();
    let said = folder.json("align times.txt --align flow --flow-map field.png");
    let [share, longest] =
        ["share", "longest"].map(|key| said["frames"][0]["flow"][key].as_f64().unwrap());
    assert!((0.15..0.35).contains(&share) && (longest - STRIDE as f64).abs() < 1.5, "{said}");
    let field = picture(&folder.path("field.png"));
    assert!(field.at(5, 5) == [255; 3] && field.at(90, 45) != [255; 3]);
    folder.json("merge times.txt -o a.png --flow-map again.png");
    assert!(picture(&folder.path("again.png")) == field);
    for command in ["align times.txt", "merge times.txt -o a.png --align rigid"] {
        folder.fails(
            &mut folder.hdrcam(&format!("{command} --flow-map b.png")),
            2,
            &["--align flow"],
        );
    }
}

#[test]
fn video_follows_motion_if_asked() {
    let folder = moving();
    let brightest = |align: &str| {
        folder.json(&format!("video times.txt -o {align}/%d.png --response srgb --align {align}"));
        let frame = picture(&folder.path(&format!("{align}/0.png")));
        // The shortest exposure has this end of the bright middle further left.
        frame.crop(128..137, 64..96).pixels().iter().map(|pixel| pixel[1]).fold(0, u8::max)
    };
    let [none, flow] = ["none", "flow"].map(brightest);
    assert!(flow > none + 3, "{none} {flow}");
}
