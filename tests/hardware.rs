//! `generate` and `build`.

use std::collections::HashSet;
use std::fs;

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
        "--exposures 4 --input rgb --bits 12 --width 4096 --lanes 2",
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
fn the_core_s_verilog_has_each_module_once_and_its_registers_in_place() {
    let folder = Folder::new();
    folder.json("generate core --out .");
    let verilog = String::from_utf8(folder.read("hdrcam_core.v")).unwrap();
    let modules: Vec<_> = verilog.split("\nmodule ").skip(1).collect();
    let (count, lines) = (modules.len(), verilog.lines().count());
    assert!(count <= 300 && lines <= 15_000, "{count} modules in {lines} lines");
    let body = |module: &&str| {
        module[module.find('(').unwrap()..module.find("endmodule").unwrap()].to_owned()
    };
    assert_eq!(modules.iter().map(body).collect::<HashSet<_>>().len(), count);
    assert!(!verilog.contains("clock) q <= d;"));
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
#[ignore = "slow: make test-area"]
fn the_default_core_keeps_its_area_budget() {
    let report = Folder::new().json("build core --out build --no-stages");
    let figure = |name: &str| report[name].as_f64().unwrap();
    assert!((3000.0..=5000.0).contains(&figure("luts")), "{report}");
    assert!(
        (1.0..=32.0).contains(&figure("dsps")) && (1.0..=35.0).contains(&figure("brams")),
        "{report}"
    );
    assert!(report["fmax_mhz"].is_null() && report["bitstream"].is_null());
}

#[test]
#[ignore = "slow: make test-slow"]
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
        assert_eq!(constraints.matches("set_max_delay 8.000").count(), 2 * (clocks - 1));
        assert!(!constraints.contains("set_clock_groups"));
    }
}

#[test]
fn a_camera_that_cannot_be_is_refused() {
    let cases: [(&str, &str); 13] = [
        ("camera --lanes 2", "one pixel a clock"),
        ("core --lanes 3", "1, 2 or 4 lanes"),
        ("core --lanes 4 --width 1282", "multiple of 4"),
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
fn the_testbench_passes_under_icarus_and_fails_on_a_wrong_bit() {
    for shape in
        ["--times 1/60,1/240 --bayer bggr", "--lanes 4 --exposures 2 --input mono --bits 12"]
    {
        let folder = Folder::new();
        folder.json(&format!("generate core --out . --width 32 --height 16 {shape}"));
        let compile = "-g2001 -o testbench hdrcam_core_testbench.v hdrcam_core.v";
        succeeds(&mut folder.program("iverilog", compile));
        assert_eq!(succeeds(&mut folder.program("vvp", "-n testbench")).0, "PASS\n");

        if !shape.contains("lanes") {
            let mut expected = folder.read("hdrcam_core_expected.hex");
            expected[0] ^= 1;
            fs::write(folder.path("hdrcam_core_expected.hex"), expected).unwrap();
            let run = crate::limit::output(&mut folder.program("vvp", "-n testbench"));
            assert!(!run.status.success() && run.stdout.starts_with(b"hdr beat 0 is"));
        }
    }
}

#[test]
fn each_command_has_a_man_page_and_completes() {
    let folder = Folder::new();
    folder.json("man --out .");
    assert!(String::from_utf8(folder.read("hdrcam-generate.1")).unwrap().contains(r"\-\-lanes"));
    fs::write(folder.path("complete.sh"), succeeds(&mut folder.hdrcam("completions bash")).0)
        .unwrap();
    let complete = "source complete.sh; COMP_WORDS=(hdrcam gen); COMP_CWORD=1; _hdrcam hdrcam gen; echo $COMPREPLY";
    assert_eq!(succeeds(folder.program("bash", "-c").arg(complete)).0, "generate\n");
}
