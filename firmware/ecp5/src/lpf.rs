//! The pins and clocks in an LPF file.

use hdrcam_bsp::{Pinout, PinoutError, statements};

/// Reads each `LOCATE COMP` and `FREQUENCY PORT`. nextpnr checks the rest.
pub fn read_lpf(text: &str) -> Result<Pinout, PinoutError> {
    let mut pinout = Pinout::default();
    for statement in statements(text)? {
        let wrong = |fault| PinoutError::Syntax { line: statement.line, fault };
        if statement.starts_with(&["LOCATE", "COMP"]) {
            let pin = statement.value_of("SITE").ok_or(wrong("LOCATE has no SITE"))??;
            pinout.pins.push((statement.word(2)?.to_owned(), pin.to_owned()));
        } else if statement.starts_with(&["FREQUENCY", "PORT"]) {
            let is_in_mhz = statement.word(4)?.eq_ignore_ascii_case("MHz");
            let mhz = statement.word(3)?.parse().ok().filter(|_| is_in_mhz);
            pinout.clocks.push((statement.word(2)?.to_owned(), mhz.ok_or(wrong("give MHz"))?));
        }
    }
    Ok(pinout)
}

#[cfg(test)]
mod tests {
    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn any_pinout_reads_back_and_a_cut_one_gives_no_wrong_pin() {
        let mut random = SmallRng::seed_from_u64(1);
        for _ in 0..300 {
            let mut expected = Pinout::default();
            let mut text = "\u{feff}// LOCATE COMP a SITE b;\r\n".to_owned();
            for bit in 0..random.random_range(1..9) {
                let (port, pin) = (format!("d[{bit}]"), format!("A{}", random.random::<u8>()));
                let gap = [" ", "\t", "\n ", " # \"; \n"][random.random_range(0..4)];
                let mhz = f64::from(random.random::<u16>()) / 8.0;
                text += &format!("LOCATE COMP{gap}\"{port}\" SITE \"{pin}\"{gap};");
                text += &format!("FREQUENCY PORT \"{port}\" {mhz}{gap}MHz;\n");
                expected.pins.push((port.clone(), pin));
                expected.clocks.push((port, mhz));
            }
            assert_eq!(read_lpf(&text).as_ref(), Ok(&expected));
            text.truncate(random.random_range(3..text.len()));
            assert!(read_lpf(&text).map_or(true, |read| expected.pins.starts_with(&read.pins)));
        }
    }
}
