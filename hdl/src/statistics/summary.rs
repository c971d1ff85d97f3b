//! The log-average and the extremes.

use hdrcam_model::golden::INITIAL_AVERAGE;

use super::extremes::Extremes;
use crate::prelude::*;

/// Finds a frame's least, greatest and mean log luminance. The sum becomes the mean in place,
/// by long division.
///
/// Latency: 31 clocks, and 1 for each doubling of lanes, from the frame's end to `log_average`.
#[derive(LogicBlock)]
pub struct Summary {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Also forgets the last average.
    pub reset: Signal<In, Bit>,
    /// Makes ready for a frame.
    pub restart: Signal<In, Bit>,
    /// Of `luminance`.
    pub marks: Signal<In, Marks>,
    /// Each lane's log luminance.
    pub luminance: Vec<Wire<In>>,
    /// The mean of the latest whole frame.
    pub log_average: Wire<Out>,
    /// The least since `restart`.
    pub darkest: Wire<Out>,
    /// The greatest.
    pub brightest: Wire<Out>,
    initial_average: Number,
    greatest_log: Number,
    /// The remainder is the sum from this bit up.
    remainder_at: Number,
    sign_bit: Number,
    remainder: Wire<Local>,
    unused_bits: Wire<Local>,
    lanes: Number,
    beat: Extremes,
    clearing: Delay<Bit>,
    least: Delay,
    most: Delay,
    pixels: Delay,
    sum: Delay,
    trial: Delay,
    dividing: Delay<Bit>,
    deciding: Delay<Bit>,
    divided: Delay<Bit>,
    mean: Delay,
}

impl Summary {
    /// For frames of up to `pixels`, in beats of `lanes`.
    pub fn new(pixels: usize, lanes: usize) -> Self {
        let count_bits = bits_for(pixels);
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            restart: Signal::default(),
            marks: Signal::default(),
            luminance: wires(lanes, LOG_BITS),
            log_average: Wire::new(LOG_BITS),
            darkest: Wire::new(LOG_BITS),
            brightest: Wire::new(LOG_BITS),
            initial_average: number(INITIAL_AVERAGE),
            greatest_log: number((1 << LOG_BITS) - 1),
            remainder_at: number(LOG_BITS - 1),
            sign_bit: number(count_bits + 1),
            remainder: Wire::new(count_bits + 1),
            unused_bits: Wire::new(LOG_BITS - 1),
            lanes: number(lanes),
            beat: Extremes::new(lanes),
            clearing: Delay::default(),
            least: Delay::register(LOG_BITS),
            most: Delay::register(LOG_BITS),
            pixels: Delay::register(count_bits),
            sum: Delay::register(count_bits + LOG_BITS),
            trial: Delay::register(count_bits + 2),
            dividing: Delay::default(),
            deciding: Delay::default(),
            // Two clocks for each bit of the quotient.
            divided: Delay::by(2 * LOG_BITS + 1),
            mean: Delay::holding(LOG_BITS, INITIAL_AVERAGE.into()),
        }
    }
}

impl Logic for Summary {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, beat, clearing, trial, deciding, divided);
        dff_setup!(self, clock, least, most, pixels, sum, dividing, mean);
        self.beat.marks_in.next = self.marks.val();
        for lane in 0..self.luminance.len() {
            self.beat.luminance[lane].next = self.luminance[lane].val();
        }
        if self.beat.marks_out.val().valid {
            self.pixels.d.next = self.pixels.q.val() + self.lanes.val();
            self.sum.d.next = self.sum.q.val() + self.beat.total.val();
            if self.beat.least.val() < self.least.q.val() {
                self.least.d.next = self.beat.least.val();
            }
            if self.beat.most.val() > self.most.q.val() {
                self.most.d.next = self.beat.most.val();
            }
        }

        self.remainder.next = self.sum.q.val() >> self.remainder_at.val();
        self.unused_bits.next = self.sum.q.val();
        self.trial.d.next = self.remainder.val() - self.pixels.q.val();
        self.deciding.d.next = self.dividing.q.val() & !self.deciding.q.val();
        if self.deciding.q.val() {
            self.sum.d.next = self.sum.q.val() << 1;
            if !self.trial.q.val().get_bit(self.sign_bit.val().index()) {
                self.sum.d.next = (((self.trial.q.val() << self.remainder_at.val())
                    | self.unused_bits.val())
                    << 1)
                    | 1;
            }
        }
        self.divided.d.next = self.beat.marks_out.val().frame_end;
        if self.beat.marks_out.val().frame_end {
            self.dividing.d.next = true;
        }
        if self.divided.q.val() {
            self.dividing.d.next = false;
            self.mean.d.next = self.sum.q.val();
        }

        self.clearing.d.next = self.restart.val() | self.reset.val();
        if self.clearing.q.val() {
            self.least.d.next = self.greatest_log.val();
            self.most.d.next = 0.into();
            self.pixels.d.next = 0.into();
            self.sum.d.next = 0.into();
        }
        if self.reset.val() {
            self.mean.d.next = self.initial_average.val();
        }
        self.log_average.next = self.mean.q.val();
        self.darkest.next = self.least.q.val();
        self.brightest.next = self.most.q.val();
    }
}
