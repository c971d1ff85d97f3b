//! Registers and drivers at the pins.

use hdrcam_bsp::{Instance, bit_of, vendor_block};
use hdrcam_hdl::prelude::*;

fn oddr(name: &str, first: &str, second: &str, pin: &str) -> String {
    Instance::new("ODDR", name)
        .text("DDR_CLK_EDGE", "SAME_EDGE")
        .ports([("C", "clock"), ("CE", "1'b1"), ("R", "1'b0"), ("S", "1'b0")])
        .ports([("D1", first), ("D2", second), ("Q", pin)])
        .to_string()
}

block! {
    /// Output registers that change on both edges. Both words are taken on the rising one.
    pub struct DdrOutput(width: usize) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// Sent while the clock is high.
        pub first: Wire<In> = Wire::new(width),
        /// Sent while it is low.
        pub second: Wire<In> = Wire::new(width),
        /// Straight to pins.
        pub pins: Wire<Out> = Wire::new(width),
    }
}

vendor_block!(DdrOutput drives pins);

impl DdrOutput {
    fn instances(&self) -> String {
        let width = self.pins.bits();
        let register = |bit| {
            let [first, second, pin] = ["first", "second", "pins"].map(|p| bit_of(p, width, bit));
            oddr(&format!("register{bit}"), &first, &second, &pin)
        };
        (0..width).map(register).collect()
    }
}

block! {
    /// Sends a clock out, with the same delay as a [`DdrOutput`].
    pub struct ClockOutput(is_inverted: bool) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// Straight to a pin.
        pub pin: Signal<Out, Bit>,
        _is_inverted: bool = is_inverted,
    }
}

vendor_block!(ClockOutput drives pin);

impl ClockOutput {
    fn instances(&self) -> String {
        let [first, second] = if self._is_inverted { ["1'b0", "1'b1"] } else { ["1'b1", "1'b0"] };
        oddr("register", first, second, "pin")
    }
}

block! {
    /// A pin that is pulled low or left alone.
    pub struct OpenDrain() {
        /// Linked to a pin.
        pub pin: Signal<InOut, Bit>,
        /// Leaves it alone.
        pub released: Signal<In, Bit>,
        /// Its level, on no clock.
        pub level: Signal<Out, Bit>,
    }
}

vendor_block!(OpenDrain drives pin, level);

impl OpenDrain {
    fn instances(&self) -> String {
        let ports = [("IO", "pin"), ("I", "1'b0"), ("T", "released"), ("O", "level")];
        Instance::new("IOBUF", "pad").ports(ports).to_string()
    }
}
