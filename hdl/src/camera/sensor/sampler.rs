//! The part of the capture that runs on the sensor's clock.

use hdrcam_protocol::camera::sensor::BITS;

use crate::crossing::{Clocks, Fifo, Synchroniser};
use crate::prelude::*;

block! {
    /// Brings each sample, and the end of each line and frame, to the camera's clock. At most
    /// one of the three pulses is set.
    pub struct Sampler() {
        pub sensor_clock: Signal<In, Clock>,
        pub data: Wire<In> = Wire::new(BITS),
        /// Low during a frame.
        pub fen: Signal<In, Bit>,
        /// Low during a line.
        pub len: Signal<In, Bit>,
        pub clock: Signal<In, Clock>,
        pub sample: Wire<Out> = Wire::new(BITS),
        pub has_sample: Signal<Out, Bit>,
        pub line_end: Signal<Out, Bit>,
        pub frame_end: Signal<Out, Bit>,
        /// A pulse for each line that lost samples, because they came too fast.
        pub overflow: Signal<Out, Bit>,
        in_frame: Signal<Local, Bit>,
        in_line: Signal<Local, Bit>,
        line_ended: Signal<Local, Bit>,
        frame_ended: Signal<Local, Bit>,
        data_pins: Delay = Delay::register(BITS),
        fen_pin: Delay = Delay::holding(1, 1),
        len_pin: Delay = Delay::holding(1, 1),
        was_in_frame: Delay<Bit>,
        was_in_line: Delay<Bit>,
        losing: Delay<Bit>,
        seen_losing: Synchroniser<Bit>,
        was_losing: Delay<Bit>,
        fifo: Fifo = Fifo::new(&[BITS, 1, 1], 32, 24, Clocks::Unrelated),
    }
}

impl Logic for Sampler {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, sensor_clock, data_pins, fen_pin, len_pin, was_in_frame, was_in_line, losing);
        self.data_pins.d.next = self.data.val();
        self.fen_pin.d.next = bits::<64>(0) + self.fen.val();
        self.len_pin.d.next = bits::<64>(0) + self.len.val();
        self.in_frame.next = !self.fen_pin.q.val().any();
        self.in_line.next = self.in_frame.val() & !self.len_pin.q.val().any();
        self.was_in_frame.d.next = self.in_frame.val();
        self.was_in_line.d.next = self.in_line.val();
        self.frame_ended.next = self.was_in_frame.q.val() & !self.in_frame.val();
        self.line_ended.next = self.was_in_line.q.val() & !self.in_line.val() & self.in_frame.val();
        self.losing.d.next = self.in_line.val() & (self.losing.q.val() | !self.fifo.room.val());

        // The ends are never dropped, so a frame that lost samples is seen to be short.
        self.fifo.write_clock.next = self.sensor_clock.val();
        self.fifo.push.next = (self.in_line.val() & self.fifo.room.val())
            | self.line_ended.val()
            | self.frame_ended.val();
        self.fifo.in_data[0].next = self.data_pins.q.val();
        self.fifo.in_data[1].next = bits::<64>(0) + self.line_ended.val();
        self.fifo.in_data[2].next = bits::<64>(0) + self.frame_ended.val();

        clock!(self, clock, seen_losing, was_losing);
        self.fifo.read_clock.next = self.clock.val();
        self.fifo.pop.next = true;
        self.sample.next = self.fifo.out_data[0].val();
        self.line_end.next = self.fifo.valid.val() & self.fifo.out_data[1].val().any();
        self.frame_end.next = self.fifo.valid.val() & self.fifo.out_data[2].val().any();
        self.has_sample.next = self.fifo.valid.val()
            & !(self.fifo.out_data[1].val() | self.fifo.out_data[2].val()).any();
        self.seen_losing.d.next = self.losing.q.val();
        self.was_losing.d.next = self.seen_losing.q.val();
        self.overflow.next = self.seen_losing.q.val() & !self.was_losing.q.val();
    }
}
