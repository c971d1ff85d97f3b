//! Control packets on the UART: each is followed by its CRC, high byte first, and framed as in
//! SLIP (RFC 1055) with [`END`] on both sides, so that noise before it does it no harm.

use super::gvcp::{HEADER_BYTES, LONGEST_BODY};

/// Ends a frame.
pub const END: u8 = 0xc0;
/// Comes before [`ESCAPED_END`] or [`ESCAPED_ESCAPE`].
pub const ESCAPE: u8 = 0xdb;
/// Stands for [`END`].
pub const ESCAPED_END: u8 = 0xdc;
/// Stands for [`ESCAPE`].
pub const ESCAPED_ESCAPE: u8 = 0xdd;
/// The longest frame before escaping, with its CRC.
pub const LONGEST_FRAME: usize = HEADER_BYTES + LONGEST_BODY + 2;

/// Polynomial 0x1021 from 0xffff, highest bit first. Over a whole frame it gives 0.
pub const CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740);

/// The bytes on the wire for `packet`.
pub fn encode(packet: &[u8]) -> Vec<u8> {
    let mut wire = vec![END];
    for byte in packet.iter().copied().chain(CRC.checksum(packet).to_be_bytes()) {
        match byte {
            END => wire.extend([ESCAPE, ESCAPED_END]),
            ESCAPE => wire.extend([ESCAPE, ESCAPED_ESCAPE]),
            _ => wire.push(byte),
        }
    }
    wire.push(END);
    wire
}

/// A frame with a wrong CRC, escape or length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Damaged;

/// Finds the packets in a stream of bytes.
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    frame: Vec<u8>,
    is_escaped: bool,
    is_spoiled: bool,
}

impl Decoder {
    /// Takes one byte, and gives the packet that it completes, if any.
    pub fn push(&mut self, byte: u8) -> Option<Result<Vec<u8>, Damaged>> {
        if byte == END {
            return std::mem::take(self).finish();
        }
        match (std::mem::take(&mut self.is_escaped), byte) {
            _ if self.frame.len() == LONGEST_FRAME => self.is_spoiled = true,
            (false, ESCAPE) => self.is_escaped = true,
            (false, _) => self.frame.push(byte),
            (true, ESCAPED_END) => self.frame.push(END),
            (true, ESCAPED_ESCAPE) => self.frame.push(ESCAPE),
            (true, _) => self.is_spoiled = true,
        }
        None
    }

    fn finish(mut self) -> Option<Result<Vec<u8>, Damaged>> {
        let is_spoiled = self.is_spoiled || self.is_escaped;
        if self.frame.is_empty() && !is_spoiled {
            return None;
        }
        if is_spoiled || self.frame.len() < HEADER_BYTES + 2 || CRC.checksum(&self.frame) != 0 {
            return Some(Err(Damaged));
        }
        self.frame.truncate(self.frame.len() - 2);
        Some(Ok(self.frame))
    }
}
