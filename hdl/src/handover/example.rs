//! The smallest design that uses the core.

use crate::verilog::{Module, Port};

/// A module that instantiates `core` with only its input and display streams brought out.
pub fn example(core: &Module) -> String {
    let is_kept = |port: &Port| {
        let kept = ["aclk", "aresetn", "s_axis_", "m_axis_display_"];
        kept.iter().any(|start| port.name.starts_with(start))
    };
    let declare = |port: &Port| {
        let direction = if port.is_input { "input " } else { "output" };
        let range = match port.width {
            1 => String::new(),
            width => format!("[{}:0]", width - 1),
        };
        format!("    {direction} wire {range:7} {}", port.name)
    };
    let connect = |port: &Port| {
        let signal = match port.is_input {
            _ if is_kept(port) => port.name.clone(),
            true if port.name.ends_with("ready") => "1'b1".into(),
            true => format!("{}'d0", port.width),
            false => String::new(),
        };
        format!("        .{}({signal})", port.name)
    };
    let ports: Vec<_> = core.ports.iter().filter(|p| is_kept(p)).map(declare).collect();
    let connections: Vec<_> = core.ports.iter().map(connect).collect();
    format!(
        "// Bracketed video in, tone-mapped video out, with the settings that {name} powers up with.
// An output stream that is not used must have tready tied high, or the core stops.
module {name}_example (
{}
);
    {name} core (
{}
    );
endmodule
",
        ports.join(",\n"),
        connections.join(",\n"),
        name = core.name,
    )
}
