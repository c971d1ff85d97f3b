//! Files from the page, which wait in a temporary folder.

use std::fs;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use axum::http::StatusCode;
use hdrcam_files::{FileError, MAX_EXPOSURES, Outputs, images_in_folder};
use hdrcam_link::printable;
use serde::Deserialize;
use tempfile::TempDir;

use crate::Problem;

const MEBIBYTE: u64 = 1 << 20;
const MOST_FILE_BYTES: u64 = 512 * MEBIBYTE;
const MOST_BYTES: u64 = 2048 * MEBIBYTE;
/// The exposures and a list.
const MOST_FILES: usize = MAX_EXPOSURES + 1;
const LIST_ENDINGS: [&str; 3] = [".txt", ".csv", ".tsv"];

/// A file that is about to be sent.
#[derive(Deserialize)]
pub struct Announced {
    name: String,
    size: u64,
}

pub struct Dropped {
    folder: TempDir,
    files: Vec<Announced>,
}

impl Dropped {
    /// Refuses what is too much before any of it is sent.
    pub fn new(files: Vec<Announced>) -> Result<Self, Problem> {
        let too_large = |what: &str, most: u64| {
            let problem = Problem::new(format!("{what} over {} MiB", most / MEBIBYTE));
            let hint = "name the files on the command line: hdrcam view BRACKET";
            Err(problem.hint(hint.to_owned()).status(StatusCode::PAYLOAD_TOO_LARGE))
        };
        if !(1..=MOST_FILES).contains(&files.len()) {
            return Err(Problem::new(format!(
                "drop from 1 to {MAX_EXPOSURES} images, and any list of their times"
            )));
        }
        for (i, Announced { name, size }) in files.iter().enumerate() {
            let shown = printable(name);
            if !is_bare(name) {
                return Err(Problem::new(format!("`{shown}` is not a file's name")));
            } else if files[..i]
                .iter()
                .any(|other| other.name.to_lowercase() == name.to_lowercase())
            {
                return Err(Problem::new(format!("two of the files are called {shown}")));
            } else if *size > MOST_FILE_BYTES {
                return too_large(&format!("{shown} is"), MOST_FILE_BYTES);
            }
        }
        if files.iter().map(|file| file.size).sum::<u64>() > MOST_BYTES {
            return too_large("together the files are", MOST_BYTES);
        }
        Ok(Self { folder: tempfile::Builder::new().prefix("hdrcam-view-").tempdir()?, files })
    }

    /// Where file `index` goes, if it is as long as was announced.
    pub fn place(&self, index: usize, length: u64) -> Result<PathBuf, Problem> {
        let file = self.files.get(index).filter(|file| file.size == length);
        let unexpected = Problem::new("no file of this length was announced");
        Ok(self.path(file.ok_or(unexpected.status(StatusCode::PAYLOAD_TOO_LARGE))?))
    }

    /// What a path among them starts with, which means nothing to the user.
    pub fn prefix(&self) -> String {
        format!("{}{MAIN_SEPARATOR}", self.folder.path().display())
    }

    pub fn check_arrived(&self) -> Result<(), Problem> {
        match self.files.iter().find(|file| !self.path(file).exists()) {
            Some(file) => Err(Problem::new(format!("{} has not arrived", printable(&file.name)))),
            None => Ok(()),
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.files.iter().map(|file| self.path(file))
    }

    /// In the order of their names.
    pub fn images(&self) -> Vec<PathBuf> {
        images_in_folder(self.folder.path()).unwrap_or_default()
    }

    /// The files whose names a list could have.
    pub fn lists(&self) -> Vec<PathBuf> {
        let is_list = |file: &&Announced| {
            LIST_ENDINGS.iter().any(|end| file.name.to_lowercase().ends_with(end))
        };
        self.files.iter().filter(is_list).map(|file| self.path(file)).collect()
    }

    /// Moves in files of another drop, unless it has their like.
    pub fn adopt(&mut self, paths: &[PathBuf]) -> Result<(), Problem> {
        for path in paths {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into();
            let file = Announced { name, size: path.metadata()?.len() };
            if !self.path(&file).exists() {
                fs::rename(path, self.path(&file))?;
                self.files.push(file);
            }
        }
        Ok(())
    }

    /// Adds copies in the folder `to`, and gives the `inputs` as they are named there.
    pub fn keep(
        &self,
        inputs: &[PathBuf],
        to: &Path,
        outputs: &mut Outputs,
    ) -> Result<Vec<PathBuf>, Problem> {
        fs::create_dir(to).map_err(|cause| FileError::Write { path: to.into(), cause })?;
        for file in &self.files {
            outputs.bytes(&to.join(&file.name), &fs::read(self.path(file))?)?;
        }
        Ok(inputs.iter().filter_map(|path| path.file_name()).map(|name| to.join(name)).collect())
    }

    fn path(&self, file: &Announced) -> PathBuf {
        self.folder.path().join(&file.name)
    }
}

/// Whether it names a file in a folder, and nothing outside it.
pub fn is_bare(name: &str) -> bool {
    Path::new(name).file_name().is_some_and(|own| own == name) && !name.contains(['\\', '\0'])
}
