//! What a drop means. A list and its images may come together, or one after the other.

use std::path::{Path, PathBuf};

use hdrcam_files::{names_in_list, notices_of_list, times_in_list};
use hdrcam_link::printable;
use hdrcam_model::Shutter;
use serde::Deserialize;
use serde_json::{Value, json};

use super::Call;
use super::dropped::{Announced, Dropped, is_bare};
use super::prepare::{times_text, typed_time};
use crate::Problem;

/// The flags that the page has fields for, and their labels there.
const FIELDS: [(&str, &str); 7] = [
    ("--times", "Times"),
    ("--bayer", "Mosaic"),
    ("--bits", "Bits"),
    ("--black", "Black"),
    ("--size", "Raw size"),
    ("--packing", "Packing"),
    ("--stride", "Stride"),
];
/// A message names no more files than this.
const NAMES_SHOWN: usize = 3;

/// What the files do not say for themselves, as the flags of the same names. No flag that names
/// a file may come from a page.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Details {
    times: String,
    /// A time for each image, in the order of their names. They take the place of any list.
    each_time: Vec<String>,
    bayer: String,
    bits: String,
    black: String,
    size: String,
    packing: String,
    stride: String,
}

impl Details {
    /// The flags that were filled in.
    fn flags(&self) -> impl Iterator<Item = (&str, &str)> {
        let Self { times, each_time: _, bayer, bits, black, size, packing, stride } = self;
        let values = [times, bayer, bits, black, size, packing, stride].map(|value| value.trim());
        let names = FIELDS.map(|(flag, _)| flag.trim_start_matches('-'));
        names.into_iter().zip(values).filter(|flag| !flag.1.is_empty())
    }

    fn has_each_time(&self) -> bool {
        self.each_time.iter().any(|text| !text.trim().is_empty())
    }
}

/// The last two drops that have not opened.
#[derive(Default)]
pub struct Tray {
    pub files: Option<Dropped>,
    earlier: Option<Dropped>,
}

/// What can be used of a drop.
pub struct Contents {
    pub images: Vec<PathBuf>,
    list: Option<List>,
}

struct List {
    path: PathBuf,
    entries: Result<Vec<(PathBuf, Shutter)>, Problem>,
}

fn name_of(path: &Path) -> String {
    path.to_string_lossy().rsplit(['/', '\\']).next().unwrap_or_default().into()
}

impl List {
    fn read(path: PathBuf) -> Self {
        Self { entries: times_in_list(&path).map_err(Problem::from), path }
    }

    /// By the file's name, since a drop has no folders.
    fn time_of(&self, file: impl AsRef<Path>) -> Option<Shutter> {
        let (name, entries) = (name_of(file.as_ref()).to_lowercase(), self.entries.as_ref().ok()?);
        let is_named = |entry: &&(PathBuf, _)| name_of(&entry.0).to_lowercase() == name;
        let mut times = entries.iter().filter(is_named).map(|entry| entry.1);
        times.next().filter(|&first| times.all(|time| time == first))
    }

    /// Whether it can be opened as it is. Any other list could show a page any image on this
    /// machine.
    fn is_whole(&self) -> bool {
        let is_beside =
            |name: &String| is_bare(name.trim_start_matches("./").trim_start_matches(".\\"));
        names_in_list(&self.path).is_ok_and(|names| names.iter().all(is_beside))
            && self.entries.iter().flatten().all(|entry| entry.0.is_file())
    }
}

impl Contents {
    fn of(dropped: &Dropped) -> Self {
        let lists = Vec::from_iter(dropped.lists().into_iter().map(List::read));
        let (usual, others): (Vec<_>, Vec<_>) =
            lists.into_iter().partition(|list| name_of(&list.path) == "times.txt");
        let images = dropped.images();
        // Under any other name, it may as well be a note.
        let names_one = |list: &List| images.iter().any(|image| list.time_of(image).is_some());
        let mut others = Vec::from_iter(
            others
                .into_iter()
                .filter(|list| list.entries.is_ok() && (images.is_empty() || names_one(list))),
        );
        let list = usual.into_iter().next().or(others.pop().filter(|_| others.is_empty()));
        Self { images, list }
    }

    /// Each image's name, and its time if the list has one.
    pub fn describe(&self) -> Value {
        let seconds = |image| self.list.as_ref()?.time_of(image).map(Shutter::seconds);
        let describe = |image| json!({"seconds": seconds(image), "name": name_of(image)});
        self.images.iter().map(PathBuf::as_path).map(describe).collect()
    }

    /// The list, or else the images in the order of their names. It comes with any notes.
    pub fn call(&self, details: &Details) -> Result<(Call, Vec<String>), Problem> {
        let mut call = Call { inputs: self.images.clone(), flags: Vec::new() };
        let mut notes = Vec::new();
        if details.has_each_time() {
            let typed = self.images.iter().zip(&details.each_time);
            let times = typed.map(|(image, text)| typed_time(&name_of(image), text));
            call.add("times", times_text(&times.collect::<Result<Vec<_>, _>>()?));
            // The page offers the list's times in those fields.
            notes = self.notices();
        } else if self.list.as_ref().is_some_and(|list| list.entries.is_err() || !list.is_whole()) {
            if details.times.trim().is_empty() {
                let times = self.times_of(&self.images).map_err(Problem::answerable)?;
                call.add("times", times_text(&times));
                notes = self.notices();
            }
        } else if let Some(list) = &self.list {
            call.inputs = vec![list.path.clone()];
            let unlisted = self.images.iter().filter(|image| list.time_of(image).is_none());
            let note = some_names(unlisted)
                .map(|names| format!("{} leaves out {names}", printable(&name_of(&list.path))));
            notes.extend(note);
        }
        details.flags().for_each(|(name, value)| call.set(name, value));
        Ok((call, notes))
    }

