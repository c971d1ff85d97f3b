//! Makes frames of packets, and tells of each frame that cannot be made.

use std::collections::VecDeque;
use std::fmt::{self, Display};

use hdrcam_protocol::camera::gvsp::{Header, Leader, OVERHEAD, format};

use super::Frame;

/// Block ids run from 1 to this.
const BLOCKS: i32 = u16::MAX as i32;
/// Packets of blocks up to this far back are stragglers. Further back, the count has jumped.
const STRAGGLERS: i32 = 100;
/// A block's last packets may come after the next one's first.
const MOST_OPEN: usize = 2;

/// What the stream yields.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// A whole frame.
    Frame(Frame),
    /// Frames that are not passed on.
    Lost(Loss),
}

/// A run of frames that are not passed on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loss {
    /// The first one's number in the stream.
    pub block: u16,
    /// How many.
    pub frames: u64,
    /// Why.
    pub cause: LossCause,
}

/// Why a frame is not passed on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LossCause {
    /// At least this many of its packets are missing.
    Packets(usize),
    /// None of its packets came.
    Unseen,
    /// Its packets do not fit together.
    Malformed,
    /// The frames before it had not been taken yet.
    HostBehind,
}

impl Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.frames {
            1 => write!(f, "lost stream frame {}: ", self.block)?,
            frames => write!(f, "lost {frames} stream frames from {}: ", self.block)?,
        }
        match self.cause {
            LossCause::Packets(1) => write!(f, "a packet is missing"),
            LossCause::Packets(count) => write!(f, "{count} packets are missing"),
            LossCause::Unseen => write!(f, "no packet came"),
            LossCause::Malformed => write!(f, "its packets do not fit together"),
            LossCause::HostBehind => write!(f, "this host fell behind"),
        }
    }
}

/// Collects blocks, whose packets may come in any order and more than once. A block is given up
/// once the next is whole, or the one after that begins.
pub struct Assembler {
    /// The data in a full packet.
    stride: usize,
    largest_payload: usize,
    /// The last frame's length, which the next one probably shares.
    usual_payload: usize,
    latest: Option<u16>,
    /// Oldest first.
    open: VecDeque<Block>,
}

#[derive(Default)]
struct Block {
    id: u16,
    /// The blocks after it of which nothing came.
    unseen_after: Option<Loss>,
    leader: Option<Leader>,
    trailer: Option<usize>,
    payload: Vec<u8>,
    /// For each payload packet, from the first.
    is_here: Vec<bool>,
    packets: usize,
    bytes: usize,
    is_malformed: bool,
}

/// The data in a full packet of `packet_size`.
pub(super) fn stride(packet_size: usize) -> usize {
    packet_size.saturating_sub(OVERHEAD).max(1)
}

impl Assembler {
    /// For a camera whose packet size is `packet_size`. Longer payloads than `largest_payload`
    /// are lost, which bounds the memory.
    pub fn new(packet_size: usize, largest_payload: usize) -> Self {
        let stride = stride(packet_size);
        Self { stride, largest_payload, usual_payload: 0, latest: None, open: VecDeque::new() }
    }

    /// Takes a datagram, and calls `emit` with what it completes or shows to be lost.
    pub fn push(&mut self, datagram: &[u8], mut emit: impl FnMut(Event)) {
        let Some((header, body)) = Header::decode(datagram) else { return };
        if header.block == 0 || header.status != 0 {
            return;
        }
        let known = self.open.iter().position(|block| block.id == header.block);
        let Some(place) = known.or_else(|| self.begin(header, &mut emit)) else { return };
        let block = &mut self.open[place];
        let packet = header.packet as usize;
        match header.format {
            format::LEADER if packet == 0 => block.leader = Leader::decode(body),
            format::TRAILER if packet > 0 => block.trailer = Some(packet),
            format::PAYLOAD if packet > 0 && (1..=self.stride).contains(&body.len()) => {
                let offset = (packet - 1).saturating_mul(self.stride);
                if offset.saturating_add(body.len()) <= self.largest_payload {
                    block.place(packet - 1, offset, body);
                } else {
                    block.is_malformed = true;
                }
            }
            _ => block.is_malformed = true,
        }
        if block.missing() == 0 {
            self.close(place + 1, &mut emit);
        }
    }

    /// Starts the block of `header` and gives its place, unless that is a straggler.
    fn begin(&mut self, header: Header, emit: &mut impl FnMut(Event)) -> Option<usize> {
        if let Some(latest) = self.latest {
            let ahead = (i32::from(header.block) - i32::from(latest)).rem_euclid(BLOCKS);
            // A leader from the past is a camera that has begun to count again.
            if ahead == 0 || (ahead > BLOCKS - STRAGGLERS && header.format != format::LEADER) {
                return None;
            }
            self.close((self.open.len() + 1).saturating_sub(MOST_OPEN), emit);
            if (2..BLOCKS / 2).contains(&ahead) {
                let (block, frames) = (latest.checked_add(1).unwrap_or(1), ahead as u64 - 1);
                let unseen = Loss { block, frames, cause: LossCause::Unseen };
                match self.open.back_mut() {
                    Some(before) => before.unseen_after = Some(unseen),
                    None => emit(Event::Lost(unseen)),
                }
            }
        }
        self.latest = Some(header.block);
        let payload = Vec::with_capacity(self.usual_payload);
        self.open.push_back(Block { id: header.block, payload, ..Block::default() });
        Some(self.open.len() - 1)
    }

    /// Ends the `count` oldest blocks.
    fn close(&mut self, count: usize, emit: &mut impl FnMut(Event)) {
        for block in self.open.drain(..count) {
            let (id, unseen) = (block.id, block.unseen_after);
            self.usual_payload = block.payload.len();
            emit(match block.into_frame() {
                Ok(frame) => Event::Frame(frame),
                Err(cause) => Event::Lost(Loss { block: id, frames: 1, cause }),
            });
            unseen.map(Event::Lost).into_iter().for_each(&mut *emit);
        }
    }
}

impl Block {
    fn place(&mut self, index: usize, offset: usize, data: &[u8]) {
        if index >= self.is_here.len() {
            self.is_here.resize(index + 1, false);
            self.payload.resize(offset, 0);
            self.payload.extend_from_slice(data);
        } else if self.is_here[index] {
            // Of two different packets with one number, nothing tells which is right.
            self.is_malformed |= self.payload.get(offset..offset + data.len()) != Some(data);
            return;
        } else {
            self.payload[offset..][..data.len()].copy_from_slice(data);
        }
        self.is_here[index] = true;
        self.packets += 1;
        self.bytes += data.len();
    }

    /// The packets that are known to be missing.
    fn missing(&self) -> usize {
        let due = self.trailer.map_or(0, |trailer| trailer - 1).max(self.is_here.len());
        due - self.packets
            + usize::from(self.leader.is_none())
            + usize::from(self.trailer.is_none())
    }

    fn into_frame(self) -> Result<Frame, LossCause> {
        // A short packet before the last leaves a hole, which the count of bytes shows.
        let fits = self.bytes == self.payload.len() && self.trailer == Some(self.packets + 1);
        match (self.missing(), self.leader) {
            _ if self.is_malformed => Err(LossCause::Malformed),
            (0, Some(leader)) if fits => {
                Frame::new(self.id, leader, self.payload).ok_or(LossCause::Malformed)
            }
            (0, _) => Err(LossCause::Malformed),
            (missing, _) => Err(LossCause::Packets(missing)),
        }
    }
}
