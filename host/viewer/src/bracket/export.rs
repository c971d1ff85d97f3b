//! The result, its mask, and the command that makes the same again.

use std::path::{Path, PathBuf};

use hdrcam_algorithms::still::picture_of_mask;
use hdrcam_files::{FileError, OutputFormat, Outputs};
use serde::{Deserialize, Serialize};

use super::pane::{Choice, Source};
use super::work::{Side, Work};
use crate::Problem;
use crate::names::{ending_in, fresh_stem};

#[derive(Deserialize)]
pub struct Order {
    side: Side,
    #[serde(flatten)]
    choice: Choice,
    /// An extension that `-o` takes.
    format: String,
}

#[derive(Serialize)]
pub struct Export {
    files: Vec<String>,
    pub command: String,
}

impl Work {
    pub fn export(&mut self, order: &Order, folder: &Path) -> Result<Export, Problem> {
        let (source @ Source::Merge(ghosts), look) = order.choice.read(&self.opened)? else {
            return Err(
                Problem::new("this pane shows one exposure").hint("choose a merge".to_owned())
            );
        };
        if !order.format.chars().all(|c| c.is_ascii_alphanumeric()) {
            return Err(Problem::new("the format is an extension, such as png or exr"));
        }
        let stem = fresh_stem(folder, "retouched")?;
        let [result, mask] =
            [&format!(".{}", order.format), "-mask.png"].map(|end| ending_in(&stem, end));
        let holds_radiance = OutputFormat::from_path(&result)?.holds_radiance();
        self.update(order.side, source, look, true)?;

        let (pane, mut outputs) = (self.pane(order.side), Outputs::new());
        if holds_radiance {
            outputs.radiance(&result, &pane.blend.radiance)?;
        } else {
            outputs.picture(&result, &pane.picture)?;
        }
        let mut files = vec![result.clone()];
        let is_masked = self.painting.mask.pixels().iter().any(Option::is_some);
        if is_masked {
            self.add_mask(&mask, &mut outputs)?;
            files.push(mask.clone());
        }
        // The command must outlive the viewer, and its temporary folder does not.
        let kept = ending_in(&stem, "-bracket");
        let inputs =
            self.dropped.as_ref().map(|own| own.keep(&self.call.inputs, &kept, &mut outputs));
        let committed =
            inputs.transpose().and_then(|inputs| Ok(outputs.commit().map(|()| inputs)?));
        let inputs = committed.inspect_err(|_| _ = std::fs::remove_dir(&kept))?;
        self.painting.mark_saved();
        if let Some(inputs) = inputs {
            (self.call.inputs, self.dropped) = (inputs, None);
            files.push(kept);
        }

        let mut call = self.call.clone();
        call.set("deghost", ghosts.name());
        if !holds_radiance {
            call.set("operator", look.operator.name());
            call.set("key", look.tone.key);
        }
        if is_masked {
            call.add("mask", mask);
        }
        call.add("output", result);
        let files = files.iter().map(|path| path.display().to_string()).collect();
        Ok(Export { files, command: call.line() })
    }

    /// Saves the mask alone, if it has strokes that no export has.
    pub fn rescue(&self, folder: &Path) -> Result<Option<PathBuf>, FileError> {
        if !self.painting.history().is_unsaved {
            return Ok(None);
        }
        let (path, mut outputs) =
            (ending_in(&fresh_stem(folder, "unsaved")?, "-mask.png"), Outputs::new());
        self.add_mask(&path, &mut outputs)?;
        outputs.commit().map(|()| Some(path))
    }

    fn add_mask(&self, path: &Path, outputs: &mut Outputs) -> Result<(), FileError> {
        let count = self.opened.prepared.bracket.exposures().len();
        outputs.picture(path, &picture_of_mask(&self.painting.mask, count))
    }
}
