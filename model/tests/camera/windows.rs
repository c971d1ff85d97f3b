//! Shifts, and the windows that they leave.

use hdrcam_model::camera::merge;
use hdrcam_model::golden::Window;

use super::*;

const TICKS: [u32; 3] = [1200, 300, 600];

fn shift(dx: i32, dy: i32) -> Shift {
    Shift { dx, dy }
}

/// The merges of the still scene, and of one that moves by `shifts` and is read with them.
fn still_and_moved(shifts: [Shift; 4], ticks: [u32; 3], deghost: Deghost) -> [Image<[u16; 3]>; 2] {
    let (setup, tables) = camera(3, deghost);
    [Default::default(), shifts].map(|shifts: [Shift; 4]| {
        let frames = [0, 1, 2].map(|set| photograph(set, ticks[set], shifts[set]));
        let merged = merge(&frames, &Setup { shifts, ..setup.clone() }, &tables, 0);
        merged.output.hdr.map(|pixel| pixel.radiance)
    })
}

#[test]
fn a_shift_takes_samples_from_where_they_went() {
    let mosaic = Image::new(3, 2, vec![1, 2, 3, 4, 5, 6]);
    assert_eq!(shift(1, 0).undo(&mosaic).pixels(), [2, 3, 0, 5, 6, 0]);
    assert_eq!(shift(-2, 1).undo(&mosaic).pixels(), [0, 0, 4, 0, 0, 0]);
    assert_eq!(shift(0, -1).undo(&mosaic).pixels(), [0, 0, 0, 1, 2, 3]);
    assert_eq!(shift(i32::MIN, 0).undo(&mosaic).pixels(), [0; 6]);
    assert_eq!(shift(0, i32::MAX).undo(&mosaic).pixels(), [0; 6]);
}

#[test]
fn a_window_keeps_the_debayer_off_missing_samples() {
    assert_eq!(shift(0, 0).window(20, 10), Window::whole(20, 10));
    assert_eq!(shift(3, -1).window(20, 10), Window { columns: 0..15, rows: 3..10 });
    assert_eq!(shift(-17, 7).window(20, 10), Window { columns: 19..20, rows: 0..1 });
    assert_eq!(shift(-18, i32::MAX).window(20, 10), Window { columns: 0..0, rows: 0..0 });
}

#[test]
fn even_shifts_are_undone_exactly_in_the_interior() {
    let shifts = [shift(4, -2), shift(-2, 0), shift(0, 4), shift(9, 9)];
    for deghost in Deghost::ALL {
        let [still, moved] = still_and_moved(shifts, TICKS, deghost);
        // The shift, the debayer's 2, and along a line the disagreement's 3.
        for (x, y) in positions().filter(|(x, y)| (7..31).contains(x) && (4..18).contains(y)) {
            assert_eq!(moved.at(x, y), still.at(x, y), "{deghost:?} at {x}, {y}");
        }
    }
}

#[test]
fn odd_shifts_keep_colours_and_leave_no_seam() {
    let shifts = [shift(3, -2), shift(-2, 5), shift(0, 0), shift(9, 9)];
    for (deghost, last) in Deghost::ALL.into_iter().zip([shift(1, 1), shift(-1, 0), shift(0, -1)]) {
        let shifts = [shifts[0], shifts[1], last, shifts[3]];
        let [still, moved] = still_and_moved(shifts, [700, 350, 500], deghost);
        for (x, y) in positions().filter(|(x, y)| (3..37).contains(x) && (3..21).contains(y)) {
            let errors = [0, 1, 2].map(|c| moved.at(x, y)[c].abs_diff(still.at(x, y)[c]));
            assert!(errors.iter().all(|&e| e < 12), "{deghost:?} at {x}, {y}: {errors:?}");
        }
    }
}

#[test]
fn a_frame_shifted_out_of_sight_is_as_if_never_taken() {
    for (deghost, absent) in Deghost::ALL.into_iter().flat_map(|d| [(d, 0), (d, 1)]) {
        let (mut setup, tables) = camera(3, deghost);
        setup.reference = Reference::Newest;
        // Two columns of samples remain, too few for a window.
        setup.shifts[absent] = shift(WIDTH as i32 - 2, 0);
        // Nothing nears clipping, where an adaptive weight depends on its lane's number.
        let mut frames = still(&[600, 150, 300]);
        let with = merge(&frames, &setup, &tables, 0);
        frames.remove(absent);
        let without = merge(&frames, &setup, &tables, 0);
        for (x, y) in positions() {
            let [with, without] = [&with, &without].map(|merged| {
                let pixel = merged.output.hdr.at(x, y);
                (pixel.radiance, merged.order[usize::from(pixel.dominant)])
            });
            assert_eq!(with.0, without.0, "{deghost:?} without {absent} at {x}, {y}");
            assert_ne!(with.1, absent);
        }
    }
}

#[test]
fn samples_outside_a_window_have_no_influence() {
    let window = Window { columns: 5..30, rows: 3..20 };
    let shutters = [300.0, 600.0, 1200.0].map(|time| Shutter::from_seconds(time).unwrap());
    for (deghost, partial) in Deghost::ALL.into_iter().flat_map(|d| [(d, 0), (d, 2)]) {
        let recipe = Recipe { deghost, ..Recipe::new(InputKind::Bayer, 10, 3) };
        let settings = Settings::new(&recipe, (WIDTH, HEIGHT), &shutters, BayerPattern::Rggb);
        let tables = Tables::new(&recipe, 10);
        let mut windows = std::array::from_fn(|_| Window::whole(WIDTH, HEIGHT));
        windows[partial] = window.clone();
        let merged = |outside: u16| {
            let frames = [0, 1, 2].map(|k| {
                let is_real = |x, y| k != partial || window.contains(x, y);
                let sample = |x, y| if is_real(x, y) { (40 + 9 * x as u16) << k } else { outside };
                Frame::Mono(Image::from_fn(WIDTH, HEIGHT, |x, y| sample(x, y).min(1023)))
            });
            golden::run_frame_within(&frames, &settings, &tables, 10, None, &windows).hdr
        };
        for outside in [200, 1023] {
            assert!(merged(outside) == merged(0), "{deghost:?}, {outside} around {partial}");
        }
    }
}
