//! A virtual camera whose subject the test knows.

use std::sync::Arc;

use hdrcam_files::parse_shutters;
use hdrcam_link::{
    Camera, Control, Event, Findings, Frame, Pilot, PilotOptions, PixelFormat, Planning,
    StreamOptions,
};
use hdrcam_sim::subject::{Conditions, Scene, Subject};
use hdrcam_sim::virtual_camera::{Engine, Options, VirtualCamera};

use super::gate::{Gate, PATIENCE};
use crate::limit::Limit;

/// On a tripod, with the sensor's noise.
pub const NOISY: Conditions = Conditions { noise: 1.0, ..Conditions::STILL };

/// The model's sensor is never more than this many frames past the last that was steered by. The
/// camera skips some while its link is busy.
const LEAD: u32 = 8;
/// The first sensor frames fill the frame store.
const FILLING: u32 = 3;

pub struct Film {
    pub subject: Subject,
    pub control: Control,
    pub camera: VirtualCamera,
    /// The gateware has none, since it would stop answering too. Its frames take seconds.
    gate: Option<Arc<Gate>>,
    is_stepped: bool,
    _limit: Limit,
}

impl Film {
    pub fn start(
        engine: Engine,
        size: (usize, usize),
        scene: Scene,
        conditions: Conditions,
    ) -> Self {
        Self::new(engine, size, Subject::new(scene, conditions), false)
    }

    /// The model, whose time passes only in [`frames`](Self::frames), and there one frame at a
    /// time. So each run sees the same moments, with a host that is never late.
    pub fn stepped(size: (usize, usize), scene: Scene, conditions: Conditions) -> Self {
        Self::new(Engine::Model, size, Subject::new(scene, conditions), true)
    }

    fn new(engine: Engine, size: (usize, usize), subject: Subject, is_stepped: bool) -> Self {
        let gate = matches!(engine, Engine::Model)
            .then(|| Arc::new(Gate::new(is_stepped.then_some(FILLING))));
        let mut options = Options::new(engine);
        (options.size, options.subject, options.trial_wait) = (size, subject.clone(), PATIENCE);
        if let Some(gate) = gate.clone() {
            options.observer = Some(Arc::new(move |frame| gate.pass(frame.number)));
        }
        let camera = VirtualCamera::start(options).unwrap();
        let link = Camera::open(&camera.network_address().parse().unwrap()).unwrap();
        let _limit = Limit::on_camera(&link);
        Self { subject, control: link.control().unwrap(), camera, gate, is_stepped, _limit }
    }

    fn allow(&self, last: Option<u32>) {
        self.gate.iter().for_each(|gate| gate.allow(last));
    }

    pub fn set_shutters(&self, times: &str) {
        self.control.set_shutters(&parse_shutters(times).unwrap()).unwrap();
        self.control.wait_for_shutters().unwrap();
    }

    /// Plans until the shutters settle, and gives the rounds that changed them.
    pub fn settle(&self, planning: &mut Planning) -> usize {
        let rounds = std::iter::repeat_with(|| planning.round(&self.control).unwrap());
        rounds
            .take(1000)
            .filter(|round| round.is_current)
            .take(40)
            .take_while(|round| !round.is_settled)
            .count()
    }

    /// The next `count` frames, with the loop closed.
    pub fn frames(
        &self,
        format: PixelFormat,
        options: PilotOptions,
        count: usize,
    ) -> Vec<(Frame, Findings)> {
        let mut pilot = Pilot::new(&self.control, options).unwrap();
        let held = self.gate.as_ref().map(|gate| gate.hold());
        let mut stream = self.control.stream(StreamOptions { format, statistics: true }).unwrap();
        let (mut frames, lead) = (Vec::new(), if self.is_stepped { 1 } else { LEAD });
        let mut newest = held;
        while frames.len() < count {
            self.allow(newest.map(|number| number + lead));
            let Event::Frame(frame) = stream.next_event().unwrap() else { continue };
            let number = Some(frame.exposures().unwrap().frame);
            if number > held {
                let findings = pilot.steer(&self.control, &frame).unwrap();
                if !frame.is_trial() {
                    newest = number;
                    frames.push((frame, findings));
                }
            }
        }
        drop(stream);
        if !self.is_stepped {
            self.allow(None);
        }
        pilot.finish(&self.control).unwrap();
        assert_eq!(self.camera.violations(), [""; 0]);
        frames
    }
}

impl Drop for Film {
    fn drop(&mut self) {
        self.allow(None);
    }
}
