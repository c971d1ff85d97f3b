//! ARP, ping and UDP.

use hdrcam_protocol::camera::{Feature, gvcp};

use super::commands::Commands;
use super::features::Features;
use super::packets::*;
use super::stream::Stream;
use crate::camera::assembler::{Assembler, Cell, Expression, Label, Routine, Value};
use crate::camera::bus::{Input, Output, PACKETS};
use crate::camera::net::CHECK_BYTES;

const FRAME: Cell = Cell::new(PACKETS);
/// An ARP or IP packet.
const PACKET: Cell = Cell::new(PACKETS + ETHERNET_BYTES);
/// What an IP packet carries.
const PAYLOAD: Cell = Cell::new(PACKETS + ETHERNET_BYTES + IP_BYTES);

/// The start of an ARP packet about Ethernet and IPv4, and the lengths of their addresses.
const ARP_KIND: u32 = 0x0001_0800;
const ARP_LENGTHS: u32 = 0x0604;
const ARP_REQUEST: u32 = 1;
const ARP_REPLY: u32 = 2;
/// The type and code of a ping. Its answer's are 0.
const ECHO_REQUEST: u32 = 0x0800;
const ICMP_BYTES: u32 = 8;
/// The bits of an IP header that only a fragment has set.
const FRAGMENT: u32 = 0x3fff;

struct Network<'a> {
    features: &'a Features,
    packets: &'a Packets,
    commands: &'a Commands,
    /// The bytes of the frame, then of the IP payload, then of the datagram.
    length: Cell,
    is_broadcast: Cell,
    i: Cell,
    /// Adds `i` bytes from `packets.cursor` to its argument, in `packets.sum`.
    checksum: Routine,
    /// Sends the ARP operation that is its argument to `packets.to`.
    arp: Routine,
    damaged: Label,
    /// The frame's sender is in `packets.to`.
    understood: Label,
    ignored: Label,
}

/// Deals with one frame, if one has come and its answer can be sent.
pub fn turn(
    p: &mut Assembler,
    features: &Features,
    packets: &Packets,
    commands: &Commands,
    stream: &Stream,
) -> Routine {
    let [length, is_broadcast, i] = p.memory.cells();
    let (checksum, arp) = (checksum(p, packets, i), arp(p, features, packets));
    let (to, stream_host) = (packets.to, features.get(Feature::StreamHost));
    p.routine(|p, done| {
        p.jump_if((Input::PacketLength | stream.needs_address).is_zero(), done);
        p.jump_if(Input::ControlBusy.is_set(), done);
        p.set(packets.from_ip, features.get(Feature::Ip));
        p.when(stream.needs_address.is_set(), |p| {
            p.set(stream.needs_address, 0);
            p.set(to.mac_high, 0xffff);
            p.set(to.mac_low, u32::MAX);
            p.set(to.ip, stream_host);
            p.call_with(arp, ARP_REQUEST);
            p.jump(done);
        });

        let [damaged, understood, ignored] = [(); 3].map(|()| p.label());
        let network = Network {
            features,
            packets,
            commands,
            length,
            is_broadcast,
            i,
            checksum,
            arp,
            damaged,
            understood,
            ignored,
        };
        network.frame(p);
        p.place(damaged);
        features.count(p, Feature::PacketsDamaged);
        p.jump(ignored);
        p.place(understood);
        p.when(to.ip.is(stream_host), |p| stream.receiver.take_from(p, to));
        p.place(ignored);
        p.set(Output::PacketRead, 1);
    })
}

fn checksum(p: &mut Assembler, packets: &Packets, bytes: Cell) -> Routine {
    let Packets { cursor, sum, .. } = *packets;
    p.routine(|p, _| {
        p.set(sum, Expression::ACCUMULATOR);
        p.set(bytes, bytes + cursor - 1);
        p.repeat_while(cursor.below(bytes), |p| {
            p.set(sum, cursor.target().big_endian(2) + sum);
            p.set(cursor, cursor + 2);
        });
        p.when(cursor.is(bytes), |p| p.set(sum, (cursor.target() << 8) + sum));
        p.call_with(packets.fold, sum);
    })
}

fn arp(p: &mut Assembler, features: &Features, packets: &Packets) -> Routine {
    let ([operation, half], to) = (p.memory.cells(), packets.to);
    let [m0, m1, m2, m3, m4, m5] = features.identity.mac;
    p.routine(|p, _| {
        p.set(operation, Expression::ACCUMULATOR);
        packets.start_frame(p, CONTROL, TYPE_ARP);
        p.call_with(packets.put, ARP_KIND);
        p.call_with(packets.put, operation | ARP_LENGTHS << 16);
        p.call_with(packets.put, u32::from_be_bytes([m0, m1, m2, m3]));
        p.call_with(packets.put, (packets.from_ip >> 16) | u32::from_be_bytes([m4, m5, 0, 0]));
        p.set(half, packets.from_ip << 16);
        p.call_with(packets.put, half | to.mac_high);
        p.call_with(packets.put, to.mac_low);
        p.call_with(packets.put, to.ip);
        p.call(packets.send);
    })
}

