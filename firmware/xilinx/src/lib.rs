//! Virtex-6 support for rust-hdl: clocks, registers at the pins, the MIG's DDR3 controller, and
//! UCF constraints. The primitives, but for the MIG, are the 7 series' too.

mod clocks;
mod mig;
mod mig_adapter;
mod pins;
mod ucf;

pub use clocks::{ClockBuffer, ClockManager, DifferentialClock, MMCM_LIMITS};
pub use mig::{MIG_BLACK_BOX, MIG_MODULE, Mig};
pub use mig_adapter::MigAdapter;
pub use pins::{ClockOutput, DdrOutput, OpenDrain};
pub use ucf::read_ucf;

/// Verilog that behaves as the primitives and the MIG do, for a simulator. See
/// [`hdrcam_bsp::STAND_INS`], which it includes, for what it needs.
pub fn stand_ins() -> String {
    let mig_ports = MIG_BLACK_BOX.replace("(* blackbox *)", "").replace("endmodule", "");
    [hdrcam_bsp::STAND_INS, include_str!("stand_ins.v"), &mig_ports, include_str!("mig_stand_in.v")]
        .concat()
}
