//! Which port is on which pin.

use std::collections::{BTreeMap, BTreeSet};

use hdrcam_hdl::verilog::Port;

use crate::bit_of;

/// What a constraints file says of a design's ports.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pinout {
    /// Each port bit, such as `data[3]`, and its pin.
    pub pins: Vec<(String, String)>,
    /// Each clock port that has a rate, in megahertz.
    pub clocks: Vec<(String, f64)>,
}

/// Constraints that cannot be read, or do not fit the design.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum PinoutError {
    #[error("line {line}: {fault}")]
    Syntax { line: usize, fault: &'static str },
    #[error("port {0} has no pin")]
    NoPin(String),
    #[error("port {0} has two pins")]
    TwoPins(String),
    #[error("pin {pin} is given to both {first} and {second}")]
    SharedPin { pin: String, first: String, second: String },
    #[error("the design has no port {0:?}")]
    NoSuchPort(String),
    #[error("clock {port} is not constrained to its {mhz} MHz")]
    ClockRate { port: String, mhz: f64 },
}

impl Pinout {
    /// Whether each bit of `ports` has a pin of its own, and each of `clocks` its rate in MHz.
    pub fn check(&self, ports: &[Port], clocks: &[(&str, f64)]) -> Result<(), PinoutError> {
        let bits = |port: &Port| {
            (0..port.width).map(|bit| bit_of(&port.name, port.width, bit)).collect::<Vec<_>>()
        };
        let all: BTreeSet<_> = ports.iter().flat_map(bits).collect();
        let (mut unplaced, mut users) = (all.clone(), BTreeMap::new());
        for (port, pin) in &self.pins {
            if !all.contains(port) {
                return Err(PinoutError::NoSuchPort(port.clone()));
            }
            if !unplaced.remove(port) {
                return Err(PinoutError::TwoPins(port.clone()));
            }
            let pin = pin.to_ascii_uppercase();
            if let Some(first) = users.insert(pin.clone(), port.clone()) {
                return Err(PinoutError::SharedPin { pin, first, second: port.clone() });
            }
        }
        if let Some(port) = unplaced.pop_first() {
            return Err(PinoutError::NoPin(port));
        }
        for &(port, mhz) in clocks {
            // The last one counts. A rate above a PLL's input would change what it is held to.
            let given = self.clocks.iter().rev().find(|clock| clock.0 == port);
            if !given.is_some_and(|clock| (clock.1 / mhz - 1.0).abs() < 1e-3) {
                return Err(PinoutError::ClockRate { port: port.to_owned(), mhz });
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_fault_names_its_port() {
        let port = |name: &str, width| Port { name: name.into(), width, is_input: true };
        let check = |pins: &str, mhz: f64| {
            let pin = |pair: &str| pair.split_once('=').map(|(a, b)| (a.into(), b.into())).unwrap();
            let pinout = Pinout {
                pins: pins.split(' ').map(pin).collect(),
                clocks: vec![("c".into(), mhz)],
            };
            let checked = pinout.check(&[port("c", 1), port("d", 2)], &[("c", 100.0)]);
            checked.map_or_else(|error| error.to_string(), |()| String::new())
        };
        let cases = [
            ("c=A1 d[0]=A2 d[1]=A3", 100.0, ""),
            ("c=A1 d[0]=A2", 100.0, "port d[1] has no pin"),
            ("c=A1 d[0]=A2 d[1]=a1", 100.0, "pin A1 is given to both c and d[1]"),
            ("c=A1 d[0]=A2 d[0]=A3", 100.0, "port d[0] has two pins"),
            ("c=A1 d[2]=A2", 100.0, "the design has no port \"d[2]\""),
            ("c=A1 d[0]=A2 d[1]=A3", 50.0, "clock c is not constrained to its 100 MHz"),
        ];
        for (pins, mhz, message) in cases {
            assert_eq!(check(pins, mhz), message);
        }
    }
}
