//! From a netlist to a bitstream, if it meets timing and its bits give the clocks that were timed.

use std::fs;
use std::path::{Path, PathBuf};

use hdrcam_bsp_ecp5::read_lpf;

use crate::installed::Installed;
use crate::route::run_nextpnr;
use crate::timing::Report;
use crate::unpacked::{ClockTree, Configuration, Netlist, UnpackedClock};
use crate::work_dir::{WorkDir, read_json};
use crate::{Design, FlowError, Routed, Synthesis, Tool};

const CONFIGURATION: &str = "route.config";
const ROUTED: &str = "routed.json";
const UNPACKED: &str = "unpacked.config";
const UNFINISHED: &str = "unfinished.bit";
/// nextpnr calls a PLL's clock after any one of its registers, so they are known by their MHz.
const INNER_CLOCKS: [(&str, f64); 4] =
    [("clk", 125.0), ("display_clk", 108.0), ("memory_clk", 75.0), ("memory_init_clk", 25.0)];

/// A bitstream that has passed its checks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bitstream {
    /// Its file.
    pub path: PathBuf,
    /// Its timing. The clock with least slack comes first.
    pub routed: Routed,
    /// The clocks that it makes, by its own bits.
    pub clocks: Vec<UnpackedClock>,
}

/// `ecppack` and `ecpunpack`.
pub fn packers() -> Result<[Installed; 2], FlowError> {
    let packer = Tool::Ecppack.find()?;
    let unpacker = packer.companion("ecpunpack")?;
    Ok([packer, unpacker])
}

/// The timing and the path of [`build_bitstream`]'s result.
pub fn make_bitstream(
    design: &Design,
    constraints: &str,
    synthesis: &Synthesis,
    seed: u32,
    out_dir: &Path,
) -> Result<(Routed, PathBuf), FlowError> {
    let made = build_bitstream(design, constraints, synthesis, seed, out_dir)?;
    Ok((made.routed, made.path))
}

/// Routes a `synthesis` that was made in `out_dir` for the ECPIX-5's part, under the LPF
/// `constraints`, and packs it there. It then unpacks it to `unpacked.config`, and keeps the
/// bitstream only if each clock there has the rate that timing assumed.
pub fn build_bitstream(
    design: &Design,
    constraints: &str,
    synthesis: &Synthesis,
    seed: u32,
    out_dir: &Path,
) -> Result<Bitstream, FlowError> {
    let (nextpnr, [packer, unpacker]) = (Tool::Nextpnr.find()?, packers()?);
    let pins = read_lpf(constraints)?.clocks;
    let dir = WorkDir::create(out_dir)?;
    let name = &design.top;
    let bitstream = out_dir.join(format!("{name}.bit"));
    dir.discard(&format!("{name}.bit"))?;
    dir.write(&format!("{name}.lpf"), constraints)?;
    let netlist = synthesis.netlist.file_name().unwrap_or_default().display();
    let arguments =
        format!("--json {netlist} --lpf {name}.lpf --textcfg {CONFIGURATION} --write {ROUTED}");
    let report = run_nextpnr(&nextpnr, &dir, &arguments, seed)?;

    let mut clocks: Vec<_> = report.clocks().collect();
    for timing in clocks.iter_mut().filter(|timing| timing.clock.contains(['.', '$'])) {
        let own = INNER_CLOCKS.iter().find(|(_, mhz)| (timing.target_mhz - mhz).abs() < 0.5);
        own.into_iter().for_each(|(name, _)| timing.clock = (*name).to_owned());
    }
    clocks.sort_by(|a, b| a.slack_ns().total_cmp(&b.slack_ns()));
    let mut all = clocks.iter().cloned().chain(report.crossings());
    if let Some(missed) = all.find(|timing| timing.slack_ns() < 0.0) {
        dir.discard(CONFIGURATION)?;
        return Err(FlowError::Timing(Box::new(missed)));
    }
    packer.run(&dir, &["--compress", CONFIGURATION, UNFINISHED], "pack.log")?;
    dir.discard(UNPACKED)?;
    let unpacked = unpacker.run(&dir, &[UNFINISHED, UNPACKED], "unpack.log");
    let made = match unpacked.and_then(|()| check_clocks(&dir, &report, &pins)) {
        Ok(made) => made,
        Err(error) => {
            [UNFINISHED, CONFIGURATION].into_iter().try_for_each(|file| dir.discard(file))?;
            return Err(error);
        }
    };
    fs::rename(dir.file(UNFINISHED), &bitstream).map_err(|e| FlowError::file(&bitstream, e))?;
    let routed = Routed { clocks, tool_version: nextpnr.version };
    Ok(Bitstream { path: bitstream, routed, clocks: made })
}

fn check_clocks(
    dir: &WorkDir,
    timing: &Report,
    pins: &[(String, f64)],
) -> Result<Vec<UnpackedClock>, FlowError> {
    let wrong = |why: String| FlowError::file(dir.file(UNPACKED), why);
    let text = fs::read_to_string(dir.file(UNPACKED)).map_err(|error| wrong(error.to_string()))?;
    let netlist: Netlist = read_json(&dir.file(ROUTED))?;
    let wiring = netlist.top().ok_or_else(|| FlowError::file(dir.file(ROUTED), "it is empty"))?;
    let tree = ClockTree { wiring, bits: Configuration::parse(&text), pins };
    let made = tree.made().map_err(wrong)?;
    for (net, assumed) in timing.assumed() {
        let name = net.trim_start_matches("$glbnet$");
        tree.check_timed(net, assumed)
            .map_err(|why| wrong(format!("clock {name} is wrong: {why}")))?;
    }
    Ok(made)
}
