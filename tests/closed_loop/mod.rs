//! The closed loop against known truth. Lines that begin with `|` are the rows of `make loop`.

mod commands;
mod film;
mod flicker;
mod gate;
mod partial;
mod planning;
mod registration;
mod video;

use std::fmt::Display;
use std::fs;

use hdrcam_files::read_radiance;
use hdrcam_model::Radiance;
use hdrcam_sim::scene::room;

use crate::support::real_data;

/// The real radiance maps by name, or the built-in room where there are none.
fn maps() -> Vec<(String, Radiance)> {
    let Some(folder) = real_data("radiance") else {
        return vec![("room".into(), room(320, 256, 0.0))];
    };
    let paths = |folder| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = paths(folder).flat_map(paths).collect();
    files.retain(|path| path.extension().is_some_and(|end| end == "exr" || end == "hdr"));
    files.sort();
    let name =
        |path: &std::path::Path| path.parent().unwrap().file_name().unwrap().display().to_string();
    files.iter().map(|path| (name(path), read_radiance(path).unwrap())).collect()
}

fn row(what: impl Display, ours: impl Display, thesis: &str) {
    println!("\n| {what} | {ours} | {thesis} |");
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn range(values: &[f64], decimals: usize) -> String {
    let [least, most] =
        [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap());
    format!("{least:.decimals$} to {most:.decimals$}")
}
