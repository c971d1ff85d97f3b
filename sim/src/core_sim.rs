//! The whole core, driven through its ports as a design around it would.

use std::path::Path;
use std::{env, fs};

use hdrcam_hdl::control::Purge;
use hdrcam_hdl::{CORE_NAME, PowerUp, words};
use hdrcam_model::fixed::{Job, Settings, Shape, Tables};
use hdrcam_model::golden::CoreOutput;
use hdrcam_model::golden::framer::{Beat, beats};
use hdrcam_model::{Frame, Image};
use hdrcam_protocol::layout::{DISPLAY_PIXEL_BITS, HDR_PIXEL_BITS};
use hdrcam_protocol::{Access, Register, Table};

use crate::SimError;
use crate::verilator::{Beats, Build, Simulation, Stream};

/// Clocks within which the register port answers.
const ANSWER_CLOCKS: u64 = 32;

/// Every sample of one pixel: by exposure, then by channel.
pub type InputBeat = [u16; 3 * Shape::MAX_EXPOSURES];

/// Interleaves `frames` as the core's input. Exposures that are not given are zero.
pub fn input_pixels(frames: &[Frame]) -> Image<InputBeat> {
    let (width, height) = frames[0].size();
    let channels = frames[0].samples().len() / (width * height);
    Image::from_fn(width, height, |x, y| {
        let mut beat = InputBeat::default();
        for (samples, frame) in beat.chunks_mut(channels).zip(frames) {
            samples.copy_from_slice(&frame.samples()[(y * width + x) * channels..][..channels]);
        }
        beat
    })
}

/// How long a frame took, in clocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FrameTiming {
    /// From its first beat in to its last beat in, inclusive.
    pub input: u64,
    /// From its first beat in to its first display pixel out.
    pub latency: u64,
    /// From its first beat in to the end of its statistics, after which the next may start.
    pub period: u64,
}

/// The generated core under Verilator.
pub struct CoreSim {
    shape: Shape,
    sim: Simulation,
    input: Stream,
    outputs: [Stream; 3],
}

impl CoreSim {
    /// The build of the core that `hdrcam generate core` writes for `shape`.
    pub fn build(shape: Shape, waveforms: bool) -> Result<Build, SimError> {
        Build::new(PowerUp::default_for(shape).verilog(CORE_NAME), waveforms)
    }

    /// Powers up and resets the core that `build` made for `shape`.
    pub fn new(build: &Build, shape: Shape, seed: u32) -> Result<Self, SimError> {
        let mut sim = Simulation::new(build, "aclk", seed)?;
        let input = sim.stream("s_axis");
        let outputs = ["hdr", "display", "statistics"].map(|s| sim.stream(&format!("m_axis_{s}")));
        let mut core = Self { shape, sim, input, outputs };
        core.reset();
        Ok(core)
    }

    /// Holds `aresetn` low for a clock, and waits until the core takes input again.
    pub fn reset(&mut self) {
        self.sim.poke("aresetn", 0);
        self.sim.tick(1);
        self.sim.poke("aresetn", 1);
        self.sim.tick(1);
        self.sim.forget_beats();
        self.sim.tick(Purge::CLOCKS + 1);
    }

    /// Makes the input idle, and the HDR, display and statistics consumers stall, on these
    /// parts of all clocks.
    pub fn set_pauses(&mut self, idle: f64, stalls: [f64; 3]) {
        self.sim.set_pauses(self.input, idle);
        for (output, chance) in self.outputs.into_iter().zip(stalls) {
            self.sim.set_pauses(output, chance);
        }
    }

    /// Writes the next `clocks` to a VCD file, if the build has waveforms.
    pub fn trace(&mut self, path: &Path, clocks: u64) -> Result<(), SimError> {
        self.sim.trace(path, clocks)
    }

    /// Runs a frame of `pixels`, and gives its first `clocks` as a VCD file.
    pub fn waveform(
        &mut self,
        pixels: &Image<InputBeat>,
        clocks: usize,
    ) -> Result<Vec<u8>, SimError> {
        let file = tempfile::NamedTempFile::new().map_err(SimError::io(env::temp_dir()))?;
        self.trace(file.path(), clocks as u64)?;
        self.run_frame(pixels)?;
        self.sim.end_trace();
        fs::read(file.path()).map_err(SimError::io(file.path()))
    }

    /// Runs for `clocks`.
    pub fn tick(&mut self, clocks: usize) {
        self.sim.tick(clocks);
    }

    /// One AXI4-Lite write. The streams go on meanwhile.
    pub fn write(&mut self, address: u16, value: u64) -> Result<(), SimError> {
        self.sim.poke("s_axil_awaddr", address.into());
        self.sim.poke("s_axil_wdata", value);
        self.handshake(&["s_axil_awvalid", "s_axil_wvalid"], "s_axil_wready", &[])?;
        match self.handshake(&["s_axil_bready"], "s_axil_bvalid", &["s_axil_bresp"])?[..] {
            [0] => Ok(()),
            _ => Err(SimError::Refused(address)),
        }
    }

    /// One AXI4-Lite read.
    pub fn read(&mut self, address: u16) -> Result<u64, SimError> {
        self.sim.poke("s_axil_araddr", address.into());
        self.handshake(&["s_axil_arvalid"], "s_axil_arready", &[])?;
        let answer = ["s_axil_rresp", "s_axil_rdata"];
        match self.handshake(&["s_axil_rready"], "s_axil_rvalid", &answer)?[..] {
            [0, value] => Ok(value),
            _ => Err(SimError::Refused(address)),
        }
    }

