//! The PLL.

use hdrcam_bsp::{Instance, PllLimits, PllSettings, vendor_block};
use hdrcam_hdl::prelude::*;

/// From Lattice's FPGA-DS-02012. Of its four outputs, the first is kept for the feedback.
pub const PLL_LIMITS: PllLimits = PllLimits {
    input: 8_000_000..=400_000_000,
    divide: 1..=128,
    detector: 10_000_000..=400_000_000,
    multiply: 1..=128,
    oscillator: 400_000_000..=800_000_000,
    output_divide: 1..=128,
    output: 3_125_000..=400_000_000,
    outputs: 3,
};

block! {
    /// An EHXPLLL with settings from [`PLL_LIMITS`].
    pub struct Pll(settings: &PllSettings) {
        /// The input.
        pub source: Signal<In, Clock>,
        /// The outputs, in no set phase to the input.
        pub clock: Vec<Signal<Out, Clock>> = many(settings.output_divide.len(), Signal::default),
        /// They are steady. This is on no clock.
        pub locked: Signal<Out, Bit>,
        _settings: PllSettings = settings.clone(),
    }
}

vendor_block!(Pll drives locked; and each of clock);

fn with_output(pll: Instance, output: &str, divider: u64) -> Instance {
    pll.text(format!("{output}_ENABLE"), "ENABLED")
        .number(format!("{output}_DIV"), divider)
        .number(format!("{output}_CPHASE"), divider - 1)
}

impl Pll {
    fn instances(&self) -> String {
        let &PllSettings { input_hz, divide, multiply, ref output_divide } = &self._settings;
        let pll = Instance::new("EHXPLLL", "pll")
            .attribute("FREQUENCY_PIN_CLKI", input_hz as f64 / 1e6)
            // The loop filter that LiteX gives every ECP5.
            .attribute("ICP_CURRENT", 6)
            .attribute("LPF_RESISTOR", 16)
            .attribute("MFG_ENABLE_FILTEROPAMP", 1)
            .attribute("MFG_GMCREF_SEL", 2)
            .number("CLKI_DIV", divide)
            .number("CLKFB_DIV", 1)
            // The feedback stays inside the PLL, so CLKFB is left open.
            .text("FEEDBK_PATH", "INT_OP")
            .ports([("CLKI", "source"), ("RST", "1'b0"), ("STDBY", "1'b0"), ("LOCK", "locked")]);
        let mut pll = with_output(pll, "CLKOP", multiply);
        // With CLKOP open, nextpnr bypasses every divider that is not asked for by name.
        for letter in ['A', 'B', 'C', 'D'] {
            pll = pll.text(format!("OUTDIVIDER_MUX{letter}"), &format!("DIV{letter}"));
        }
        for (i, (output, &divider)) in
            ["CLKOS", "CLKOS2", "CLKOS3"].iter().zip(output_divide).enumerate()
        {
            let mhz = (input_hz * multiply) as f64 / (divide * divider) as f64 / 1e6;
            pll = with_output(pll, output, divider)
                .attribute(&format!("FREQUENCY_PIN_{output}"), mhz)
                .port(output, format!("clock${i}"));
        }
        pll.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_are_exact_and_within_the_limits() {
        let found = |outputs: &[u64]| {
            let outputs: Vec<_> = outputs.iter().map(|mhz| mhz * 1_000_000).collect();
            let settings = PLL_LIMITS.settings(100_000_000, &outputs).ok()?;
            Some((settings.divide, settings.multiply, settings.output_divide))
        };
        assert_eq!(found(&[125]), Some((1, 5, vec![4])));
        assert_eq!(found(&[108]), Some((5, 27, vec![5])));
        // Together they would need 4 MHz at the phase detector.
        assert_eq!([found(&[108, 24]), found(&[100; 4]), found(&[0])], [None, None, None]);
    }
}
