//! A design of your own that uses one of the core's stages: it finds each frame's brightest pixel.
//!
//! ```sh
//! cargo run --release --example light_meter > light_meter.v
//! ```

use hdrcam_hdl::prelude::*;
use hdrcam_hdl::stages::Luminance;
use hdrcam_hdl::verilog::Module;

block! {
    struct LightMeter() {
        pub clock: Signal<In, Clock>,
        pub marks: Signal<In, Marks>,
        /// Red, green and blue log radiance, as the core's `m_axis_hdr` has them.
        pub radiance: Vec<Wire<In>> = wires(3, LOG_BITS),
        /// Set for one clock after each frame, when `peak` is its greatest log luminance.
        pub done: Signal<Out, Bit>,
        pub peak: Wire<Out> = Wire::new(LOG_BITS),
        meter: Luminance = Luminance::new(1),
        is_brighter: Signal<Local, Bit>,
        greatest: Delay = Delay::register(LOG_BITS),
        ended: Delay<Bit>,
    }
}

impl Logic for LightMeter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, meter, ended);
        dff_setup!(self, clock, greatest);
        self.meter.marks_in.next = self.marks.val();
        for c in 0..3 {
            self.meter.radiance_in[c].next = self.radiance[c].val();
        }
        self.is_brighter.next = self.meter.luminance[0].val() > self.greatest.q.val();
        if self.meter.marks_out.val().valid
            & (self.meter.marks_out.val().frame_start | self.is_brighter.val())
        {
            self.greatest.d.next = self.meter.luminance[0].val();
        }
        self.ended.d.next = self.meter.marks_out.val().valid & self.meter.marks_out.val().frame_end;
        self.done.next = self.ended.q.val();
        self.peak.next = self.greatest.q.val();
    }
}

fn main() {
    print!("{}", Module::generate(LightMeter::new(), "light_meter").text);
}
