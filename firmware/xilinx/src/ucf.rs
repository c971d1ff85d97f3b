//! The pins and clocks in a UCF file.

use hdrcam_bsp::{Pinout, PinoutError, Statement, statements};

/// Reads each `NET ... LOC`, and each `PERIOD` of a group that a `NET ... TNM_NET` names.
/// ISE checks the rest.
pub fn read_ucf(text: &str) -> Result<Pinout, PinoutError> {
    let (all, mut pinout) = (statements(text)?, Pinout::default());
    for net in all.iter().filter(|statement| statement.starts_with(&["NET"])) {
        let port = net.word(1)?.replace('<', "[").replace('>', "]");
        if let Some(pin) = net.value_of("LOC").transpose()? {
            pinout.pins.push((port.clone(), pin.to_owned()));
        }
        if let Some(group) = net.value_of("TNM_NET").transpose()? {
            let times = |spec: &&Statement| spec.value_of("PERIOD") == Some(Ok(group));
            for spec in all.iter().filter(times) {
                pinout.clocks.push((port.clone(), megahertz(spec)?));
            }
        }
    }
    Ok(pinout)
}

fn megahertz(spec: &Statement) -> Result<f64, PinoutError> {
    let wrong = PinoutError::Syntax { line: spec.line, fault: "give a period in ns or MHz" };
    let number: f64 = spec.word(4)?.parse().map_err(|_| wrong.clone())?;
    match spec.word(5)?.to_ascii_lowercase().as_str() {
        "ns" => Ok(1000.0 / number),
        "mhz" => Ok(number),
        _ => Err(wrong),
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    const UCF: &str = "NET \"d<1>\" IOSTANDARD = X | LOC = A2 ; # NET e LOC = B1;\n\
        net c loc = \"K3\" | TNM_NET = g ; TIMESPEC TS_c = PERIOD \"g\" 8 ns HIGH 50% ;\n";

    #[test]
    fn any_spacing_reads_the_same_and_damage_never_panics() {
        let pins = [("d[1]", "A2"), ("c", "K3")].map(|(port, pin)| (port.into(), pin.into()));
        let expected = Pinout { pins: pins.into(), clocks: vec![("c".into(), 125.0)] };
        let mut random = SmallRng::seed_from_u64(1);
        for _ in 0..500 {
            let mut spaced =
                |word| format!("{word}{}", [" ", "\t", "  "][random.random_range(0..3)]);
            let mut text: String = UCF.replace('\n', "\r\n").split(' ').map(&mut spaced).collect();
            assert_eq!(read_ucf(&text).as_ref(), Ok(&expected));
            text.truncate(random.random_range(0..text.len()));
            assert!(read_ucf(&text).map_or(true, |read| expected.pins.starts_with(&read.pins)));
        }
    }
}
