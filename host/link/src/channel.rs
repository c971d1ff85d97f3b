//! Commands and their answers, over a link that may lose either.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::net::Ipv4Addr;
use std::time::{Duration, Instant};

use hdrcam_protocol::camera::Feature;
use hdrcam_protocol::camera::gvcp::{HEADER_BYTES, KEY, Packet, code, refusal};

use crate::transport::{self, Transport};
use crate::{CameraAddress, LinkError};

/// How long a camera has for its first answer.
const FIRST_PATIENCE: Duration = Duration::from_secs(4);
/// How long it has for later ones.
const PATIENCE: Duration = Duration::from_secs(8);

#[derive(Clone, Copy, PartialEq)]
enum Contact {
    NotYet,
    Answering,
    Lost,
}

/// One host's conversation with a camera.
pub(crate) struct Channel {
    address: CameraAddress,
    transport: Box<dyn Transport>,
    id: u16,
    contact: Contact,
    /// The last round trip's time for each byte. A simulated UART takes milliseconds.
    pace: Duration,
    /// Whether this host has taken control, so that a denial means that it has lapsed.
    pub is_in_control: bool,
    pub last_answer: Instant,
}

impl Channel {
    pub fn open(address: &CameraAddress) -> Result<Self, LinkError> {
        Ok(Self {
            address: address.clone(),
            transport: transport::open(address)?,
            // To the camera all users of its UART are one host, and a fixed first id would make
            // one run's write look like a repeat of the last run's.
            id: RandomState::new().hash_one(()) as u16,
            contact: Contact::NotYet,
            pace: Duration::ZERO,
            is_in_control: false,
            last_answer: Instant::now(),
        })
    }

    pub fn host_ip(&self) -> Option<Ipv4Addr> {
        self.transport.host_ip()
    }

    pub fn read(&mut self, addresses: &[u32]) -> Result<Vec<u32>, LinkError> {
        let mut words = Vec::new();
        for group in addresses.chunks(self.transport.most_words()) {
            let answer = self.exchange(code::READ_REGISTERS, group, group.len())?;
            self.check(&answer, group[answer.words().len().min(group.len() - 1)])?;
            words.extend(answer.words());
        }
        Ok(words)
    }

    /// Writes pairs of an address and a word, in order.
    pub fn write(&mut self, writes: &[[u32; 2]]) -> Result<(), LinkError> {
        for group in writes.chunks(self.transport.most_words() / 2) {
            let answer = self.exchange(code::WRITE_REGISTERS, group.as_flattened(), 1)?;
            let written = answer.words().first().map_or(0, |&count| count as usize);
            self.check(&answer, group[written.min(group.len() - 1)][0])?;
        }
        Ok(())
    }

    /// Writes one word, and follows the camera if that changes its address or baud rate.
    pub fn write_and_follow(&mut self, feature: Feature, word: u32) -> Result<(), LinkError> {
        self.transport.will_write(feature, word);
        self.write(&[[feature.address(0), word]])?;
        self.transport.has_written(feature, word).map_err(|cause| self.failed(cause))
    }

    pub fn read_memory(&mut self, start: u32, count: usize) -> Result<Vec<u32>, LinkError> {
        let mut words = Vec::new();
        while words.len() < count {
            let address = start + 4 * words.len() as u32;
            let wanted = self.transport.most_words().min(count - words.len());
            let body = [address, 4 * wanted as u32];
            let answer = self.exchange(code::READ_MEMORY, &body, 1 + wanted)?;
            self.check(&answer, address)?;
            words.extend(&answer.words()[1..]);
        }
        Ok(words)
    }

    pub fn write_memory(&mut self, mut address: u32, words: &[u32]) -> Result<(), LinkError> {
        for group in words.chunks(self.transport.most_words()) {
            let answer = self.exchange(code::WRITE_MEMORY, &[&[address], group].concat(), 1)?;
            self.check(&answer, address)?;
            address += 4 * group.len() as u32;
        }
        Ok(())
    }

    /// Sends a command until it is refused or answered with `words`. Every try has the same id,
    /// so the camera acts once, and a late answer is as good as a prompt one.
    pub fn exchange(&mut self, code: u16, body: &[u32], words: usize) -> Result<Packet, LinkError> {
        self.id = self.id.checked_add(1).unwrap_or(1);
        let command = Packet::command(code, self.id, body).encode();
        let bytes = (command.len() + HEADER_BYTES + 4 * words) as u32;
        let wait = self.transport.wait(bytes * self.pace).min(PATIENCE);
        let patience = match self.contact {
            Contact::NotYet => FIRST_PATIENCE,
            Contact::Answering => PATIENCE.max(3 * wait),
            // Tidying up after a camera that has gone must not take as long again for each step.
            Contact::Lost => wait,
        };
        let mut has_heard_nonsense = false;
        let started = Instant::now();
        for attempt in 0..patience.div_duration_f64(wait).ceil() as u32 {
            self.transport.send(&command, attempt > 0).map_err(|cause| self.failed(cause))?;
            let deadline = Instant::now() + wait;
            loop {
                // One more look after the deadline: this process may have been the slow one.
                let left = deadline.saturating_duration_since(Instant::now());
                let received = self.transport.receive(left.max(Duration::from_millis(1)));
                if let Some(packet) = received.map_err(|cause| self.failed(cause))? {
                    match Packet::decode(&packet).filter(|answer| self.fits(answer, code, words)) {
                        Some(answer) => {
                            self.contact = Contact::Answering;
                            self.pace = (started.elapsed() / bytes).min(wait / bytes);
                            self.last_answer = Instant::now();
                            return Ok(answer);
                        }
                        None => has_heard_nonsense = true,
                    }
                }
                if left.is_zero() {
                    break;
                }
            }
        }
        Err(match self.contact {
            Contact::NotYet if has_heard_nonsense => LinkError::NotOurCamera(self.address.clone()),
            Contact::NotYet => LinkError::NoCamera(self.address.clone()),
            _ => self.vanished(),
        })
    }

    fn fits(&self, answer: &Packet, code: u16, words: usize) -> bool {
        let is_whole = answer.kind != 0 || answer.body.len() == 4 * words;
        answer.id == self.id && answer.code == code + 1 && answer.kind != KEY && is_whole
    }

    /// Turns a refusal of the word at `address` into an error.
    pub fn check(&self, answer: &Packet, address: u32) -> Result<(), LinkError> {
        match (answer.kind, answer.detail) {
            (0, _) => Ok(()),
            (_, refusal::ACCESS_DENIED) if self.is_in_control => {
                Err(LinkError::ControlLost(self.address.clone()))
            }
            (_, refusal::ACCESS_DENIED) => Err(LinkError::Busy(self.address.clone())),
            (_, code) => Err(LinkError::Refused { address, code }),
        }
    }

    fn failed(&mut self, cause: io::Error) -> LinkError {
        use ErrorKind::{BrokenPipe, ConnectionRefused, ConnectionReset, HostUnreachable};
        let address = self.address.clone();
        match (self.contact, cause.kind()) {
            (Contact::NotYet, ConnectionRefused | ConnectionReset) => LinkError::WrongPort(address),
            (Contact::NotYet, HostUnreachable | BrokenPipe) => LinkError::NoCamera(address),
            (_, ConnectionRefused | ConnectionReset | HostUnreachable | BrokenPipe) => {
                self.vanished()
            }
            _ => LinkError::Io { address, cause },
        }
    }

    fn vanished(&mut self) -> LinkError {
        self.contact = Contact::Lost;
        LinkError::Vanished(self.address.clone())
    }
}
