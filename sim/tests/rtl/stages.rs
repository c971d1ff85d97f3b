//! Each stage alone, under idle clocks and back-pressure.

use std::array::from_fn;

use hdrcam_hdl::verilog::Module;
use hdrcam_hdl::{stages, statistics, words};
use hdrcam_model::fixed::format::*;
use hdrcam_model::fixed::{Settings, Shape};
use hdrcam_model::golden::debayer::Colour;
use hdrcam_model::golden::framer::Beat;
use hdrcam_model::golden::response::Reading;
use hdrcam_model::golden::statistics::{ExposureStatistics, RadianceStatistics};
use hdrcam_model::golden::{self, PerExposure};
use hdrcam_model::{Image, InputKind};
use hdrcam_protocol::{Register, Table};
use hdrcam_sim::Bench;
use rust_hdl::core::prelude::Block;

use crate::random::{Random, shape};

/// Four exposures, so that 1 to 4 can be in use.
const SHAPE: Shape = shape(4, InputKind::Bayer, 10, 64, 48);
const SEEDS: u64 = 60;

type Pixels = Image<Vec<u32>>;

/// Drives `stage` with a frame for each seed. Its ports for `registers` get that seed's
/// settings; `case` gives the pixels in and the model's pixels out.
fn check_stage(
    name: &str,
    stage: impl Block,
    registers: &[Register],
    [inputs, outputs]: [&[&str]; 2],
    mut case: impl FnMut(&mut Random, &Settings, &mut Bench) -> (Pixels, Pixels),
) {
    let mut bench = Bench::new(&Module::generate(stage, name), inputs, outputs);
    for seed in 0..SEEDS {
        let mut random = Random::new(seed);
        let mut settings = random.any_settings(SHAPE);
        settings.reference = settings.reference_in_use();
        for &register in registers {
            let port = register.info().name.to_lowercase();
            bench.set(&port, words::register(register, &settings, SHAPE));
        }
        let (pixels, expected) = case(&mut random, &settings, &mut bench);
        bench.check(seed, &pixels, &expected);
    }
}

fn size(settings: &Settings) -> (usize, usize) {
    (settings.width, settings.height)
}

/// Joins arrays of any small numbers into one pixel.
macro_rules! pixel {
    ($($values:expr),+) => {
        [$(Vec::from_iter($values.into_iter().map(u32::from))),+].concat()
    };
}

fn channels<T>(pixel: &PerExposure<Reading>, field: fn(&Reading) -> [T; 3]) -> Vec<T> {
    pixel.iter().flat_map(field).collect()
}

#[test]
fn framer_equals_the_model() {
    let framer = Module::generate(stages::Framer::new(SHAPE), "framer");
    let mut bench = Bench::new(&framer, &["samples_in"], &["samples_out"]);
    for seed in 0..SEEDS {
        let mut random = Random::new(seed);
        let (width, height) = (random.between(1, 9), random.between(1, 5));
        bench.set("width", [width as u64]);
        bench.set("height", [height as u64]);
        let mut frame = || random.image((width, height), |r| from_fn(|_| r.bits(10).into()));
        let frames: Vec<Image<[u32; 4]>> = (0..8).map(|_| frame()).collect();
        let mut stream: Vec<_> = frames[1..].iter().flat_map(golden::framer::beats).collect();
        stream.retain(|_| !random.chance(0.03));
        for beat in &mut stream {
            beat.frame_start ^= random.chance(0.02);
            beat.line_end ^= random.chance(0.05);
        }
        // A whole frame pushes out whatever came before it.
        stream.extend(golden::framer::beats(&frames[0]));
        let expected = golden::framer::frames(&stream, width, height);
        let expected: Vec<_> = expected.iter().map(|frame| frame.map(|p| p.to_vec())).collect();
        let beats: Vec<_> = (stream.iter())
            .map(|beat| Beat {
                pixel: &beat.pixel[..],
                frame_start: beat.frame_start,
                line_end: beat.line_end,
            })
            .collect();
        bench.check_beats(seed, &beats, &expected);
    }
}

#[test]
fn levels_equals_the_model() {
    let ports = [&["raw"][..], &["code", "clipped"]];
    let registers = [Register::Black, Register::White];
    check_stage("levels", stages::Levels::new(SHAPE), &registers, ports, |random, settings, _| {
        let edges = [settings.levels.black, settings.levels.white];
        let raw =
            random.image(size(settings), |r| from_fn::<_, 4, _>(|k| r.near(edges[k % 2], 10)));
        let samples = raw.map(|raw| raw.map(|raw| golden::levels::level(raw, settings.levels)));
        let expected = samples.map(|s| pixel![s.map(|s| s.code), s.map(|s| s.clipped)]);
        (raw.map(|&raw| pixel![raw]), expected)
    });
}

