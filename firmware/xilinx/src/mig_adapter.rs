//! From the camera's memory port to the MIG's user interface.

use hdrcam_hdl::camera::MEMORY_ADDRESS_BITS;
use hdrcam_hdl::prelude::*;

block! {
    /// Keeps each 16-byte word in a 64-byte burst of its own. That wastes three quarters of the
    /// memory's 6.4 GB/s, which the camera can spare, and needs no buffer. A read takes two
    /// clocks, and a write four.
    #[allow(missing_docs, reason = "they are the camera's `memory_` ports, and the MIG's")]
    pub struct MigAdapter() {
        pub clock: Signal<In, Clock>,
        pub command_valid: Signal<In, Bit>,
        pub command_ready: Signal<Out, Bit>,
        pub command_write: Signal<In, Bit>,
        pub command_address: Signal<In, Bits<MEMORY_ADDRESS_BITS>>,
        pub write_data: Signal<In, Bits<128>>,
        pub write_taken: Signal<Out, Bit>,
        pub read_valid: Signal<Out, Bit>,
        pub read_data: Signal<Out, Bits<128>>,
        pub app_en: Signal<Out, Bit>,
        pub app_rdy: Signal<In, Bit>,
        pub app_cmd: Wire<Out> = Wire::new(3),
        pub app_addr: Wire<Out> = Wire::new(28),
        pub app_wdf_wren: Signal<Out, Bit>,
        pub app_wdf_end: Signal<Out, Bit>,
        pub app_wdf_rdy: Signal<In, Bit>,
        pub app_wdf_data: Signal<Out, Bits<256>>,
        pub app_rd_data_valid: Signal<In, Bit>,
        pub app_rd_data_end: Signal<In, Bit>,
        pub app_rd_data: Signal<In, Bits<256>>,
        step: Delay<Step>,
        is_read: Delay<Bit>,
        word: Delay = Delay::register(MEMORY_ADDRESS_BITS),
        taken: Delay<Bit>,
    }
}

/// A write's data goes before its command, which every version of the MIG allows.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Step {
    Idle,
    FirstBeat,
    SecondBeat,
    Command,
}

impl Logic for MigAdapter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, taken);
        dff_setup!(self, clock, step, is_read, word);
        self.command_ready.next = self.step.q.val() == Step::Idle;
        self.app_wdf_end.next = self.step.q.val() == Step::SecondBeat;
        self.app_wdf_wren.next =
            (self.step.q.val() == Step::FirstBeat) | (self.step.q.val() == Step::SecondBeat);
        self.app_en.next = self.step.q.val() == Step::Command;
        self.taken.d.next = (self.step.q.val() == Step::SecondBeat) & self.app_wdf_rdy.val();
        if self.step.q.val() == Step::Idle {
            self.is_read.d.next = !self.command_write.val();
            self.word.d.next = bit_cast::<64, 20>(self.command_address.val());
            if self.command_valid.val() & self.command_write.val() {
                self.step.d.next = Step::FirstBeat;
            } else if self.command_valid.val() {
                self.step.d.next = Step::Command;
            }
        } else if (self.step.q.val() == Step::FirstBeat) & self.app_wdf_rdy.val() {
            self.step.d.next = Step::SecondBeat;
        } else if (self.step.q.val() == Step::SecondBeat) & self.app_wdf_rdy.val() {
            self.step.d.next = Step::Command;
        } else if (self.step.q.val() == Step::Command) & self.app_rdy.val() {
            self.step.d.next = Step::Idle;
        }
        self.app_cmd.next = bits::<64>(0) + self.is_read.q.val();
        self.app_addr.next = self.word.q.val() << 3;
        self.app_wdf_data.next = bit_cast::<256, 128>(self.write_data.val());
        self.write_taken.next = self.taken.q.val();
        self.read_valid.next = self.app_rd_data_valid.val() & !self.app_rd_data_end.val();
        self.read_data.next = bit_cast::<128, 256>(self.app_rd_data.val());
    }
}
