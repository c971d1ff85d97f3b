//! Software that we did not write drives the virtual camera, on a TAP device in a network
//! namespace of its own.

use std::process::Command;

use hdrcam_protocol::camera::{Feature, Kind};

use crate::sim::Sim;
use crate::support::succeeds;

const IP: &str = "10.9.8.7";
/// Aravis names a camera by its vendor, model and serial number.
const NAME: &str = "hdrcam-HDR camera-024844520001";

/// A virtual camera in a new namespace, which other programs can enter.
pub struct Namespace(Sim);

impl Namespace {
    pub fn with_camera(engine: &str) -> Option<Self> {
        let probe = ["-rn", "ip", "tuntap", "add", "dev", "probe", "mode", "tap"];
        if !Command::new("unshare").args(probe).output().is_ok_and(|ran| ran.status.success()) {
            let is_required = std::env::var_os("HDRCAM_REQUIRE_NETNS").is_some();
            assert!(!is_required, "`unshare {}` fails on this machine", probe.join(" "));
            eprintln!("skipped: no network namespace with a TAP device");
            return None;
        }
        let flags = format!("sim --engine {engine} --size 64x48 --tap camera0 --ip {IP}");
        let mut command = Command::new("unshare");
        command.args(["-rn", env!("CARGO_BIN_EXE_hdrcam")]).args(flags.split(' '));
        let sim = Sim::start(&mut command, 1);
        assert_eq!(sim.links, [format!("udp:{IP}")]);
        Some(Self(sim))
    }

    /// Runs `line`, which is split at spaces, and gives what it printed.
    #[track_caller]
    pub fn run(&self, line: &str) -> String {
        let mut command = Command::new("nsenter");
        command.args(["--preserve-credentials", "-U", "-n", "-t", &self.0.id().to_string()]);
        let (printed, complaints) = succeeds(command.args(line.split(' ')));
        printed + &complaints
    }

    /// Aravis's own time limits are short for a loaded machine, so `line` has several tries.
    #[track_caller]
    pub fn prints(&self, line: &str, is_right: impl Fn(&str) -> bool) {
        let mut printed = String::new();
        for _ in 0..10 {
            printed = self.run(line);
            if is_right(&printed) {
                return;
            }
        }
        panic!("{line}:\n{printed}");
    }

    #[track_caller]
    fn control(&self, features: &str, lines: &[&str]) {
        let has = |printed: &str, wanted: &str| printed.lines().any(|l| l.starts_with(wanted));
        self.prints(&format!("arv-tool-0.8 -a {IP} control {features}"), |printed| {
            lines.iter().all(|line| has(printed, line))
        });
    }
}

/// The number on the first line that starts with `name`.
fn figure(printed: &str, name: &str) -> Option<u64> {
    let line = printed.lines().find(|line| line.starts_with(name))?;
    line.split_whitespace().find_map(|word| word.parse().ok())
}

fn aravis_drives(engine: &str) {
    let Some(namespace) = Namespace::with_camera(engine) else { return };
    namespace.run(&format!("ping -c 1 -w 60 -s 1000 {IP}"));
    namespace.prints("arv-tool-0.8", |printed| printed.contains(&format!("{NAME} ({IP})")));

    namespace.control(
        "Width=48 ExposureTimeSelector=Exposure1 ExposureTime=1000 ShiftX=-3 ToneKey=0.25 \
         AcquisitionFrameRate=500 PixelFormat=RGB8 DeviceUserID=bench Height=2000",
        &["Width = 48 min:16 max:1280 inc:2", "Height write error"],
    );
    // Another connection, and some of the words behind the features.
    namespace.control(
        "ExposureTimeSelector=Exposure1 ExposureTime ShiftX DeviceUserID PayloadSize \
         R[0x1020c] R[0x10298] R[0x10200]",
        &[
            "ExposureTime = 1000 us",
            "ShiftX = -3 ",
            "DeviceUserID = bench",
            "PayloadSize = 6912",
            "R[0x0001020c] = 0x00001bd5",
            "R[0x00010298] = 0x00000400",
            "R[0x00010200] = 0x0000007f",
        ],
    );
    namespace.prints(&format!("arv-tool-0.8 -a {IP} values"), |printed| {
        let mut readable = Feature::ALL.iter().filter(|f| f.info().kind != Kind::Command);
        readable.all(|feature| printed.contains(&format!("'{}' = ", feature.name())))
    });

    let receive = format!(
        "arv-camera-test-0.8 -n {IP} --duration 2 --frame-retention 2000 --exposure 400 \
         --chunks ExposureTime,Statistics"
    );
    namespace.prints(&receive, |printed| {
        // The frame on its way when the test ends may fail.
        figure(printed, "n_completed_buffers") >= Some(3)
            && figure(printed, "n_failures") <= Some(1)
            && figure(printed, "n_size_mismatch_errors") == Some(0)
            && printed.contains("ChunkExposureTime = 400")
    });
    namespace.0.interrupt();
}

#[test]
fn aravis_drives_the_model() {
    aravis_drives("model");
}

#[test]
fn aravis_drives_the_gateware() {
    aravis_drives("rtl");
}
