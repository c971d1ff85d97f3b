//! The Ethernet frames that a camera and its host exchange, without their FCS.

use std::net::Ipv4Addr;

use etherparse::{
    ArpEthIpv4Packet, ArpOperation, IcmpEchoHeader, Icmpv4Type, LinkSlice, NetSlice, PacketBuilder,
    SlicedPacket, TransportSlice,
};

/// The broadcast address.
pub const EVERYONE: [u8; 6] = [0xff; 6];
const TIME_TO_LIVE: u8 = 64;

/// A machine on the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Node {
    pub mac: [u8; 6],
    pub ip: Ipv4Addr,
}

/// What a frame carries.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
#[non_exhaustive]
pub enum Body<'a> {
    ArpRequest,
    ArpReply,
    Ping(IcmpEchoHeader, &'a [u8]),
    Pong(IcmpEchoHeader, &'a [u8]),
    Udp { from_port: u16, to_port: u16, data: &'a [u8] },
}

/// A frame of one of the protocols that the camera speaks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Message<'a> {
    pub from: Node,
    pub to: Node,
    pub body: Body<'a>,
}

/// Why a frame is no [`Message`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unread {
    /// A length or a checksum is wrong.
    Damaged,
    /// It is of another protocol, or a fragment.
    Foreign,
}

impl<'a> Message<'a> {
    /// Reads a frame, and checks its lengths and checksums.
    pub fn decode(frame: &'a [u8]) -> Result<Self, Unread> {
        let packet = SlicedPacket::from_ethernet(frame).map_err(|_| Unread::Damaged)?;
        let Some(LinkSlice::Ethernet2(link)) = &packet.link else { return Err(Unread::Foreign) };
        let message = |from: [u8; 4], to: [u8; 4], body| Self {
            from: Node { mac: link.source(), ip: from.into() },
            to: Node { mac: link.destination(), ip: to.into() },
            body,
        };
        let ip = match &packet.net {
            Some(NetSlice::Ipv4(ip)) => ip.header().to_header(),
            Some(NetSlice::Arp(arp)) => {
                let arp = arp.to_packet().try_eth_ipv4().map_err(|_| Unread::Foreign)?;
                let is_request = arp.operation == ArpOperation::REQUEST;
                let body = if is_request { Body::ArpRequest } else { Body::ArpReply };
                return Ok(message(arp.sender_ipv4, arp.target_ipv4, body));
            }
            _ => return Err(Unread::Foreign),
        };
        let (body, is_sound) = match &packet.transport {
            Some(TransportSlice::Udp(udp)) => {
                let (header, data) = (udp.to_header(), udp.payload());
                let (from_port, to_port) = (header.source_port, header.destination_port);
                let is_sound = header.checksum == 0
                    || header.calc_checksum_ipv4(&ip, data) == Ok(header.checksum);
                (Body::Udp { from_port, to_port, data }, is_sound)
            }
            Some(TransportSlice::Icmpv4(icmp)) => {
                let body = match icmp.icmp_type() {
                    Icmpv4Type::EchoRequest(echo) => Body::Ping(echo, icmp.payload()),
                    Icmpv4Type::EchoReply(echo) => Body::Pong(echo, icmp.payload()),
                    _ => return Err(Unread::Foreign),
                };
                (body, icmp.icmp_type().calc_checksum(icmp.payload()) == icmp.checksum())
            }
            _ => return Err(Unread::Foreign),
        };
        if !is_sound || ip.calc_header_checksum() != ip.header_checksum {
            return Err(Unread::Damaged);
        }
        Ok(message(ip.source, ip.destination, body))
    }

    /// Its frame, not padded.
    ///
    /// # Panics
    /// If the data are more than an IP packet holds.
    pub fn encode(&self) -> Vec<u8> {
        let (from, to) = (self.from, self.to);
        let link = || PacketBuilder::ethernet2(from.mac, to.mac);
        let ip = || link().ipv4(from.ip.octets(), to.ip.octets(), TIME_TO_LIVE);
        let arp = |operation, target_mac| {
            let (sender_ipv4, target_ipv4) = (from.ip.octets(), to.ip.octets());
            let sender_mac = from.mac;
            let arp =
                ArpEthIpv4Packet { operation, sender_mac, sender_ipv4, target_mac, target_ipv4 };
            link().arp(arp.into())
        };
        let mut frame = Vec::new();
        let written = match self.body {
            Body::ArpRequest => arp(ArpOperation::REQUEST, [0; 6]).write(&mut frame),
            Body::ArpReply => arp(ArpOperation::REPLY, to.mac).write(&mut frame),
            Body::Ping(echo, data) => {
                ip().icmpv4_echo_request(echo.id, echo.seq).write(&mut frame, data)
            }
            Body::Pong(echo, data) => {
                ip().icmpv4_echo_reply(echo.id, echo.seq).write(&mut frame, data)
            }
            Body::Udp { from_port, to_port, data } => {
                ip().udp(from_port, to_port).write(&mut frame, data)
            }
        };
        written.expect("the data fit a packet");
        frame
    }

    /// What the node at `mac` replies by itself, if this is an ARP request or a ping.
    pub fn reply(&self, mac: [u8; 6]) -> Option<Self> {
        let body = match self.body {
            Body::ArpRequest => Body::ArpReply,
            Body::Ping(echo, data) => Body::Pong(echo, data),
            _ => return None,
        };
        Some(Self { from: Node { mac, ip: self.to.ip }, to: self.from, body })
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng, rngs::SmallRng};

    use super::*;

    #[test]
    fn messages_read_back_unless_a_bit_of_their_packet_is_flipped() {
        let mut random = SmallRng::seed_from_u64(1);
        for _ in 0..2000 {
            let mut node = || Node { mac: random.random(), ip: random.random::<u32>().into() };
            let (from, to) = (node(), node());
            let data: Vec<u8> = (0..random.random_range(0..99)).map(|_| random.random()).collect();
            let echo = IcmpEchoHeader { id: random.random(), seq: random.random() };
            let udp = Body::Udp { from_port: random.random(), to_port: 3956, data: &data };
            for body in [Body::ArpRequest, Body::ArpReply, Body::Ping(echo, &data), udp] {
                let is_checked = !matches!(body, Body::ArpRequest | Body::ArpReply);
                let message = Message { from, to, body };
                let mut frame = message.encode();
                assert_eq!(Message::decode(&frame), Ok(message.clone()));
                assert!(Message::decode(&frame[..random.random_range(0..frame.len())]).is_err());
                let at = random.random_range(14..frame.len());
                frame[at] ^= 1 << random.random_range(0..8);
                // Whatever still passes must say the same: the flip was in a reserved bit.
                let read = Message::decode(&frame);
                assert!(!is_checked || read.is_err() || read == Ok(message), "byte {at}");
            }
        }
    }
}
