//! What an EHXPLLL with given bits makes of its input.

use hdrcam_bsp_ecp5::PLL_LIMITS;

use super::configuration::Settings;

/// Each output's port, its multiplexer, and the feedback path that goes through its divider.
pub const OUTPUTS: [(&str, &str, &str); 4] = [
    ("CLKOP", "OUTDIVIDER_MUXA", "INT_OP"),
    ("CLKOS", "OUTDIVIDER_MUXB", "INT_OS"),
    ("CLKOS2", "OUTDIVIDER_MUXC", "INT_OS2"),
    ("CLKOS3", "OUTDIVIDER_MUXD", "INT_OS3"),
];

/// The rate of `output` in megahertz, or why it has none. `fed_back` is the output that is wired
/// to CLKFB, if one is.
pub fn rate(
    bits: &Settings,
    input_mhz: f64,
    output: &str,
    fed_back: Option<&str>,
) -> Result<f64, String> {
    let divider = |port: &str| match bits.get(&format!("{port}_ENABLE")) {
        Some("ENABLED") => bits.divider(&format!("{port}_DIV")),
        _ => Err(format!("its PLL's {port} is turned off")),
    };
    let is_bypassed = |port: &str| {
        OUTPUTS.iter().any(|&(own, mux, _)| own == port && bits.get(mux) == Some("REFCLK"))
    };
    if bits.get("MODE") != Some("EHXPLLL") {
        return Err("its PLL is turned off".to_owned());
    }
    let own_divider = divider(output)?;
    if is_bypassed(output) {
        return Ok(input_mhz);
    }

    let inner = OUTPUTS.iter().find(|own| bits.get("FEEDBK_PATH") == Some(own.2));
    let feedback = inner.map(|own| own.0).or(fed_back).filter(|&port| !is_bypassed(port));
    let feedback = feedback.ok_or("nothing closes its PLL's loop")?;
    let multiply = bits.divider("CLKFB_DIV")? * divider(feedback)?;
    let oscillator = input_mhz / bits.divider("CLKI_DIV")? * multiply;
    if !PLL_LIMITS.oscillator.contains(&((oscillator * 1e6).round() as u64)) {
        return Err(format!("its PLL cannot lock at {oscillator:.0} MHz"));
    }
    Ok(oscillator / own_divider)
}

#[cfg(test)]
mod tests {
    use super::super::configuration::Configuration;
    use super::*;

    /// What `ecpunpack` gave for 100 MHz × 27 / 5 / 5, less the settings that do not count.
    const UNPACKED: &str = ".tile MIB_R4C126:PLL0_UR\nword: CLKI_DIV 0000100\n\
        enum: FEEDBK_PATH INT_OP\nenum: MODE EHXPLLL\n\n.tile MIB_R5C126:PLL1_UR\n\
        word: CLKOP_DIV 0011010\nword: CLKOS_DIV 0000100\nenum: CLKOP_ENABLE ENABLED\n\
        enum: CLKOS_ENABLE ENABLED\n\n.tile MIB_R5C0:PLL1_UL\nword: CLKOS_DIV 0000001\n";

    #[test]
    fn every_bit_that_decides_a_rate_is_followed() {
        let with = |old: &str, new: &str, fed_back| {
            let text = UNPACKED.replace(old, new);
            let bits = Configuration::parse(&text).pll(125, 4);
            rate(&bits, 100.0, "CLKOS", fed_back).map_or_else(|why| why, |mhz| mhz.to_string())
        };
        let cases = [
            ("INT_OP", "INT_OP", None, "108"),
            ("CLKOS_DIV 0000100", "CLKOS_DIV 0001001", None, "54"),
            ("word: CLKI", "enum: OUTDIVIDER_MUXB REFCLK\nword: CLKI", None, "100"),
            ("word: CLKI", "enum: OUTDIVIDER_MUXA REFCLK\nword: CLKI", None, "loop"),
            ("enum: FEEDBK_PATH INT_OP", "", None, "loop"),
            ("enum: FEEDBK_PATH INT_OP", "", Some("CLKOP"), "108"),
            ("word: CLKI", "word: CLKFB_DIV 0000001\nword: CLKI", None, "lock at 1080 MHz"),
            ("enum: CLKOS_ENABLE ENABLED", "", None, "CLKOS is turned off"),
            ("enum: CLKOP_ENABLE ENABLED", "", None, "CLKOP is turned off"),
            ("enum: MODE EHXPLLL", "", None, "PLL is turned off"),
        ];
        for (old, new, fed_back, expected) in cases {
            let found = with(old, new, fed_back);
            assert!(found.ends_with(expected), "{new:?} for {old:?} gives {found}");
        }
    }
}
