//! Waiting for frames, and leaving the camera as it was.

use std::net::{Ipv4Addr, UdpSocket};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use hdrcam_link::{
    Assembler, Capture, Control, Event, Feature, LinkError, LossCause, PixelFormat, QUEUE_FRAMES,
    Receiver, RecordOptions, Recorder,
};

use crate::assert_says;
use crate::mock::{LIMIT, Mock, State};

#[test]
fn capture_passes_over_old_and_incomplete_frames_and_puts_settings_back() {
    let mock = Mock::streaming(|now| {
        let mut before = State::new();
        before.memory.clone_from(&now.memory);
        before.set(Feature::Time, 999);
        let mut incomplete = now.frame(2);
        incomplete.remove(1);
        [before.frame(1), incomplete, now.frame(3)].concat()
    });
    let camera = mock.open();
    let (settings, control) = (camera.settings().unwrap(), camera.control().unwrap());
    let (mut stream, mut losses) = (control.stream(PixelFormat::Raw10).unwrap(), Vec::new());
    let frame = stream.current_frame(|loss| losses.push(loss.to_string())).unwrap();
    assert_eq!((frame.block(), frame.shutters()), (3, camera.shutters().unwrap()));
    let mosaics = frame.mosaics().unwrap();
    assert_eq!((mosaics.len(), mosaics[2].samples()), (3, &[0x0303; 64 * 48][..]));
    assert_eq!(losses, ["lost stream frame 2: a packet is missing"]);
    drop(stream);
    assert_eq!(camera.settings().unwrap(), settings);
    assert_eq!(camera.read([Feature::Streaming, Feature::StreamPort]).unwrap(), [0, 0]);
}

#[test]
fn each_reason_for_no_frames_has_its_message() {
    type Fault = fn(&mut State);
    let cases: [(Fault, &str); 4] = [
        (|state| state.fill(Feature::SensorPresent.address(0), &[0, 5000]), "no sensor"),
        (|state| state.rising = Some((Feature::Uptime, 5000)), "of its own time"),
        (|state| state.rising = Some((Feature::FramesSent, 5)), "firewall"),
        (State::lapse, "lapsed"),
    ];
    thread::scope(|scope| {
        for (fault, words) in cases {
            scope.spawn(move || {
                let mock = Mock::new();
                let control = mock.open().control().unwrap();
                let mut stream = control.stream(PixelFormat::Rgb8).unwrap();
                fault(&mut mock.state());
                assert_says(stream.next_event(), &[words]);
            });
        }
    });
}

/// Does `work` while the camera sends what `packets` makes of each block, without end.
fn amid<T>(
    packets: fn(&State, u16) -> Vec<Vec<u8>>,
    work: impl FnOnce(&Control) -> Result<T, LinkError>,
) -> Result<T, LinkError> {
    let (mock, is_done) = (Mock::new(), AtomicBool::new(false));
    let control = mock.open().control().unwrap();
    let (socket, started) = (UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap(), Instant::now());
    let is_wanted = |_: &u16| !is_done.load(Ordering::Relaxed) && started.elapsed() < LIMIT;
    let send = |block| {
        // This only leaves the host a turn at the mock.
        thread::sleep(Duration::from_millis(1));
        let state = mock.state();
        if state.get(Feature::Streaming) == 1 {
            for datagram in packets(&state, block) {
                socket.send_to(&datagram, state.stream_destination()).unwrap();
            }
        }
    };
    thread::scope(|scope| {
        scope.spawn(|| (1..=u16::MAX).cycle().take_while(is_wanted).for_each(send));
        let result = work(&control);
        is_done.store(true, Ordering::Relaxed);
        result
    })
}

fn cut(state: &State, block: u16) -> Vec<Vec<u8>> {
    let mut packets = state.frame(block);
    packets.remove(usize::from(block) % packets.len());
    packets
}

#[test]
fn capture_and_record_end_with_the_cause_when_no_frame_comes_whole() {
    let folder = tempfile::tempdir().unwrap();
    let capture = Capture::new(&[folder.path().join("a.exr")], None).unwrap();
    assert_says(
        amid(cut, |control| capture.run(control, drop)),
        &["incomplete", "packets are lost"],
    );
    let refused = |state: &State, block| vec![[&[0x80], &state.frame(block)[0][1..]].concat(); 100];
    assert_says(amid(refused, |control| capture.run(control, drop)), &["belong to no frame"]);
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 0);

    // A closed loop's trials still get through.
    let among_trials = |state: &State, block| match (state.get(Feature::FramesSent), block % 2) {
        (0, _) => state.frame(block),
        (_, 0) => state.trial(block),
        _ => cut(state, block),
    };
    let video = folder.path().join("a.y4m");
    let recorder = Recorder::new(&video, RecordOptions::default()).unwrap();
    let recorded = amid(among_trials, |control| {
        Ok(recorder.record(control, |_, progress| {
            control.write(&[(Feature::FramesSent, progress.frames as u32)])
        }))
    });
    let unfinished = recorded.unwrap().unwrap_err();
    assert!(matches!(unfinished.error, LinkError::OnlyLosses(_)), "{unfinished}");
    assert_eq!(unfinished.kept.unwrap().path, video);
}

#[test]
fn a_consumer_that_falls_behind_is_told_of_every_frame_it_missed() {
    const FRAMES: u16 = 3 * QUEUE_FRAMES as u16;
    let (camera, here) = (State::new(), Ipv4Addr::LOCALHOST);
    let mut receiver = Receiver::bind(here, here, Assembler::new(1500, 1 << 16)).unwrap();
    let (socket, mut sent) = (UdpSocket::bind((here, 0)).unwrap(), 0);
    // The last packet only shows that the thread has dealt with all before it.
    for frame in (1..=FRAMES).map(|block| camera.frame(block)).chain([vec![vec![0]]]) {
        for datagram in frame {
            socket.send_to(&datagram, (here, receiver.port())).unwrap();
            sent += 1;
        }
        let started = Instant::now();
        while receiver.packets() < sent {
            assert!(started.elapsed() < LIMIT, "{} of {sent} packets came", receiver.packets());
            thread::sleep(Duration::from_millis(1));
        }
    }
    let mut next = || receiver.receive(LIMIT).unwrap().unwrap();
    assert!((0..QUEUE_FRAMES).all(|_| matches!(next(), Event::Frame(_))));
    let Event::Lost(loss) = next() else { panic!("a frame passed a full queue") };
    assert_eq!(
        (loss.block, loss.frames, loss.cause),
        (FRAMES / 3 + 1, 2 * QUEUE_FRAMES as u64, LossCause::HostBehind)
    );
}
