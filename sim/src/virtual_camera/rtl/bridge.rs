//! Stands between sockets and the camera's Ethernet, as the one machine that has every address.

use std::net::{Ipv4Addr, SocketAddrV4};

use hdrcam_protocol::camera::gvcp;

use crate::board::Board;
use crate::virtual_camera::ethernet::{Body, Message, Node};

/// Locally administered.
const MAC: [u8; 6] = [0x02, b'H', b'O', b'S', b'T', 1];
/// A longer datagram would come in fragments, which the camera ignores.
const LONGEST_DATAGRAM: usize = 1500 - 20 - 8;

/// Sends `data` to the control port of `camera`.
pub fn send(board: &mut Board, from: SocketAddrV4, camera: Node, data: &[u8]) {
    if data.len() <= LONGEST_DATAGRAM {
        let body = Body::Udp { from_port: from.port(), to_port: gvcp::PORT, data };
        let from = Node { mac: MAC, ip: *from.ip() };
        board.send_frame(&Message { from, to: camera, body }.encode());
    }
}

/// Answers the camera's ARP requests, and hands each datagram to `deliver` with its source port
/// and destination. As a network stack would, it drops a frame with a wrong checksum or address.
pub fn receive(board: &mut Board, mut deliver: impl FnMut(u16, SocketAddrV4, &[u8])) {
    for frame in board.take_frames() {
        let Ok(message) = Message::decode(&frame) else { continue };
        match (&message.body, message.reply(MAC)) {
            (_, Some(reply)) => board.send_frame(&reply.encode()),
            (&Body::Udp { from_port, to_port, data }, _) if message.to.mac == MAC => {
                deliver(from_port, SocketAddrV4::new(message.to.ip, to_port), data);
            }
            _ => {}
        }
    }
}

/// An address for the bridge's own commands, in the subnet of a camera at `ip`.
pub fn beside(ip: Ipv4Addr) -> SocketAddrV4 {
    SocketAddrV4::new((u32::from(ip) ^ 3).into(), gvcp::PORT)
}
