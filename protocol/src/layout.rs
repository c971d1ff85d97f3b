//! The fields of registers, table entries and stream words.

use crate::Field;

/// Of the `CONTROL` register.
pub const HOLD: Field =
    Field::new("HOLD", 0, 1, "keep the settings in use, so that a group of writes acts together");
/// Of the `CONTROL` register.
pub const PAUSE: Field = Field::new("PAUSE", 1, 1, "finish this frame and start no other");
/// Of the `STATUS` register.
pub const BUSY: Field = Field::new("BUSY", 0, 1, "a frame is in the core");

/// Of the `SHAPE` register.
pub const SHAPE_EXPOSURES: Field = Field::new("EXPOSURES", 0, 4, "the most exposures");
/// Of the `SHAPE` register.
pub const SHAPE_BITS: Field = Field::new("BITS", 4, 4, "bits in a sample");
/// Of the `SHAPE` register.
pub const SHAPE_INPUT: Field = Field::new("INPUT", 8, 2, "0 Bayer, 1 RGB, 2 mono");
/// Of the `SHAPE` register.
pub const SHAPE_LANES: Field = Field::new("LANES", 12, 2, "log2 of the pixels in a beat");

/// The bits that each pixel takes of a beat of the HDR stream.
pub const HDR_PIXEL_BITS: usize = 64;
/// And of the display stream.
pub const DISPLAY_PIXEL_BITS: usize = 24;

/// Of a response table entry.
pub const LOG_SIGNAL: Field =
    Field::new("LOG_SIGNAL", 0, 13, "8191 + 512 log2(signal), where white is 1");
/// Of a response table entry.
pub const STRICTNESS: Field =
    Field::new("STRICTNESS", 13, 10, "128 / (3 x the noise's standard deviation in stops)");
/// Of a response table entry.
pub const HEADROOM: Field = Field::new(
    "HEADROOM",
    23,
    9,
    "511 where the code is far from clipping, falling to 0 where it is clipped",
);

/// Of a weight table entry.
pub const HAT: Field =
    Field::new("HAT", 0, 10, "-64 log2(Debevec's hat / range of codes), or 0 for no weight");
/// Of a weight table entry.
pub const FADE: Field =
    Field::new("FADE", 10, 10, "-64 log2 of the adaptive weight's fade toward clipping");
/// Of a weight table entry.
pub const TOLERANCE: Field = Field::new("TOLERANCE", 20, 10, "-128 log2 a(x) of Bouderbane eq. 2");

/// Where red, green and blue stand in a beat: AXI4-Stream video puts green lowest, then blue.
pub const CHANNEL_SLOTS: [usize; 3] = [2, 0, 1];

/// Red, green and blue of an HDR beat.
pub const HDR_CHANNELS: [Field; 3] = [
    Field::new("RED", 16 * CHANNEL_SLOTS[0], 16, "log radiance"),
    Field::new("GREEN", 16 * CHANNEL_SLOTS[1], 16, "log radiance"),
    Field::new("BLUE", 16 * CHANNEL_SLOTS[2], 16, "log radiance"),
];
/// Of an HDR beat.
pub const HDR_DOMINANT: Field =
    Field::new("DOMINANT", 48, 8, "the exposure with the largest weight");
/// Red, green and blue of a display beat.
pub const DISPLAY_CHANNELS: [Field; 3] = [
    Field::new("RED", 8 * CHANNEL_SLOTS[0], 8, "sRGB"),
    Field::new("GREEN", 8 * CHANNEL_SLOTS[1], 8, "sRGB"),
    Field::new("BLUE", 8 * CHANNEL_SLOTS[2], 8, "sRGB"),
];

/// A statistics beat has one word of this width for each exposure.
pub const STATISTICS_WORD_BITS: usize = 32;
/// Of a statistics word that holds a pair.
pub const LOW_HALF: Field = Field::new("LOW", 0, 16, "black samples, or the darkest luminance");
/// Of a statistics word that holds a pair.
pub const HIGH_HALF: Field =
    Field::new("HIGH", 16, 16, "white samples, or the brightest luminance");
