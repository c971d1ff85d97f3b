//! Lists are read by what their headings and comments mean, and say so where that is in doubt.

use hdrcam_files::{FileError, LoadedBracket, parse_shutters};
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};

use crate::fixtures::*;

const NAMES: [&str; 3] = ["a.png", "b.png", "c.png"];
const TIMES: [f64; 3] = [0.002, 0.016, 0.125];
const SECONDS: [&str; 3] = ["0.002", "0.016", "0.125"];
const MILLISECONDS: [&str; 3] = ["2", "16", "125"];
const MICROSECONDS: [&str; 3] = ["2000", "16000", "125000"];
const RECIPROCALS: [&str; 3] = ["500", "62.5", "8"];
const FRACTIONS: [&str; 3] = ["1/500", "1/62.5", "1/8"];
const STOPS: [&str; 3] = ["8.965784", "5.965784", "3"];

fn images() -> Folder {
    let folder = Folder::new();
    for (name, code) in NAMES.into_iter().zip([20, 60, 180]) {
        folder.grey(name, code);
    }
    folder
}

fn read_list(content: &str) -> Result<LoadedBracket, FileError> {
    let folder = images();
    read(&[folder.write("times.txt", content)])
}

/// `top`, then `row` for each image: `{f}` is its name, `{t}` its cell and `{n}` its number.
fn list(top: &str, row: &str, cells: [&str; 3]) -> String {
    let line = |k: usize| {
        row.replace("{f}", NAMES[k]).replace("{t}", cells[k]).replace("{n}", &(k + 1).to_string())
    };
    format!("{top}\n{}\n{}\n{}\n", line(0), line(1), line(2))
}

#[track_caller]
fn assert_times(content: &str) -> LoadedBracket {
    let loaded = read_list(content).unwrap_or_else(|error| panic!("{content}\n{error}"));
    assert_eq!(names(&loaded), NAMES, "{content}");
    let is_close = |(time, right): (&f64, f64)| (time / right - 1.0).abs() < 1e-6;
    assert!(seconds(&loaded).iter().zip(TIMES).all(is_close), "{content}\n{:?}", seconds(&loaded));
    loaded
}

#[test]
fn a_heading_gives_its_unit_in_any_spelling_and_layout() {
    let headings: [(&[&str], _); 6] = [
        (&["exposure", "Exposure Time", "shutter speed", "time(s)", "EXPTIME", "t [s]"], SECONDS),
        (
            &["time (ms)", "exposure_ms", "ExposureTimeMs", "TIMEMS", "time in ms", "t/ms"],
            MILLISECONDS,
        ),
        (&["exposure [µs]", "EXPOSURE (US)", "exp_usec", "exposureUs", "Zeit (μs)"], MICROSECONDS),
        (&["exposure_time_ns", "integration (nanoseconds)"], ["2e6", "16000000", "125000000"]),
        (&["1/shutter_speed", "shutter (1/s)", "1/t", "1/x", "inverse_exposure"], RECIPROCALS),
        (&["APEX", "ShutterSpeedValue (APEX)"], STOPS),
    ];
    for (headings, cells) in headings {
        for heading in headings {
            for (top, row) in [
                ("file,{h}", "{f},{t}"),
                ("# file  {h}", "{f} {t}"),
                ("{h}\tFile name", "{t}\t{f}"),
                ("ISO file {h}", "100 {f} {t}"),
                (",timestamp (ms),image,{h}", "{n},{n}33,{f},{t}"),
            ] {
                let content = list(&top.replace("{h}", heading), row, cells);
                assert_eq!(assert_times(&content).notices, [""; 0], "{content}");
            }
        }
    }
}

