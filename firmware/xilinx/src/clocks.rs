//! Clock inputs, buffers and the clock manager.

use hdrcam_bsp::{Instance, PllLimits, PllSettings, vendor_block};
use hdrcam_hdl::prelude::*;

/// A Virtex-6's MMCM at speed grade 1, from Xilinx's DS152 and UG362.
pub const MMCM_LIMITS: PllLimits = PllLimits {
    input: 10_000_000..=700_000_000,
    divide: 1..=80,
    detector: 10_000_000..=450_000_000,
    multiply: 5..=64,
    oscillator: 600_000_000..=1_200_000_000,
    output_divide: 1..=128,
    output: 4_690_000..=700_000_000,
    outputs: 7,
};

/// Below this rate at the phase detector, only the low bandwidth is allowed.
const LEAST_OPTIMISED_HZ: u64 = 135_000_000;

fn global(name: &str, from: &str, to: &str) -> String {
    Instance::new("BUFG", name).ports([("I", from), ("O", to)]).to_string()
}

block! {
    /// Puts a clock on a global net.
    pub struct ClockBuffer() {
        /// From a pin.
        pub pin: Signal<In, Clock>,
        /// To logic.
        pub clock: Signal<Out, Clock>,
    }
}

vendor_block!(ClockBuffer drives clock);

impl ClockBuffer {
    fn instances(&self) -> String {
        global("buffer", "pin", "clock")
    }
}

block! {
    /// Puts a terminated pair of pins on a global net.
    pub struct DifferentialClock() {
        /// The true pin.
        pub positive: Signal<In, Clock>,
        /// Its complement.
        pub negative: Signal<In, Clock>,
        /// To logic.
        pub clock: Signal<Out, Clock>,
    }
}

vendor_block!(DifferentialClock drives clock);

impl DifferentialClock {
    fn instances(&self) -> String {
        let ports = [("I", "positive"), ("IB", "negative"), ("O", "received")];
        let pad = Instance::new("IBUFGDS", "pad").text("DIFF_TERM", "TRUE").ports(ports);
        format!("wire received;\n{pad}{}", global("buffer", "received", "clock"))
    }
}

block! {
    /// An MMCM with settings from [`MMCM_LIMITS`]. Output `i` has a global buffer `bufferI`.
    pub struct ClockManager(settings: &PllSettings) {
        /// The input.
        pub source: Signal<In, Clock>,
        /// The outputs, in no set phase to the input.
        pub clock: Vec<Signal<Out, Clock>> = many(settings.output_divide.len(), Signal::default),
        /// They are steady. This is on no clock.
        pub locked: Signal<Out, Bit>,
        _settings: PllSettings = settings.clone(),
    }
}

vendor_block!(ClockManager drives locked; and each of clock);

impl ClockManager {
    fn instances(&self) -> String {
        let &PllSettings { input_hz, divide, multiply, ref output_divide } = &self._settings;
        let bandwidth = if input_hz / divide > LEAST_OPTIMISED_HZ { "OPTIMIZED" } else { "LOW" };
        let mut mmcm = Instance::new("MMCM_BASE", "mmcm")
            .text("BANDWIDTH", bandwidth)
            .number("CLKIN1_PERIOD", format!("{:.3}", 1e9 / input_hz as f64))
            .number("DIVCLK_DIVIDE", divide)
            .number("CLKFBOUT_MULT_F", format!("{multiply}.0"))
            .ports([("CLKIN1", "source"), ("CLKFBIN", "feedback"), ("CLKFBOUT", "feedback")])
            .ports([("RST", "1'b0"), ("PWRDWN", "1'b0"), ("LOCKED", "locked")]);
        let mut text = "wire feedback;\n".to_owned();
        for (i, divider) in output_divide.iter().enumerate() {
            mmcm = match i {
                0 => mmcm.number("CLKOUT0_DIVIDE_F", format!("{divider}.0")),
                _ => mmcm.number(format!("CLKOUT{i}_DIVIDE"), divider),
            };
            let made = format!("made{i}");
            mmcm = mmcm.port(format!("CLKOUT{i}"), &made);
            text += &format!("wire {made};\n");
            text += &global(&format!("buffer{i}"), &made, &format!("clock${i}"));
        }
        text + &mmcm.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_are_exact_and_within_the_limits() {
        let found = |outputs: &[u64]| {
            let outputs: Vec<_> = outputs.iter().map(|mhz| mhz * 1_000_000).collect();
            let settings = MMCM_LIMITS.settings(200_000_000, &outputs).ok()?;
            Some((settings.divide, settings.multiply, settings.output_divide))
        };
        assert_eq!(found(&[125]), Some((1, 5, vec![8])));
        assert_eq!(found(&[108, 24]), Some((5, 27, vec![10, 45])));
        // The oscillator would need 13.5 GHz; a divider past 128; too fast an output.
        assert_eq!([found(&[125, 108]), found(&[4]), found(&[800])], [None, None, None]);
    }
}
