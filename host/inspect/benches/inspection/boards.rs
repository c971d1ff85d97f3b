//! The boards to measure on: photographs from beside the checkout, or else the built-in one.

use std::fs;
use std::path::Path;

use hdrcam_inspect::parts::{Centroids, Layout, LayoutOptions, Part};
use hdrcam_inspect::simulate::Specimen;
use hdrcam_inspect::{Map, Point, RecordingOptions, Row, ScanOptions, Scanner, read_photograph};

use crate::Outcome;

/// The Colorlight photographs have no CAD data, and show about this much.
const COLORLIGHT_MM: f64 = 150.0;

pub struct Subject {
    pub name: String,
    pub specimen: Specimen,
}

pub fn subjects() -> Outcome<Vec<Subject>> {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data/pcb");
    if !data.exists() {
        return Ok(vec![Subject { name: "Built-in".into(), specimen: Specimen::built_in() }]);
    }
    let buttersticks =
        ["top", "bottom"].map(|side| butterstick(&data.join("butterstick_r1.0a"), side));
    let colorlights =
        ["v70", "v80"].map(|version| colorlight(&data.join("colorlight_5a75b"), version));
    buttersticks.into_iter().chain(colorlights).collect()
}

/// The top's truth is from the labels in `SOURCE.txt`, and so owes nothing to the detector.
fn butterstick(folder: &Path, side: &str) -> Outcome<Subject> {
    let parts =
        Centroids::read(&folder.join(format!("ButterStick-r1.0a-{side}-pos.csv")), None)?.parts;
    let layout = Layout::new(&parts, &LayoutOptions::default())?;
    let shot = read_photograph(&folder.join(format!("{side}.jpg")), &RecordingOptions::default())?;
    let board = Scanner::new(layout.clone(), ScanOptions::default())?
        .scan(&[Row { index: 0, shots: vec![shot] }])?;
    let mut specimen = Specimen::of_board(layout, &board);
    if side == "top" {
        let notes = fs::read_to_string(folder.join("SOURCE.txt"))?;
        let label = |part: &Part| {
            let (x, rest) = notes.split_once(&format!("{} ", part.name))?.1.split_once(", ")?;
            let y = rest.split([';', '\n']).next()?;
            Some((part.position(), Point::new(x.parse().ok()?, y.parse().ok()?)))
        };
        let pairs: Vec<_> =
            parts.iter().filter(|part| part.is_fiducial()).filter_map(label).collect();
        let labelled = Map::fit_affine(&pairs).ok_or("SOURCE.txt has no three labels")?;
        specimen.to_picture =
            specimen.to_picture * board.frames[0].cad_to_pixels.inverse() * labelled;
    }
    Ok(Subject { name: format!("ButterStick {side}"), specimen })
}

fn colorlight(folder: &Path, version: &str) -> Outcome<Subject> {
    let shot = read_photograph(
        &folder.join(format!("cl-5a-75b-{version}-front.jpg")),
        &RecordingOptions::default(),
    )?;
    Ok(Subject {
        name: format!("Colorlight {version}"),
        specimen: Specimen::of_picture(&shot, COLORLIGHT_MM),
    })
}
