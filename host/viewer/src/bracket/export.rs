//! The result, its mask, and the command that makes the same again.

use std::path::{Path, PathBuf};

use hdrcam_algorithms::still::{Mask, picture_of_mask};
use hdrcam_files::{FileError, Outputs};
use serde::{Deserialize, Serialize};

use super::layout::Side;
use super::pane::{Choice, Source};
use super::panes::Panes;
use super::work::Work;
use super::{Opened, Seen, Studio};
use crate::names::{ending_in, fresh_stem};
use crate::{Problem, lock};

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
    command: String,
}

impl Studio {
    pub fn export(&self, seen: &Seen, order: &Order) -> Result<Export, Problem> {
        let _keeps_the_bracket = lock(&self.tray);
        let export = self.with_panes(seen, |panes| self.write(panes, order))?;
        self.host.exported(&export.command);
        Ok(export)
    }

    fn write(&self, panes: &mut Panes, order: &Order) -> Result<Export, Problem> {
        let (source @ Source::Merge(ghosts), look) = order.choice.read(&panes.opened)? else {
            return Err(
                Problem::new("this pane shows one exposure").hint("choose a merge".to_owned())
            );
        };
        if !order.format.chars().all(|c| c.is_ascii_alphanumeric()) {
            return Err(Problem::new("the format is an extension, such as png or exr"));
        }
        let stem = fresh_stem(&self.folder, "retouched")?;
        let [result, mask] =
            [&format!(".{}", order.format), "-mask.png"].map(|end| ending_in(&stem, end));
        let holds_radiance = hdrcam_files::holds_radiance(&result)?;
        panes.update(order.side, source, look, true)?;

        let (pane, mut outputs) = (panes.pane(order.side), Outputs::new());
        if holds_radiance {
            outputs.radiance(&result, &pane.blend.radiance)?;
        } else {
            outputs.picture(&result, &pane.picture)?;
        }
        let mut files = vec![result.clone()];
        let is_masked = panes.mask.pixels().iter().any(Option::is_some);
        if is_masked {
            add_mask(&mask, &panes.mask, &panes.opened, &mut outputs)?;
            files.push(mask.clone());
        }
        // The command must outlive the viewer, and its temporary folder does not.
        let kept = ending_in(&stem, "-bracket");
        let (mut call, dropped) =
            self.with(&Seen::default(), |work| Ok((work.call.clone(), work.dropped.clone())))?;
        let inputs = dropped.map(|own| own.keep(&call.inputs, &kept, &mut outputs));
        let committed =
            inputs.transpose().and_then(|inputs| Ok(outputs.commit().map(|()| inputs)?));
        let inputs = committed.inspect_err(|_| _ = std::fs::remove_dir(&kept))?;
        if let Some(inputs) = inputs {
            call.inputs = inputs;
            files.push(kept);
        }

        // The default of `merge` may depend on the flags that follow.
        if call.value("align").or(call.value("shifts")).is_none() {
            self.alignments.first().inspect(|usual| call.set("align", usual));
        }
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
        let command = call.line();
        self.with(&Seen::default(), |work| {
            (work.call.inputs, work.dropped) = (call.inputs, None);
            work.mark_exported(panes.version, command.clone());
            Ok(Export { files, command })
        })
    }
}

impl Work {
    /// Saves the mask alone, if it has strokes that no export has.
    pub fn rescue(&self, folder: &Path) -> Result<Option<PathBuf>, FileError> {
        if !self.painting.history().is_unsaved {
            return Ok(None);
        }
        let (path, mut outputs) =
            (ending_in(&fresh_stem(folder, "unsaved")?, "-mask.png"), Outputs::new());
        add_mask(&path, &self.painting.mask, &self.opened, &mut outputs)?;
        outputs.commit().map(|()| Some(path))
    }
}

fn add_mask(path: &Path, mask: &Mask, of: &Opened, to: &mut Outputs) -> Result<(), FileError> {
    to.picture(path, &picture_of_mask(mask, of.prepared.bracket.exposures().len()))
}
