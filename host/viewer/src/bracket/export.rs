//! The result, its mask, and the command that makes the same again.

use std::path::Path;

use hdrcam_algorithms::still::picture_of_mask;
use hdrcam_files::{OutputFormat, Outputs};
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
            let count = self.opened.prepared.bracket.exposures().len();
            outputs.picture(&mask, &picture_of_mask(&self.painting.mask, count))?;
            files.push(mask.clone());
        }
        // The command must outlive the viewer, and its temporary folder does not.
        let kept = ending_in(&stem, "-bracket");
        let inputs =
            self.dropped.as_ref().map(|own| own.keep(&self.call.inputs, &kept, &mut outputs));
        let inputs = inputs.transpose()?;
        outputs.commit()?;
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
}
