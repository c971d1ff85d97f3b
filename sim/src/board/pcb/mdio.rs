//! A PHY's management registers, by IEEE 802.3 clause 22.

use super::super::violations::Violations;
use crate::verilator::{Pin, Pins};

/// In the camera's clocks: MDC's shortest level, 200 ns; setup and hold, 10 ns; and the 5 ms that
/// the 88E1111 wants after a reset.
const LEAST_LEVEL: u64 = 25;
const SETUP_AND_HOLD: u64 = 2;
const WAKE_UP: u64 = 625_000;

/// The straps choose it, so a design cannot count on any one.
const ADDRESS: u64 = 7;
const CONTROL: u64 = 0;
const NEGOTIATE_AGAIN: u16 = 0x1200;
const ADVERTISEMENT: u64 = 4;
const GIGABIT_CONTROL: u64 = 9;
/// Registers 4 and 9 of a PHY that is strapped to offer every speed.
const STRAPPED: [u16; 2] = [0x01e1, 0x0300];

pub struct Management {
    /// RESET_N, MDC and MDIO.
    pins: [Pin; 3],
    levels: [bool; 3],
    /// The clock at which each last moved.
    moved: [u64; 3],
    /// The last 64 bits, the newest lowest.
    bits: u64,
    written: [u16; 2],
    negotiated: [u16; 2],
}

impl Management {
    pub fn new(pins: &Pins) -> Self {
        Self {
            pins: ["phy_reset_n", "phy_mdc", "phy_mdio"].map(|name| pins.pin(name)),
            levels: [false; 3],
            moved: [0; 3],
            bits: 0,
            written: STRAPPED,
            negotiated: STRAPPED,
        }
    }

    /// In megabits a second, at full and at half duplex.
    pub fn offered(&self) -> [Vec<u32>; 2] {
        let [slow, gigabit] = self.negotiated;
        [1, 0].map(|full| {
            let bits = [(10, slow >> 5), (100, slow >> 7), (1000, gigabit >> 8)];
            bits.into_iter().filter(|speed| speed.1 >> full & 1 == 1).map(|speed| speed.0).collect()
        })
    }

    /// One of the camera's clocks.
    pub fn watch(&mut self, pins: &Pins, violations: &mut Violations) {
        let levels @ [runs, mdc, mdio] = self.pins.map(|pin| pins.is_high(pin));
        let [_, was_mdc, was_mdio] = self.levels;
        let [since_reset, since_mdc, since_mdio] = self.moved.map(|at| violations.clock - at);
        for (i, was) in std::mem::replace(&mut self.levels, levels).into_iter().enumerate() {
            if was != levels[i] {
                self.moved[i] = violations.clock;
            }
        }
        if !runs {
            (self.written, self.negotiated) = (STRAPPED, STRAPPED);
            return;
        }
        violations.require(mdc == was_mdc || since_mdc >= LEAST_LEVEL, "MDIO: too fast");
        let is_held = mdio == was_mdio || !mdc || was_mdc && since_mdc >= SETUP_AND_HOLD;
        violations.require(is_held, "MDIO: data changes with its clock");
        if mdc && !was_mdc {
            violations.require(since_mdio >= SETUP_AND_HOLD, "MDIO: data comes late");
            violations.require(mdio || since_reset >= WAKE_UP, "MDIO: too soon after a reset");
            self.bits = self.bits << 1 | u64::from(mdio);
            self.take_write();
        }
    }

    /// A write is 32 ones, 0101, the address, the register, 10 and the value.
    fn take_write(&mut self) {
        let field = |lowest: u32, width: u32| self.bits >> lowest & ((1 << width) - 1);
        if [field(28, 36), field(23, 5), field(16, 2)] != [0xf_ffff_fff5, ADDRESS, 0b10] {
            return;
        }
        let value = self.bits as u16;
        match field(18, 5) {
            ADVERTISEMENT => self.written[0] = value,
            GIGABIT_CONTROL => self.written[1] = value,
            CONTROL if value & NEGOTIATE_AGAIN == NEGOTIATE_AGAIN => self.negotiated = self.written,
            _ => {}
        }
    }
}
