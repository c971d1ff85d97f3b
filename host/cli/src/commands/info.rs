//! `hdrcam info`.

use clap::Args;
use hdrcam_link::{Feature, Key};
use hdrcam_protocol::camera::{Category, VERSION, sensor};
use serde_json::json;

use crate::camera::{CameraOption, json_of, seconds, shutters_text, values_report};
use crate::failure::Failure;
use crate::report::{Report, tell};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    camera: CameraOption,
}

/// Each member of the JSON that is one feature.
const MEMBERS: [(&str, Feature); 13] = [
    ("vendor", Feature::Vendor),
    ("model", Feature::Model),
    ("version", Feature::Version),
    ("serial_number", Feature::SerialNumber),
    ("name", Feature::UserName),
    ("sensor", Feature::About),
    ("sensor_present", Feature::SensorPresent),
    ("width", Feature::Width),
    ("height", Feature::Height),
    ("frame_rate", Feature::FrameRate),
    ("pixel_format", Feature::Format),
    ("streaming", Feature::Streaming),
    ("test_scene", Feature::TestScene),
];

fn mistimed(frames: u32) -> String {
    let line = 1e6 / sensor::LINES_PER_SECOND;
    format!(
        "the sensor says that {frames} of its exposures were up to 1.5 us from their time\n  \
         the error is in the part of a line, so give short times in whole lines of {line:.2} us"
    )
}

fn wrong_signature(read: u32) -> String {
    let cause = match read {
        0 | u32::MAX => "; MISO never moved",
        _ => "",
    };
    format!(" (its signature read {read:#010x}, not {:#010x}{cause})", sensor::SIGNATURE)
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let camera = arguments.camera.open()?;
    let values = camera.get_all(&MEMBERS.map(|(_, feature)| feature.into()))?;
    let is_counter = |key: &Key| key.feature().info().category == Category::Counters;
    let all = camera.keys()?;
    let keys: Vec<_> = all.iter().copied().filter(is_counter).collect();
    let word_of = |feature: Feature| {
        all.contains(&feature.into()).then(|| camera.read([feature]).map(|[word]| word)).transpose()
    };
    let signature = word_of(Feature::SensorSignature)?;
    if let Some(frames @ 1..) = word_of(Feature::SensorTimeErrors)? {
        tell("warning", mistimed(frames));
    }
    let counters: Vec<_> = keys.iter().copied().zip(camera.get_all(&keys)?).collect();
    let [privilege, uptime] = camera.read([Feature::Privilege, Feature::Uptime])?;
    let (shutters, capacity) = (camera.shutters()?, camera.capacity());
    let uptime = f64::from(uptime) / 1e3;

    let mut json = json!({
        "address": camera.address().to_string(),
        "protocol": VERSION,
        "capacity": {"exposures": capacity.exposures, "width": capacity.width, "height": capacity.height},
        "shutters": seconds(&shutters),
        "controlled": privilege != 0,
        "uptime_s": uptime,
        "sensor_signature": signature,
        "counters": values_report(&counters).json,
    });
    MEMBERS.iter().zip(&values).for_each(|((name, _), value)| json[name] = json_of(value));

    let [vendor, model, version, serial, name, sensor, _, width, height, rate, format, _, _] =
        std::array::from_fn(|i| &values[i]);
    let presence = match ["sensor_present", "test_scene"].map(|name| json[name] == true) {
        [true, _] => "",
        [false, true] => ", which does not answer; the test scene stands in",
        [false, false] => ", which does not answer",
    };
    let answer = signature.filter(|_| json["sensor_present"] != true).map(wrong_signature);
    let state = match privilege {
        _ if json["streaming"] == true => "streaming",
        0 => "free",
        _ => "controlled by a host",
    };
    let (most_width, most_height) = (capacity.width, capacity.height);
    let rows = [
        ("camera", format!("{vendor} {model} {version}, protocol {VERSION}")),
        ("address", camera.address().to_string()),
        ("serial number", format!("{serial} {name}")),
        ("sensor", format!("{sensor}{presence}{}", answer.unwrap_or_default())),
        ("capacity", format!("{} exposures of {most_width}x{most_height}", capacity.exposures)),
        ("picture", format!("{width}x{height}, {format}, up to {rate} fps")),
        ("shutters", shutters_text(&shutters)),
        ("state", format!("{state}, up for {uptime} s")),
    ];
    let counted = counters.iter().map(|(key, value)| (key.feature().name(), value.to_string()));
    let line = |(name, value): (&str, String)| format!("{name:<21}{}\n", value.trim_end());
    Ok(Report { text: rows.into_iter().chain(counted).map(line).collect(), json })
}
