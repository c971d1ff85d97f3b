//! The tables, and the settings file.

use hdrcam_link::{Feature, Settings, TableSource, TableWords};
use hdrcam_model::fixed::Tables;
use hdrcam_model::{InputKind, Levels, Noise, Recipe, Response};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::assert_says;
use crate::mock::Mock;

fn tables(black: u16, white: u16, response: Response) -> TableWords {
    let levels = Levels { black, white };
    let recipe = Recipe { levels, response, ..Recipe::new(InputKind::Bayer, 10, 3) };
    TableWords::new(&Tables::new(&recipe, 10), levels)
}

#[test]
fn the_default_tables_follow_the_levels_under_the_same_hold() {
    let mock = Mock::new();
    let control = mock.open().control().unwrap();
    mock.state().written.clear();
    control.set(Feature::Black, 64).unwrap();
    assert_eq!(control.tables().unwrap(), tables(64, 1023, Response::Linear));
    let written = mock.state().written.clone();
    let holds = written.iter().enumerate().filter(|(_, w)| w.0 == Feature::Hold.address(0));
    assert_eq!(
        holds.map(|(at, w)| (at, w.1)).collect::<Vec<_>>(),
        [(0, 1), (written.len() - 1, 0)]
    );
    assert_says(control.set(Feature::White, 64), &["not below the white level"]);
}

#[test]
fn other_tables_are_never_replaced_or_left_behind_in_silence() {
    let mock = Mock::new();
    let control = mock.open().control().unwrap();
    let gamma = TableSource::Curves(Response::Gamma(2.0), Noise::default());
    control.apply(control.changes().tables(gamma.clone())).unwrap();
    assert_says(control.set(Feature::White, 1000), &["--response"]);
    assert_eq!(control.tables().unwrap(), tables(0, 1023, Response::Gamma(2.0)));
    control.apply(control.changes().set(Feature::White, 1000).unwrap().tables(gamma)).unwrap();
    assert_eq!(control.tables().unwrap(), tables(0, 1000, Response::Gamma(2.0)));
}

#[test]
fn a_saved_file_gives_another_camera_every_word() {
    let (first, second, folder) = (Mock::new(), Mock::new(), tempfile::tempdir().unwrap());
    let control = first.open().control().unwrap();
    let mut changes = control.changes();
    changes.set(Feature::UserName, "\"é\\ # [x]").unwrap().set(Feature::Black, 12).unwrap();
    changes.set(Feature::Matrix, [1.7, -0.61]).unwrap().set(Feature::Time, [17.0, 333.3]).unwrap();
    control.apply(changes.tables(TableSource::Curves(Response::Srgb, Noise::default()))).unwrap();
    let path = folder.path().join("camera.toml");
    control.settings().unwrap().save(&path).unwrap();

    let other = second.open().control().unwrap();
    let loaded = Settings::load(&path).unwrap();
    other.apply(other.changes().settings(&loaded).unwrap()).unwrap();
    assert!(first.state().memory == second.state().memory);

    let text = std::fs::read_to_string(&path).unwrap().replace('\n', "\r\n");
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [utf16, format!("\u{feff}{text}").into_bytes()] {
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(Settings::load(&path).unwrap(), loaded);
    }
    std::fs::write(&path, b"version = 1 # \xe9\n[features]\nDeviceUserID = '\xe9'").unwrap();
    assert_says(Settings::load(&path), &["line 3 is not UTF-8"]);
}

#[test]
fn a_level_edited_in_a_file_takes_the_default_tables_with_it() {
    let mock = Mock::new();
    let control = mock.open().control().unwrap();
    let text = control.settings().unwrap().to_string().replace("BlackCode = 0", "BlackCode = 30");
    control.apply(control.changes().settings(&text.parse().unwrap()).unwrap()).unwrap();
    assert_eq!(control.tables().unwrap(), tables(30, 1023, Response::Linear));
}

#[test]
fn a_wrong_file_is_refused_with_its_fault() {
    for (text, words) in [
        ("[features]\nWidth = 16", "version = 1"),
        ("version = 2", "has version 2"),
        ("version = 1\nWidth = 16", "`Width` is outside"),
        ("version = 1\n[features]\nToneKey = 0,2", "line 3"),
        ("version = 1\n[features]\nHieght = 16", "did you mean Height"),
        ("version = 1\n[features]\nShiftX = [1]\nshiftx.0 = 2", "twice"),
        ("version = 1\n[tables]\nrange = 1023\nresponse = [1]", "1024"),
    ] {
        let cause = text.parse::<Settings>().unwrap_err();
        assert!(cause.contains(words), "{cause}");
    }
}

#[test]
fn a_damaged_file_is_refused_or_saves_as_it_was_read() {
    let settings = Settings { tables: None, ..Mock::new().open().settings().unwrap() };
    let (mut random, mut read) = (SmallRng::seed_from_u64(3), 0);
    for _ in 0..1000 {
        let mut bytes = settings.to_string().into_bytes();
        let place = random.random_range(0..bytes.len());
        bytes[place] = b"0-.e\"[],= \n#x"[random.random_range(0..13)];
        if let Ok(parsed) = String::from_utf8(bytes).unwrap().parse::<Settings>() {
            assert_eq!(parsed.to_string().parse(), Ok(parsed));
            read += 1;
        }
    }
    assert!((100..900).contains(&read), "{read}");
}
