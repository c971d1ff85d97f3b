//! The core's address space: 32-bit words at byte addresses.

use crate::Field;
use crate::layout::*;

/// The width of an address.
pub const ADDRESS_BITS: usize = 16;

/// What `IDENTITY` reads: "HDR", then the version of this map.
pub const IDENTITY: u32 = u32::from_be_bytes([b'H', b'D', b'R', 1]);

/// When a write acts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Never; it is refused.
    ReadOnly,
    /// At once.
    Immediate,
    /// At the next start of frame.
    NextFrame,
}

/// How many words a register has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Elements {
    /// This many.
    Fixed(usize),
    /// One for each exposure of the core.
    PerExposure,
}

/// One row of the map.
#[derive(Clone, Copy, Debug)]
pub struct RegisterInfo {
    /// Its name in the C header.
    pub name: &'static str,
    /// The address of its first word.
    pub address: u16,
    /// How many words it has.
    pub elements: Elements,
    /// When a write acts.
    pub access: Access,
    /// Its fields, if it is not one number.
    pub fields: &'static [Field],
    /// What it holds.
    pub doc: &'static str,
}

macro_rules! registers {
    ($($variant:ident $name:literal $address:literal $elements:expr, $access:ident $fields:tt $doc:literal;)*) => {
        /// A register of the core.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Register {
            $(#[doc = $doc] $variant,)*
        }

        impl Register {
            /// Every register, by address.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its row of the map.
            pub const fn info(self) -> RegisterInfo {
                use Elements::*;
                match self {
                    $(Self::$variant => RegisterInfo {
                        name: $name,
                        address: $address,
                        elements: $elements,
                        access: Access::$access,
                        fields: &$fields,
                        doc: $doc,
                    },)*
                }
            }
        }
    };
}

registers! {
    Identity   "IDENTITY"    0x00 Fixed(1), ReadOnly [] "The letters HDR, then the version of this map.";
    Shape      "SHAPE"       0x04 Fixed(1), ReadOnly [SHAPE_EXPOSURES, SHAPE_BITS, SHAPE_INPUT, SHAPE_LANES] "How the core was generated.";
    Control    "CONTROL"     0x08 Fixed(1), Immediate [HOLD, PAUSE] "Control of the next frame.";
    Status     "STATUS"      0x0c Fixed(1), ReadOnly [BUSY] "What the core is doing.";
    Frames     "FRAMES"      0x10 Fixed(1), ReadOnly [] "Frames finished since reset, modulo 65536.";
    Damaged    "DAMAGED"     0x14 Fixed(1), ReadOnly [] "Input frames that had to be padded or cut since reset, modulo 65536.";
    LogAverage "LOG_AVERAGE" 0x18 Fixed(1), ReadOnly [] "The last frame's mean log luminance.";
    Width      "WIDTH"       0x20 Fixed(1), NextFrame [] "Pixels in a line.";
    Height     "HEIGHT"      0x24 Fixed(1), NextFrame [] "Lines in a frame.";
    Count      "COUNT"       0x28 Fixed(1), NextFrame [] "Exposures in use, shortest first. The others' samples are ignored.";
    Reference  "REFERENCE"   0x2c Fixed(1), NextFrame [] "The exposure whose moment the result shows. Past the last in use, it means the last.";
    Deghost    "DEGHOST"     0x30 Fixed(1), NextFrame [] "The weights: 0 none, 1 paper, 2 adaptive.";
    Black      "BLACK"       0x34 Fixed(1), NextFrame [] "The code subtracted from every sample.";
    White      "WHITE"       0x38 Fixed(1), NextFrame [] "A mosaic sample at or above this code marks the pixels it touches as clipped.";
    Pattern    "PATTERN"     0x40 PerExposure, NextFrame [] "Each exposure's mosaic: 0 RGGB, 1 GRBG, 2 GBRG, 3 BGGR.";
    Offset     "OFFSET"      0x50 PerExposure, NextFrame [] "512 log2(T / exposure time), for one T that is at least the longest time.";
    Low        "LOW"         0x60 PerExposure, NextFrame [] "Samples less than this above the black level count as black in rows and columns.";
    High       "HIGH"        0x70 PerExposure, NextFrame [] "Samples more than this above the black level count as white.";
    Gain       "GAIN"        0x80 Fixed(3), NextFrame [] "White balance of red, green and blue: 512 log2(gain / least gain).";
    Key        "KEY"         0x90 Fixed(1), NextFrame [] "-512 log2 of Reinhard's key.";
    WhitePoint "WHITE_POINT" 0x94 Fixed(1), NextFrame [] "512 log2 of Reinhard's white point.";
    AverageMin "AVERAGE_MIN" 0x98 Fixed(1), NextFrame [] "The least log-average that tone mapping follows.";
    AverageMax "AVERAGE_MAX" 0x9c Fixed(1), NextFrame [] "The greatest. Set both alike to fix the tone scale.";
    Matrix     "MATRIX"      0xc0 Fixed(9), NextFrame [] "The colour matrix by rows: 1024 x coefficient, as 14 bits of two's complement.";
}

impl Register {
    /// The address of word `element`.
    pub const fn address(self, element: usize) -> u16 {
        self.info().address + 4 * element as u16
    }

    /// Its words in a core of `exposures`.
    pub const fn elements(self, exposures: usize) -> usize {
        match self.info().elements {
            Elements::Fixed(count) => count,
            Elements::PerExposure => exposures,
        }
    }
}

// Overlapping registers stop the build.
const _: () = {
    let mut i = 1;
    while i < Register::ALL.len() {
        let before = Register::ALL[i - 1];
        assert!(before.address(before.elements(4)) <= Register::ALL[i].address(0));
        i += 1;
    }
};

/// A write-only table with one word for each code above black.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    /// Read for each channel.
    Response = 1,
    /// Read at each pixel's brightest channel.
    Weight = 2,
}

impl Table {
    /// Both tables.
    pub const ALL: [Self; 2] = [Self::Response, Self::Weight];

    /// The address of the entry for `code`.
    pub const fn address(self, code: usize) -> u16 {
        ((self as usize) << 14 | code << 2) as u16
    }

    /// Its name in the C header.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Response => "RESPONSE_TABLE",
            Self::Weight => "WEIGHT_TABLE",
        }
    }

    /// The fields of an entry.
    pub const fn fields(self) -> [Field; 3] {
        match self {
            Self::Response => [LOG_SIGNAL, STRICTNESS, HEADROOM],
            Self::Weight => [HAT, FADE, TOLERANCE],
        }
    }
}
