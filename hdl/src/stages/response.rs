//! From codes to log radiance.

use hdrcam_model::fixed::Tables;
use hdrcam_protocol::{self as protocol, layout};

use crate::prelude::*;
use crate::words;

/// Reads the response table for each channel and the weight table for each pixel, and adds
/// each exposure's offset (Bouderbane eq. 6). The outputs are those of the model's `Reading`.
///
/// Latency: 6 clocks.
#[derive(LogicBlock)]
pub struct Response {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Stops by which each exposure is short.
    pub offset: Vec<Wire<In>>,
    /// Stores `load_word` in the response table. Only between frames.
    pub load_response: Signal<In, Bit>,
    /// The same for the weight table.
    pub load_weight: Signal<In, Bit>,
    /// The code whose entry is stored.
    pub load_code: Wire<In>,
    /// The entry.
    pub load_word: Wire<In>,
    /// Of `code` and `touched`.
    pub marks_in: Signal<In, Marks>,
    /// Each channel of each exposure.
    pub code: Vec<Wire<In>>,
    /// Whether a clipped sample went into each exposure's pixel.
    pub touched: Vec<Signal<In, Bit>>,
    /// Of all that follows.
    pub marks_out: Signal<Out, Marks>,
    /// For each channel.
    pub radiance: Vec<Wire<Out>>,
    /// For each channel.
    pub strictness: Vec<Wire<Out>>,
    /// For each channel.
    pub headroom: Vec<Wire<Out>>,

    /// For each exposure.
    pub clipped: Vec<Signal<Out, Bit>>,
    /// For each exposure.
    pub hat: Vec<Wire<Out>>,
    /// For each exposure.
    pub fade: Vec<Wire<Out>>,
    /// For each exposure.
    pub tolerance: Vec<Wire<Out>>,
    marks: Delay<Marks>,
    response_table: Table,
    weight_table: Table,
    late_code: Vec<Delay>,
    brightest: Vec<Brightest>,
    late_touched: Vec<Delay<Bit>>,
    channel: Vec<ChannelEntry>,
    pixel: Vec<PixelEntry>,
}

impl Response {
    /// Clocks from input to output.
    pub const LATENCY: usize = Brightest::LATENCY + Table::LATENCY + 1;

    /// For a core of `shape` that powers up with `tables`.
    pub fn new(shape: Shape, tables: &Tables) -> Self {
        let (count, channels) = (shape.exposures * shape.lanes, 3 * shape.exposures * shape.lanes);
        let table = |which: protocol::Table, readers| {
            let width = which.fields().iter().map(|field| field.bits).sum();
            Table::new(&words::table(tables, which), width, readers)
        };
        Self {
            clock: Signal::default(),
            offset: wires(shape.exposures, STOPS_BITS),
            load_response: Signal::default(),
            load_weight: Signal::default(),
            load_code: Wire::new(shape.bits),
            load_word: Wire::new(32),
            marks_in: Signal::default(),
            code: wires(channels, shape.bits),
            touched: many(count, Signal::default),
            marks_out: Signal::default(),
            radiance: wires(channels, LOG_BITS),
            strictness: wires(channels, STRICTNESS_BITS),
            headroom: wires(channels, HEADROOM_BITS),

            clipped: many(count, Signal::default),
            hat: wires(count, TABLE_COST_BITS),
            fade: wires(count, TABLE_COST_BITS),
            tolerance: wires(count, TABLE_COST_BITS),
            marks: Delay::by(Self::LATENCY),
            response_table: table(protocol::Table::Response, channels),
            weight_table: table(protocol::Table::Weight, count),
            late_code: many(channels, || Delay::new(shape.bits, Brightest::LATENCY)),
            brightest: many(count, || Brightest::new(shape.bits)),
            late_touched: many(count, || Delay::by(Self::LATENCY - 1)),
            channel: many(channels, ChannelEntry::new),
            pixel: many(count, PixelEntry::new),
        }
    }
}

impl Logic for Response {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, marks, response_table, weight_table);
        self.marks.d.next = self.marks_in.val();
        self.marks_out.next = self.marks.q.val();
        self.response_table.write.next = self.load_response.val();
        self.response_table.write_address.next = self.load_code.val();
        self.response_table.write_data.next = self.load_word.val();
        self.weight_table.write.next = self.load_weight.val();
        self.weight_table.write_address.next = self.load_code.val();
        self.weight_table.write_data.next = self.load_word.val();

        for i in 0..self.channel.len() {
            clock!(self, clock, late_code[i], channel[i]);
            self.late_code[i].d.next = self.code[i].val();
            self.response_table.address[i].next = self.late_code[i].q.val();
            self.channel[i].word.next = self.response_table.data[i].val();
            for n in self.offset.len()..(self.offset.len() + 1) {
                self.channel[i].offset.next = self.offset[i / 3 % n].val();
            }
            self.channel[i].touched.next = self.late_touched[i / 3].q.val();
            self.radiance[i].next = self.channel[i].radiance.val();
            self.strictness[i].next = self.channel[i].strictness.val();
            self.headroom[i].next = self.channel[i].headroom.val();
        }
        for k in 0..self.pixel.len() {
            clock!(self, clock, brightest[k], late_touched[k], pixel[k]);
            self.brightest[k].red.next = self.code[3 * k].val();
            self.brightest[k].green.next = self.code[3 * k + 1].val();
            self.brightest[k].blue.next = self.code[3 * k + 2].val();
            self.weight_table.address[k].next = self.brightest[k].code.val();
            self.late_touched[k].d.next = self.touched[k].val();
            self.pixel[k].word.next = self.weight_table.data[k].val();
            self.pixel[k].touched.next = self.late_touched[k].q.val();
            self.hat[k].next = self.pixel[k].hat.val();
            self.fade[k].next = self.pixel[k].fade.val();
            self.tolerance[k].next = self.pixel[k].tolerance.val();
            self.clipped[k].next = self.pixel[k].was_touched.val()
                | self.channel[3 * k].at_white.val()
                | self.channel[3 * k + 1].at_white.val()
                | self.channel[3 * k + 2].at_white.val();
        }
    }
}

