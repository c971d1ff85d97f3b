//! Reaching a camera, controlling it, and what goes wrong on the way.

use std::collections::HashSet;
use std::net::UdpSocket;
use std::thread;
use std::time::Duration;

use hdrcam_link::{Camera, CameraAddress, Feature, LinkError, Value, discover, identify};
use hdrcam_protocol::camera::gvcp::refusal;
use hdrcam_protocol::camera::{IDENTITY, VERSION};

use crate::assert_says;
use crate::mock::{LIMIT, Mock};

fn socket() -> (UdpSocket, CameraAddress) {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.set_read_timeout(Some(LIMIT)).unwrap();
    let address = socket.local_addr().unwrap().to_string().parse().unwrap();
    (socket, address)
}

#[test]
fn a_lost_answer_is_asked_for_again_with_the_same_id() {
    let mock = Mock::new();
    let camera = mock.open();
    mock.state().heard.clear();
    mock.state().answers_to_lose = 2;
    assert_eq!(camera.get(Feature::Width).unwrap(), Value::Integer(64));
    camera.get(Feature::Width).unwrap();
    let heard = mock.state().heard.clone();
    assert!(heard[0] == heard[1] && heard[1] == heard[2], "{heard:?}");
    assert_ne!(heard[0].id, heard.last().unwrap().id);
}

#[test]
fn a_camera_that_lacks_the_newest_feature_is_read_without_it_and_asked_only_once() {
    let mock = Mock::new();
    let all = mock.open().keys().unwrap();
    let (newest, older) = all.split_last().unwrap();
    assert_eq!(Some(&newest.feature()), Feature::ALL.last());
    mock.state().refused = Some((newest.feature().address(0), refusal::BAD_ADDRESS));
    let camera = mock.open();
    assert_eq!(camera.keys().unwrap(), older);
    mock.state().heard.clear();
    assert_eq!(camera.keys().unwrap(), older);
    assert!(mock.state().heard.is_empty());
}

#[test]
fn links_do_not_start_with_one_id() {
    let first_id = |_| {
        let mock = Mock::new();
        mock.open();
        mock.state().heard[0].id
    };
    assert!((0..6).map(first_id).collect::<HashSet<_>>().len() > 1);
}

#[test]
fn a_stranger_and_another_version_are_told_apart() {
    let mock = Mock::new();
    mock.state().set(Feature::Identity, IDENTITY + 1);
    let versions = [VERSION, VERSION + 1].map(|version| format!("version {version}"));
    assert_says(Camera::open(&mock.address), &[&versions[0], &versions[1]]);
    mock.state().set(Feature::Identity, 1);
    assert_says(Camera::open(&mock.address), &["not an hdrcam camera"]);
    mock.state().set(Feature::Identity, IDENTITY);
    mock.state().set(Feature::WidthMax, u32::MAX);
    assert_says(Camera::open(&mock.address), &["not an hdrcam camera"]);
    for (why, words) in [(refusal::BAD_ADDRESS, "not an hdrcam"), (refusal::ACCESS_DENIED, "busy")]
    {
        mock.state().refused = Some((Feature::Identity.address(0), why));
        assert_says(Camera::open(&mock.address), &[words]);
    }
}

/// Each takes seconds of waiting, so they wait side by side.
#[test]
fn silence_a_closed_port_and_an_echo_each_have_their_message() {
    let ((_silent, quiet), (echo, echoing), (closed, refusing)) = (socket(), socket(), socket());
    // Connected to itself, it keeps the port from other tests and turns all others away.
    closed.connect(closed.local_addr().unwrap()).unwrap();
    assert_says(Camera::open(&refusing), &["nothing listens", "3956"]);
    thread::scope(|scope| {
        scope.spawn(|| assert_says(Camera::open(&quiet), &["no camera answers", "hdrcam list"]));
        scope.spawn(|| assert_says(Camera::open(&echoing), &["not an hdrcam camera"]));
        let mut datagram = [0; 64];
        let (length, host) = echo.recv_from(&mut datagram).unwrap();
        echo.send_to(&datagram[..length], host).unwrap();
    });
}

