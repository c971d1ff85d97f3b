//! Registers, delays and drivers at the pins.

use hdrcam_bsp::{Instance, bit_of, vendor_block};
use hdrcam_hdl::prelude::*;

const TAP_PICOSECONDS: u32 = 25;
const MOST_TAPS: u32 = 127;
/// What nextpnr gives `SCLK_CENTERED`: the time from a dedicated clock pin to an input register.
const CLOCK_TAPS: u32 = 39;

/// An output register, with a delay cell after it if there are `taps`. Its names end in `suffix`.
fn output(suffix: &str, [first, second]: [&str; 2], pin: &str, taps: Option<u32>) -> String {
    let ports = [("SCLK", "clock"), ("RST", "1'b0"), ("D0", first), ("D1", second)];
    let register = Instance::new("ODDRX1F", format!("register{suffix}")).ports(ports);
    let Some(taps) = taps else { return register.port("Q", pin).to_string() };
    let early = format!("early{suffix}");
    let delay = Instance::new("DELAYG", format!("delay{suffix}")).number("DEL_VALUE", taps);
    format!(
        "wire {early};\n{}{}",
        register.port("Q", &early),
        delay.port("A", &early).port("Z", pin)
    )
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
        outputs(self.pins.bits(), None)
    }
}

block! {
    /// A [`DdrOutput`] behind delay cells that are set to nothing. Whatever time a cell takes of
    /// itself then cancels against that of a delayed [`ClockOutput`].
    #[allow(missing_docs, reason = "the ports are a DdrOutput's")]
    pub struct MatchedDdrOutput(width: usize) {
        pub clock: Signal<In, Clock>,
        pub first: Wire<In> = Wire::new(width),
        pub second: Wire<In> = Wire::new(width),
        pub pins: Wire<Out> = Wire::new(width),
    }
}

vendor_block!(MatchedDdrOutput drives pins);

impl MatchedDdrOutput {
    fn instances(&self) -> String {
        outputs(self.pins.bits(), Some(0))
    }
}

fn outputs(width: usize, taps: Option<u32>) -> String {
    let register = |bit: usize| {
        let [first, second, pin] = ["first", "second", "pins"].map(|p| bit_of(p, width, bit));
        output(&bit.to_string(), [&first, &second], &pin, taps)
    };
    (0..width).map(register).collect()
}

block! {
    /// Sends a clock out, up to 3,175 ps later than a [`DdrOutput`] would.
    pub struct ClockOutput(is_inverted: bool, picoseconds: u32) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// Straight to a pin.
        pub pin: Signal<Out, Bit>,
        _is_inverted: bool = is_inverted,
        _taps: u32 = picoseconds / TAP_PICOSECONDS,
    }
}

vendor_block!(ClockOutput drives pin);

impl ClockOutput {
    fn instances(&self) -> String {
        assert!(self._taps <= MOST_TAPS, "a delay of {} taps", self._taps);
        let levels = if self._is_inverted { ["1'b0", "1'b1"] } else { ["1'b1", "1'b0"] };
        output("", levels, "pin", Some(self._taps).filter(|&taps| taps > 0))
    }
}

/// How long a [`DdrInput`] holds its pins back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputDelay {
    /// As little as it can, so that the clock's way through the chip delays the sampling.
    Least,
    /// As long as the clock takes, for a clock whose edge is in the middle of the data at the pins.
    MatchClock,
}

block! {
    /// Input registers for both edges. Both words come on the next rising one.
    pub struct DdrInput(width: usize, delay: InputDelay) {
        /// The clock.
        pub clock: Signal<In, Clock>,
        /// Straight from pins.
        pub pins: Wire<In> = Wire::new(width),
        /// What a rising edge saw.
        pub first: Wire<Out> = Wire::new(width),
        /// What the falling edge after it saw.
        pub second: Wire<Out> = Wire::new(width),
        _delay: InputDelay = delay,
        _extra_taps: u32 = 0,
    }
}

vendor_block!(DdrInput drives first, second);

impl DdrInput {
    /// Holds the pins back `picoseconds` longer, for a clock that is not on a dedicated pin.
    pub fn later_by(mut self, picoseconds: u32) -> Self {
        self._extra_taps = (picoseconds + TAP_PICOSECONDS / 2) / TAP_PICOSECONDS;
        self
    }

    fn instances(&self) -> String {
        let width = self.pins.bits();
        let (mode, taps) = match self._delay {
            InputDelay::Least => ("USER_DEFINED", self._extra_taps),
            InputDelay::MatchClock => ("SCLK_CENTERED", CLOCK_TAPS + self._extra_taps),
        };
        assert!(taps <= MOST_TAPS, "a delay of {taps} taps");
        let register = |bit| {
            let [first, second, pin] = ["first", "second", "pins"].map(|p| bit_of(p, width, bit));
            let late = format!("late{bit}");
            let delay = Instance::new("DELAYG", format!("delay{bit}"))
                .text("DEL_MODE", mode)
                .number("DEL_VALUE", taps);
            let register = Instance::new("IDDRX1F", format!("register{bit}"))
                .ports([("SCLK", "clock"), ("RST", "1'b0"), ("D", &late)])
                .ports([("Q0", &*first), ("Q1", &second)]);
            format!("wire {late};\n{}{register}", delay.ports([("A", &*pin), ("Z", &late)]))
        };
        (0..width).map(register).collect()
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
        let ports = [("B", "pin"), ("I", "1'b0"), ("T", "released"), ("O", "level")];
        Instance::new("TRELLIS_IO", "pad").text("DIR", "BIDIR").ports(ports).to_string()
    }
}
