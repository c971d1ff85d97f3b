//! The host's UART: 8 bits, no parity, one stop bit.

use std::collections::VecDeque;

use super::violations::Violations;

/// A byte on its way from the camera.
struct Arriving {
    bit_clocks: u32,
    until_sample: u32,
    bits: u16,
    count: u32,
}

pub struct Serial {
    pub bit_clocks: u32,
    /// Levels, and for how many clocks.
    pub to_camera: VecDeque<(bool, u32)>,
    pub from_camera: Vec<u8>,
    arriving: Option<Arriving>,
    was_high: bool,
}

impl Serial {
    pub fn new(bit_clocks: u32) -> Self {
        let (to_camera, from_camera) = Default::default();
        Self { bit_clocks, to_camera, from_camera, arriving: None, was_high: false }
    }

    pub fn send(&mut self, byte: u8) {
        self.send_bits(1 << 9 | u16::from(byte) << 1, 10);
    }

    /// The stop bit is low, and then the line idles for a bit.
    pub fn send_with_bad_stop(&mut self, byte: u8) {
        self.send_bits(1 << 10 | u16::from(byte) << 1, 11);
    }

    /// The line is low for `clocks`, and then idles for as long as a byte.
    pub fn send_glitch(&mut self, clocks: u32) {
        self.to_camera.push_back((false, clocks));
        self.send_bits(u16::MAX, 10);
    }

    fn send_bits(&mut self, bits: u16, count: u32) {
        self.to_camera.extend((0..count).map(|bit| (bits >> bit & 1 != 0, self.bit_clocks)));
    }

    /// One clock: the level of the camera's input.
    pub fn drive(&mut self) -> bool {
        let Some((level, clocks)) = self.to_camera.front_mut() else { return true };
        let level = *level;
        *clocks = clocks.saturating_sub(1);
        if *clocks == 0 {
            self.to_camera.pop_front();
        }
        level
    }

    /// One clock, with the level of the camera's output.
    pub fn watch(&mut self, level: bool, violations: &mut Violations) {
        let has_fallen = std::mem::replace(&mut self.was_high, level) && !level;
        if has_fallen && self.arriving.is_none() {
            let bit_clocks = self.bit_clocks.max(1);
            self.arriving =
                Some(Arriving { bit_clocks, until_sample: bit_clocks / 2, bits: 0, count: 0 });
        }
        let Some(byte) = &mut self.arriving else { return };
        if byte.until_sample == 0 {
            byte.bits |= u16::from(level) << byte.count;
            byte.count += 1;
            byte.until_sample = byte.bit_clocks;
        }
        byte.until_sample -= 1;
        match (byte.count, byte.bits) {
            (1, 1) => violations.report("UART: a start bit that is too short"),
            (10, ..0x200) => violations.report("UART: a low stop bit"),
            (10, bits) => self.from_camera.push((bits >> 1) as u8),
            _ => return,
        }
        self.arriving = None;
    }

    /// Forgets a byte that a reset has cut.
    pub fn forget_byte(&mut self) {
        self.arriving = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn carry(from: &mut Serial, bit_clocks: u32) -> (Vec<u8>, Violations) {
        let (mut to, mut violations) = (Serial::new(bit_clocks), Violations::default());
        to.watch(true, &mut violations);
        while !from.to_camera.is_empty() {
            to.watch(from.drive(), &mut violations);
        }
        (to.from_camera, violations)
    }

    #[test]
    fn a_byte_goes_lowest_bit_first_between_start_and_stop() {
        let mut serial = Serial::new(2);
        serial.send(0b1000_0110);
        let levels: String = (0..22).map(|_| if serial.drive() { '1' } else { '0' }).collect();
        assert_eq!(levels, "0000111100000000111111");
    }

    #[test]
    fn every_byte_survives_rates_three_percent_apart() {
        for bit_clocks in [132, 136, 140] {
            let mut serial = Serial::new(136);
            (0..=255).for_each(|byte| serial.send(byte));
            let (bytes, violations) = carry(&mut serial, bit_clocks);
            assert!(bytes.into_iter().eq(0..=255) && violations.reports.is_empty());
        }
    }

    #[test]
    fn noise_is_reported_and_the_next_byte_arrives() {
        let glitch: fn(&mut Serial) = |serial| serial.send_glitch(3);
        for (noise, words) in [(glitch, "start"), (|serial| serial.send_with_bad_stop(1), "stop")] {
            let mut serial = Serial::new(16);
            noise(&mut serial);
            serial.send(42);
            let (bytes, mut violations) = carry(&mut serial, 16);
            assert_eq!(bytes, [42]);
            violations.expect(words);
        }
    }
}
