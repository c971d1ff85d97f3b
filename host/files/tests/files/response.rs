use hdrcam_files::ResponseFile;
use hdrcam_model::{Noise, ResponseTable};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

fn file(random: &mut SmallRng) -> ResponseFile {
    let gamma = random.random_range(0.5..4.0);
    let signals = Vec::from_iter((0..=20).map(|code| (f64::from(code) / 20.0).powf(gamma)));
    let noise = random
        .random_bool(0.5)
        .then(|| Noise { full_well: random.random_range(1.0..1e6), read: random.random() });
    ResponseFile { table: ResponseTable::new(&signals).unwrap(), noise }
}

#[test]
fn the_first_version_reads() {
    let text = "version = 1\nnoise = [9000, 4.5]\ncodes = 3\nsignal = [0, 0.25, 1]";
    let (table, noise) = (
        ResponseTable::new(&[0.0, 0.25, 1.0]).unwrap(),
        Some(Noise { full_well: 9000.0, read: 4.5 }),
    );
    assert_eq!(text.parse(), Ok(ResponseFile { table, noise }));
    for (from, to, cause) in [
        ("= 1\n", "= 2\n", "version 2"),
        ("0.25", "nan", "rise"),
        ("0.25, ", "", "count"),
        ("9000", "0", "noise"),
        ("noise", "nose", "nose"),
    ] {
        assert!(
            text.replace(from, to).parse::<ResponseFile>().unwrap_err().contains(cause),
            "{cause}"
        );
    }
}

#[test]
fn it_reads_back_exactly_and_never_once_it_is_cut_or_has_lost_a_code() {
    let mut random = SmallRng::seed_from_u64(1);
    for _ in 0..300 {
        let file = file(&mut random);
        let text = file.to_string();
        assert_eq!(text.parse(), Ok(file));
        assert!(text[..random.random_range(0..text.len() - 1)].parse::<ResponseFile>().is_err());
        let mut lines = Vec::from_iter(text.lines());
        lines.remove(lines.len() - random.random_range(1..22));
        assert!(lines.join("\n").parse::<ResponseFile>().is_err());
    }
}
