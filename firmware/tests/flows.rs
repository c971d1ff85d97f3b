//! Runs the real Yosys and nextpnr, which `make synth-tools` installs, on a tiny design.

use hdrcam_firmware::{
    Design, Family, FlowError, GLUE, Resources, RouteOptions, route, synthesise,
};
use tempfile::TempDir;

const UNREACHABLE: RouteOptions = RouteOptions { target_mhz: 900.0, seed: 1 };

fn design() -> Design {
    Design {
        top: "tiny".to_owned(),
        verilog: include_str!("two_stages.v").to_owned(),
        clock: "clock".to_owned(),
    }
}

/// A temporary folder with a space in its name: awkward for a sandboxed tool on both counts.
fn out_dir() -> TempDir {
    TempDir::with_prefix("hdrcam flow ").unwrap()
}

fn or_explain<T>(result: Result<T, FlowError>) -> T {
    result.unwrap_or_else(|error| panic!("{error}\nhint: {}", error.hint().unwrap_or_default()))
}

fn resources(luts: u32, ffs: u32, dsps: u32, brams: f64) -> Resources {
    Resources { luts, ffs, dsps, brams }
}

#[test]
fn each_family_counts_the_total_and_each_stage() {
    let dir = out_dir();
    for (family, brams) in Family::ALL.into_iter().zip([0.5, 0.5, 1.0]) {
        let synthesis = or_explain(synthesise(&design(), family, dir.path()));
        assert_eq!(synthesis.total, resources(16, 16, 1, brams), "{family}");
        let stages = [
            ("store".to_owned(), resources(0, 0, 0, brams)),
            ("mix".to_owned(), resources(16, 16, 0, 0.0)),
            (GLUE.to_owned(), resources(0, 0, 1, 0.0)),
        ];
        assert_eq!(synthesis.stages, stages, "{family}");
        assert!(synthesis.tool_version.starts_with("Yosys 0."));
        if family != Family::Ecp5 {
            let refusal = route(&design(), &synthesis, UNREACHABLE, dir.path());
            assert!(matches!(refusal, Err(FlowError::Unroutable(_))));
        }
    }
}

#[test]
fn routing_times_paths_through_ports_and_reports_a_missed_target() {
    let dir = out_dir();
    let synthesis = or_explain(synthesise(&design(), Family::Ecp5, dir.path()));
    let timing = or_explain(route(&design(), &synthesis, UNREACHABLE, dir.path()));
    // The slowest path crosses the multiplier, which has no register of the design's after it.
    assert!(timing.critical_path.1.starts_with("output result["), "{timing:?}");
    assert!((100.0..300.0).contains(&timing.fmax_mhz), "{timing:?}");
    let log = std::fs::read_to_string(dir.path().join("route.log")).unwrap();
    assert!(log.contains("promoting clock net clock"), "the clock is not global");
}

#[test]
fn a_syntax_error_is_quoted_with_the_path_of_the_log() {
    let dir = out_dir();
    let verilog = "module tiny(;".to_owned();
    let error = synthesise(&Design { verilog, ..design() }, Family::Ecp5, dir.path()).unwrap_err();
    let message = error.to_string();
    assert!(message.contains("syntax error"), "{message}");
    assert!(message.contains(dir.path().join("ecp5-flat.log").to_str().unwrap()));
}

#[test]
fn a_top_name_that_is_not_an_identifier_is_refused() {
    let top = "my core".to_owned();
    let refusal = synthesise(&Design { top, ..design() }, Family::Xc7, out_dir().path());
    assert!(matches!(refusal, Err(FlowError::TopName(_))));
}