#[test]
fn debayer_equals_the_model() {
    let ports = [&["sample", "clipped"][..], &["code", "touched"]];
    let registers = [Register::Width, Register::Pattern];
    check_stage(
        "debayer",
        stages::Debayer::new(SHAPE),
        &registers,
        ports,
        |random, settings, _| {
            let sample = |r: &mut Random| golden::levels::Sample {
                code: r.bits(10),
                clipped: r.chance(0.04),
            };
            let mosaics = random.image(size(settings), |r| from_fn::<_, 4, _>(|_| sample(r)));
            let expected = Image::from_fn(settings.width, settings.height, |x, y| {
                let colours: [Colour; 4] = from_fn(|k| {
                    let sample = |x, y| mosaics.at(x, y)[k];
                    golden::debayer::debayer(sample, size(settings), settings.patterns[k], 10, x, y)
                });
                pixel![colours.iter().flat_map(|c| c.codes), colours.map(|c| c.touched)]
            });
            (mosaics.map(|s| pixel![s.map(|s| s.code), s.map(|s| s.clipped)]), expected)
        },
    );
}

#[test]
fn response_equals_the_model() {
    let outputs = ["radiance", "strictness", "headroom", "clipped", "hat", "fade", "tolerance"];
    let mut tables = Random::new(0).any_tables(10);
    let stage = stages::Response::new(SHAPE, &tables);
    let ports = [&["code", "touched"][..], &outputs];
    check_stage("response", stage, &[Register::Offset], ports, |random, settings, bench| {
        if random.chance(0.2) {
            tables = random.any_tables(10);
            for (table, strobe) in Table::ALL.into_iter().zip(["load_response", "load_weight"]) {
                bench.set(strobe, [1]);
                for (code, word) in (0..).zip(words::table(&tables, table)) {
                    bench.set("load_code", [code]);
                    bench.set("load_word", [word]);
                    bench.tick(1);
                }
                bench.set(strobe, [0]);
            }
        }
        let colour =
            |r: &mut Random| Colour { codes: from_fn(|_| r.bits(10)), touched: r.chance(0.2) };
        let colours = random.image(size(settings), |r| from_fn::<_, 4, _>(|_| colour(r)));
        let expected = colours.map(|colours| {
            let p = from_fn(|k| golden::response::read(colours[k], settings.offsets[k], &tables));
            pixel![
                channels(&p, |r| r.radiance),
                channels(&p, |r| r.strictness),
                channels(&p, |r| r.headroom),
                p.map(|r| r.clipped),
                p.map(|r| r.weight.hat),
                p.map(|r| r.weight.fade),
                p.map(|r| r.weight.tolerance)
            ]
        });
        (colours.map(|p| pixel![p.iter().flat_map(|c| c.codes), p.map(|c| c.touched)]), expected)
    });
}

#[test]
fn disagreement_equals_the_model() {
    let ports = [&["radiance", "strictness", "headroom"][..], &["penalty"]];
    let stage = stages::Disagreement::new(4, 1);
    check_stage("disagreement", stage, &[Register::Deghost], ports, |random, settings, _| {
        let size = (random.between(1, 40), settings.height);
        let readings = random.image(size, Random::readings);
        let lines =
            (0..size.1).flat_map(|y| golden::disagreement::penalties(readings.row(y), settings));
        let expected =
            lines.map(|penalties| pixel![penalties[..settings.count - 1].iter().copied()]);
        let pixels = readings.map(|p| {
            pixel![
                channels(p, |r| r.radiance),
                channels(p, |r| r.strictness),
                channels(p, |r| r.headroom)
            ]
        });
        (pixels, Image::new(size.0, size.1, expected.collect()))
    });
}

#[test]
fn weights_equals_the_model() {
    let ports = [&["radiance", "clipped", "hat", "fade", "tolerance"][..], &["cost"]];
    let registers = [Register::Deghost, Register::Count, Register::Reference, Register::Offset];
    check_stage("weights", stages::Weights::new(4, 1), &registers, ports, |random, settings, _| {
        let readings = random.image(size(settings), Random::readings);
        let pixels = readings.map(|p| {
            pixel![
                channels(p, |r| r.radiance),
                p.map(|r| r.clipped),
                p.map(|r| r.weight.hat),
                p.map(|r| r.weight.fade),
                p.map(|r| r.weight.tolerance)
            ]
        });
        let costs =
            |p: &_| pixel![golden::weights::costs(p, settings)[..settings.count].iter().copied()];
        (pixels, readings.map(costs))
    });
}

#[test]
fn shares_equals_the_model() {
    let ports = [&["cost", "penalty"][..], &["share", "dominant"]];
    let registers = [Register::Count, Register::Reference];
    check_stage("shares", stages::Shares::new(4, 1), &registers, ports, |random, settings, _| {
        let given = random.image(size(settings), |r| {
            let centre = r.up_to(ZERO_COST_OTHER);
            let costs = from_fn(|_| r.near(centre, OWN_COST_BITS).min(ZERO_COST_OTHER));
            (costs, from_fn(|_| r.up_to(MOST_PENALTY) >> r.between(0, 6)))
        });
        let expected = given.map(|(costs, penalties)| {
            let shares = golden::shares::shares(costs, penalties, settings);
            pixel![shares.shares[1..].iter().copied(), [shares.dominant]]
        });
        (given.map(|(costs, penalties)| pixel![*costs, penalties[..3].iter().copied()]), expected)
    });
}

