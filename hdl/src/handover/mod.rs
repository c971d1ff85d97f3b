//! What an engineer needs beside the Verilog to take the core into another flow.

mod example;
mod header;
mod page;

use crate::PowerUp;

/// The clock that the constraint file asks for.
pub const TARGET_MHZ: f64 = 125.0;

/// The core as the module `name`, with its page, C header, example and constraint. Each is a
/// file name and its text; the Verilog comes first.
pub fn files(core: &PowerUp, name: &str) -> Vec<(String, String)> {
    let module = core.verilog(name);
    let constraint = format!(
        "# Every port of {name} is synchronous to aclk.\n\
         create_clock -name aclk -period {:.3} [get_ports aclk]\n",
        1000.0 / TARGET_MHZ
    );
    vec![
        (format!("{name}.v"), module.text.clone()),
        (format!("{name}.md"), page::page(core, &module)),
        (format!("{name}.h"), header::header(core, name)),
        (format!("{name}_example.v"), example::example(&module)),
        (format!("{name}.sdc"), constraint),
    ]
}
