//! Surrounds an ECP5 netlist with registers, as a larger design would.
//!
//! A core has more port bits than the package has pins, and nextpnr's out-of-context mode times no
//! path that starts or ends at a port. So one pin feeds a shift register that drives the inputs,
//! each output is registered, and a chain with one XOR between registers folds those into one pin.
//! Each clock has its own chains. The cells are added after synthesis, so what is routed is exactly what was counted.

use crate::{Domain, FlowError};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;

/// A LUT4 that gives A xor B.
const XOR_TABLE: &str = "0110011001100110";

/// One module of a Yosys JSON netlist. A bit is a net's number, or a string for a constant.
#[derive(Deserialize, Serialize)]
pub struct Module {
    ports: BTreeMap<String, Port>,
    cells: Map<String, Value>,
    netnames: BTreeMap<String, Wire>,
    #[serde(flatten)]
    rest: Map<String, Value>,
}

#[derive(Deserialize, Serialize)]
struct Port {
    direction: String,
    bits: Vec<Value>,
}

#[derive(Deserialize, Serialize)]
struct Wire {
    bits: Vec<Value>,
    #[serde(flatten)]
    rest: Map<String, Value>,
}

impl Module {
    /// Leaves as ports each clock, `CLOCK_harness_in` and `CLOCK_harness_out`.
    pub fn add_harness(&mut self, domains: &[Domain]) -> Result<(), FlowError> {
        let mut ports = std::mem::take(&mut self.ports);
        for Domain { clock, .. } in domains {
            let port = ports.remove(clock);
            let port = port.filter(|port| port.direction == "input" && port.bits.len() == 1);
            let port = port.ok_or_else(|| FlowError::NoClock(clock.clone()))?;
            self.ports.insert(clock.clone(), port);
        }
        let nets = self.netnames.values().flat_map(|wire| &wire.bits);
        let mut builder = Builder {
            last_net: nets.filter_map(Value::as_u64).max().unwrap_or(1),
            clock: Value::Null,
            cells: &mut self.cells,
        };
        // The first clock comes last, since it takes the ports that are left.
        for (index, Domain { clock, ports: own, .. }) in domains.iter().enumerate().rev() {
            let is_own = |(name, _): &(String, Port)| index == 0 || own.contains(name);
            let own;
            (own, ports) = ports.into_iter().partition(is_own);
            builder.clock = self.ports[clock].bits[0].clone();
            let [serial_in, folded] = builder.chains(clock, &own)?;
            for (end, direction, bit) in [("in", "input", serial_in), ("out", "output", folded)] {
                let pin = Port { direction: direction.to_owned(), bits: vec![bit] };
                self.ports.insert(format!("{clock}_harness_{end}"), pin);
            }
        }
        Ok(())
    }
}

struct Builder<'a> {
    cells: &'a mut Map<String, Value>,
    clock: Value,
    last_net: u64,
}

impl Builder<'_> {
    /// Gives the net that feeds the inputs among `ports`, and the one that the outputs fold into.
    fn chains(
        &mut self,
        clock: &str,
        ports: &BTreeMap<String, Port>,
    ) -> Result<[Value; 2], FlowError> {
        let serial_in = self.net();
        let mut shifted = serial_in.clone();
        let mut folded = self.register(&format!("harness.fold.{clock}"), &serial_in);
        for (name, port) in ports {
            for (index, bit) in port.bits.iter().enumerate().filter(|(_, bit)| bit.is_number()) {
                match port.direction.as_str() {
                    "input" => {
                        self.flip_flop(&format!("input {name}[{index}]"), &shifted, bit);
                        shifted = bit.clone();
                    }
                    "output" => {
                        let held = self.register(&format!("output {name}[{index}]"), bit);
                        let sum = self.xor(&format!("harness.xor.{name}[{index}]"), &folded, &held);
                        folded = self.register(&format!("harness.fold.{name}[{index}]"), &sum);
                    }
                    _ => return Err(FlowError::Bidirectional(name.clone())),
                }
            }
        }
        Ok([serial_in, folded])
    }

    fn net(&mut self) -> Value {
        self.last_net += 1;
        self.last_net.into()
    }

    fn flip_flop(&mut self, name: &str, d: &Value, q: &Value) {
        let cell = json!({
            "type": "TRELLIS_FF",
            // The space is how Yosys marks a string that looks like a number.
            "parameters": {"CEMUX": "1 ", "CLKMUX": "CLK", "GSR": "DISABLED", "LSRMUX": "LSR", "REGSET": "RESET"},
            "port_directions": {"CLK": "input", "DI": "input", "LSR": "input", "Q": "output"},
            "connections": {"CLK": [self.clock], "DI": [d], "LSR": ["0"], "Q": [q]},
        });
        self.cells.insert(name.to_owned(), cell);
    }

    fn register(&mut self, name: &str, d: &Value) -> Value {
        let q = self.net();
        self.flip_flop(name, d, &q);
        q
    }

    fn xor(&mut self, name: &str, a: &Value, b: &Value) -> Value {
        let z = self.net();
        let cell = json!({
            "type": "LUT4",
            "parameters": {"INIT": XOR_TABLE},
            "port_directions": {"A": "input", "B": "input", "C": "input", "D": "input", "Z": "output"},
            "connections": {"A": [a], "B": [b], "C": ["0"], "D": ["0"], "Z": [z]},
        });
        self.cells.insert(name.to_owned(), cell);
        z
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn domain(clock: &str, ports: &[&str]) -> Domain {
        Domain { clock: clock.into(), mhz: 1.0, ports: ports.iter().map(|&p| p.into()).collect() }
    }

    fn wires_only(data_direction: &str) -> Module {
        let module = json!({
            "ports": {
                "clock": {"direction": "input", "bits": [2]},
                "other": {"direction": "input", "bits": [5]},
                "data": {"direction": data_direction, "bits": [3, 4]},
                "result": {"direction": "output", "bits": [4, "0", 3]},
            },
            "cells": {},
            "netnames": {"data": {"bits": [3, 4]}, "other": {"bits": [5]}},
        });
        serde_json::from_value(module).unwrap()
    }

    #[test]
    fn every_port_bit_but_a_constant_meets_a_register() {
        let mut module = wires_only("input");
        module.add_harness(&[domain("clock", &[]), domain("other", &["result"])]).unwrap();
        let net = |cell: &str, pin: &str| &module.cells[cell]["connections"][pin][0];
        assert_eq!(net("input data[0]", "DI"), &module.ports["clock_harness_in"].bits[0]);
        assert_eq!(net("input data[0]", "Q"), 3);
        assert_eq!(net("input data[1]", "DI"), 3);
        assert_eq!(net("output result[0]", "DI"), 4);
        assert_eq!(net("output result[2]", "DI"), 3);
        assert!(!module.cells.contains_key("output result[1]"));
        assert_eq!([net("input data[1]", "CLK"), net("output result[2]", "CLK")], [2, 5]);
        assert_eq!(module.ports.len(), 6);
    }

    #[test]
    fn a_wrong_clock_or_a_bidirectional_port_is_refused() {
        for clock in ["clk", "data", "result"] {
            let refusal = wires_only("input").add_harness(&[domain(clock, &[])]);
            assert!(matches!(refusal, Err(FlowError::NoClock(_))), "{clock}");
        }
        let refusal = wires_only("inout").add_harness(&[domain("clock", &[])]);
        assert!(matches!(refusal, Err(FlowError::Bidirectional(_))));
    }
}
