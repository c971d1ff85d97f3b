//! Control packets as datagrams.

use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddrV4, UdpSocket};
use std::time::Duration;

use hdrcam_protocol::camera::{Feature, gvcp};

use super::{Transport, is_nothing_yet, socket_toward};

pub(super) struct Udp {
    /// Connected, so that strangers are not heard and a closed port is reported.
    socket: UdpSocket,
    peer: SocketAddrV4,
    /// Where else the camera may be, after its address was written.
    other: Option<Ipv4Addr>,
}

impl Udp {
    pub(super) fn open(peer: SocketAddrV4) -> io::Result<Self> {
        let socket = socket_toward(*peer.ip())?;
        socket.connect(peer)?;
        Ok(Self { socket, peer, other: None })
    }
}

impl Transport for Udp {
    fn send(&mut self, packet: &[u8], is_repeat: bool) -> io::Result<()> {
        if let Some(other) = self.other.filter(|_| is_repeat) {
            self.other = Some(*self.peer.ip());
            self.peer.set_ip(other);
            self.socket.connect(self.peer)?;
        }
        self.socket.send(packet).map(drop)
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Option<Vec<u8>>> {
        let mut datagram = [0; gvcp::HEADER_BYTES + gvcp::LONGEST_BODY];
        self.socket.set_read_timeout(Some(timeout))?;
        match self.socket.recv(&mut datagram) {
            Ok(length) => Ok(Some(datagram[..length].to_vec())),
            Err(error) if is_nothing_yet(&error) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// A needless repeat costs next to nothing.
    fn wait(&self, _expected: Duration) -> Duration {
        Duration::from_millis(250)
    }

    fn most_words(&self) -> usize {
        128
    }

    fn host_ip(&self) -> Option<Ipv4Addr> {
        match self.socket.local_addr().ok()?.ip() {
            IpAddr::V4(ip) => Some(ip),
            IpAddr::V6(_) => None,
        }
    }

    fn will_write(&mut self, feature: Feature, word: u32) {
        // A virtual camera on loopback stays where it listens.
        if feature == Feature::Ip && !self.peer.ip().is_loopback() {
            self.other = Some(word.into());
        }
    }
}
