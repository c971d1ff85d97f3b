//! Which cell drives which net, in the netlist that nextpnr writes after routing.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

/// A net's number.
pub type Net = u64;

#[derive(Deserialize)]
pub struct Netlist {
    modules: BTreeMap<String, Wiring>,
}

#[derive(Deserialize)]
pub struct Wiring {
    pub cells: BTreeMap<String, Cell>,
    netnames: BTreeMap<String, Named>,
    ports: BTreeMap<String, Named>,
}

#[derive(Deserialize)]
struct Named {
    bits: Vec<Value>,
}

#[derive(Deserialize)]
pub struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    pub attributes: BTreeMap<String, String>,
    port_directions: BTreeMap<String, String>,
    connections: BTreeMap<String, Vec<Value>>,
}

fn first(bits: &[Value]) -> Option<Net> {
    bits.first()?.as_u64()
}

impl Netlist {
    /// nextpnr writes one flat module.
    pub fn top(&self) -> Option<&Wiring> {
        self.modules.values().next()
    }
}

impl Wiring {
    pub fn net(&self, name: &str) -> Option<Net> {
        first(&self.netnames.get(name)?.bits)
    }

    /// The port of the design that `net` is.
    pub fn port(&self, net: Net) -> Option<&str> {
        self.ports.iter().find(|port| first(&port.1.bits) == Some(net)).map(|port| port.0.as_str())
    }

    /// The cell that drives `net`, and the port that it does so from.
    pub fn driver(&self, net: Net) -> Option<(&Cell, &str)> {
        self.cells.values().find_map(|cell| {
            let mut outputs = cell.port_directions.iter().filter(|port| port.1 == "output");
            let port = outputs.find(|port| cell.net(port.0) == Some(net))?;
            Some((cell, port.0.as_str()))
        })
    }
}

impl Cell {
    pub fn net(&self, port: &str) -> Option<Net> {
        first(self.connections.get(port)?)
    }

    /// Its column, row and name, from a place such as `X125/Y4/EHXPLL_UR`.
    pub fn site(&self) -> Option<(u32, u32, &str)> {
        let (column, rest) = self.attributes.get("NEXTPNR_BEL")?.split_once("/Y")?;
        let (row, name) = rest.split_once('/')?;
        Some((column.strip_prefix('X')?.parse().ok()?, row.parse().ok()?, name))
    }
}
