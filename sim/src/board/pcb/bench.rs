//! The Verilog that holds a top level under test.

use hdrcam_hdl::verilog::{Module, Port};

/// Makes `top` simulable, with `stand_ins` for its primitives. The root is `bench`, whose input
/// `now` is their time. It has `top`'s ports; a bidirectional one `p` is an output that is pulled
/// up, and that `p_in` drives while `p_driven` is set.
pub fn on_bench(top: &Module, stand_ins: &str) -> Module {
    let port = |name: String, width, is_input| Port { name, width, is_input };
    let mut ports = vec![port("now".into(), 64, true)];
    let (mut body, mut connections) = (String::new(), Vec::new());
    let inouts = inouts(&top.text);
    for Port { name, width, is_input } in top.ports.iter().cloned() {
        let mut net = name.clone();
        if inouts.contains(&name.as_str()) {
            net += "_net";
            body += &format!(
                "tri1 [{}:0] {net};\nassign {net} = {name}_driven ? {name}_in : 'z, {name} = {net};\n",
                width - 1
            );
            ports.push(port(format!("{name}_in"), width, true));
            ports.push(port(format!("{name}_driven"), 1, true));
        }
        connections.push(format!(".{name}({net})"));
        ports.push(port(name, width, is_input));
    }
    if top.ports.iter().any(|port| port.name == "ddr3_dq") {
        ports.push(port("mig_broken".into(), 1, false));
        body += "assign mig_broken = top.mig.core.broken;\n";
    }
    let declare = |Port { name, width, is_input }: &Port| {
        format!("{} [{}:0] {name}", if *is_input { "input" } else { "output" }, width - 1)
    };
    let text = format!(
        "/* verilator lint_off WIDTH */\n/* verilator lint_off PINMISSING */\n\
         /* verilator lint_off UNOPTFLAT */\n\
         module bench ({});\n{body}{} top ({});\nendmodule\n{stand_ins}{}",
        ports.iter().map(declare).collect::<Vec<_>>().join(",\n"),
        top.name,
        connections.join(",\n"),
        top.text,
    );
    Module { name: "bench".into(), ports, text }
}

/// The names that any module declares as `inout`.
fn inouts(verilog: &str) -> Vec<&str> {
    let declarations = verilog.lines().map(str::trim).filter(|line| line.starts_with("inout "));
    declarations.filter_map(|line| line.trim_end_matches([';', ',']).rsplit(' ').next()).collect()
}
