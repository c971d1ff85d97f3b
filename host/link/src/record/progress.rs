//! How a recording is going.

use hdrcam_protocol::camera::PixelFormat;

use crate::{Event, Findings, Frame};

/// The counts of a recording, so far or in all.
#[derive(Clone, Debug, PartialEq)]
pub struct Progress {
    /// What the camera sends.
    pub format: PixelFormat,
    /// Whole frames recorded.
    pub frames: u64,
    /// Frames that the camera sent, and that are not in the recording.
    pub lost: u64,
    /// Sensor frames of which the camera sent no frame, as when the link is too slow for it.
    pub skipped: u64,
    /// The camera's time from the first frame to the latest.
    pub seconds: f64,
    /// The frames' width and height.
    pub size: (usize, usize),
    /// What the loop found in the latest frame.
    pub findings: Findings,
    /// Frames for which it kept its last good values.
    pub held: u64,
    /// The places in the recording of the frames that flickered, and were corrected.
    pub flicker: Vec<u64>,
    first_seconds: f64,
    latest_number: Option<u32>,
    lost_since_latest: u64,
    /// Frames sent after the first, up to the latest.
    intervals: u64,
}

impl Progress {
    pub(super) fn new(format: PixelFormat) -> Self {
        Self {
            format,
            frames: 0,
            lost: 0,
            skipped: 0,
            seconds: 0.0,
            size: (0, 0),
            findings: Findings::default(),
            held: 0,
            flicker: Vec::new(),
            first_seconds: 0.0,
            latest_number: None,
            lost_since_latest: 0,
            intervals: 0,
        }
    }

    /// Frames recorded in a second of the camera's time, once there are two.
    pub fn rate(&self) -> Option<f64> {
        (self.seconds > 0.0).then(|| (self.frames - 1) as f64 / self.seconds)
    }

    /// The same for frames sent.
    pub(super) fn sending_rate(&self) -> Option<f64> {
        (self.seconds > 0.0).then(|| self.intervals as f64 / self.seconds)
    }

    /// Frames lost since the latest whole one.
    pub(super) fn lost_since_latest(&self) -> u64 {
        self.lost_since_latest
    }

    pub(super) fn count(&mut self, event: &Event) {
        match event {
            Event::Frame(frame) => self.count_frame(frame),
            Event::Lost(loss) => {
                self.lost += loss.frames;
                self.lost_since_latest += loss.frames;
            }
        }
    }

    fn count_frame(&mut self, frame: &Frame) {
        let sent = 1 + std::mem::take(&mut self.lost_since_latest);
        if self.frames == 0 {
            self.first_seconds = frame.seconds();
        } else {
            self.intervals += sent;
        }
        let number = frame.exposures().map(|made| made.frame);
        if let (Some(number), Some(latest)) = (number, self.latest_number) {
            self.skipped += u64::from(number.wrapping_sub(latest)).saturating_sub(sent);
        }
        self.frames += 1;
        self.seconds = frame.seconds() - self.first_seconds;
        (self.size, self.latest_number) = (frame.size(), number);
    }
}
