//! The Ethernet PHY's pins, at a gigabit.

use super::super::ethernet::Symbol;
use super::super::wiring::Models;
use super::time::Watched;
use crate::verilator::{Pin, Pins};

/// Each is a clock, then control and data.
pub struct Phy {
    /// RGMII, with half a byte on each edge. Else GMII.
    is_reduced: bool,
    reset_n: Pin,
    sent: (Watched, [Pin; 2]),
    received: (Pin, [Pin; 2]),
    rx_er: Option<Pin>,
    /// What was on the transmit pins a step ago, and at the last rising edge.
    settled: [u64; 2],
    first: [u64; 2],
    symbol: Symbol,
}

impl Phy {
    pub fn new(pins: &Pins) -> Self {
        let is_reduced = pins.width("rgmii_txd").is_some();
        let [tx_clock, tx_control, txd, rx_clock, rx_control, rxd] =
            match is_reduced {
                true => ["tx_clk", "tx_ctl", "txd", "rx_clk", "rx_ctl", "rxd"]
                    .map(|p| format!("rgmii_{p}")),
                false => ["gtx_clk", "tx_en", "txd", "rx_clk", "rx_dv", "rxd"]
                    .map(|p| format!("gmii_{p}")),
            };
        Self {
            is_reduced,
            reset_n: pins.pin("phy_reset_n"),
            sent: (Watched::new(pins, &tx_clock), [pins.pin(&tx_control), pins.pin(&txd)]),
            received: (pins.pin(&rx_clock), [pins.pin(&rx_control), pins.pin(&rxd)]),
            rx_er: (!is_reduced).then(|| pins.pin("gmii_rx_er")),
            settled: [0; 2],
            first: [0; 2],
            symbol: Symbol::default(),
        }
    }

    /// After each step of time. A clock has four, so its edges are 2 ns from any change of data.
    pub fn watch(&mut self, step: u64, pins: &mut Pins, models: &mut Models) {
        if pins.is_high(self.reset_n) {
            self.take(pins, models);
            self.give(step, pins, models);
        }
    }

    fn take(&mut self, pins: &Pins, Models { ethernet, violations, .. }: &mut Models) {
        let now @ [control, data] = self.sent.1.map(|pin| pins.get(pin));
        let is_steady = std::mem::replace(&mut self.settled, now) == now;
        let Some(is_rising) = self.sent.0.edge(pins).filter(|&rising| rising || self.is_reduced)
        else {
            return;
        };
        violations.require(is_steady, "Ethernet: data changes with its clock");
        if !self.is_reduced {
            ethernet.watch((control == 1).then_some(data as u8), violations);
        } else if is_rising {
            self.first = now;
        } else {
            violations.require(control == self.first[0], "Ethernet: an error is signalled");
            ethernet.watch((control == 1).then_some((data << 4 | self.first[1]) as u8), violations);
        }
    }

    fn give(&mut self, step: u64, pins: &mut Pins, models: &mut Models) {
        let (clock, [control, data]) = self.received;
        match step % 4 {
            0 => {
                self.symbol = models.ethernet.drive();
                pins.set(control, self.symbol.valid);
                pins.set(data, self.symbol.data);
                self.rx_er.into_iter().for_each(|pin| pins.set(pin, self.symbol.error));
            }
            2 if self.is_reduced => {
                pins.set(control, self.symbol.valid ^ self.symbol.error);
                pins.set(data, self.symbol.data >> 4);
            }
            2 => {}
            edge => pins.set(clock, edge == 1),
        }
    }
}
