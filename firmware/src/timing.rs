//! What nextpnr's report says of each clock.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// How fast one clock of a routed design can run.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ClockTiming {
    /// Its port or net.
    pub clock: String,
    /// The rate that it has to run at.
    pub target_mhz: f64,
    /// The highest at which every path within it meets setup.
    pub fmax_mhz: f64,
    /// Where the slowest path starts and ends.
    pub critical_path: (String, String),
}

impl ClockTiming {
    /// The time that the slowest path has to spare. It is negative if timing is missed.
    pub fn slack_ns(&self) -> f64 {
        1000.0 / self.target_mhz - 1000.0 / self.fmax_mhz
    }
}

#[derive(Deserialize)]
pub(crate) struct Report {
    fmax: BTreeMap<String, Frequency>,
    critical_paths: Vec<CriticalPath>,
}

#[derive(Deserialize)]
struct Frequency {
    achieved: f64,
    constraint: f64,
}

#[derive(Deserialize)]
struct CriticalPath {
    /// A clock edge, or `<async>` for a pin.
    from: String,
    to: String,
    path: Vec<Step>,
}

#[derive(Deserialize)]
struct Step {
    #[serde(rename = "type")]
    kind: String,
    /// In nanoseconds.
    #[serde(default)]
    delay: f64,
    to: Pin,
}

#[derive(Deserialize)]
struct Pin {
    cell: String,
}

impl Report {
    pub fn clock_count(&self) -> usize {
        self.fmax.len()
    }

    /// Each timed clock's net, and the megahertz that it was timed for.
    pub fn assumed(&self) -> impl Iterator<Item = (&str, f64)> {
        self.fmax.iter().map(|(net, frequency)| (net.as_str(), frequency.constraint))
    }

    /// Each clock that has a path from a register to a register.
    pub fn clocks(&self) -> impl Iterator<Item = ClockTiming> {
        self.fmax.iter().filter_map(|(net, frequency)| {
            let name = net.trim_start_matches("$glbnet$").trim_end_matches("$TRELLIS_IO_IN");
            Some(ClockTiming {
                clock: name.to_owned(),
                target_mhz: frequency.constraint,
                fmax_mhz: frequency.achieved,
                critical_path: self.critical_path(net)?,
            })
        })
    }

    fn critical_path(&self, net: &str) -> Option<(String, String)> {
        let is_on_net = |edge: &str| edge.split_once(' ').is_some_and(|(_, name)| name == net);
        let within = |path: &&CriticalPath| is_on_net(&path.from) && is_on_net(&path.to);
        self.critical_paths.iter().find(within)?.ends()
    }

    /// The slowest path from each clock to each other. nextpnr takes no bound for them, but the
    /// bits of a Gray code must arrive within a period of the faster clock.
    pub fn crossings(&self) -> impl Iterator<Item = ClockTiming> {
        self.critical_paths.iter().filter_map(|path| {
            let (from, to) = (path.from.split_once(' ')?.1, path.to.split_once(' ')?.1);
            let [from_mhz, to_mhz] = [from, to].map(|net| Some(self.fmax.get(net)?.constraint));
            let nanoseconds: f64 = path.path.iter().map(|step| step.delay).sum();
            let (from_mhz, to_mhz) = (from_mhz.filter(|_| from != to)?, to_mhz?);
            Some(ClockTiming {
                clock: format!("crossing from {from_mhz:.0} to {to_mhz:.0} MHz"),
                target_mhz: from_mhz.max(to_mhz),
                fmax_mhz: 1000.0 / nanoseconds,
                critical_path: path.ends()?,
            })
        })
    }
}

impl CriticalPath {
    fn ends(&self) -> Option<(String, String)> {
        let cell = |kind| {
            let step = self.path.iter().find(|step| step.kind == kind)?;
            Some(signal_name(&step.to.cell).to_owned())
        };
        Some((cell("clk-to-q")?, cell("setup")?))
    }
}

/// Yosys names a cell after a signal near it, followed by the types of the cells between them.
fn signal_name(cell: &str) -> &str {
    let types =
        ["_TRELLIS_", "_LUT4_", "_CCU2C_", "_PFUMX_", "_L6MUX21_", "_MULT18X18D_", "_DP16KD_"];
    let end = types.iter().filter_map(|kind| cell.find(kind)).min();
    &cell[..end.unwrap_or(cell.len())]
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn each_clock_has_its_own_slowest_path_named_by_its_signals() {
        let path = |from: &str, to: &str, start: &str, end: &str| {
            let step = |kind, cell| json!({"type": kind, "delay": 2.0, "to": {"cell": cell}});
            let middle = step("routing", "merge.carry_CCU2C_COUT");
            json!({"from": from, "to": to, "path": [step("clk-to-q", start), middle, step("setup", end)]})
        };
        let (fast, slow) = ("posedge $glbnet$clock$TRELLIS_IO_IN", "posedge slow_clock");
        let report: Report = serde_json::from_value(json!({
            "fmax": {
                "$glbnet$clock$TRELLIS_IO_IN": {"achieved": 125, "constraint": 200},
                "slow_clock": {"achieved": 100, "constraint": 50},
            },
            "critical_paths": [
                path("<async>", fast, "pin", "input a[0]"),
                path(slow, fast, "count", "settling"),
                path(fast, fast, "merge.sum$q_TRELLIS_FF_Q_5", "output result[3]"),
                path(slow, slow, "a", "b"),
            ],
        }))
        .unwrap();
        let summary = |timing: ClockTiming| {
            let (from, to) = &timing.critical_path;
            format!("{} {} ns, {from} to {to}", timing.clock, timing.slack_ns())
        };
        assert_eq!(
            Vec::from_iter(report.clocks().map(summary)),
            ["clock -3 ns, merge.sum$q to output result[3]", "slow_clock 10 ns, a to b"]
        );
        assert_eq!(
            Vec::from_iter(report.crossings().map(summary)),
            ["crossing from 50 to 200 MHz -1 ns, count to settling"]
        );
    }
}
