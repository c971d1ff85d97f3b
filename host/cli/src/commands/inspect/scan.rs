//! `hdrcam inspect scan`.

use std::mem::take;
use std::path::PathBuf;

use clap::Args;
use hdrcam_inspect::output::{Inspection, board_folder, check_folder};
use hdrcam_inspect::simulate::Truth;
use hdrcam_inspect::{
    Board, InspectError, Method, Recording, Rig, Row, ScanOptions, Scanner, Splitter,
};
use serde_json::{Value, json};

use super::options::{FrameFlags, LayoutFlags};
use super::summary::summary;
use super::{counted, live};
use crate::failure::Failure;
use crate::options::{one_of, within};
use crate::report::{Report, Status, tell};

const METHODS: [Method; 3] = [Method::Features, Method::Fiducials, Method::Reference];

#[derive(Args)]
pub struct Arguments {
    /// Each camera's folder, list or video; a folder that holds cam0, cam1...; or a photograph
    #[arg(required_unless_present = "camera", conflicts_with = "camera")]
    recordings: Vec<PathBuf>,
    /// The centroid file
    #[arg(long, value_name = "FILE")]
    parts: PathBuf,
    /// The folder for board-1, board-2 and so on
    #[arg(short, long, visible_alias = "output", value_name = "DIR")]
    out: PathBuf,
    /// From hdrcam inspect calibrate; one camera can do without
    #[arg(long, value_name = "FILE")]
    rig: Option<PathBuf>,
    /// A good board's recording or photograph, to rank the parts against; may repeat for each camera
    #[arg(long, value_name = "RECORDING", required_if_eq("method", "reference"))]
    good: Vec<PathBuf>,
    /// What ties the frames together: the board's corners, a fixture's marks, or the good board
    #[arg(long, default_value = "features", ignore_case = true, value_parser = one_of(METHODS.map(Method::name), METHODS))]
    method: Method,
    /// The diameter of the fixture's marks
    #[arg(long, value_name = "MM", default_value = "2", value_parser = within(0.1..=50.0))]
    mark: f64,
    /// A live camera in place of a recording; may repeat
    #[arg(long, value_name = "ADDRESS")]
    camera: Vec<String>,
    /// The cameras share no trigger [default with live cameras]
    #[arg(long)]
    free_running: bool,
    /// The frames of each board [default: until the belt is empty]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    frames: Option<u32>,
    /// Stop after this many boards [default: at the end, or at Ctrl-C]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    boards: Option<u32>,
    /// A simulation's truth.json, to measure the scan against
    #[arg(long, value_name = "FILE")]
    truth: Option<PathBuf>,
    #[command(flatten)]
    layout: LayoutFlags,
    #[command(flatten)]
    input: FrameFlags,
}

/// The boards so far.
struct Line<'a> {
    arguments: &'a Arguments,
    scanner: Scanner,
    good: Option<Board>,
    truth: Option<Truth>,
    as_json: bool,
    status: Status,
    count: usize,
    /// Only kept for `--json`; text is printed as each board is done.
    summaries: Vec<Value>,
    /// The last board that could not be scanned. The one before it has been printed.
    failure: Option<Failure>,
    failed: usize,
}

pub fn run(arguments: &Arguments, as_json: bool) -> Result<Report, Failure> {
    let options = ScanOptions {
        rig: arguments.rig.as_deref().map(Rig::read).transpose()?,
        method: arguments.method,
        mark_mm: arguments.mark,
        is_free_running: arguments.free_running || arguments.camera.len() > 1,
    };
    let mut scanner = Scanner::new(arguments.layout.read(&arguments.parts)?, options)?;
    let truth = arguments.truth.as_deref().map(Truth::read).transpose()?;
    let files = [&arguments.parts]
        .into_iter()
        .chain(&arguments.recordings)
        .chain(&arguments.good)
        .chain(&arguments.rig);
    check_folder(&arguments.out, &files.chain(&arguments.truth).cloned().collect::<Vec<_>>())?;
    let (recording, good) =
        (open(arguments, &arguments.recordings)?, open(arguments, &arguments.good)?);
    scanner.check_cameras(recording.as_ref().map_or(arguments.camera.len(), Recording::cameras))?;

    let good = good.map(|recording| scan_good(arguments, &mut scanner, recording)).transpose()?;
    let mut splitter = splitter(arguments, recording.as_ref());
    let (status, summaries) = (Status::new(), Vec::new());
    let mut line = Line {
        arguments,
        scanner,
        good,
        truth,
        as_json,
        status,
        count: 0,
        summaries,
        failure: None,
        failed: 0,
    };
    let mut take_row = |row: Row| {
        line.status.show(|| format!("board {}: frame {}", line.count + 1, row.index));
        splitter.push(row)?.map_or(Ok(true), |rows| line.inspect(&rows))
    };
    match recording {
        None => live::watch(&arguments.camera, take_row)?,
        Some(mut recording) => {
            while recording.next().transpose()?.map_or(Ok(false), &mut take_row)? {}
            splitter.finish().map(|rows| line.inspect(&rows)).transpose()?;
        }
    }
    line.finish()
}

