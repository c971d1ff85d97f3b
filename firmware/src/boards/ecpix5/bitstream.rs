//! From a netlist to a bitstream, if it meets timing.

use std::fs;
use std::path::{Path, PathBuf};

use crate::route::run_nextpnr;
use crate::work_dir::WorkDir;
use crate::{Design, FlowError, Routed, Synthesis, Tool};

const CONFIGURATION: &str = "route.config";
const UNFINISHED: &str = "unfinished.bit";
/// nextpnr calls a PLL's clock after any one of its registers, so they are known by their MHz.
const INNER_CLOCKS: [(&str, f64); 4] =
    [("clk", 125.0), ("display_clk", 108.0), ("memory_clk", 75.0), ("memory_init_clk", 25.0)];

/// Routes a `synthesis` that was made in `out_dir` for the ECPIX-5's part, under the LPF
/// `constraints`, and packs it there. The clock with least slack comes first.
pub fn make_bitstream(
    design: &Design,
    constraints: &str,
    synthesis: &Synthesis,
    seed: u32,
    out_dir: &Path,
) -> Result<(Routed, PathBuf), FlowError> {
    let (nextpnr, packer) = (Tool::Nextpnr.find()?, Tool::Ecppack.find()?);
    let dir = WorkDir::create(out_dir)?;
    let name = &design.top;
    let bitstream = out_dir.join(format!("{name}.bit"));
    dir.discard(&format!("{name}.bit"))?;
    dir.write(&format!("{name}.lpf"), constraints)?;
    let netlist = synthesis.netlist.file_name().unwrap_or_default().display();
    let arguments = format!("--json {netlist} --lpf {name}.lpf --textcfg {CONFIGURATION}");
    let report = run_nextpnr(&nextpnr, &dir, &arguments, seed)?;

    let mut clocks: Vec<_> = report.clocks().collect();
    for timing in clocks.iter_mut().filter(|timing| timing.clock.contains('.')) {
        let own = INNER_CLOCKS.iter().find(|(_, mhz)| (timing.target_mhz - mhz).abs() < 0.5);
        own.into_iter().for_each(|(name, _)| timing.clock = (*name).to_owned());
    }
    clocks.sort_by(|a, b| a.slack_ns().total_cmp(&b.slack_ns()));
    if let Some(worst) = clocks.first().filter(|worst| worst.slack_ns() < 0.0) {
        dir.discard(CONFIGURATION)?;
        return Err(FlowError::Timing(Box::new(worst.clone())));
    }
    packer.run(&dir, &["--compress", CONFIGURATION, UNFINISHED], "pack.log")?;
    fs::rename(dir.file(UNFINISHED), &bitstream).map_err(|e| FlowError::file(&bitstream, e))?;
    Ok((Routed { clocks, tool_version: nextpnr.version }, bitstream))
}
