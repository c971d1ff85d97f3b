//! The core, between the frame store and the stream.

use hdrcam_protocol::camera::sensor::BITS;

use super::bus::{Bus, LaneOutput, REPLY_BITS, Setting};
use super::histogram_tap::HistogramTap;
use super::serialiser::Serialiser;
use crate::prelude::*;
use crate::stream::Coverage;
use crate::{Core, PowerUp};

block! {
    /// Wires the core's ports to the processor and to the [`Serialiser`].
    pub struct Pipeline(power_up: &PowerUp) {
        pub clock: Signal<In, Clock>,
        pub bus: Signal<In, Bus>,
        pub reply: Wire<Out> = Wire::new(REPLY_BITS),
        pub core_address: Signal<In, Bits<16>>,
        pub core_write: Signal<In, Bit>,
        pub core_read: Signal<In, Bit>,
        pub core_taken: Signal<Out, Bit>,
        pub core_answered: Signal<Out, Bit>,
        pub core_reply: Wire<Out> = Wire::new(LOG_BITS),
        pub valid: Signal<In, Bit>,
        pub ready: Signal<Out, Bit>,
        pub user: Signal<In, Bit>,
        pub last: Signal<In, Bit>,
        pub beat: Wire<In> = Wire::new(power_up.shape.exposures * BITS),
        pub room: Signal<In, Bit>,
        pub push: Signal<Out, Bit>,
        pub stream_byte: Wire<Out> = Wire::new(8),
        pub monitor_room: Signal<In, Bit>,
        pub marks: Signal<Out, Marks>,
        pub shown: Wire<Out> = Wire::new(24),
        columns: Vec<Setting> = spans(LaneOutput::WindowColumns, power_up),
        rows: Vec<Setting> = spans(LaneOutput::WindowRows, power_up),
        core: Core = Core::with_windows(power_up.shape, &power_up.settings, &power_up.tables),
        serialiser: Serialiser = Serialiser::new(power_up.shape.exposures),
        tap: HistogramTap = HistogramTap::new(),
    }
}

fn spans(output: LaneOutput, power_up: &PowerUp) -> Vec<Setting> {
    let lanes = 0..power_up.shape.exposures;
    lanes.map(|lane| Setting::new(output.of(lane), Coverage::SPAN_BITS)).collect()
}

impl Logic for Pipeline {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, serialiser, tap);
        self.core.aclk.next = self.clock.val();
        self.core.aresetn.next = !self.bus.val().reset;
        self.core.s_axil_awaddr.next = self.core_address.val();
        self.core.s_axil_araddr.next = self.core_address.val();
        self.core.s_axil_wdata.next = self.bus.val().data;
        self.core.s_axil_awvalid.next = self.core_write.val();
        self.core.s_axil_wvalid.next = self.core_write.val();
        self.core.s_axil_arvalid.next = self.core_read.val();
        self.core.s_axil_bready.next = true;
        self.core.s_axil_rready.next = true;
        self.core_taken.next = self.core.s_axil_wready.val() | self.core.s_axil_arready.val();
        self.core_answered.next = self.core.s_axil_bvalid.val() | self.core.s_axil_rvalid.val();
        self.core_reply.next = bit_cast::<64, 32>(self.core.s_axil_rdata.val());
        for k in 0..self.rows.len() {
            clock!(self, clock, columns[k], rows[k]);
            self.columns[k].bus.next = self.bus.val();
            self.rows[k].bus.next = self.bus.val();
            self.core.window_columns[k].next = self.columns[k].value.val();
            self.core.window_rows[k].next = self.rows[k].value.val();
        }

        self.core.s_axis_tvalid.next = self.valid.val() & !self.serialiser.takes_raw.val();
        self.core.s_axis_tuser.next = self.user.val();
        self.core.s_axis_tlast.next = self.last.val();
        self.core.s_axis_tdata.next = bit_cast::<576, 64>(self.beat.val());
        self.ready.next = self.core.s_axis_tready.val();
        if self.serialiser.takes_raw.val() {
            self.ready.next = self.serialiser.ready[2].val();
        }

        // In the order of `Source`.
        self.serialiser.valid[0].next = self.core.m_axis_display_tvalid.val();
        self.serialiser.last[0].next = self.core.m_axis_display_tlast.val();
        self.serialiser.display.next = bit_cast::<64, 576>(self.core.m_axis_display_tdata.val());
        self.core.m_axis_display_tready.next = self.serialiser.ready[0].val();
        self.serialiser.valid[1].next = self.core.m_axis_hdr_tvalid.val();
        self.serialiser.last[1].next = self.core.m_axis_hdr_tlast.val();
        self.serialiser.hdr.next = bit_cast::<64, 576>(self.core.m_axis_hdr_tdata.val());
        self.core.m_axis_hdr_tready.next = self.serialiser.ready[1].val();
        self.serialiser.valid[2].next = self.valid.val();
        self.serialiser.last[2].next = self.last.val();
        self.serialiser.raw.next = self.beat.val();
        self.serialiser.valid[3].next = self.core.m_axis_statistics_tvalid.val();
        self.serialiser.last[3].next = self.core.m_axis_statistics_tlast.val();
        self.serialiser.statistics.next = self.core.m_axis_statistics_tdata.val();
        self.core.m_axis_statistics_tready.next = self.serialiser.ready[3].val();

        self.serialiser.bus.next = self.bus.val();
        self.serialiser.room.next = self.room.val();
        self.serialiser.monitor_room.next = self.monitor_room.val();
        self.tap.bus.next = self.bus.val();
        self.tap.passes.next =
            self.core.m_axis_statistics_tvalid.val() & self.serialiser.ready[3].val();
        self.tap.word.next = bit_cast::<64, 576>(self.core.m_axis_statistics_tdata.val());
        self.reply.next = self.serialiser.reply.val() | self.tap.reply.val();
        self.push.next = self.serialiser.push.val();
        self.stream_byte.next = self.serialiser.stream_byte.val();
        self.marks.next = self.serialiser.marks.val();
        self.shown.next = self.serialiser.shown.val();
    }
}
