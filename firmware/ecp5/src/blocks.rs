//! Stand-ins for the two blocks that Yosys maps to, but has no model of.

/// `name` with each index from `count - 1` down, between commas.
fn bus(name: &str, count: usize) -> String {
    (0..count).rev().map(|i| format!("{name}{i}")).collect::<Vec<_>>().join(", ")
}

/// Verilog for DP16KD and MULT18X18D, in the modes that Yosys uses: without their own registers.
pub fn block_stand_ins() -> String {
    let rows: Vec<_> = (0..64).rev().map(|row| format!("INITVAL_{row:02X}")).collect();
    let mut text = include_str!("block_stand_ins.v")
        .replace("@ROW_VALUES@", &(rows.join(" = 0, ") + " = 0"))
        .replace("@ROWS@", &rows.join(", "));
    let buses = [
        ("DIA", 18),
        ("DIB", 18),
        ("DOA", 18),
        ("DOB", 18),
        ("ADA", 14),
        ("ADB", 14),
        ("A", 18),
        ("B", 18),
        ("C", 18),
        ("P", 36),
    ];
    for (name, count) in buses {
        text = text.replace(&format!("@{name}@"), &bus(name, count));
    }
    text
}
