//! Packets with one flaw each and all else right, so that no check can hide behind another.

use etherparse::IcmpEchoHeader;
use etherparse::checksum::Sum16BitWords;
use hdrcam_protocol::camera::gvcp::{self, code};
use hdrcam_protocol::camera::{Feature, serial};
use hdrcam_sim::board::on_wire;
use hdrcam_sim::virtual_camera::ethernet::{Body, EVERYONE, Message, Node};

use super::control::over_serial;
use super::rig::{HOST, HOST_PORT, Rig};

// Where each header starts in a frame.
const NETWORK: usize = 14;
const TRANSPORT: usize = 34;
const COMMAND: usize = 42;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fate {
    Answered,
    Ignored,
    Counted,
}

fn with(frame: &[u8], at: usize, bytes: &[u8]) -> Vec<u8> {
    let mut frame = frame.to_vec();
    frame[at..][..bytes.len()].copy_from_slice(bytes);
    frame
}

fn flipped(frame: &[u8], at: usize) -> Vec<u8> {
    with(frame, at, &[frame[at] ^ 0x10])
}

/// Changes the IP header `at` bytes in, and mends its checksum.
fn with_in_ip(frame: &[u8], at: usize, bytes: &[u8]) -> Vec<u8> {
    let frame = with(&with(frame, NETWORK + at, bytes), NETWORK + 10, &[0, 0]);
    let sum = Sum16BitWords::new().add_slice(&frame[NETWORK..TRANSPORT]).ones_complement();
    with(&frame, NETWORK + 10, &sum.to_ne_bytes())
}

/// Each has its name, its bytes on the wire and its fate.
fn ethernet_cases(rig: &mut Rig) -> Vec<(&'static str, Vec<u8>, Fate)> {
    use Fate::*;
    let read = rig.command(code::READ_REGISTERS, &[0, 0]);
    let summed = rig.datagram(HOST_PORT, &read);
    // A UDP checksum of 0 stands for none, so it catches nothing.
    let udp = with(&summed, TRANSPORT + 6, &[0, 0]);
    let message = |to, body| Message { from: HOST, to, body }.encode();
    let ping = message(rig.camera, Body::Ping(IcmpEchoHeader { id: 0, seq: 0 }, &[]));
    let arp = message(Node { mac: EVERYONE, ..rig.camera }, Body::ArpRequest);
    let frames = [
        ("a command", summed.clone(), Answered),
        ("one with no UDP checksum", udp.clone(), Answered),
        ("a ping", ping.clone(), Answered),
        ("an ARP request", arp.clone(), Answered),
        ("the MAC's high bytes", flipped(&udp, 1), Ignored),
        ("the MAC's low bytes", flipped(&udp, 5), Ignored),
        ("the Ethernet type", flipped(&udp, 13), Ignored),
        ("the IP version", with_in_ip(&udp, 0, &[0x65]), Ignored),
        ("the IP checksum", flipped(&udp, NETWORK + 10), Counted),
        ("an IP length past the frame", with_in_ip(&udp, 2, &[0, 47]), Counted),
        ("an IP length inside the header", with_in_ip(&udp, 2, &[0, 19]), Counted),
        ("a first fragment", with_in_ip(&udp, 6, &[0x20, 0]), Ignored),
        ("a later fragment", with_in_ip(&udp, 6, &[0, 1]), Ignored),
        ("the IP protocol", with_in_ip(&udp, 9, &[6]), Ignored),
        ("a UDP length past the packet", with(&udp, TRANSPORT + 4, &[0, 25]), Counted),
        ("a UDP length inside the header", with(&udp, TRANSPORT + 4, &[0, 7]), Counted),
        ("the UDP port", flipped(&udp, TRANSPORT + 3), Ignored),
        ("the UDP checksum", flipped(&summed, TRANSPORT + 7), Counted),
        ("the command's key", flipped(&udp, COMMAND), Ignored),
        ("a cut command", rig.datagram(HOST_PORT, &read[..12]), Counted),
        ("the ping's checksum", flipped(&ping, TRANSPORT + 3), Counted),
        ("a cut ping", with_in_ip(&ping, 2, &[0, 24]), Counted),
        ("the ICMP type", with(&ping, TRANSPORT, &[13, 0, 0xf2, 0xff]), Ignored),
        ("a broadcast ping", with_in_ip(&ping, 16, &[255; 4]), Ignored),
        ("ARP's kind", flipped(&arp, NETWORK + 1), Ignored),
        ("ARP's lengths", flipped(&arp, NETWORK + 4), Ignored),
        ("an ARP reply", with(&arp, NETWORK + 7, &[2]), Ignored),
        ("ARP for another", flipped(&arp, NETWORK + 27), Ignored),
        (
            "a frame past the buffer",
            [udp.clone(), vec![0; 2048 - udp.len()], udp.clone()].concat(),
            Counted,
        ),
    ];
    let wire = on_wire(&udp);
    let fcs = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&udp).to_le_bytes();
    let wires = [
        ("the FCS", flipped(&wire, wire.len() - 1), Counted),
        ("the padding under the FCS", flipped(&wire, wire.len() - 5), Counted),
        ("a frame with no padding", [&wire[..8], &udp, &fcs].concat(), Counted),
    ];
    frames
        .into_iter()
        .map(|(name, frame, fate)| (name, on_wire(&frame), fate))
        .chain(wires)
        .collect()
}

