//! The page on one generated core's ports and registers.

use hdrcam_model::InputKind;
use hdrcam_protocol::layout::*;
use hdrcam_protocol::{Access, Field, Register, Table};

use super::{direction, filled};
use crate::control::Purge;
use crate::verilog::{Module, Port};
use crate::{Core, PowerUp, words};

/// Fills in `page.md` for `core`, which was generated as `module`.
pub fn page(core: &PowerUp, module: &Module) -> String {
    let shape = core.shape;
    let port =
        |port: &Port| format!("| `{}` | {} | {} |\n", port.name, direction(port), port.width);
    let table = |table: Table| {
        let (name, address, fields) = (table.name(), table.address(0), fields(&table.fields()));
        format!("### `{name}`, at `{address:#06x}`\n\n{fields}\n")
    };
    let (input, lines) = match shape.input {
        InputKind::Bayer => ("Bayer", "2 lines and "),
        InputKind::Rgb => ("RGB", ""),
        InputKind::Mono => ("mono", ""),
    };
    let (beat, lanes) = match shape.lanes {
        1 => ("a pixel".into(), ""),
        lanes => (
            format!("{lanes} pixels"),
            "Pixel 0 of a beat is the leftmost, and `WIDTH` is a whole number of beats.",
        ),
    };
    let hdr = [&HDR_CHANNELS[..], &[HDR_DOMINANT]].concat();
    let values = [
        ("beat", beat),
        ("lanes", lanes.into()),
        ("name", module.name.clone()),
        ("exposures", shape.exposures.to_string()),
        ("input", input.into()),
        ("bits", shape.bits.to_string()),
        ("size", format!("{}×{}", shape.width, shape.height)),
        ("latency", format!("{lines}about {} clocks", Core::latency(shape))),
        ("purge", Purge::CLOCKS.to_string()),
        ("ports", module.ports.iter().map(port).collect()),
        ("input_beat", input_beat(core)),
        ("hdr_beat", pixels(&hdr, HDR_PIXEL_BITS, shape.lanes)),
        ("display_beat", pixels(&DISPLAY_CHANNELS, DISPLAY_PIXEL_BITS, shape.lanes)),
        ("registers", Register::ALL.iter().map(|&r| register(r, core)).collect()),
        ("tables", Table::ALL.map(table).concat()),
    ];
    filled(include_str!("page.md"), values)
}

fn bit_range(offset: usize, bits: usize) -> String {
    match bits {
        1 => offset.to_string(),
        _ => format!("{}:{offset}", offset + bits - 1),
    }
}

fn fields(fields: &[Field]) -> String {
    let mut fields = fields.to_vec();
    fields.sort_by_key(|field| field.offset);
    let row =
        |f: &Field| format!("| {} | `{}` | {} |\n", bit_range(f.offset, f.bits), f.name, f.doc);
    "| Bits | Field | Holds |\n|---|---|---|\n".to_owned()
        + &fields.iter().map(row).collect::<String>()
}

fn pixels(pixel: &[Field], bits: usize, lanes: usize) -> String {
    let others = format!("\nThat is pixel 0. Each further pixel lies {bits} bits higher.");
    fields(pixel) + if lanes > 1 { &others } else { "" }
}

fn input_beat(core: &PowerUp) -> String {
    let shape = core.shape;
    let names: &[&str] =
        if shape.channels() == 3 { &[", red", ", green", ", blue"] } else { &[""] };
    let mut samples: Vec<_> = words::sample_offsets(shape).into_iter().zip(0..).collect();
    samples.sort_unstable();
    let row = |&(offset, i): &(usize, usize)| {
        let (reading, channel) = (i / names.len(), names[i % names.len()]);
        let (lane, exposure) = (reading / shape.exposures, reading % shape.exposures);
        let pixel = if shape.lanes > 1 { format!("pixel {lane}, ") } else { String::new() };
        format!("| {} | {pixel}exposure {exposure}{channel} |\n", bit_range(offset, shape.bits))
    };
    "| Bits | Holds |\n|---|---|\n".to_owned() + &samples.iter().map(row).collect::<String>()
}

fn register(register: Register, core: &PowerUp) -> String {
    let info = register.info();
    let initial = words::register(register, &core.settings, core.shape);
    let name = match initial.len() {
        1 => info.name.to_owned(),
        count => format!("{}[{count}]", info.name),
    };
    let (range, initial) = match words::limits(register, core.shape) {
        Some(limits) => {
            let initial: Vec<_> = initial.iter().map(u64::to_string).collect();
            (format!("{} to {}", limits.start(), limits.end()), initial.join(", "))
        }
        None => ("read only".into(), String::new()),
    };
    let field = |f: &Field| format!(" `{}` ({}): {}.", f.name, bit_range(f.offset, f.bits), f.doc);
    let fields: String = info.fields.iter().map(field).collect();
    let timing = if info.access == Access::Immediate { " Acts at once." } else { "" };
    format!(
        "| `{:#04x}` | `{name}` | {range} | {initial} | {}{fields}{timing} |\n",
        info.address, info.doc
    )
}
