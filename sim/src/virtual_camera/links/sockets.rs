//! The camera's two UDP ports, as sockets of this machine.

use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, UdpSocket};

use hdrcam_protocol::camera::{gvcp, gvsp};

use super::Arrival;
use crate::virtual_camera::crew::PATIENCE;

pub struct Sockets {
    control: UdpSocket,
    stream: Option<UdpSocket>,
    address: SocketAddrV4,
}

impl Sockets {
    pub fn bind(mut address: SocketAddrV4) -> io::Result<Self> {
        let control = UdpSocket::bind(address)?;
        control.set_read_timeout(Some(PATIENCE))?;
        address.set_port(control.local_addr()?.port());
        // Cameras on other ports may share an address, so they stream from their own.
        let is_standard = address.port() == gvcp::PORT;
        let stream = is_standard.then(|| UdpSocket::bind((*address.ip(), gvsp::SOURCE_PORT)));
        Ok(Self { control, stream: stream.and_then(Result::ok), address })
    }

    pub fn port(&self) -> u16 {
        self.address.port()
    }

    pub fn receive(&self, buffer: &mut [u8]) -> io::Result<Arrival> {
        match self.control.recv_from(buffer)? {
            (length, SocketAddr::V4(from)) => Ok(Arrival::Datagram(from, buffer[..length].into())),
            _ => Err(ErrorKind::WouldBlock.into()),
        }
    }

    /// Sends from what the camera takes for its port `from_port`.
    pub fn send(&self, from_port: u16, to: SocketAddrV4, data: &[u8]) {
        let stream = self.stream.as_ref().filter(|_| from_port == gvsp::SOURCE_PORT);
        if may_reach(*self.address.ip(), *to.ip()) {
            stream.unwrap_or(&self.control).send_to(data, to).ok();
        }
    }
}

/// A host chooses the stream's destination, but cannot aim a camera on loopback at the world.
fn may_reach(own: Ipv4Addr, other: Ipv4Addr) -> bool {
    other.is_loopback() || !own.is_loopback()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_camera_on_loopback_reaches_only_loopback() {
        let outside = Ipv4Addr::new(192, 0, 2, 1);
        assert!(may_reach(Ipv4Addr::LOCALHOST, Ipv4Addr::new(127, 0, 0, 9)));
        assert!(may_reach(Ipv4Addr::new(192, 0, 2, 2), outside));
        for other in [outside, Ipv4Addr::BROADCAST, Ipv4Addr::UNSPECIFIED] {
            assert!(!may_reach(Ipv4Addr::LOCALHOST, other));
        }
    }
}
