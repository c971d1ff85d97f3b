use hdrcam_model::Image;

use super::*;
use crate::subject::{Conditions, Scene};
use crate::verilator::tests::build;

const STAND_IN: &str = include_str!("stand_in.v");

fn board(options: BoardOptions) -> Board {
    board_of(STAND_IN, options)
}

fn board_of(verilog: &str, options: BoardOptions) -> Board {
    // Codes of 100, 300 and 500 at the sensor's own 512 lines.
    let colour = [100.0, 300.0, 500.0].map(|code| code / 1023.0 * 57e6 / (512.0 * 896.0));
    let subject = Subject::new(Scene::Map(Image::new(1, 1, vec![colour])), Conditions::STILL);
    let build = build("stand_in", verilog, false);
    Board::new(&build, BoardOptions { pace: Pace::Brisk { gap: 500 }, ..options }, subject).unwrap()
}

#[test]
fn the_sensor_and_the_memory_reach_the_gateware() {
    let mut board = board(BoardOptions { observe: true, ..BoardOptions::default() });
    board.run(6000);
    assert_eq!(board.status(), 0b0111);
    assert_eq!(board.memory_traffic(), Traffic { bytes_read: 8192, bytes_written: 8192 });
    board.skip_millisecond();
    assert_eq!((board.status(), board.clocks()), (0b1111, PULSE_CLOCKS + 6001));

    let damaged = board.damage_sensor_frame(FrameFault::CutShort { lines: 2 });
    while board.sensor_frames_begun() <= damaged {
        assert!(board.clocks() < 10_000_000, "the sensor has stopped");
        board.run(1);
    }
    board.run(400);
    assert_eq!(board.status(), 0b1101);
    assert!(board.take_sensor_frames().iter().map(|frame| frame.number).eq(0..=damaged));

    board.reset();
    board.run(6000);
    assert_eq!((board.status(), board.take_sensor_frames()[0].number), (0b0111, 0));
    assert_eq!(board.violations(), [""; 0]);
}

#[test]
fn without_a_sensor_nothing_answers() {
    let mut board = board(BoardOptions { sensor_fitted: false, ..BoardOptions::default() });
    board.run(6000);
    assert_eq!((board.status(), board.sensor_frames_begun()), (0b0100, 0));
}

#[test]
fn a_camera_may_have_no_memory_port() {
    let mut board = board_of(&STAND_IN.replace("memory_", "unused_"), BoardOptions::default());
    board.run(6000);
    assert_eq!((board.status(), board.memory_traffic()), (0b0011, Traffic::default()));
}

#[test]
fn frames_and_bytes_come_back_and_a_damaged_frame_is_a_violation() {
    let mut board = board(BoardOptions::default());
    board.send_frame(&[7; 61]);
    board.send_serial(b"hello");
    board.run(7000);
    assert_eq!((board.take_frames(), board.take_serial()), (vec![vec![7; 61]], b"hello".to_vec()));
    board.send_raw(&on_wire(&[7; 61]), Some(20));
    board.run(200);
    assert!(board.take_frames().is_empty());
    board.models.violations.expect("FCS");
}

#[test]
fn the_monitor_shows_the_display_pins() {
    let mut board = board(BoardOptions { monitor: true, ..BoardOptions::default() });
    board.run(2_050_000);
    assert_eq!(board.take_display_frames()[0].at(258, 1023), [2, 255, 1]);
    assert_eq!(board.violations(), [""; 0]);
}
