//! The model's control plane: commands in, answers out.

use std::net::SocketAddrV4;
use std::time::Duration;

use hdrcam_model::camera::{self, CameraFrame, SensorFrame};
use hdrcam_protocol::camera::gvcp::{self, Packet, code, refusal};
use hdrcam_protocol::camera::{Feature, Identity, privilege, serial};

use super::block;
use super::registers::Registers;

/// Who sent a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Host {
    /// A socket on the network.
    Udp(SocketAddrV4),
    /// Whoever is on the UART.
    Serial,
}

/// How far a command came: the body of its answer, and why it was refused.
type Outcome = (Vec<u32>, Option<u8>);

/// The camera's registers and its rules of control, with no socket, thread or clock of its own.
pub struct ControlPlane {
    pub(super) registers: Registers,
    /// The camera's clock stands still here, until its frames have been computed.
    pub(super) clock_limit: Duration,
    controller: Option<Host>,
    silence: Duration,
    /// Since any host was heard.
    pub(super) idle: Duration,
    last_write: Option<(Host, Packet, Packet)>,
    uart: serial::Decoder,
}

impl ControlPlane {
    /// A camera just out of reset, whose sensor has answered.
    pub fn new(identity: &Identity) -> Self {
        Self {
            registers: Registers::new(identity),
            clock_limit: Duration::MAX,
            controller: None,
            silence: Duration::ZERO,
            idle: Duration::ZERO,
            last_write: None,
            uart: serial::Decoder::default(),
        }
    }

    /// The first word of a setting, as last written.
    pub(in crate::virtual_camera) fn word(&self, setting: Feature) -> u32 {
        self.registers.written.get(setting)
    }

    /// What the settings in use make of the sensor's last `frames`, oldest first, after a frame
    /// with the log-average `previous`: the payload to stream, and the whole result.
    ///
    /// # Panics
    /// As [`camera::merge`] does.
    pub fn merge(&self, frames: &[SensorFrame], previous: u16) -> (Vec<u8>, CameraFrame) {
        let settings = self.registers.in_use();
        let merged = camera::merge(frames, &settings.setup(), &settings.tables(), previous);
        (block::payload(&merged, frames, &settings), merged)
    }

    /// The payload of the trial that would go before that.
    pub fn trial(&self, frames: &[SensorFrame], previous: u16) -> Vec<u8> {
        let settings = self.registers.in_use();
        let merged = camera::merge(frames, &settings.trial_setup(), &settings.tables(), previous);
        block::trial_payload(&merged, frames)
    }

    /// The log-average that the frame after `merged` is tone-mapped by.
    pub fn next_average(&self, merged: &CameraFrame) -> u16 {
        camera::next_average(merged, self.registers.in_use().get(Feature::Smoothing))
    }

    /// Lets `time` go by.
    pub fn pass(&mut self, time: Duration) {
        self.registers.clock = self.registers.clock.saturating_add(time).min(self.clock_limit);
        self.silence = self.silence.saturating_add(time);
        self.idle = self.idle.saturating_add(time);
        let timeout = self.registers.written.get(Feature::Heartbeat);
        if self.silence.as_millis() >= timeout.into() && self.controller.take().is_some() {
            self.registers.lose_control();
            self.registers.count(Feature::ControlLapses);
        }
    }

    /// Takes bytes from the UART, and gives those that it sends back.
    pub fn serial(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut sent = Vec::new();
        for &byte in bytes {
            match self.uart.push(byte) {
                Some(Ok(packet)) => {
                    sent.extend(
                        self.answer(Host::Serial, &packet).iter().flat_map(|a| serial::encode(a)),
                    );
                }
                Some(Err(serial::Damaged)) => self.registers.count(Feature::SerialErrors),
                None => {}
            }
        }
        sent
    }

    /// Takes one datagram from `host`, and gives the one that goes back, if any.
    pub fn answer(&mut self, host: Host, datagram: &[u8]) -> Option<Vec<u8>> {
        if datagram.first().is_some_and(|&key| key != gvcp::KEY) {
            return None;
        }
        let Some(command) = Packet::decode(datagram) else {
            let is_serial = host == Host::Serial;
            self.registers.count(if is_serial {
                Feature::SerialErrors
            } else {
                Feature::PacketsDamaged
            });
            return None;
        };
        self.idle = Duration::ZERO;
        let answer = self.remembered(host, &command).unwrap_or_else(|| self.obey(host, &command));
        if self.controller == Some(host) {
            self.silence = Duration::ZERO;
        }
        (command.detail & gvcp::WANTS_ANSWER != 0).then(|| answer.encode())
    }

