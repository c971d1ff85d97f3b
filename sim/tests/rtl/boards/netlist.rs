//! What Yosys makes of the core still equals the model.

use hdrcam_firmware::{Design, Family, simulable_netlist, synthesise_whole};
use hdrcam_hdl::verilog::Module;
use hdrcam_hdl::{CORE_NAME, PowerUp};
use hdrcam_model::fixed::Shape;
use hdrcam_sim::verilator::Build;

use crate::core::Checked;
use crate::random::Random;

#[test]
#[ignore = "it takes minutes: make test-boards"]
fn the_default_core_s_ecp5_netlist_equals_the_model() {
    let (shape, folder) = (Shape::default(), tempfile::tempdir().unwrap());
    let Module { name, ports, text } = PowerUp::default_for(shape).verilog(CORE_NAME);
    let design = Design { top: name.clone(), verilog: text, clock: "aclk".into() };
    let synthesis = synthesise_whole(&design, Family::Ecp5, folder.path()).unwrap();
    let text = simulable_netlist(&design, &synthesis, folder.path()).unwrap();
    assert!(["DP16KD #(", "MULT18X18D "].iter().all(|cell| text.matches(cell).count() > 20));

    let mut checked = Checked::of(&Build::new(Module { name, ports, text }, false).unwrap(), shape);
    checked.check_a_frame(0);
    for seed in 1..6 {
        checked.load(Random::new(seed).bracket(shape).1);
        checked.check_a_frame(seed);
    }
}
