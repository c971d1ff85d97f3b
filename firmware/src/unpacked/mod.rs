//! Works out an ECP5 design's clocks from its bitstream.
//!
//! nextpnr times a design by its primitives' parameters, but writes their bits by other rules, and
//! our stand-ins know only the parameters. So every PLL's and divider's setting is taken from the
//! unpacked bits. The routed netlist says only what is wired to what.

mod configuration;
mod pll;
mod wiring;

use serde::Serialize;

pub use configuration::Configuration;
pub use wiring::Netlist;
use wiring::{Cell, Net, Wiring};

/// nextpnr rounds each period to a picosecond, and each PLL's before it divides.
const TOLERANCE: f64 = 0.002;
/// No clock passes as many cells, unless they form a loop.
const MOST_CELLS: u32 = 16;
const LAST_LEFT_COLUMN: u32 = 5;
/// The cells that hand a clock on as it is, and their inputs.
const BUFFERS: [(&str, &str); 4] = [
    ("DCCA", "CLKI"),
    ("ECLKSYNCB", "ECLKI"),
    ("TRELLIS_ECLKBUF", "ECLKI"),
    ("ECLKBRIDGECS", "CLK0"),
];

/// A clock that a bitstream's PLL or divider makes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct UnpackedClock {
    /// The cell and its output, such as `main_pll.pll.CLKOS`.
    pub source: String,
    /// Its rate by the bits.
    pub mhz: f64,
}

pub struct ClockTree<'a> {
    pub wiring: &'a Wiring,
    pub bits: Configuration<'a>,
    /// The clocks that come in at pins, in megahertz.
    pub pins: &'a [(String, f64)],
}

fn is_near(mhz: f64, wanted: f64) -> bool {
    (mhz / wanted - 1.0).abs() <= TOLERANCE
}

impl ClockTree<'_> {
    /// Fails unless the clock on the net `name` runs at the rate that timing `assumed`.
    pub fn check_timed(&self, name: &str, assumed: f64) -> Result<(), String> {
        let net = self.wiring.net(name).ok_or("the routed netlist lacks it")?;
        match self.rate(net, MOST_CELLS)? {
            Some(mhz) if !is_near(mhz, assumed) => {
                Err(format!("its bits give {mhz:.1} MHz, but timing assumed {assumed:.1}"))
            }
            _ => Ok(()),
        }
    }

    /// Each output of a PLL or divider that is in use. One that only leaves the chip is not
    /// timed, so each is also held to the rate that its instance asks for.
    pub fn made(&self) -> Result<Vec<UnpackedClock>, String> {
        let mut clocks = Vec::new();
        for (name, cell) in &self.wiring.cells {
            let ports = match cell.kind.as_str() {
                "EHXPLLL" => pll::OUTPUTS.map(|output| output.0).to_vec(),
                "CLKDIVF" => vec!["CDIVX"],
                _ => continue,
            };
            for (port, net) in ports.into_iter().filter_map(|port| Some((port, cell.net(port)?))) {
                let source = format!("{name}.{port}");
                let wrong = |why: String| format!("clock {source} is wrong: {why}");
                let mhz = self.rate(net, MOST_CELLS).map_err(wrong)?;
                let mhz = mhz.ok_or_else(|| wrong("its pin is given no FREQUENCY".to_owned()))?;
                let asked = cell.attributes.get(&format!("FREQUENCY_PIN_{port}"));
                match asked.and_then(|asked| asked.trim().parse().ok()) {
                    Some(asked) if !is_near(mhz, asked) => {
                        return Err(wrong(format!("its bits give {mhz:.1} MHz, not {asked:.1}")));
                    }
                    _ => clocks.push(UnpackedClock { source, mhz }),
                }
            }
        }
        Ok(clocks)
    }

    /// In megahertz. There is none if it comes from logic, or from a pin of no stated rate.
    fn rate(&self, net: Net, cells_left: u32) -> Result<Option<f64>, String> {
        let cells_left = cells_left.checked_sub(1).ok_or("it comes from itself")?;
        let Some((cell, port)) = self.wiring.driver(net) else { return Ok(None) };
        let at = |input: &str| cell.net(input).map_or(Ok(None), |net| self.rate(net, cells_left));
        let site = || cell.site().ok_or("its source has no place");
        match cell.kind.as_str() {
            "TRELLIS_IO" => {
                let pin = cell.net("B").and_then(|net| self.wiring.port(net));
                Ok(self.pins.iter().rfind(|clock| Some(&*clock.0) == pin).map(|clock| clock.1))
            }
            "EHXPLLL" => {
                let (column, row, _) = site()?;
                let bits = self.bits.pll(column, row);
                at("CLKI")?.map(|mhz| pll::rate(&bits, mhz, port, self.fed_back(cell))).transpose()
            }
            "CLKDIVF" => {
                let (column, _, name) = site()?;
                let (side, number) =
                    (if column <= LAST_LEFT_COLUMN { 'L' } else { 'R' }, &name["CLKDIV".len()..]);
                let bits = self.bits.edge_clocks();
                let divider = bits.get(&format!("CLKDIV_{side}{number}.DIV"));
                let divider: Option<f64> = divider.and_then(|divider| divider.parse().ok());
                let divider = divider.ok_or("its divider is turned off")?;
                Ok(at("CLKI")?.map(|mhz| mhz / divider))
            }
            kind => BUFFERS.iter().find(|buffer| buffer.0 == kind).map_or(Ok(None), |b| at(b.1)),
        }
    }

    /// The output of `pll` that is wired to its feedback, straight or through a global buffer.
    fn fed_back(&self, pll: &Cell) -> Option<&str> {
        let (cell, port) = match self.wiring.driver(pll.net("CLKFB")?)? {
            (buffer, _) if buffer.kind == "DCCA" => self.wiring.driver(buffer.net("CLKI")?)?,
            direct => direct,
        };
        std::ptr::eq(cell, pll).then_some(port)
    }
}
