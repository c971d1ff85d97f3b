//! The released binary and today's, each driving the other's camera.

use serde_json::Value;

use super::path;
use crate::sim::Sim;
use crate::support::{Folder, picture, succeeds};

const TODAY: &str = env!("CARGO_BIN_EXE_hdrcam");

fn released() -> String {
    std::env::var("HDRCAM_RELEASED").expect("make compat builds the released binary, and names it")
}

fn drives(host: &str, camera: &str, engine: &str) {
    let folder = Folder::new();
    let flags = format!("sim --engine {engine} --size 160x120 --listen 127.0.0.1:0 --pty");
    let sim = Sim::start(&mut folder.program(camera, &flags), 2);
    let link = |scheme| sim.links.iter().find(|link| link.starts_with(scheme)).unwrap();
    let run = |scheme, arguments: &str| -> Value {
        let mut command = folder.program(host, arguments);
        let (out, _) = succeeds(command.args(["--json", "--camera", link(scheme)]));
        serde_json::from_str(&out).unwrap()
    };
    std::fs::copy(path("settings.toml"), folder.path("settings.toml")).unwrap();
    run("udp:", "set --load settings.toml");
    for scheme in ["udp:", "serial:"] {
        assert_eq!(run(scheme, "info")["name"], "porch");
        assert_eq!(run(scheme, "get")["Deghost"], "Paper");
    }
    let set = run("serial:", "exposure 1/2000,1/250,1/125 --wait");
    assert!(set["shutters"] == set["latest_frame"] && set["shutters"][2] == 0.008, "{set}");
    run("udp:", "get --save saved.toml");
    run("udp:", "capture -o frame.exr -o frame.png");
    let frame = picture(&folder.path("frame.png"));
    let greens = || frame.pixels().iter().map(|pixel| pixel[1]);
    assert!(frame.size() == (160, 120) && greens().min() < Some(40) && greens().max() > Some(200));
    assert_eq!(run("udp:", "record -o clip.y4m --frames 3 --auto")["frames"], 3);
    sim.interrupt();
}

#[test]
#[ignore = "it needs the released binary: make compat"]
fn the_released_host_drives_today_s_camera() {
    ["model", "rtl"].into_iter().for_each(|engine| drives(&released(), TODAY, engine));
}

#[test]
#[ignore = "it needs the released binary: make compat"]
fn today_s_host_drives_the_released_camera() {
    ["model", "rtl"].into_iter().for_each(|engine| drives(TODAY, &released(), engine));
}
