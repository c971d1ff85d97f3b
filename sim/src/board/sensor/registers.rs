//! The sensor's registers, and when a write to each acts.

use super::Violations;

pub const SOFT_RESET: u8 = 0x01;
pub const ABORT: u8 = 0x03;
pub const LINE: u8 = 0x04;
const MISCELLANY: u8 = 0x07;
pub const CLOCKS: u8 = 0x08;
pub const CHAIN: u8 = 0x0a;
const CONTROL: u8 = 0x0b;
pub const FRAME_PERIOD: u8 = 0x0c;
pub const WAIT: u8 = 0x0d;
pub const CLAMP: u8 = 0x39;
pub const STATUS: u8 = 0x3e;
/// Each set's first register. Lines, fraction, wait, gain, top, height, left and width follow.
pub const SETS: [u8; 4] = [0x0e, 0x1b, 0x24, 0x2d];

/// Bits of the control register.
pub const STANDBY: u16 = 1 << 0;
pub const TRIGGER: u16 = 1 << 1;
pub const OVERLAP: u16 = 1 << 2;
pub const VIDEO: u16 = 1 << 3;
const HOLD: u16 = 1 << 10;
const RESTRICTED_CONTROL: u16 = 0x38fc;
const COLOUR: u16 = 1 << 10;

const RESET_VALUES: [(u8, u16); 13] = [
    (LINE, 0x8070),
    (0x06, 0xd05a),
    (MISCELLANY, 0x0a01),
    (CLOCKS, 0xdb21),
    (0x09, 0x6125),
    (CHAIN, 0x0200),
    (CONTROL, 0x0005),
    (0x36, 0x8080),
    (0x37, 0x8080),
    (0x38, 0x0080),
    (CLAMP, 0x3880),
    (0x3a, 0x80c0),
    (0x49, 0x7b71),
];
const SET_RESET_VALUES: [u16; 8] = [0x0200, 0, 0, 0, 6, 1024, 6, 1280];

/// Bits that the model knows only at their reset value, and what else they would do.
const UNMODELLED: [(&[u8], u16, &str); 9] = [
    (&[MISCELLANY], 0xbbff, "flips, patterns, polarities or a log response"),
    (&[CLOCKS], 0x6bff, "other clocks"),
    (&[0x09], 0xffff, "another PLL rate"),
    (&[CHAIN], 0x007f, "histograms, correction, compression or binning"),
    (&[CONTROL], 0x3930, "a rolling shutter, the trigger pin or reserved bits"),
    (&[0x11, 0x1e, 0x27, 0x30, 0x36, 0x37], 0xffff, "gain"),
    (&[0x17, 0x19], 0x07ff, "a second band"),
    (&[0x1a, 0x23, 0x2c, 0x35], 0xffff, "subsampling"),
    (&[0x38], 0xff00, "an offset"),
];

pub struct Registers {
    written: [u16; 128],
    /// What frames are made by. Dynamic registers reach it at [`Self::latch`].
    latched: [u16; 128],
}

fn reset_values() -> [u16; 128] {
    let mut values = [0; 128];
    for (address, value) in RESET_VALUES {
        values[usize::from(address)] = value;
    }
    for set in SETS {
        values[set.into()..][..SET_RESET_VALUES.len()].copy_from_slice(&SET_RESET_VALUES);
    }
    values
}

impl Default for Registers {
    fn default() -> Self {
        Self { written: reset_values(), latched: reset_values() }
    }
}

impl Registers {
    /// Those of a part that resets the registers in `changed` to other values.
    pub fn with_reset_values(changed: &[(u8, u16)]) -> Self {
        let mut values = reset_values();
        changed.iter().for_each(|&(address, value)| values[usize::from(address)] = value);
        Self { written: values, latched: values }
    }

    /// What SPI reads back.
    pub fn read(&self, address: u8) -> u16 {
        self.written[usize::from(address)]
    }

    /// The value that is in force.
    pub fn acting(&self, address: u8) -> u16 {
        self.latched[usize::from(address)]
    }

    pub fn control(&self, bit: u16) -> bool {
        self.acting(CONTROL) & bit != 0
    }

    /// `at_rest` is standby or idle.
    pub fn write(&mut self, address: u8, value: u16, at_rest: bool, violations: &mut Violations) {
        let (is_dynamic, is_restricted) = match address {
            ..LINE => return,
            CONTROL => (false, (value ^ self.read(CONTROL)) & RESTRICTED_CONTROL != 0),
            CHAIN..CLAMP => (true, false),
            LINE..CHAIN | CLAMP..=0x3b | 0x49 => (false, true),
            _ => return violations.report(format_args!("sensor: {address:#04x} is not writable")),
        };
        violations.require(
            at_rest || !is_restricted,
            format_args!("sensor: {address:#04x} may be changed only in standby or idle"),
        );
        for (addresses, bits, what) in UNMODELLED {
            let is_changed = (value ^ reset_values()[usize::from(address)]) & bits != 0;
            violations.require(
                !(addresses.contains(&address) && is_changed),
                format_args!("sensor: {address:#04x} = {value:#06x} asks for {what}: not modelled"),
            );
        }
        self.written[usize::from(address)] = value;
        if !is_dynamic {
            self.latched[usize::from(address)] = value;
        }
        if at_rest {
            self.latch();
        }
    }

    /// Between frames: lets the dynamic registers act, unless they are held.
    pub fn latch(&mut self) {
        if !self.control(HOLD) {
            self.latched = self.written;
        }
    }

    /// Checks the settings that an acquisition starts with.
    pub fn check(&self, violations: &mut Violations) {
        let is_colour = self.acting(MISCELLANY) & COLOUR != 0;
        violations.require(is_colour, "sensor: a Bayer part needs bit 10 of 0x07 set");
        let is_long = self.acting(LINE) & 0x7ff >= 111;
        violations.require(is_long, "sensor: the line is too short to convert");
    }
}
