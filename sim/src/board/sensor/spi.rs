//! The sensor's SPI port, watched at each of the camera's 8 ns clocks.

use super::Violations;

/// The datasheet's 20 ns cycle, and its 10 ns of set-up and hold.
const CYCLE_CLOCKS: u64 = 3;
const STEADY_CLOCKS: u64 = 2;
const BURST: u8 = 0x00;
const FIRST_WIDE_REGISTER: u8 = 0x04;

#[derive(Clone, Copy, Debug, Default)]
pub struct SpiPins {
    pub selected: bool,
    pub sck: bool,
    pub mosi: bool,
}

/// What the port needs of the registers.
pub enum Access {
    /// To be answered with [`Spi::answer`].
    Read(u8),
    Write(u8, u16),
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Field {
    #[default]
    Command,
    Data {
        write: bool,
        address: u8,
    },
    Done,
}

#[derive(Default)]
pub struct Spi {
    before: SpiPins,
    /// Clocks since SCK rose, and since MOSI changed.
    since_rise: u64,
    since_change: u64,
    field: Field,
    bits: u32,
    received: u16,
    in_burst: bool,
    /// Highest bit first.
    to_send: u16,
    settling: bool,
    /// It changes within 20 ns of SCK's fall, and the model takes all of that.
    pub miso: bool,
}

fn width(address: u8) -> u32 {
    if address < FIRST_WIDE_REGISTER { 8 } else { 16 }
}

impl Spi {
    pub fn tick(&mut self, pins: SpiPins, violations: &mut Violations) -> Option<Access> {
        let before = std::mem::replace(&mut self.before, pins);
        self.miso = self.settling;
        self.since_rise += 1;
        self.since_change = if pins.mosi == before.mosi { self.since_change + 1 } else { 0 };
        if !pins.selected {
            let is_whole =
                self.bits == 0 && (self.in_burst || !matches!(self.field, Field::Data { .. }));
            violations.require(is_whole, "SPI: CSN rose within an access");
            (self.field, self.bits, self.in_burst, self.to_send) = (Field::Command, 0, false, 0);
            return None;
        }
        violations.require(before.selected || !pins.sck, "SPI: SCK was high when CSN fell");
        let is_held = self.since_change > 0 || self.since_rise >= STEADY_CLOCKS;
        violations.require(is_held, "SPI: MOSI changed under 10 ns after SCK rose");
        if before.sck && !pins.sck {
            self.settling = self.to_send & 0x8000 != 0;
            self.to_send <<= 1;
        }
        if before.sck || !pins.sck {
            return None;
        }
        violations.require(self.since_rise >= CYCLE_CLOCKS, "SPI: an SCK cycle of under 20 ns");
        let is_set_up = self.since_change >= STEADY_CLOCKS;
        violations.require(is_set_up, "SPI: MOSI changed under 10 ns before SCK rose");
        self.since_rise = 0;
        self.shift_in(pins.mosi, violations)
    }

    fn shift_in(&mut self, bit: bool, violations: &mut Violations) -> Option<Access> {
        self.received = self.received << 1 | u16::from(bit);
        self.bits += 1;
        match self.field {
            Field::Command if self.bits == 8 => {
                self.begin(self.received & 0x80 != 0, self.received as u8 & 0x7f)
            }
            Field::Data { write, address } if self.bits == width(address) => {
                let value = self.received & u16::MAX >> (16 - self.bits);
                (self.field, self.bits) = (Field::Done, 0);
                let next_read = if self.in_burst {
                    self.begin(write, (address + 1) & 0x7f)
                } else if write && (address, value) == (BURST, 1) {
                    (self.field, self.in_burst) = (Field::Command, true);
                    None
                } else {
                    None
                };
                next_read.or(write.then_some(Access::Write(address, value)))
            }
            Field::Done => {
                self.bits = 0;
                violations.report("SPI: a clock after the access had ended");
                None
            }
            _ => None,
        }
    }

    fn begin(&mut self, write: bool, address: u8) -> Option<Access> {
        (self.field, self.bits) = (Field::Data { write, address }, 0);
        (!write).then_some(Access::Read(address))
    }

    pub fn answer(&mut self, address: u8, value: u16) {
        self.to_send = value << (16 - width(address));
    }
}
