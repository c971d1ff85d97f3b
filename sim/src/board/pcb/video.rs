//! The video chip's input pins.

use super::super::monitor::Video;
use super::time::Watched;
use crate::verilator::{Pin, Pins};

enum Colour {
    /// An IT6613 takes red, green and blue on the rising edge.
    Whole([Pin; 3]),
    /// A CH7301C takes 12 bits just after each edge; with the first, once it has come.
    Halves(Pin, u64),
}

pub struct VideoPins {
    clock: Watched,
    timing: [Pin; 3],
    colour: Colour,
    /// The chip's address on I2C.
    pub address: u8,
}

impl VideoPins {
    pub fn new(pins: &Pins) -> Self {
        let find =
            |prefix: &str, names: [&str; 3]| names.map(|n| pins.pin(&format!("{prefix}_{n}")));
        let (prefix, clock, colour, address) = match pins.width("dvi_data") {
            Some(_) => ("dvi", "dvi_clk_p", Colour::Halves(pins.pin("dvi_data"), 0), 0x76),
            None => {
                ("hdmi", "hdmi_clk", Colour::Whole(find("hdmi", ["red", "green", "blue"])), 0x4c)
            }
        };
        let timing = find(prefix, ["de", "hsync", "vsync"]);
        Self { clock: Watched::new(pins, clock), timing, colour, address }
    }

    /// The pixel that this step of time completes, if any.
    pub fn watch(&mut self, pins: &Pins) -> Option<Video> {
        let colour = match (&mut self.colour, self.clock.edge(pins)?) {
            (Colour::Whole(colours), true) => colours.map(|pin| pins.get(pin) as u8),
            (Colour::Whole(_), false) => return None,
            (Colour::Halves(data, first), true) => {
                *first = pins.get(*data);
                return None;
            }
            (Colour::Halves(data, first), false) => {
                let [.., red, green, blue] = (pins.get(*data) << 12 | *first).to_be_bytes();
                [red, green, blue]
            }
        };
        let [enable, hsync, vsync] = self.timing.map(|pin| pins.is_high(pin));
        Some(Video { colour, enable, hsync, vsync })
    }
}