    /// How the list was read. The host tells that only of a list that it opens itself.
    pub fn notices(&self) -> Vec<String> {
        self.list.iter().flat_map(|list| notices_of_list(&list.path)).flatten().collect()
    }

    /// What the list gives for each of `files`.
    pub fn times_of(&self, files: &[impl AsRef<Path>]) -> Result<Vec<Shutter>, Problem> {
        let list = self.list.as_ref().ok_or_else(|| Problem::new("no list was dropped"))?;
        list.entries.as_ref().map_err(Problem::clone)?;
        match some_names(files.iter().filter(|file| list.time_of(file).is_none())) {
            None => Ok(files.iter().filter_map(|file| list.time_of(file)).collect()),
            Some(names) => Err(Problem::new(format!(
                "{} has no time for {names}",
                printable(&name_of(&list.path))
            ))),
        }
    }

    /// The times that a list alone gives to the `open` bracket's files.
    pub fn times_for_open(&self, open: &[String]) -> Result<Vec<Shutter>, Problem> {
        let timed = self.times_of(open);
        let Some(List { path, entries: Ok(entries) }) = &self.list else { return timed };
        timed.ok().filter(|times| !times.is_empty()).ok_or_else(|| {
            let first = some_names(entries.iter().take(1).map(|entry| &entry.0));
            let (list, first) = (printable(&name_of(path)), first.unwrap_or_default());
            Problem::new(format!("{list} names {first}, which is not among the dropped files"))
                .hint("drop its images now".to_owned())
        })
    }

    /// Marks what the page's fields can mend, and calls them by their labels.
    pub fn for_the_page(&self, problem: Problem, details: &Details) -> Problem {
        let is_raw = |image: &PathBuf| name_of(image).to_lowercase().ends_with(".raw");
        let applies = |flag: &str| flag != "--size" || self.images.iter().any(is_raw);
        let is_answered = details.has_each_time() || details.flags().next().is_some();
        let text = problem.to_string();
        if !is_answered && !FIELDS.iter().any(|(flag, _)| applies(flag) && text.contains(flag)) {
            return problem;
        }
        problem.answerable().reword(|hint| {
            let labelled = |hint: String, (flag, label): &(&str, &str)| hint.replace(flag, label);
            (!hint.contains("--times")).then(|| FIELDS.iter().fold(hint, labelled))
        })
    }
}

/// None if there are no `files`.
fn some_names(files: impl Iterator<Item = impl AsRef<Path>>) -> Option<String> {
    let names = Vec::from_iter(files.map(|file| printable(&name_of(file.as_ref())).to_string()));
    let shown = names[..names.len().min(NAMES_SHOWN)].join(", ");
    match names.len() {
        0 => None,
        1..=NAMES_SHOWN => Some(shown),
        count => Some(format!("{shown} and {} more", count - NAMES_SHOWN)),
    }
}

impl Tray {
    pub fn announce(&mut self, files: Vec<Announced>) -> Result<(), Problem> {
        self.earlier = self.files.replace(Dropped::new(files)?);
        Ok(())
    }

    /// The last drop, with the list or the images of the one before if they belong to it.
    pub fn contents(&mut self) -> Result<Contents, Problem> {
        let files = self.files.as_mut().ok_or_else(|| Problem::new("no files were dropped"))?;
        files.check_arrived()?;
        if let Some(earlier) = self.earlier.take().filter(|own| own.check_arrived().is_ok()) {
            let (new, old) = (Contents::of(files), Contents::of(&earlier));
            let names = |list: &List, images: &[PathBuf]| {
                images.iter().any(|image| list.time_of(image).is_some())
            };
            match (&new.list, &old.list) {
                (Some(list), _) if new.images.is_empty() && names(list, &old.images) => {
                    files.adopt(&old.images)?;
                }
                (None, Some(list)) if old.images.is_empty() && names(list, &new.images) => {
                    files.adopt(std::slice::from_ref(&list.path))?;
                }
                _ => {}
            }
        }
        let contents = Contents::of(files);
        if contents.images.is_empty() && contents.list.is_none() {
            let names = some_names(files.paths()).unwrap_or_default();
            return Err(Problem::new(format!(
                "none of the files is an exposure or a list of times: {names}"
            ))
            .hint("drop PNG, JPEG, TIFF or raw files".to_owned()));
        }
        Ok(contents)
    }

    /// Leaves out of a problem the temporary folder, which means nothing to the user.
    pub fn tidied(&self, problem: Problem) -> Problem {
        self.files.iter().fold(problem, |problem, files| problem.without(&files.prefix()))
    }
}
