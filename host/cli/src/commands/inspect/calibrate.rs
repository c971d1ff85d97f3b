//! `hdrcam inspect calibrate`.

use std::path::{Path, PathBuf};

use clap::Args;
use hdrcam_files::{Outputs, check_outputs};
use hdrcam_inspect::calibration::{Pattern, calibrate};
use hdrcam_inspect::{Point, Rig, RigCamera, read_photograph_with};
use serde_json::json;

use super::live;
use super::options::{FrameFlags, millimetres};
use crate::failure::Failure;
use crate::options::within;
use crate::report::{Report, tell};

/// A larger residual shows in the crops.
const DOUBTFUL_PX: f64 = 0.5;

#[derive(Args)]
pub struct Arguments {
    /// One picture of the calibration board from each camera, in order; the board lies still
    #[arg(conflicts_with = "camera")]
    pictures: Vec<PathBuf>,
    /// The rig's file; or BOARD.svg, with no pictures, for the board to print
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// From one dot to the next; each camera must see 6 by 6
    #[arg(long, value_name = "MM", default_value = "4", value_parser = within(0.2..=100.0))]
    pitch: f64,
    /// The paper to print on, in mm
    #[arg(long, value_name = "WxH", default_value = "279x210", value_parser = millimetres)]
    sheet: Point,
    /// Take the picture from a live camera; may repeat
    #[arg(long, value_name = "ADDRESS")]
    camera: Vec<String>,
    #[command(flatten)]
    frames: FrameFlags,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let Arguments { pictures, output, camera, .. } = arguments;
    let has_extension =
        |wanted: &str| output.extension().is_some_and(|own| own.eq_ignore_ascii_case(wanted));
    let is_board = pictures.is_empty() && camera.is_empty();
    if !has_extension(if is_board { "svg" } else { "json" }) {
        let hint =
            "-o board.svg writes the board to print; PICTURE... -o rig.json measures the rig";
        let problem =
            if is_board { "no picture or camera is named" } else { "a rig's file ends in .json" };
        return Err(Failure::wrong_call(problem).hint(hint.to_owned()));
    }
    check_outputs(std::slice::from_ref(output), pictures)?;
    if is_board { write_board(arguments) } else { write_rig(arguments) }
}

fn write(path: &Path, content: &str, report: Report) -> Result<Report, Failure> {
    let mut files = Outputs::new();
    files.bytes(path, content.as_bytes())?;
    files.commit()?;
    Ok(report.with_outputs(&[path.into()]))
}

fn write_board(&Arguments { ref output, pitch, sheet, .. }: &Arguments) -> Result<Report, Failure> {
    let pattern = Pattern::on_sheet(sheet, pitch)
        .ok_or_else(|| Failure::wrong_call("fewer than 6 by 6 dots fit on the sheet"))?;
    let [columns, rows] = pattern.dots;
    let text = format!("{columns} by {rows} dots, {pitch} mm apart; print it at 100%\n");
    write(
        output,
        &pattern.svg(),
        Report { text, json: json!({ "dots": pattern.dots, "pitch_mm": pitch }) },
    )
}

fn write_rig(arguments: &Arguments) -> Result<Report, Failure> {
    let (options, raw) = (arguments.frames.options()?, arguments.frames.raw_options()?);
    let mut shots = arguments
        .pictures
        .iter()
        .map(|path| read_photograph_with(path, &options, &raw))
        .collect::<Result<Vec<_>, _>>()?;
    if shots.is_empty() {
        live::watch(&arguments.camera, |row| {
            shots = row.shots;
            Ok(false)
        })?;
    }
    if shots.is_empty() {
        return Err(Failure::new("interrupted before the cameras sent a frame"));
    }
    let cameras =
        shots.iter().map(|shot| calibrate(shot, arguments.pitch)).collect::<Result<_, _>>()?;
    let (rig, mut text) = (Rig { cameras }, String::new());
    for (k, camera @ RigCamera { dots, residual_px, .. }) in rig.cameras.iter().enumerate() {
        text += &format!(
            "camera {k}: {dots} dots, {:.2} px/mm, residual {residual_px:.3} px\n",
            camera.pixels_per_mm()
        );
        if *residual_px > DOUBTFUL_PX {
            tell(
                "warning",
                format!("camera {k} fits poorly: the board is not flat, or the lens distorts"),
            );
        }
    }
    write(&arguments.output, &rig.to_json(), Report { text, json: json!(rig) })
}
