//! The files that go with a camera.

use hdrcam_protocol::camera::{CLOCK_HZ, DEFAULT_BAUD, description};

use super::{clock_constraint, direction, filled};
use crate::camera::{Blueprint, ClockDomain, Memory, RESET_CLOCKS};
use crate::verilog::{Module, Port};

/// The camera of a [checked](Blueprint::check) blueprint as the module `name`, with its pages, C
/// header, GenICam XML and constraints. Each is a file name and its text; the Verilog comes first.
pub fn camera_files(blueprint: &Blueprint, name: &str) -> Vec<(String, String)> {
    let module = blueprint.verilog(name);
    let own = [
        (format!("{name}.v"), module.text.clone()),
        (format!("{name}.md"), page(blueprint, &module)),
        (format!("{name}.sdc"), constraints(&module)),
    ];
    [own, register_files(blueprint, name)].concat()
}

/// Of those, the ones for a host: the register page, the C header and the GenICam XML.
pub fn register_files(blueprint: &Blueprint, name: &str) -> [(String, String); 3] {
    let capacity = blueprint.identity.capacity;
    [
        (format!("{name}_registers.md"), description::register_page_of(&blueprint.identity)),
        (format!("{name}.h"), description::c_header(capacity)),
        (format!("{name}.xml"), description::xml(capacity)),
    ]
}

fn constraints(module: &Module) -> String {
    let clocks = || ClockDomain::all_of(module);
    let created: String = clocks().map(|clock| clock_constraint(clock.name, clock.mhz)).collect();
    let main = clocks().next().expect("a camera has a clock");
    let bounds = |other: ClockDomain| {
        let period = 1000.0 / main.mhz.max(other.mhz);
        [[main, other], [other, main]].map(|[from, to]| {
            let paths = format!("-from [get_clocks {}] -to [get_clocks {}]", from.name, to.name);
            format!("set_max_delay {period:.3} {paths}\nset_false_path -hold {paths}\n")
        })
    };
    let bounds: String = clocks().skip(1).flat_map(bounds).collect();
    format!(
        "{created}\n\
         # Every crossing has {} at one end, and carries a level or a Gray code. A code's bits must\n\
         # arrive within a period of one another, so the paths are bounded and not cut.\n\
         # In Vivado, add -datapath_only to each set_max_delay, to leave the clock trees out.\n\
         {bounds}",
        main.name
    )
}

fn page(blueprint: &Blueprint, module: &Module) -> String {
    let (identity, capacity) = (blueprint.identity, blueprint.identity.capacity);
    let port = |port: &Port| {
        let clock = ClockDomain::of(port);
        let clock = match clock.name == port.name {
            true => format!("{} MHz", clock.mhz),
            false => format!("`{}`", clock.name),
        };
        format!("| `{}` | {} | {} | {clock} |\n", port.name, direction(port), port.width)
    };
    let memory = match blueprint.memory {
        Memory::External => include_str!("camera_dram.md"),
        Memory::OnChip => include_str!("camera_on_chip.md"),
    };
    let words = blueprint.memory_words();
    let values = [
        ("memory", memory.to_owned()),
        ("name", module.name.clone()),
        ("exposures", capacity.exposures.to_string()),
        ("size", format!("{}×{}", capacity.width, capacity.height)),
        ("ports", module.ports.iter().map(port).collect()),
        ("mhz", (CLOCK_HZ / 1_000_000).to_string()),
        ("reset", RESET_CLOCKS.to_string()),
        ("words", words.to_string()),
        ("megabits", format!("{:.1}", words as f64 * 120e-6)),
        ("mac", identity.mac.map(|byte| format!("{byte:02x}")).join(":")),
        ("ip", identity.ip.to_string()),
        ("subnet", identity.subnet.to_string()),
        ("baud", DEFAULT_BAUD.to_string()),
    ];
    filled(include_str!("camera.md"), values)
}
