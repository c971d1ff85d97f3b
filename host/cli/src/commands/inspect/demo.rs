//! `hdrcam inspect demo`: three commands, run as a user would type them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Args, Parser};

use crate::failure::Failure;
use crate::report::Report;

const CAMERAS: usize = 3;

#[derive(Args)]
pub struct Arguments {
    /// The folder for the recordings, the rig and the result
    #[arg(short, long, visible_alias = "output", value_name = "DIR", default_value = "inspection")]
    out: PathBuf,
}

#[derive(Parser)]
struct Step {
    #[command(flatten)]
    arguments: super::Arguments,
}

pub fn run(arguments: &Arguments, as_json: bool) -> Result<Report, Failure> {
    let frames: Vec<_> = (0..CAMERAS).map(|k| format!("DIR/calibration/cam{k}.png")).collect();
    let steps = [
        format!("simulate --cameras {CAMERAS} --defects 6 --out DIR/"),
        format!("calibrate {} -o DIR/rig.json", frames.join(" ")),
        "scan DIR/boards --parts DIR/parts.csv --rig DIR/rig.json --good DIR/good --truth DIR/truth.json --out DIR/".into(),
    ];
    // A name that starts with a dash must not be taken for a flag.
    let is_like_flag = arguments.out.as_os_str().as_encoded_bytes().starts_with(b"-");
    let folder = Path::new(if is_like_flag { "." } else { "" }).join(&arguments.out);
    let say = |text: String| {
        if as_json { Ok(()) } else { Report { text, ..Report::nothing() }.print(false) }
    };
    let mut last = Report::nothing();
    for step in steps {
        let word = |word: &str| {
            word.strip_prefix("DIR/").map_or(word.into(), |name| folder.join(name).into())
        };
        let words: Vec<OsString> =
            ["inspect"].into_iter().chain(step.split(' ')).map(word).collect();
        say(format!("{}$ hdrcam {}\n", last.text, words.join(" ".as_ref()).display()))?;
        last = super::run(
            &Step::try_parse_from(words).map_err(Failure::wrong_call)?.arguments,
            as_json,
        )?;
    }
    Ok(last)
}
