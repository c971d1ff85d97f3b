//! Reads many datagrams in one system call, where the system has such a call.

use std::io;
use std::net::{Ipv4Addr, UdpSocket};

use hdrcam_protocol::camera::gvsp::LARGEST_PACKET;

/// The most datagrams in one read.
pub(super) const BATCH: usize = 64;

#[cfg(target_os = "linux")]
pub(super) struct Batch {
    headers: nix::sys::socket::MultiHeaders<nix::sys::socket::SockaddrIn>,
    buffers: Vec<[u8; LARGEST_PACKET]>,
}

#[cfg(target_os = "linux")]
impl Batch {
    pub fn new() -> Self {
        let headers = nix::sys::socket::MultiHeaders::preallocate(BATCH, None);
        Self { headers, buffers: vec![[0; LARGEST_PACKET]; BATCH] }
    }

    /// Waits for one datagram, hands it and any that are queued to `take`, and counts them.
    pub fn read(
        &mut self,
        socket: &UdpSocket,
        mut take: impl FnMut(Ipv4Addr, &[u8]),
    ) -> io::Result<usize> {
        use std::os::fd::AsRawFd;

        use nix::sys::socket::{MsgFlags, recvmmsg};

        let mut slices: Vec<_> =
            self.buffers.iter_mut().map(|b| [io::IoSliceMut::new(b)]).collect();
        let flags = MsgFlags::MSG_WAITFORONE;
        let mut count = 0;
        for message in recvmmsg(socket.as_raw_fd(), &mut self.headers, &mut slices, flags, None)? {
            if let (Some(source), Some(datagram)) = (message.address, message.iovs().next()) {
                take(source.ip(), datagram);
            }
            count += 1;
        }
        Ok(count)
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) struct Batch([u8; LARGEST_PACKET]);

#[cfg(not(target_os = "linux"))]
impl Batch {
    pub fn new() -> Self {
        Self([0; LARGEST_PACKET])
    }

    /// Waits for one datagram, and hands it to `take`. More may be queued, as after a full batch.
    pub fn read(
        &mut self,
        socket: &UdpSocket,
        mut take: impl FnMut(Ipv4Addr, &[u8]),
    ) -> io::Result<usize> {
        if let (length, std::net::SocketAddr::V4(source)) = socket.recv_from(&mut self.0)? {
            take(*source.ip(), &self.0[..length]);
        }
        Ok(BATCH)
    }
}
