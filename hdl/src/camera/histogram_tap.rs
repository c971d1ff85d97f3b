//! Lets the processor see the radiance histogram.

use super::bus::{Bus, Input, Output, REPLY_BITS, Readout, Setting};
use crate::prelude::*;

/// The beats that are kept: more than the histogram and the summary after it.
const DEPTH: usize = 512;
const ADDRESS_BITS: usize = DEPTH.ilog2() as usize;

block! {
    /// Keeps the first word of the last beats of the core's statistics, as they pass.
    pub struct HistogramTap() {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub reply: Wire<Out> = Wire::new(REPLY_BITS),
        pub passes: Signal<In, Bit>,
        pub word: Wire<In> = Wire::new(REPLY_BITS),
        passed: Delay<Bit>,
        late_word: Delay = Delay::register(REPLY_BITS),
        position: Delay = Delay::register(ADDRESS_BITS),
        words: Ram = Ram::new(RamKind::Block, DEPTH, &[REPLY_BITS]),
        asked: Setting = Setting::new(Output::Beat, ADDRESS_BITS),
        count: Readout = Readout::new(Input::BeatWord),
    }
}

impl HistogramTap {
    /// What to write to [`Output::Beat`] for the histogram's first bin, once all has passed.
    pub const FIRST_BIN: u32 = (DEPTH - BINS - 1) as u32;
}

impl Logic for HistogramTap {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, passed, late_word, position, words, asked, count);
        self.passed.d.next = self.passes.val();
        self.late_word.d.next = self.word.val();
        self.position.d.next = self.position.q.val() + self.passed.q.val();
        if self.bus.val().reset {
            self.position.d.next = 0.into();
        }
        self.words.write.next = self.passed.q.val();
        self.words.write_address.next = self.position.q.val();
        self.words.write_data[0].next = self.late_word.q.val();

        self.asked.bus.next = self.bus.val();
        self.words.read.next = true;
        self.words.read_address.next = self.position.q.val() + self.asked.value.val();
        self.count.bus.next = self.bus.val();
        self.count.value.next = self.words.read_data[0].val();
        self.reply.next = self.count.reply.val();
    }
}
