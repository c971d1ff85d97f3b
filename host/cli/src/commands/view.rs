//! `hdrcam view`.

use std::io::ErrorKind;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, ValueEnum};
use hdrcam_algorithms::still::Event;
use hdrcam_link::{Camera, CameraAddress, Feature, LinkError};
use hdrcam_sim::virtual_camera::{self, Engine};
use hdrcam_viewer::{Call, Host, Opened, Options, Problem, ServeError, Viewer};
use serde_json::json;

use super::merge::{self, Ready};
use crate::camera::CameraOption;
use crate::failure::Failure;
use crate::input::{Align, name_of};
use crate::interrupt::catch_interrupt;
use crate::report::{Report, Status, tell};

const USUAL_PORT: u16 = 8642;
/// The arguments of `merge` that are not passed on.
const NOT_VIEWED: [&str; 8] = [
    "bracket",
    "outputs",
    "engine",
    "contribution",
    "error_map",
    "flow_map",
    "waveform",
    "weighting",
];

#[derive(Args)]
pub struct Arguments {
    /// Image files, a folder of them, or a list with a file and its seconds on each line
    /// [default: begin with the camera, which is a virtual one unless one is named]
    bracket: Vec<PathBuf>,
    /// The page's port; 0 picks a free one [default: 8642, or a free one if that is taken]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// An address of this machine. Whoever can reach it can use the page: there is no password
    #[arg(long, value_name = "ADDRESS", default_value_t = Ipv4Addr::LOCALHOST.into())]
    listen: IpAddr,
    /// The folder for saved frames, recordings and exports
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,
    #[command(flatten)]
    camera: CameraOption,
    #[command(flatten)]
    merging: MergeFlags,
}

/// It serves every ghost remover, and leaves the brush each exposure's own moment.
const USUAL_ALIGN: Align = Align::Rigid;

/// The flags of `merge` as they were typed, since an export's command repeats them.
struct MergeFlags(Call);

fn merge_command() -> Command {
    merge::Arguments::augment_args(Command::new("merge").no_binary_name(true))
}

fn merge_flags() -> Vec<Arg> {
    let is_viewed = |flag: &&Arg| !NOT_VIEWED.contains(&flag.get_id().as_str());
    merge_command().get_arguments().filter(is_viewed).cloned().collect()
}

