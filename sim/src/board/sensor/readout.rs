//! One frame on the parallel port.

use std::sync::Arc;

use hdrcam_model::Image;

use super::shot::{Period, Shot};

/// Clocks from the start of FEN to LEN, and from the end of LEN to that of FEN: the least allowed.
const PORCH: usize = 2;

/// Damage to one frame. Lines are counted in the picture, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each variant says what its fields are")]
pub enum FrameFault {
    /// The frame ends after this many `lines` of the picture, with no footer.
    CutShort { lines: usize },
    /// This `line` lacks its last `pixels`.
    ShortLine { line: usize, pixels: usize },
    /// This `line` has `pixels` too many.
    LongLine { line: usize, pixels: usize },
}

/// The pins for one clock. The syncs are true when they are active, which is low.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Output {
    pub in_frame: bool,
    pub in_line: bool,
    pub data: u16,
}

enum Line {
    /// Bytes on the top eight pins. Like any line it is as long as the picture is wide.
    Context(Vec<u8>),
    Picture(usize),
}

pub struct Readout {
    mosaic: Arc<Image<u16>>,
    lines: std::vec::IntoIter<Line>,
    fault: Option<FrameFault>,
    blanking: usize,
    /// The clocks before the current line, and its samples, last first.
    pause: usize,
    samples: Vec<u16>,
    is_ending: bool,
    /// How long it has run.
    pub clocks: u64,
}

impl Readout {
    pub fn new(
        shot: &Shot,
        period: Period,
        mosaic: Arc<Image<u16>>,
        line_clocks: usize,
        fault: Option<FrameFault>,
    ) -> Self {
        let count = |code| {
            let count = mosaic.pixels().iter().filter(|&&sample| sample == code).count();
            u16::try_from(count).unwrap_or(u16::MAX).to_be_bytes()
        };
        let context = |bytes| shot.has_header.then_some(Line::Context(bytes));
        let (rows, footer) = match fault {
            Some(FrameFault::CutShort { lines }) => (lines.min(mosaic.height()), None),
            _ => {
                (mosaic.height(), context([&[period.flags][..], &count(0), &count(1023)].concat()))
            }
        };
        let lines = context(shot.header(period)).into_iter().chain((0..rows).map(Line::Picture));
        let mut readout = Self {
            lines: lines.chain(footer).collect::<Vec<_>>().into_iter(),
            blanking: line_clocks.saturating_sub(mosaic.width()).max(1),
            mosaic,
            fault,
            pause: 0,
            samples: Vec::new(),
            is_ending: false,
            clocks: 0,
        };
        readout.next_line(PORCH);
        readout
    }

    /// Ends the frame after the current line.
    pub fn abort(&mut self) {
        self.lines = Vec::new().into_iter();
    }

    /// The next clock's pins, until the frame has ended.
    pub fn tick(&mut self) -> Option<Output> {
        if self.pause == 0 && self.samples.is_empty() {
            if self.is_ending {
                return None;
            }
            self.next_line(self.blanking);
        }
        self.clocks += 1;
        let sample = if self.pause == 0 { self.samples.pop() } else { None };
        self.pause = self.pause.saturating_sub(1);
        Some(Output { in_frame: true, in_line: sample.is_some(), data: sample.unwrap_or(0) })
    }

    fn next_line(&mut self, pause: usize) {
        let mut length = self.mosaic.width();
        self.pause = pause;
        match self.lines.next() {
            None => return (self.pause, self.is_ending) = (PORCH, true),
            Some(Line::Context(bytes)) => {
                self.samples.extend(bytes.iter().map(|&byte| u16::from(byte) << 2));
            }
            Some(Line::Picture(y)) => {
                self.samples.extend(self.mosaic.row(y));
                length = match self.fault {
                    Some(FrameFault::ShortLine { line, pixels }) if line == y => {
                        length.saturating_sub(pixels)
                    }
                    Some(FrameFault::LongLine { line, pixels }) if line == y => length + pixels,
                    _ => length,
                };
            }
        }
        self.samples.resize(length, 0);
        self.samples.reverse();
    }
}
