//! A run of bits in a word.

/// A named run of bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// Its name in the C header.
    pub name: &'static str,
    /// Its lowest bit.
    pub offset: usize,
    /// Its width.
    pub bits: usize,
    /// What it holds.
    pub doc: &'static str,
}

impl Field {
    pub(crate) const fn new(
        name: &'static str,
        offset: usize,
        bits: usize,
        doc: &'static str,
    ) -> Self {
        Self { name, offset, bits, doc }
    }

    /// This field of `word`.
    pub fn get(self, word: u64) -> u64 {
        (word >> self.offset) & self.mask()
    }

    /// The low bits of `value`, in this field's place.
    pub fn put(self, value: impl Into<u64>) -> u64 {
        (value.into() & self.mask()) << self.offset
    }

    fn mask(self) -> u64 {
        (1 << self.bits) - 1
    }
}
