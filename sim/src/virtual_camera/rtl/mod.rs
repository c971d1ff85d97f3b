//! The rtl engine: the gateware on its simulated board, cabled to the operating system.

mod boot;
mod bridge;
mod timekeeper;

use std::net::SocketAddrV4;
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use hdrcam_protocol::camera::gvcp::{self, Packet};
use hdrcam_protocol::camera::{CLOCK_HZ, Feature, Identity};

use super::crew::{Crew, PATIENCE, StopFlag, lock};
use super::ethernet::{Body, Message, Node};
use super::links::{Arrival, Cable, Links};
use super::{CameraError, ControlPlane, Host, Observer, Options};
use crate::board::{Board, BoardOptions};
use crate::verilator::Build;
use timekeeper::Timekeeper;

/// The clocks between looks at the links. Arrivals are taken one a look, so that commands which
/// came milliseconds apart do not reach the camera back to back.
const SLICE: u64 = 1000;
/// The board runs for this many sensor frames after it last heard or said anything: enough for
/// any change of settings to come through. Then it dozes.
const WAKEFUL_FRAMES: u32 = 16;

/// What the board's models have held against the gateware.
pub(super) type Violations = Arc<Mutex<Vec<String>>>;

pub(super) fn start(
    build: Build,
    options: &Options,
    set_up: Packet,
    links: Arc<Links>,
    crew: &mut Crew,
    violations: Violations,
) -> Result<(), CameraError> {
    let (subject, observer) = (options.subject.clone(), options.observer.clone());
    let fitting = BoardOptions {
        pace: options.pace,
        // Rendering the scene at a new size would leave commands unanswered for seconds.
        view: Some(options.size),
        observe: observer.is_some(),
        ..BoardOptions::default()
    };
    options.subject.truth(options.size, 0.0);
    let arrivals = links.arrivals(crew);
    let (ready, booted) = sync_channel(1);
    // A simulation stays on the thread that made it.
    crew.spawn(move |stop| {
        let identity = Identity::default();
        let mut bench = Bench {
            board: Board::new(&build, fitting, subject)?,
            shadow: ControlPlane::new(&identity),
            mac: identity.mac,
            links,
            observer,
            violations,
        };
        bench.boot(&set_up)?;
        ready.send(()).ok();
        bench.serve(&arrivals, stop);
        Ok(())
    });
    booted.recv().map_err(|_| crew.finish().err().unwrap_or(CameraError::Crashed))
}

struct Bench {
    board: Board,
    /// Hears the same commands, to tell where the camera is: at which address, and at which
    /// baud rate. Its answers go nowhere.
    shadow: ControlPlane,
    mac: [u8; 6],
    links: Arc<Links>,
    observer: Option<Observer>,
    violations: Violations,
}

impl Bench {
    fn serve(&mut self, arrivals: &Receiver<Arrival>, stop: &StopFlag) {
        let (started, mut timekeeper) = (Instant::now(), Timekeeper::default());
        let mut last_active = self.board.sensor_frames_begun();
        while !stop.is_raised() {
            let frame = self.board.sensor_frames_begun();
            let is_dozing = frame.wrapping_sub(last_active) > WAKEFUL_FRAMES;
            let has_room = self.board.ethernet_backlog() + self.board.serial_backlog() == 0;
            let wait = if is_dozing { PATIENCE } else { Duration::ZERO };
            if has_room && let Ok(arrival) = arrivals.recv_timeout(wait) {
                self.feed(arrival);
                timekeeper.hear_host(started.elapsed());
                last_active = frame;
            }

            let before = self.board.clocks();
            let skipped = timekeeper.due(started.elapsed(), (!is_dozing).then_some(frame));
            (0..skipped).for_each(|_| self.board.skip_millisecond());
            self.board.run(SLICE);
            let ran = Duration::from_secs(self.board.clocks() - before) / CLOCK_HZ;
            timekeeper.simulated(ran);
            self.shadow.pass(ran + Duration::from_millis(skipped.into()));

            if self.drain() {
                last_active = frame;
            }
        }
    }

    fn camera(&self) -> Node {
        Node { mac: self.mac, ip: self.shadow.word(Feature::Ip).into() }
    }

    fn feed(&mut self, arrival: Arrival) {
        let camera = self.camera();
        match arrival {
            Arrival::Datagram(from, data) => {
                bridge::send(&mut self.board, from, camera, &data);
                self.shadow.answer(Host::Udp(from), &data);
            }
            Arrival::Frame(frame) => {
                self.board.send_frame(&frame);
                if let Ok(Message { from, to, body }) = Message::decode(&frame)
                    && let Body::Udp { from_port, to_port: gvcp::PORT, data } = body
                    && to == camera
                {
                    self.shadow.answer(Host::Udp(SocketAddrV4::new(from.ip, from_port)), data);
                }
            }
            Arrival::Serial(bytes) => {
                // Set first: a change of rate is answered at the old one.
                self.board.set_serial_bit_clocks(self.shadow.word(Feature::Baud));
                self.board.send_serial(&bytes);
                self.shadow.serial(&bytes);
            }
        }
    }

    /// Passes on what the camera has sent, and says whether there was anything.
    fn drain(&mut self) -> bool {
        if let Some(observer) = &self.observer {
            self.board.take_sensor_frames().iter().for_each(|frame| observer(frame));
        }
        let mut violations = lock(&self.violations);
        let known = violations.len();
        violations.extend_from_slice(&self.board.violations()[known..]);

        let bytes = self.board.take_serial();
        self.links.send_serial(&bytes);
        let mut has_sent = !bytes.is_empty();
        match &self.links.cable {
            Cable::Udp(sockets) => bridge::receive(&mut self.board, |from_port, to, data| {
                sockets.send(from_port, to, data);
                has_sent = true;
            }),
            Cable::Tap(tap) => {
                for frame in self.board.take_frames() {
                    tap.send(&frame);
                    has_sent = true;
                }
            }
        }
        has_sent
    }
}
