//! The whole core.

use hdrcam_model::InputKind;
use hdrcam_model::fixed::{Settings, Tables};
use hdrcam_protocol::ADDRESS_BITS;
use hdrcam_protocol::Field;
use hdrcam_protocol::layout::*;

use crate::control::{LitePort, NamedSettings, Purge, Registers};
use crate::prelude::*;
use crate::stages::*;
use crate::statistics::Statistics;
use crate::stream::{Coverage, Outlet};
use crate::words;

/// Merges bracketed exposures into an HDR stream and a display stream, a beat each clock.
///
/// ```text
/// framer ► levels ► colours ► merge ► balance ► luminance ► tone ► display ► m_axis_display
///            │                          └► m_axis_hdr  │     ▲ log-average
///            └─────────────────────────► statistics ◄──┘ ────┘ ► m_axis_statistics
/// ```
#[derive(LogicBlock)]
#[allow(missing_docs, reason = "the generated page describes the ports")]
pub struct Core {
    pub aclk: Signal<In, Clock>,
    pub aresetn: Signal<In, Bit>,

    pub s_axis_tdata: Wire<In, Wide>,
    pub s_axis_tvalid: Signal<In, Bit>,
    pub s_axis_tready: Signal<Out, Bit>,
    pub s_axis_tuser: Signal<In, Bit>,
    pub s_axis_tlast: Signal<In, Bit>,

    pub m_axis_hdr_tdata: Wire<Out, Wide>,
    pub m_axis_hdr_tvalid: Signal<Out, Bit>,
    pub m_axis_hdr_tready: Signal<In, Bit>,
    pub m_axis_hdr_tuser: Signal<Out, Bit>,
    pub m_axis_hdr_tlast: Signal<Out, Bit>,

    pub m_axis_display_tdata: Wire<Out, Wide>,
    pub m_axis_display_tvalid: Signal<Out, Bit>,
    pub m_axis_display_tready: Signal<In, Bit>,
    pub m_axis_display_tuser: Signal<Out, Bit>,
    pub m_axis_display_tlast: Signal<Out, Bit>,

    pub m_axis_statistics_tdata: Wire<Out, Wide>,
    pub m_axis_statistics_tvalid: Signal<Out, Bit>,
    pub m_axis_statistics_tready: Signal<In, Bit>,
    pub m_axis_statistics_tuser: Signal<Out, Bit>,
    pub m_axis_statistics_tlast: Signal<Out, Bit>,

    pub s_axil_awaddr: Signal<In, Bits<ADDRESS_BITS>>,
    pub s_axil_awvalid: Signal<In, Bit>,
    pub s_axil_awready: Signal<Out, Bit>,
    pub s_axil_wdata: Signal<In, Bits<32>>,
    pub s_axil_wvalid: Signal<In, Bit>,
    pub s_axil_wready: Signal<Out, Bit>,
    pub s_axil_bresp: Signal<Out, Bits<2>>,
    pub s_axil_bvalid: Signal<Out, Bit>,
    pub s_axil_bready: Signal<In, Bit>,
    pub s_axil_araddr: Signal<In, Bits<ADDRESS_BITS>>,
    pub s_axil_arvalid: Signal<In, Bit>,
    pub s_axil_arready: Signal<Out, Bit>,
    pub s_axil_rdata: Signal<Out, Bits<32>>,
    pub s_axil_rresp: Signal<Out, Bits<2>>,
    pub s_axil_rvalid: Signal<Out, Bit>,
    pub s_axil_rready: Signal<In, Bit>,

    pub window_columns: Vec<Wire<In>>,
    pub window_rows: Vec<Wire<In>>,

    lane_shift: Number,
    samples: Split,
    hdr: Join,
    picture: Join,
    packet: Join,
    room: Signal<Local, Bit>,

