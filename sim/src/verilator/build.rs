//! Compiles Verilog to a shared library, once.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, thread};

use hdrcam_hdl::verilog::{Module, Port};
use sha2::{Digest, Sha256};

use super::cache;
use crate::SimError;

const SHIM: &str = include_str!("shim.cpp");

const VERILATOR_FLAGS: &[&str] = &[
    "--cc",
    "--exe",
    "-O3",
    "--prefix",
    "Vmodel",
    "--Mdir",
    ".",
    "-o",
    "model.so",
    "--x-assign",
    "fast",
    "--x-initial",
    "unique",
    "--output-split",
    "0",
    "-CFLAGS",
    "-fPIC -fvisibility=hidden",
    "-LDFLAGS",
    "-shared",
    "model.v",
    "shim.cpp",
];
const MAKE_FLAGS: &[&str] = &[
    "-f",
    "Vmodel.mk",
    "VM_PARALLEL_BUILDS=1",
    "OPT_FAST=-O2",
    "OPT_GLOBAL=-O1",
    "VM_FAST=fast",
    "VM_SLOW=slow",
];

/// Verilator's run-time library, which is the same for every module.
const RUNTIME_OBJECTS: [&str; 3] = ["verilated.o", "verilated_threads.o", "verilated_vcd_c.o"];

/// A module's simulation, which may have to be compiled first.
pub struct Build {
    module: Module,
    waveforms: bool,
    library: PathBuf,
    runtime: PathBuf,
}

impl Build {
    /// Finds where `module` is cached, with or without the means to write `waveforms`: in
    /// `HDRCAM_CACHE`, else in the user's cache folder, under a hash of all that goes into it.
    pub fn new(module: Module, waveforms: bool) -> Result<Self, SimError> {
        Self::cached_in(&cache::folder(), module, waveforms)
    }

    pub(super) fn cached_in(
        folder: &Path,
        module: Module,
        waveforms: bool,
    ) -> Result<Self, SimError> {
        let version = run("verilator", &["--version"], Path::new("."))?;
        let tools = format!("{version} {VERILATOR_FLAGS:?} {MAKE_FLAGS:?} {waveforms}");
        let named = |prefix: &str, parts: &[&str]| {
            let hash = parts.iter().fold(Sha256::new(), Digest::chain_update);
            folder.join(format!("{prefix}-{:.24x}", hash.finalize()))
        };
        Ok(Self {
            library: named(&module.name, &[&tools, SHIM, &module.text]).with_extension("so"),
            runtime: named("runtime", &[&tools]),
            module,
            waveforms,
        })
    }

    /// Whether there is nothing to compile. A damaged library is compiled again.
    pub fn is_cached(&self) -> bool {
        cache::load(&self.library).is_some()
    }

    pub(super) fn ports(&self) -> &[Port] {
        &self.module.ports
    }

    /// Compiles the library unless it is cached, and gives its path.
    pub(super) fn library(&self) -> Result<&Path, SimError> {
        if self.is_cached() {
            return Ok(&self.library);
        }
        fs::create_dir_all(&self.runtime).map_err(SimError::io(&self.runtime))?;
        let lock_path = self.library.with_extension("lock");
        let lock = File::create(&lock_path).and_then(|file| file.lock().map(|()| file));
        let _held = lock.map_err(SimError::io(&lock_path))?;
        if !self.is_cached() {
            self.compile()?;
        }
        // A process that still waits on it will find the library.
        fs::remove_file(lock_path).ok();
        Ok(&self.library)
    }

    fn compile(&self) -> Result<(), SimError> {
        // Not in the cache folder, whose path may hold a space, which make cannot bear.
        let work = tempfile::tempdir().map_err(SimError::io(env::temp_dir()))?;
        let work = work.path();
        let port = |port: &Port| format!("PORT({})\n", port.name.replace('$', "__024"));
        let ports: String = self.ports().iter().map(port).collect();
        let sources = [("model.v", &*self.module.text), ("shim.cpp", SHIM), ("ports.inc", &ports)];
        for (name, text) in sources {
            fs::write(work.join(name), text).map_err(SimError::io(work))?;
        }
        let mut flags = [VERILATOR_FLAGS, &["--top-module", &self.module.name]].concat();
        flags.extend(self.waveforms.then_some("--trace"));
        run("verilator", &flags, work)?;

        join_sources(work).map_err(SimError::io(work))?;

        for object in RUNTIME_OBJECTS {
            // Written afresh, so that make finds it newer than its sources. Else make builds it.
            if let Some(bytes) = cache::load(&self.runtime.join(object)) {
                fs::write(work.join(object), bytes).map_err(SimError::io(work))?;
            }
        }
        let jobs = format!("-j{}", thread::available_parallelism().map_or(1, usize::from));
        run("make", &[MAKE_FLAGS, &[&jobs]].concat(), work)
            .map_err(|error| run("g++", &["--version"], work).err().unwrap_or(error))?;
        for object in RUNTIME_OBJECTS.iter().filter(|name| work.join(name).exists()) {
            cache::store(&work.join(object), &self.runtime.join(object))?;
        }
        cache::store(&work.join("model.so"), &self.library)
    }
}

/// Into one file that runs each clock and one that runs once. Each file costs the compiler a second
/// in headers, which is most of a small module's time.
fn join_sources(work: &Path) -> io::Result<()> {
    let (mut fast, mut slow) = (String::new(), String::new());
    for entry in fs::read_dir(work)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if name.starts_with("Vmodel") && name.ends_with(".cpp") {
            let runs_once = name.contains("__Slow") || name.contains("__Syms");
            *(if runs_once { &mut slow } else { &mut fast }) += &format!("#include \"{name}\"\n");
        }
    }
    fs::write(work.join("fast.cpp"), fast)?;
    fs::write(work.join("slow.cpp"), slow)
}

fn run(tool: &'static str, arguments: &[&str], folder: &Path) -> Result<String, SimError> {
    let mut command = Command::new(tool);
    // An outer make's job server and variables are not ours.
    command.args(arguments).current_dir(folder).env_remove("MAKEFLAGS");
    let output = command.output().map_err(|error| match error.kind() {
        ErrorKind::NotFound => SimError::MissingTool(tool),
        _ => SimError::io(tool)(error),
    })?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    let errors = String::from_utf8_lossy(&output.stderr);
    let log = errors.lines().take(20).collect::<Vec<_>>().join("\n");
    Err(SimError::Build { tool, log })
}
