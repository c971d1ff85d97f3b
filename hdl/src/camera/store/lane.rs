//! From bursts back to one exposure's samples.

use hdrcam_protocol::camera::sensor::BITS;

use super::layout::*;
use crate::camera::bus::{Bus, LaneOutput, Setting};
use crate::crossing::{Clocks, Fifo};
use crate::prelude::*;
use crate::stream::Coverage;

block! {
    /// Reads on from where the processor set it, as far ahead as its FIFO allows. When `running`
    /// falls, it throws away what it read too far.
    ///
    /// Latency: 1 clock from `step` to `sample`.
    pub struct Lane(lane: usize) {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub running: Signal<In, Bit>,
        /// Words are still to come or to be thrown away.
        pub busy: Signal<Out, Bit>,
        pub wants: Signal<Out, Bit>,
        /// A pulse: the command to read `burst` is queued.
        pub granted: Signal<In, Bit>,
        pub burst: Wire<Out> = Wire::new(BURST_BITS),
        pub slot: Wire<Out> = Wire::new(SLOT_BITS),
        /// The clock of the next three.
        pub memory_clock: Signal<In, Clock>,
        pub push: Signal<In, Bit>,
        pub low: Wire<In> = Wire::new(HALF_BITS),
        pub high: Wire<In> = Wire::new(HALF_BITS),
        /// It has a sample, or is not in use.
        pub ready: Signal<Out, Bit>,
        pub step: Signal<In, Bit>,
        pub sample: Wire<Out> = Wire::new(BITS),
        /// Where the samples belong to the frame.
        pub columns: Wire<Out> = Wire::new(Coverage::SPAN_BITS),
        pub rows: Wire<Out> = Wire::new(Coverage::SPAN_BITS),
        sample_at: Vec<Number> = (0..WORD_SAMPLES / 2).map(|i| number(i * BITS)).collect(),
        last_phase: Number = number(WORD_SAMPLES - 1),
        last_word: Number = number(BURST_WORDS - 1),
        most_bursts: Number = number(FIFO_BURSTS - 1),
        is_early: Signal<Local, Bit>,
        pops: Signal<Local, Bit>,
        used: Setting = Setting::new(LaneOutput::Used.of(lane), 1),
        own_slot: Setting = Setting::new(LaneOutput::Slot.of(lane), SLOT_BITS),
        first_burst: Setting = Setting::new(LaneOutput::Burst.of(lane), BURST_BITS),
        first_word: Setting = Setting::new(LaneOutput::Word.of(lane), WORD_BITS),
        first_phase: Setting = Setting::new(LaneOutput::Phase.of(lane), bits_for(WORD_SAMPLES)),
        column_span: Setting = Setting::new(LaneOutput::Columns.of(lane), Coverage::SPAN_BITS),
        row_span: Setting = Setting::new(LaneOutput::Rows.of(lane), Coverage::SPAN_BITS),
        words: Fifo = Fifo::new(&[HALF_BITS; 2], FIFO_WORDS, 0, Clocks::Unrelated),
        at_burst: Delay = Delay::register(BURST_BITS),
        /// Granted, and not yet popped whole.
        bursts: Delay = Delay::register(bits_for(FIFO_BURSTS - 1)),
        burst_popped: Delay<Bit>,
        word: Delay = Delay::register(WORD_BITS),
        phase: Delay = Delay::register(bits_for(WORD_SAMPLES)),
        ends_word: Delay<Bit>,
        aligned: Delay<Bit>,
        skipping: Delay<Bit>,
        samples: Mux = Mux::new(WORD_SAMPLES, BITS),
        picked: Delay = Delay::register(BITS),
    }
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, used, own_slot, first_burst, first_word, first_phase);
        clock!(self, clock, column_span, row_span, burst_popped, aligned, skipping, picked);
        dff_setup!(self, clock, at_burst, bursts, word, phase, ends_word);
        self.used.bus.next = self.bus.val();
        self.own_slot.bus.next = self.bus.val();
        self.first_burst.bus.next = self.bus.val();
        self.first_word.bus.next = self.bus.val();
        self.first_phase.bus.next = self.bus.val();
        self.column_span.bus.next = self.bus.val();
        self.row_span.bus.next = self.bus.val();
        self.slot.next = self.own_slot.value.val();
        self.columns.next = self.column_span.value.val();
        self.rows.next = self.row_span.value.val();

        self.words.write_clock.next = self.memory_clock.val();
        self.words.read_clock.next = self.clock.val();
        self.words.push.next = self.push.val();
        self.words.in_data[0].next = self.low.val();
        self.words.in_data[1].next = self.high.val();

        // Words before the first go at one every second clock, which keeps the compare off `pop`.
        self.is_early.next =
            !self.aligned.q.val() & (self.word.q.val() != self.first_word.value.val());
        self.skipping.d.next =
            self.is_early.val() & self.words.valid.val() & !self.skipping.q.val();
        self.aligned.d.next = self.running.val() & !self.is_early.val();
        self.ready.next = !self.used.is_set.val() | (self.aligned.q.val() & self.words.valid.val());
        self.pops.next = !self.running.val()
            | self.skipping.q.val()
            | (self.step.val() & self.ends_word.q.val());
        self.words.pop.next = self.pops.val();
        self.burst_popped.d.next = false;
        if self.pops.val() & self.words.valid.val() {
            self.word.d.next = self.word.q.val() + 1;
            self.burst_popped.d.next = self.word.q.val() == self.last_word.val();
        }

        if self.granted.val() {
            self.at_burst.d.next = self.at_burst.q.val() + 1;
        }
        if self.granted.val() & !self.burst_popped.q.val() {
            self.bursts.d.next = self.bursts.q.val() + 1;
        } else if self.burst_popped.q.val() & !self.granted.val() {
            self.bursts.d.next = self.bursts.q.val() - 1;
        }
        self.wants.next = self.running.val()
            & self.used.is_set.val()
            & (self.bursts.q.val() != self.most_bursts.val());
        self.burst.next = self.at_burst.q.val();
        self.busy.next = self.bursts.q.val().any() | self.granted.val();

        if self.step.val() {
            self.phase.d.next = self.phase.q.val() + 1;
            self.ends_word.d.next = self.phase.q.val() == (self.last_phase.val() - 1);
            if self.ends_word.q.val() {
                self.phase.d.next = 0.into();
            }
        }
        if !self.running.val() {
            self.at_burst.d.next = self.first_burst.value.val();
            self.phase.d.next = self.first_phase.value.val();
            self.ends_word.d.next = self.first_phase.value.val() == self.last_phase.val();
        }
        if self.bus.val().reset {
            self.bursts.d.next = 0.into();
            self.word.d.next = 0.into();
        }

        self.samples.select.next = self.phase.q.val();
        for i in 0..self.sample_at.len() {
            self.samples.choice[i].next = self.words.out_data[0].val() >> self.sample_at[i].val();
            self.samples.choice[i + 6].next =
                self.words.out_data[1].val() >> self.sample_at[i].val();
        }
        self.picked.d.next = self.samples.chosen.val();
        self.sample.next = self.picked.q.val();
    }
}

const _: () = assert!(WORD_SAMPLES / 2 == 6);
