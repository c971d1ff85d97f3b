//! Writes a fixed list of registers over I2C.

use hdrcam_hdl::crossing::Synchroniser;
use hdrcam_hdl::prelude::*;

use super::CAMERA_HZ;

/// A quarter of a bit. It is as long as standard mode's hold times.
const STEP_MICROSECONDS: usize = 4;
const STEP_CLOCKS: usize = STEP_MICROSECONDS * CAMERA_HZ as usize / 1_000_000;
// What a step holds.
const SCL: u64 = 1;
const SDA: u64 = 2;
const EXPECT_LOW: u64 = 4;
const END: u64 = 8;

/// A chip's set-up: groups of registers and their values, with a millisecond before each group.
#[derive(Clone, Copy)]
pub struct SetUp {
    /// Of seven bits.
    pub address: u8,
    pub groups: &'static [&'static [(u8, u8)]],
}

impl SetUp {
    fn steps(&self) -> Vec<u64> {
        let mut steps = Vec::new();
        for group in self.groups {
            steps.extend([SCL | SDA; 1000 / STEP_MICROSECONDS]);
            for &(register, value) in *group {
                steps.extend([SCL, 0]);
                for byte in [self.address << 1, register, value] {
                    let bits = (0..8).rev().map(|bit| u64::from(byte >> bit & 1) * SDA);
                    steps.extend(bits.flat_map(|sda| [sda, sda | SCL, sda | SCL, sda]));
                    steps.extend([SDA, SDA | SCL, SDA | SCL | EXPECT_LOW, SDA]);
                }
                steps.extend([0, SCL, SCL | SDA, SCL | SDA]);
            }
        }
        steps.resize((steps.len() + 1).next_power_of_two(), SCL | SDA | END);
        steps
    }
}

block! {
    /// Plays the bus's levels from a ROM, and starts again if a byte is not acknowledged.
    pub struct I2cPlayer(set_up: &SetUp) {
        pub clock: Signal<In, Clock>,
        pub run: Signal<In, Bit>,
        pub scl: Signal<Out, Bit>,
        pub sda: Signal<Out, Bit>,
        pub sda_level: Signal<In, Bit>,
        pub done: Signal<Out, Bit>,
        step_clocks: Number = number(STEP_CLOCKS),
        masks: Vec<Number> = [SCL, SDA, EXPECT_LOW, END].map(number).into(),
        pace: Countdown = Countdown::new(STEP_CLOCKS),
        rom: DualPortRam = DualPortRam::new(&set_up.steps(), 4),
        place: Delay = Delay::register(clog2(set_up.steps().len())),
        step: Delay = Delay::holding(4, SCL | SDA),
        level: Synchroniser<Bit>,
    }
}

impl Logic for I2cPlayer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, pace, rom, level);
        dff_setup!(self, clock, place, step);
        self.pace.length.next = self.step_clocks.val();
        self.pace.restart.next = !self.run.val();
        self.pace.step.next = self.run.val();
        self.rom.write.next = false;
        self.rom.write_data.next = 0.into();
        self.rom.address_a.next = 0.into();
        self.rom.address_b.next = self.place.q.val();
        self.level.d.next = self.sda_level.val();
        if self.pace.last.val() & !(self.step.q.val() & self.masks[3].val()).any() {
            self.step.d.next = self.rom.data_b.val();
            self.place.d.next = self.place.q.val() + 1;
            if (self.step.q.val() & self.masks[2].val()).any() & self.level.q.val() {
                self.step.d.next = self.masks[0].val() | self.masks[1].val();
                self.place.d.next = 0.into();
            }
        }
        if !self.run.val() {
            self.step.d.next = self.masks[0].val() | self.masks[1].val();
            self.place.d.next = 0.into();
        }
        self.scl.next = (self.step.q.val() & self.masks[0].val()).any();
        self.sda.next = (self.step.q.val() & self.masks[1].val()).any();
        self.done.next = (self.step.q.val() & self.masks[3].val()).any();
    }
}