    /// Raises `ours` until a clock on which `theirs` is high, and gives `payload` on that clock.
    fn handshake(
        &mut self,
        ours: &[&str],
        theirs: &str,
        payload: &[&str],
    ) -> Result<Vec<u64>, SimError> {
        ours.iter().for_each(|port| self.sim.poke(port, 1));
        for _ in 0..ANSWER_CLOCKS {
            if self.sim.peek(theirs) == 1 {
                let values = payload.iter().map(|port| self.sim.peek(port)).collect();
                self.sim.tick(1);
                ours.iter().for_each(|port| self.sim.poke(port, 0));
                return Ok(values);
            }
            self.sim.tick(1);
        }
        Err(SimError::Stuck(ANSWER_CLOCKS))
    }

    /// Writes every setting.
    pub fn configure(&mut self, settings: &Settings) -> Result<(), SimError> {
        let all = Register::ALL.iter().copied();
        for register in all.filter(|register| register.info().access == Access::NextFrame) {
            for (i, word) in words::register(register, settings, self.shape).into_iter().enumerate()
            {
                self.write(register.address(i), word)?;
            }
        }
        Ok(())
    }

    /// Loads both tables. No frame may be in the core.
    pub fn load(&mut self, tables: &Tables) -> Result<(), SimError> {
        for table in Table::ALL {
            for (code, word) in words::table(tables, table).into_iter().enumerate() {
                self.write(table.address(code), word)?;
            }
        }
        Ok(())
    }

    /// Queues `pixels` at the input, whether or not they make good frames. With several lanes, a
    /// beat has the start of its first pixel and the end of its last.
    pub fn send(&mut self, pixels: impl IntoIterator<Item = Beat<InputBeat>>) {
        let (shape, lanes) = (self.shape, self.shape.lanes);
        let (mut packed, pixels) = (self.input.beats(), Vec::from_iter(pixels));
        for beat in pixels.chunks_exact(lanes) {
            let samples = beat.iter().flat_map(|own| &own.pixel[..shape.samples() / lanes]);
            let data = words::input_beat(shape, samples.copied());
            packed.push(&data, beat[0].frame_start, beat[lanes - 1].line_end);
        }
        self.sim.send(self.input, &packed);
    }

    /// Runs until at most `beats` wait at the input.
    pub fn run_until_unsent(&mut self, beats: usize) -> Result<(), SimError> {
        self.sim.run_until(self.input, beats)
    }

    /// Beats that the outputs have given, and that are not yet received.
    pub fn unreceived(&self) -> usize {
        self.outputs.iter().map(|&output| self.sim.queued(output)).sum()
    }

    /// Runs until the next frame is out of all three streams.
    pub fn receive(&mut self, width: usize, height: usize) -> Result<CoreOutput, SimError> {
        let mut take = |i: usize, name, count, line| -> Result<Beats, SimError> {
            let beats = self.sim.receive(self.outputs[i], count)?;
            beats.check_framing(name, line).map(|()| beats)
        };
        let lanes = self.shape.lanes;
        let pixels = |beats: Beats, bits: usize| -> Vec<u64> {
            beats
                .iter()
                .flat_map(|beat| beat.0.chunks(bits / 8).take(lanes).map(little_endian))
                .collect()
        };
        let (count, line) = (width * height / lanes, width / lanes);
        let hdr = pixels(take(0, "HDR", count, line)?, HDR_PIXEL_BITS);
        let hdr = hdr.into_iter().map(words::hdr_pixel).collect();
        let display = pixels(take(1, "display", count, line)?, DISPLAY_PIXEL_BITS);
        let display = display.into_iter().map(words::display_pixel);
        let length = words::statistics_beats(width, height);
        let packet = take(2, "statistics", length, length)?;
        let packet: Vec<_> = packet.iter().map(|beat| split_words(beat.0)).collect();
        Ok(CoreOutput {
            hdr: Image::new(width, height, hdr),
            display: Image::new(width, height, display.collect()),
            statistics: words::statistics(&packet, width, height),
        })
    }

    /// Sends one frame of `pixels` and receives it.
    pub fn run_frame(
        &mut self,
        pixels: &Image<InputBeat>,
    ) -> Result<(CoreOutput, FrameTiming), SimError> {
        let streams = [self.input, self.outputs[1], self.outputs[2]];
        let _earlier = streams.map(|stream| self.sim.span(stream));
        self.send(beats(pixels));
        let output = self.receive(pixels.width(), pixels.height())?;
        let [input, display, statistics] = streams.map(|stream| self.sim.span(stream));
        let timing = FrameTiming {
            input: input.end() - input.start() + 1,
            latency: display.start() - input.start(),
            period: statistics.end() - input.start(),
        };
        Ok((output, timing))
    }

    /// Sets the core up for `job`, and passes its frames through once, so that the next pass is
    /// tone-mapped by their own log-average. Gives the pixels for that pass.
    pub fn prepare_still(&mut self, job: &Job) -> Result<Image<InputBeat>, SimError> {
        self.load(&job.tables)?;
        self.configure(&job.settings)?;
        let pixels = input_pixels(&job.frames);
        self.run_frame(&pixels)?;
        Ok(pixels)
    }
}

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// A beat as 32-bit words.
pub(crate) fn split_words(bytes: &[u8]) -> Vec<u32> {
    bytes.chunks(4).map(|word| little_endian(word) as u32).collect()
}
