//! `hdrcam build`.

use std::path::PathBuf;

use clap::Args;
use hdrcam_firmware::{
    Design, Family, Resources, RouteOptions, Synthesis, Timing, route, synthesise,
};
use hdrcam_hdl::handover::TARGET_MHZ;
use hdrcam_hdl::{CORE_NAME, PowerUp};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::options::{ShapeOptions, one_of};
use crate::report::{Report, tell};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    shape: ShapeOptions,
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
    let shape = arguments.shape.shape()?;
    let family = match (arguments.family, arguments.route) {
        (None | Some(Family::Ecp5), true) => Family::Ecp5,
        (Some(family), true) => {
            let failure = Failure::wrong_call(format!("no open tool routes {family}"));
            return Err(failure.hint("use --family ecp5, or leave --route out".to_owned()));
        }
        (family, false) => family.unwrap_or(Family::Xc6v),
    };
    let design = Design {
        top: CORE_NAME.into(),
        verilog: PowerUp::default_for(shape).verilog(CORE_NAME).text,
        clock: "aclk".into(),
    };
    tell("note", format!("running Yosys for {family}, which takes a few minutes"));
    let synthesis = synthesise(&design, family, &arguments.out)?;
    let mut timing = None;
    if arguments.route {
        tell("note", "running nextpnr, which takes a few more");
        let options = RouteOptions { target_mhz: TARGET_MHZ, seed: arguments.seed };
        timing = Some(route(&design, &synthesis, options, &arguments.out)?);
    }
    if timing.as_ref().is_some_and(|timing| timing.fmax_mhz < TARGET_MHZ) {
        tell("warning", format!("this placement misses {TARGET_MHZ} MHz; try another --seed"));
    }
    Ok(report(&synthesis, timing.as_ref()))
}

fn report(synthesis: &Synthesis, timing: Option<&Timing>) -> Report {
    let (dsp, ram) = match synthesis.family {
        Family::Ecp5 => ("MULT18", "DP16KD"),
        Family::Xc6v | Family::Xc7 => ("DSP48E1", "RAMB36"),
    };
    let row = |name: &str, r: &Resources| {
        format!("{name:<20}{:>7}{:>7}{:>9}{:>8}\n", r.luts, r.ffs, r.dsps, r.brams)
    };
    let mut text =
        format!("{CORE_NAME} for {}, by {}\n\n", synthesis.family, synthesis.tool_version);
    text += &format!("{:<20}{:>7}{:>7}{dsp:>9}{ram:>8}\n", "stage", "LUT", "FF");
    let used = synthesis.stages.iter().filter(|stage| stage.1 != Resources::default());
    text.extend(used.clone().map(|(name, resources)| row(name, resources)));
    text += &row("whole, flattened", &synthesis.total);
    if let Some(Timing { fmax_mhz, critical_path: (from, to), tool_version }) = timing {
        text += &format!(
            "\n{fmax_mhz:.1} MHz, by {tool_version}\nslowest path: {from}\n          to: {to}\n"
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
    json["fmax_mhz"] = json!(timing.map(|timing| timing.fmax_mhz));
    json["critical_path"] = json!(timing.map(|timing| &timing.critical_path));
    json["bitstream"] = Value::Null;
    Report { text, json }
}