/// The largest of a pixel's three codes.
#[derive(LogicBlock)]
struct Brightest {
    clock: Signal<In, Clock>,
    red: Wire<In>,
    green: Wire<In>,
    blue: Wire<In>,
    code: Wire<Out>,
    of_two: Delay,
    third: Delay,
    of_three: Delay,
}

impl Brightest {
    const LATENCY: usize = 2;

    fn new(bits: usize) -> Self {
        Self {
            clock: Signal::default(),
            red: Wire::new(bits),
            green: Wire::new(bits),
            blue: Wire::new(bits),
            code: Wire::new(bits),
            of_two: Delay::register(bits),
            third: Delay::register(bits),
            of_three: Delay::register(bits),
        }
    }
}

impl Logic for Brightest {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, of_two, third, of_three);
        self.of_two.d.next = self.red.val();
        if self.green.val() > self.red.val() {
            self.of_two.d.next = self.green.val();
        }
        self.third.d.next = self.blue.val();
        self.of_three.d.next = self.of_two.q.val();
        if self.third.q.val() > self.of_two.q.val() {
            self.of_three.d.next = self.third.q.val();
        }
        self.code.next = self.of_three.q.val();
    }
}

/// Takes a response table entry apart, in one clock.
#[derive(LogicBlock)]
struct ChannelEntry {
    clock: Signal<In, Clock>,
    word: Wire<In>,
    offset: Wire<In>,
    touched: Signal<In, Bit>,
    radiance: Wire<Out>,
    strictness: Wire<Out>,
    headroom: Wire<Out>,
    at_white: Signal<Out, Bit>,
    strictness_at: Number,
    headroom_at: Number,
    log_signal: Wire<Local>,
    sum: Delay,
    held_strictness: Delay,
    held_headroom: Delay,
    no_headroom: Delay<Bit>,
}

impl ChannelEntry {
    fn new() -> Self {
        Self {
            clock: Signal::default(),
            word: Wire::new(32),
            offset: Wire::new(STOPS_BITS),
            touched: Signal::default(),
            radiance: Wire::new(LOG_BITS),
            strictness: Wire::new(STRICTNESS_BITS),
            headroom: Wire::new(HEADROOM_BITS),
            at_white: Signal::default(),
            strictness_at: number(layout::STRICTNESS.offset),
            headroom_at: number(layout::HEADROOM.offset),
            log_signal: Wire::new(layout::LOG_SIGNAL.bits),
            sum: Delay::register(LOG_BITS),
            held_strictness: Delay::register(STRICTNESS_BITS),
            held_headroom: Delay::register(HEADROOM_BITS),
            no_headroom: Delay::default(),
        }
    }
}

impl Logic for ChannelEntry {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sum, held_strictness, held_headroom, no_headroom);
        self.log_signal.next = self.word.val();
        self.sum.d.next = self.log_signal.val() + self.offset.val();
        self.held_strictness.d.next = self.word.val() >> self.strictness_at.val();
        self.held_headroom.d.next = self.word.val() >> self.headroom_at.val();
        if self.touched.val() {
            self.held_headroom.d.next = 0.into();
        }
        self.no_headroom.d.next = (self.word.val() >> self.headroom_at.val()) == 0;
        self.radiance.next = self.sum.q.val();
        self.strictness.next = self.held_strictness.q.val();
        self.headroom.next = self.held_headroom.q.val();
        self.at_white.next = self.no_headroom.q.val();
    }
}

/// Takes a weight table entry apart, in one clock.
#[derive(LogicBlock)]
struct PixelEntry {
    clock: Signal<In, Clock>,
    word: Wire<In>,
    touched: Signal<In, Bit>,
    hat: Wire<Out>,
    fade: Wire<Out>,
    tolerance: Wire<Out>,
    was_touched: Signal<Out, Bit>,
    fade_at: Number,
    tolerance_at: Number,
    held_hat: Delay,
    held_word: Delay,
    held_touched: Delay<Bit>,
}

impl PixelEntry {
    fn new() -> Self {
        Self {
            clock: Signal::default(),
            word: Wire::new(32),
            touched: Signal::default(),
            hat: Wire::new(TABLE_COST_BITS),
            fade: Wire::new(TABLE_COST_BITS),
            tolerance: Wire::new(TABLE_COST_BITS),
            was_touched: Signal::default(),
            fade_at: number(layout::FADE.offset),
            tolerance_at: number(layout::TOLERANCE.offset),
            held_hat: Delay::register(layout::HAT.bits),
            held_word: Delay::register(32),
            held_touched: Delay::default(),
        }
    }
}

impl Logic for PixelEntry {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, held_hat, held_word, held_touched);
        self.held_hat.d.next = self.word.val();
        if self.touched.val() {
            self.held_hat.d.next = 0.into();
        }
        self.held_word.d.next = self.word.val();
        self.held_touched.d.next = self.touched.val();
        self.hat.next = self.held_hat.q.val();
        self.fade.next = self.held_word.q.val() >> self.fade_at.val();
        self.tolerance.next = self.held_word.q.val() >> self.tolerance_at.val();
        self.was_touched.next = self.held_touched.q.val();
    }
}
