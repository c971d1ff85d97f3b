//! From samples to bursts.

use hdrcam_protocol::camera::sensor::BITS;

use super::layout::*;
use crate::camera::bus::{Bus, Output, Setting};
use crate::prelude::*;

block! {
    /// Packs a frame into the slot that the processor offered. However the frame ends, its last
    /// burst is filled up and written.
    pub struct Writer() {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub can_store: Signal<Out, Bit>,
        pub overflowed: Signal<Out, Bit>,
        pub storing: Signal<In, Bit>,
        pub has_sample: Signal<In, Bit>,
        pub sample: Wire<In> = Wire::new(BITS),
        /// For a whole burst.
        pub room: Signal<In, Bit>,
        pub push: Signal<Out, Bit>,
        pub half: Vec<Wire<Out>> = wires(2, HALF_BITS),
        /// The words of `burst` have been pushed.
        pub wants: Signal<Out, Bit>,
        /// A pulse: the command to write them is queued.
        pub granted: Signal<In, Bit>,
        pub burst: Wire<Out> = Wire::new(BURST_BITS),
        pub slot: Wire<Out> = Wire::new(SLOT_BITS),
        /// `slot` is still to be written from `burst` on.
        pub busy: Signal<Out, Bit>,
        sample_bits: Number = number(BITS),
        top_sample: Number = number(HALF_BITS - BITS),
        last_phase: Number = number(WORD_SAMPLES - 1),
        last_word: Number = number(BURST_WORDS - 1),
        starts: Signal<Local, Bit>,
        is_busy: Signal<Local, Bit>,
        offered_burst: Setting = Setting::new(Output::OfferedBurst, BURST_BITS),
        offered_slot: Setting = Setting::new(Output::OfferedSlot, SLOT_BITS),
        offered: Delay<Bit>,
        was_storing: Delay<Bit>,
        open: Delay<Bit>,
        gave_up: Delay<Bit>,
        arrived: Delay<Bit>,
        late_sample: Delay = Delay::register(BITS),
        mid_burst: Delay<Bit>,
        phase: Delay = Delay::register(bits_for(WORD_SAMPLES)),
        word: Delay = Delay::register(WORD_BITS),
        low: Delay = Delay::register(HALF_BITS),
        high: Delay = Delay::register(HALF_BITS),
        pushing: Delay<Bit>,
        waiting: Delay<Bit>,
        at_burst: Delay = Delay::register(BURST_BITS),
        in_slot: Delay = Delay::register(SLOT_BITS),
    }
}

impl Logic for Writer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            offered_burst,
            offered_slot,
            was_storing,
            arrived,
            late_sample,
            pushing
        );
        dff_setup!(self, clock, offered, open, gave_up, mid_burst, phase, word, low, high);
        dff_setup!(self, clock, waiting, at_burst, in_slot);
        self.offered_burst.bus.next = self.bus.val();
        self.offered_slot.bus.next = self.bus.val();
        if self.offered_slot.written.val() {
            self.offered.d.next = true;
        }
        if self.granted.val() {
            self.waiting.d.next = false;
            self.at_burst.d.next = self.at_burst.q.val() + 1;
        }

        self.was_storing.d.next = self.storing.val();
        self.starts.next = self.storing.val() & !self.was_storing.q.val();
        if self.starts.val() {
            self.offered.d.next = false;
            self.open.d.next = self.room.val();
            self.gave_up.d.next = !self.room.val();
            self.at_burst.d.next = self.offered_burst.value.val();
            self.in_slot.d.next = self.offered_slot.value.val();
        } else if self.open.q.val() & !(self.storing.val() & self.room.val()) {
            self.open.d.next = false;
            self.gave_up.d.next = self.storing.val();
        }

        self.arrived.d.next = self.has_sample.val() & self.storing.val();
        self.late_sample.d.next = self.sample.val();
        self.pushing.d.next = false;
        if (self.open.q.val() & self.arrived.q.val())
            | (!self.open.q.val() & self.mid_burst.q.val())
        {
            self.high.d.next = (self.high.q.val() >> self.sample_bits.val())
                | (self.late_sample.q.val() << self.top_sample.val());
            self.low.d.next = (self.low.q.val() >> self.sample_bits.val())
                | (self.high.q.val() << self.top_sample.val());
            self.mid_burst.d.next = true;
            self.phase.d.next = self.phase.q.val() + 1;
            if self.phase.q.val() == self.last_phase.val() {
                self.phase.d.next = 0.into();
                self.word.d.next = self.word.q.val() + 1;
                self.pushing.d.next = true;
                if self.word.q.val() == self.last_word.val() {
                    self.mid_burst.d.next = false;
                    self.waiting.d.next = true;
                }
            }
        }
        if self.bus.val().reset {
            self.offered.d.next = false;
            self.open.d.next = false;
            self.mid_burst.d.next = false;
            self.waiting.d.next = false;
            self.phase.d.next = 0.into();
            self.word.d.next = 0.into();
        }

        self.is_busy.next = self.open.q.val() | self.mid_burst.q.val() | self.waiting.q.val();
        self.can_store.next = self.offered.q.val() & !self.is_busy.val();
        self.overflowed.next = self.gave_up.q.val();
        self.push.next = self.pushing.q.val();
        self.half[0].next = self.low.q.val();
        self.half[1].next = self.high.q.val();
        self.wants.next = self.waiting.q.val();
        self.burst.next = self.at_burst.q.val();
        self.slot.next = self.in_slot.q.val();
        self.busy.next = self.is_busy.val();
    }
}
