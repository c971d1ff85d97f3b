//! Addresses, names and values as people write them.

use hdrcam_files::parse_shutters;
use hdrcam_link::{CameraAddress, Changes, Feature, FeatureError, Key, Value};
use hdrcam_protocol::camera::{Access, Capacity, Kind};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::assert_says;

const CAPACITY: Capacity = Capacity { exposures: 3, width: 640, height: 480 };

/// What a camera would hold after `name=value`.
fn held(assignment: &str) -> Result<String, FeatureError> {
    let (name, value) = assignment.split_once('=').unwrap();
    let values = Changes::new(CAPACITY).set(name.parse::<Key>()?, value)?.values();
    Ok(values.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(" "))
}

#[test]
fn addresses_have_several_spellings() {
    for (typed, meant) in [
        ("192.168.77.2", "udp:192.168.77.2"),
        (" UDP://localhost:3956\r", "udp:127.0.0.1"),
        ("127.0.0.1:4000", "udp:127.0.0.1:4000"),
        ("/dev/serial/by-path/pci-0:1.0", "serial:/dev/serial/by-path/pci-0:1.0"),
        ("COM3@115200", "serial:COM3@115200"),
    ] {
        assert_eq!(typed.parse::<CameraAddress>().unwrap().to_string(), meant);
    }
    for wrong in
        ["", "udp:", "serial:", "1.2.3", "1.2.3.4:0", "1.2.3.4:70000", "tcp://1.2.3.4", "/a@b"]
    {
        assert_says(wrong.parse::<CameraAddress>(), &["not a camera's address"]);
    }
    assert_says("255.255.255.255".parse::<CameraAddress>(), &["not one camera"]);
}

#[test]
fn values_are_taken_in_physical_units_and_by_name() {
    for (typed, meant) in [
        ("width=0x40", "Width=64"),
        ("ExposureTime.1=1/500", "ExposureTime[Exposure1]=2000"),
        ("ExposureTime[exposure2]=2.4ms", "ExposureTime[Exposure2]=2400"),
        ("ExposureTime=250 us", "ExposureTime[Exposure0]=250"),
        ("BalanceRatio=2, 1, 1.5", "BalanceRatio=2,1,1.5"),
        ("ShiftX=-3,4", "ShiftX[Exposure0]=-3 ShiftX[Exposure1]=4"),
        ("AcquisitionFrameRate=25", "AcquisitionFrameRate=25"),
        ("Deghost=paper", "Deghost=Paper"),
        ("ChunkModeActive=On", "ChunkModeActive=true"),
        ("DeviceUserID=café, 2", "DeviceUserID=café, 2"),
    ] {
        assert_eq!(held(typed).unwrap(), meant);
    }
}

#[test]
fn a_wrong_name_or_value_is_refused_with_what_would_do() {
    let cases: [(&str, &[&str]); 14] = [
        ("Widht=2", &["no feature `Widht`", "did you mean Width?"]),
        ("tone_key=2", &["ToneKey"]),
        ("\x1b[2J=1", &["\\u{1b}", "hdrcam get"]),
        ("BalanceRatio.Pink=1", &["Red, Green, Blue"]),
        ("Width=642", &["16 to 640"]),
        ("Width=33", &["steps of 2"]),
        ("GevSCPSPacketSize=66000", &["220 to 1500"]),
        ("ExposureTime=5", &["15.9 to 1030132.8 us"]),
        ("ToneKey=nan", &["to 1"]),
        ("Deghost=best", &["None, Paper, Adaptive"]),
        ("BalanceRatio=1,1,1,1", &["1 to 3 values"]),
        ("DeviceUserID=sixteen letters!", &["15 bytes"]),
        ("WidthMax=16", &["read-only"]),
        ("SettingsHold=1", &["only while"]),
    ];
    cases.iter().for_each(|(typed, words)| assert_says(held(typed), words));
}

#[test]
fn shutters_are_sorted_or_refused_with_the_range() {
    let set = |text| Ok(Changes::new(CAPACITY).shutters(&parse_shutters(text).unwrap())?.values());
    let values: Result<Vec<_>, FeatureError> = set("1/100,1ms");
    let values: Vec<_> = values.unwrap().into_iter().map(|(_, value)| value).collect();
    assert_eq!(values, [Value::Integer(2), Value::Real(1000.0), Value::Real(10_000.0)]);
    assert_says(set("1ms,2s"), &["for 2 s", "15.86 us to 1.030 s"]);
    assert_says(set("1us"), &["15.86 us"]);
    assert_says(set("1ms,2ms,3ms,4ms"), &["1 to 3 exposures"]);
}

#[test]
fn every_word_is_shown_as_text_that_sets_the_same_word() {
    let mut random = SmallRng::seed_from_u64(1);
    let numeric = Feature::ALL.iter().map(|&feature| (feature, feature.info()));
    for (feature, info) in numeric.filter(|(_, info)| info.access == Access::Grouped) {
        let key = if info.selector.is_some() { Key::entry(feature, 1) } else { feature.into() };
        let limits = feature.limits(CAPACITY);
        let inside: Vec<_> = (0..200).map(|_| random.random_range(limits.clone())).collect();
        let numbers = inside.into_iter().chain([*limits.start(), *limits.end()]);
        for word in numbers.filter_map(|number| feature.accept(number as u32, CAPACITY)) {
            let value = Value::decode(key, &[word]);
            let assignment = format!("{key}={value}");
            assert_eq!(held(&assignment).as_ref(), Ok(&assignment));
            if let (Kind::Real(scale, _), Value::Real(real)) = (info.kind, value) {
                assert_eq!(scale.word(real), Some(feature.number(word)), "{assignment}");
            }
        }
    }
}

#[test]
fn any_text_is_refused_or_comes_back_the_same() {
    let pieces = [
        "udp:", "serial:", "1.2.3.4", ":", "/", "@", "7", "-", ".", ",", "é", "0x", "e99", "ms",
        " ", "[", "]", "ShiftX", "com", "\n",
    ];
    let mut random = SmallRng::seed_from_u64(2);
    for _ in 0..20_000 {
        let length = random.random_range(0..5);
        let text: String = (0..length).map(|_| *pieces.choose(&mut random).unwrap()).collect();
        if let Ok(address) = text.parse::<CameraAddress>() {
            assert_eq!(address.to_string().parse().ok(), Some(address), "{text:?}");
        }
        if length < 3
            && let Ok(key) = text.parse::<Key>()
        {
            assert_eq!(key.to_string().parse(), Ok(key), "{text:?}");
        }
        let name = Feature::ALL.choose(&mut random).unwrap().name();
        if let Ok(first) = held(&format!("{name}={text}"))
            && first.matches('=').count() == 1
        {
            assert_eq!(held(&first).as_ref(), Ok(&first), "{text:?}");
        }
    }
}
