//! ARP, ping, and packets that are damaged or for somebody else.

use std::net::Ipv4Addr;

use etherparse::IcmpEchoHeader;
use hdrcam_protocol::camera::gvcp::{self, code};
use hdrcam_protocol::camera::{Feature, privilege};
use hdrcam_sim::board::on_wire;
use hdrcam_sim::virtual_camera::ethernet::{Body, EVERYONE, Message, Node};

use super::rig::{HOST, HOST_PORT, Rig, brisk};

/// Longer than the camera takes over any short packet.
const QUIET: u64 = 20_000;

#[test]
fn arp_and_pings_of_every_size_are_answered() {
    let mut rig = Rig::idle();
    let data: Vec<_> = (0..1472).map(|i| (i * 7) as u8).collect();
    let pings = [0, 1, 17, 18, 19, 56, 1471, 1472].map(|bytes| {
        (rig.camera, Body::Ping(IcmpEchoHeader { id: 0xf7ff, seq: bytes as u16 }, &data[..bytes]))
    });
    let arp = (Node { mac: EVERYONE, ..rig.camera }, Body::ArpRequest);
    for (to, body) in pings.into_iter().chain([arp]) {
        let message = Message { from: HOST, to, body };
        rig.board.send_frame(&message.encode());
        let answer = rig.next_frame();
        assert_eq!(Message::decode(&answer).ok(), message.reply(rig.camera.mac));
    }
}

#[test]
fn only_a_discovery_may_be_broadcast_and_strangers_are_ignored() {
    let mut rig = Rig::idle();
    let [discovery, read] =
        [(code::DISCOVERY, &[][..]), (code::READ_REGISTERS, &[0])].map(|(c, b)| rig.command(c, b));
    let everyone = |ip: [u8; 4]| Node { mac: EVERYONE, ip: ip.into() };
    let cases = [
        (everyone([255; 4]), gvcp::PORT, &discovery, 1),
        (everyone([192, 168, 77, 255]), gvcp::PORT, &discovery, 1),
        (everyone([255; 4]), gvcp::PORT, &read, 0),
        (everyone([192, 168, 77, 3]), gvcp::PORT, &discovery, 0),
        (Node { mac: HOST.mac, ..rig.camera }, gvcp::PORT, &read, 0),
        (rig.camera, gvcp::PORT + 1, &read, 0),
    ];
    for (to, to_port, data, answers) in cases {
        let body = Body::Udp { from_port: HOST_PORT, to_port, data };
        rig.board.send_frame(&Message { from: HOST, to, body }.encode());
        rig.run(4 * QUIET);
        assert_eq!(rig.frames.drain(..).count(), answers, "to {to:?}, port {to_port}");
    }
    assert_eq!(rig.faults(), []);
}

#[test]
fn a_damaged_or_cut_packet_is_counted_and_does_not_act() {
    let mut rig = Rig::idle();
    let claim = rig.command(code::WRITE_REGISTERS, &[Feature::Privilege.address(0), 2]);
    let frame = rig.datagram(HOST_PORT, &claim);
    let flipped = |mut bytes: Vec<u8>, at: usize| {
        bytes[at] ^= 0x10;
        bytes
    };
    let wire = on_wire(&frame);
    let cases = [
        (flipped(wire.clone(), 40), None),
        (wire.clone(), Some(30)),
        (wire[..wire.len() - 1].to_vec(), None),
        (wire[..20].to_vec(), None),
        (wire[..5].to_vec(), None),
        (on_wire(&[frame.clone(), vec![0; 4096]].concat()), None),
        // The IP header, the UDP length and the data, each under a right FCS.
        (on_wire(&flipped(frame.clone(), 22)), None),
        (on_wire(&flipped(frame.clone(), 38)), None),
        (on_wire(&flipped(frame.clone(), 54)), None),
        (on_wire(&rig.datagram(HOST_PORT, &claim[..12])), None),
    ];
    for ((wire, error_at), count) in cases.into_iter().zip(1..) {
        rig.board.send_raw(&wire, error_at);
        assert_eq!(rig.faults(), [(Feature::PacketsDamaged, count)]);
        assert_eq!(rig.get(Feature::Privilege), 0);
    }
}

#[test]
fn each_packet_of_a_flood_is_answered_or_counted_and_the_stream_goes_on() {
    let mut rig = Rig::new(brisk()).streaming(32, 16);
    rig.check_next(1);
    let read = rig.command(code::READ_REGISTERS, &[0]);
    (0..2000).for_each(|_| rig.board.send_frame(&rig.datagram(HOST_PORT, &read)));
    rig.run(rig.board.ethernet_backlog() as u64 + 3 * QUIET);
    let answered = rig.frames.drain(..).count() as u32;
    assert_eq!(rig.faults(), [(Feature::PacketsLost, 2000 - answered)]);
    super::stream::assert_consecutive(&rig.check_next(5));
}

#[test]
fn it_takes_a_new_address_and_asks_for_an_unknown_receiver() {
    let mut rig = Rig::new(brisk()).streaming(16, 16);
    let (ip, stranger) = (Ipv4Addr::new(192, 168, 77, 200), Ipv4Addr::new(192, 168, 77, 30));
    rig.set(&[(Feature::Stop, &[1]), (Feature::Ip, &[ip.into()])]);
    rig.camera.ip = ip;
    assert_eq!(rig.get(Feature::Privilege), privilege::CONTROL);
    rig.set(&[(Feature::StreamHost, &[stranger.into()]), (Feature::Start, &[1])]);
    let asked = rig.wait(rig.patience, |rig| rig.frames.pop_front()).unwrap();
    let to = Node { mac: EVERYONE, ip: stranger };
    assert_eq!(
        Message::decode(&asked),
        Ok(Message { from: rig.camera, to, body: Body::ArpRequest })
    );
    assert!(rig.blocks.is_empty());
}
