//! The same files, read and registered again with other times, reference or alignment.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use hdrcam_files::{images_in_folder, parse_shutter, times_in_list};
use hdrcam_link::printable;
use hdrcam_model::Shutter;
use serde::Deserialize;

use super::work::Work;
use super::{Call, Opened};
use crate::Problem;

/// What is left out stays as it is.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Preparation {
    pub reference: Option<usize>,
    pub align: Option<String>,
    /// By each file's place in the order of the files.
    pub times: BTreeMap<usize, String>,
}

/// The number of each file's exposure, in the order in which `--times` takes the files.
pub fn file_order(call: &Call, opened: &Opened) -> Option<Vec<usize>> {
    let listed = |list: &Path| Some(times_in_list(list).ok()?.into_iter().map(|own| own.0));
    let files: Vec<PathBuf> = match &call.inputs[..] {
        [folder] if folder.is_dir() => listed(&folder.join("times.txt"))
            .map(Vec::from_iter)
            .or_else(|| images_in_folder(folder).ok())?,
        [one] => listed(one).map_or_else(|| vec![one.clone()], Vec::from_iter),
        files => files.into(),
    };
    let mut left: Vec<_> = opened.prepared.bracket.exposures().iter().enumerate().collect();
    let take = |file: &PathBuf| {
        let named = |name: &Path| left.iter().position(|own| Path::new(&own.1.name) == name);
        let found = named(file).or_else(|| named(file.file_name()?.as_ref()))?;
        Some(left.remove(found).0)
    };
    files.iter().map(take).collect::<Option<_>>().filter(|_| left.is_empty())
}

/// The time that was typed beside the file of this `name`.
pub fn typed_time(name: &str, text: &str) -> Result<Shutter, Problem> {
    match text.trim() {
        "" => Err(Problem::new(format!("{} needs a time", printable(name)))),
        text => parse_shutter(text)
            .map_err(|error| Problem::new(format!("{}: {error}", printable(name)))),
    }
}

/// As `--times` takes them.
pub fn times_text(times: &[Shutter]) -> String {
    Vec::from_iter(times.iter().map(|time| time.seconds().to_string())).join(",")
}

impl Work {
    /// In the order of the files.
    pub fn file_names(&self) -> Vec<String> {
        let exposures = self.opened.prepared.bracket.exposures();
        self.order.iter().flatten().map(|&k| exposures[k].name.clone()).collect()
    }

    pub fn call_for(&self, wanted: &Preparation, alignments: &[String]) -> Result<Call, Problem> {
        let mut call = self.call.clone();
        wanted.reference.inspect(|reference| call.set("reference", reference));
        if let Some(align) = &wanted.align {
            if !alignments.contains(align) {
                return Err(Problem::new(format!("the alignments are {}", alignments.join(", "))));
            }
            call.remove("shifts");
            call.set("align", align);
        }
        if !wanted.times.is_empty() {
            self.retime(&mut call, &wanted.times)?;
        }
        Ok(call)
    }

    fn retime(&self, call: &mut Call, typed: &BTreeMap<usize, String>) -> Result<(), Problem> {
        let exposures = self.opened.prepared.bracket.exposures();
        let order = self.order.as_deref().unwrap_or_default();
        let mut times: Vec<_> = exposures.iter().map(|exposure| exposure.shutter).collect();
        for (&file, text) in typed {
            let &k = order.get(file).ok_or_else(|| Problem::new("there is no such file"))?;
            times[k] = typed_time(&exposures[k].name, text)?;
        }
        // The times that are shown have been scaled already.
        call.remove("absolute");
        call.set("times", times_text(&Vec::from_iter(order.iter().map(|&k| times[k]))));

        // These flags count the exposures from the shortest, which may be another now.
        let mut sorted = Vec::from_iter(0..times.len());
        sorted.sort_by(|&a, &b| times[a].seconds().total_cmp(&times[b].seconds()));
        let reference = call.value("reference").and_then(|text| text.parse::<usize>().ok());
        if let Some(reference) = sorted.iter().position(|&k| Some(k) == reference) {
            call.set("reference", reference);
        }
        if let Some(shifts) = call.value("shifts") {
            let shifts: Vec<_> = shifts.split('/').collect();
            let moved = Vec::from_iter(sorted.iter().filter_map(|&k| shifts.get(k).copied()));
            call.set("shifts", moved.join("/"));
        }
        Ok(())
    }
}
