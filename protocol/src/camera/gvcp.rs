//! Control packets, as Aravis implements GVCP. All fields are big-endian.
//!
//! The words of a command are read or written in order, up to the first that is refused. Only the
//! host in control may write, and any command of its own renews its control. A write that comes
//! again from the same host with the same id and body is answered as before, without acting.

/// The camera's UDP port.
pub const PORT: u16 = 3956;
/// The first byte of a command.
pub const KEY: u8 = 0x42;
/// The flag that asks for an answer.
pub const WANTS_ANSWER: u8 = 0x01;
/// The first byte of a refusal.
pub const REFUSAL: u8 = 0x80;
/// Bytes before the body.
pub const HEADER_BYTES: usize = 8;
/// The longest body of a command or an answer.
pub const LONGEST_BODY: usize = 540;
/// The bytes from address 0 that answer a discovery.
pub const DISCOVERY_BYTES: usize = 0xf8;

/// The codes of commands. An answer's code is one more.
pub mod code {
    /// Who is there?
    pub const DISCOVERY: u16 = 0x0002;
    /// Addresses, answered by their words.
    pub const READ_REGISTERS: u16 = 0x0080;
    /// Pairs of an address and a word, answered by how many were written.
    pub const WRITE_REGISTERS: u16 = 0x0082;
    /// An address and a count of bytes, answered by the address and the bytes.
    pub const READ_MEMORY: u16 = 0x0084;
    /// An address and bytes, answered by how many bytes were written.
    pub const WRITE_MEMORY: u16 = 0x0086;
}

/// Why a command was refused: the second byte of its answer.
pub mod refusal {
    /// The command is unknown.
    pub const NOT_IMPLEMENTED: u8 = 0x01;
    /// The value is out of range, or the body has the wrong form.
    pub const BAD_PARAMETER: u8 = 0x02;
    /// Nothing is at the address.
    pub const BAD_ADDRESS: u8 = 0x03;
    /// The word is read-only.
    pub const WRITE_PROTECTED: u8 = 0x04;
    /// The address or count is no multiple of 4.
    pub const MISALIGNED: u8 = 0x05;
    /// The host is not in control.
    pub const ACCESS_DENIED: u8 = 0x06;
}

/// A command or an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packet {
    /// [`KEY`] in a command; 0 or [`REFUSAL`] in an answer.
    pub kind: u8,
    /// A command's flags, or one of [`refusal`].
    pub detail: u8,
    /// One of [`code`], plus 1 in an answer.
    pub code: u16,
    /// Pairs an answer with its command.
    pub id: u16,
    /// What follows the header.
    pub body: Vec<u8>,
}

impl Packet {
    /// A command that wants an answer.
    pub fn command(code: u16, id: u16, body: &[u32]) -> Self {
        Self { kind: KEY, detail: WANTS_ANSWER, code, id, body: to_bytes(body) }
    }

    /// The answer to this command. A refused write still says how much it wrote, and a refused
    /// [`code::READ_REGISTERS`] gives the words before the one refused.
    pub fn answer(&self, refusal: Option<u8>, body: &[u32]) -> Self {
        Self {
            kind: if refusal.is_some() { REFUSAL } else { 0 },
            detail: refusal.unwrap_or(0),
            code: self.code.wrapping_add(1),
            id: self.id,
            body: to_bytes(body),
        }
    }

    /// Reads a datagram, unless it is shorter than its header says.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let (header, rest) = bytes.split_first_chunk::<HEADER_BYTES>()?;
        let half = |at: usize| u16::from_be_bytes([header[at], header[at + 1]]);
        let body = rest.get(..half(4).into())?.to_vec();
        Some(Self { kind: header[0], detail: header[1], code: half(2), id: half(6), body })
    }

    /// The datagram.
    pub fn encode(&self) -> Vec<u8> {
        let halves = [self.code, self.body.len() as u16, self.id].map(u16::to_be_bytes);
        [&[self.kind, self.detail], halves.as_flattened(), &self.body].concat()
    }

    /// The body's whole words.
    pub fn words(&self) -> Vec<u32> {
        to_words(&self.body)
    }
}

/// Big-endian words as bytes.
pub fn to_bytes(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

/// The whole big-endian words in `bytes`.
pub fn to_words(bytes: &[u8]) -> Vec<u32> {
    bytes.as_chunks().0.iter().map(|&word| u32::from_be_bytes(word)).collect()
}
