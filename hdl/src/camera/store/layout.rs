//! Where frames lie in memory.
//!
//! A frame is one run of samples with no gap between lines, twelve to a 16-byte word. So a shift
//! is only another place to start reading. Memory is read and written in aligned bursts.

use hdrcam_protocol::camera::sensor::BITS;

use crate::camera::{Blueprint, Memory};

pub const WORD_SAMPLES: usize = 12;
/// A word's samples travel as two halves.
pub const HALF_BITS: usize = WORD_SAMPLES * BITS / 2;
/// The bits that number a word within its burst.
pub const WORD_BITS: usize = 6;
pub const BURST_WORDS: usize = 1 << WORD_BITS;
pub const BURST_SAMPLES: usize = BURST_WORDS * WORD_SAMPLES;
/// The bits that number a burst. A shifted read may start outside its slot, and wrap round.
pub const BURST_BITS: usize = 14;
pub const SLOT_BITS: usize = 4;
/// The bursts that a FIFO to or from memory has room for.
pub const FIFO_BURSTS: usize = 8;
pub const FIFO_WORDS: usize = FIFO_BURSTS * BURST_WORDS;

/// The frame store's slots, each for one sensor frame.
#[derive(Clone, Copy, Debug)]
pub struct Slots {
    pub count: usize,
    pub bursts: usize,
}

impl Slots {
    pub fn of(blueprint: &Blueprint) -> Self {
        let capacity = blueprint.identity.capacity;
        // With a set to spare, a slow reader never stops the capture.
        let sets = match blueprint.memory {
            Memory::External => 2,
            Memory::OnChip => 1,
        };
        Self {
            count: sets * capacity.exposures + 1,
            bursts: (capacity.width * capacity.height).div_ceil(BURST_SAMPLES),
        }
    }

    pub fn words(self) -> usize {
        self.count * self.bursts * BURST_WORDS
    }
}