    fn remembered(&self, host: Host, command: &Packet) -> Option<Packet> {
        let (last_host, last, answer) = self.last_write.as_ref()?;
        let is_same = (last.code, last.id, &last.body) == (command.code, command.id, &command.body);
        (*last_host == host && is_same).then(|| answer.clone())
    }

    fn obey(&mut self, host: Host, command: &Packet) -> Packet {
        let is_write = matches!(command.code, code::WRITE_REGISTERS | code::WRITE_MEMORY);
        let (words, length) = (command.words(), command.body.len());
        let is_sound = length <= gvcp::LONGEST_BODY && length.is_multiple_of(4);
        let malformed = (if is_write { vec![0] } else { vec![] }, Some(refusal::BAD_PARAMETER));
        let (body, refused) = match (command.code, &words[..]) {
            _ if length > gvcp::LONGEST_BODY => malformed,
            (code::DISCOVERY, _) => {
                let addresses = (0..gvcp::DISCOVERY_BYTES as u32).step_by(4);
                (addresses.flat_map(|address| self.registers.read(address)).collect(), None)
            }
            (code::READ_REGISTERS, [_, ..]) if is_sound => self.read(host, words.iter().copied()),
            (code::READ_MEMORY, &[address, count]) if is_sound => {
                self.read_memory(host, address, count & 0xffff)
            }
            (code::WRITE_REGISTERS, [_, ..]) if length.is_multiple_of(8) => {
                self.write(host, words.as_chunks().0.iter().copied(), 1)
            }
            (code::WRITE_MEMORY, [address, data @ ..]) if is_sound && !data.is_empty() => {
                self.write(host, run_from(*address).zip(data).map(|(at, &word)| [at, word]), 4)
            }
            (code::READ_REGISTERS | code::READ_MEMORY, _) => malformed,
            _ if is_write => malformed,
            _ => (vec![], Some(refusal::NOT_IMPLEMENTED)),
        };
        if refused.is_some() {
            self.registers.count(Feature::CommandsRefused);
        }
        let answer = command.answer(refused, &body);
        if is_write {
            let is_kept = length <= gvcp::LONGEST_BODY;
            self.last_write = is_kept.then(|| (host, command.clone(), answer.clone()));
        }
        answer
    }

    fn read(&self, host: Host, addresses: impl Iterator<Item = u32>) -> Outcome {
        let is_exclusive =
            self.registers.written.get(Feature::Privilege) & privilege::EXCLUSIVE != 0;
        let is_allowed = !is_exclusive || self.controller == Some(host);
        let mut words = Vec::new();
        for address in addresses {
            match admit(address, is_allowed).and_then(|()| self.registers.read(address)) {
                Ok(word) => words.push(word),
                Err(refusal) => return (words, Some(refusal)),
            }
        }
        (words, None)
    }

    fn read_memory(&self, host: Host, address: u32, bytes: u32) -> Outcome {
        if !bytes.is_multiple_of(4) {
            return (vec![], Some(refusal::MISALIGNED));
        }
        if bytes == 0 || 4 + bytes as usize > gvcp::LONGEST_BODY {
            return (vec![], Some(refusal::BAD_PARAMETER));
        }
        match self.read(host, run_from(address).take(bytes as usize / 4)) {
            (words, None) => ([vec![address], words].concat(), None),
            (_, refusal) => (vec![], refusal),
        }
    }

    /// The answer counts each word written as `worth`.
    fn write(
        &mut self,
        host: Host,
        mut writes: impl Iterator<Item = [u32; 2]>,
        worth: u32,
    ) -> Outcome {
        let mut written = 0;
        let ending = writes.try_for_each(|[address, word]| {
            self.write_word(host, address, word).map(|()| written += worth)
        });
        (vec![written], ending.err())
    }

    fn write_word(&mut self, host: Host, address: u32, word: u32) -> Result<(), u8> {
        let is_claim = self.controller.is_none() && address == Feature::Privilege.address(0);
        admit(address, is_claim || self.controller == Some(host))?;
        self.registers.write(address, word)?;
        self.controller = (self.registers.written.get(Feature::Privilege) != 0).then_some(host);
        Ok(())
    }
}

fn run_from(address: u32) -> impl Iterator<Item = u32> {
    (0..).map(move |i: u32| address.wrapping_add(4 * i))
}

fn admit(address: u32, is_allowed: bool) -> Result<(), u8> {
    match (address.is_multiple_of(4), is_allowed) {
        (false, _) => Err(refusal::MISALIGNED),
        (true, false) => Err(refusal::ACCESS_DENIED),
        (true, true) => Ok(()),
    }
}
