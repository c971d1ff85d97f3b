//! The register map's decoder.

use hdrcam_model::fixed::Settings;
use hdrcam_protocol::layout::{HOLD, PAUSE};
use hdrcam_protocol::{Access, IDENTITY, Register, Table};

use super::Request;
use super::bank::{Bank, Setting};
use super::lite_port::REPLY_BITS;
use super::register::{Readout, TableWindow};
use crate::prelude::*;
use crate::words;

const COUNTER_BITS: usize = 16;

const READOUTS: [Register; 6] = [
    Register::Identity,
    Register::Shape,
    Register::Status,
    Register::Frames,
    Register::Damaged,
    Register::LogAverage,
];

/// Every word that acts at the next frame, by address: its register, element and width.
pub(super) fn setting_words(shape: Shape) -> Vec<(Register, usize, usize)> {
    let words = |&register: &Register| {
        let most = words::limits(register, shape).map_or(0, |limits| *limits.end());
        (0..register.elements(shape.exposures)).map(move |i| (register, i, bits_for(most as usize)))
    };
    let acts_next_frame = |register: &&Register| register.info().access == Access::NextFrame;
    Register::ALL.iter().filter(acts_next_frame).flat_map(words).collect()
}

/// Answers every [`Register`] and [`Table`]. Settings and tables keep their values through a
/// reset.
#[derive(LogicBlock)]
pub struct Registers {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Clears the counters.
    pub reset: Signal<In, Bit>,
    /// From the port.
    pub request: Signal<In, Request>,
    /// To the port.
    pub reply: Wire<Out>,
    /// A pulse before each frame, which puts the written settings to use.
    pub starting: Signal<In, Bit>,
    /// A pulse after each frame.
    pub finished: Signal<In, Bit>,
    /// A frame is in the core.
    pub busy: Signal<In, Bit>,
    /// Rises once for each damaged frame.
    pub damaged: Signal<In, Bit>,
    /// For its register.
    pub log_average: Wire<In>,
    /// No frame may start.
    pub pause: Signal<Out, Bit>,
    /// The settings in use, for [`NamedSettings`](super::NamedSettings).
    pub in_use: Vec<Wire<Out>>,
    /// A pulse for each table: store `load_word` as the entry for `load_code`.
    pub load: Vec<Signal<Out, Bit>>,
    /// The entry's code.
    pub load_code: Wire<Out>,
    /// The entry.
    pub load_word: Wire<Out>,
    identity_word: Number,
    shape_word: Number,
    hold_bit: Number,
    pause_bit: Number,
    commit: Delay<Bit>,
    frame_count: Delay,
    was_damaged: Delay<Bit>,
    damage_count: Delay,
    code: Delay,
    word: Delay,
    readout: Vec<Readout>,
    /// `CONTROL`, then the words of `in_use`.
    bank: Bank,
    window: Vec<TableWindow>,
}

impl Registers {
    /// For a core of `shape` that powers up with `settings`.
    pub fn new(shape: Shape, settings: &Settings) -> Self {
        let setting = |register: Register, i: usize| Setting {
            address: register.address(i),
            limits: words::limits(register, shape).expect("a setting has limits"),
            step: words::step(register, shape),
            power_up: words::register(register, settings, shape)[i],
            is_immediate: register.info().access == Access::Immediate,
        };
        let all = setting_words(shape);
        let mut writable = vec![setting(Register::Control, 0)];
        writable.extend(all.iter().map(|word| setting(word.0, word.1)));
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            request: Signal::default(),
            reply: Wire::new(REPLY_BITS),
            starting: Signal::default(),
            finished: Signal::default(),
            busy: Signal::default(),
            damaged: Signal::default(),
            log_average: Wire::new(LOG_BITS),
            pause: Signal::default(),
            in_use: all.iter().map(|&(_, _, width)| Wire::new(width)).collect(),
            load: many(Table::ALL.len(), Signal::default),
            load_code: Wire::new(shape.bits),
            load_word: Wire::new(32),
            identity_word: number(IDENTITY),
            shape_word: number(words::shape(shape)),
            hold_bit: number(HOLD.offset),
            pause_bit: number(PAUSE.offset),
            commit: Delay::default(),
            frame_count: Delay::register(COUNTER_BITS),
            was_damaged: Delay::default(),
            damage_count: Delay::register(COUNTER_BITS),
            code: Delay::register(shape.bits),
            word: Delay::register(32),
            readout: READOUTS.map(Readout::new).into(),
            bank: Bank::new(&writable),
            window: Table::ALL.map(|table| TableWindow::new(table, shape)).into(),
        }
    }
}

impl Logic for Registers {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, commit, frame_count, was_damaged, code, word, bank);
        dff_setup!(self, clock, damage_count);
        self.bank.request.next = self.request.val();
        self.bank.commit.next = self.commit.q.val();
        self.reply.next = self.bank.reply.val();
        self.pause.next = self.bank.value[0].val().get_bit(self.pause_bit.val().index());
        self.commit.d.next =
            self.starting.val() & !self.bank.value[0].val().get_bit(self.hold_bit.val().index());
        for i in 0..self.in_use.len() {
            self.in_use[i].next = self.bank.value[i + 1].val();
        }

        self.frame_count.d.next = self.frame_count.q.val() + self.finished.val();
        self.was_damaged.d.next = self.damaged.val();
        if self.damaged.val() & !self.was_damaged.q.val() {
            self.damage_count.d.next = self.damage_count.q.val() + 1;
        }
        if self.reset.val() {
            self.frame_count.d.next = 0.into();
            self.damage_count.d.next = 0.into();
        }
        self.readout[0].value.next = self.identity_word.val();
        self.readout[1].value.next = self.shape_word.val();
        self.readout[2].value.next = bits::<64>(0) + self.busy.val();
        self.readout[3].value.next = self.frame_count.q.val();
        self.readout[4].value.next = self.damage_count.q.val();
        self.readout[5].value.next = self.log_average.val();
        for i in 0..self.readout.len() {
            clock!(self, clock, readout[i]);
            self.readout[i].request.next = self.request.val();
            self.reply.next = self.reply.val() | self.readout[i].reply.val();
        }

        self.code.d.next = bit_cast::<64, 16>(self.request.val().address) >> 2;
        self.word.d.next = bit_cast::<64, 32>(self.request.val().data);
        self.load_code.next = self.code.q.val();
        self.load_word.next = self.word.q.val();
        for i in 0..self.window.len() {
            clock!(self, clock, window[i]);
            self.window[i].request.next = self.request.val();
            self.window[i].busy.next = self.busy.val();
            self.reply.next = self.reply.val() | self.window[i].reply.val();
            self.load[i].next = self.window[i].load.val();
        }
    }
}
