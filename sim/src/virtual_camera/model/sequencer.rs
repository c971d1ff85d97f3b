//! The sensor, a frame at a time.

use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use hdrcam_model::camera::SensorFrame;
use hdrcam_model::{Image, Shutter};
use hdrcam_protocol::camera::Feature;
use hdrcam_protocol::camera::sensor::{
    LINES_PER_SECOND, READOUT_LINES, TICKS_PER_LINE, TICKS_PER_SECOND,
};

use super::settings::Settings;
use crate::subject::Subject;

/// A sensor frame, whose samples are computed only if someone looks at them.
pub struct Shot {
    pub size: (usize, usize),
    pub offset: (u32, u32),
    pub ticks: u32,
    /// When it has been read out, on the camera's clock.
    pub end: Duration,
    pub rows: Range<usize>,
    pub number: u32,
    set: usize,
    subject: Subject,
    frame: OnceLock<SensorFrame>,
}

impl Shot {
    pub fn frame(&self) -> &SensorFrame {
        self.frame.get_or_init(|| {
            let Self { number, set, ticks, .. } = *self;
            let seconds = f64::from(ticks) / f64::from(TICKS_PER_SECOND);
            let shutter = Shutter::from_seconds(seconds).expect("other times are refused");
            let mut mosaic =
                self.subject.expose(self.size, self.end.as_secs_f64(), shutter, number.into());
            if self.rows.len() < self.size.1 {
                let samples = self.rows.clone().flat_map(|y| mosaic.row(y)).copied().collect();
                mosaic = Image::new(self.size.0, self.rows.len(), samples);
            }
            let first_line = self.offset.1 as usize + self.rows.start;
            SensorFrame { number, set, ticks, first_line, mosaic: Arc::new(mosaic) }
        })
    }
}

pub struct Sequencer {
    subject: Subject,
    /// As in the real sensor, a frame is exposed while the one before it is read out, so it
    /// follows the settings of a frame ago.
    latched: Settings,
    number: u32,
    set: usize,
    lines: u64,
    /// The lines that the last frame took to read.
    readout: u32,
}

impl Sequencer {
    pub fn new(subject: Subject, settings: Settings) -> Self {
        Self { subject, latched: settings, number: 0, set: 0, lines: 0, readout: 0 }
    }

    /// Begins a frame. `settings` act on the next.
    pub fn begin(&mut self, settings: Settings) -> Shot {
        let settings = std::mem::replace(&mut self.latched, settings);
        let (number, set) = (self.number, if self.set < settings.count() { self.set } else { 0 });
        let ticks = settings.words(Feature::Time)[set];
        let rows = settings.rows(set);
        // It is exposed while the frame before it is read out.
        let readout = std::mem::replace(&mut self.readout, rows.len() as u32 + READOUT_LINES);
        let period = settings.get(Feature::FrameRate).max(readout).max(ticks / TICKS_PER_LINE + 1);
        self.lines += u64::from(period);
        (self.number, self.set) = (number.wrapping_add(1), set + 1);
        Shot {
            size: settings.size(),
            offset: settings.offset(),
            ticks,
            end: Duration::from_secs_f64(self.lines as f64 / LINES_PER_SECOND),
            rows,
            number,
            set,
            subject: self.subject.clone(),
            frame: OnceLock::new(),
        }
    }
}
