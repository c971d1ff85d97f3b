//! Times as people type them.

use hdrcam_files::{TimeError, parse_shutter, parse_shutters};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

fn seconds(text: &str) -> f64 {
    parse_shutter(text).unwrap_or_else(|error| panic!("{text}: {error}")).seconds()
}

#[test]
fn every_spelling_of_a_time_gives_the_same_float() {
    let spellings: [(f64, &[&str]); 6] = [
        (0.5, &["0\"5", "0″5", "0''5", "0.5 sec."]),
        (1.0 / 60.0, &["1/60", "1/60s", "1/60 s", " 1 / 60 sec", "1⁄60", "1/60th"]),
        (0.0167, &["0.0167", ".0167", "0,0167", "16.7ms", "16,7 ms", "1.67E-02"]),
        (0.00025, &["250us", "250\u{b5}s", "250 \u{3bc}s", "250000ns", "0.25MS"]),
        (0.001, &["1e-3", "1e3us", "1 millisecond", "0,001"]),
        (2.0, &["2", "2.", "+2", "2s", "2\"", "2″", "2 seconds", "2.000"]),
    ];
    for (expected, texts) in spellings {
        for text in texts {
            assert_eq!(seconds(text), expected, "{text}");
        }
    }
}

#[test]
fn impossible_times_are_refused() {
    for text in ["0", "-1", "1/0", "0/0", "1e7", "1e-12"] {
        assert!(matches!(parse_shutter(text), Err(TimeError::Range(_))), "{text}");
    }
    for text in ["", "s", "nan", "inf", "1/", "/60", "1/2/3", "2m", "1 2", "0\"55", "Jan-60"] {
        assert_eq!(parse_shutter(text), Err(TimeError::Unreadable(text.into())));
    }
}

#[test]
fn a_separator_that_may_mark_thousands_is_ambiguous() {
    for text in ["1,000", "2,500us", "1/1,000", "1/4.000"] {
        assert_eq!(parse_shutter(text), Err(TimeError::Ambiguous(text.into())));
    }
}

#[test]
fn several_times_keep_their_order() {
    for text in ["1/8,1/500,2", "1/8, 2ms, 2s,", "0,125;0,002;2"] {
        let times: Vec<_> = parse_shutters(text).unwrap().iter().map(|s| s.seconds()).collect();
        assert_eq!(times, [0.125, 0.002, 2.0], "{text}");
    }
}

#[test]
fn a_gap_among_times_is_refused() {
    assert!(parse_shutters("1/8,,2").is_err());
    assert!(parse_shutters("").is_err());
}

#[test]
fn any_printed_time_reads_back_exactly() {
    let mut rng = SmallRng::seed_from_u64(1);
    for _ in 0..2000 {
        let time = 10f64.powf(rng.random_range(-8.9..5.9));
        assert_eq!(seconds(&format!("{time}")), time);
        assert_eq!(seconds(&format!("{time:e} s")), time);
        let micros = rng.random_range(1..1_000_000);
        assert_eq!(seconds(&format!("{micros}us")), f64::from(micros) / 1e6);
        let whole = rng.random_range(1..100_000);
        assert_eq!(seconds(&format!("1/{whole}")), 1.0 / f64::from(whole));
    }
}

#[test]
fn any_text_gives_a_possible_time_or_an_error() {
    let pieces = ["0", "1", "999", ".", ",", "/", "e", "-", " ", "µ", "m", "s", "\"", "İ", "⁄"];
    let mut rng = SmallRng::seed_from_u64(2);
    for _ in 0..20_000 {
        let count = rng.random_range(0..7);
        let text: String = (0..count).map(|_| *pieces.choose(&mut rng).unwrap()).collect();
        if let Ok(shutter) = parse_shutter(&text) {
            assert!((1e-9..=1e6).contains(&shutter.seconds()), "{text}");
            assert!(text.contains(['1', '9']), "{text}");
        }
    }
}
