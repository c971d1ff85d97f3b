//! A centroid file gives no sizes, but most footprints' names do.

use crate::Point;

/// Two-terminal chips by their code in inches, with their bodies in millimetres.
const CHIPS: [(&str, f64, f64); 12] = [
    ("01005", 0.4, 0.2),
    ("0201", 0.6, 0.3),
    ("0402", 1.0, 0.5),
    ("0404", 1.0, 1.0),
    ("0603", 1.6, 0.8),
    ("0606", 1.6, 1.6),
    ("0805", 2.0, 1.25),
    ("1206", 3.2, 1.6),
    ("1210", 3.2, 2.5),
    ("1812", 4.5, 3.2),
    ("2010", 5.0, 2.5),
    ("2512", 6.3, 3.2),
];

/// The longer side of other standard outlines, with their leads. Libraries differ on which way
/// they lie, so each counts as a square.
const OUTLINES: [(&str, f64); 20] = [
    ("SOT223", 7.0),
    ("SOT23", 3.0),
    ("SOT323", 2.2),
    ("SOT353", 2.2),
    ("SOT363", 2.2),
    ("SC70", 2.2),
    ("SOT523", 1.7),
    ("SOT553", 1.7),
    ("SOT563", 1.7),
    ("SOT89", 4.6),
    ("SOD123", 3.8),
    ("SOD323", 2.6),
    ("SOD523", 1.7),
    ("DO214AC", 5.4),
    ("DO214AA", 5.6),
    ("DO214AB", 8.0),
    ("D2PAK", 15.5),
    ("TO263", 15.5),
    ("DPAK", 10.0),
    ("TO252", 10.0),
];

/// Families with leads on two sides: the pitch, and the width over the leads.
const DUAL_ROWS: [(&str, f64, f64); 5] = [
    ("TSSOP", 0.65, 6.4),
    ("MSOP", 0.65, 4.9),
    ("SSOP", 0.65, 7.8),
    ("SOIC", 1.27, 6.0),
    ("SOP", 1.27, 7.8),
];

/// The size along the part's own X and Y, in millimetres.
pub(super) fn size_of(package: &str) -> Option<Point> {
    let name = package.rsplit(':').next().unwrap_or_default().to_uppercase();
    let tight = name.replace(['-', '_', ' '], "");
    let numbers = || name.split(|c: char| !c.is_ascii_digit());
    let chip = || {
        let (_, x, y) = numbers().find_map(|code| CHIPS.iter().find(|chip| chip.0 == code))?;
        Some(Point::new(*x, *y))
    };
    let outline = || OUTLINES.iter().find(|o| tight.contains(o.0)).map(|o| Point::repeat(o.1));
    let dual_row = || {
        let (family, pitch, width) = DUAL_ROWS.iter().find(|row| tight.contains(row.0))?;
        let after = name.split_once(family)?.1.trim_start_matches(['-', '_']);
        let pins = leading_number(after).filter(|pins| (4.0..=64.0).contains(pins))?;
        Some(Point::repeat((pins / 2.0 * pitch).max(*width)))
    };
    let has_gull_wings = ["SOI", "SOP", "QFP"].iter().any(|family| name.contains(family));
    let stated = || {
        let body = stated_size(&name)?;
        let leads = [has_gull_wings, name.contains("QFP")].map(|has| if has { 2.4 } else { 0.0 });
        Some(body + Point::from(leads))
    };
    pin_header(&name).or_else(stated).or_else(chip).or_else(outline).or_else(dual_row)
}

/// The copper's diameter, as in `Fiducial_0.75mm_Mask1.5mm`.
pub(super) fn fiducial_diameter(package: &str) -> Option<f64> {
    let name = package.to_uppercase();
    let diameter = trailing_number(name.split_once("MM")?.0)?;
    (0.2..=6.0).contains(&diameter).then_some(diameter)
}

/// KiCad puts a header's origin on its first pin, so the box reaches as far both ways.
fn pin_header(name: &str) -> Option<Point> {
    let rest = name.strip_prefix("PINHEADER_").or_else(|| name.strip_prefix("PINSOCKET_"))?;
    let (rows, rest) = rest.split_once('X')?;
    let counts = Point::new(rows.parse().ok()?, leading_number(rest)?);
    let pitch = leading_number(rest.split_once("_P")?.1)?;
    let reach = if name.contains("SMD") { counts } else { counts.map(|count| 2.0 * count - 1.0) };
    Some(reach * pitch).filter(|size| size.min() > 0.5 && size.max() < 250.0)
}

/// As in `QFN-48_7x7mm`, or IPC-7351's `DFN65P300X300X100` in hundredths.
fn stated_size(name: &str) -> Option<Point> {
    name.match_indices('X').find_map(|(at, _)| {
        let (before, after) = (&name[..at], &name[at + 1..]);
        let size = Point::new(trailing_number(before)?, leading_number(after)?);
        let rest = after.trim_start_matches(is_numeric);
        let lead_in = before.trim_end_matches(is_numeric);
        if size.min() >= 100.0 && size.max() < 6000.0 && rest.starts_with('X') {
            return Some(Point::repeat(size.max() / 100.0));
        }
        // `HEADER7X1` and `CONN_2X5` count pins, and a can's second number is its height.
        let counts_pins = ["HEAD", "HDR", "CON", "PIN"].iter().any(|word| name.contains(word));
        let is_size = rest.starts_with("MM") || (lead_in.ends_with(['_', '-']) && !counts_pins);
        let size =
            if name.contains("ELEC") { Point::new(size.x + 2.0, size.x + 0.5) } else { size };
        (is_size && size.min() >= 0.3 && size.max() <= 100.0).then_some(size)
    })
}

fn is_numeric(c: char) -> bool {
    c.is_ascii_digit() || c == '.' || c == ','
}

fn leading_number(text: &str) -> Option<f64> {
    text.split(|c| !is_numeric(c)).next()?.replace(',', ".").parse().ok()
}

fn trailing_number(text: &str) -> Option<f64> {
    text.rsplit(|c| !is_numeric(c)).next()?.replace(',', ".").parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_of_each_library_give_their_sizes() {
        let sizes = [
            ("C_0402_1005Metric", [1.0, 0.5]),
            ("R_0201_0603Metric", [0.6, 0.3]),
            ("Resistor_SMD:R0805", [2.0, 1.25]),
            ("QFN-48-1EP_7x7mm_Pitch0.5mm", [7.0, 7.0]),
            ("LQFP-64_10x10mm_P0.5mm", [12.4, 12.4]),
            ("DFN65P300X300X100-9N", [3.0, 3.0]),
            ("SOT-223-3", [7.0, 7.0]),
            ("TSSOP28_PAD", [9.1, 9.1]),
            ("PinHeader_1x03_P2.00mm_Vertical", [2.0, 10.0]),
        ];
        for (name, size) in sizes {
            assert!((size_of(name).unwrap() - Point::from(size)).norm() < 1e-9, "{name}");
        }
        for name in ["", "HEADER7X1_TH", "molex_1040210811", "X", "1x999999mm"] {
            assert_eq!(size_of(name), None, "{name}");
        }
        assert_eq!(fiducial_diameter("Fiducial_0.75mm_Mask1.5mm"), Some(0.75));
    }
}
