//! Place and route with nextpnr, for the clock frequency.

use crate::harness::Module;
use crate::installed::Installed;
use crate::timing::{ClockTiming, Report};
use crate::work_dir::{WorkDir, read_json};
use crate::{Design, Family, FlowError, Synthesis, Tool};
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::collections::BTreeMap;
use std::path::Path;

/// The LFE5UM5G-85F-8BG554 of the ECPIX-5.
const DEVICE: &str = "--um5g-85k --package CABGA554 --speed 8";
const HARNESSED: &str = "route-netlist.json";
const CLOCKS: &str = "route-clocks.lpf";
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

/// One of a design's clocks.
#[derive(Clone, Debug, PartialEq)]
pub struct Domain {
    /// Its port.
    pub clock: String,
    /// The rate to work toward. Missing it is not an error.
    pub mhz: f64,
    /// The ports that are synchronous to it.
    pub ports: Vec<String>,
}

/// How fast each clock of a routed design can run.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Routed {
    /// One for each clock.
    pub clocks: Vec<ClockTiming>,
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
    let only = Domain { clock: design.clock.clone(), mhz: options.target_mhz, ports: Vec::new() };
    let mut routed = route_domains(design, synthesis, &[only], options.seed, out_dir)?;
    let ClockTiming { fmax_mhz, critical_path, .. } = routed.clocks.remove(0);
    Ok(Timing { fmax_mhz, critical_path, tool_version: routed.tool_version })
}

/// As [`route`], for a design with several clocks. The first has every port that no other names.
///
/// Paths from one clock to another are not timed. `out_dir` also gets `route-clocks.lpf`.
pub fn route_domains(
    design: &Design,
    synthesis: &Synthesis,
    domains: &[Domain],
    seed: u32,
    out_dir: &Path,
) -> Result<Routed, FlowError> {
    if synthesis.family != Family::Ecp5 {
        return Err(FlowError::Unroutable(synthesis.family));
    }
    let nextpnr = Tool::Nextpnr.find()?;
    let dir = WorkDir::create(out_dir)?;
    let mut module = read_module(&synthesis.netlist, &design.top)?;
    module.add_harness(domains)?;
    dir.write(HARNESSED, &json!({"modules": {&design.top: module}}).to_string())?;
    let frequency =
        |Domain { clock, mhz, .. }: &_| format!("FREQUENCY PORT \"{clock}\" {mhz} MHZ;\n");
    dir.write(CLOCKS, &domains.iter().map(frequency).collect::<String>())?;

    let arguments = format!("--json {HARNESSED} --lpf {CLOCKS} --lpf-allow-unconstrained");
    let report = run_nextpnr(&nextpnr, &dir, &arguments, seed)?;
    if report.clock_count() != domains.len() {
        return Err(FlowError::ClockCount(report.clock_count()));
    }
    let timing = |Domain { clock, .. }: &Domain| {
        let no_path = || FlowError::file(dir.file(REPORT), format!("it has no path on {clock}"));
        report.clocks().find(|timing| &timing.clock == clock).ok_or_else(no_path)
    };
    let clocks = domains.iter().map(timing).collect::<Result<_, _>>()?;
    Ok(Routed { clocks, tool_version: nextpnr.version })
}

/// Routes for the ECPIX-5's part, whether or not it meets timing.
pub(crate) fn run_nextpnr(
    nextpnr: &Installed,
    dir: &WorkDir,
    arguments: &str,
    seed: u32,
) -> Result<Report, FlowError> {
    let arguments =
        format!("{DEVICE} {arguments} --report {REPORT} --seed {seed} --timing-allow-fail\n");
    dir.write("route-arguments.txt", &arguments)?;
    dir.discard(REPORT)?;
    nextpnr.run(dir, &Vec::from_iter(arguments.split_whitespace()), "route.log")?;
    read_json(&dir.file(REPORT))
}

fn read_module(netlist: &Path, name: &str) -> Result<Module, FlowError> {
    #[derive(Deserialize)]
    struct Modules {
        modules: BTreeMap<String, Module>,
    }
    let module = read_json::<Modules>(netlist)?.modules.remove(name);
    module.ok_or_else(|| FlowError::file(netlist, format!("it has no module {name}")))
}