impl Args for MergeFlags {
    fn augment_args(command: Command) -> Command {
        command.args(merge_flags().into_iter().map(|flag| {
            let heading = if flag.get_help_heading().is_some() { None } else { Some("Merging") };
            let flag = heading.into_iter().fold(flag, Arg::help_heading);
            flag.requires("bracket").display_order(200)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for MergeFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let typed = |flag: Arg| {
            let id = flag.get_id().as_str();
            matches.value_source(id).filter(|&source| source == ValueSource::CommandLine)?;
            let value = matches.get_raw(id)?.next().filter(|_| flag.get_action().takes_values());
            Some((flag.get_long()?.to_owned(), value.map(Into::into)))
        };
        Ok(Self(Call {
            flags: merge_flags().into_iter().filter_map(typed).collect(),
            ..Call::default()
        }))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

/// Does what `hdrcam merge` would, up to the merge.
fn open(call: &Call) -> Result<Opened, Failure> {
    let parse = |call: &Call| {
        let command = merge_command().mut_arg("outputs", |outputs| outputs.required(false));
        let matches = command.try_get_matches_from(call.words());
        matches.and_then(|matches| merge::Arguments::from_arg_matches(&matches)).map_err(|error| {
            let text = error.to_string();
            let cause = text.split("\n\n").next().unwrap_or_default();
            Failure::wrong_call(cause.trim_start_matches("error: "))
        })
    };
    let ghosts = parse(call)?.recipe.ghosts;
    // The page can choose any ghost remover, so all that the default one needs is found out.
    let mut call = call.clone();
    call.flags.retain(|flag| flag.0 != "deghost");
    if !call.flags.iter().any(|flag| ["align", "shifts"].contains(&flag.0.as_str())) {
        call.flags.push(("align".into(), Some(name_of(USUAL_ALIGN).into())));
    }

    let (mut status, mut notes) = (Status::new(), Vec::new());
    let Ready { prepared, mask, matrix, look, notices, .. } =
        parse(&call)?.prepare(&[], &mut |event| {
            if let Event::Note(text) | Event::Warning(text) = &event {
                notes.push(text.clone());
            }
            status.event(event);
        })?;
    let opened = Opened { prepared, ghosts, look, matrix, mask, notes: [notices, notes].concat() };
    opened.check().map_err(Failure::new)?;
    Ok(opened)
}

struct Terminal {
    as_json: bool,
    stop: Arc<AtomicBool>,
    /// What failed after Ctrl-C, which no page can show.
    last_failure: Arc<OnceLock<String>>,
}

impl Host for Terminal {
    fn open(&self, call: &Call) -> Result<Opened, Problem> {
        Ok(open(call)?)
    }

    fn exported(&self, command: &str) {
        if self.as_json {
            tell("exported", command);
        } else {
            Report { text: format!("{command}\n"), ..Report::nothing() }.print(false).ok();
        }
    }

    fn alignments(&self) -> Vec<String> {
        let others = Align::value_variants().iter().filter(|&&align| align != USUAL_ALIGN);
        [&USUAL_ALIGN].into_iter().chain(others).copied().map(name_of).collect()
    }

    fn noted(&self, text: &str) {
        tell("note", text);
    }

    fn failed(&self, text: &str) {
        if !self.stop.load(Ordering::Relaxed) || self.last_failure.set(text.into()).is_err() {
            tell("warning", text);
        }
    }
}

impl Arguments {
    fn bind(&self) -> Result<Viewer, Failure> {
        let bind = |port| Viewer::bind(SocketAddr::new(self.listen, port));
        let is_taken = |error: &ServeError| matches!(error, ServeError::Listen { cause, .. } if cause.kind() == ErrorKind::AddrInUse);
        match bind(self.port.unwrap_or(USUAL_PORT)) {
            Err(error) if is_taken(&error) && self.port.is_none() => bind(0),
            bound => bound,
        }
        .map_err(|error| {
            let hint = is_taken(&error).then(|| "--port 0 picks a free port".to_owned());
            Failure::new(error).hint(hint)
        })
    }

    /// A camera that is all there is to see must answer now, though it may be lost later.
    fn named_camera(&self) -> Result<Option<CameraAddress>, LinkError> {
        let address = self.camera.address()?;
        match address.as_ref().filter(|_| self.bracket.is_empty()) {
            Some(CameraAddress::Serial { .. }) => Err(LinkError::StreamOverSerial),
            Some(named) => Camera::open(named).map(|_| address.clone()),
            None => Ok(address),
        }
    }
}

/// Prints its report when the page is ready, and then serves until it is interrupted.
pub fn run(arguments: &Arguments, as_json: bool) -> Result<Report, Failure> {
    let viewer = arguments.bind()?;
    let named = arguments.named_camera()?;
    let call = Call { inputs: arguments.bracket.clone(), ..arguments.merging.0.clone() };
    let bracket = if call.inputs.is_empty() { None } else { Some(open(&call)?) };
    super::create_folder(&arguments.out)?;
    let (camera, _virtual_camera) = match named {
        Some(address) => (address, None),
        None => {
            let camera = super::start_camera(virtual_camera::Options::new(Engine::Model))?;
            let address = CameraAddress::Udp(camera.socket());
            // The page shows this name, so that nobody takes it for a real one.
            Camera::open(&address)?.control()?.set(Feature::UserName, "Virtual")?;
            (address, Some(camera))
        }
    };

    let mut address = viewer.address();
    if !address.ip().is_loopback() {
        tell("warning", format!("whoever can reach {address} can use the page, and write files"));
    }
    if address.ip().is_unspecified() {
        address.set_ip(Ipv4Addr::LOCALHOST.into());
    }
    let (url, stop) = (format!("http://{address}"), catch_interrupt(Arc::default())?);
    let json = json!({"ready": url, "camera": camera.to_string()});
    Report { text: format!("ready {url}\n"), json }.print(as_json)?;
    let (bracket, folder) = (bracket.map(|opened| (call, opened)), arguments.out.clone());
    let last_failure = Arc::new(OnceLock::new());
    let host = Terminal { as_json, stop: stop.clone(), last_failure: last_failure.clone() };
    let options = Options { camera, bracket, folder, host: Box::new(host) };
    if let Some(mask) = viewer.serve(options, &stop).map_err(Failure::new)? {
        tell("note", format!("the strokes are saved; go on with --mask {}", mask.display()));
    }
    last_failure.get().map_or(Ok(Report::nothing()), |text| Err(Failure::new(text)))
}
