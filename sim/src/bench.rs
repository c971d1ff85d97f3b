//! One harness for every stage.

use std::env;
use std::path::PathBuf;

use hdrcam_hdl::control::Purge;
use hdrcam_hdl::stream::Outlet;
use hdrcam_hdl::verilog::{Module, Port};
use hdrcam_model::Image;
use hdrcam_model::golden::framer::{Beat, beats};

use crate::core_sim::split_words;
use crate::verilator::{Build, Simulation, Stream};
use crate::{SimError, compare_images};

/// More clocks than any stage takes.
const IN_FLIGHT: usize = 100;

/// The parts of all clocks on which the input idles and the output stalls, chosen by the seed.
const PAUSES: [(f64, f64); 5] = [(0.0, 0.0), (0.4, 0.0), (0.0, 0.8), (0.3, 0.6), (0.9, 0.2)];

/// A stage between an AXI4-Stream input and the core's own [`Outlet`], under Verilator.
///
/// It is for tests, and so panics on any failure. With `HDRCAM_WAVEFORMS` set to a folder, it
/// writes a VCD file there.
pub struct Bench {
    name: String,
    sim: Simulation,
    ports: Vec<Port>,
    input: Stream,
    output: Stream,
}

impl Bench {
    /// Where `HDRCAM_WAVEFORMS` asks tests to write their VCD files.
    pub fn waveform_folder() -> Option<PathBuf> {
        env::var_os("HDRCAM_WAVEFORMS").map(PathBuf::from)
    }

    /// Wraps `stage`. A pixel is the values of the ports and arrays named in `inputs`, in that
    /// order, and likewise for `outputs`. Other inputs are for [`set`](Self::set).
    pub fn new(stage: &Module, inputs: &[&str], outputs: &[&str]) -> Self {
        let folder = Self::waveform_folder();
        let wrapper = wrap(stage, &select(&stage.ports, inputs), &select(&stage.ports, outputs));
        let start = || -> Result<Simulation, SimError> {
            let mut sim = Simulation::new(&Build::new(wrapper, folder.is_some())?, "aclk", 1)?;
            if let Some(folder) = &folder {
                sim.trace(&folder.join(&stage.name).with_extension("vcd"), 1_000_000)?;
            }
            Ok(sim)
        };
        let mut sim = start().unwrap_or_else(|error| panic!("{}: {error}", stage.name));
        sim.poke("reset", 1);
        sim.tick(Purge::CLOCKS);
        sim.poke("reset", 0);
        Self {
            name: stage.name.clone(),
            ports: stage.ports.clone(),
            input: sim.stream("s_axis"),
            output: sim.stream("m_axis"),
            sim,
        }
    }

    /// Sets the input or array `name` to the first of `values`.
    pub fn set(&mut self, name: &str, values: impl IntoIterator<Item = u64>) {
        let mut values = values.into_iter();
        for port in select(&self.ports, &[name]) {
            self.sim.poke(&setting(&port.name), values.next().expect("a value for each element"));
        }
    }

    /// Runs for `clocks`.
    pub fn tick(&mut self, clocks: usize) {
        self.sim.tick(clocks);
    }

    /// Sends `pixels` as one frame, and checks that exactly `expected` comes out.
    pub fn check(&mut self, seed: u64, pixels: &Image<Vec<u32>>, expected: &Image<Vec<u32>>) {
        let indexes = Image::from_fn(pixels.width(), pixels.height(), |x, y| &pixels.row(y)[x][..]);
        self.check_beats(
            seed,
            &beats(&indexes).collect::<Vec<_>>(),
            std::slice::from_ref(expected),
        );
    }

    /// Sends any `beats`, and checks that exactly the frames `expected` come out. Each expected
    /// pixel may leave out values at its end, which are then not compared.
    pub fn check_beats(&mut self, seed: u64, beats: &[Beat<&[u32]>], expected: &[Image<Vec<u32>>]) {
        let (idle, stall) = PAUSES[seed as usize % PAUSES.len()];
        self.sim.set_pauses(self.input, idle);
        self.sim.set_pauses(self.output, stall);
        self.tick(hdrcam_hdl::stages::Framer::SETTLE);
        let mut packed = self.input.beats();
        for (i, beat) in beats.iter().enumerate() {
            let frame_end = [u32::from(i + 1 == beats.len())];
            let data: Vec<u8> =
                frame_end.iter().chain(beat.pixel).flat_map(|v| v.to_le_bytes()).collect();
            packed.push(&data, beat.frame_start, beat.line_end);
        }
        self.sim.send(self.input, &packed);
        if let Err(error) = self.expect(expected) {
            panic!(
                "{error}\n  stage {}, seed {seed}\n  \
                 for its waveform, run this test again with HDRCAM_WAVEFORMS set to a folder",
                self.name
            );
        }
    }