    purge: Purge,
    port: LitePort,
    registers: Registers,
    settings: NamedSettings,
    framer: Framer,
    levels: Levels,
    colours: Colours,
    merge: Merge,
    balance: Balance,
    dominant: Vec<Delay>,
    luminance: Luminance,
    tone: Tone,
    display: Display,
    statistics: Statistics,
    hdr_outlet: Outlet,
    display_outlet: Outlet,
    statistics_outlet: Outlet,
    _rgb_exposures: usize,
}

impl Core {
    /// At most the clocks from a beat in to its display pixels, besides a mosaic's two lines.
    pub fn latency(shape: Shape) -> usize {
        let is_mosaic = shape.input == InputKind::Bayer;
        Framer::LATENCY
            + Levels::LATENCY
            + if is_mosaic { Debayer::LATENCY } else { 0 }
            + Merge::latency(shape.exposures)
            + Balance::LATENCY
            + Luminance::LATENCY
            + Tone::LATENCY
            + Display::LATENCY
    }

    /// A core of a checked `shape` that powers up with `settings` and `tables`.
    pub fn new(shape: Shape, settings: &Settings, tables: &Tables) -> Self {
        Self::build(shape, settings, tables, false)
    }

    /// Likewise, but each exposure has weight only inside a window. `window_columns` and
    /// `window_rows` are [`Coverage`]'s spans, and must hold while a frame is in the core.
    pub fn with_windows(shape: Shape, settings: &Settings, tables: &Tables) -> Self {
        assert!(
            shape.width.max(shape.height) < 1 << Coverage::POSITION_BITS,
            "too large for windows"
        );
        Self::build(shape, settings, tables, true)
    }

    fn build(shape: Shape, settings: &Settings, tables: &Tables, has_windows: bool) -> Self {
        let windows = if has_windows { shape.exposures } else { 0 };
        let (count, in_flight) = (shape.exposures, Self::latency(shape));
        assert!(in_flight + BINS + 8 < Purge::CLOCKS, "a reset would not clear the histograms");
        let lanes = shape.lanes;
        let samples = words::sample_offsets(shape).into_iter().map(|offset| (offset, shape.bits));
        let words = (0..count).map(|k| (k * STATISTICS_WORD_BITS, Statistics::word_bits(shape)));
        Self {
            aclk: Signal::default(),
            aresetn: Signal::default(),
            s_axis_tdata: Wire::new(words::input_bits(shape)),
            s_axis_tvalid: Signal::default(),
            s_axis_tready: Signal::default(),
            s_axis_tuser: Signal::default(),
            s_axis_tlast: Signal::default(),
            m_axis_hdr_tdata: Wire::new(HDR_PIXEL_BITS * lanes),
            m_axis_hdr_tvalid: Signal::default(),
            m_axis_hdr_tready: Signal::default(),
            m_axis_hdr_tuser: Signal::default(),
            m_axis_hdr_tlast: Signal::default(),
            m_axis_display_tdata: Wire::new(DISPLAY_PIXEL_BITS * lanes),
            m_axis_display_tvalid: Signal::default(),
            m_axis_display_tready: Signal::default(),
            m_axis_display_tuser: Signal::default(),
            m_axis_display_tlast: Signal::default(),
            m_axis_statistics_tdata: Wire::new(STATISTICS_WORD_BITS * count),
            m_axis_statistics_tvalid: Signal::default(),
            m_axis_statistics_tready: Signal::default(),
            m_axis_statistics_tuser: Signal::default(),
            m_axis_statistics_tlast: Signal::default(),
            s_axil_awaddr: Signal::default(),
            s_axil_awvalid: Signal::default(),
            s_axil_awready: Signal::default(),
            s_axil_wdata: Signal::default(),
            s_axil_wvalid: Signal::default(),
            s_axil_wready: Signal::default(),
            s_axil_bresp: Signal::default(),
            s_axil_bvalid: Signal::default(),
            s_axil_bready: Signal::default(),
            s_axil_araddr: Signal::default(),
            s_axil_arvalid: Signal::default(),
            s_axil_arready: Signal::default(),
            s_axil_rdata: Signal::default(),
            s_axil_rresp: Signal::default(),
            s_axil_rvalid: Signal::default(),
            s_axil_rready: Signal::default(),
            window_columns: wires(windows, Coverage::SPAN_BITS),
            window_rows: wires(windows, Coverage::SPAN_BITS),
            lane_shift: number(lanes.ilog2()),
            samples: Split::new(words::input_bits(shape), samples.collect()),
            hdr: pixels(&[&HDR_CHANNELS[..], &[HDR_DOMINANT]].concat(), HDR_PIXEL_BITS, lanes),
            picture: pixels(&DISPLAY_CHANNELS, DISPLAY_PIXEL_BITS, lanes),
            packet: Join::new(STATISTICS_WORD_BITS * count, words.collect()),
            room: Signal::default(),
            purge: Purge::default(),
            port: LitePort::default(),
            registers: Registers::new(shape, settings),
            settings: NamedSettings::new(shape),
            framer: Framer::new(shape),
            levels: Levels::new(shape),
            colours: Colours::new(shape),
            merge: Merge::build(shape, tables, has_windows),
            balance: Balance::new(lanes),
            dominant: many(lanes, || Delay::new(INDEX_BITS, Balance::LATENCY)),
            luminance: Luminance::new(lanes),
            tone: Tone::new(lanes),
            display: Display::new(lanes),
            statistics: Statistics::new(shape),
            hdr_outlet: Outlet::new(
                &[LOG_BITS, LOG_BITS, LOG_BITS, INDEX_BITS].repeat(lanes),
                in_flight,
            ),
            display_outlet: Outlet::new(&vec![8; 3 * lanes], in_flight),
            statistics_outlet: Outlet::new(
                &vec![Statistics::word_bits(shape); count],
                Statistics::IN_FLIGHT,
            ),
            _rgb_exposures: if shape.channels() == 3 { count * lanes } else { 0 },
        }
    }
}

