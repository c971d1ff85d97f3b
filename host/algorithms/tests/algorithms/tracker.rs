use hdrcam_algorithms::registration::{Estimate, Placement, Tracker};

/// Places two exposures, of which the longer is the newer.
fn place(tracker: &mut Tracker, frame: u32, dx: f64, confidence: f64) -> Placement {
    tracker.place(frame, &[1, 0], &[Estimate { offset: [dx, 0.0], confidence }], 0)
}

fn panning() -> Tracker {
    let mut tracker = Tracker::default();
    (0..10).for_each(|frame| assert!(!place(&mut tracker, frame, 5.0, 0.9).is_held));
    tracker
}

#[test]
fn an_outlier_is_replaced_by_the_motion_so_far_unless_it_is_sure() {
    let placed = place(&mut panning(), 10, 40.0, Estimate::USABLE);
    assert!(placed.is_held && (placed.offsets[1][0] - 5.0).abs() < 0.01);
    assert_eq!(place(&mut panning(), 10, 40.0, 0.9).offsets[1][0], 40.0);
}

#[test]
fn without_measurements_the_motion_fades() {
    let mut tracker = panning();
    let shifts =
        Vec::from_iter((10..40).map(|frame| place(&mut tracker, frame, -60.0, 0.0).offsets[1][0]));
    assert!(shifts[2] > 4.9 && shifts[29].abs() < 0.01 && shifts.is_sorted_by(|a, b| a >= b));
}
