//! Whole designs are generated from any thread, however small its stack.

use std::thread;

use hdrcam_firmware::Board;
use hdrcam_hdl::camera::Blueprint;

#[test]
fn the_core_the_camera_and_a_board_need_little_of_the_caller_s_stack() {
    let generate = || {
        let blueprint = Blueprint::default();
        let board = Board::Ml605.project(&blueprint, "board", None).unwrap().module;
        [blueprint.core().verilog("core"), blueprint.verilog("camera"), board]
    };
    let worker = thread::Builder::new().stack_size(128 << 10).spawn(generate).unwrap();
    for module in worker.join().unwrap() {
        assert!(module.text.contains(&format!("module {}(", module.name)));
    }
}
