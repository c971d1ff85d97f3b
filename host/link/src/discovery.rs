//! Finding cameras.

use std::collections::BTreeMap;
use std::io;
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, UdpSocket};
use std::thread::sleep;
use std::time::{Duration, Instant};

use hdrcam_protocol::camera::Feature;
use hdrcam_protocol::camera::gvcp::{self, DISCOVERY_BYTES, Packet, code};
use if_addrs::IfAddr;

use crate::channel::Channel;
use crate::transport::socket_toward;
use crate::{CameraAddress, Key, LinkError, Value};

/// The question is asked this often, since nothing repeats a lost one.
const ROUNDS: usize = 3;
const ROUND: Duration = Duration::from_millis(400);
const POLL: Duration = Duration::from_millis(10);
/// A flood of answers is cut off here.
const MOST_CAMERAS: usize = 1024;

/// What a GigE Vision camera says of itself, even while it is busy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    /// Where it answered from.
    pub address: CameraAddress,
    /// Who made it; `hdrcam` for ours.
    pub vendor: String,
    /// What it is.
    pub model: String,
    /// Its release.
    pub version: String,
    /// Its serial number.
    pub serial_number: String,
    /// The name that its user gave it.
    pub user_name: String,
}

impl Found {
    fn new(address: CameraAddress, answer: &Packet) -> Option<Self> {
        let words = answer.words();
        let text = |feature: Feature| {
            let own = words.get(feature.address(0) as usize / 4..)?.get(..feature.words())?;
            match Value::decode(Key::from(feature), own) {
                Value::Text(text) => Some(text),
                _ => None,
            }
        };
        (answer.kind == 0 && answer.code == code::DISCOVERY + 1).then_some(Self {
            address,
            vendor: text(Feature::Vendor)?,
            model: text(Feature::Model)?,
            version: text(Feature::Version)?,
            serial_number: text(Feature::SerialNumber)?,
            user_name: text(Feature::UserName)?,
        })
    }
}

/// Asks the camera at one address.
pub fn identify(address: &CameraAddress) -> Result<Found, LinkError> {
    let answer = Channel::open(address)?.exchange(code::DISCOVERY, &[], DISCOVERY_BYTES / 4)?;
    Found::new(address.clone(), &answer).ok_or_else(|| LinkError::NotOurCamera(address.clone()))
}

/// Asks `hosts`, and with `broadcast` every IPv4 network of this host too. It takes about a
/// second, and gives the cameras by address.
pub fn discover(hosts: &[SocketAddrV4], broadcast: bool) -> io::Result<Vec<Found>> {
    // One network that is down, be it loopback, must not hide the cameras on the others.
    let only = |&host: &SocketAddrV4| Some((socket_toward(*host.ip()).ok()?, vec![host]));
    let mut questions: Vec<_> = hosts.iter().filter_map(only).collect();
    if broadcast {
        let interfaces = if_addrs::get_if_addrs()?.into_iter().filter(|i| !i.is_loopback());
        questions.extend(interfaces.filter_map(|interface| everyone_on(interface.addr)));
    }
    let command = Packet::command(code::DISCOVERY, 0xffff, &[]).encode();
    let mut found = BTreeMap::new();
    for _ in 0..ROUNDS {
        for (socket, targets) in &questions {
            socket.set_nonblocking(true)?;
            targets.iter().for_each(|target| drop(socket.send_to(&command, target)));
        }
        let started = Instant::now();
        while started.elapsed() < ROUND {
            sleep(POLL);
            let heard = questions.iter().flat_map(|(socket, _)| answers(socket));
            for camera in heard.take(MOST_CAMERAS - found.len()) {
                found.insert(camera.address.clone(), camera);
            }
        }
    }
    Ok(found.into_values().collect())
}

/// The general broadcast address also reaches a camera that is set to another subnet.
fn everyone_on(interface: IfAddr) -> Option<(UdpSocket, Vec<SocketAddrV4>)> {
    let IfAddr::V4(network) = interface else { return None };
    let socket = UdpSocket::bind((network.ip, 0)).ok()?;
    socket.set_broadcast(true).ok()?;
    let targets = network.broadcast.into_iter().chain([Ipv4Addr::BROADCAST]);
    Some((socket, targets.map(|ip| SocketAddrV4::new(ip, gvcp::PORT)).collect()))
}

fn answers(socket: &UdpSocket) -> impl Iterator<Item = Found> {
    let mut datagram = [0; gvcp::HEADER_BYTES + gvcp::LONGEST_BODY];
    let next = move || match socket.recv_from(&mut datagram).ok()? {
        (length, SocketAddr::V4(source)) => Some((source, Packet::decode(&datagram[..length]))),
        _ => None,
    };
    let heard = std::iter::from_fn(next).take(MOST_CAMERAS);
    heard.filter_map(|(source, answer)| Found::new(CameraAddress::Udp(source), &answer?))
}
