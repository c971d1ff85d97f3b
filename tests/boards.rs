//! `generate`, `build` and `flash` for the boards, short of synthesis.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use hdrcam_bsp_xilinx::MIG_BLACK_BOX;
use hdrcam_firmware::{Design, Family, elaborate};

use crate::support::*;

const ECP5_85_5G: &[u8] =
    b"\xff\0Part: x\0\xff\xff\xff\xbd\xb3\xff\xff\x3b\0\0\0\xe2\0\0\0\x81\x11\x30\x43";
const ECP5_45_5G: &[u8] =
    b"\xff\0Part: x\0\xff\xff\xff\xbd\xb3\xff\xff\x3b\0\0\0\xe2\0\0\0\x81\x11\x20\x43";
const VIRTEX_240T: &[u8] =
    b"\0\x09\x0f\xf0\xaa\x99\x55\x66\x20\0\0\0\x30\x01\x80\x01\x04\x25\x00\x93";

fn text(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

fn script(folder: &Folder, name: &str, body: &str) {
    fs::write(folder.path(name), format!("#!/bin/sh\n{body}\n")).unwrap();
    fs::set_permissions(folder.path(name), fs::Permissions::from_mode(0o755)).unwrap();
}

/// `generate` itself refuses a port without a pin, and a pin with two ports.
#[test]
fn each_board_has_its_pins_and_elaborates_with_yosys_s_primitives() {
    let boards = [
        ("ml605", "", Family::Xc6v, MIG_BLACK_BOX),
        ("ml605", "--memory on-chip", Family::Xc6v, ""),
        ("ecpix5", "", Family::Ecp5, ""),
    ];
    for (board, flags, family, black_box) in boards {
        let (folder, top) = (Folder::new(), format!("hdrcam_{board}"));
        folder.json(&format!("generate {board} --out . {flags}"));
        let verilog = text(&folder, &format!("{top}.v")) + black_box;
        // What the RAMs start with has no bearing on ports, and is most of Yosys's time.
        let fills_ram = |line: &str| line.contains("initial ") && line.contains(" words[");
        let verilog = verilog.split_inclusive('\n').filter(|line| !fills_ram(line)).collect();
        // Many tools read it as SystemVerilog, which has more keywords than Yosys knows.
        fs::write(folder.path("parsed.v"), &verilog).unwrap();
        succeeds(&mut folder.program("iverilog", "-g2012 -i -t null parsed.v"));
        let design = Design { top, verilog, clock: String::new() };
        elaborate(&design, family, &folder.path("work")).unwrap_or_else(|error| panic!("{error}"));
    }
}

#[test]
fn constraints_that_do_not_fit_fail_a_build_at_once_and_leave_no_bitstream() {
    let lpf = include_str!("../constraints/ecpix5.lpf");
    let ucf = include_str!("../constraints/ml605.ucf");
    let cases = [
        ("ecpix5", lpf.replace("LOCATE COMP \"ddram_dq[9]\"", "#"), "port ddram_dq[9] has no pin"),
        ("ecpix5", lpf.replace("\"R24\"", "\"R26\""), "R26 is given to both uart_rx and uart_tx"),
        ("ecpix5", lpf.replace("114 MHz", "14 MHz"), "clock sensor_clk"),
        ("ml605", ucf.to_owned(), "port ddr3_addr[0] has no pin"),
        ("ml605", ucf.replace("\"uart_tx\"", "\"uart_tx"), "a quote is not closed"),
    ];
    for (board, constraints, words) in cases {
        let folder = Folder::new();
        let stale = folder.path(&format!("out/hdrcam_{board}.bit"));
        fs::create_dir(folder.path("out")).unwrap();
        fs::write(&stale, ECP5_85_5G).unwrap();
        fs::write(folder.path("pins"), constraints).unwrap();
        folder.fails(
            &mut folder.hdrcam(&format!("build {board} --out out --constraints pins")),
            1,
            &[words],
        );
        assert!(!stale.exists());
    }
}

#[test]
fn what_a_board_cannot_do_is_refused() {
    let folder = Folder::new();
    let cases = [
        ("generate ecpix5 --memory on-chip", "too little block RAM"),
        ("generate camera --constraints x", "a board's"),
        ("build ml605 --route", "no open tool"),
        ("build ecpix5 --family xc7", "family is ecp5"),
        ("build ml605 --seed 2", "--route"),
        ("flash ml605 --persist", "ECPIX-5's"),
    ];
    for (arguments, words) in cases {
        folder.fails(&mut folder.hdrcam(arguments), 2, &[words]);
    }
    let mut bare = folder.hdrcam("build ecpix5");
    folder.fails(
        bare.env("PATH", "").env("XDG_DATA_HOME", folder.path("none")),
        1,
        &["litedram==2024.12"],
    );
}

/// No ISE can be installed for a test, so scripts leave the files that its programs would.
#[test]
fn the_ise_script_makes_a_bitstream_only_if_timing_is_met() {
    let folder = Folder::new();
    folder.json("generate ml605 --out .");
    let settings = text(&folder, "hdrcam_mig_settings.prj");
    assert!(
        settings.contains("\"ddr3_dqs#[3]\" PINNumber=\"H20\" SignalGroup=\"Data\" Bank=\"26\"")
    );
    assert!(settings.contains("\"ddr3_cs#[0]\" PINNumber=\"K18\""));

    let rtl = "hdrcam_mig/user_design/rtl/ip_top";
    script(&folder, "coregen", &format!("mkdir -p {rtl}; echo '  IBUFGDS #' >{rtl}/clk_ibuf.v"));
    ["xst", "ngdbuild", "map", "trce"].iter().for_each(|tool| script(&folder, tool, ""));
    script(&folder, "par", "echo \"$VERDICT\" >hdrcam_ml605.par");
    script(&folder, "bitgen", "echo bits >\"$3\"");
    let report =
        "Timing constraint: TS_sensor\nSlack:   -0.2ns\n  Source: a (FF)\n  Destination: b (FF)\n";
    fs::write(folder.path("hdrcam_ml605.twr"), report).unwrap();
    let build = |verdict| {
        let mut command = folder.program("sh", "build.sh");
        let path = format!("{}:/usr/bin:/bin", folder.path("").display());
        crate::limit::output(command.env("PATH", path).env("VERDICT", verdict))
    };

    assert!(build("All constraints were met.").status.success());
    assert_eq!(text(&folder, "hdrcam_ml605.bit"), "bits\n");
    assert_eq!(text(&folder, &format!("{rtl}/clk_ibuf.v")), "  hdrcam_no_pad #\n");
    assert!(text(&folder, "hdrcam_ml605.prj").contains("clk_ibuf.v"));
    let missed = build("1 constraint not met.");
    let said = String::from_utf8(missed.stderr).unwrap();
    assert!(
        ["TS_sensor", "Source: a", "Destination: b"].iter().all(|words| said.contains(words)),
        "{said}"
    );
    assert!(!missed.status.success() && !folder.path("hdrcam_ml605.bit").exists());
}

/// The real loader is only asked for its lists, so that no board on this machine is touched.
#[test]
fn the_installed_loader_knows_every_name_that_flash_gives_it() {
    let folder = Folder::new();
    fs::write(folder.path("85.bit"), ECP5_85_5G).unwrap();
    let lists = |flag: &str, word: &str| {
        let (list, _) = succeeds(&mut folder.program("openFPGALoader", flag));
        list.split_whitespace().any(|listed| listed == word)
    };
    for flags in ["", "--r03 --persist"] {
        let (line, _) =
            succeeds(&mut folder.hdrcam(&format!("flash ecpix5 85.bit --dry-run {flags}")));
        let words: Vec<_> = line.split_whitespace().collect();
        assert!(lists(&format!("--list-{}s", &words[1][2..]), words[2]), "{line}");
        let mut flags = words.iter().filter(|word| word.starts_with("--"));
        assert!(flags.all(|flag| lists("--help", flag)), "{line}");
    }
}

#[test]
fn constraints_that_lack_the_phy_s_mdio_get_the_board_s_pins_for_it() {
    let folder = Folder::new();
    let ucf = include_str!("../constraints/ml605.ucf").replace("LOC = G31", "LOC = D31");
    let older: Vec<_> = ucf.lines().filter(|line| !line.contains("phy_md")).collect();
    fs::write(folder.path("mine.ucf"), older.join("\r\n")).unwrap();
    folder.json(
        "generate ml605 --memory on-chip --width 16 --height 16 --out . --constraints mine.ucf",
    );
    let written = text(&folder, "hdrcam_ml605.ucf");
    assert!(written.contains("LOC = D31") && written.contains("\"phy_mdio\" LOC = AN14"));
}

#[test]
fn flash_loads_only_a_bitstream_for_the_board_s_part() {
    let folder = Folder::new();
    script(&folder, "loader", "echo \"$@\" >told; cat >>told; exit ${STATUS:-0}");
    for (name, bytes) in [
        ("85.bit", ECP5_85_5G),
        ("45.bit", ECP5_45_5G),
        ("240.bit", VIRTEX_240T),
        ("empty.bit", b""),
    ] {
        fs::write(folder.path(name), bytes).unwrap();
    }
    let flash = |arguments: &str| {
        let mut command = folder.hdrcam(&format!("flash {arguments}"));
        command.envs(
            ["HDRCAM_OPENFPGALOADER", "HDRCAM_IMPACT"].map(|name| (name, folder.path("loader"))),
        );
        command
    };
    let refused = [
        ("ecpix5 45.bit", "another part"),
        ("ecpix5 240.bit --dry-run", "another part"),
        ("ml605 85.bit", "XC6VLX240T"),
        ("ecpix5 empty.bit", "not a Lattice or Xilinx bitstream"),
        ("ecpix5 none.bit --dry-run", "none.bit"),
        ("ecpix5", "hdrcam build ecpix5"),
    ];
    for (arguments, words) in refused {
        folder.fails(&mut flash(arguments), 1, &[words]);
    }
    let (line, _) = succeeds(&mut flash("ecpix5 85.bit --dry-run --r03 --persist"));
    assert!(line.starts_with("openFPGALoader --cable ft4232 ") && line.contains("--write-flash"));
    assert!(!folder.path("told").exists());

    succeeds(&mut flash("ecpix5 85.bit"));
    let told = text(&folder, "told");
    assert!(told.starts_with("--board ecpix5 --file-type bit /") && told.ends_with("/85.bit\n"));
    succeeds(&mut flash("ml605 240.bit"));
    assert!(text(&folder, "told").contains("/240.bit\"\nprogram -p 2\n"));
    folder.fails(flash("ecpix5 85.bit").env("STATUS", "3"), 1, &["openFPGALoader failed", "USB"]);
    let mut bare = folder.hdrcam("flash ecpix5 85.bit");
    folder.fails(bare.env("PATH", ""), 1, &["apt-get install openfpgaloader"]);
}
