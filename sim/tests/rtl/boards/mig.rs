//! The MIG's adapter, against a model of the MIG's user interface.

use hdrcam_bsp_xilinx::{Mig, MigAdapter, stand_ins};
use hdrcam_hdl::verilog::{Module, Port};
use hdrcam_sim::board::on_bench;
use hdrcam_sim::verilator::{Build, Pins};

use super::port::{Command, User};
use crate::random::Random;

const PORT: [&str; 8] = [
    "command_valid",
    "command_ready",
    "command_write",
    "command_address",
    "write_data",
    "write_taken",
    "read_data",
    "read_valid",
];

/// The adapter and the MIG, with their ports of one name joined.
fn both() -> Module {
    let [adapter, mig] =
        [Module::generate(MigAdapter::new(), "adapter"), Module::generate(Mig::new(), "mig")];
    let is_shared = |port: &&Port| port.name.starts_with("app_");
    let mut ports: Vec<_> = adapter.ports.iter().filter(|port| !is_shared(port)).cloned().collect();
    ports.push(Port { name: "broken".into(), width: 1, is_input: false });
    let declared = |kind: &str, port: &Port| format!("{kind} [{}:0] {}", port.width - 1, port.name);
    let header =
        ports.iter().map(|port| declared(if port.is_input { "input" } else { "output" }, port));
    let shared = || adapter.ports.iter().filter(is_shared);
    let text = format!(
        "module both ({});\n{}adapter adapter (.*);\n\
         mig mig (.source(clock), .sys_rst(1'b0){});\nassign broken = mig.core.broken;\nendmodule\n{}{}",
        header.collect::<Vec<_>>().join(", "),
        shared().map(|port| declared("wire", port) + ";\n").collect::<String>(),
        shared().map(|port| format!(", .{}", port.name)).collect::<String>(),
        adapter.text,
        mig.text,
    );
    Module { name: "both".into(), ports, text }
}

#[test]
fn every_word_reads_back_under_random_stalls_and_faster_than_the_camera_needs() {
    let mut pins =
        Pins::new(&Build::new(on_bench(&both(), &stand_ins()), false).unwrap(), 1).unwrap();
    pins.clock("clock", 200e6);
    let (mut user, mut random) = (User::new(&pins, PORT), Random::new(5));
    let words: Vec<_> = (0..64).map(|_| random.between(0, (1 << 20) - 1) as u32).collect();
    user.commands.extend(words.iter().map(|&word| Command { is_write: true, word }));
    for _ in 0..40_000 {
        let (is_write, word) = (random.chance(0.25), words[random.between(0, 63)]);
        user.commands.push_back(Command { is_write, word });
    }
    let mut clocks = 0;
    while !user.is_done() {
        pins.approach();
        user.sample(&pins);
        pins.rise();
        user.drive(&mut pins);
        clocks += 1;
        assert!(clocks < 1_000_000 && !pins.is_high(pins.pin("broken")), "at clock {clocks}");
    }
    let megabytes_a_second = user.words_moved * 16 * 200 / clocks;
    assert!(megabytes_a_second > 2 * 421, "{megabytes_a_second} MB/s");
}
