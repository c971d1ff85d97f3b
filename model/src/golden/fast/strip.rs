//! The unit of work: one quantity for a run of pixels along a line.

use std::ops::{Deref, DerefMut, Range};

/// Pixels in a strip. A fixed length leaves a loop with no bounds check and no remainder.
pub const STRIP: usize = 128;

/// One value for each pixel. A flag is 0, or -1 for true. Past a line's end, values mean nothing.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Strip<T = i16>(pub [T; STRIP]);

/// The strip of an expression's values. It is a macro since a closure might not be inlined.
macro_rules! strip {
    (|$x:ident| $value:expr) => {{
        let mut values = Strip([0; STRIP]);
        for $x in 0..STRIP {
            values[$x] = $value;
        }
        values
    }};
}
pub(super) use strip;

/// Each pixel's place in its strip. The loop's own counter would take 64-bit lanes.
pub static PLACES: Strip = {
    let (mut places, mut x) = ([0; STRIP], 0);
    while x < STRIP {
        places[x] = x as i16;
        x += 1;
    }
    Strip(places)
};

impl Strip {
    pub const ZERO: Self = Self([0; STRIP]);

    /// Flags the pixels in `columns`, for the strip that starts at column `start`.
    #[inline(always)]
    pub fn inside(columns: &Range<usize>, start: usize) -> Self {
        let place = |column: usize| column.saturating_sub(start).min(STRIP) as i16;
        let (first, end) = (place(columns.start), place(columns.end));
        strip!(|x| flag((PLACES[x] >= first) & (PLACES[x] < end)))
    }
}

#[inline(always)]
pub fn flag(condition: bool) -> i16 {
    -i16::from(condition)
}

/// `when_set` or `otherwise`, by a flag, with no branch.
#[inline(always)]
pub fn choose(flag: i16, when_set: i16, otherwise: i16) -> i16 {
    (when_set & flag) | (otherwise & !flag)
}

impl<T> Deref for Strip<T> {
    type Target = [T; STRIP];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for Strip<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
