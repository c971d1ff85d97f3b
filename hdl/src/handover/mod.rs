//! What an engineer needs beside the Verilog to take a design into another flow.

mod camera;
mod example;
mod header;
mod page;
mod testbench;

pub use camera::{camera_files, register_files};

use crate::PowerUp;
use crate::verilog::Port;

/// The clock that the core's constraint file asks for.
pub const TARGET_MHZ: f64 = 125.0;

/// The core as the module `name`, with its page, C header, example, constraint, testbench and
/// FuseSoC file. Each is a file name and its text; the Verilog comes first.
pub fn files(core: &PowerUp, name: &str) -> Vec<(String, String)> {
    let module = core.verilog(name);
    let constraint = format!("# Every port of {name} is synchronous to aclk.\n")
        + &clock_constraint("aclk", TARGET_MHZ);
    let version = env!("CARGO_PKG_VERSION").to_owned();
    let fusesoc =
        filled(include_str!("fusesoc.core"), [("name", name.into()), ("version", version)]);
    let mut files = vec![
        (format!("{name}.v"), module.text.clone()),
        (format!("{name}.md"), page::page(core, &module)),
        (format!("{name}.h"), header::header(core, name)),
        (format!("{name}_example.v"), example::example(&module)),
        (format!("{name}.sdc"), constraint),
        (format!("{name}.core"), fusesoc),
    ];
    files.extend(testbench::files(core, name));
    files
}

fn clock_constraint(port: &str, mhz: f64) -> String {
    format!("create_clock -name {port} -period {:.3} [get_ports {port}]\n", 1000.0 / mhz)
}

fn direction(port: &Port) -> &'static str {
    if port.is_input { "in" } else { "out" }
}

/// `template` with each `{key}` replaced in turn, so a value may use the keys after it.
fn filled<const N: usize>(template: &str, values: [(&str, String); N]) -> String {
    let fill = |page: String, (key, value): (&str, String)| {
        page.replace(&format!("{{{key}}}"), value.trim_end())
    };
    values.into_iter().fold(template.into(), fill)
}