impl Network<'_> {
    /// Ends in a jump to one of the three labels.
    fn frame(&self, p: &mut Assembler) {
        let to = self.packets.to;
        p.set(self.length, Input::PacketLength - (ETHERNET_BYTES + CHECK_BYTES));
        p.set(to.mac_high, FRAME.big_endian(2));
        p.set(to.mac_low, FRAME.nth(2).big_endian(4));
        p.when(((to.mac_high | 0xffff_0000) & to.mac_low).is_not(u32::MAX), |p| {
            p.jump_if(to.mac_high.is_not(self.features.get(Feature::MacHigh)), self.ignored);
            p.jump_if(to.mac_low.is_not(self.features.get(Feature::MacLow)), self.ignored);
        });
        p.set(to.mac_high, FRAME.nth(6).big_endian(2));
        p.set(to.mac_low, FRAME.nth(8).big_endian(4));
        let ether_type = FRAME.nth(12).big_endian(2);
        p.when(ether_type.clone().is(TYPE_ARP), |p| self.arp_packet(p));
        p.jump_if(ether_type.is_not(TYPE_IP), self.ignored);
        self.ip_packet(p);
    }

    fn arp_packet(&self, p: &mut Assembler) {
        p.jump_if(PACKET.big_endian(4).is_not(ARP_KIND), self.ignored);
        p.jump_if(PACKET.nth(4).big_endian(2).is_not(ARP_LENGTHS), self.ignored);
        p.set(self.packets.to.ip, PACKET.nth(14).big_endian(4));
        let asks = PACKET.nth(6).big_endian(2).is(ARP_REQUEST);
        let is_for_us = PACKET.nth(24).big_endian(4).is(self.packets.from_ip);
        p.when_all([asks, is_for_us], |p| p.call_with(self.arp, ARP_REPLY));
        p.jump(self.understood);
    }

    /// Drops the packet unless `bytes` from `first` and `extra` add up as a checksum should.
    fn check(&self, p: &mut Assembler, first: Cell, bytes: Expression, extra: Expression) {
        p.set(self.packets.cursor, first.address);
        p.set(self.i, bytes);
        p.call_with(self.checksum, extra);
        p.jump_if(self.packets.sum.is_not(0xffff), self.damaged);
    }

    /// Drops the packet unless `claimed` is from `least` to the bytes that there are.
    fn take_length(&self, p: &mut Assembler, claimed: Expression, least: u32) {
        p.set(self.i, claimed);
        p.jump_if(self.i.below(least), self.damaged);
        p.jump_if(self.length.below(self.i), self.damaged);
        p.set(self.length, self.i);
    }

    fn ip_packet(&self, p: &mut Assembler) {
        p.jump_if(PACKET.is_not(IP_VERSION), self.ignored);
        self.check(p, PACKET, IP_BYTES.into(), 0.into());
        self.take_length(p, PACKET.nth(2).big_endian(2), IP_BYTES);
        p.set(self.length, self.length - IP_BYTES);
        p.jump_if((PACKET.nth(6).big_endian(2) & FRAGMENT).is_set(), self.ignored);
        p.set(self.packets.to.ip, PACKET.nth(12).big_endian(4));
        p.set(self.i, PACKET.nth(16).big_endian(4));
        p.set(self.is_broadcast, self.i ^ self.packets.from_ip);
        p.when(self.is_broadcast.is_set(), |p| {
            let subnet = self.features.get(Feature::Subnet);
            p.jump_if((self.i | subnet).is_not(u32::MAX), self.ignored);
        });
        let protocol = PACKET.nth(9);
        p.when_all([protocol.is(PROTOCOL_ICMP), self.is_broadcast.is_zero()], |p| self.ping(p));
        p.jump_if(protocol.is_not(PROTOCOL_UDP), self.ignored);
        self.datagram(p);
    }

    fn ping(&self, p: &mut Assembler) {
        let Packets { cursor, sum, .. } = *self.packets;
        p.jump_if(self.length.below(ICMP_BYTES), self.damaged);
        p.jump_if(PAYLOAD.big_endian(2).is_not(ECHO_REQUEST), self.ignored);
        self.check(p, PAYLOAD, self.length.into(), 0.into());
        self.packets.start_ip(p, CONTROL, PROTOCOL_ICMP, self.length.into());
        // Loads come from the frame received, and stores go to the one being made.
        p.for_each(self.i, self.length, |p| p.set(PAYLOAD.at(self.i), PAYLOAD.at(self.i)));
        p.call_with(self.packets.fold, PAYLOAD.nth(2).big_endian(2) + ECHO_REQUEST);
        p.call_with(self.packets.put, sum);
        p.set(cursor, cursor + self.length - 4);
        p.call(self.packets.send);
        p.jump(self.understood);
    }

    fn datagram(&self, p: &mut Assembler) {
        let (commands, command) = (self.commands, PAYLOAD.nth(UDP_BYTES));
        self.take_length(p, PAYLOAD.nth(4).big_endian(2), UDP_BYTES);
        p.jump_if(PAYLOAD.nth(2).big_endian(2).is_not(u32::from(gvcp::PORT)), self.ignored);
        // The checksum also covers the two addresses, which end the IP header.
        p.when(PAYLOAD.nth(6).big_endian(2).is_set(), |p| {
            self.check(p, PACKET.nth(12), self.length + 8, self.length + PROTOCOL_UDP);
        });
        p.when(self.is_broadcast.is_set(), |p| {
            let code = command.nth(2).big_endian(2);
            p.jump_if(code.is_not(u32::from(gvcp::code::DISCOVERY)), self.ignored);
        });
        p.set(commands.first_byte, command.address);
        p.set(commands.received, self.length - UDP_BYTES);
        p.set(commands.sender, self.packets.to.ip);
        p.set(commands.sender.nth(1), PAYLOAD.big_endian(2));
        p.call(commands.obey);
        p.jump_if(commands.is_cut.is_set(), self.damaged);
        p.jump_if(commands.answer_words.is_zero(), self.understood);
        let ports = commands.sender.nth(1) | u32::from(gvcp::PORT) << 16;
        self.packets.start_udp(p, CONTROL, ports, commands.answer_words << 2);
        p.for_each(self.i, commands.answer_words, |p| {
            p.call_with(self.packets.put, commands.answer.at(self.i));
        });
        p.call(self.packets.send);
        p.jump(self.understood);
    }
}