    fn expect(&mut self, frames: &[Image<Vec<u32>>]) -> Result<(), Box<dyn std::error::Error>> {
        for frame in frames {
            let beats = self.sim.receive(self.output, frame.pixels().len())?;
            beats.check_framing("output", frame.width())?;
            let pairs = beats.iter().zip(frame.pixels());
            let pixels = pairs.map(|(beat, model)| split_words(beat.0)[..model.len()].to_vec());
            let received = Image::new(frame.width(), frame.height(), pixels.collect());
            compare_images(&self.name, &received, frame)?;
        }
        self.sim.run_until(self.input, 0)?;
        self.sim.set_pauses(self.output, 0.0);
        self.tick(IN_FLIGHT);
        match self.sim.queued(self.output) {
            0 => Ok(()),
            extra => Err(format!("{extra} beats too many").into()),
        }
    }
}

/// The prefix keeps a top-level port clear of C++'s reserved words.
fn setting(name: &str) -> String {
    format!("set_{name}")
}

/// The ports called `names`, with arrays in full.
fn select(ports: &[Port], names: &[&str]) -> Vec<Port> {
    let named = |&name: &&str| {
        let found = ports.iter().filter(|port| port.name.split('$').next() == Some(name));
        let found: Vec<Port> = found.cloned().collect();
        assert!(!found.is_empty(), "the stage has no port {name}");
        found
    };
    names.iter().flat_map(named).collect()
}

/// Each value has a 32-bit word of `tdata`. The input's first word says that the frame ends.
fn wrap(stage: &Module, inputs: &[Port], outputs: &[Port]) -> Module {
    let widths: Vec<usize> = outputs.iter().map(|port| port.width).collect();
    let outlet = Module::generate(Outlet::new(&widths, IN_FLIGHT), "bench_outlet");
    let port = |name: &str, width, is_input| Port { name: name.into(), width, is_input };
    let mut ports = vec![port("aclk", 1, true), port("reset", 1, true)];
    for (prefix, words, is_input) in [("s", inputs.len() + 1, true), ("m", outputs.len(), false)] {
        ports.push(port(&format!("{prefix}_axis_tdata"), 32 * words, is_input));
        ports.push(port(&format!("{prefix}_axis_tready"), 1, !is_input));
        let flags = ["tvalid", "tuser", "tlast"];
        ports.extend(flags.map(|flag| port(&format!("{prefix}_axis_{flag}"), 1, is_input)));
    }

    // Only the framer has a handshake of its own.
    let is_framer = stage.ports.iter().any(|port| port.name == "ready");
    let mut body = String::from(if is_framer { "" } else { "assign s_axis_tready = room;\n" });
    let mut connections = Vec::new();
    for stage_port in &stage.ports {
        let Port { name, width, is_input } = stage_port;
        let signal = match name.as_str() {
            "clock" => "aclk".into(),
            "reset" | "room" | "marks_out" => name.clone(),
            "marks_in" | "luminance_marks" => "marks_in".into(),
            "valid" | "ready" | "user" | "last" => format!("s_axis_t{name}"),
            "finished" if is_framer => "marks_out[3]".into(),
            _ if !is_input => {
                body += &format!("wire [{}:0] {name};\n", width - 1);
                name.clone()
            }
            _ => match inputs.iter().position(|port| port == stage_port) {
                Some(i) => format!("s_axis_tdata[{} +: {width}]", 32 * (i + 1)),
                None => {
                    ports.push(port(&setting(name), *width, true));
                    setting(name)
                }
            },
        };
        connections.push(format!(".{name}({signal})"));
    }
    let mut fields = String::new();
    for (i, Port { name, width, .. }) in outputs.iter().enumerate() {
        body += &format!("wire [{}:0] out{i};\n", width - 1);
        body += &format!("assign m_axis_tdata[{} +: 32] = 32'(out{i});\n", 32 * i);
        fields += &format!(", .in_data${i}({name}), .out_data${i}(out{i})");
    }
    let declare = |port: &Port| {
        let direction = if port.is_input { "input" } else { "output" };
        format!("{direction} wire [{}:0] {}", port.width - 1, port.name)
    };
    let name = format!("bench_{}", stage.name);
    let text = format!(
        "{}{}module {name}({});
wire room;
wire [3:0] marks_out;
wire [3:0] marks_in = s_axis_tvalid && room ? {{s_axis_tdata[0], s_axis_tlast, s_axis_tuser, 1'b1}} : 0;
{body}{} stage({});
bench_outlet outlet(.clock(aclk), .reset(reset), .marks(marks_out), .room(room),
    .valid(m_axis_tvalid), .ready(m_axis_tready), .user(m_axis_tuser), .last(m_axis_tlast){fields});
endmodule
",
        stage.text,
        outlet.text,
        ports.iter().map(declare).collect::<Vec<_>>().join(", "),
        stage.name,
        connections.join(", "),
    );
    Module { name, ports, text }
}
