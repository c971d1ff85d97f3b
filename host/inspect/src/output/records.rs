//! The result in words and numbers: `parts.json` and `parts.csv`.

use serde::Serialize;

use super::Inspection;
use super::folders::file_stems;
use crate::compare::Finding;
use crate::parts::{Part, Side};
use crate::{FoundFiducial, FrameFit, Method};

/// What is known of one component.
#[derive(Clone, Debug, Serialize)]
pub struct PartRecord<'a> {
    /// As the centroid file gives it.
    #[serde(flatten)]
    pub part: &'a Part,
    /// Its box, along its own X and Y.
    pub size_mm: [f64; 2],
    /// The box is only the room that its neighbours leave.
    pub size_guessed: bool,
    /// The frames that show its centre.
    pub views: usize,
    /// All of its box was seen.
    pub whole: bool,
    /// The frame that shows it best.
    pub frame: Option<&'a str>,
    /// Its centre there.
    pub pixel: Option<[f64; 2]>,
    /// Its picture, within the board's folder. The `.exr` beside it holds the radiance.
    pub crop: Option<String>,
    /// From 1 for the part that differs most from the good board's.
    pub rank: Option<usize>,
    /// How much it differs.
    pub score: Option<f64>,
    /// The likely cause.
    pub finding: Option<Finding>,
    /// Its place in the layout.
    #[serde(skip)]
    pub component: usize,
}

/// The content of `parts.json`.
#[derive(Clone, Debug, Serialize)]
pub struct BoardRecord<'a> {
    /// The side in view.
    pub side: Side,
    /// How the frames were tied together.
    pub method: Method,
    /// The frames' resolution.
    pub pixels_per_mm: f64,
    /// How well the parts bear the CAD data out: a half by chance.
    pub agreement: f64,
    /// Those that were found.
    pub fiducials: &'a [FoundFiducial],
    /// The parts that no frame saw.
    pub unseen: Vec<&'a str>,
    /// What the user should know.
    pub warnings: &'a [String],
    /// The frames that showed too little to be placed.
    pub skipped_frames: &'a [String],
    /// The others.
    pub frames: &'a [FrameFit],
    /// Most different first if there is a good board, and else in the file's order.
    pub parts: Vec<PartRecord<'a>>,
}

impl<'a> BoardRecord<'a> {
    pub(super) fn new(Inspection { layout, board, ranking, .. }: &Inspection<'a>) -> Self {
        let stems = file_stems(layout.components.iter().map(|own| own.part.name.as_str()));
        let record = |(component, stem): (usize, String)| {
            let (own, sighting) =
                (&layout.components[component], board.sightings[component].as_ref());
            PartRecord {
                part: &own.part,
                size_mm: own.size.map(|side| (side * 1e3).round() / 1e3).into(),
                size_guessed: own.is_size_guessed,
                views: sighting.map_or(0, |seen| seen.views),
                whole: sighting.is_some_and(|seen| seen.is_whole),
                frame: sighting.map(|seen| seen.frame.as_str()),
                pixel: sighting.map(|seen| seen.pixel.into()),
                crop: sighting.map(|_| format!("crops/{stem}.png")),
                rank: None,
                score: None,
                finding: None,
                component,
            }
        };
        let mut parts: Vec<_> = stems.into_iter().enumerate().map(record).collect();
        for (rank, difference) in (1..).zip(ranking) {
            let own = &mut parts[difference.component];
            (own.rank, own.score, own.finding) =
                (Some(rank), Some(difference.score), Some(difference.finding));
        }
        parts.sort_by_key(|own| own.rank.unwrap_or(usize::MAX));
        Self {
            side: layout.side,
            method: board.method,
            pixels_per_mm: board.pixels_per_mm,
            agreement: board.agreement,
            fiducials: &board.fiducials,
            unseen: parts
                .iter()
                .filter(|own| own.views == 0)
                .map(|own| own.part.name.as_str())
                .collect(),
            warnings: &board.warnings,
            skipped_frames: &board.skipped,
            frames: &board.frames,
            parts,
        }
    }

    /// The parts that differ from the good board's, most different first.
    pub fn suspects(&self) -> impl Iterator<Item = &PartRecord<'a>> {
        self.parts.iter().filter(|own| own.is_suspect())
    }

    pub(super) fn csv(&self) -> String {
        const HEADINGS: [&str; 14] = [
            "name",
            "value",
            "package",
            "x_mm",
            "y_mm",
            "degrees",
            "side",
            "width_mm",
            "height_mm",
            "views",
            "crop",
            "rank",
            "score",
            "finding",
        ];
        let row = |own: &PartRecord| {
            let Part { name, value, package, x_mm, y_mm, degrees, side } = own.part;
            let mut cells: Vec<_> = [name, value, package].map(|text| as_text(text)).into();
            cells.extend([x_mm, y_mm, degrees].map(f64::to_string));
            cells.push(side.to_string());
            cells.extend(own.size_mm.map(|side| side.to_string()));
            cells.push(own.views.to_string());
            let optional = [
                own.crop.clone(),
                own.rank.map(|rank| rank.to_string()),
                own.score.map(|score| format!("{score:.3}")),
                own.finding.map(|finding| finding.to_string()),
            ];
            cells.extend(optional.map(Option::unwrap_or_default));
            cells
        };
        // Without the mark, Excel reads UTF-8 as the system's code page.
        let rows =
            [HEADINGS.map(String::from).into()].into_iter().chain(self.parts.iter().map(row));
        format!("\u{feff}{}", csv_text(rows))
    }
}

impl PartRecord<'_> {
    /// Whether it differs from the good board's.
    pub fn is_suspect(&self) -> bool {
        self.finding.is_some_and(|finding| finding != Finding::Same)
    }
}

/// Keeps a spreadsheet from taking `text` for a formula.
pub(crate) fn as_text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}") } else { text.into() }
}

/// The rows must be equally long.
pub(crate) fn csv_text(rows: impl Iterator<Item = impl IntoIterator<Item = String>>) -> String {
    let mut writer =
        csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(Vec::new());
    rows.for_each(|row| writer.write_record(row).expect("the rows are equally long"));
    String::from_utf8(writer.into_inner().expect("memory takes it")).expect("the cells are text")
}
