//! The model engine: the golden model behind the camera's protocol.
//!
//! The sensor, the merge and the sender each have a thread, so that a frame is exposed while the
//! last is merged. Where the machine cannot keep up, the camera's clock waits for it.

mod block;
mod control;
mod merger;
mod registers;
mod sender;
mod sequencer;
mod settings;
mod station;
#[cfg(test)]
mod tests;

use std::net::SocketAddrV4;
use std::sync::mpsc::{SendError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

use hdrcam_protocol::camera::gvcp::{self, Packet};
use hdrcam_protocol::camera::{CLOCK_HZ, Feature, Identity};

use super::crew::{Crew, PATIENCE, StopFlag, lock};
use super::links::{Arrival, Cable, Links};
use super::{CameraError, Observer, Options, set_up};
use block::Block;
pub use control::{ControlPlane, Host};
use merger::Merger;
use registers::{Registers, Run};
use sender::Sender;
use sequencer::{Sequencer, Shot};
use station::Station;

/// How far the clock may run past the sensor, so that a late wake-up is made good.
const SLACK: Duration = Duration::from_millis(30);

/// With no host and no stream for this long, frames are no longer computed for auto exposure.
const WAKEFUL: Duration = Duration::from_secs(2);
const POLL: Duration = Duration::from_micros(100);

pub(super) fn start(
    options: &Options,
    set_up: &Packet,
    links: Arc<Links>,
    crew: &mut Crew,
) -> Result<(), CameraError> {
    let identity = Identity::default();
    let mut control = ControlPlane::new(&identity);
    set_up::check(control.answer(Host::Serial, &set_up.encode()))?;
    // The backdrop is rendered now, and not while a host waits for its first frame.
    options.subject.truth(options.size, 0.0);
    let sequencer = Sequencer::new(options.subject.clone(), control.registers.in_use());
    let arrivals = links.arrivals(crew);
    let camera = Arc::new(Camera {
        control: Mutex::new(control),
        last_look: Mutex::new(Instant::now()),
        station: Mutex::new(Station::new(identity.mac)),
        links,
        trial_wait: options.trial_wait,
    });
    let mut spawn = |work: Work| {
        let camera = camera.clone();
        crew.spawn(move |stop| {
            work(&camera, stop);
            Ok(())
        });
    };
    let ((shots, exposed), (blocks, merged)) = (sync_channel(0), sync_channel(0));
    let observer = options.observer.clone();
    spawn(Box::new(|camera, _| arrivals.into_iter().for_each(|arrival| camera.receive(arrival))));
    spawn(Box::new(move |camera, stop| camera.expose(sequencer, observer, &shots, stop)));
    spawn(Box::new(move |camera, stop| {
        let mut merger = Merger::default();
        exposed
            .into_iter()
            .try_for_each(|shot| camera.merge(&mut merger, shot, &blocks, stop))
            .ok();
    }));
    spawn(Box::new(|camera, stop| {
        let mut sender = Sender::default();
        merged.into_iter().for_each(|(run, block)| sender.send(camera, run, &block, stop));
    }));
    Ok(())
}

type Work = Box<dyn FnOnce(&Camera, &StopFlag) + Send>;

/// What the threads share. `control` is locked first.
struct Camera {
    control: Mutex<ControlPlane>,
    last_look: Mutex<Instant>,
    station: Mutex<Station>,
    links: Arc<Links>,
    trial_wait: Duration,
}

impl Camera {
    /// The control plane, brought up to the present.
    fn control(&self) -> MutexGuard<'_, ControlPlane> {
        let (mut control, now) = (lock(&self.control), Instant::now());
        control.pass(now - std::mem::replace(&mut *lock(&self.last_look), now));
        control
    }

    fn receive(&self, arrival: Arrival) {
        let mut control = self.control();
        let command = match (&arrival, &self.links.cable) {
            (Arrival::Serial(bytes), _) => return self.links.send_serial(&control.serial(bytes)),
            (Arrival::Datagram(from, data), _) => Some((*from, &data[..])),
            (Arrival::Frame(frame), Cable::Tap(tap)) => {
                lock(&self.station).receive(tap, &mut control.registers, frame)
            }
            (Arrival::Frame(_), Cable::Udp(_)) => None,
        };
        if let Some((from, data)) = command
            && let Some(answer) = control.answer(Host::Udp(from), data)
        {
            self.send(&control.registers, gvcp::PORT, from, &answer);
        }
    }

    fn send(&self, registers: &Registers, from_port: u16, to: SocketAddrV4, data: &[u8]) {
        match &self.links.cable {
            Cable::Udp(sockets) => sockets.send(from_port, to, data),
            Cable::Tap(tap) => {
                let own = registers.written.get(Feature::Ip).into();
                lock(&self.station).send(tap, own, from_port, to, data);
            }
        }
    }

    fn merge(
        &self,
        merger: &mut Merger,
        shot: Shot,
        blocks: &SyncSender<(Run, Block)>,
        stop: &StopFlag,
    ) -> Result<(), SendError<()>> {
        let send = |block| blocks.send(block).map_err(|_| SendError(()));
        let mut control = self.control();
        let Some(mut merge) = merger.plan(shot, &mut control.registers) else { return Ok(()) };
        merge.is_metered &= control.idle < WAKEFUL;
        drop(control);
        if let Some(trial) = merger.trial(&merge) {
            send(trial)?;
            self.wait_for_positions(merge.number(), stop);
            merge.settings.take_positions(&self.control().registers.written);
        }
        let block = merger.merge(merge);
        if let Some((histogram, ticks)) = merger.reading.take() {
            self.control().registers.meter(&histogram, &ticks);
        }
        block.map_or(Ok(()), send)
    }

    fn wait_for_positions(&self, frame: u32, stop: &StopFlag) {
        let started = Instant::now();
        while !stop.is_raised() {
            let control = self.control();
            let [clocks, answered] =
                [Feature::ShiftWait, Feature::PositionFrame].map(|feature| control.word(feature));
            let wait = (Duration::from_secs(clocks.into()) / CLOCK_HZ).max(self.trial_wait);
            let is_wanted = clocks != 0 && control.registers.stream().is_some();
            if !is_wanted || answered == frame || started.elapsed() >= wait {
                return;
            }
            drop(control);
            thread::sleep(POLL);
        }
    }

    fn expose(
        &self,
        mut sequencer: Sequencer,
        observer: Option<Observer>,
        shots: &SyncSender<Shot>,
        stop: &StopFlag,
    ) {
        while !stop.is_raised() {
            let mut control = self.control();
            let shot = sequencer.begin(control.registers.in_use());
            control.registers.count(Feature::SensorFrames);
            control.clock_limit = shot.end + SLACK;
            let is_streaming = control.registers.stream().is_some();
            drop(control);
            match &observer {
                Some(observer) => observer(shot.frame()),
                None if is_streaming => _ = shot.frame(),
                None => {}
            }
            loop {
                let rest = shot.end.saturating_sub(self.control().registers.clock);
                if rest.is_zero() || stop.is_raised() {
                    break;
                }
                thread::sleep(rest.min(PATIENCE));
            }
            if shots.send(shot).is_err() {
                break;
            }
        }
    }
}
