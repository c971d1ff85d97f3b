//! A virtual camera whose subject the test knows.

use hdrcam_files::parse_shutters;
use hdrcam_link::{
    Camera, Control, Event, Findings, Frame, Pilot, PilotOptions, PixelFormat, Planning,
    StreamOptions,
};
use hdrcam_sim::subject::{Conditions, Scene, Subject};
use hdrcam_sim::virtual_camera::{Engine, Options, VirtualCamera};

/// On a tripod, with the sensor's noise.
pub const NOISY: Conditions = Conditions { noise: 1.0, ..Conditions::STILL };

pub struct Film {
    pub subject: Subject,
    pub control: Control,
    pub camera: VirtualCamera,
}

impl Film {
    pub fn start(
        engine: Engine,
        size: (usize, usize),
        scene: Scene,
        conditions: Conditions,
    ) -> Self {
        let (mut options, subject) = (Options::new(engine), Subject::new(scene, conditions));
        (options.size, options.subject) = (size, subject.clone());
        let camera = VirtualCamera::start(options).unwrap();
        let link = Camera::open(&camera.network_address().parse().unwrap()).unwrap();
        Self { subject, control: link.control().unwrap(), camera }
    }

    pub fn set_shutters(&self, times: &str) {
        self.control.set_shutters(&parse_shutters(times).unwrap()).unwrap();
        self.control.wait_for_shutters().unwrap();
    }

    /// Plans until the shutters settle, and gives the rounds that changed them.
    pub fn settle(&self, planning: &mut Planning) -> usize {
        let rounds = std::iter::repeat_with(|| planning.round(&self.control).unwrap());
        rounds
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
        let mut stream = self.control.stream(StreamOptions { format, statistics: true }).unwrap();
        let mut frames = Vec::new();
        while frames.len() < count {
            if let Event::Frame(frame) = stream.next_event().unwrap() {
                let findings = pilot.steer(&self.control, &frame).unwrap();
                frames.extend((!frame.is_trial()).then_some((frame, findings)));
            }
        }
        drop(stream);
        pilot.finish(&self.control).unwrap();
        assert_eq!(self.camera.violations(), [""; 0]);
        frames
    }
}
