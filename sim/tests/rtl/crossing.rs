//! The FIFO and the synchroniser, between unrelated clocks.

use std::collections::VecDeque;

use hdrcam_hdl::crossing::{Clocks, Fifo, Synchroniser};
use hdrcam_hdl::verilog::Module;
use hdrcam_sim::verilator::{Build, Pins};

use crate::random::Random;

/// In megahertz: nearly equal, the camera's own pairs, and far apart.
const RATES: [(f64, f64); 6] =
    [(125.0, 125.016), (114.0, 125.0), (125.0, 75.0), (75.0, 125.0), (7.3, 131.0), (131.0, 7.3)];

#[test]
fn a_fifo_loses_and_repeats_nothing_and_keeps_to_its_limit() {
    // One is made of LUTs, and one is a block RAM.
    for (depth, limit) in [(16, 10), (128, 120)] {
        let fifo = Fifo::new(&[16], depth, limit, Clocks::Unrelated);
        let build = Build::new(Module::generate(fifo, "fifo"), false).unwrap();
        for (rates, seed) in RATES.into_iter().zip(1..) {
            let (moved, most_held) = stir(Pins::new(&build, seed).unwrap(), rates, seed);
            assert!(
                moved > 1000 && (limit..depth + 2).contains(&most_held),
                "{moved}, {most_held}"
            );
        }
    }
}

/// Pushes and pops in spells that fill and empty it. Gives the beats moved, and the most held.
fn stir(mut pins: Pins, (writes, reads): (f64, f64), seed: u32) -> (usize, usize) {
    let writer = pins.clock("write_clock", writes * 1e6);
    let reader = pins.clock("read_clock", reads * 1e6);
    let [push, input, room, valid, pop, output] =
        ["push", "in_data$0", "room", "valid", "pop", "out_data$0"].map(|name| pins.pin(name));
    let (mut held, mut random) = (VecDeque::new(), Random::new(seed.into()));
    let (mut moved, mut most_held) = (0, 0);
    for step in 0..120_000 {
        let (eager, willing) = [(1.0, 0.0), (0.0, 1.0), (1.0, 1.0), (0.5, 0.5)][step / 5000 % 4];
        let edges = pins.approach();
        if edges.has(writer) && pins.is_high(push) {
            held.push_back(pins.get(input));
        }
        if edges.has(reader) && pins.is_high(valid) && pins.is_high(pop) {
            assert_eq!(Some(pins.get(output)), held.pop_front(), "at {writes} and {reads} MHz");
            moved += 1;
        }
        pins.rise();
        if edges.has(writer) {
            pins.set(push, pins.is_high(room) && random.chance(eager));
            pins.set(input, random.bits(16));
        }
        if edges.has(reader) {
            pins.set(pop, random.chance(willing));
        }
        most_held = most_held.max(held.len());
        assert!(step % 20_000 != 9999 || held.is_empty(), "beats are stuck");
    }
    (moved, most_held)
}

#[test]
fn a_synchroniser_gives_each_level_after_two_edges() {
    let build = Build::new(Module::generate(Synchroniser::new(1), "levels"), false).unwrap();
    for ((source, own), seed) in RATES.into_iter().zip(1..) {
        let mut pins = Pins::new(&build, seed).unwrap();
        pins.clock("clock", own * 1e6);
        let [input, output] = ["d", "q"].map(|name| pins.pin(name));
        let (mut sampled, mut changes) = (false, 0);
        for _ in 0..5000 {
            // The source flips at each edge of its own clock.
            let level = (pins.picoseconds() as f64 * source / 1e6) as u64 % 2 == 1;
            pins.set(input, level);
            pins.approach();
            pins.rise();
            assert_eq!(pins.is_high(output), sampled);
            changes += usize::from(std::mem::replace(&mut sampled, level) != level);
        }
        assert!(changes > 100);
    }
}
