//! The requests of version 0.1.0, as programs send them, and what its answers held.

use serde_json::{Value, json};

use super::bracket::{FLAGS, SIZE, moving_bracket};
use super::live::{STILL, status_when, watching};
use super::server::Server;
use crate::camera_support::Rig;

/// Checks that `answer` has every member of `old`, with a value of the same type. An array has
/// one entry in `old`, and null there stands for anything.
#[track_caller]
fn assert_holds(answer: &Value, old: &Value) {
    match old {
        Value::Null => {}
        Value::Array(entries) => assert_holds(&answer[0], &entries[0]),
        Value::Object(members) => {
            for (name, value) in members {
                assert!(answer.get(name).is_some(), "no {name} in {answer}");
                assert_holds(&answer[name], value);
            }
        }
        _ => assert_eq!(std::mem::discriminant(answer), std::mem::discriminant(old), "{answer}"),
    }
}

#[test]
fn the_released_bracket_requests_get_their_answers() {
    let folder = moving_bracket();
    let server = Server::start(&mut folder.hdrcam(&format!("view times.txt {FLAGS}")));
    let history = json!({"done": 0, "undone": 0, "is_unsaved": false});
    let described = json!({
        "size": [0], "exposures": [{"name": "", "seconds": 0, "colour": [0]}], "reference": 0,
        "removers": [""], "operators": [""], "source": "", "operator": "", "key": 0, "notes": [""],
        "history": history,
    });
    assert_holds(&server.json("bracket"), &described);
    let stroke = json!({"exposure": 0, "radius": 4, "points": [[20, 30]]});
    let edited =
        json!({"area": {"left": 0, "top": 0, "right": 0, "bottom": 0}, "history": history});
    for (edit, done) in [
        (json!({"begin": stroke}), 1),
        (json!({"continue": stroke}), 1),
        (json!("undo"), 0),
        (json!("redo"), 1),
    ] {
        let answer = server.post("bracket/edit", edit).unwrap();
        assert_holds(&answer, &edited);
        assert_eq!(answer["history"]["done"], done);
    }
    let tile = "source=1&operator=guided&key=0.2&left=0&top=0&right=40&bottom=20&step=2&errors=true&mask=true";
    let png = image::load_from_memory(&server.get(&format!("bracket/tile/right?{tile}"))).unwrap();
    assert_eq!((png.width(), png.height()), (20, 10));
    assert_holds(&server.post("bracket/reference", json!(0)).unwrap(), &described);
    let order = json!({"side": "right", "source": "paper", "operator": "guided", "key": 0.2, "format": "jpg"});
    assert_eq!(
        server.post("bracket/export", order).unwrap(),
        json!({
            "files": ["retouched-001.jpg", "retouched-001-mask.png"],
            "command": format!("hdrcam merge times.txt {FLAGS} --reference 0 --deghost paper --operator guided \
                --key 0.2 --mask retouched-001-mask.png --output retouched-001.jpg"),
        })
    );

    // Unsaved strokes do not hold a program up.
    server.post("bracket/edit", json!({"begin": stroke})).unwrap();
    let files = ["0.png", "2.png"].map(|name| (name, folder.read(name)));
    let announced = files.iter().map(|(name, bytes)| json!({"name": name, "size": bytes.len()}));
    assert_eq!(server.post("bracket/drop", announced.collect()), Ok(Value::Null));
    for (index, (_, bytes)) in files.iter().enumerate() {
        assert_eq!(server.put(&format!("bracket/drop/{index}"), bytes).unwrap(), b"null");
    }
    let refusal = server.post("bracket/open", json!({})).unwrap_err();
    assert_holds(&serde_json::from_str(&refusal).unwrap(), &json!({"message": "", "hint": null}));
    let details = json!({"times": "1/10,1/80", "bayer": "bggr", "bits": "10", "size": ""});
    let opened = server.post("bracket/open", details).unwrap();
    assert_eq!((&opened["size"], &opened["exposures"][0]["name"]), (&json!(SIZE), &json!("2.png")));
}

#[test]
fn the_released_live_requests_get_their_answers() {
    let rig = Rig::start(STILL);
    let server = watching(&rig);
    assert_eq!(server.json("bracket"), Value::Null);
    assert_holds(
        &server.json("live/constants"),
        &json!({"curve": [[0]], "shortest": 0, "longest": 0}),
    );
    let features = json!({
        "ExposureAuto": "", "ExposureCount": "", "Deghost": "", "Reference": "", "BalanceRatio": "",
        "ToneKey": "", "ToneWhitePoint": "", "ToneSmoothing": "", "DeviceModelName": "", "DeviceUserID": "",
    });
    let status = json!({
        "address": "", "problem": null, "capacity": 0, "plans": false, "align": "", "held": null,
        "camera": {"features": features, "counters": [[""]], "shutters": [0]}, "motion": null,
        "rate": null, "silence": 0, "received": 0, "lost": 0, "recording": null, "recorded": null,
    });
    let planned = server.post("live/set", json!({"plans": true, "align": "predicted"})).unwrap();
    assert_holds(&planned, &status);
    assert_eq!((&planned["plans"], &planned["align"]), (&json!(true), &json!("predicted")));
    let change = json!({"shutters": "10ms,1ms", "features": {"ToneKey": "0.25"}, "align": "none"});
    let set = server.post("live/set", change).unwrap();
    assert_eq!((&set["plans"], &set["camera"]["shutters"]), (&json!(false), &json!([0.001, 0.01])));

    for view in ["picture", "exposure", "contribution", "split"] {
        let query = format!("after=0&view={view}&exposure=1&split=0.5&x=0.5&y=0.5");
        let answer = status_when(&server, &query, |status| status["view"] == view);
        assert_holds(&answer, &status);
        let frame = json!({
            "number": 0, "format": "", "shutters": [0], "colours": [[0]], "reference": 0,
            "coverage": 0, "histogram": [[0]],
        });
        let probe = json!({"place": [0], "radiance": [0], "luminance": 0, "dominant": 0});
        assert_holds(&answer, &json!({"frame": frame, "probe": probe}));
    }
    assert_eq!(
        server.post("live/save", Value::Null),
        Ok(json!(["frame-001.exr", "frame-001.png"]))
    );
    assert_holds(&server.post("live/record", json!("y4m")).unwrap(), &json!({"recording": 0}));
    status_when(&server, "", |status| status["recording"].as_u64() > Some(1));
    server.post("live/record", Value::Null).unwrap();
    let ended = status_when(&server, "", |status| status["recording"].is_null());
    assert_holds(&ended["recorded"], &json!({"Ok": ""}));
}
