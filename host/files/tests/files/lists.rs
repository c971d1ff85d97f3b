//! Lists as people, editors and spreadsheets save them.

use hdrcam_files::{FileError, LoadedBracket};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::fixtures::*;

const PLAIN: &str = "a.png 0.002\ncafé 2.png 1.5\n";

fn read_list(content: impl AsRef<[u8]>) -> Result<LoadedBracket, FileError> {
    let folder = Folder::new();
    folder.grey("a.png", 10);
    folder.grey("café 2.png", 200);
    read(&[folder.write("times.txt", content)])
}

#[track_caller]
fn assert_reads_as_plain(content: impl AsRef<[u8]>) {
    let text = String::from_utf8_lossy(content.as_ref()).into_owned();
    let loaded = read_list(content).unwrap_or_else(|error| panic!("{text}\n{error}"));
    assert_eq!(names(&loaded), ["a.png", "café 2.png"], "{text}");
    assert_eq!(seconds(&loaded), [0.002, 1.5], "{text}");
}

#[test]
fn a_list_saved_by_a_spreadsheet_reads_as_the_plain_one() {
    for content in [
        PLAIN,
        "\u{feff}a.png 0.002\r\ncafé 2.png 1.5\r\n",
        "a.png\t1/500\rcafé 2.png\t1.5 s",
        "a.png,2ms\ncafé 2.png, 1.5\n",
        "sep=;\nDatei;Zeit\n;\na.png;0,002;\n\ncafé 2.png;1,5;\n;;\n",
        "a.png;0,002\ncafé 2.png;1,500\n",
        "\"file\",\"seconds\"\n\"a.png\",\"0,002\"\n\"\",\"\"\n\"café 2.png\",\"1.5\"\"\"\n",
        "\"a.png 0.002\"\n\"café 2.png 1,5\"\n",
        "seconds,note,file\n0.002,\"dark, 1\",a.png\n,,\n1.5,,café 2.png\n",
    ] {
        assert_reads_as_plain(content);
    }
}

#[test]
fn utf16_reads_in_either_byte_order_with_or_without_its_mark() {
    for text in [PLAIN.into(), format!("\u{feff}{PLAIN}")] {
        for encode in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_reads_as_plain(text.encode_utf16().flat_map(encode).collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_legacy_code_page_reads_with_a_notice() {
    let loaded = read_list(b"caf\xe9 2.png 250\xb5s").unwrap();
    assert_eq!(seconds(&loaded), [0.00025]);
    assert_notice(&loaded, "Windows-1252");
}

#[test]
fn decomposed_accents_find_the_composed_name() {
    assert_reads_as_plain(PLAIN.replace('é', "e\u{301}"));
}

#[test]
fn comments_are_skipped() {
    assert_reads_as_plain("# 2 files\na.png 0.002 # was 4\n  #b.png 3\ncafé 2.png 1.5#last");
}

#[test]
fn a_unit_in_the_header_applies_to_bare_numbers() {
    assert_reads_as_plain("file;time (ms)\na.png;2\ncafé 2.png;1.5s");
    assert_reads_as_plain("time_ms\tfile\n2\ta.png\n1500\tcafé 2.png");
}

#[test]
fn a_bad_or_ambiguous_line_is_refused_with_its_number() {
    for (line, cause) in [
        ("a.png,1,5", "decimals or a third column"),
        ("a.png;1,000", "decimals or thousands"),
        ("a.png", "no time follows a.png"),
        ("a.png 1/6O", "`1/6O` is not a time"),
        ("a.png;Jan-60", "`Jan-60` is not a time"),
        ("a.png 0.5 100", "`0.5 100` is not a time"),
        ("a.png 0", "outside"),
        ("frame1 1/6O", "not a file name followed by a time"),
        ("gone.png 1", "there is no file"),
    ] {
        let result = read_list(format!("# first\n{line}\ncafé 2.png 1.5"));
        assert!(!assert_refused(result, &["line 2", "times.txt", cause]).is_usage());
    }
}

#[test]
fn a_point_among_decimal_commas_may_mark_thousands() {
    assert_refused(read_list("a.png;0,5ms\ncafé 2.png;1.500ms"), &["line 2", "ambiguous"]);
}

#[test]
fn a_row_that_does_not_fit_the_header_is_refused() {
    assert_refused(read_list("file,time,iso\na.png,1,5,100"), &["line 2", "4 cells"]);
}

#[test]
fn a_list_without_entries_is_refused() {
    assert_refused(read_list("file seconds\n"), &["times.txt lists no file"]);
}

#[test]
fn paths_are_relative_to_the_list() {
    let folder = Folder::new();
    let absolute = folder.grey("c.png", 3);
    folder.grey("a.png", 1);
    folder.grey("lists/day/b.png", 2);
    let content = format!("../a.png 1\nday\\b.png 2\n{} 3", absolute.display());
    let loaded = read(&[folder.write("lists/bracket", content)]).unwrap();
    assert_eq!(names(&loaded), ["a.png", "b.png", "c.png"]);
}

#[test]
fn any_written_list_reads_back() {
    let files = ["1.png", "shot 2 #1.png", "a, b;c.PNG", "l'été.png", "夜 3.tif", "frame 7"];
    let folder = Folder::new();
    for name in files {
        folder.grey(name, 0);
    }
    let mut rng = SmallRng::seed_from_u64(3);
    for _ in 0..200 {
        let separator = [" ", "   ", "\t", ",", ", ", ";"].choose(&mut rng).unwrap();
        let quote = ["", "\""].choose(&mut rng).unwrap();
        let end = ["\n", "\r\n", "\n\n", " \r"].choose(&mut rng).unwrap();
        let mut times: Vec<f64> = files.iter().map(|_| rng.random_range(1e-4..30.0)).collect();
        times.sort_by(f64::total_cmp);
        let line = |(name, time)| format!("{quote}{name}{quote}{separator}{time}{end}");
        let content: String = files.iter().zip(&times).map(line).collect();
        let loaded = read(&[folder.write("times.txt", &content)]);
        let loaded = loaded.unwrap_or_else(|error| panic!("{content}\n{error}"));
        assert_eq!((names(&loaded), seconds(&loaded)), (files.into(), times), "{content}");
    }
}

#[test]
fn any_text_gives_a_bracket_or_an_error_that_names_the_list() {
    let pieces = ["a.png", "file", "time", "1", "é", " ", ",", ";", "\"", "“", "”", "#", "\n", "'"];
    let folder = Folder::new();
    folder.grey("a.png", 0);
    let mut rng = SmallRng::seed_from_u64(4);
    for _ in 0..3000 {
        let count = rng.random_range(0..12);
        let content: String = (0..count).map(|_| *pieces.choose(&mut rng).unwrap()).collect();
        match read(&[folder.write("times.txt", &content)]) {
            Ok(loaded) => assert_eq!(names(&loaded)[0], "a.png", "{content}"),
            Err(error) => assert!(error.to_string().contains("times.txt"), "{content}\n{error}"),
        }
    }
}
