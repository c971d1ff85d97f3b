//! Runs the real Yosys and nextpnr, which `make synth-tools` installs, on a tiny design.

use hdrcam_bsp_ecp5::{PLL_LIMITS, Pll};
use hdrcam_firmware::{
    Board, Design, Family, FlowError, GLUE, Resources, RouteOptions, build_bitstream,
    check_bitstream, elaborate, make_bitstream, route, synthesise, synthesise_whole,
};
use hdrcam_hdl::verilog::Module;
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

#[test]
fn a_bitstream_is_made_only_if_timing_is_met() {
    let out = out_dir();
    let verilog = "module blink(input clock, output led); reg [23:0] count = 0;
        always @(posedge clock) count <= count + 1; assign led = count[23]; endmodule";
    let design = Design { top: "blink".into(), verilog: verilog.into(), clock: "clock".into() };
    let synthesis = or_explain(synthesise_whole(&design, Family::Ecp5, out.path()));
    let make = |mhz: u32| {
        let pins = "LOCATE COMP \"clock\" SITE \"K23\";\nLOCATE COMP \"led\" SITE \"P21\";\n";
        let constraints = format!("{pins}FREQUENCY PORT \"clock\" {mhz} MHz;\n");
        make_bitstream(&design, &constraints, &synthesis, 1, out.path())
    };
    let (routed, bitstream) = or_explain(make(100));
    assert!(routed.clocks[0].slack_ns() > 0.0);
    or_explain(check_bitstream(Board::Ecpix5, &bitstream));
    assert!(check_bitstream(Board::Ml605, &bitstream).is_err());

    let missed = make(900).unwrap_err().to_string();
    assert!(missed.contains("clock clock misses timing") && missed.contains("from "), "{missed}");
    assert!(!bitstream.exists());
}

/// Our own PLL block at each of the camera's rates, and an edge clock's divider as LiteDRAM has
/// one. The last PLL's clock only leaves the chip, so timing knows nothing of it.
fn clocked_by_plls() -> String {
    let plls = [125, 108, 150, 24].map(|mhz| {
        let settings = PLL_LIMITS.settings(100_000_000, &[mhz * 1_000_000]).unwrap();
        Module::generate(Pll::new(&settings), &format!("pll_{mhz}")).text
    });
    plls.concat() + include_str!("four_plls.v")
}

#[test]
fn a_bitstream_is_made_only_if_its_own_bits_give_the_clocks() {
    let out = out_dir();
    let make = |verilog: String| {
        let design = Design { top: "plls".into(), verilog, clock: "clock".into() };
        let synthesis = or_explain(synthesise_whole(&design, Family::Ecp5, out.path()));
        let pins = [("clock", "K23"), ("led", "P21"), ("reference", "D19")];
        let pins = pins.map(|(port, pin)| format!("LOCATE COMP \"{port}\" SITE \"{pin}\";\n"));
        let constraints = pins.concat() + "FREQUENCY PORT \"clock\" 100 MHz;\n";
        build_bitstream(&design, &constraints, &synthesis, 1, out.path())
    };
    let made = or_explain(make(clocked_by_plls()));
    let rates: Vec<_> = made.clocks.iter().map(|clock| clock.mhz).collect();
    assert_eq!(rates, [125.0, 108.0, 150.0, 75.0, 24.0], "{:?}", made.clocks);

    // Left to itself, nextpnr bypasses the dividers of a PLL whose CLKOP is open.
    let unnamed = ['A', 'B', 'C', 'D'].iter().fold(clocked_by_plls(), |verilog, letter| {
        verilog.replace(&format!(", .OUTDIVIDER_MUX{letter}(\"DIV{letter}\")"), "")
    });
    let unasked = unnamed.replace("FREQUENCY_PIN", "UNREAD");
    for (verilog, words) in [(unnamed, "100.0 MHz, not 125.0"), (unasked, "but timing assumed")] {
        let said = make(verilog).unwrap_err().to_string();
        assert!(said.contains(words), "{said}");
        assert!(!made.path.exists() && !out.path().join("unfinished.bit").exists());
    }
}

#[test]
fn a_primitive_s_wrong_port_or_parameter_fails_elaboration() {
    let out = out_dir();
    let check = |instance: &str| {
        let verilog = format!("module top(input a, output z); {instance}; endmodule");
        let design = Design { top: "top".into(), verilog, clock: "a".into() };
        elaborate(&design, Family::Ecp5, out.path()).map_err(|error| error.to_string())
    };
    assert_eq!(check("DELAYG #(.DEL_VALUE(1)) d (.A(a), .Z(z))"), Ok(()));
    assert!(check("DELAYG #(.TAPS(1)) d (.A(a), .Z(z))").is_err_and(|said| said.contains("TAPS")));
    assert!(check("DELAYG d (.A(a), .OUT(z))").is_err_and(|said| said.contains("OUT")));
}
