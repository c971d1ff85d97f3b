//! `hdrcam build`.

use std::path::PathBuf;

use clap::Args;
use hdrcam_firmware::{
    ClockTiming, Design, Domain, Family, Resources, Routed, Synthesis, route_domains, synthesise,
};
use hdrcam_hdl::PowerUp;
use hdrcam_hdl::camera::ClockDomain;
use hdrcam_hdl::handover::TARGET_MHZ;
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::options::one_of;
use crate::report::{Report, tell};
use crate::target::{Target, TargetOptions};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    target: TargetOptions,
    /// The folder for scripts, logs and netlists
    #[arg(long, value_name = "DIR", default_value = "hdrcam-build")]
    out: PathBuf,
    /// Virtex-6, 7 series or ECP5 [default: xc6v, or ecp5 with --route]
    #[arg(long, ignore_case = true, value_parser = one_of(Family::ALL.map(Family::name), Family::ALL))]
    family: Option<Family>,
    /// Place and route on the ECP5-5G 85F, speed grade 8, for the clock rate
    #[arg(long)]
    route: bool,
    /// Picks one of many placements
    #[arg(long, value_name = "N", default_value_t = 1, requires = "route")]
    seed: u32,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let target = arguments.target.target()?;
    let family = match (arguments.family, arguments.route) {
        (None | Some(Family::Ecp5), true) => Family::Ecp5,
        (Some(family), true) => {
            let failure = Failure::wrong_call(format!("no open tool routes {family}"));
            return Err(failure.hint("use --family ecp5, or leave --route out".to_owned()));
        }
        (family, false) => family.unwrap_or(Family::Xc6v),
    };
    let (design, domains) = generated(&target);
    tell("note", format!("running Yosys for {family}, which takes a few minutes"));
    let synthesis = synthesise(&design, family, &arguments.out)?;
    let mut routed = None;
    if arguments.route {
        tell("note", "running nextpnr, which takes a few more");
        routed =
            Some(route_domains(&design, &synthesis, &domains, arguments.seed, &arguments.out)?);
    }
    let clocks = routed.iter().flat_map(|routed| &routed.clocks);
    for ClockTiming { clock, target_mhz, .. } in clocks.filter(|clock| clock.slack_ns() < 0.0) {
        tell(
            "warning",
            format!("{clock} misses {target_mhz:.0} MHz in this placement; try another --seed"),
        );
    }
    Ok(report(&design, &synthesis, routed.as_ref()))
}

/// The design and its clocks, the main one first.
fn generated(target: &Target) -> (Design, Vec<Domain>) {
    let (module, domains) = match target {
        Target::Core(shape) => {
            let only = Domain { clock: "aclk".into(), mhz: TARGET_MHZ, ports: Vec::new() };
            (PowerUp::default_for(*shape).verilog(target.module()), vec![only])
        }
        Target::Camera(blueprint) => {
            let module = blueprint.verilog(target.module());
            let domain = |clock: ClockDomain| {
                let own = module.ports.iter().filter(|port| ClockDomain::of(port) == clock);
                let ports = own.map(|port| port.name.clone()).collect();
                Domain { clock: clock.name.into(), mhz: clock.mhz, ports }
            };
            let domains = ClockDomain::all_of(&module).map(domain).collect();
            (module, domains)
        }
    };
    let clock = domains[0].clock.clone();
    (Design { top: module.name, verilog: module.text, clock }, domains)
}

fn clock_lines(timing: &ClockTiming) -> String {
    let ClockTiming { clock, target_mhz, fmax_mhz, critical_path: (from, to) } = timing;
    format!(
        "{clock}: {fmax_mhz:.1} MHz, for {target_mhz:.0}\n  slowest path: {from}\n            to: {to}\n"
    )
}

fn report(design: &Design, synthesis: &Synthesis, routed: Option<&Routed>) -> Report {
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
    json["fmax_mhz"] = json!(timing.map(|timing| timing.fmax_mhz));
    json["critical_path"] = json!(timing.map(|timing| &timing.critical_path));
    json["bitstream"] = Value::Null;
    Report { text, json }
}
