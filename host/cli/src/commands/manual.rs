//! `hdrcam completions` and `hdrcam man`.

use std::path::PathBuf;

use clap::{Args, Command};
use clap_complete::Shell;
use clap_mangen::Man;
use hdrcam_files::{Outputs, check_outputs};
use serde_json::json;

use crate::failure::Failure;
use crate::report::Report;

#[derive(Args)]
#[command(after_help = "For bash: source <(hdrcam completions bash)")]
pub struct Completions {
    /// The shell to complete in
    #[arg(ignore_case = true)]
    shell: Shell,
}

#[derive(Args)]
pub struct Pages {
    /// The folder to write, such as ~/.local/share/man/man1
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn completions(arguments: &Completions, mut program: Command) -> Report {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut program, "hdrcam", &mut script);
    let text = String::from_utf8_lossy(&script).into_owned();
    Report { json: json!({"script": text}), text }
}

pub fn man(arguments: &Pages, program: Command) -> Result<Report, Failure> {
    let mut program = program.disable_help_subcommand(true);
    program.build();
    let (mut waiting, mut paths, mut outputs) = (vec![&program], Vec::new(), Outputs::new());
    super::create_folder(&arguments.out)?;
    while let Some(command) = waiting.pop() {
        waiting.extend(command.get_subcommands());
        let (page, mut text) = (Man::new(command.clone()), Vec::new());
        page.render(&mut text).map_err(Failure::new)?;
        let path = arguments.out.join(page.get_filename());
        check_outputs(std::slice::from_ref(&path), &[])?;
        outputs.bytes(&path, &text)?;
        paths.push(path);
    }
    outputs.commit()?;
    Ok(Report { text: String::new(), json: json!({}) }.with_outputs(&paths))
}
