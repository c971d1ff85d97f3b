//! `generate` and `build`.

use std::fs;

use hdrcam_hdl::PowerUp;
use hdrcam_model::fixed::Shape;
use hdrcam_model::golden::{self, INITIAL_AVERAGE};

use crate::support::*;

fn page_with_every_port(folder: &Folder, module: &str) -> String {
    let [page, verilog] =
        ["md", "v"].map(|end| String::from_utf8(folder.read(&format!("{module}.{end}"))).unwrap());
    let start = format!("module {module}(");
    let ports = verilog.lines().find_map(|line| line.strip_prefix(&start)).unwrap();
    for port in ports.trim_end_matches(");").split(',') {
        assert!(page.contains(&format!("| `{port}` |")), "{port}");
    }
    assert!(!page.contains('{'), "{page}");
    page
}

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
    let page = page_with_every_port(&folder, "hdrcam_core");
    let rows = [
        "`OFFSET[3]` | 0 to 8191 | 1024, 0, 0 |",
        "`BLACK` | 0 to 1023 | 64 |",
        "`COUNT` | 1 to 3 | 2 |",
        "| 3, 3, 3 |",
    ];
    assert!(rows.iter().all(|row| page.contains(row)), "{page}");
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
    let report = Folder::new().json("build core --out build --no-stages");
    let figure = |name: &str| report[name].as_f64().unwrap();
    assert!((3000.0..=6000.0).contains(&figure("luts")), "{report}");
    assert!(
        (1.0..=32.0).contains(&figure("dsps")) && (1.0..=35.0).contains(&figure("brams")),
        "{report}"
    );
    assert!(report["fmax_mhz"].is_null() && report["bitstream"].is_null());
}

#[test]
fn the_default_camera_keeps_its_area_budget() {
    let report = Folder::new().json("build camera --out build --no-stages");
    assert!((6000..=9800).contains(&report["luts"].as_u64().unwrap()), "{report}");
}

#[test]
fn a_camera_passes_lint_and_comes_with_its_own_page_and_constraints() {
    let cameras = [
        (
            "--exposures 4 --ip 10.1.2.3 --mac 02-00-00-AB-CD-EF",
            "`02:00:00:ab:cd:ef`, at 10.1.2.3",
            5,
        ),
        ("--exposures 2 --memory on-chip", "640×480", 4),
    ];
    for (flags, words, clocks) in cameras {
        let folder = Folder::new();
        folder.json(&format!("generate camera --out . {flags}"));
        assert_eq!(succeeds(&mut folder.program("verilator", "--lint-only hdrcam_camera.v")).1, "");
        assert!(page_with_every_port(&folder, "hdrcam_camera").contains(words));
        let constraints = String::from_utf8(folder.read("hdrcam_camera.sdc")).unwrap();
        assert_eq!(constraints.matches("create_clock").count(), clocks);
    }
}

#[test]
fn a_camera_that_cannot_be_is_refused() {
    let cases: [(&str, &str); 10] = [
        ("camera --exposures 5", "2 to 4 exposures"),
        ("camera --width 1282", "16 to 1280"),
        ("camera --height 17", "even"),
        ("camera --input mono", "10-bit Bayer"),
        ("camera --times 1/60,1/500", "hdrcam exposure"),
        ("camera --deghost none", "hdrcam set"),
        ("camera --mac 01:00:5e:00:00:01", "even first byte"),
        ("camera --ip 192.168.77.255", "not one host's"),
        ("camera --subnet 255.0.255.0", "not a subnet mask"),
        ("core --memory on-chip", "a camera's"),
    ];
    let folder = Folder::new();
    for (flags, words) in cases {
        folder.fails(&mut folder.hdrcam(&format!("generate {flags}")), 2, &[words]);
    }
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
