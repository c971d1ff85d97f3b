//! Place and route with nextpnr, for the clock frequency.

use crate::harness::Module;
use crate::work_dir::{WorkDir, read_json};
use crate::{Design, Family, FlowError, Synthesis, Tool};
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::collections::BTreeMap;
use std::path::Path;

/// The LFE5UM5G-85F-8BG554 of the ECPIX-5.
const DEVICE: &str = "--um5g-85k --package CABGA554 --speed 8";
const HARNESSED: &str = "route-netlist.json";
const REPORT: &str = "route-report.json";

/// What the placer and router aim for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RouteOptions {
    /// The clock to work toward. Missing it is not an error.
    pub target_mhz: f64,
    /// Picks one of many placements; the same seed gives the same one.
    pub seed: u32,
}

/// How fast a routed design clocks.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Timing {
    /// The highest frequency at which every path meets setup, those through ports included.
    pub fmax_mhz: f64,
    /// Where the slowest path starts and ends: each a register, a block RAM, or a port such as
    /// `input data[3]`.
    pub critical_path: (String, String),
    /// Such as `nextpnr 0.11.1`.
    pub tool_version: String,
}

/// Routes an ECP5 `synthesis` of `design`, with a register on the far side of every port bit.
///
/// nextpnr 0.11 gives an unregistered block RAM read 1.4 ns on this part, but 4.1 ns on the same
/// speed grade without 5G (`--um-85k`), so a path that starts at one may be flattered.
///
/// `out_dir` is left with `route-netlist.json`, nextpnr's `route-arguments.txt`, `route.log` and
/// `route-report.json`.
pub fn route(
    design: &Design,
    synthesis: &Synthesis,
    options: RouteOptions,
    out_dir: &Path,
) -> Result<Timing, FlowError> {
    if synthesis.family != Family::Ecp5 {
        return Err(FlowError::Unroutable(synthesis.family));
    }
    let nextpnr = Tool::Nextpnr.find()?;
    let dir = WorkDir::create(out_dir)?;
    let mut module = read_module(&synthesis.netlist, &design.top)?;
    module.add_harness(&design.clock)?;
    dir.write(HARNESSED, &json!({"modules": {&design.top: module}}).to_string())?;

    let RouteOptions { target_mhz, seed } = options;
    let arguments = format!(
        "{DEVICE} --json {HARNESSED} --report {REPORT} \
         --freq {target_mhz} --seed {seed} --timing-allow-fail\n"
    );
    dir.write("route-arguments.txt", &arguments)?;
    dir.discard(REPORT)?;
    nextpnr.run(&dir, &Vec::from_iter(arguments.split_whitespace()), "route.log")?;

    let report: Report = read_json(&dir.file(REPORT))?;
    let no_path = || FlowError::file(dir.file(REPORT), "it has no path between registers");
    Ok(Timing {
        fmax_mhz: report.fmax_mhz()?,
        critical_path: report.critical_path().ok_or_else(no_path)?,
        tool_version: nextpnr.version,
    })
}

fn read_module(netlist: &Path, name: &str) -> Result<Module, FlowError> {
    #[derive(Deserialize)]
    struct Modules {
        modules: BTreeMap<String, Module>,
    }
    let module = read_json::<Modules>(netlist)?.modules.remove(name);
    module.ok_or_else(|| FlowError::file(netlist, format!("it has no module {name}")))
}

#[derive(Deserialize)]
struct Report {
    fmax: BTreeMap<String, Frequency>,
    critical_paths: Vec<CriticalPath>,
}

#[derive(Deserialize)]
struct Frequency {
    achieved: f64,
}

#[derive(Deserialize)]
struct CriticalPath {
    /// A clock edge, or `<async>` for a pin.
    from: String,
    to: String,
    path: Vec<Step>,
}

#[derive(Deserialize)]
struct Step {
    #[serde(rename = "type")]
    kind: String,
    to: Pin,
}

#[derive(Deserialize)]
struct Pin {
    cell: String,
}

impl Report {
    fn fmax_mhz(&self) -> Result<f64, FlowError> {
        match Vec::from_iter(self.fmax.values())[..] {
            [only] => Ok(only.achieved),
            _ => Err(FlowError::ClockCount(self.fmax.len())),
        }
    }

    fn critical_path(&self) -> Option<(String, String)> {
        let clocked = |path: &&CriticalPath| path.from != "<async>" && path.to != "<async>";
        let steps = &self.critical_paths.iter().find(clocked)?.path;
        let cell = |kind| {
            let step = steps.iter().find(|step| step.kind == kind)?;
            Some(signal_name(&step.to.cell).to_owned())
        };
        Some((cell("clk-to-q")?, cell("setup")?))
    }
}

/// Yosys names a cell after a signal near it, followed by the types of the cells between them.
fn signal_name(cell: &str) -> &str {
    let types =
        ["_TRELLIS_", "_LUT4_", "_CCU2C_", "_PFUMX_", "_L6MUX21_", "_MULT18X18D_", "_DP16KD_"];
    let end = types.iter().filter_map(|kind| cell.find(kind)).min();
    &cell[..end.unwrap_or(cell.len())]
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::Value;

    fn report(fmax: Value) -> Report {
        let step = |kind, cell| json!({"type": kind, "to": {"cell": cell}});
        let from_pin = [step("source", "harness_in$tr_io"), step("setup", "input a[0]")];
        let clocked = [
            step("clk-to-q", "merge.sum$q_TRELLIS_FF_Q_5"),
            step("routing", "merge.carry_CCU2C_COUT"),
            step("setup", "output result[3]"),
        ];
        let paths = json!([
            {"from": "<async>", "to": "posedge clock", "path": from_pin},
            {"from": "posedge clock", "to": "posedge clock", "path": clocked},
        ]);
        serde_json::from_value(json!({"fmax": fmax, "critical_paths": paths})).unwrap()
    }

    #[test]
    fn the_critical_path_is_the_clocked_one_named_by_its_signals() {
        let report = report(json!({"clock": {"achieved": 123.5, "constraint": 200}}));
        assert_eq!(report.fmax_mhz().unwrap(), 123.5);
        let ends = ("merge.sum$q".to_owned(), "output result[3]".to_owned());
        assert_eq!(report.critical_path(), Some(ends));
    }

    #[test]
    fn two_clocks_have_no_single_frequency() {
        let report = report(json!({"a": {"achieved": 90}, "b": {"achieved": 300}}));
        assert!(matches!(report.fmax_mhz(), Err(FlowError::ClockCount(2))));
    }
}
