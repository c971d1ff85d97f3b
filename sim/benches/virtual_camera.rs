//! The frames a second that a plain socket receives from the virtual camera, in each format.
//! The sensor runs at 60, so that is the most.

use std::error::Error;
use std::net::{Ipv4Addr, UdpSocket};
use std::time::{Duration, Instant};

use hdrcam_protocol::camera::gvcp::{Packet, code};
use hdrcam_protocol::camera::gvsp::{self, Header};
use hdrcam_protocol::camera::{Feature, PixelFormat, privilege};
use hdrcam_sim::virtual_camera::{Engine, Options, VirtualCamera};

const SPAN: Duration = Duration::from_secs(3);

fn main() -> Result<(), Box<dyn Error>> {
    for &(name, format) in PixelFormat::CHOICES {
        measure(&format!("model {name}"), Options::new(Engine::Model), format)?;
    }
    measure("rtl BayerRG8", Options::new(Engine::rtl()?), PixelFormat::Bayer8 as u32)
}

fn measure(name: &str, options: Options, format: u32) -> Result<(), Box<dyn Error>> {
    let (width, height) = options.size;
    let camera = VirtualCamera::start(options)?;
    let stream = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?;
    stream.set_read_timeout(Some(Duration::from_secs(60)))?;
    rustix::net::sockopt::set_socket_recv_buffer_size(&stream, 4 << 20)?;
    let writes = [
        (Feature::Privilege, privilege::CONTROL),
        (Feature::Heartbeat, 600_000),
        (Feature::Format, format),
        (Feature::ChunkMode, 1),
        (Feature::StreamHost, Ipv4Addr::LOCALHOST.into()),
        (Feature::StreamPort, stream.local_addr()?.port().into()),
        (Feature::Start, 1),
    ];
    let body = writes.map(|(feature, word)| [feature.address(0), word]);
    let command = Packet::command(code::WRITE_REGISTERS, 1, body.as_flattened());
    UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?.send_to(&command.encode(), camera.socket())?;

    next_frame(&stream)?;
    let (started, mut frames, mut whole) = (Instant::now(), 0, 0);
    while started.elapsed() < SPAN {
        whole += u32::from(next_frame(&stream)?);
        frames += 1;
    }
    let rate = f64::from(whole) / started.elapsed().as_secs_f64();
    println!("{name:<16}{width}x{height} {rate:5.1} fps, {} lost", frames - whole);
    Ok(camera.stop()?)
}

/// Reads up to a trailer, and says whether every packet before it came.
fn next_frame(stream: &UdpSocket) -> Result<bool, Box<dyn Error>> {
    let (mut datagram, mut packets) = ([0; gvsp::LARGEST_PACKET], 0);
    loop {
        let length = stream.recv(&mut datagram)?;
        let (header, _) = Header::decode(&datagram[..length]).ok_or("a packet is cut short")?;
        if header.format == gvsp::format::TRAILER {
            return Ok(header.packet == packets);
        }
        packets += 1;
    }
}
