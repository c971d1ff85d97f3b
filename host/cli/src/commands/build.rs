//! `hdrcam build`.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::Args;
use hdrcam_firmware::{
    Bitstream, Board, ClockTiming, Design, Domain, Family, FlowError, Resources, Routed, Synthesis,
    UnpackedClock, build_bitstream, route_domains, run_ise, synthesise, synthesise_whole,
};
use hdrcam_hdl::PowerUp;
use hdrcam_hdl::camera::{Blueprint, ClockDomain};
use hdrcam_hdl::handover::TARGET_MHZ;
use hdrcam_hdl::verilog::Module;
use serde_json::json;

use crate::failure::Failure;
use crate::options::one_of;
use crate::report::{Report, tell};
use crate::target::{Target, TargetOptions};

/// Where `flash` looks, too.
pub const FOLDER: &str = "hdrcam-build";
/// One placement in five or so misses timing, and any change to the design draws a new one.
const MOST_PLACEMENTS: u32 = 4;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    target: TargetOptions,
    /// The folder for scripts, logs, netlists and the bitstream
    #[arg(long, value_name = "DIR", default_value = FOLDER)]
    out: PathBuf,
    /// Virtex-6, 7 series or ECP5 [default: xc6v, or ecp5 with --route]
    #[arg(long, ignore_case = true, value_parser = one_of(Family::ALL.map(Family::name), Family::ALL))]
    family: Option<Family>,
    /// Place and route on the ECP5-5G 85F, speed grade 8, for the clock rate
    #[arg(long)]
    route: bool,
    /// Picks one of many placements [default: 1, and for a bitstream the next few if that misses timing]
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// Count only the whole design, for half the work
    #[arg(long)]
    no_stages: bool,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let target = arguments.target.target()?;
    if arguments.seed.is_some()
        && !arguments.route
        && !matches!(target, Target::Board(Board::Ecpix5, _))
    {
        return Err(Failure::wrong_call("--seed needs --route"));
    }
    match target {
        Target::Core(shape) => {
            let only = Domain { clock: "aclk".into(), mhz: TARGET_MHZ, ports: Vec::new() };
            without_pins(arguments, PowerUp::default_for(shape).verilog(target.module()), &[only])
        }
        Target::Camera(blueprint) => {
            let module = blueprint.verilog(target.module());
            let domain = |clock: ClockDomain| {
                let own = module.ports.iter().filter(|port| ClockDomain::of(port) == clock);
                let ports = own.map(|port| port.name.clone()).collect();
                Domain { clock: clock.name.into(), mhz: clock.mhz, ports }
            };
            let domains: Vec<_> = ClockDomain::all_of(&module).map(domain).collect();
            without_pins(arguments, module, &domains)
        }
        Target::Board(board, blueprint) => for_board(arguments, board, &blueprint),
    }
}

impl Arguments {
    fn family(&self, usual: Family) -> Result<Family, Failure> {
        let family = self.family.unwrap_or(usual);
        if self.route && family != Family::Ecp5 {
            let failure = Failure::wrong_call(format!("no open tool routes {family}"));
            return Err(failure.hint("use --family ecp5, or leave --route out".to_owned()));
        }
        Ok(family)
    }

    fn synthesise(&self, design: &Design, family: Family) -> Result<Synthesis, Failure> {
        tell("note", format!("running Yosys for {family}, which takes a few minutes"));
        let run = if self.no_stages { synthesise_whole } else { synthesise };
        Ok(run(design, family, &self.out)?)
    }

    fn seed(&self) -> u32 {
        tell("note", "running nextpnr, which takes a few more");
        self.seed.unwrap_or(1)
    }

    fn bitstream(
        &self,
        design: &Design,
        constraints: &str,
        synthesis: &Synthesis,
    ) -> Result<Bitstream, FlowError> {
        let last = self.seed.unwrap_or(MOST_PLACEMENTS);
        first_in_time(self.seed()..=last, |seed| {
            build_bitstream(design, constraints, synthesis, seed, &self.out)
        })
    }
}

/// What `place` makes of the first of `seeds` that meets timing, or else of the last.
fn first_in_time<T>(
    seeds: RangeInclusive<u32>,
    mut place: impl FnMut(u32) -> Result<T, FlowError>,
) -> Result<T, FlowError> {
    for seed in *seeds.start()..*seeds.end() {
        match place(seed) {
            Err(FlowError::Timing(missed)) => {
                let (clock, mhz, next) = (missed.clock, missed.fmax_mhz, seed + 1);
                tell("note", format!("{clock} reaches only {mhz:.1} MHz; trying --seed {next}"));
            }
            placed => return placed,
        }
    }
    place(*seeds.end())
}

/// `domains` are the design's clocks, the main one first.
fn without_pins(
    arguments: &Arguments,
    module: Module,
    domains: &[Domain],
) -> Result<Report, Failure> {
    let family = arguments.family(if arguments.route { Family::Ecp5 } else { Family::Xc6v })?;
    let design = Design { top: module.name, verilog: module.text, clock: domains[0].clock.clone() };
    let synthesis = arguments.synthesise(&design, family)?;
    let route = || route_domains(&design, &synthesis, domains, arguments.seed(), &arguments.out);
    let routed = arguments.route.then(route).transpose()?;
    let clocks = routed.iter().flat_map(|routed| &routed.clocks);
    for ClockTiming { clock, target_mhz, .. } in clocks.filter(|clock| clock.slack_ns() < 0.0) {
        tell(
            "warning",
            format!("{clock} misses {target_mhz:.0} MHz in this placement; try another --seed"),
        );
    }
    Ok(report(&design, &synthesis, routed.as_ref(), None))
}