fn open(arguments: &Arguments, inputs: &[PathBuf]) -> Result<Option<Recording>, Failure> {
    if inputs.is_empty() {
        return Ok(None);
    }
    let recording =
        Recording::open_with(inputs, &arguments.input.options()?, &arguments.input.raw_options()?)?;
    recording.notices.iter().for_each(|notice| tell("note", notice));
    Ok(Some(recording))
}

fn splitter(arguments: &Arguments, recording: Option<&Recording>) -> Splitter {
    let is_still = recording.is_some_and(|recording| recording.is_still);
    Splitter::new(if is_still { Some(1) } else { arguments.frames.map(|frames| frames as usize) })
}

/// The first board of the recording.
fn scan_good(
    arguments: &Arguments,
    scanner: &mut Scanner,
    mut recording: Recording,
) -> Result<Board, Failure> {
    let mut splitter = splitter(arguments, Some(&recording));
    let first =
        recording.find_map(|row| row.and_then(|row| splitter.push(row)).transpose()).transpose()?;
    let rows = first.or_else(|| splitter.finish()).unwrap_or_default();
    let board = scanner
        .scan_good(&rows)
        .inspect_err(|_| tell("note", "the good board cannot be scanned"))?;
    board.warnings.iter().for_each(|warning| tell("warning", format!("the good board: {warning}")));
    match board.sightings.iter().filter(|seen| seen.is_none()).count() {
        0 => {}
        count => tell(
            "warning",
            format!(
                "the good board: no frame saw {}, which cannot be compared",
                counted(count, "part")
            ),
        ),
    }
    Ok(board)
}

impl Line<'_> {
    /// Gives whether to go on. One bad board does not stop the line.
    fn inspect(&mut self, rows: &[Row]) -> Result<bool, Failure> {
        self.count += 1;
        self.status = Status::new();
        self.failure.take().map(Failure::print);
        let folder = board_folder(&self.arguments.out, self.count);
        match self.scanner.scan(rows) {
            Ok(board) => {
                board.warnings.iter().for_each(|warning| {
                    tell("warning", format!("board {}: {warning}", self.count))
                });
                let inspection = Inspection::new(self.scanner.layout(), &board, self.good.as_ref());
                let design = self.arguments.parts.file_stem().unwrap_or_default().display();
                inspection.write(&folder, &format!("{design}, board {}", self.count))?;
                let truth = self.truth.as_ref().and_then(|truth| truth.of(&board));
                let truth = truth.and_then(|own| {
                    Some((own.error_of(self.scanner.layout(), &board)?, &own.defects[..]))
                });
                self.say(summary(self.count, &inspection.record(), &folder, truth))?;
            }
            Err(error @ (InspectError::FrameSize { .. } | InspectError::Usage(_))) => {
                return Err(error.into());
            }
            Err(error) => {
                if folder.exists() {
                    tell("warning", format!("{} is left from an earlier scan", folder.display()));
                }
                self.say(Report {
                    text: String::new(),
                    json: json!({ "board": self.count, "failure": error.to_string() }),
                })?;
                self.failed += 1;
                self.failure =
                    Some(Failure::new(format!("board {}: {error}", self.count)).hint(error.hint()));
            }
        }
        Ok(self.arguments.boards.is_none_or(|most| self.count < most as usize))
    }

    fn say(&mut self, report: Report) -> Result<(), Failure> {
        if !self.as_json {
            return report.print(false);
        }
        self.summaries.push(report.json);
        Ok(())
    }

    fn finish(mut self) -> Result<Report, Failure> {
        let next = board_folder(&self.arguments.out, self.count + 1);
        if self.count > 0 && next.exists() {
            tell("warning", format!("{} is left from an earlier scan", next.display()));
        }
        let report =
            Report { text: String::new(), json: json!({ "boards": take(&mut self.summaries) }) };
        match (self.count, self.failed, self.failure) {
            (0, ..) => Err(InspectError::NoBoard.into()),
            (_, 0, _) => Ok(report),
            (1, _, Some(failure)) => Err(failure),
            (count, failed, last) => {
                last.map(Failure::print);
                report.print(self.as_json)?;
                Err(Failure::new(format!("{failed} of {count} boards could not be scanned")))
            }
        }
    }
}
