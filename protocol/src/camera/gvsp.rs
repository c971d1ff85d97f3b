//! Stream packets, as Aravis implements GVSP. All fields are big-endian.
//!
//! A frame is a block: a leader, numbered payload packets, and a trailer. A block that the camera
//! abandons has no trailer. Nothing is sent again.

use super::gvcp::{to_bytes, to_words};

/// The UDP port that the stream comes from.
pub const SOURCE_PORT: u16 = 20202;
/// Bytes before a packet's body.
pub const HEADER_BYTES: usize = 8;
/// What the packet size counts besides data: the IP, UDP and GVSP headers.
pub const OVERHEAD: usize = 20 + 8 + HEADER_BYTES;
/// The largest packet size.
pub const LARGEST_PACKET: usize = 1500;

/// What a packet is.
pub mod format {
    /// Packet 0, whose body is a [`Leader`](super::Leader).
    pub const LEADER: u8 = 1;
    /// The last, whose body is the payload type and the height, a word each.
    pub const TRAILER: u8 = 2;
    /// Data. All but the last of a block are equally long.
    pub const PAYLOAD: u8 = 3;
}

/// What a block holds.
pub mod payload {
    /// Pixels.
    pub const IMAGE: u16 = 0x0001;
    /// Chunks alone: a trial, as [`Feature::ShiftWait`](crate::camera::Feature::ShiftWait) asks.
    pub const CHUNKS: u16 = 0x0004;
    /// Pixels, as the first of several chunks.
    pub const IMAGE_WITH_CHUNKS: u16 = 0x4001;
}

/// The start of every packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// 0 if all is well.
    pub status: u16,
    /// The frame, counted from 1 and never 0.
    pub block: u16,
    /// One of [`format`].
    pub format: u8,
    /// Its place in the block, in 24 bits.
    pub packet: u32,
}

impl Header {
    /// Splits a datagram into its header and body.
    pub fn decode(bytes: &[u8]) -> Option<(Self, &[u8])> {
        let (&[s1, s0, b1, b0, format, p2, p1, p0], body) = bytes.split_first_chunk()?;
        let [status, block] = [[s1, s0], [b1, b0]].map(u16::from_be_bytes);
        Some((Self { status, block, format, packet: u32::from_be_bytes([0, p2, p1, p0]) }, body))
    }

    /// Its bytes.
    pub fn encode(self) -> [u8; HEADER_BYTES] {
        let ([s1, s0], [b1, b0]) = (self.status.to_be_bytes(), self.block.to_be_bytes());
        let [_, p2, p1, p0] = self.packet.to_be_bytes();
        [s1, s0, b1, b0, self.format, p2, p1, p0]
    }
}

/// What a block's pixels are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leader {
    /// One of [`payload`].
    pub payload: u16,
    /// When the merge began, in ticks of the camera's clock.
    pub timestamp: u64,
    /// A [`PixelFormat`](super::PixelFormat).
    pub pixel_format: u32,
    /// Pixels in a line.
    pub width: u32,
    /// Lines.
    pub height: u32,
    /// The sensor's first column and line.
    pub offset: (u32, u32),
}

impl Leader {
    /// The length of its body.
    pub const BYTES: usize = 36;
    /// The length of a trailer's body.
    pub const TRAILER_BYTES: usize = 8;

    /// Reads a leader's body.
    pub fn decode(body: &[u8]) -> Option<Self> {
        let words = to_words(body.get(..Self::BYTES)?);
        let [payload, high, low, pixel_format, width, height, x, y, _] = words.try_into().ok()?;
        let timestamp = u64::from(high) << 32 | u64::from(low);
        let payload = payload as u16;
        Some(Self { payload, timestamp, pixel_format, width, height, offset: (x, y) })
    }

    /// The leader's body.
    pub fn encode(&self) -> Vec<u8> {
        let (high, low) = ((self.timestamp >> 32) as u32, self.timestamp as u32);
        let Self { pixel_format, width, height, offset: (x, y), .. } = *self;
        to_bytes(&[self.payload.into(), high, low, pixel_format, width, height, x, y, 0])
    }

    /// The body of the same block's trailer.
    pub fn trailer(&self) -> Vec<u8> {
        to_bytes(&[self.payload.into(), self.height])
    }
}