fn for_board(
    arguments: &Arguments,
    board: Board,
    blueprint: &Blueprint,
) -> Result<Report, Failure> {
    if arguments.family(board.family())? != board.family() {
        return Err(Failure::wrong_call(format!("the {board}'s family is {}", board.family())));
    }
    board.prepare(&arguments.out)?;
    let project = arguments.target.project(board, blueprint, board.module())?;
    let design = project.design();
    let synthesis = arguments.synthesise(&design, board.family())?;
    board.check_fit(&synthesis.total)?;
    if board == Board::Ecpix5 {
        let made = arguments.bitstream(&design, project.constraints(), &synthesis)?;
        return Ok(report(
            &design,
            &synthesis,
            Some(&made.routed),
            Some((&made.path, &made.clocks)),
        ));
    }
    let bitstream = run_ise(&project, &arguments.out)?;
    if bitstream.is_none() {
        let script = arguments.out.join("build.sh");
        tell(
            "note",
            format!(
                "ISE is not installed; where it is, sh {} makes the bitstream",
                script.display()
            ),
        );
    }
    Ok(report(&design, &synthesis, None, bitstream.as_deref().map(|path| (path, &[][..]))))
}

fn clock_lines(timing: &ClockTiming) -> String {
    let ClockTiming { clock, target_mhz, fmax_mhz, critical_path: (from, to) } = timing;
    let slack = timing.slack_ns();
    format!(
        "{clock}: {fmax_mhz:.1} MHz, for {target_mhz:.0}; slack {slack:.2} ns\n  slowest path: {from}\n            to: {to}\n"
    )
}

fn report(
    design: &Design,
    synthesis: &Synthesis,
    routed: Option<&Routed>,
    bitstream: Option<(&Path, &[UnpackedClock])>,
) -> Report {
    let (bitstream, unpacked) = bitstream.unzip();
    let unpacked = unpacked.filter(|clocks| !clocks.is_empty());
    let (dsp, ram) = match synthesis.family {
        Family::Ecp5 => ("MULT18", "DP16KD"),
        Family::Xc6v | Family::Xc7 => ("DSP48E1", "RAMB36"),
    };
    let row = |name: &str, r: &Resources| {
        format!("{name:<20}{:>7}{:>7}{:>9}{:>8}\n", r.luts, r.ffs, r.dsps, r.brams)
    };
    let mut text =
        format!("{} for {}, by {}\n\n", design.top, synthesis.family, synthesis.tool_version);
    text += &format!("{:<20}{:>7}{:>7}{dsp:>9}{ram:>8}\n", "stage", "LUT", "FF");
    let used = synthesis.stages.iter().filter(|stage| stage.1 != Resources::default());
    text.extend(used.clone().map(|(name, resources)| row(name, resources)));
    text += &row("whole, flattened", &synthesis.total);
    if let Some(Routed { clocks, tool_version }) = routed {
        text += &format!("\nrouted by {tool_version}\n");
        text.extend(clocks.iter().map(clock_lines));
    }
    if let Some(clocks) = unpacked {
        text += "\nclocks by the unpacked bitstream\n";
        text.extend(
            clocks.iter().map(|clock| format!("{:>7.2} MHz  {}\n", clock.mhz, clock.source)),
        );
    }

    let stage = |(name, resources): &(String, Resources)| {
        let mut stage = json!(resources);
        stage["name"] = name.as_str().into();
        stage
    };
    let mut json = json!(synthesis.total);
    json["family"] = synthesis.family.name().into();
    json["stages"] = used.map(stage).collect();
    let timing = routed.map(|routed| &routed.clocks[0]);
    json["clocks"] = json!(routed.map(|routed| &routed.clocks));
    json["unpacked_clocks"] = json!(unpacked);
    json["fmax_mhz"] = json!(timing.map(|timing| timing.fmax_mhz));
    json["critical_path"] = json!(timing.map(|timing| &timing.critical_path));
    json["bitstream"] = json!(bitstream.map(Path::to_string_lossy));
    text.extend(bitstream.map(|path| format!("\nwrote {}\n", path.display())));
    Report { text, json }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_missed_timing_draws_another_placement() {
        let missed = ClockTiming {
            clock: "clk".into(),
            target_mhz: 125.0,
            fmax_mhz: 122.0,
            critical_path: Default::default(),
        };
        let place = |seed| match seed {
            3 => Ok(seed),
            5 => Err(FlowError::ClockCount(0)),
            _ => Err(FlowError::Timing(Box::new(missed.clone()))),
        };
        assert!(matches!(first_in_time(1..=4, place), Ok(3)));
        assert!(matches!(first_in_time(1..=2, place), Err(FlowError::Timing(_))));
        assert!(matches!(first_in_time(4..=7, place), Err(FlowError::ClockCount(0))));
    }
}
