//! `hdrcam view`.

use clap::Args;

use crate::failure::Failure;
use crate::report::Report;

#[derive(Args)]
pub struct Arguments {}

pub fn run(_arguments: &Arguments, _json: bool) -> Result<Report, Failure> {
    Err(Failure::new("not built yet"))
}
