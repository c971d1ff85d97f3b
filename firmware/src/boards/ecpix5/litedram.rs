//! Runs LiteDRAM's generator, and makes one text of what it leaves.

use std::path::Path;
use std::{env, fs};

use crate::installed::search_path;
use crate::work_dir::WorkDir;
use crate::{FlowError, Tool};

/// The root module of [`litedram`].
pub const LITEDRAM_MODULE: &str = "hdrcam_litedram";

/// The firmware does nothing but bring the memory up. It tests 8 KiB of it instead of 2 MiB, so
/// that a simulation can run the same ROM.
const FIRMWARE_DEFINES: [&str; 4] = [
    "CONFIG_BIOS_NO_PROMPT",
    "CONFIG_BIOS_NO_BOOT",
    "CONFIG_BIOS_NO_BUILD_TIME",
    "MEMTEST_DATA_SIZE=8192",
];

/// The ECPIX-5's DDR3 controller, with its processor and firmware. It takes half a minute.
pub fn litedram() -> Result<String, FlowError> {
    let (generator, compiler) = (Tool::LiteDram.find()?, Tool::RiscvGcc.find()?);
    let folder = tempfile::tempdir().map_err(|error| FlowError::file(env::temp_dir(), error))?;
    let dir = WorkDir::create(folder.path())?;
    dir.write("litedram.yml", include_str!("litedram.yml"))?;
    // LiteX has no option for these, but passes this variable of its makefiles to the compiler.
    let flags = format!("DEPFLAGS=-MD\\ -MP\\ -D{}", FIRMWARE_DEFINES.join("\\ -D"));
    let arguments = [
        "--name",
        LITEDRAM_MODULE,
        "--output-dir",
        ".",
        "--bios-console",
        "disable",
        "litedram.yml",
    ];
    let mut command = generator.command();
    command
        .args(arguments)
        .env("MAKEFLAGS", flags)
        .env("PATH", search_path(&[&generator, &compiler]));
    if let Err(error) = generator.logged(&mut command, &dir, "litedram.log") {
        // The error names the log.
        drop(folder.keep());
        return Err(error);
    }
    gathered(&dir.file("gateware"))
}

fn read(path: &Path) -> Result<String, FlowError> {
    fs::read_to_string(path).map_err(|error| FlowError::file(path, error))
}

fn gathered(folder: &Path) -> Result<String, FlowError> {
    let script = read(&folder.join(LITEDRAM_MODULE).with_extension("ys"))?;
    let mut text = "// LiteDRAM and LiteX (BSD-2-Clause) and VexRiscv (MIT) follow, as their makers wrote them.\n\
        /* verilator lint_save */\n".to_owned();
    for warning in ["WIDTH", "CASEINCOMPLETE", "COMBDLY", "INITIALDLY", "UNOPTFLAT"] {
        text += &format!("/* verilator lint_off {warning} */\n");
    }
    for source in script.lines().filter_map(|line| line.strip_prefix("read_verilog ")) {
        for line in read(Path::new(source))?.lines() {
            text += &adapted(line, folder)?;
        }
    }
    Ok(text + "/* verilator lint_restore */\n")
}

/// Drops what differs from run to run, and puts the ROM's words in the text.
fn adapted(line: &str, folder: &Path) -> Result<String, FlowError> {
    // A comment draws the modules as a tree, in any order.
    let is_branch = line.contains("└───");
    let starts = ["// Date ", "//  Auto-Generated ", "`timescale"];
    if is_branch || starts.iter().any(|start| line.starts_with(start)) {
        return Ok(String::new());
    }
    let loading = line.trim().strip_prefix("$readmemh(\"").and_then(|rest| rest.split_once("\", "));
    if let Some((file, rest)) = loading {
        let memory = rest.trim_end_matches(");");
        // Yosys reads many short initial blocks much faster than one long one.
        let word = |(i, word)| format!("end initial begin {memory}[{i}] = 'h{word};\n");
        return Ok(read(&folder.join(file))?.split_whitespace().enumerate().map(word).collect());
    }
    // Migen calls a pad an input, which only a root module may do.
    let is_pad = line.ends_with(" ddram_dq,") || line.ends_with(" ddram_dqs_p,");
    Ok(if is_pad { line.replace("input ", "inout ") } else { line.to_owned() } + "\n")
}