#[test]
fn other_columns_are_not_taken_for_the_time() {
    for (top, row) in [
        ("file,timestamp,exposure", "{f},0.0{n}3,{t}"),
        ("file,time,exposure time", "{f},{n},{t}"),
        ("file,time,exposure", "{f},12:00:0{n},{t}"),
        ("file,exposure,time", "{f},-{n},{t}"),
        ("file,frame time,exposure bias,shutter", "{f},{n},{n},{t}"),
        ("file,exposure_lines,exposure_s", "{f},{n}00,{t}"),
        ("# frame time_stamp file exposure", "{n} {n}.5 {f} {t}"),
        ("camera name;file;Shutter Count;seconds", "left;{f};{n};{t}"),
        ("file,auto exposure per image", "{f},{t}"),
        ("Datei;Nummer;Belichtungszeit", "{f};{n};{t}"),
    ] {
        assert_eq!(assert_times(&list(top, row, SECONDS)).notices, [""; 0], "{top}");
    }
}

#[test]
fn a_unit_may_stand_in_a_comment_a_row_or_a_column() {
    for (top, row) in [
        ("# All times are in milliseconds.", "{f} {t}"),
        ("# unit: ms\nfile,time", "{f},{t}"),
        ("// exposure [ms], taken 2 s apart", "{f} {t}"),
        ("Garden, times in ms", "{f},{t}"),
        ("Bracket 7 (ms)", "{f}: {t}"),
        ("", "{f} {t} # ms"),
        ("file,delay,exposure\n,s,ms", "{f},{n},{t}"),
        ("file;exposure\n-;[ms]", "{f};{t}"),
        ("file,exposure,unit", "{f},{t},ms"),
    ] {
        assert_times(&list(top, row, MILLISECONDS));
    }
    assert_notice(&assert_times(&(list("", "{f} {t}", MICROSECONDS) + "# in us")), "microseconds");
}

#[test]
fn a_comment_that_only_mentions_a_unit_changes_nothing() {
    for top in [
        "# the first was 4 ms",
        "# Saved with MS Excel",
        "# sent to us",
        "# the camera's file(s)",
        "# timestamps in ms were dropped",
        "# converted from ms to seconds",
        "# seconds (not ms)",
        "# file, then time",
        "# times as 1/x or seconds",
    ] {
        assert_eq!(assert_times(&list(top, "{f} {t}", SECONDS)).notices, [""; 0], "{top}");
    }
}

#[test]
fn titles_and_totals_are_no_exposures() {
    for (top, end) in [
        ("Bracket of 12 May 2024\nfile,time", ""),
        ("Run,7\nDate,2024-05-12\n\nfile,time", "Total,0.143"),
        ("```csv\nfile,time", "Average,0.048\n```"),
    ] {
        let content = list(top, "{f},{t}", SECONDS) + end;
        assert_eq!(assert_times(&content).notices, [""; 0], "{top}");
    }
    assert_notice(&assert_times(&list("Bracket of 12 May 2024", "{f} {t}", SECONDS)), "line 1");
    assert_refused(read_list(&list("d.pgn 2", "{f} {t}", SECONDS)), &["line 1", "no file"]);
}

#[test]
fn a_first_file_without_an_extension_is_no_title() {
    let folder = images();
    folder.grey("frame 7", 1);
    let loaded = read(&[folder.write("times.txt", "frame 7 0.001\na.png 0.002")]).unwrap();
    assert_eq!(names(&loaded), ["frame 7", "a.png"]);
}

#[test]
fn exiftools_and_jheads_output_is_a_list() {
    let wide = ",MakersTag".repeat(900);
    for (top, row, end) in [
        (
            "SourceFile,FileName,ExposureMode,ExposureTime,ShutterSpeedValue",
            "./{f},{f},Manual,{t},1/{n}",
            "",
        ),
        (&format!("SourceFile,ExifIFD:ExposureTime{wide}"), &format!("{{f}},{{t}}{wide}"), ""),
        ("", "{f}\t7.1\t{t}\t100", ""),
        (
            "",
            "======== {f}\nDate/Time Original : 2024:05:12 10:00:0{n}\nExposure Time : {t}",
            "    3 image files read",
        ),
        ("", "======== {f}\n[EXIF]          ShutterSpeedValue : {t}", ""),
        ("", "======== {f}\n{t}", "    1 directories scanned"),
        ("", "File name    : {f}\nExposure time: 0.1 s  ({t})\n", ""),
        ("[", "{\n \"SourceFile\": \"{f}\",\n \"ExposureTime\": \"{t}\"\n},", "]"),
    ] {
        assert_times(&(list(top, row, FRACTIONS) + end));
    }
    assert_times(&list("SourceFile,ShutterSpeedValue", "{f},{t}", SECONDS));
}

