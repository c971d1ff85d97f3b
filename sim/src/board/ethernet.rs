//! The far side of a gigabit PHY, at GMII.

use std::collections::VecDeque;
use std::iter::repeat_n;

use super::violations::Violations;

const PREAMBLE: [u8; 8] = [0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0xd5];
const FCS: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
/// Without the FCS.
const LEAST_FRAME: usize = 60;
/// On the wire. It is past any jumbo frame.
const LONGEST_BURST: usize = 16_384;
const GAP: usize = 12;

/// `frame` as it is on the wire: after the preamble, padded, and with its FCS.
pub fn on_wire(frame: &[u8]) -> Vec<u8> {
    let mut wire = [&PREAMBLE, frame].concat();
    wire.resize(wire.len().max(PREAMBLE.len() + LEAST_FRAME), 0);
    wire.extend(FCS.checksum(&wire[PREAMBLE.len()..]).to_le_bytes());
    wire
}

/// The receive pins for one clock.
#[derive(Clone, Copy, Debug, Default)]
pub struct Symbol {
    pub data: u8,
    pub valid: bool,
    pub error: bool,
}

/// A good frame from the camera.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SentFrame {
    /// The camera's clock at the start of its preamble.
    pub clock: u64,
    /// From the destination address to the end of the padding.
    pub bytes: Vec<u8>,
}

#[derive(Default)]
pub struct Ethernet {
    pub to_camera: VecDeque<Symbol>,
    pub from_camera: Vec<SentFrame>,
    burst: Vec<u8>,
    burst_start: u64,
    gap_owed: usize,
}

impl Ethernet {
    pub fn send(&mut self, wire: &[u8], error_at: Option<usize>) {
        let symbol = |(index, &data)| Symbol { data, valid: true, error: error_at == Some(index) };
        self.to_camera.extend(wire.iter().enumerate().map(symbol));
        self.to_camera.extend(repeat_n(Symbol::default(), GAP));
    }

    /// One receive clock.
    pub fn drive(&mut self) -> Symbol {
        self.to_camera.pop_front().unwrap_or_default()
    }

    /// One transmit clock, with the byte on the pins if they are enabled.
    pub fn watch(&mut self, byte: Option<u8>, violations: &mut Violations) {
        let Some(byte) = byte else {
            if !self.burst.is_empty() {
                self.finish(violations);
            }
            self.gap_owed = self.gap_owed.saturating_sub(1);
            return;
        };
        if self.burst.is_empty() {
            violations.require(self.gap_owed == 0, "Ethernet: a gap of under 12 bytes");
            self.burst_start = violations.clock;
        }
        if self.burst.len() <= LONGEST_BURST {
            self.burst.push(byte);
            violations.require(self.burst.len() <= LONGEST_BURST, "Ethernet: a frame without end");
        }
    }

    fn finish(&mut self, violations: &mut Violations) {
        match self.burst.strip_prefix(&PREAMBLE).map(<[u8]>::split_last_chunk) {
            None => violations.report("Ethernet: a wrong preamble"),
            Some(Some((frame, &fcs))) if frame.len() >= LEAST_FRAME => {
                if FCS.checksum(frame) == u32::from_le_bytes(fcs) {
                    let bytes = frame.to_vec();
                    self.from_camera.push(SentFrame { clock: self.burst_start, bytes });
                } else {
                    violations.report("Ethernet: a wrong FCS");
                }
            }
            Some(_) => violations.report("Ethernet: a frame of under 64 bytes"),
        }
        self.burst.clear();
        self.gap_owed = GAP;
    }

    /// Forgets a frame that a reset has cut.
    pub fn forget_burst(&mut self) {
        self.burst.clear();
        self.gap_owed = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fcs_leaves_the_residue_of_ieee_802_3() {
        let wire = on_wire(b"short");
        assert_eq!(wire.len(), 72);
        assert_eq!(FCS.checksum(&wire[8..]), 0x2144_df1c);
    }

    #[test]
    fn frames_sent_back_to_back_keep_the_rules() {
        let (mut link, mut violations) = (Ethernet::default(), Violations::default());
        let frames = [vec![7; 60], vec![9; 1514]];
        frames.iter().for_each(|frame| link.send(&on_wire(frame), None));
        for clock in 0..2000 {
            violations.clock = clock;
            let symbol = link.drive();
            link.watch(symbol.valid.then_some(symbol.data), &mut violations);
        }
        let [first, second] = frames;
        let expected = [(0, first), (84, second)].map(|(clock, bytes)| SentFrame { clock, bytes });
        assert_eq!(link.from_camera, expected);
        assert_eq!(violations.reports, [""; 0]);
    }

    #[test]
    fn each_broken_rule_is_named() {
        let good = on_wire(&[1; 60]);
        let mut damaged = good.clone();
        damaged[30] ^= 4;
        let cases = [
            (&good[1..], 12, "preamble"),
            (&good[..71], 12, "under 64"),
            (&damaged[..], 12, "FCS"),
            (&good[..], 11, "gap"),
        ];
        for (wire, gap, words) in cases {
            let (mut link, mut violations) = (Ethernet::default(), Violations::default());
            let bytes = good.iter().copied().map(Some).chain(repeat_n(None, gap));
            let bytes = bytes.chain(wire.iter().copied().map(Some)).chain([None]);
            bytes.for_each(|byte| link.watch(byte, &mut violations));
            violations.expect(words);
        }
    }
}
