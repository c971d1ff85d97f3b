//! `hdrcam plan`.

use std::path::PathBuf;

use clap::Args;
use hdrcam_algorithms::planning::{Limits, LogHistogram, coverage, equidistant, plan, plot};
use hdrcam_files::{MAX_EXPOSURES, Outputs, check_outputs, parse_shutter, read_radiance};
use hdrcam_model::Shutter;
use serde_json::json;

use crate::failure::Failure;
use crate::options::within;
use crate::report::{Report, tell};

#[derive(Args)]
pub struct Arguments {
    /// An .exr, .hdr or .pfm file, in which 1 is white after a second
    radiance: PathBuf,
    /// The number of exposures [default: up to 8, until the coverage is reached]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=MAX_EXPOSURES as i64))]
    count: Option<u8>,
    /// Add no exposure once this coverage is reached [default: 0.9 without --count]
    #[arg(long, value_name = "0..1", value_parser = within(0.0..=1.0), allow_negative_numbers = true)]
    coverage: Option<f64>,
    /// The most that the times may add up to
    #[arg(long, value_name = "TIME", value_parser = parse_shutter, allow_hyphen_values = true)]
    total: Option<Shutter>,
    /// The sensor's shortest time
    #[arg(long, value_name = "TIME", value_parser = parse_shutter, allow_hyphen_values = true)]
    shortest: Option<Shutter>,
    /// Its longest
    #[arg(long, value_name = "TIME", value_parser = parse_shutter, allow_hyphen_values = true)]
    longest: Option<Shutter>,
    /// Draw the histogram under both sequences
    #[arg(long, short = 'o', value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Arguments {
    fn limits(&self) -> Result<Limits, Failure> {
        let usual = Limits::default();
        let or = |time: Option<Shutter>, usual: f64| time.map_or(usual, Shutter::seconds);
        let limits = Limits {
            count: self.count.map_or(usual.count, usize::from),
            coverage: self.coverage.or(self.count.map(|_| f64::INFINITY)).unwrap_or(usual.coverage),
            total: or(self.total, usual.total),
            shortest: or(self.shortest, usual.shortest),
            longest: or(self.longest, usual.longest),
            ..usual
        };
        if limits.shortest > limits.longest.min(limits.total) {
            return Err(Failure::wrong_call("--shortest is more than --longest or --total"));
        }
        Ok(limits)
    }
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let (limits, targets) = (arguments.limits()?, arguments.plot.as_slice());
    targets.iter().try_for_each(|path| super::check_is_plot(path))?;
    check_outputs(targets, std::slice::from_ref(&arguments.radiance))?;
    let histogram =
        LogHistogram::of_radiance(&read_radiance(&arguments.radiance)?).ok_or_else(|| {
            Failure::new(format!("{} has no light in it to plan for", arguments.radiance.display()))
        })?;
    let optimal = plan(&histogram, &limits);
    let even = equidistant(&histogram, optimal.len(), &limits);
    if limits.coverage > 1.0 && optimal.len() < limits.count {
        tell(
            "note",
            format!("the limits on time leave room for {} of the exposures", optimal.len()),
        );
    }
    let mut outputs = Outputs::new();
    targets
        .iter()
        .try_for_each(|path| outputs.bytes(path, plot(&histogram, &optimal, &even).as_bytes()))?;
    outputs.commit()?;

    let line = |name: &str, shutters: &[f64]| {
        let times: Vec<_> = shutters.iter().map(|seconds| format!("{seconds:.3e}")).collect();
        let percent = 100.0 * coverage(&histogram, shutters);
        format!("{name:<12} {percent:5.1}% coverage with {} s\n", times.join(", "))
    };
    let text = format!("the scene spans {:.1} stops\n", histogram.range())
        + &line("optimal:", &optimal)
        + &line("equidistant:", &even);
    let json = json!({
        "shutters": optimal,
        "coverage": coverage(&histogram, &optimal),
        "equidistant_shutters": even,
        "equidistant_coverage": coverage(&histogram, &even),
        "stops": histogram.range(),
    });
    Ok(Report { text, json }.with_outputs(targets))
}
