//! The tables and ROMs, laid out for gathering.

use std::sync::LazyLock;

use super::strip::{STRIP, Strip, strip};
use crate::fixed::roms::{self, Rom};

/// Entries in the largest table. All have this many, so that a mask proves an index good.
const ENTRIES: usize = 1 << 12;

/// Words of 32 bits, the narrowest that processors gather.
pub struct Table(Box<[u32; ENTRIES]>);

impl Table {
    pub fn new(words: impl Iterator<Item = u32>) -> Self {
        let mut table = Box::new([0; ENTRIES]);
        table.iter_mut().zip(words).for_each(|(entry, word)| *entry = word);
        Self(table)
    }

    #[inline(always)]
    pub fn at(&self, indices: &Strip) -> Strip<u32> {
        strip!(|x| self.0[indices[x] as usize % ENTRIES])
    }
}

/// A [`Rom`], with its words in the order of their arguments.
pub struct Curve {
    table: Table,
    shift: usize,
    lowest: i16,
    highest: i16,
}

impl Curve {
    fn of(rom: &Rom) -> Self {
        Self::over(rom, |argument| rom.at(argument) as u32)
    }

    /// Samples `word` at the steps of `rom`.
    fn over(rom: &Rom, word: impl Fn(i32) -> u32) -> Self {
        let size = rom.words.len() as i16;
        let lowest = if rom.signed { -size / 2 } else { 0 };
        let words = (lowest..lowest + size).map(|step| word(i32::from(step) << rom.shift));
        Self { table: Table::new(words), shift: rom.shift, lowest, highest: lowest + size - 1 }
    }

    #[inline(always)]
    pub fn at(&self, arguments: &Strip) -> Strip<u32> {
        let Self { shift, lowest, highest, .. } = *self;
        let shift = shift as u32;
        self.table.at(&strip!(|x| {
            arguments[x].wrapping_shr(shift).max(lowest).min(highest).wrapping_sub(lowest)
        }))
    }

    /// As [`crate::golden::log_add`].
    #[inline(always)]
    pub fn log_add(&self, a: &Strip, b: &Strip) -> Strip {
        let excess = self.at(&strip!(|x| a[x].wrapping_sub(b[x])));
        strip!(|x| a[x].max(b[x]).wrapping_add(excess[x] as i16))
    }
}

/// The ROMs of the same names.
pub struct Curves {
    pub add_radiance: Curve,
    pub add_weight: Curve,
    /// `SHARE` in the high half and `ADD_WEIGHT` in the low, which are read at the same gap.
    pub share_and_excess: Curve,
    pub deviation: Curve,
    pub linear: Curve,
    pub encode: Curve,
}

pub static CURVES: LazyLock<Curves> = LazyLock::new(|| Curves {
    add_radiance: Curve::of(&roms::ADD_RADIANCE),
    add_weight: Curve::of(&roms::ADD_WEIGHT),
    share_and_excess: Curve::over(&roms::SHARE, |gap| {
        (roms::SHARE.at(gap) << 16 | roms::ADD_WEIGHT.at(gap)) as u32
    }),
    deviation: Curve::of(&roms::DEVIATION),
    linear: Curve::of(&roms::LINEAR),
    encode: Curve::of(&roms::ENCODE),
});
