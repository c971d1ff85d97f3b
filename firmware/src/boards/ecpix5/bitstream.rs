//! From a netlist to a bitstream, if it meets timing.

use std::fs;
use std::path::{Path, PathBuf};

use crate::boards::Project;
use crate::route::run_nextpnr;
use crate::work_dir::WorkDir;
use crate::{FlowError, Routed, Synthesis, Tool};

const CONFIGURATION: &str = "route.config";
const UNFINISHED: &str = "unfinished.bit";

/// Routes the `synthesis` of an ECPIX-5 `project` that was made in `out_dir`, and packs it there.
pub fn make_bitstream(
    project: &Project,
    synthesis: &Synthesis,
    seed: u32,
    out_dir: &Path,
) -> Result<(Routed, PathBuf), FlowError> {
    let (nextpnr, packer) = (Tool::Nextpnr.find()?, Tool::Ecppack.find()?);
    let dir = WorkDir::create(out_dir)?;
    let name = &project.module.name;
    let bitstream = out_dir.join(format!("{name}.bit"));
    project.files.iter().try_for_each(|(name, text)| dir.write(name, text))?;
    let netlist = synthesis.netlist.file_name().unwrap_or_default().display();
    let arguments = format!("--json {netlist} --lpf {name}.lpf --textcfg {CONFIGURATION}");
    let report = run_nextpnr(&nextpnr, &dir, &arguments, seed)?;

    let mut clocks: Vec<_> = report.clocks().collect();
    clocks.sort_by(|a, b| a.slack_ns().total_cmp(&b.slack_ns()));
    if let Some(worst) = clocks.first().filter(|worst| worst.slack_ns() < 0.0) {
        dir.discard(CONFIGURATION)?;
        return Err(FlowError::Timing(Box::new(worst.clone())));
    }
    packer.run(&dir, &["--compress", CONFIGURATION, UNFINISHED], "pack.log")?;
    fs::rename(dir.file(UNFINISHED), &bitstream).map_err(|e| FlowError::file(&bitstream, e))?;
    Ok((Routed { clocks, tool_version: nextpnr.version }, bitstream))
}
