//! The test scene, and when it is shown.

use hdrcam_protocol::camera::{Feature, privilege};
use hdrcam_sim::board::BoardOptions;

use super::rig::{Rig, brisk};
use super::stream::{assert_consecutive, small_camera};

fn sources(rig: &mut Rig) -> [u32; 2] {
    [Feature::SensorPresent, Feature::TestScene].map(|feature| rig.get(feature))
}

#[test]
#[ignore = "slow: make test-slow"]
fn it_stands_in_until_a_sensor_answers_and_never_after() {
    let mut rig = small_camera(BoardOptions { sensor_fitted: false, ..brisk() });
    let times = [113, 700, 2500, 9001];
    rig.set(&[
        (Feature::Privilege, &[privilege::CONTROL]),
        (Feature::FrameRate, &[60]),
        (Feature::Time, &times),
    ]);
    rig.start(48, 40);
    rig.films_test_scene = true;
    rig.skip_to(|block| block.exposures().exposures.iter().map(|used| used.ticks).eq(times));
    assert_consecutive(&rig.check_next(8));
    assert_eq!((sources(&mut rig), rig.faults()), ([0, 1], vec![]));

    rig.board.fit_sensor(true);
    assert!(rig.wait(rig.patience, |rig| (sources(rig) == [1, 0]).then_some(())).is_some());
    rig.settle();
    rig.board.fit_sensor(false);
    assert!(rig.wait(rig.patience, |rig| (sources(rig)[0] == 0).then_some(())).is_some());
    let frames = rig.get(Feature::SensorFrames);
    rig.run(300_000);
    assert_eq!((sources(&mut rig), rig.get(Feature::SensorFrames)), ([0, 0], frames));
}
