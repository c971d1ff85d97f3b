//! The registers that can be written.

use std::ops::RangeInclusive;

use super::Request;
use super::lite_port::{ACCEPTS_BIT, READABLE_BIT, REPLY_BITS};
use crate::prelude::*;

/// Settings are in the first 64 words. Word 0 holds none, and stands for every other address.
const SLOT_BITS: usize = 6;
/// The widest setting.
const VALUE_BITS: usize = 14;

/// One word of a [`Bank`].
pub struct Setting {
    pub address: u16,
    pub limits: RangeInclusive<u64>,
    /// Its values are multiples of this: 1, 2 or 4.
    pub step: u64,
    pub power_up: u64,
    /// It does not wait for `commit`.
    pub is_immediate: bool,
}

impl Setting {
    fn slot(&self) -> usize {
        usize::from(self.address) / 4
    }

    fn width(&self) -> usize {
        bits_for(*self.limits.end() as usize)
    }
}

/// Keeps each setting as written and as in use. Reads come from a copy in RAM, and limits from a
/// ROM, which spares a wide multiplexer and a comparator for each setting.
///
/// Latency: 5 clocks from `request` to `reply`.
#[derive(LogicBlock)]
pub struct Bank {
    pub clock: Signal<In, Clock>,
    pub request: Signal<In, Request>,
    pub reply: Wire<Out>,
    /// Puts what was last written to use.
    pub commit: Signal<In, Bit>,
    /// Each word in use.
    pub value: Vec<Wire<Out>>,
    own_slot: Vec<Number>,
    is_immediate: Vec<Constant<Bit>>,
    value_bits: Number,
    readable: Number,
    accepts: Number,
    word: Wire<Local>,
    data: Wire<Local>,
    least: Wire<Local>,
    most: Wire<Local>,
    slot: Delay,
    copy: DualPortRam,
    /// The low bits that must be clear, the greatest value, then the least; zero where there is no setting.
    limits: DualPortRam,
    exists: Delay<Bit>,
    fits: Delay<Bit>,
    answer: Delay,
    written: Vec<Held>,
    in_use: Vec<Held>,
}

impl Bank {
    pub const LATENCY: usize = 1 + DualPortRam::LATENCY + 2;

    pub fn new(settings: &[Setting]) -> Self {
        let (mut power_up, mut limits) = ([0; 1 << SLOT_BITS], [0; 1 << SLOT_BITS]);
        for setting in settings {
            assert!(setting.slot() > 0 && setting.width() <= VALUE_BITS);
            power_up[setting.slot()] = setting.power_up;
            let fields = [setting.step - 1, *setting.limits.end(), *setting.limits.start()];
            limits[setting.slot()] =
                fields.iter().fold(0, |word, field| word << VALUE_BITS | field);
        }
        let copies = || settings.iter().map(|s| Held::new(s.width(), s.power_up)).collect();
        Self {
            clock: Signal::default(),
            request: Signal::default(),
            reply: Wire::new(REPLY_BITS),
            commit: Signal::default(),
            value: settings.iter().map(|s| Wire::new(s.width())).collect(),
            own_slot: settings.iter().map(|s| number(s.slot())).collect(),
            is_immediate: settings.iter().map(|s| Constant::new(s.is_immediate)).collect(),
            value_bits: number(VALUE_BITS),
            readable: number(1_u64 << READABLE_BIT),
            accepts: number(1_u64 << ACCEPTS_BIT),
            word: Wire::new(32),
            data: Wire::new(VALUE_BITS),
            least: Wire::new(VALUE_BITS),
            most: Wire::new(VALUE_BITS),
            slot: Delay::register(SLOT_BITS),
            copy: DualPortRam::new(&power_up, VALUE_BITS),
            limits: DualPortRam::new(&limits, 2 * VALUE_BITS + 2),
            exists: Delay::default(),
            fits: Delay::default(),
            answer: Delay::register(REPLY_BITS),
            written: copies(),
            in_use: copies(),
        }
    }
}

impl Logic for Bank {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, slot, copy, limits, exists, fits, answer);
        self.slot.d.next = 0.into();
        if (self.request.val().address & 0xff03) == 0 {
            self.slot.d.next = bit_cast::<64, 16>(self.request.val().address) >> 2;
        }
        self.word.next = bit_cast::<64, 32>(self.request.val().data);
        self.data.next = self.word.val();

        self.copy.write.next = self.request.val().store;
        self.copy.write_data.next = self.data.val();
        self.copy.address_a.next = self.slot.q.val();
        self.copy.address_b.next = 0.into();
        self.limits.write.next = false;
        self.limits.write_data.next = 0.into();
        self.limits.address_a.next = self.slot.q.val();
        self.limits.address_b.next = 0.into();

        self.least.next = self.limits.data_a.val();
        self.most.next = self.limits.data_a.val() >> self.value_bits.val();
        self.exists.d.next = self.most.val().any();
        self.fits.d.next = ((self.word.val() >> self.value_bits.val()) == 0)
            & !(((self.limits.data_a.val() >> self.value_bits.val()) >> self.value_bits.val())
                & self.data.val())
            .any()
            & (self.data.val() >= self.least.val())
            & (self.data.val() <= self.most.val());
        if !self.exists.q.val() {
            self.answer.d.next = 0.into();
        } else if self.fits.q.val() {
            self.answer.d.next = self.copy.data_a.val() | self.readable.val() | self.accepts.val();
        } else {
            self.answer.d.next = self.copy.data_a.val() | self.readable.val();
        }
        self.reply.next = self.answer.q.val();

        for i in 0..self.value.len() {
            clock!(self, clock, written[i], in_use[i]);
            self.written[i].enable.next =
                self.request.val().store && (self.slot.q.val() == self.own_slot[i].val());
            self.written[i].d.next = self.data.val();
            self.in_use[i].enable.next = self.commit.val() | self.is_immediate[i].val();
            self.in_use[i].d.next = self.written[i].q.val();
            self.value[i].next = self.in_use[i].q.val();
        }
    }
}