/// The names of the cases whose fate is another.
fn wrong_on_ethernet(rig: &mut Rig) -> Vec<&'static str> {
    let mut wrong = Vec::new();
    for (name, wire, fate) in ethernet_cases(rig) {
        let before = rig.get(Feature::PacketsDamaged);
        rig.board.send_raw(&wire, None);
        rig.run(20_000);
        let answers = rig.frames.drain(..).count() as u32;
        let seen = [answers, rig.get(Feature::PacketsDamaged) - before];
        if seen != [Fate::Answered, Fate::Counted].map(|own| u32::from(own == fate)) {
            wrong.push(name);
        }
    }
    wrong
}

fn wrong_on_the_uart(rig: &mut Rig) -> Vec<&'static str> {
    let command = rig.command(code::READ_REGISTERS, &[0, 0]);
    let read = serial::encode(&command);
    let before_end =
        |wire: &[u8], bytes: &[u8]| [&wire[..wire.len() - 1], bytes, &[serial::END]].concat();
    let longest = rig.command(code::READ_REGISTERS, &[0; gvcp::LONGEST_BODY / 4]);
    let cases = [
        ("the CRC", flipped(&read, 8)),
        ("an unknown escape", before_end(&read, &[serial::ESCAPE, 0])),
        ("an escape at the end", before_end(&read, &[serial::ESCAPE])),
        ("a byte past the longest frame", before_end(&serial::encode(&longest), &[0])),
        ("less than a header", serial::encode(&[0])),
        ("a cut command", serial::encode(&command[..12])),
    ];
    let mut wrong = Vec::new();
    for (name, wire) in cases {
        let before = rig.get(Feature::SerialErrors);
        over_serial(rig, &wire, 0);
        rig.run(20_000 + 200 * wire.len() as u64);
        if !rig.board.take_serial().is_empty() || rig.get(Feature::SerialErrors) != before + 1 {
            wrong.push(name);
        }
    }
    wrong
}

/// A camera whose UART is quick.
fn quick() -> Rig {
    let mut rig = Rig::idle();
    rig.set(&[(Feature::Privilege, &[2]), (Feature::Baud, &[16])]);
    rig.board.set_serial_bit_clocks(16);
    rig.run(2000);
    rig
}

#[test]
fn each_check_of_a_packet_stops_one_that_passes_all_the_others() {
    let mut rig = quick();
    assert_eq!(wrong_on_ethernet(&mut rig), [""; 0]);
    assert_eq!(wrong_on_the_uart(&mut rig), [""; 0]);
}