#[test]
fn debevecs_and_pfstools_lists_hold_reciprocals() {
    let debevec = "# Number of Images\n3\n# Filename  1/shutter_speed f/stop gain(db) ND_filters";
    assert_eq!(assert_times(&list(debevec, "{f} {t} 8 0 0", RECIPROCALS)).notices, [""; 0]);
    assert_notice(&assert_times(&list("", "{f} {t} 2.8 100 0", RECIPROCALS)), "hdrgen");
}

#[test]
fn opencvs_list_is_told_by_its_pixels() {
    let content = list("", "{f} {t}", RECIPROCALS);
    assert_notice(&assert_times(&content), "OpenCV");
    // Pixels that are merely out of order tell nothing.
    assert_eq!(seconds(&read_list("c.png 1\na.png 2\nb.png 3").unwrap()), [1.0, 2.0, 3.0]);
    assert_eq!(seconds(&read_list("c.png 1\na.png 2").unwrap()), [1.0, 2.0]);
    // What the user has said stands.
    let said = read_list(&list("file,seconds", "{f},{t}", RECIPROCALS)).unwrap();
    assert_eq!(seconds(&said), [8.0, 62.5, 500.0]);
    let folder = images();
    let given = read_with(&[folder.write("list.txt", content)], &timed("3,2,1")).unwrap();
    assert_eq!(given.bracket.shutters(), parse_shutters("1,2,3").unwrap());
}

#[test]
fn libcameras_times_are_microseconds() {
    for (top, row) in [
        (
            "file,SensorTimestamp,ExposureTime,AnalogueGain,FrameDuration",
            "{f},{n}000,{t},1.0,133333",
        ),
        ("file,ExposureTime", "{f},{t}"),
        ("", "{\"file\": \"{f}\", \"ExposureTime\": {t}, \"ColourGains\": [1.5, 2]}"),
    ] {
        assert_notice(&assert_times(&list(top, row, MICROSECONDS)), "microseconds");
    }
    let folder = images();
    folder.write("a.json", "{\n \"ExposureTime\": 2000,\n \"AnalogueGain\": 1.000000\n}");
    folder.write("b.txt", "AnalogueGain=1.000000\nExposureTime=16000\nDigitalGain=2\n\n");
    assert_refused(read(&[folder.root()]), &["no exposure time"]);
    folder.write("c.json", "[{\"ExposureTime\": 31250, \"AnalogueGain\": 4.0}]");
    let loaded = read(&[folder.root()]).unwrap();
    assert_eq!(seconds(&loaded), TIMES);
    assert_notice(&loaded, "digital gain");
}

#[test]
fn iso_aperture_and_gain_count_as_they_do_in_exif() {
    for (heading, cells) in [
        ("ISO", ["100", "800", "6250"]),
        ("FNumber,Aperture", ["f/8,8", "f/2.828427,2.8", "f/1.011929,1"]),
        ("AnalogueGain", ["1", "8", "62.5"]),
        ("gain (dB)", ["0", "18.0618", "35.9176"]),
    ] {
        let content = list(&format!("file,time,{heading}"), "{f},2ms,{t}", cells);
        assert_notice(&assert_times(&content), "folded");
    }
    assert_notice(&assert_times(&list("file,time,gain", "{f},{t},{n}", SECONDS)), "not applied");
}