/// A beat of `lanes` pixels, each of `bits` and with these `fields`.
fn pixels(fields: &[Field], bits: usize, lanes: usize) -> Join {
    let lane =
        |lane: usize| fields.iter().map(move |field| (lane * bits + field.offset, field.bits));
    Join::new(bits * lanes, (0..lanes).flat_map(lane).collect())
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, aclk, purge, port, registers, framer, levels, colours, merge, balance);
        clock!(self, aclk, luminance, tone, display, statistics);
        clock!(self, aclk, hdr_outlet, display_outlet, statistics_outlet);
        self.purge.resetn.next = self.aresetn.val();
        self.room.next = self.hdr_outlet.room.val() & self.display_outlet.room.val();

        self.port.resetn.next = self.aresetn.val();
        self.port.awaddr.next = self.s_axil_awaddr.val();
        self.port.awvalid.next = self.s_axil_awvalid.val();
        self.port.wdata.next = self.s_axil_wdata.val();
        self.port.wvalid.next = self.s_axil_wvalid.val();
        self.port.bready.next = self.s_axil_bready.val();
        self.port.araddr.next = self.s_axil_araddr.val();
        self.port.arvalid.next = self.s_axil_arvalid.val();
        self.port.rready.next = self.s_axil_rready.val();
        self.port.reply.next = self.registers.reply.val();
        self.s_axil_awready.next = self.port.wready.val();
        self.s_axil_wready.next = self.port.wready.val();
        self.s_axil_bresp.next = self.port.resp.val();
        self.s_axil_bvalid.next = self.port.bvalid.val();
        self.s_axil_arready.next = self.port.arready.val();
        self.s_axil_rdata.next = self.port.rdata.val();
        self.s_axil_rresp.next = self.port.resp.val();
        self.s_axil_rvalid.next = self.port.rvalid.val();

        self.registers.reset.next = self.purge.reset.val();
        self.registers.request.next = self.port.request.val();
        self.registers.starting.next = self.framer.starting.val();
        self.registers.finished.next = self.statistics.finished.val();
        self.registers.busy.next = self.framer.busy.val();
        self.registers.damaged.next = self.framer.damaged.val();
        self.registers.log_average.next = self.statistics.log_average.val();
        for i in 0..self.settings.in_use.len() {
            self.settings.in_use[i].next = self.registers.in_use[i].val();
        }

        self.framer.reset.next = self.purge.reset.val();
        self.framer.width.next = self.settings.width[0].val() >> self.lane_shift.val();
        self.framer.height.next = self.settings.height[0].val();
        self.framer.pause.next = self.registers.pause.val();
        self.framer.room.next = self.room.val();
        self.framer.finished.next = self.statistics.finished.val();
        self.framer.valid.next = self.s_axis_tvalid.val();
        self.framer.user.next = self.s_axis_tuser.val();
        self.framer.last.next = self.s_axis_tlast.val();
        self.s_axis_tready.next = self.framer.ready.val();

        self.levels.black.next = self.settings.black[0].val();
        self.levels.white.next = self.settings.white[0].val();
        self.levels.marks_in.next = self.framer.marks_out.val();

        self.colours.reset.next = self.purge.reset.val();
        self.colours.width.next = self.settings.width[0].val() >> self.lane_shift.val();
        self.colours.room.next = self.room.val();
        self.colours.marks_in.next = self.levels.marks_out.val();
        self.samples.beat.next = self.s_axis_tdata.val();
        for i in 0..self.samples.field.len() {
            self.framer.samples_in[i].next = self.samples.field[i].val();
            self.levels.raw[i].next = self.framer.samples_out[i].val();
            self.colours.sample[i].next = self.levels.code[i].val();
            self.colours.clipped[i].next = self.levels.clipped[i].val();
        }

        self.merge.reset.next = self.purge.reset.val();
        self.merge.deghost.next = self.settings.deghost[0].val();
        self.merge.count.next = self.settings.count[0].val();
        self.merge.reference.next = self.settings.reference[0].val();
        self.merge.load_response.next = self.registers.load[0].val();
        self.merge.load_weight.next = self.registers.load[1].val();
        self.merge.load_code.next = self.registers.load_code.val();
        self.merge.load_word.next = self.registers.load_word.val();
        self.merge.marks_in.next = self.colours.marks_out.val();
        for k in 0..self.merge.offset.len() {
            self.colours.pattern[k].next = self.settings.pattern[k].val();
            self.merge.offset[k].next = self.settings.offset[k].val();
        }
        for j in 0..self.merge.touched.len() {
            self.merge.touched[j].next = self.colours.touched[j].val();
        }
        for k in 0..self.window_rows.len() {
            self.merge.window_columns[k].next = self.window_columns[k].val();
            self.merge.window_rows[k].next = self.window_rows[k].val();
        }
        for i in 0..self.merge.code.len() {
            self.merge.code[i].next = self.colours.code[i].val();
        }

        self.balance.shortest_offset.next = self.settings.offset[0].val();
        self.balance.marks_in.next = self.merge.marks_out.val();
        self.luminance.marks_in.next = self.balance.marks_out.val();
        self.tone.average.next = self.statistics.log_average.val();
        self.tone.average_min.next = self.settings.average_min[0].val();
        self.tone.average_max.next = self.settings.average_max[0].val();
        self.tone.key.next = self.settings.key[0].val();
        self.tone.white_point.next = self.settings.white_point[0].val();
        self.tone.marks_in.next = self.luminance.marks_out.val();
        self.display.marks_in.next = self.tone.marks_out.val();
        for i in 0..9 {
            self.display.matrix[i].next = self.settings.matrix[i].val();
        }
        for c in 0..3 {
            self.balance.gain[c].next = self.settings.gain[c].val();
        }
        for lane in 0..self.dominant.len() {
            clock!(self, aclk, dominant[lane]);
            self.dominant[lane].d.next = self.merge.dominant[lane].val();
            self.hdr_outlet.in_data[4 * lane + 3].next = self.dominant[lane].q.val();
            self.tone.luminance[lane].next = self.luminance.luminance[lane].val();
            self.statistics.luminance[lane].next = self.luminance.luminance[lane].val();
        }
        for c in 0..self.merge.merged.len() {
            self.balance.merged[c].next = self.merge.merged[c].val();
            self.hdr_outlet.in_data[c + c / 3].next = self.balance.balanced[c].val();
            self.luminance.radiance_in[c].next = self.balance.balanced[c].val();
            self.tone.radiance[c].next = self.luminance.radiance_out[c].val();
            self.display.light[c].next = self.tone.light[c].val();
            self.display_outlet.in_data[c].next = self.display.srgb[c].val();
        }

        self.statistics.reset.next = self.purge.reset.val();
        self.statistics.width.next = self.settings.width[0].val();
        self.statistics.height.next = self.settings.height[0].val();
        self.statistics.marks_in.next = self.levels.marks_out.val();
        self.statistics.luminance_marks.next = self.luminance.marks_out.val();
        self.statistics.room.next = self.statistics_outlet.room.val();
        for k in 0..self.statistics.word.len() {
            self.statistics.pattern[k].next = self.settings.pattern[k].val();
            self.statistics.low[k].next = self.settings.low[k].val();
            self.statistics.high[k].next = self.settings.high[k].val();
            self.statistics_outlet.in_data[k].next = self.statistics.word[k].val();
        }
        for j in 0..self.statistics.sample.len() {
            self.statistics.sample[j].next = self.levels.code[j].val();
        }
        for k in 0..self._rgb_exposures {
            self.statistics.sample[k].next = self.levels.code[3 * k + 1].val();
        }

        self.hdr_outlet.reset.next = self.purge.reset.val();
        self.hdr_outlet.marks.next = self.balance.marks_out.val();
        self.hdr_outlet.ready.next = self.m_axis_hdr_tready.val();
        self.m_axis_hdr_tvalid.next = self.hdr_outlet.valid.val();
        self.m_axis_hdr_tuser.next = self.hdr_outlet.user.val();
        self.m_axis_hdr_tlast.next = self.hdr_outlet.last.val();
        self.m_axis_hdr_tdata.next = self.hdr.beat.val();
        for i in 0..self.hdr.field.len() {
            self.hdr.field[i].next = self.hdr_outlet.out_data[i].val();
        }

        self.display_outlet.reset.next = self.purge.reset.val();
        self.display_outlet.marks.next = self.display.marks_out.val();
        self.display_outlet.ready.next = self.m_axis_display_tready.val();
        self.m_axis_display_tvalid.next = self.display_outlet.valid.val();
        self.m_axis_display_tuser.next = self.display_outlet.user.val();
        self.m_axis_display_tlast.next = self.display_outlet.last.val();
        self.m_axis_display_tdata.next = self.picture.beat.val();
        for i in 0..self.picture.field.len() {
            self.picture.field[i].next = self.display_outlet.out_data[i].val();
        }

        self.statistics_outlet.reset.next = self.purge.reset.val();
        self.statistics_outlet.marks.next = self.statistics.marks_out.val();
        self.statistics_outlet.ready.next = self.m_axis_statistics_tready.val();
        self.m_axis_statistics_tvalid.next = self.statistics_outlet.valid.val();
        self.m_axis_statistics_tuser.next = self.statistics_outlet.user.val();
        self.m_axis_statistics_tlast.next = self.statistics_outlet.last.val();
        self.m_axis_statistics_tdata.next = self.packet.beat.val();
        for i in 0..self.packet.field.len() {
            self.packet.field[i].next = self.statistics_outlet.out_data[i].val();
        }
    }
}
