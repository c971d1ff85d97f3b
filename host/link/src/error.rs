//! What can go wrong with a camera, and what to do about it.

use std::io;
use std::path::PathBuf;

use hdrcam_files::FileError;
use hdrcam_model::RecipeError;
use hdrcam_protocol::camera::gvcp::{self, refusal};
use hdrcam_protocol::camera::{Feature, VERSION};

use crate::{CameraAddress, FeatureError, printable};

/// Why a camera could not be reached, set or recorded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum LinkError {
    #[error("`{}` is not a camera's address\n  {cause}", printable(text))]
    Address { text: String, cause: &'static str },
    #[error("no camera answers at {0}")]
    NoCamera(CameraAddress),
    #[error("no camera at {0}\n  the host is there, but nothing listens on that port")]
    WrongPort(CameraAddress),
    #[error("the camera at {0} has stopped answering")]
    Vanished(CameraAddress),
    #[error("there is no serial device {0}")]
    NoSerialDevice(String),
    #[error("{0} is not a serial port")]
    NotASerialPort(String),
    #[error("cannot reach the camera at {address}\n  {cause}")]
    Io { address: CameraAddress, cause: io::Error },
    #[error("what answers at {0} is not an hdrcam camera")]
    NotOurCamera(CameraAddress),
    #[error(
        "the camera at {address} speaks protocol version {found}, and this program speaks version {VERSION}"
    )]
    Version { address: CameraAddress, found: u8 },
    #[error("the camera at {0} is busy: another program controls it")]
    Busy(CameraAddress),
    #[error("control of the camera at {0} has lapsed")]
    ControlLost(CameraAddress),
    #[error("the camera refused {}: {}", place(*address), reason(*code))]
    Refused { address: u32, code: u8 },

    #[error(transparent)]
    Feature(#[from] FeatureError),
    #[error(transparent)]
    Recipe(#[from] RecipeError),
    #[error(
        "the levels cannot change alone\n  the tables depend on them, and are not the default ones"
    )]
    CustomTables,
    #[error("cannot use the settings in {path}\n  {cause}")]
    Settings { path: PathBuf, cause: String },

    #[error("the camera has no sensor, or its sensor does not answer")]
    NoSensor,
    #[error("a serial link carries only control, not frames")]
    StreamOverSerial,
    #[error("the camera sends frames, but none of their packets arrives")]
    StreamBlocked,
    #[error("the camera made no frame in {:.1} s of its own time", f64::from(*.0) / 1e3)]
    NoFrames(u32),
    #[error(
        "{0} frames in a row arrived incomplete\n  packets are lost on the way, and the camera sends none again"
    )]
    OnlyLosses(u64),
    #[error("the camera's frames do not follow its settings")]
    SettingsIgnored,
    #[error("{format} can be recorded only as {needs}")]
    FormatMismatch { format: &'static str, needs: &'static str },
    #[error("partial frames cannot be registered: both need the row counts")]
    PartialAndAligned,
    #[error("interrupted before a frame came")]
    Interrupted,
    #[error(transparent)]
    File(#[from] FileError),
    #[error("the camera's packets arrive, but belong to no frame")]
    NotAStream,
}

impl LinkError {
    /// What the user can do about it, where that is known.
    pub fn hint(&self) -> Option<String> {
        let hint = match self {
            Self::Feature(error) => return error.hint(),
            Self::File(error) => return error.hint(),
            Self::Address { .. } => {
                "write udp:192.168.77.2, udp:127.0.0.1:4000 or serial:/dev/ttyUSB0"
            }
            Self::NoCamera(CameraAddress::Serial { .. }) => {
                "check the cable and the power; for another rate, write serial:PATH@BAUD"
            }
            Self::WrongPort(CameraAddress::Udp(socket)) if socket.port() != gvcp::PORT => {
                return Some(format!("check the port: a camera's is {}", gvcp::PORT));
            }
            Self::NoCamera(_) | Self::WrongPort(_) => {
                "hdrcam list finds cameras, and hdrcam sim starts a virtual one"
            }
            Self::Vanished(_) => "check the cable and the power",
            Self::NoSerialDevice(_) if cfg!(windows) => {
                "the Device Manager lists a USB adapter under Ports, as COM3 or the like"
            }
            Self::NoSerialDevice(_) | Self::NotASerialPort(_) => {
                "a USB adapter appears as /dev/ttyUSB0 or the like; hdrcam sim --pty prints its own"
            }
            Self::Io { address: CameraAddress::Serial { .. }, cause }
                if cause.kind() == io::ErrorKind::PermissionDenied =>
            {
                "join the group that owns the device, often dialout"
            }
            Self::Version { .. } => "use the release of hdrcam that generated the camera",
            Self::Busy(_) => "stop that program; if it has died, its control lapses within seconds",
            Self::ControlLost(_) => {
                "the camera was reset, or heard nothing for GevHeartbeatTimeout"
            }
            Self::CustomTables => "say how to make them anew, with --response and --noise",
            Self::Settings { .. } => "hdrcam get --save FILE writes one to start from",
            Self::NoSensor | Self::NoFrames(_) => {
                "check the sensor's cable; hdrcam info shows the camera's counters"
            }
            Self::StreamOverSerial => "use the camera's Ethernet: --camera udp:ADDRESS",
            Self::StreamBlocked => "let UDP from the camera through this host's firewall",
            Self::OnlyLosses(_) => {
                "check the cable and any switch, slow the stream with hdrcam set GevSCPD=2000, \
                 or raise net.core.rmem_max; smaller frames arrive whole more often"
            }
            Self::PartialAndAligned => "leave out --partial or --align",
            Self::FormatMismatch { .. } => "leave out --format",
            _ => return None,
        };
        Some(hint.into())
    }

    /// Whether the call was wrong, rather than the camera or a file.
    pub fn is_usage(&self) -> bool {
        match self {
            Self::File(error) => error.is_usage(),
            Self::Address { .. } | Self::Feature(_) | Self::Recipe(_) | Self::CustomTables => true,
            Self::StreamOverSerial | Self::FormatMismatch { .. } | Self::PartialAndAligned => true,
            _ => false,
        }
    }
}

fn place(address: u32) -> String {
    Feature::at(address).map_or(format!("address {address:#x}"), |(found, _)| found.name().into())
}

fn reason(code: u8) -> String {
    match code {
        refusal::NOT_IMPLEMENTED => "it does not know the command".into(),
        refusal::BAD_PARAMETER => "the value is out of range".into(),
        refusal::BAD_ADDRESS => "nothing is there".into(),
        refusal::WRITE_PROTECTED => "it is read-only".into(),
        refusal::MISALIGNED => "it is not at a whole word".into(),
        _ => format!("error {code:#04x}"),
    }
}
