//! A full gigabit on loopback, into this crate's receiver and then into Aravis's.
//!
//! This process is the camera. Each receiver is a process of its own, whose processor time and
//! memory are read from Linux's /proc. The argument is the seconds for each.

#[allow(dead_code, reason = "the faults are for the tests")]
#[path = "../tests/link/mock.rs"]
mod mock;

use std::error::Error;
use std::net::{Ipv4Addr, UdpSocket};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use hdrcam_link::{Camera, Event, Feature, PixelFormat};
use hdrcam_protocol::camera::gvcp::{self, to_words};
use hdrcam_protocol::camera::{Capacity, XML_ADDRESS, description, sensor};
use mock::Mock;

/// What Ethernet adds to a UDP payload: preamble, header, IP, UDP, checksum and gap.
const WIRE_OVERHEAD: usize = 8 + 14 + 20 + 8 + 4 + 12;
const NANOSECONDS_A_BYTE: u64 = 8;
const SAMPLES: u32 = 5;
/// The unit of processor times in /proc.
const TICKS_PER_SECOND: f64 = 100.0;

type Fallible<T> = Result<T, Box<dyn Error>>;

fn main() -> Fallible<()> {
    let seconds: u64 = env::args().find_map(|argument| argument.parse().ok()).unwrap_or(20);
    if let Some(address) = env::args().find(|argument| argument.starts_with("udp:")) {
        return receive(&address, Duration::from_secs(seconds));
    }
    // Aravis needs the standard port, and broadcasts: it runs only where nobody else can hear.
    let is_alone = if_addrs::get_if_addrs()?.iter().all(|interface| interface.is_loopback());
    let camera = Mock::on_port(if is_alone { gvcp::PORT } else { 0 });
    let mut xml = description::zipped_xml(Capacity::default());
    xml.resize(xml.len().next_multiple_of(4), 0);
    camera.state().fill(XML_ADDRESS, &to_words(&xml));
    camera.state().fill(Feature::Width.address(0), &[sensor::WIDTH as u32, sensor::HEIGHT as u32]);
    camera.state().set(Feature::PayloadSize, (sensor::WIDTH * sensor::HEIGHT) as u32);

    println!("hdrcam");
    let mut ours = Command::new(env::current_exe()?);
    measure(&camera, ours.args([camera.address.to_string(), seconds.to_string()]), seconds)?;
    let mut aravis = Command::new("arv-camera-test-0.8");
    aravis.args(
        "--name 127.0.0.1 --no-packet-socket --auto --packet-size-adjustment never".split(' '),
    );
    println!("Aravis");
    if !is_alone {
        println!("  left out: this is not a network namespace of its own");
    } else if let Err(error) =
        measure(&camera, aravis.arg(format!("--duration={seconds}")), seconds)
    {
        println!("  left out: {error}");
    }
    Ok(())
}

fn receive(address: &str, duration: Duration) -> Fallible<()> {
    let control = Camera::open(&address.parse()?)?.control()?;
    let mut stream = control.stream(PixelFormat::Bayer8)?;
    let (started, mut whole, mut lost) = (Instant::now(), 0, 0);
    while started.elapsed() < duration {
        match stream.next_event()? {
            Event::Frame(_) => whole += 1,
            Event::Lost(loss) => lost += loss.frames,
        }
    }
    println!("frames_whole = {whole}\nframes_lost = {lost}");
    println!("socket_buffer_bytes = {}", stream.buffer_bytes());
    Ok(())
}

fn measure(camera: &Mock, receiver: &mut Command, seconds: u64) -> Fallible<()> {
    let mut child = receiver.stdout(Stdio::piped()).spawn()?;
    while camera.state().get(Feature::Streaming) == 0 {
        if child.try_wait()?.is_some() {
            return Err("the receiver did not start the stream".into());
        }
        thread::sleep(Duration::from_millis(1));
    }
    let (id, interval) = (child.id(), Duration::from_secs(seconds).mul_f64(0.9) / SAMPLES);
    let sampler = thread::spawn(move || sample(id, interval));
    send(camera)?;
    sampler.join().ok().flatten().ok_or("cannot read the receiver's use in /proc")?;
    let said = String::from_utf8(child.wait_with_output()?.stdout)?;
    let counts =
        ["frames_", "socket_", "n_completed", "n_failures", "n_underruns", "n_missing_frames"];
    let lines = said.lines().filter(|line| counts.iter().any(|count| line.starts_with(count)));
    lines.for_each(|line| println!("  {}", line.split_whitespace().collect::<Vec<_>>().join(" ")));
    Ok(())
}

/// Sends each packet when a gigabit link would have, or at once if this process is late.
fn send(camera: &Mock) -> Fallible<()> {
    let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?;
    let (destination, mut packets) = {
        let state = camera.state();
        (state.stream_destination(), state.frame(1))
    };
    let (started, mut due, mut frames) = (Instant::now(), Duration::ZERO, 0_u32);
    while camera.state().get(Feature::Streaming) == 1 {
        let block = (frames % u32::from(u16::MAX) + 1) as u16;
        for packet in &mut packets {
            packet[2..4].copy_from_slice(&block.to_be_bytes());
            socket.send_to(packet, destination)?;
            due += Duration::from_nanos(NANOSECONDS_A_BYTE * (packet.len() + WIRE_OVERHEAD) as u64);
            thread::sleep(due.saturating_sub(started.elapsed()));
        }
        frames += 1;
    }
    let rate = f64::from(frames) / started.elapsed().as_secs_f64();
    let megabytes = rate * (sensor::WIDTH * sensor::HEIGHT) as f64 / 1e6;
    println!("  sent {frames} frames at {rate:.1} fps, {megabytes:.1} MB/s");
    Ok(())
}

fn sample(id: u32, interval: Duration) -> Option<()> {
    let used = || {
        let stat = fs::read_to_string(format!("/proc/{id}/stat")).ok()?;
        let user_and_system = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
        Some((Instant::now(), user_and_system.map(|t| t.parse::<f64>().ok()).sum::<Option<f64>>()?))
    };
    let first = used()?;
    let mut before = first;
    for _ in 0..SAMPLES {
        thread::sleep(interval);
        let (now, status) = (used()?, fs::read_to_string(format!("/proc/{id}/status")).ok()?);
        let resident = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?.trim();
        let share =
            100.0 * (now.1 - before.1) / TICKS_PER_SECOND / (now.0 - before.0).as_secs_f64();
        println!("  {:5.1} s: {share:4.1}% of a core, {resident}", (now.0 - first.0).as_secs_f64());
        before = now;
    }
    Some(())
}
