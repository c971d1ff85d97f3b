//! The camera's cables, as things of the operating system.
//!
//! Sending never fails: as on a wire, what cannot be delivered is lost.

mod sockets;
mod tap;
mod terminal;

use std::io::{self, ErrorKind};
use std::net::SocketAddrV4;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use hdrcam_protocol::camera::gvcp;

use super::crew::{Crew, StopFlag};
use super::{CameraError, Network};
pub(super) use sockets::Sockets;
pub(super) use tap::Tap;
use terminal::Terminal;

/// Past this many, arrivals wait in the operating system.
const QUEUE: usize = 64;

pub(super) enum Arrival {
    Datagram(SocketAddrV4, Vec<u8>),
    Frame(Vec<u8>),
    Serial(Vec<u8>),
}

pub(super) enum Cable {
    Udp(Sockets),
    Tap(Tap),
}

pub(super) struct Links {
    pub cable: Cable,
    socket: SocketAddrV4,
    terminal: Option<Terminal>,
}

impl Links {
    pub fn open(network: &Network, pty: bool) -> Result<Self, CameraError> {
        let (ip, subnet) = network.camera_address();
        let (cable, port) = match network {
            &Network::Udp(address) => {
                let bound = Sockets::bind(address);
                let sockets = bound.map_err(|source| CameraError::Listen { address, source })?;
                let port = sockets.port();
                (Cable::Udp(sockets), port)
            }
            Network::Tap { name, .. } => (Cable::Tap(Tap::open(name, ip, subnet)?), gvcp::PORT),
        };
        let terminal = pty.then(Terminal::open).transpose().map_err(CameraError::Terminal)?;
        Ok(Self { cable, socket: SocketAddrV4::new(ip, port), terminal })
    }

    pub fn socket(&self) -> SocketAddrV4 {
        self.socket
    }

    pub fn terminal_path(&self) -> Option<&Path> {
        self.terminal.as_ref().map(Terminal::path)
    }

    pub fn send_serial(&self, bytes: &[u8]) {
        if let (Some(terminal), false) = (&self.terminal, bytes.is_empty()) {
            terminal.send(bytes);
        }
    }

    /// Starts reading. The queue closes once the crew has been stopped.
    pub fn arrivals(self: &Arc<Self>, crew: &mut Crew) -> Receiver<Arrival> {
        let (queue, arrivals) = sync_channel(QUEUE);
        let (links, serial_queue) = (self.clone(), queue.clone());
        if self.terminal.is_some() {
            crew.spawn(move |stop| {
                let terminal = links.terminal.as_ref().expect("it has a terminal");
                forward(stop, &serial_queue, |buffer| terminal.receive(buffer))
            });
        }
        let links = self.clone();
        crew.spawn(move |stop| {
            forward(stop, &queue, |buffer| match &links.cable {
                Cable::Udp(sockets) => sockets.receive(buffer),
                Cable::Tap(tap) => tap.receive(buffer),
            })
        });
        arrivals
    }
}

/// `receive` must time out now and then.
fn forward(
    stop: &StopFlag,
    queue: &SyncSender<Arrival>,
    receive: impl Fn(&mut [u8]) -> io::Result<Arrival>,
) -> Result<(), CameraError> {
    use ErrorKind::{Interrupted, TimedOut, WouldBlock};
    let mut buffer = vec![0; 1 << 16];
    while !stop.is_raised() {
        match receive(&mut buffer).map(|arrival| queue.send(arrival)) {
            Ok(Ok(())) => {}
            Ok(Err(_)) => break,
            Err(error) if matches!(error.kind(), WouldBlock | TimedOut | Interrupted) => {}
            Err(error) => return Err(CameraError::Link(error)),
        }
    }
    Ok(())
}
