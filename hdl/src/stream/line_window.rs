//! A window that slides along a line.

use super::idle;
use crate::prelude::*;

/// Steers [`Taps`] so that they hold a pixel and its neighbours, whatever idle clocks come.
/// Within a line the window moves with each pixel. Between lines it moves on every clock, which
/// pushes a line's end out with no help from the next.
///
/// Latency: `radius + 2` clocks, if no clock is idle.
#[derive(LogicBlock)]
pub struct LineWindow {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Lets a line that was cut off drain.
    pub reset: Signal<In, Bit>,
    /// Of the pixel that reaches the taps one clock later.
    pub marks_in: Signal<In, Marks>,
    /// For the taps.
    pub shift: Signal<Out, Bit>,
    /// Of the pixel in the middle tap.
    pub marks_out: Signal<Out, Marks>,
    /// Bit `i` is set if tap `i` is in the middle pixel's line.
    pub in_line: Wire<Out>,
    idle: Constant<Marks>,
    tap: Signal<Local, Marks>,
    unbroken: Signal<Local, Bit>,
    mid_line: Delay<Bit>,
    shifting: Delay<Bit>,
    centre: Delay<Marks>,
    /// The marks about to enter, then those of each tap.
    held: Vec<Delay<Marks>>,
    _radius: usize,
}

impl LineWindow {
    /// Clocks from `marks_in` to `marks_out`.
    pub const fn latency(radius: usize) -> usize {
        radius + 2
    }

    /// For `radius` neighbours on each side.
    pub fn new(radius: usize) -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            marks_in: Signal::default(),
            shift: Signal::default(),
            marks_out: Signal::default(),
            in_line: Wire::new(2 * radius + 1),
            idle: idle(),
            tap: Signal::default(),
            unbroken: Signal::default(),
            mid_line: Delay::default(),
            shifting: Delay::default(),
            centre: Delay::default(),
            held: many(2 * radius + 2, Delay::default),
            _radius: radius,
        }
    }
}

impl Logic for LineWindow {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, mid_line, shifting, centre, held[0]);
        self.mid_line.d.next = (self.mid_line.q.val() | self.marks_in.val().valid)
            & !(self.marks_in.val().line_end | self.reset.val());
        self.shifting.d.next = self.marks_in.val().valid | !self.mid_line.q.val();
        self.shift.next = self.shifting.q.val();

        self.held[0].d.next = self.marks_in.val();
        for i in 1..self.held.len() {
            dff_setup!(self, clock, held[i]);
            if self.shifting.q.val() {
                self.held[i].d.next = self.held[i - 1].q.val();
            }
        }

        self.centre.d.next = self.idle.val();
        for middle in self._radius..(self._radius + 1) {
            if self.shifting.q.val() {
                self.centre.d.next = self.held[middle].q.val();
            }
            self.in_line.next = 0.into();
            self.in_line.next = self.in_line.val().replace_bit(middle, true);
            // A newer tap is in the line unless the line ends before it.
            self.unbroken.next = true;
            for step in 0..self._radius {
                self.tap.next = self.held[middle - step + 1].q.val();
                self.unbroken.next = self.unbroken.val() & !self.tap.val().line_end;
                if self.unbroken.val() {
                    self.in_line.next = self.in_line.val().replace_bit(middle - step - 1, true);
                }
            }
        }
        // An older tap is in the line unless it, or one nearer, is idle or a line's end.
        self.unbroken.next = true;
        for i in (self._radius + 2)..self.held.len() {
            self.tap.next = self.held[i].q.val();
            self.unbroken.next =
                self.unbroken.val() & self.tap.val().valid & !self.tap.val().line_end;
            if self.unbroken.val() {
                self.in_line.next = self.in_line.val().replace_bit(i - 1, true);
            }
        }
        self.marks_out.next = self.centre.q.val();
    }
}

/// The values in a [`LineWindow`].
#[derive(LogicBlock)]
pub struct Taps {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// From the window.
    pub shift: Signal<In, Bit>,
    /// The value that enters.
    pub d: Wire<In>,
    /// The taps, newest first.
    pub q: Vec<Wire<Out>>,
    held: Vec<Held>,
}

impl Taps {
    /// For `radius` neighbours on each side, of `bits` each.
    pub fn new(radius: usize, bits: usize) -> Self {
        Self {
            clock: Signal::default(),
            shift: Signal::default(),
            d: Wire::new(bits),
            q: wires(2 * radius + 1, bits),
            held: many(2 * radius + 1, || Held::new(bits, 0)),
        }
    }
}

impl Logic for Taps {
    #[hdl_gen]
    fn update(&mut self) {
        self.held[0].d.next = self.d.val();
        for i in 1..self.held.len() {
            self.held[i].d.next = self.held[i - 1].q.val();
        }
        for i in 0..self.held.len() {
            clock!(self, clock, held[i]);
            self.held[i].enable.next = self.shift.val();
            self.q[i].next = self.held[i].q.val();
        }
    }
}
