//! Synthesis with Yosys.

use crate::installed::Installed;
use crate::netlist::Netlist;
use crate::work_dir::{WorkDir, read_json};
use crate::{Family, FlowError, Resources, Tool};
use std::fs;
use std::path::{Path, PathBuf};

/// The name of the last row of [`Synthesis::stages`]: the top module's own logic.
pub const GLUE: &str = "(glue)";

/// What to synthesise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Design {
    /// The name of its root module.
    pub top: String,
    /// The text of all its modules.
    pub verilog: String,
    /// The name of the root's clock port, or of its main one.
    pub clock: String,
}

/// What a design takes in one family.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Synthesis {
    /// The family it was mapped to.
    pub family: Family,
    /// The whole design, flattened.
    pub total: Resources,
    /// Each instance directly under the root, in source order, then [`GLUE`]. The instances of an
    /// array `name$0`, `name$1` share the row `name`.
    ///
    /// These come from a second run, in which nothing is optimised across their ports, so they
    /// need not add up to `total`.
    pub stages: Vec<(String, Resources)>,
    /// Such as `Yosys 0.71`.
    pub tool_version: String,
    /// The flattened netlist, in Yosys's JSON.
    pub netlist: PathBuf,
}

/// Maps `design` to `family` and counts its cells.
///
/// `out_dir` is created if need be. It is left with `FAMILY-design.v`, and a script (`.ys`), log
/// and netlist (`.json`) for each of the runs `FAMILY-flat` and `FAMILY-stages`.
pub fn synthesise(design: &Design, family: Family, out_dir: &Path) -> Result<Synthesis, FlowError> {
    let job = Job::new(design, family, out_dir)?;
    // %M selects the modules that the root's cells are instances of.
    let keep_stages = format!("setattr -mod -set keep_hierarchy 1 {}/c:* %M\n", design.top);
    let (whole, staged) = std::thread::scope(|scope| {
        let staged = scope.spawn(|| job.map("stages", &keep_stages));
        (job.whole(), staged.join().expect("a run does not panic"))
    });
    let (whole, staged) = (whole?, staged?);
    Ok(Synthesis { stages: read_json::<Netlist>(&staged)?.stages(&design.top, family)?, ..whole })
}

/// As [`synthesise`] for half the work, with no [`Synthesis::stages`].
pub fn synthesise_whole(
    design: &Design,
    family: Family,
    out_dir: &Path,
) -> Result<Synthesis, FlowError> {
    Job::new(design, family, out_dir)?.whole()
}

/// Checks that each module of `design` is its own or a primitive of `family`, and has the ports
/// and parameters that it is given. It maps nothing, so it is quick.
pub fn elaborate(design: &Design, family: Family, out_dir: &Path) -> Result<(), FlowError> {
    let job = Job::new(design, family, out_dir)?;
    let commands = format!(
        "read_verilog -lib -specify {}\nread_verilog {family}-design.v\nhierarchy -check -top {}\n",
        family.libraries(),
        design.top
    );
    job.run("elaborate", &commands)
}

/// The ECP5 `synthesis` of a design without pins, which was made in `out_dir`, as Verilog that needs
/// no library. Its logic cells are Yosys's own models.
pub fn simulable_netlist(
    design: &Design,
    synthesis: &Synthesis,
    out_dir: &Path,
) -> Result<String, FlowError> {
    if synthesis.family != Family::Ecp5 {
        return Err(FlowError::Unroutable(synthesis.family));
    }
    let (job, top) = (Job::new(design, Family::Ecp5, out_dir)?, &design.top);
    let commands = format!(
        "read_json ecp5-flat.json\n\
         delete =$paramod*\n\
         read_verilog -overwrite -nowb +/lattice/cells_sim_ecp5.v\n\
         hierarchy -top {top}\n\
         proc\n\
         flatten -wb\n\
         opt_expr\n\
         opt_clean -purge\n\
         splitnets -driver\n\
         select {top}\n\
         write_verilog -selected -noattr ecp5-netlist.v\n"
    );
    job.run("netlist", &commands)?;
    let path = job.dir.file("ecp5-netlist.v");
    let netlist = fs::read_to_string(&path).map_err(|error| FlowError::file(path, error))?;
    let waivers = ["WIDTH", "PINMISSING", "UNOPTFLAT", "MULTIDRIVEN"];
    let waivers = waivers.map(|warning| format!("/* verilator lint_off {warning} */\n")).concat();
    Ok(waivers + &netlist + &hdrcam_bsp_ecp5::block_stand_ins())
}

/// A design in a folder, and the Yosys to run on it.
struct Job<'a> {
    top: &'a str,
    family: Family,
    yosys: Installed,
    dir: WorkDir,
}

impl<'a> Job<'a> {
    fn new(design: &'a Design, family: Family, out_dir: &Path) -> Result<Self, FlowError> {
        if !is_identifier(&design.top) {
            return Err(FlowError::TopName(design.top.clone()));
        }
        let (yosys, dir) = (Tool::Yosys.find()?, WorkDir::create(out_dir)?);
        dir.write(&format!("{family}-design.v"), &design.verilog)?;
        Ok(Self { top: &design.top, family, yosys, dir })
    }

    fn run(&self, name: &str, commands: &str) -> Result<(), FlowError> {
        let [script, log] = ["ys", "log"].map(|end| format!("{}-{name}.{end}", self.family));
        self.dir.write(&script, commands)?;
        self.yosys.run(&self.dir, &["-s", &script], &log)
    }

    fn map(&self, name: &str, before_mapping: &str) -> Result<PathBuf, FlowError> {
        let Self { top, family, .. } = self;
        let (netlist, synth) = (format!("{family}-{name}.json"), family.synth_command());
        let commands = format!(
            "read_verilog {family}-design.v\n\
             hierarchy -top {top}\n\
             {before_mapping}\
             {synth} -top {top}\n\
             write_json {netlist}\n"
        );
        self.dir.discard(&netlist)?;
        self.run(name, &commands)?;
        Ok(self.dir.file(&netlist))
    }

    fn whole(&self) -> Result<Synthesis, FlowError> {
        let netlist = self.map("flat", "")?;
        Ok(Synthesis {
            family: self.family,
            total: read_json::<Netlist>(&netlist)?.total(self.top, self.family)?,
            stages: Vec::new(),
            tool_version: self.yosys.version.clone(),
            netlist,
        })
    }
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '$')
}
