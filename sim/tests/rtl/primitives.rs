//! Each leaf's hand-written Verilog against its behaviour in Rust.

use hdrcam_hdl::primitives::{Delay, DualPortRam, DualPortRom, Held, Multiplier, Ram, RamKind};
use hdrcam_hdl::verilog::Module;
use hdrcam_sim::verilator::{Build, Simulation};
use rust_hdl::core::prelude::*;

use crate::random::Random;

/// Runs both for 3,000 clocks. `drive` sets the Rust block's inputs and names them for the
/// Verilog; `observe` names the outputs that are defined.
fn agree<B: Block>(
    name: &str,
    make: impl Fn() -> B,
    clock: fn(&mut B) -> &mut Signal<In, Clock>,
    mut drive: impl FnMut(&mut B, &mut Random) -> Vec<(&'static str, u64)>,
    observe: impl Fn(&B) -> Vec<(&'static str, Bits<64>)>,
) {
    let build = Build::new(Module::generate(make(), name), false).unwrap();
    let mut verilog = Simulation::new(&build, "clock", 1).unwrap();
    let (mut rust, mut random) = (make(), Random::new(1));
    for tick in 0..3000 {
        for (port, value) in drive(&mut rust, &mut random) {
            verilog.poke(port, value);
        }
        verilog.tick(1);
        for level in [false, false, true, true] {
            clock(&mut rust).next = level.into();
            rust.update_all();
        }
        // A RAM's read registers power up undefined.
        for (port, value) in observe(&rust).into_iter().filter(|_| tick > 20) {
            assert_eq!(verilog.peek(port), value.to_u64(), "{name}.{port}, clock {tick}");
        }
    }
}

fn set(port: &mut Signal<In, Bits<64>>, value: u16) -> u64 {
    port.next = u64::from(value).into();
    value.into()
}

fn set_flag(port: &mut Signal<In, Bit>, value: bool) -> u64 {
    port.next = value;
    value.into()
}

#[test]
fn delay_agrees() {
    for depth in [1, 4, 9] {
        agree(
            "delay",
            || Delay::new(11, depth),
            |delay| &mut delay.clock,
            |delay, random| vec![("d", set(&mut delay.d, random.bits(11)))],
            |delay| vec![("q", delay.q.val())],
        );
    }
}

#[test]
fn held_agrees() {
    agree(
        "held",
        || Held::new(11, 5),
        |held| &mut held.clock,
        |held, random| {
            vec![
                ("enable", set_flag(&mut held.enable, random.chance(0.5))),
                ("d", set(&mut held.d, random.bits(11))),
            ]
        },
        |held| vec![("q", held.q.val())],
    );
}

#[test]
fn multiplier_agrees() {
    agree(
        "multiplier",
        || Multiplier::new(15, 12, 30),
        |block| &mut block.clock,
        |block, random| {
            vec![
                ("a", set(&mut block.a, random.bits(15))),
                ("b", set(&mut block.b, random.bits(12))),
            ]
        },
        |block| vec![("product", block.product.val())],
    );
}

#[test]
fn ram_agrees() {
    agree(
        "ram",
        || Ram::new(RamKind::BlockReadFirst, 16, &[3, 14]),
        |ram| &mut ram.clock,
        |ram, random| {
            vec![
                ("write", set_flag(&mut ram.write, random.chance(0.5))),
                ("write_address", set(&mut ram.write_address, random.bits(4))),
                ("write_data$0", set(&mut ram.write_data[0], random.bits(3))),
                ("write_data$1", set(&mut ram.write_data[1], random.bits(14))),
                ("read", set_flag(&mut ram.read, random.chance(0.8))),
                ("read_address", set(&mut ram.read_address, random.bits(4))),
            ]
        },
        |ram| {
            vec![("read_data$0", ram.read_data[0].val()), ("read_data$1", ram.read_data[1].val())]
        },
    );
}

#[test]
fn dual_port_ram_agrees() {
    let words: Vec<u64> = (0..256).map(|i| i * i % 509).collect();
    agree(
        "dual_port_ram",
        || DualPortRam::new(&words, 9),
        |ram| &mut ram.clock,
        |ram, random| {
            vec![
                ("write", set_flag(&mut ram.write, random.chance(0.1))),
                ("write_data", set(&mut ram.write_data, random.bits(9))),
                ("address_a", set(&mut ram.address_a, random.bits(8))),
                ("address_b", set(&mut ram.address_b, random.bits(8))),
            ]
        },
        |ram| vec![("data_a", ram.data_a.val()), ("data_b", ram.data_b.val())],
    );
}

#[test]
fn dual_port_rom_agrees() {
    let words: Vec<u64> = (0..256).map(|i| i * i % 509).collect();
    agree(
        "dual_port_rom",
        || DualPortRom::new(&words, 300, 9),
        |rom| &mut rom.clock,
        |rom, random| {
            vec![
                ("address_a", set(&mut rom.address_a, random.bits(8))),
                ("past_a", set_flag(&mut rom.past_a, random.chance(0.2))),
                ("address_b", set(&mut rom.address_b, random.bits(8))),
                ("past_b", set_flag(&mut rom.past_b, random.chance(0.2))),
            ]
        },
        |rom| vec![("data_a", rom.data_a.val()), ("data_b", rom.data_b.val())],
    );
}
