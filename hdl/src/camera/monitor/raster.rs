//! VESA's timing for 1280×1024 at 60 Hz, from a clock of 108 MHz.

use hdrcam_protocol::camera::CLOCK_HZ;

use crate::camera::DISPLAY_HZ;
use crate::prelude::*;

/// The active part, front porch, sync and back porch of a line, in clocks.
const LINE: [usize; 4] = [1280, 48, 112, 248];
/// The same for a frame, in lines.
const FRAME: [usize; 4] = [1024, 1, 3, 38];
/// A refresh, in the camera's own clocks.
pub const REFRESH_CLOCKS: u32 = (total(LINE) * total(FRAME) * CLOCK_HZ as u64 / DISPLAY_HZ) as u32;
/// The lines that the test pattern's bars fill.
const BAR_LINES: usize = 768;

const fn total([active, front, sync, back]: [usize; 4]) -> u64 {
    (active + front + sync + back) as u64
}

block! {
    /// Counts along a line or down a frame.
    struct Axis(parts: [usize; 4]) {
        clock: Signal<In, Clock>,
        step: Signal<In, Bit>,
        position: Wire<Out> = Wire::new(11),
        first: Signal<Out, Bit>,
        active: Signal<Out, Bit>,
        sync: Signal<Out, Bit>,
        /// The last position of each part.
        ends: Vec<Number> = (1..=4).map(|n| number(parts[..n].iter().sum::<usize>() - 1)).collect(),
        count: Delay = Delay::holding(11, parts[0] as u64),
        is_first: Delay<Bit>,
        is_active: Delay<Bit>,
        is_sync: Delay<Bit>,
    }
}

impl Logic for Axis {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, is_first, is_active, is_sync);
        if self.step.val() {
            self.count.d.next = self.count.q.val() + 1;
            self.is_first.d.next = false;
            if self.count.q.val() == self.ends[0].val() {
                self.is_active.d.next = false;
            }
            if self.count.q.val() == self.ends[1].val() {
                self.is_sync.d.next = true;
            }
            if self.count.q.val() == self.ends[2].val() {
                self.is_sync.d.next = false;
            }
            if self.count.q.val() == self.ends[3].val() {
                self.count.d.next = 0.into();
                self.is_first.d.next = true;
                self.is_active.d.next = true;
            }
        }
        self.position.next = self.count.q.val();
        self.first.next = self.is_first.q.val();
        self.active.next = self.is_active.q.val();
        self.sync.next = self.is_sync.q.val();
    }
}

block! {
    /// Runs freely, from the first blanking. Both syncs are active high.
    pub struct Raster() {
        pub clock: Signal<In, Clock>,
        pub active: Signal<Out, Bit>,
        /// The first pixel of an active line.
        pub line_start: Signal<Out, Bit>,
        pub frame_start: Signal<Out, Bit>,
        pub hsync: Signal<Out, Bit>,
        pub vsync: Signal<Out, Bit>,
        /// Eight bars from white to black, over a ramp of all 256 greys: red, green and blue.
        pub pattern: Vec<Wire<Out>> = wires(3, 8),
        last_column: Number = number(total(LINE) as usize - 1),
        bar_lines: Number = number(BAR_LINES),
        grey_width: Number = number(LINE[0] / 256),
        /// The bit of the grey that turns each colour off.
        off_at: Vec<Number> = [0x40, 0x80, 0x20].map(number).into(),
        line_ends: Delay<Bit>,
        across: Axis = Axis::new(LINE),
        down: Axis = Axis::new(FRAME),
        grey: Delay = Delay::register(8),
        grey_step: Countdown = Countdown::new(LINE[0] / 256),
    }
}

impl Logic for Raster {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, line_ends, across, down, grey, grey_step);
        self.across.step.next = true;
        self.line_ends.d.next = self.across.position.val() == (self.last_column.val() - 1);
        self.down.step.next = self.line_ends.q.val();
        self.active.next = self.across.active.val() & self.down.active.val();
        self.line_start.next = self.across.first.val() & self.down.active.val();
        self.frame_start.next = self.across.first.val() & self.down.first.val();
        self.hsync.next = self.across.sync.val();
        self.vsync.next = self.down.sync.val();

        self.grey_step.length.next = self.grey_width.val();
        self.grey_step.restart.next = !self.across.active.val();
        self.grey_step.step.next = self.across.active.val();
        self.grey.d.next = 0.into();
        if self.across.active.val() {
            self.grey.d.next = self.grey.q.val() + self.grey_step.last.val();
        }
        for c in 0..3 {
            self.pattern[c].next = 0xff.into();
            if self.down.position.val() >= self.bar_lines.val() {
                self.pattern[c].next = self.grey.q.val();
            } else if (self.grey.q.val() & self.off_at[c].val()).any() {
                self.pattern[c].next = 0.into();
            }
        }
    }
}
