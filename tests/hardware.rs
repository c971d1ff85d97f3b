//! `generate` and `build`.

use std::fs;

use hdrcam_hdl::PowerUp;
use hdrcam_model::fixed::Shape;
use hdrcam_model::golden::{self, INITIAL_AVERAGE};

use crate::support::*;

#[test]
fn every_kind_of_core_passes_verilators_lint_inside_its_example() {
    let shapes = [
        "",
        "--exposures 4 --input rgb --bits 12 --width 4096",
        "--exposures 2 --input mono --bits 8 --width 16",
    ];
    for shape in shapes {
        let folder = Folder::new();
        folder.json(&format!("generate core --out . {shape}"));
        let (_, said) = succeeds(
            &mut folder.program("verilator", "--lint-only hdrcam_core_example.v hdrcam_core.v"),
        );
        assert_eq!(said, "");
    }
}

#[test]
fn two_cores_share_a_design() {
    let folder = Folder::new();
    folder.json("generate core --out . --exposures 2 --input mono");
    folder.json("generate core --out . --exposures 2 --input mono --bits 8 --name hdrcam_second");
    succeeds(
        &mut folder.program("verilator", "--lint-only -Wno-MULTITOP hdrcam_core.v hdrcam_second.v"),
    );
}

#[test]
fn the_page_has_every_port_and_the_values_at_power_up() {
    let folder = Folder::new();
    folder.json("generate core --out . --times 1/60,1/240 --black 64 --bayer bggr");
    let [page, verilog] = ["hdrcam_core.md", "hdrcam_core.v"]
        .map(|name| String::from_utf8(folder.read(name)).unwrap());
    let ports = verilog.lines().find_map(|line| line.strip_prefix("module hdrcam_core(")).unwrap();
    for port in ports.trim_end_matches(");").split(',') {
        assert!(page.contains(&format!("| `{port}` |")), "{port}");
    }
    let rows = [
        "`OFFSET[3]` | 0 to 8191 | 1024, 0, 0 |",
        "`BLACK` | 0 to 1023 | 64 |",
        "`COUNT` | 1 to 3 | 2 |",
        "| 3, 3, 3 |",
    ];
    assert!(rows.iter().all(|row| page.contains(row)) && !page.contains('{'), "{page}");
}

#[test]
fn the_header_compiles_and_gives_the_addresses() {
    let folder = Folder::new();
    folder.json("generate core --out .");
    let source = "#include \"hdrcam_core.h\"
        static_assert(HDRCAM_CORE_OFFSET(1 + 1) == 0x58 && HDRCAM_CORE_CONTROL_PAUSE_MASK == 2, \"\");
        static_assert(HDRCAM_CORE_WEIGHT_TABLE(3) == 0x800c && HDRCAM_CORE_BITS == 10, \"\");";
    fs::write(folder.path("use.cpp"), source).unwrap();
    succeeds(&mut folder.program("g++", "-fsyntax-only -Wall -Werror use.cpp"));
}

#[test]
fn the_default_core_keeps_its_area_budget() {
    let report = Folder::new().json("build core --out build");
    let figure = |name: &str| report[name].as_f64().unwrap();
    assert!((3000.0..=6000.0).contains(&figure("luts")), "{report}");
    assert!(
        (1.0..=32.0).contains(&figure("dsps")) && (1.0..=35.0).contains(&figure("brams")),
        "{report}"
    );
    assert!(report["fmax_mhz"].is_null() && report["bitstream"].is_null());
    assert!(report["stages"].as_array().unwrap().iter().any(|stage| stage["name"] == "merge"));
}

/// Unlike Verilator, Icarus has unknown values and runs `always` blocks only on events.
#[test]
fn the_example_equals_the_model_under_icarus() {
    let folder = Folder::new();
    folder.json("generate core --out . --width 16 --height 16");
    let bracket = hdrcam_sim::scene::moving_bracket(16, 16);
    let frames: Vec<_> = bracket.exposures().iter().map(|e| e.frame.clone()).collect();
    let beat =
        |i: usize| (0..3).map(|k| u32::from(frames[k].samples()[i]) << (10 * k)).sum::<u32>();
    let beats: String = (0..256).map(|i| format!("{:x}\n", beat(i))).collect();
    fs::write(folder.path("input.hex"), beats).unwrap();
    fs::write(folder.path("testbench.v"), include_str!("testbench.v")).unwrap();
    let sources = "testbench.v hdrcam_core_example.v hdrcam_core.v";
    succeeds(&mut folder.program("iverilog", &format!("-g2001 -o testbench {sources}")));
    let (printed, _) = succeeds(&mut folder.program("vvp", "-n testbench"));

    let core = PowerUp::default_for(Shape { width: 16, height: 16, ..Shape::default() });
    let model = golden::run_frame(&frames, &core.settings, &core.tables, 10, Some(INITIAL_AVERAGE));
    let line = |[red, green, blue]: &[u8; 3]| format!("{red:02x}{blue:02x}{green:02x}\n");
    assert_eq!(printed, model.display.pixels().iter().map(line).collect::<String>());
}
