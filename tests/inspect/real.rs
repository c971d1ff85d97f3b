//! Real centroid files and photographs, when they are beside the checkout.

use std::fs;

use serde_json::Value;

use crate::support::{Folder, real_data};

const COUNTS: [(&str, usize); 11] = [
    ("butterstick_r1.0a/ButterStick-r1.0a-top-pos.csv", 128),
    ("butterstick_r1.0a/ButterStick-r1.0a-bottom-pos.csv", 208),
    ("centroid_formats/Demo_Board_v2.mnt", 90),
    ("centroid_formats/EAT001.mnt", 16),
    ("centroid_formats/altium-example.csv", 29),
    ("centroid_formats/altium_limesdr_panel.txt", 1736),
    ("centroid_formats/axiom_beta_powerboard_v0.30.mnt", 211),
    ("centroid_formats/axiom_beta_powerboard_v30.mnb", 104),
    ("centroid_formats/jlcpcb_candlelight_positions.csv", 39),
    ("centroid_formats/kicad-example-F.Cu.pos", 95),
    ("centroid_formats/mountsmd_whole_numbers.mnt", 4),
];

/// `text` with another separator, wherever its own stands outside quotes.
fn separated(text: &str, is_csv: bool, separator: &str) -> String {
    let line = |line: &str| {
        let mut is_quoted = false;
        let cells = line.split(|c| {
            is_quoted ^= c == '"';
            !is_quoted && c == if is_csv { ',' } else { ' ' }
        });
        cells.filter(|cell| is_csv || !cell.is_empty()).collect::<Vec<_>>().join(separator) + "\n"
    };
    text.lines().map(line).collect()
}

#[test]
fn every_centroid_file_loads_however_it_is_saved_again() {
    let Some(data) = real_data("pcb") else { return };
    let folder = Folder::new();
    for (name, count) in COUNTS {
        let text = fs::read_to_string(data.join(name)).unwrap().replace('\u{feff}', "");
        let (is_csv, copy) = (name.ends_with(".csv"), name.split('/').next_back().unwrap());
        let read = |bytes: &[u8]| {
            fs::write(folder.path(copy), bytes).unwrap();
            let read = folder.json(&format!("inspect parts {copy}"));
            assert_eq!(read["unit"], "mm");
            let place = |part: &Value| {
                ["name", "x_mm", "y_mm", "degrees", "side"].map(|key| part[key].clone())
            };
            read["parts"].as_array().unwrap().iter().map(place).collect::<Vec<_>>()
        };
        let original = read(&fs::read(data.join(name)).unwrap());
        assert_eq!(original.len(), count, "{name}");
        let saved: [Vec<u8>; 8] = [
            format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
            text.replace('\n', "\r").into(),
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().map(|latin| latin as u8).collect(),
            separated(&text, is_csv, "\t").into(),
            separated(&text, is_csv, ",").into(),
            separated(&text, is_csv, ";").into(),
        ];
        for (k, bytes) in saved.iter().enumerate() {
            assert!(read(bytes) == original, "{name}, saved in way {k}");
        }
    }
}

#[test]
fn the_buttersticks_fiducials_are_found_unaided_and_its_other_side_is_refused() {
    let Some(data) = real_data("pcb/butterstick_r1.0a") else { return };
    let (folder, notes) = (Folder::new(), fs::read_to_string(data.join("SOURCE.txt")).unwrap());
    let scan = |picture: &str, side: &str| {
        format!(
            "inspect scan {0}/{picture}.jpg --parts {0}/ButterStick-r1.0a-{side}-pos.csv -o {picture}",
            data.display()
        )
    };
    folder.fails(&mut folder.hdrcam(&scan("bottom", "top")), 1, &["bottom.jpg", "residual"]);
    let fiducials = folder.json(&scan("top", "top"))["boards"][0]["fiducials"].take();
    assert_eq!(fiducials.as_array().unwrap().len(), 3);
    for found in fiducials.as_array().unwrap() {
        let label = notes.split_once(&format!("{} ", found["name"].as_str().unwrap())).unwrap().1;
        let mut numbers =
            label.split([',', ';', '\n']).map(|number| number.trim().parse::<f64>().unwrap());
        let [dx, dy] =
            ["x_px", "y_px"].map(|key| found[key].as_f64().unwrap() - numbers.next().unwrap());
        assert!(dx.hypot(dy) < 1.5, "{found}");
    }
    assert!(
        folder.json(&scan("bottom", "bottom"))["boards"][0]["agreement"].as_f64().unwrap() > 0.8
    );
}
