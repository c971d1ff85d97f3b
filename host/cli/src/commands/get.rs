//! `hdrcam get`.

use std::path::PathBuf;
use std::slice;

use clap::Args;
use hdrcam_files::check_outputs;
use hdrcam_link::{Key, LinkError};

use crate::camera::{CameraOption, values_report};
use crate::failure::Failure;
use crate::report::Report;

#[derive(Args)]
pub struct Arguments {
    /// Such as Width, BalanceRatio or BalanceRatio.Red [default: all]
    #[arg(value_name = "FEATURE")]
    features: Vec<String>,
    /// Write every setting, and the tables, for set --load
    #[arg(long, value_name = "FILE.toml", conflicts_with = "features")]
    save: Option<PathBuf>,
    #[command(flatten)]
    camera: CameraOption,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    if let Some(path) = &arguments.save {
        check_outputs(slice::from_ref(path), &[])?;
        arguments.camera.open()?.settings()?.save(path)?;
        return Ok(values_report(&[]).with_outputs(slice::from_ref(path)));
    }
    let named = arguments.features.iter().map(|name| name.parse());
    let named: Vec<Key> = named.collect::<Result<_, _>>().map_err(LinkError::Feature)?;
    let camera = arguments.camera.open()?;
    let keys = if named.is_empty() { camera.keys()? } else { named };
    let values = camera.get_all(&keys)?;
    let values: Vec<_> = keys.into_iter().zip(values).collect();
    let mut report = values_report(&values);
    // One value comes bare, for scripts.
    if let [(_, value)] = &values[..] {
        report.text = format!("{value}\n");
    }
    Ok(report)
}
