//! What the model needs on raw Ethernet: ARP, ping and UDP.

use std::collections::HashMap;
use std::net::{Ipv4Addr, SocketAddrV4};

use hdrcam_protocol::camera::Feature;
use hdrcam_protocol::camera::gvcp::{self, Packet, code};

use super::registers::Registers;
use crate::virtual_camera::ethernet::{Body, EVERYONE, Message, Node, Unread};
use crate::virtual_camera::links::Tap;

/// Past this many, they are all forgotten, and asked for again.
const MOST_NEIGHBOURS: usize = 256;

pub struct Station {
    mac: [u8; 6],
    neighbours: HashMap<Ipv4Addr, [u8; 6]>,
}

impl Station {
    pub fn new(mac: [u8; 6]) -> Self {
        Self { mac, neighbours: HashMap::new() }
    }

    /// Answers ARP and pings by itself, and gives the command in `frame`, if any.
    pub fn receive<'a>(
        &mut self,
        tap: &Tap,
        registers: &mut Registers,
        frame: &'a [u8],
    ) -> Option<(SocketAddrV4, &'a [u8])> {
        let message = Message::decode(frame);
        if message == Err(Unread::Damaged) {
            registers.count(Feature::PacketsDamaged);
        }
        let message = message.ok().filter(|m| [self.mac, EVERYONE].contains(&m.to.mac))?;
        let [own, subnet] = [Feature::Ip, Feature::Subnet].map(|f| registers.written.get(f));
        let to = u32::from(message.to.ip);
        if ![own, own | !subnet, u32::MAX].contains(&to) {
            return None;
        }
        if self.neighbours.len() == MOST_NEIGHBOURS {
            self.neighbours.clear();
        }
        self.neighbours.insert(message.from.ip, message.from.mac);
        if let Some(reply) = message.reply(self.mac).filter(|_| to == own) {
            tap.send(&reply.encode());
        }
        let is_discovery = |data| Packet::decode(data).is_some_and(|p| p.code == code::DISCOVERY);
        match message.body {
            Body::Udp { from_port, to_port: gvcp::PORT, data }
                if to == own || is_discovery(data) =>
            {
                Some((SocketAddrV4::new(message.from.ip, from_port), data))
            }
            _ => None,
        }
    }

    /// A datagram for a host that is not known yet is lost, and the host is asked for.
    pub fn send(&self, tap: &Tap, own: Ipv4Addr, from_port: u16, to: SocketAddrV4, data: &[u8]) {
        let (mac, body) = match self.neighbours.get(to.ip()) {
            Some(&mac) => (mac, Body::Udp { from_port, to_port: to.port(), data }),
            None => (EVERYONE, Body::ArpRequest),
        };
        let (from, to) = (Node { mac: self.mac, ip: own }, Node { mac, ip: *to.ip() });
        tap.send(&Message { from, to, body }.encode());
    }
}