#[test]
fn control_shuts_out_writers_but_not_readers_until_it_is_dropped() {
    let mock = Mock::new();
    let (first, second) = (mock.open(), mock.open());
    let control = first.control().unwrap();
    assert_says(second.control(), &["busy"]);
    assert_says(first.control(), &["busy"]);
    control.set(Feature::Width, 32).unwrap();
    assert_eq!(second.get(Feature::Width).unwrap(), Value::Integer(32));
    drop(control);
    let control = second.control().unwrap();
    mock.state().lapse();
    assert!(matches!(control.set(Feature::Width, 48), Err(LinkError::ControlLost(_))));
}

#[test]
fn idle_control_keeps_beating() {
    let mock = Mock::new();
    let _control = mock.open().control().unwrap();
    mock.state().heard.clear();
    let has_beaten_twice = |_| {
        thread::sleep(Duration::from_millis(20));
        mock.state().heard.iter().map(|beat| beat.id).collect::<HashSet<_>>().len() >= 2
    };
    assert!((0..1500).any(has_beaten_twice));
}

#[test]
fn a_group_is_written_under_the_hold_and_undone_if_refused() {
    let mock = Mock::new();
    let control = mock.open().control().unwrap();
    let mut changes = control.changes();
    changes.set(Feature::PacketGap, 9).unwrap().set(Feature::Height, 32).unwrap();
    changes.set(Feature::Width, 32).unwrap();
    mock.state().written.clear();
    control.apply(&changes).unwrap();
    use Feature::{Height, Hold, PacketGap, Width};
    let order = [(Hold, 1), (Width, 32), (Height, 32), (Hold, 0), (PacketGap, 9)];
    assert_eq!(mock.state().written, order.map(|(feature, word)| (feature.address(0), word)));

    mock.state().refused = Some((Height.address(0), refusal::BAD_PARAMETER));
    assert_says(control.apply(changes.set(Width, 100).unwrap()), &["refused Height"]);
    assert_eq!(control.read([Width, Hold]).unwrap(), [32, 0]);
}

#[test]
fn discovery_lists_each_camera_that_answers_once() {
    let (mock, (_silent, quiet)) = (Mock::new(), socket());
    mock.open().control().unwrap().set(Feature::UserName, "porch").unwrap();
    mock.state().answers_to_lose = 1;
    let hosts = [&quiet, &mock.address, &mock.address].map(|address| match address {
        CameraAddress::Udp(host) => *host,
        _ => unreachable!(),
    });
    let found = discover(&hosts, false).unwrap();
    assert_eq!(found, [identify(&mock.address).unwrap()]);
    assert_eq!([&found[0].vendor, &found[0].user_name], ["hdrcam", "porch"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_noisy_serial_line_carries_control_but_no_stream() {
    use std::io::{Read, Write};

    use hdrcam_protocol::camera::gvcp::Packet;
    use hdrcam_protocol::camera::serial::{Decoder, END, ESCAPE, encode};
    use serialport::{SerialPort, TTYPort};

    let (mut line, terminal) = TTYPort::pair().unwrap();
    let address: CameraAddress = terminal.name().unwrap().parse().unwrap();
    line.set_timeout(Duration::from_secs(60)).unwrap();
    thread::spawn(move || {
        let (mut state, mut decoder, mut byte) =
            (crate::mock::State::new(), Decoder::default(), [0]);
        while line.read_exact(&mut byte).is_ok() {
            let Some(Ok(command)) = decoder.push(byte[0]) else { continue };
            let answer = state.answer(&Packet::decode(&command).unwrap(), ([0; 4], 0).into());
            let mut wire = encode(&answer.unwrap().encode());
            wire[5] ^= u8::from(state.heard.len() == 3);
            line.write_all(&[&[b'\n', 3, END, 17, ESCAPE], &wire[..]].concat()).unwrap();
        }
    });
    let control = Camera::open(&address).unwrap().control().unwrap();
    assert_says(Camera::open(&address), &["busy"]);
    control.set(Feature::Black, 0xc0).unwrap();
    assert_eq!(control.tables().unwrap().range, 1023 - 0xc0);
    assert_says(control.stream(hdrcam_link::PixelFormat::Rgb8), &["only control", "udp:"]);
}
