//! Each top level from power-up, seen only at its pins.

use hdrcam_firmware::Board::{self as Kind, Ecpix5, Ml605};
use hdrcam_hdl::camera::{Blueprint, Memory};
use hdrcam_protocol::camera::gvcp::code;
use hdrcam_protocol::camera::{CLOCK_HZ, Capacity, Feature, IDENTITY, Identity, serial};
use hdrcam_sim::board::{Board, BoardOptions, on_bench};
use hdrcam_sim::verilator::Build;

use crate::camera::control::over_serial;
use crate::camera::display::assert_shows_next_block;
use crate::camera::full_rate::keeps_up;
use crate::camera::rig::{Rig, brisk, room};

const MILLISECOND: u64 = CLOCK_HZ as u64 / 1000;

/// From the makers' drivers: each write as 0xRRVV, and 0 for a wait of a millisecond.
fn set_up_of(kind: Kind) -> &'static [u16] {
    match kind {
        Ml605 => &[0x4818, 0x1f98, 0x5600, 0x3306, 0x3426, 0x36a0, 0x49c0],
        _ => &[
            0x0f00, 0x043d, 0, 0x0400, 0xc000, 0x0415, 0x6110, 0x6288, 0x6310, 0x6484, 0, 0x6100,
            0xc100,
        ],
    }
}

/// Whether the clocks, the memory and the video chip are ready, by the LEDs.
fn lamps(board: &Board, kind: Kind) -> u64 {
    if kind == Ml605 { board.port("led") >> 4 } else { board.port("led_red_n") & 7 }
}

fn powered(kind: Kind, blueprint: Blueprint, options: BoardOptions) -> Rig {
    let project =
        kind.project(&Blueprint { test_scene: true, ..blueprint }, kind.module(), None).unwrap();
    let stand_ins =
        if kind == Ml605 { hdrcam_bsp_xilinx::stand_ins() } else { hdrcam_bsp_ecp5::stand_ins() };
    let build = Build::new(on_bench(&project.module, &stand_ins), false).unwrap();
    let mut rig = Rig::on(Board::at_pins(&build, options, room()).unwrap(), &blueprint.identity);
    rig.films_test_scene = !options.sensor_fitted;
    rig.board.silence_video_chip(2);
    rig.run(1);
    assert_eq!(lamps(&rig.board, kind) & 5, 0);
    let is_ready = rig.wait(200 * MILLISECOND, |rig| (lamps(&rig.board, kind) == 7).then_some(()));
    assert!(is_ready.is_some(), "the lamps stay at {:03b}", lamps(&rig.board, kind));
    rig.board.finish_reset();

    let (mut seen, mut last) = (Vec::new(), u64::MAX);
    for write in rig.board.take_video_chip_writes() {
        seen.extend((write.clock.saturating_sub(last) > MILLISECOND).then_some(0));
        seen.push(u16::from_be_bytes([write.register, write.value]));
        last = write.clock;
    }
    assert_eq!(seen, set_up_of(kind));
    rig
}

fn answers_and_shows(kind: Kind, blueprint: Blueprint, sensor_fitted: bool) {
    let mut rig = powered(kind, blueprint, BoardOptions { sensor_fitted, ..brisk() });
    assert_eq!(rig.get(Feature::Identity), IDENTITY);
    let read = serial::encode(&rig.command(code::READ_REGISTERS, &[Feature::Identity.address(0)]));
    let expected = rig.model.serial(&read);
    assert_eq!(over_serial(&mut rig, &read, expected.len()), expected);

    rig.start(96, 48);
    rig.patience = 200 * MILLISECOND;
    rig.skip_to(|block| block.leader.width == 96);
    assert_shows_next_block(&mut rig);
    let sources = [Feature::SensorPresent, Feature::TestScene].map(|feature| rig.get(feature) == 1);
    assert_eq!((sources, rig.faults()), ([sensor_fitted, !sensor_fitted], vec![]));
    assert_eq!(rig.board.offered_speeds(), [vec![1000], vec![]]);
}

#[test]
#[ignore = "it takes minutes: make test-boards"]
fn an_ml605_with_the_mig_shows_its_sensor() {
    answers_and_shows(Ml605, Blueprint::default(), true);
}

#[test]
#[ignore = "it takes minutes: make test-boards"]
fn a_bare_ml605_with_memory_on_chip_shows_the_test_scene() {
    let capacity = Capacity { exposures: 3, width: 640, height: 480 };
    let identity = Identity { capacity, ..Identity::default() };
    answers_and_shows(
        Ml605,
        Blueprint { identity, memory: Memory::OnChip, test_scene: true },
        false,
    );
}

#[test]
#[ignore = "it takes minutes: make test-boards"]
fn an_ecpix5_shows_its_sensor() {
    answers_and_shows(Ecpix5, Blueprint::default(), true);
}

#[test]
#[ignore = "it takes minutes: make test-boards"]
fn a_bare_ecpix5_gives_sixty_whole_frames_a_second() {
    let options = BoardOptions { sensor_fitted: false, ..BoardOptions::default() };
    keeps_up(powered(Ecpix5, Blueprint::default(), options), "on the ECPIX-5");
}
