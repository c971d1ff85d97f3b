//! The processor's program: a round of turns, none of which keeps the others waiting for as long
//! as a millisecond.
//!
//! A command is obeyed within one turn, so no frame sees half of it.

pub mod arithmetic;
mod blanking;
mod chunks;
pub mod clock;
mod commands;
mod commit;
mod control;
pub mod features;
pub mod frames;
mod lanes;
mod logarithm;
mod merge;
mod metering;
mod network;
mod packets;
mod registers;
mod serial;
mod shifts;
mod stream;
mod tone;

use super::Blueprint;
use super::assembler::{Assembler, Image};
use super::bus::Output;
use super::net::Transmitter;
use super::sensor::set_up;

pub fn image(blueprint: &Blueprint) -> Image {
    let mut assembler = Assembler::new();
    let p = &mut assembler;
    let features = features::Features::new(p, blueprint);
    let math = arithmetic::Arithmetic::new(p);
    let clock = clock::Clock::new(p, &features);
    let packets = packets::Packets::new(p, &features);
    let merging = p.task();
    let stream = stream::Stream::new(p, &features, &packets, merging);
    let sizes = chunks::Sizes::new(p, &features, &math);

    let control = control::Control::new(p, &features, &stream);
    let registers = registers::Registers::new(p, &features, &clock, &control, &stream);
    let commands = commands::Commands::new(p, &features, &control, &registers, &sizes);
    let network = network::turn(p, &features, &packets, &commands, &stream);
    let serial = serial::turn(p, &features, &commands);

    let frames = frames::Frames::new(p, blueprint, &features, &clock);
    let shifts = shifts::Shifts::new(p, &features, &math, frames.slots);
    let commit = commit::Commit::new(p, &features, &sizes, &frames);
    let lanes = lanes::Lanes::new(p, &features, (&frames, &commit), &shifts);
    let tone = tone::ToneScale::new(p, &features, &commit, &lanes);
    let meter = metering::routine(p, (&features, &math), &lanes, frames.logarithm);
    let blanking = blanking::Blanking::new(p, &clock);
    let [is_trial] = p.memory.cells();
    let parts = merge::Parts {
        features: &features,
        clock: &clock,
        frames: &frames,
        commit: &commit,
        lanes: &lanes,
        stream: &stream,
        tone: &tone,
        meter,
        blanking,
        is_trial,
    };
    let merge = merge::turn(p, merging, &parts);
    let shared = (&features, &math, &clock);
    let sensor = set_up::turn(p, shared, &frames, &commit.sensor, blueprint.test_scene);

    let once = |p: &mut Assembler| {
        p.set(Output::PacketGap, Transmitter::LEAST_GAP);
        p.call(commit.apply);
    };
    let hosts = blanking.avoided_by(p, &[network, serial, control.turn]);
    let turns = [clock.turn, frames.turn, merge, sensor, hosts];
    assembler.finish(once, &turns)
}
