//! Proofs with SymbiYosys.

use std::fs;
use std::path::Path;

use crate::installed::search_path;
use crate::work_dir::WorkDir;
use crate::{FlowError, Tool};

/// What is asked of a design with `assert`, `assume` and `cover` statements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// No assertion ever fails, after any number of clocks.
    Prove,
    /// The same, by induction over this many clocks, which suits arithmetic with no loop.
    Induce(usize),
    /// Each cover statement is reached within this many steps.
    Cover(usize),
}

/// Whether `goal` is met for the module `top` of `verilog`. Every register takes each step,
/// whatever its clock. `out_dir` is left with the log and any trace.
pub fn verify(top: &str, verilog: &str, goal: Goal, out_dir: &Path) -> Result<bool, FlowError> {
    let (sby, yosys) = (Tool::Sby.find()?, Tool::Yosys.find()?);
    let (solver, abc) = (Tool::Z3.find()?, Tool::Abc.find()?);
    let (mode, engine) = match goal {
        // SymbiYosys gives the last command a flag that Debian's ABC lacks, so that one is not reached.
        Goal::Prove => (
            "prove\naigsmt none".into(),
            "abc scorr; pdr; write_cex -a engine_0/trace.aiw; quit; pdr",
        ),
        Goal::Induce(clocks) => (format!("prove\ndepth {clocks}"), "smtbmc --unroll z3"),
        Goal::Cover(steps) => (format!("cover\ndepth {steps}"), "smtbmc --unroll z3"),
    };
    let dir = WorkDir::create(out_dir)?;
    dir.write("design.v", verilog)?;
    dir.write(
        "proof.sby",
        &format!(
            "[options]\nmode {mode}\nexpect pass,fail\n\n\
             [engines]\n{engine}\n\n\
             [script]\nread_verilog -formal -mem2reg design.v\nprep -flatten -top {top}\nmemory_map -formal\n\n\
             [files]\ndesign.v\n"
        ),
    )?;
    let mut command = sby.command();
    command.env("PATH", search_path(&[&sby, &solver])).args(["-f", "proof.sby"]);
    command.arg("--yosys").arg(&yosys.program).arg("--abc").arg(&abc.program);
    // YoWASP's helpers have its prefix too.
    for (flag, suffix) in [("--smtbmc", "-smtbmc"), ("--witness", "-witness")] {
        let mut helper = yosys.program.clone().into_os_string();
        helper.push(suffix);
        command.arg(flag).arg(helper);
    }
    sby.logged(&mut command, &dir, "proof.log")?;
    let status = dir.file("proof/status");
    let verdict = fs::read_to_string(&status).map_err(|error| FlowError::file(status, error))?;
    Ok(verdict.starts_with("PASS"))
}
