use std::fs;
use std::path::Path;

use hdrcam_hdl::verilog::{Module, Port};

use super::{Build, Pins};

/// Builds Verilog whose ports are each declared on a line of their own.
pub fn build(name: &str, text: &str, waveforms: bool) -> Build {
    Build::new(module(name, text), waveforms).unwrap()
}

fn module(name: &str, text: &str) -> Module {
    let port = |line: &str| {
        let words: Vec<_> = line.split([' ', ',', ';']).filter(|word| !word.is_empty()).collect();
        let top_bit = words.iter().find_map(|word| word.strip_prefix('[')?.strip_suffix(":0]"));
        let name = words.iter().take_while(|&&word| word != "=").last()?;
        ["input", "output"].contains(&words[0]).then(|| Port {
            name: (*name).into(),
            width: top_bit.map_or(1, |bit| bit.parse::<usize>().unwrap() + 1),
            is_input: words[0] == "input",
        })
    };
    let ports = text.lines().filter_map(port).collect();
    Module { name: name.into(), ports, text: text.into() }
}

fn counters() -> Pins {
    let text = "module counters (
        input a,
        input b,
        input c,
        input [99:0] wide,
        input [39:0] long_word,
        output [69:0] joined,
        output reg [99:0] delayed,
        output reg [31:0] count_a = 0,
        output reg [31:0] count_b = 0,
        output reg [31:0] count_c = 0,
        output reg [31:0] a_seen_by_b = 0
        );
        assign joined = {long_word, wide[29:0]};
        always @(posedge a) begin count_a <= count_a + 1; delayed <= wide; end
        always @(posedge b) begin count_b <= count_b + 1; a_seen_by_b <= count_a; end
        always @(posedge c) count_c <= count_c + 1;
        endmodule\n";
    Pins::new(&build("counters", text, true), 3).unwrap()
}

#[test]
fn each_clock_keeps_its_rate_and_its_order_with_the_first() {
    for rates in [[125e6, 114e6, 75e6], [10e6, 333e6, 47e6], [200e6, 3e6, 200e6]] {
        let mut pins = counters();
        let clocks = [0, 1, 2].map(|k| pins.clock(["a", "b", "c"][k], rates[k]));
        let counts = ["count_a", "count_b", "count_c"].map(|name| pins.pin(name));
        let (seen, mut reported) = (pins.pin("a_seen_by_b"), [0; 3]);
        while pins.picoseconds() < 20_000_000 {
            let edges = pins.approach();
            assert_eq!(counts.map(|count| pins.get(count)), reported);
            pins.rise();
            (0..3).for_each(|k| reported[k] += u64::from(edges.has(clocks[k])));
            if edges.has(clocks[1]) {
                assert_eq!(pins.get(seen), reported[0]);
                let lead = reported[0] as f64 / rates[0] - reported[1] as f64 / rates[1];
                assert!(lead.abs() < 2.1 / rates[0].min(rates[1]), "{lead} s");
            }
        }
        assert!(
            (0..3).all(|k| (reported[k] as f64 - rates[k] * 20e-6).abs() < 4.0),
            "{reported:?}"
        );
    }
}

#[test]
fn wide_pins_stopped_clocks_and_waveforms_work() {
    let (mut pins, file) = (counters(), tempfile::NamedTempFile::new().unwrap());
    let [_, b] = ["a", "b"].map(|name| pins.clock(name, 1e8));
    pins.trace(file.path()).unwrap();
    pins.stop(b, true);
    pins.set(pins.pin("wide"), u128::MAX - 5);
    pins.set(pins.pin("long_word"), 0xf12_3456_789a_u64);
    for _ in 0..20 {
        pins.approach();
        pins.rise();
    }
    pins.end_trace();
    assert_eq!(pins.get_wide(pins.pin("delayed")), (1 << 100) - 6);
    assert_eq!(pins.get(pins.pin("long_word")), 0x12_3456_789a);
    assert_eq!(pins.get_wide(pins.pin("joined")), 0x12_3456_789a << 30 | 0x3fff_fffa);
    assert_eq!(["count_a", "count_b"].map(|name| pins.get(pins.pin(name))), [10, 0]);
    let waveform = fs::read_to_string(file.path()).unwrap();
    assert!(waveform.contains("count_a") && waveform.contains(&format!("b{:032b} ", 10)));
}

#[test]
fn a_damaged_cache_is_compiled_again() {
    let cache = tempfile::tempdir().unwrap();
    let text = "module inverter (\ninput a,\noutput b\n);\nassign b = !a;\nendmodule\n";
    let build = Build::cached_in(cache.path(), module("inverter", text), false).unwrap();
    let library = build.library().unwrap();
    let whole = fs::read(library).unwrap();
    let half = &whole[..whole.len() / 2];
    for damaged in [vec![], [half, &vec![0; whole.len() - half.len()]].concat(), half.into()] {
        fs::write(library, damaged).unwrap();
        assert!(!build.is_cached());
    }
    let paths = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let runtime = paths(cache.path()).find(|path| path.is_dir()).unwrap();
    let object = paths(&runtime).filter(|path| path.extension().unwrap() == "o").max().unwrap();
    fs::write(&object, "").unwrap();

    let mut pins = Pins::new(&build, 1).unwrap();
    pins.clock("a", 1e6);
    pins.approach();
    pins.rise();
    assert_ne!(pins.get(pins.pin("a")), pins.get(pins.pin("b")));
    assert!(build.is_cached() && fs::metadata(object).unwrap().len() > 0);
}
