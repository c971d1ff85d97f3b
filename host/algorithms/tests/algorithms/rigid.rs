use hdrcam_algorithms::registration::{Pose, Registered, align_rigid, common_area, undo_poses};
use hdrcam_algorithms::still::{Ghosts, merge};
use hdrcam_model::{Bracket, Deghost, Image, Recipe};

use crate::camera::{light, scene, share_wrong, shoot, srgb};

const SIZE: (usize, usize) = (320, 240);
const TIMES: [f64; 3] = [1.0, 6.0, 36.0];
const POSES: [Pose; 3] = [
    Pose { offset: [17.3, -8.6], degrees: 1.4 },
    Pose { offset: [0.0; 2], degrees: 0.0 },
    Pose { offset: [-5.5, 12.2], degrees: -0.7 },
];

fn seen_from(poses: [Pose; 3]) -> Bracket {
    shoot(&TIMES, srgb, |k| {
        let source = poses[k].inverse().mapping(SIZE);
        Image::from_fn(SIZE.0, SIZE.1, |x, y| {
            let [x, y] = source([x as f64, y as f64]);
            light(x, y)
        })
    })
}

#[test]
fn a_positive_turn_is_anticlockwise_and_comes_before_the_shift() {
    let [x, y] = Pose { offset: [1.0, 0.0], degrees: 90.0 }.mapping((11, 11))([10.0, 5.0]);
    assert!((x - 6.0).hypot(y) < 1e-9);
    assert!(
        POSES[0].then(POSES[2]).then(POSES[2].inverse()).then(POSES[0].inverse()).reach(SIZE)
            < 1e-9
    );
}

#[test]
fn poses_are_found_and_undone() {
    let bracket = seen_from(POSES);
    let recipe = Recipe::for_bracket(&bracket);
    for (found, truth) in align_rigid(&bracket, &recipe).into_iter().zip(POSES) {
        assert!(
            found.pose.then(truth.inverse()).reach(SIZE) < 0.4 && found.confidence > 0.4,
            "{found:?}"
        );
    }
    let wrong = |bracket: &Bracket| {
        let radiance = merge(bracket, &recipe, Ghosts::Core(Deghost::None), None).unwrap().radiance;
        let [columns, rows] = common_area(&POSES, SIZE).unwrap();
        share_wrong(
            &radiance.crop(columns.clone(), rows.clone()),
            &scene(SIZE.0, SIZE.1).crop(columns, rows),
        )
    };
    assert!(wrong(&bracket) > 0.1 && wrong(&undo_poses(bracket, &POSES, &recipe, false)) < 0.001);
}

#[test]
fn aligned_frames_give_none_and_blank_ones_no_confidence() {
    let blank =
        |light: f32| shoot(&TIMES, srgb, |_| Image::from_fn(SIZE.0, SIZE.1, |_, _| [light; 3]));
    for (bracket, is_sound) in [
        (seen_from([Pose::default(); 3]), true),
        (blank(0.01), false),
        (blank(0.0), false),
        (blank(9.0), false),
    ] {
        let found = align_rigid(&bracket, &Recipe::for_bracket(&bracket));
        assert!(found.iter().all(|own| own.pose == Pose::default()), "{found:?}");
        assert_eq!(found[0].confidence >= Registered::SOUND, is_sound);
    }
}

#[test]
fn the_common_area_is_what_every_frame_saw() {
    let poses = [[3.0, 0.0], [-4.5, 2.0]].map(Pose::shifted);
    assert_eq!(common_area(&poses, (100, 50)), Some([6..97, 0..48]));
    assert_eq!(common_area(&[Pose::shifted([200.0, 0.0])], (100, 50)), None);
}

#[test]
fn a_nearly_black_frame_with_only_a_smooth_sky_is_aligned() {
    let sky = |x: f64, y: f64| {
        let clouds = (x / 19.0 + (y / 33.0).sin()).sin() * (y / 15.0 + (x / 41.0).cos()).sin();
        [(0.0015 * (1.0 + 0.4 * clouds) * (1.5 - y / 240.0)) as f32; 3]
    };
    let bracket = shoot(&[1.0, 8.0], srgb, |k| {
        let source = POSES[k].inverse().mapping(SIZE);
        Image::from_fn(SIZE.0, SIZE.1, |x, y| {
            let [x, y] = source([x as f64, y as f64]);
            sky(x, y)
        })
    });
    let found = align_rigid(&bracket, &Recipe::for_bracket(&bracket))[0];
    let error = found.pose.then(POSES[0].inverse()).reach(SIZE);
    assert!(error < 1.0 && found.confidence >= Registered::SOUND, "{found:?}");
}
