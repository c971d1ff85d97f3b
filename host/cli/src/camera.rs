//! What the commands for cameras share.

use clap::Args;
use hdrcam_link::{Camera, CameraAddress, Control, Key, LinkError, Value, unit};
use hdrcam_model::Shutter;
use serde_json::json;

use crate::failure::Failure;
use crate::interrupt::catch_interrupt;
use crate::report::Report;

/// Which camera.
#[derive(Args)]
pub struct CameraOption {
    /// udp:ADDRESS[:PORT] or serial:PATH[@BAUD]
    #[arg(long, env = "HDRCAM_CAMERA", hide_env_values = true, value_name = "ADDRESS")]
    camera: Option<String>,
}

impl CameraOption {
    pub fn address(&self) -> Result<Option<CameraAddress>, LinkError> {
        self.camera.as_deref().filter(|text| !text.is_empty()).map(str::parse).transpose()
    }

    pub fn open(&self) -> Result<Camera, Failure> {
        let hint = "give --camera udp:ADDRESS or set HDRCAM_CAMERA; hdrcam list finds cameras";
        let unnamed = || Failure::wrong_call("no camera is named").hint(hint.to_owned());
        Ok(Camera::open(&self.address()?.ok_or_else(unnamed)?)?)
    }
}

/// Takes control. From here on Ctrl-C only ends waits, so that the camera is left free and no
/// group of writes is cut short.
pub fn take_control(camera: &Camera) -> Result<Control, Failure> {
    catch_interrupt(camera.interrupt_flag())?;
    Ok(camera.control()?)
}

pub fn json_of(value: &Value) -> serde_json::Value {
    match value {
        Value::Integer(value) => json!(value),
        Value::Real(value) => json!(value),
        Value::Boolean(value) => json!(value),
        Value::Text(value) => json!(value),
        Value::List(values) => values.iter().map(json_of).collect(),
    }
}

/// A line and a JSON member for each value.
pub fn values_report(values: &[(Key, Value)]) -> Report {
    let line = |(key, value): &(Key, Value)| {
        format!("{key} = {value} {}", unit(key.feature())).trim_end().to_owned() + "\n"
    };
    let json = values.iter().map(|(key, value)| (key.to_string(), json_of(value))).collect();
    Report { text: values.iter().map(line).collect(), json }
}

pub fn seconds(shutters: &[Shutter]) -> Vec<f64> {
    shutters.iter().map(|shutter| shutter.seconds()).collect()
}

/// As in `249.96us, 2ms, 16.667ms`, which `exposure` takes back.
pub fn shutters_text(shutters: &[Shutter]) -> String {
    let text = |seconds: f64| match seconds {
        ..1e-3 => format!("{}us", (seconds * 1e8).round() / 1e2),
        _ => format!("{}ms", (seconds * 1e7).round() / 1e4),
    };
    seconds(shutters).into_iter().map(text).collect::<Vec<_>>().join(", ")
}
