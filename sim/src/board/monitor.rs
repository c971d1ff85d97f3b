//! A monitor that takes only 1280x1024 at 60 Hz.

use std::collections::VecDeque;
use std::ops::Range;

use hdrcam_model::{Image, Srgb8};

use super::violations::Violations;

const WIDTH: usize = 1280;
const HEIGHT: usize = 1024;
const LINE: usize = 1688;
const FRAME: usize = 1066 * LINE;
const HSYNC: Range<usize> = WIDTH + 48..WIDTH + 48 + 112;
/// The vertical sync may start with the horizontal one, or with the line that follows that.
const VSYNC_STARTS: [usize; 2] = [HEIGHT * LINE + HSYNC.start, (HEIGHT + 1) * LINE];
const VSYNC_CLOCKS: usize = 3 * LINE;
const MOST_KEPT: usize = 4;

/// The display's pins for one clock.
#[derive(Clone, Copy, Debug)]
pub struct Video {
    pub colour: [u8; 3],
    pub enable: bool,
    pub hsync: bool,
    pub vsync: bool,
}

#[derive(Default)]
pub struct Monitor {
    pub frames: VecDeque<Srgb8>,
    /// Clocks since the frame's first pixel, while it is locked.
    place: Option<usize>,
    /// After a vertical sync, the next pixel must be a frame's first. Before any, it may be.
    has_seen_vsync: bool,
    awaits_vsync: bool,
    vsync_start: usize,
    pixels: Vec<[u8; 3]>,
}

impl Monitor {
    pub fn watch(&mut self, video: Video, violations: &mut Violations) {
        if video.vsync {
            (self.has_seen_vsync, self.awaits_vsync) = (true, false);
        }
        let Some(place) = self.place.or((video.enable && !self.awaits_vsync).then_some(0)) else {
            return;
        };
        if place <= VSYNC_STARTS[0] {
            self.vsync_start = VSYNC_STARTS[usize::from(!video.vsync)];
        }
        let (x, y) = (place % LINE, place / LINE);
        let vsync = self.vsync_start..self.vsync_start + VSYNC_CLOCKS;
        let pins = [
            ("enable", video.enable, x < WIDTH && y < HEIGHT),
            ("hsync", video.hsync, HSYNC.contains(&x)),
            ("vsync", video.vsync, vsync.contains(&place)),
        ];
        if let Some((pin, ..)) = pins.iter().find(|(_, level, expected)| level != expected) {
            if self.has_seen_vsync {
                violations.report(format_args!("display: {pin} is wrong at clock {x} of line {y}"));
            }
            (self.place, self.awaits_vsync) = (None, true);
            return self.pixels.clear();
        }
        self.place = Some((place + 1) % FRAME);
        self.pixels.extend(video.enable.then_some(video.colour));
        if self.pixels.len() == WIDTH * HEIGHT {
            if self.frames.len() == MOST_KEPT {
                self.frames.pop_front();
            }
            self.frames.push_back(Image::new(WIDTH, HEIGHT, std::mem::take(&mut self.pixels)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Counts from the start of both syncs, as the VESA tables do.
    fn vesa(clock: usize) -> Video {
        let (x, y) = (clock % 1688, clock / 1688 % 1066);
        Video {
            colour: [x as u8, y as u8, 7],
            enable: (112 + 248..1688 - 48).contains(&x) && (3 + 38..1066 - 1).contains(&y),
            hsync: x < 112,
            vsync: y < 3,
        }
    }

    fn show(clocks: Range<usize>, signal: impl Fn(usize) -> Video) -> (Monitor, Violations) {
        let (mut monitor, mut violations) = (Monitor::default(), Violations::default());
        clocks.for_each(|clock| monitor.watch(signal(clock), &mut violations));
        (monitor, violations)
    }

    #[test]
    fn good_timing_gives_whole_frames_wherever_it_is_joined() {
        let late_vsync = |clock| Video { vsync: vesa(clock - 360).vsync, ..vesa(clock) };
        for (start, frames) in [(41 * LINE, 2), (500 * LINE + 700, 1)] {
            for signal in [vesa, late_vsync] {
                let (monitor, violations) = show(start..2 * FRAME, signal);
                assert_eq!((monitor.frames.len(), violations.reports), (frames, vec![]));
                assert_eq!(monitor.frames[0].at(2, 1), [(360 + 2_u32) as u8, 42, 7]);
            }
        }
    }

    #[test]
    fn one_wrong_clock_is_reported() {
        let long_hsync = |clock| Video { hsync: clock % LINE < 113, ..vesa(clock) };
        show(0..FRAME, long_hsync).1.expect("hsync is wrong at clock 1440 of line 0");
        let early_vsync = |clock| Video { vsync: vesa(clock + 1).vsync, ..vesa(clock) };
        show(0..FRAME, early_vsync).1.expect("vsync");
        let (monitor, mut violations) = show(0..FRAME, |clock| vesa(clock + clock / 900_000));
        violations.expect("display");
        assert!(monitor.frames.is_empty());
    }
}
