//! A window that slides along a line.

use super::idle;
use crate::prelude::*;

/// Steers [`Taps`](super::Taps) so that they hold a beat and its neighbours, whatever idle clocks come.
/// Within a line the window moves with each beat. Between lines it moves on every clock, which
/// pushes a line's end out with no help from the next.
///
/// Latency: [`latency`](Self::latency), if no clock is idle.
#[derive(LogicBlock)]
pub struct LineWindow {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Lets a line that was cut off drain.
    pub reset: Signal<In, Bit>,
    /// Of the beat that reaches the taps one clock later.
    pub marks_in: Signal<In, Marks>,
    /// For the taps.
    pub shift: Signal<Out, Bit>,
    /// Of the beat in the middle.
    pub marks_out: Signal<Out, Marks>,
    /// For each lane: bit `i` is set if its tap `i` is in the middle beat's line.
    pub in_line: Vec<Wire<Out>>,
    /// Likewise for the beats.
    beats: Wire<Local>,
    /// The beat that each lane's each tap is in.
    beat_of: Vec<Number>,
    idle: Constant<Marks>,
    tap: Signal<Local, Marks>,
    unbroken: Signal<Local, Bit>,
    mid_line: Delay<Bit>,
    shifting: Delay<Bit>,
    centre: Delay<Marks>,
    /// The marks about to enter, then those of each tap.
    held: Vec<Delay<Marks>>,
    /// In beats.
    _radius: usize,
    _span: usize,
}

impl LineWindow {
    /// Clocks from `marks_in` to `marks_out`.
    pub const fn latency(radius: usize, lanes: usize) -> usize {
        radius.div_ceil(lanes) + 2
    }

    /// For `pixels` neighbours on each side of each of `lanes` pixels.
    pub fn new(pixels: usize, lanes: usize) -> Self {
        let (radius, span) = (pixels.div_ceil(lanes), 2 * pixels + 1);
        let beat_of = |n: usize| ((radius + 1) * lanes - 1 - pixels - n / span + n % span) / lanes;
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            marks_in: Signal::default(),
            shift: Signal::default(),
            marks_out: Signal::default(),
            in_line: wires(lanes, span),
            beats: Wire::new(2 * radius + 1),
            beat_of: (0..lanes * span).map(beat_of).map(number).collect(),
            idle: idle(),
            tap: Signal::default(),
            unbroken: Signal::default(),
            mid_line: Delay::default(),
            shifting: Delay::default(),
            centre: Delay::default(),
            held: many(2 * radius + 2, Delay::default),
            _radius: radius,
            _span: span,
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
            self.beats.next = 0.into();
            self.beats.next = self.beats.val().replace_bit(middle, true);
            // A newer tap is in the line unless the line ends before it.
            self.unbroken.next = true;
            for step in 0..self._radius {
                self.tap.next = self.held[middle - step + 1].q.val();
                self.unbroken.next = self.unbroken.val() & !self.tap.val().line_end;
                if self.unbroken.val() {
                    self.beats.next = self.beats.val().replace_bit(middle - step - 1, true);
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
                self.beats.next = self.beats.val().replace_bit(i - 1, true);
            }
        }
        for span in self._span..(self._span + 1) {
            for lane in 0..self.in_line.len() {
                self.in_line[lane].next = 0.into();
                for i in 0..self._span {
                    if self.beats.val().get_bit(self.beat_of[lane * span + i].val().index()) {
                        self.in_line[lane].next = self.in_line[lane].val().replace_bit(i, true);
                    }
                }
            }
        }
        self.marks_out.next = self.centre.q.val();
    }
}
