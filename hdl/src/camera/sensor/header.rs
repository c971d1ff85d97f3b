//! The line before each frame, which says how the frame was really taken.

use hdrcam_protocol::camera::sensor::{SETS, TICKS_PER_LINE};

use super::BORDER;
use crate::camera::assembler::{Assembler, Cell, Expression};
use crate::camera::bus::Output;

// Where each field starts. Pairs of bytes are high byte first.
const SET: u32 = 0;
/// The first column, then the first line.
const CORNER: u32 = 2;
/// The width, then the height.
pub const SIZE: u32 = 6;
const LINES: u32 = 10;
/// In control clocks, of which a tick has eight.
const FRACTION: u32 = 12;
/// The bytes that the program reads.
pub const BYTES: u32 = 14;
/// The error flags. They also begin the footer, which serves when a narrow window cuts the header.
pub const FLAGS: u32 = 22;

/// Those of the error flags that matter. The others say that a frame's period was stretched.
pub mod flag {
    /// This frame's exposure is up to 1.5 µs off.
    pub const TIME: u32 = 1;
    /// The next frame's is.
    pub const NEXT_TIME: u32 = 2;
    /// A line ended before its pixels were converted, or before they were sent.
    pub const LINE: u32 = 4 | 8;
    pub const BITS: usize = 4;
}

/// A header, a byte to a cell.
#[derive(Clone, Copy)]
pub struct Header(pub Cell);

impl Header {
    pub fn set(self) -> Expression {
        self.0.nth(SET) & (SETS as u32 - 1)
    }

    /// The picture's offsets: across in the high half, and down in the low.
    pub fn corner(self) -> Expression {
        self.0.nth(CORNER).big_endian(4) - (BORDER << 16 | BORDER)
    }

    /// Likewise its width and height.
    pub fn size(self) -> Expression {
        self.0.nth(SIZE).big_endian(4)
    }

    /// Works out the exposure time in `ticks`.
    pub fn time(self, p: &mut Assembler, ticks: Cell) {
        const _: () = assert!(TICKS_PER_LINE == (1 << 7) - (1 << 4));
        let lines = self.0.nth(LINES).big_endian(2);
        p.set(ticks, lines.clone() << 4);
        p.set(ticks, (lines << 7) - ticks);
        p.set(ticks, ((self.0.nth(FRACTION).big_endian(2) & 0x3fff) >> 3) + ticks);
    }
}

/// The pairs of bytes in the header of a frame whose `time` is whole lines and ticks.
pub fn pairs(set: Cell, corner: [Cell; 2], size: [Cell; 2], time: [Cell; 2]) -> [Expression; 7] {
    let ([across, down], [width, height], [lines, ticks]) = (corner, size, time);
    let (width, height, lines) = (width.into(), height.into(), lines.into());
    [set << 8, across + BORDER, down + BORDER, width, height, lines, ticks << 3]
}

/// Writes the pair in the accumulator to `port`, a byte at a time.
pub fn send_pair(p: &mut Assembler, port: Output) {
    let [pair] = p.memory.cells();
    p.set(pair, Expression::ACCUMULATOR);
    p.set(port, pair >> 8);
    p.set(port, pair);
}
