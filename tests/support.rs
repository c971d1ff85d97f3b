//! Making brackets, and running the binary on them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use hdrcam_model::{Image, Radiance, Srgb8};
use serde_json::Value;
use tempfile::TempDir;

pub use crate::real_data::real_data;

pub const ENGINES: [&str; 3] = ["float", "model", "rtl"];

/// Every engine with every choice of weights, as flags.
pub fn engines_and_weights() -> impl Iterator<Item = String> {
    let weights =
        |engine| ["none", "paper", "adaptive"].map(|w| format!("--engine {engine} --deghost {w}"));
    ENGINES.into_iter().flat_map(weights)
}

/// An empty folder to run commands in.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<PathBuf> {
        let mut names: Vec<_> =
            fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().path()).collect();
        names.sort();
        names
    }

    /// Saves 8-bit frames as `0.png` and so on, and lists them with their `seconds`.
    pub fn with_rgb(frames: &[(f64, Srgb8)]) -> Self {
        Self::with(frames, |path, frame| {
            let (width, height) = (frame.width() as u32, frame.height() as u32);
            let bytes = frame.pixels().as_flattened();
            image::save_buffer(path, bytes, width, height, image::ColorType::Rgb8).unwrap();
        })
    }

    /// The same for 16-bit grey frames.
    pub fn with_mosaics(frames: &[(f64, Image<u16>)]) -> Self {
        Self::with(frames, |path, frame| {
            let (width, height) = (frame.width() as u32, frame.height() as u32);
            let grey = |x, y| image::Luma([frame.at(x as usize, y as usize)]);
            image::ImageBuffer::from_fn(width, height, grey).save(path).unwrap();
        })
    }

    fn with<F>(frames: &[(f64, F)], save: impl Fn(&Path, &F)) -> Self {
        let (folder, mut list) = (Self::new(), String::new());
        for (k, (seconds, frame)) in frames.iter().enumerate() {
            save(&folder.path(&format!("{k}.png")), frame);
            list += &format!("{k}.png {seconds}\n");
        }
        fs::write(folder.path("times.txt"), list).unwrap();
        folder
    }

    /// `program` with `arguments`, which are split at spaces.
    pub fn program(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    pub fn hdrcam(&self, arguments: &str) -> Command {
        self.program(env!("CARGO_BIN_EXE_hdrcam"), arguments)
    }

    /// Runs `hdrcam` with `--json`, which must succeed.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&succeeds(self.hdrcam(arguments).arg("--json")).0).unwrap()
    }

    /// Merges the listed frames.
    #[track_caller]
    pub fn merge(&self, flags: &str) -> (Radiance, Srgb8) {
        succeeds(&mut self.hdrcam(&format!("merge times.txt -o out.pfm -o out.png {flags}")));
        (
            hdrcam_files::read_radiance(&self.path("out.pfm")).unwrap(),
            picture(&self.path("out.png")),
        )
    }

    /// Runs `command`, which must exit with `code`, say `words`, and leave the folder as it was.
    #[track_caller]
    pub fn fails(&self, command: &mut Command, code: i32, words: &[&str]) {
        let before = self.names();
        let output = crate::limit::output(command);
        let said = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(code), "{command:?}: {said}");
        assert!(said.contains("error: ") && words.iter().all(|word| said.contains(word)), "{said}");
        assert!(output.stdout.is_empty());
        assert_eq!(self.names(), before);
    }
}

/// Gives standard output and standard error.
#[track_caller]
pub fn succeeds(command: &mut Command) -> (String, String) {
    let output = crate::limit::output(command);
    let [out, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success(), "{command:?}: {out}{said}");
    (out, said)
}

pub fn picture(path: &Path) -> Srgb8 {
    let image = image::open(path).unwrap().into_rgb8();
    Image::new(
        image.width() as usize,
        image.height() as usize,
        image.pixels().map(|p| p.0).collect(),
    )
}

/// A linear 8-bit camera's bracket of `scene`, for `--response linear`.
pub fn photograph(scene: &Radiance, times: &[f64]) -> Folder {
    let frame =
        |&time: &f64| (time, scene.map(|p| p.map(|c| (f64::from(c) * time * 255.0).round() as u8)));
    Folder::with_rgb(&times.iter().map(frame).collect::<Vec<_>>())
}

/// Checks that each channel is within `stops` of what is expected.
#[track_caller]
pub fn assert_near(pixel: [f32; 3], expected: [f32; 3], stops: f32, context: &str) {
    let is_near = |c: usize| (pixel[c] / expected[c]).log2().abs() <= stops;
    assert!((0..3).all(is_near), "{pixel:?} is not {expected:?}, with {context}");
}

/// PSNR-µ in dB (µ = 5000), where white is what clips after `seconds`.
pub fn psnr_mu(image: &Radiance, truth: &Radiance, seconds: f64) -> f64 {
    let compressed = |value: f32| {
        (5000.0 * (f64::from(value) * seconds).clamp(0.0, 1.0)).ln_1p() / 5001_f64.ln()
    };
    let pairs = image.pixels().as_flattened().iter().zip(truth.pixels().as_flattened());
    let squares: f64 = pairs.map(|(&a, &b)| (compressed(a) - compressed(b)).powi(2)).sum();
    -10.0 * (squares / (3 * truth.pixels().len()) as f64).log10()
}