#[test]
fn blend_equals_the_model() {
    let ports = [&["radiance", "clipped", "share"][..], &["merged"]];
    let registers = [Register::Deghost, Register::Reference];
    check_stage("blend", stages::Blend::new(4, 1), &registers, ports, |random, settings, _| {
        let share = |r: &mut Random, k| {
            if k < settings.count { r.up_to(1 << SHARE_FRACTION) } else { 0 }
        };
        let given = random.image(size(settings), |r| (r.readings(), from_fn(|k| share(r, k))));
        let pixels = given.map(|(p, shares)| {
            pixel![channels(p, |r| r.radiance), p.map(|r| r.clipped), shares[1..].iter().copied()]
        });
        (pixels, given.map(|(p, shares)| pixel![golden::blend::blend(p, shares, settings)]))
    });
}

#[test]
fn balance_equals_the_model() {
    let ports = [&["merged"][..], &["balanced"]];
    check_stage(
        "balance",
        stages::Balance::new(1),
        &[Register::Gain],
        ports,
        |random, settings, bench| {
            bench.set("shortest_offset", [settings.offsets[0].into()]);
            let merged = random.image(size(settings), |r| from_fn(|_| r.bits(LOG_BITS)));
            let expected = merged.map(|&p| pixel![golden::balance::balance(p, settings)]);
            (merged.map(|&p| pixel![p]), expected)
        },
    );
}

#[test]
fn luminance_equals_the_model() {
    let ports = [&["radiance_in"][..], &["radiance_out", "luminance"]];
    check_stage("luminance", stages::Luminance::new(1), &[], ports, |random, settings, _| {
        let radiance = random.image(size(settings), |r| r.readings()[0].radiance);
        let expected = radiance.map(|&p| pixel![p, [golden::luminance::luminance(p)]]);
        (radiance.map(|&p| pixel![p]), expected)
    });
}

#[test]
fn tone_equals_the_model() {
    let ports = [&["radiance", "luminance"][..], &["light"]];
    let registers =
        [Register::AverageMin, Register::AverageMax, Register::Key, Register::WhitePoint];
    check_stage("tone", stages::Tone::new(1), &registers, ports, |random, settings, bench| {
        let average = random.bits(LOG_BITS);
        bench.set("average", [average.into()]);
        let given = random.image(size(settings), |r| {
            let luminance = r.bits(LOG_BITS);
            (from_fn(|_| r.near(luminance, LOG_BITS)), luminance)
        });
        let expected = given.map(|&(p, y)| pixel![golden::tone::tone(p, y, average, settings)]);
        (given.map(|&(p, y)| pixel![p, [y]]), expected)
    });
}

#[test]
fn display_equals_the_model() {
    let ports = [&["light"][..], &["srgb"]];
    check_stage(
        "display",
        stages::Display::new(1),
        &[Register::Matrix],
        ports,
        |random, settings, _| {
            let light = random.image(size(settings), |r| from_fn(|_| r.bits(LINEAR_BITS)));
            let expected = light.map(|&p| pixel![golden::display::display(p, settings)]);
            (light.map(|&p| pixel![p]), expected)
        },
    );
}

#[test]
fn statistics_equals_the_model() {
    let ports = [&["sample", "luminance"][..], &["word"]];
    let registers = [Register::Height, Register::Pattern, Register::Low, Register::High];
    let stage = statistics::Statistics::new(SHAPE);
    check_stage("statistics", stage, &registers, ports, |random, settings, bench| {
        // The framer, which slows narrower lines, and the black level are other stages.
        let mut settings = Settings { width: settings.width.max(4), ..settings.clone() };
        settings.levels.black = 0;
        bench.set("width", [settings.width as u64]);
        let frames = random.any_frames(SHAPE, &settings);
        let centre = random.bits(LOG_BITS);
        let luminance = random.image(size(&settings), |r| r.near(centre, LOG_BITS));
        let pixels = Image::from_fn(settings.width, settings.height, |x, y| {
            let samples = frames.iter().map(|frame| frame.samples()[y * settings.width + x]);
            pixel![samples, [luminance.at(x, y)]]
        });

        let each: [_; 4] = from_fn(|k| ExposureStatistics::of(&frames[k], k, &settings, 10));
        let merge = RadianceStatistics::of(luminance.pixels());
        let pair = |low: u16, high: u16| u32::from(low) | u32::from(high) << 16;
        let beat = |word: &dyn Fn(&ExposureStatistics) -> u32| each.iter().map(word).collect();
        let mut packet: Vec<Vec<u32>> = (0..BINS).map(|i| beat(&|e| e.brightness[i])).collect();
        packet.extend(
            (0..settings.height).map(|y| beat(&|e| pair(e.rows[y].black, e.rows[y].white))),
        );
        packet.extend(
            (0..settings.width).map(|x| beat(&|e| pair(e.columns[x].black, e.columns[x].white))),
        );
        packet.extend(merge.histogram.iter().map(|&count| vec![count, 0, 0, 0]));
        packet.push(vec![merge.log_average.into(), pair(merge.darkest, merge.brightest), 0, 0]);
        (pixels, Image::new(packet.len(), 1, packet))
    });
}
