//! `hdrcam flash`.

use std::path::{Path, PathBuf};

use clap::Args;
use hdrcam_firmware::{Board, Loading, check_bitstream};
use serde_json::json;

use super::build::FOLDER;
use crate::failure::Failure;
use crate::options::one_of;
use crate::report::{Report, tell};

const BOARDS: [Board; 2] = [Board::Ml605, Board::Ecpix5];

#[derive(Args)]
pub struct Arguments {
    /// The board
    #[arg(ignore_case = true, value_parser = one_of(BOARDS.map(Board::name), BOARDS))]
    target: Board,
    /// The bitstream [default: the one that build left in hdrcam-build]
    bitstream: Option<PathBuf>,
    /// Check the bitstream and print the loader's command, but do not run it
    #[arg(long)]
    dry_run: bool,
    /// Write the ECPIX-5's flash memory, so that it starts as a camera after power-off
    #[arg(long)]
    persist: bool,
    /// The ECPIX-5 is revision 03, with an FT4232
    #[arg(long)]
    r03: bool,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let &Arguments { target: board, dry_run, persist, r03, .. } = arguments;
    let built = Path::new(FOLDER).join(board.module()).with_extension("bit");
    let bitstream = arguments.bitstream.as_ref().unwrap_or(&built);
    let loading = match board {
        Board::Ecpix5 => Loading::ecpix5(bitstream, r03, persist)?,
        _ if r03 || persist => {
            return Err(Failure::wrong_call("--persist and --r03 are the ECPIX-5's"));
        }
        _ => Loading::ml605(bitstream)?,
    };
    if arguments.bitstream.is_some() || built.exists() {
        check_bitstream(board, bitstream)?;
    } else {
        let missing = format!("there is no {}", built.display());
        let hint = format!("run hdrcam build {}, or name a bitstream", board.name());
        if !dry_run {
            return Err(Failure::new(missing).hint(hint));
        }
        tell("warning", format!("{missing} yet: {hint}"));
    }

    let mut command = vec![loading.tool.to_string()];
    command.extend(loading.arguments.iter().map(|word| word.to_string_lossy().into_owned()));
    let text = if dry_run {
        shell_line(&command, &loading.input)
    } else {
        loading.run()?;
        format!("loaded {} into the {board}\n", bitstream.display())
    };
    let json = json!({
        "bitstream": bitstream.to_string_lossy(),
        "command": command,
        "input": loading.input,
        "loaded": !dry_run,
    });
    Ok(Report { text, json })
}

fn shell_line(command: &[String], input: &[String]) -> String {
    let quoted = |word: &String| {
        let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "-_./".contains(c));
        if is_plain { word.clone() } else { format!("'{}'", word.replace('\'', "'\\''")) }
    };
    let line = command.iter().map(quoted).collect::<Vec<_>>().join(" ");
    match input {
        [] => line + "\n",
        _ => format!("{line} <<'END'\n{}\nEND\n", input.join("\n")),
    }
}
