//! A chip's registers behind I2C.

use super::super::violations::Violations;

/// Standard mode's shortest level on SCL, 4 µs, in the camera's clocks.
const LEAST_LEVEL: u64 = 500;

/// A register that the video chip was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub struct ChipWrite {
    /// The camera's clock at the time.
    pub clock: u64,
    pub register: u8,
    pub value: u8,
}

pub struct I2cChip {
    pub writes: Vec<ChipWrite>,
    /// How many transfers it will yet ignore, as one still waking might.
    pub to_ignore: u32,
    address: u8,
    levels: (bool, bool),
    scl_moved: u64,
    /// The bits since a start, while it is addressed or may be.
    bits: Option<Vec<bool>>,
    acknowledges: bool,
}

impl I2cChip {
    pub fn new(address: u8) -> Self {
        let (writes, levels) = (Vec::new(), (true, true));
        Self {
            writes,
            to_ignore: 0,
            address,
            levels,
            scl_moved: 0,
            bits: None,
            acknowledges: false,
        }
    }

    /// One of the camera's clocks. Says whether the chip pulls SDA low.
    pub fn watch(&mut self, scl: bool, sda: bool, violations: &mut Violations) -> bool {
        let (was_scl, was_sda) = std::mem::replace(&mut self.levels, (scl, sda));
        if scl != was_scl {
            let since = violations.clock - std::mem::replace(&mut self.scl_moved, violations.clock);
            violations.require(self.bits.is_none() || since >= LEAST_LEVEL, "I2C: too fast");
        }
        if scl && was_scl && sda != was_sda {
            let ended = std::mem::replace(&mut self.bits, (!sda).then(Vec::new));
            // A stop's own clock is the 28th.
            violations.require(ended.is_none_or(|bits| bits.len() == 28), "I2C: a write is cut");
        }
        let Some(bits) = &mut self.bits else { return false };
        bits.extend((scl && !was_scl).then_some(sda));
        if was_scl && !scl {
            let byte =
                |n: usize| bits[9 * n..][..8].iter().fold(0, |b, &bit| b << 1 | u8::from(bit));
            self.acknowledges = bits.len() % 9 == 8;
            if bits.len() == 26 {
                self.writes.push(ChipWrite {
                    clock: violations.clock,
                    register: byte(1),
                    value: byte(2),
                });
            }
            if bits.len() == 8 && (byte(0) != self.address << 1 || self.to_ignore > 0) {
                self.to_ignore = self.to_ignore.saturating_sub(1);
                (self.bits, self.acknowledges) = (None, false);
            }
        }
        self.acknowledges
    }
}
