//! Synthesis with Yosys.

use crate::netlist::Netlist;
use crate::work_dir::{WorkDir, read_json};
use crate::{Family, FlowError, Resources, Tool};
use std::path::{Path, PathBuf};

/// The name of the last row of [`Synthesis::stages`]: the top module's own logic.
pub const GLUE: &str = "(glue)";

/// What to synthesise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Design {
    /// The name of its root module.
    pub top: String,
    /// The text of all its modules.
    pub verilog: String,
    /// The name of the root's clock port, or of its main one.
    pub clock: String,
}

/// What a design takes in one family.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Synthesis {
    /// The family it was mapped to.
    pub family: Family,
    /// The whole design, flattened.
    pub total: Resources,
    /// Each instance directly under the root, in source order, then [`GLUE`]. The instances of an
    /// array `name$0`, `name$1` share the row `name`.
    ///
    /// These come from a second run, in which nothing is optimised across their ports, so they
    /// need not add up to `total`.
    pub stages: Vec<(String, Resources)>,
    /// Such as `Yosys 0.71`.
    pub tool_version: String,
    /// The flattened netlist, in Yosys's JSON.
    pub netlist: PathBuf,
}

/// Maps `design` to `family` and counts its cells.
///
/// `out_dir` is created if need be. It is left with `FAMILY-design.v`, and a script (`.ys`), log
/// and netlist (`.json`) for each of the runs `FAMILY-flat` and `FAMILY-stages`.
pub fn synthesise(design: &Design, family: Family, out_dir: &Path) -> Result<Synthesis, FlowError> {
    let top = design.top.as_str();
    if !is_identifier(top) {
        return Err(FlowError::TopName(top.to_owned()));
    }
    let yosys = Tool::Yosys.find()?;
    let dir = WorkDir::create(out_dir)?;
    let source = format!("{family}-design.v");
    dir.write(&source, &design.verilog)?;

    let run = |name: &str, before_mapping: &str| {
        let [script, log, netlist] =
            ["ys", "log", "json"].map(|end| format!("{family}-{name}.{end}"));
        let synth = family.synth_command();
        let commands = format!(
            "read_verilog {source}\n\
             hierarchy -top {top}\n\
             {before_mapping}\
             {synth} -top {top}\n\
             write_json {netlist}\n"
        );
        dir.write(&script, &commands)?;
        dir.discard(&netlist)?;
        yosys.run(&dir, &["-s", &script], &log)?;
        Ok(dir.file(&netlist))
    };
    // %M selects the modules that the root's cells are instances of.
    let keep_stages = format!("setattr -mod -set keep_hierarchy 1 {top}/c:* %M\n");
    let (flat, staged): (Result<_, FlowError>, _) = std::thread::scope(|scope| {
        let staged = scope.spawn(|| run("stages", &keep_stages));
        (run("flat", ""), staged.join().expect("a run does not panic"))
    });
    let (flat, staged) = (flat?, staged?);
    Ok(Synthesis {
        family,
        total: read_json::<Netlist>(&flat)?.total(top, family)?,
        stages: read_json::<Netlist>(&staged)?.stages(top, family)?,
        tool_version: yosys.version,
        netlist: flat,
    })
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '$')
}