#[test]
fn a_list_with_two_readings_or_none_is_refused() {
    for (top, row, cells, cause) in [
        ("file,time,exposure", "{f},0.0{n}3,{t}", SECONDS, "`time` and `exposure` may each"),
        ("file,set exposure (ms),real exposure (ms)", "{f},{n},{t}", MILLISECONDS, "may each"),
        ("file,timestamp", "{f},{t}", SECONDS, "no heading means the exposure time"),
        ("# file EV", "{f} {t}", MILLISECONDS, "no heading means the exposure time"),
        ("file,exposure", "{f},{t}", MICROSECONDS, "too long for seconds"),
        ("file,exposure (lines)", "{f},{t}", MILLISECONDS, "none of s, ms, us and ns"),
        ("file,exposure (100 us)", "{f},{t}", MILLISECONDS, "none of s, ms, us and ns"),
        ("# times in 1/1000 s", "{f} {t}", MILLISECONDS, "none of s, ms, us and ns"),
        ("# exposure in lines", "{f} {t}", MILLISECONDS, "none of s, ms, us and ns"),
        ("file,time (ms)", "{f},{t}", ["2", "n/a", "125"], "`n/a` is not a time"),
        ("file,ShutterSpeedValue", "{f},{t}", STOPS, "seconds or in APEX"),
        ("file,time (ms)", "{f},{t}", FRACTIONS, "`1/500` may be seconds"),
        ("file;time (us)", "{f};{t}", ["2.000", "16.000", "125.000"], "thousands"),
        ("# in ms\n# times in seconds", "{f} {t}", MILLISECONDS, "another unit"),
        ("", "{f} {t}", ["0.002", "16 # ms", "125"], "another unit"),
        ("left,right,time", "{f},r{f},{t}", SECONDS, "may each be the exposure's file"),
        ("", "{f}\t{t}\t100", SECONDS, "add a header row"),
        ("[", "{\"file\": \"{f}\", \"time\": {t}},", SECONDS, "does not end"),
    ] {
        assert_refused(read_list(&list(top, row, cells)), &["times.txt", "line ", cause]);
    }
    let long = read_list(&list("file,exposure", "{f},{t}", MILLISECONDS)).unwrap();
    assert_notice(&long, "125 is long for seconds");
    assert_notice(&assert_times(&list("file,frame time", "{f},{t}", SECONDS)), "from `frame time`");
}

#[test]
fn columns_read_back_in_any_order() {
    let mut rng = SmallRng::seed_from_u64(5);
    let mut columns = [
        ("File name", "{f}"),
        ("Exposure time (ms)", "{t}"),
        ("timestamp", "{n}.25"),
        ("ISO", "200"),
        ("temperature", "4{n}"),
        ("frame", "{n}"),
    ];
    for _ in 0..150 {
        columns.shuffle(&mut rng);
        let separator = [",", ", ", ";", "\t", " ", "   ", " | "].choose(&mut rng).unwrap();
        let mark = ["", "# ", "Bracket 3 of 12\n"].choose(&mut rng).unwrap();
        let top = format!("{mark}{}", columns.map(|column| column.0).join(separator));
        assert_times(&list(&top, &columns.map(|column| column.1).join(separator), MILLISECONDS));
    }
}

#[test]
fn any_damage_to_a_list_gives_a_bracket_or_an_error_that_names_it() {
    let samples = [
        list("Run 1\nfile;1/t;ISO\n-;1/s;-", "{f};{t};100", RECIPROCALS),
        list("# file time (µs)", "{f} {t} # µs", MICROSECONDS),
        list("", "======== {f}\nExposure Time : 0.1 s ({t})", FRACTIONS),
        list("", "{\"file\": \"{f}\", \"APEX\": {t}}", STOPS),
    ];
    let pieces = ["", "\n", "\"", ";", " ", "#", ":", "µ", "S", "1/", "(", "{", "İ", "0", "-"];
    let (folder, mut rng) = (images(), SmallRng::seed_from_u64(6));
    for _ in 0..3000 {
        let mut text: Vec<_> =
            samples.choose(&mut rng).unwrap().chars().map(String::from).collect();
        for _ in 0..rng.random_range(1..6) {
            let place = rng.random_range(0..text.len());
            text[place] = pieces.choose(&mut rng).unwrap().to_string();
        }
        match read(&[folder.write("times.txt", text.concat())]) {
            Ok(loaded) => assert!(names(&loaded).iter().all(|name| NAMES.contains(name))),
            Err(error) => assert!(error.to_string().contains("times.txt"), "{error}"),
        }
    }
}
