//! What `hdrcam inspect scan` says of one board.

use std::path::Path;

use hdrcam_inspect::compare::Finding;
use hdrcam_inspect::output::{BoardRecord, PartRecord, REPORT};
use hdrcam_inspect::simulate::{ComponentError, Defect};
use serde_json::json;

use super::counted;
use crate::report::Report;

/// The files list the rest.
const MOST_LISTED: usize = 25;

/// `truth` is a simulation's.
pub fn summary(
    number: usize,
    record: &BoardRecord,
    folder: &Path,
    truth: Option<(ComponentError, &[Defect])>,
) -> Report {
    let BoardRecord { parts, unseen, frames, fiducials, pixels_per_mm, .. } = record;
    let residual = fiducials.iter().map(|own| own.residual_mm).fold(0.0, f64::max);
    let mut text = format!(
        "board {number}: {} of {} seen in {} at {pixels_per_mm:.1} px/mm; {} within {residual:.3} mm\n",
        parts.len() - unseen.len(),
        counted(parts.len(), "part"),
        counted(frames.len(), "frame"),
        counted(fiducials.len(), "fiducial"),
    );
    if !unseen.is_empty() {
        text += &format!("  no frame saw {}\n", unseen.join(", "));
    }
    let suspects: Vec<_> = record.suspects().collect();
    if parts[0].rank.is_some() {
        text += &format!("  unlike the good board: {}\n", counted(suspects.len(), "part"));
    }
    for PartRecord { part, score, finding, .. } in suspects.iter().take(MOST_LISTED) {
        text += &format!(
            "    {:8} {:.2}  {}\n",
            part.name,
            score.unwrap_or(0.0),
            finding.unwrap_or(Finding::Same)
        );
    }
    let page = folder.join(REPORT);
    let suspect = |own: &&PartRecord| json!({ "name": own.part.name, "score": own.score, "finding": own.finding });
    let mut json = json!({
        "board": number,
        "parts": parts.len(),
        "frames": frames.len(),
        "pixels_per_mm": pixels_per_mm,
        "agreement": record.agreement,
        "fiducials": fiducials,
        "unseen": unseen,
        "suspects": suspects.iter().map(suspect).collect::<Vec<_>>(),
        "report": page.to_string_lossy(),
    });
    if let Some((error, defects)) = truth {
        text += &format!(
            "  against the truth: parts are off by {:.3} mm on average, and {:.3} at worst\n",
            error.mean_mm, error.worst_mm
        );
        let rank =
            |defect: &Defect| parts.iter().find(|own| own.component == defect.component)?.rank;
        let mut ranks: Vec<_> = defects.iter().filter_map(rank).collect();
        ranks.sort();
        if !ranks.is_empty() {
            let ranks: Vec<_> = ranks.iter().map(usize::to_string).collect();
            text += &format!("  the planted defects rank {}\n", ranks.join(", "));
        }
        (json["error"], json["defect_ranks"]) = (json!(error), json!(ranks));
    }
    Report { text: text + &format!("wrote {}\n", page.display()), json }
}
