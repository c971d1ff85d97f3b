//! The ways that a control packet travels, one file each.

mod serial;
mod udp;

use std::io;
use std::net::Ipv4Addr;
use std::time::Duration;

use hdrcam_protocol::camera::Feature;

use crate::{CameraAddress, LinkError};

pub(crate) trait Transport: Send {
    /// Sends a packet; `is_repeat` if it has gone unanswered before.
    fn send(&mut self, packet: &[u8], is_repeat: bool) -> io::Result<()>;

    /// The next packet, or none if none is whole yet. It may return before `timeout`.
    fn receive(&mut self, timeout: Duration) -> io::Result<Option<Vec<u8>>>;

    /// How long to wait before repeating a command whose bytes may take `expected` to travel.
    fn wait(&self, expected: Duration) -> Duration;

    /// The most words to put in one packet.
    fn most_words(&self) -> usize;

    /// This host's address as the camera sees it, if the link can carry a stream.
    fn host_ip(&self) -> Option<Ipv4Addr> {
        None
    }

    /// Hears of a write that may move the camera, before it is sent.
    fn will_write(&mut self, _feature: Feature, _word: u32) {}

    /// Hears of the same write once it is answered.
    fn has_written(&mut self, _feature: Feature, _word: u32) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) fn open(address: &CameraAddress) -> Result<Box<dyn Transport>, LinkError> {
    Ok(match address {
        CameraAddress::Udp(peer) => {
            let failed = |cause| LinkError::Io { address: address.clone(), cause };
            Box::new(udp::Udp::open(*peer).map_err(failed)?)
        }
        CameraAddress::Serial { path, baud } => Box::new(serial::Serial::open(path, *baud)?),
    })
}

/// Whether a read ended only because its time ran out or a signal came.
pub(crate) fn is_nothing_yet(error: &io::Error) -> bool {
    use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
    matches!(error.kind(), WouldBlock | TimedOut | Interrupted)
}

/// A socket that reaches `peer`, and is on loopback alone if `peer` is.
pub(crate) fn socket_toward(peer: Ipv4Addr) -> io::Result<std::net::UdpSocket> {
    let local = if peer.is_loopback() { Ipv4Addr::LOCALHOST } else { Ipv4Addr::UNSPECIFIED };
    std::net::UdpSocket::bind((local, 0))
}
