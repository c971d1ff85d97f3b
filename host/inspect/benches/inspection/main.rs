//! The inspection's figures. `accuracy`, `speed` or `memory` runs that table alone.

mod boards;
mod memory;

use std::error::Error;
use std::time::Instant;

use boards::{Subject, subjects};
use hdrcam_inspect::compare::{Finding, compare};
use hdrcam_inspect::simulate::{Passing, Simulation, SimulationOptions};
use hdrcam_inspect::{Board, Method, Row, ScanOptions, Scanner, Splitter};

type Outcome<T = ()> = Result<T, Box<dyn Error + Send + Sync>>;

const METHODS: [Method; 3] = [Method::Fiducials, Method::Features, Method::Reference];
const BOARDS: usize = 5;
const DEFECTS: usize = 20;
const TOP: usize = 25;
const TIMED_RUNS: usize = 9;

/// A rig that was calibrated from its own frames, and has seen its good board.
struct Line {
    simulation: Simulation,
    scanner: Scanner,
    good: Board,
}

impl Line {
    fn new(subject: &Subject, cameras: usize, method: Method) -> Outcome<Self> {
        let specimen = subject.specimen.clone();
        let options = SimulationOptions {
            cameras,
            defects: DEFECTS,
            seed: 10 * cameras as u64 + method as u64,
            has_fixture: method == Method::Fiducials,
            // The point of a reference is that the frames need hardly overlap.
            overlap: if method == Method::Reference { 1.2 } else { 2.1 },
            ..SimulationOptions::default()
        };
        let simulation = Simulation::new(specimen, options)?;
        let options = ScanOptions {
            rig: Some(simulation.calibrated_rig()?),
            method,
            ..ScanOptions::default()
        };
        let mut scanner = Scanner::new(subject.specimen.layout.clone(), options)?;
        let good = scanner.scan_good(&rows_of(&simulation.good())?)?;
        Ok(Self { simulation, scanner, good })
    }
}

/// The rows that a scan would keep.
fn rows_of(passing: &Passing) -> Outcome<Vec<Row>> {
    let mut splitter = Splitter::new(None);
    let first = passing.rows().find_map(|row| splitter.push(row).transpose()).transpose()?;
    Ok(first.or_else(|| splitter.finish()).ok_or("the belt is empty")?)
}

fn accuracy_row(subject: &Subject, cameras: usize, method: Method) -> Outcome<String> {
    let Line { simulation, scanner, good } = Line::new(subject, cameras, method)?;
    let (mut mean, mut worst, mut ranked, mut flagged, mut alarms) = (0.0, 0.0, DEFECTS, 0, 0);
    for passing in simulation.boards().take(BOARDS) {
        let board = scanner.scan(&rows_of(&passing)?)?;
        let error = passing.truth.error_of(scanner.layout(), &board).ok_or("no part was seen")?;
        (mean, worst) = (mean + error.mean_mm / BOARDS as f64, error.worst_mm.max(worst));
        let ranking = compare(scanner.layout(), &board, &good);
        let is_planted =
            |component| passing.truth.defects.iter().any(|own| own.component == component);
        ranked =
            ranked.min(ranking.iter().take(TOP).filter(|own| is_planted(own.component)).count());
        for own in ranking.iter().filter(|own| own.finding != Finding::Same) {
            *if is_planted(own.component) { &mut flagged } else { &mut alarms } += 1;
        }
    }
    Ok(format!("{mean:.3} | {worst:.3} | {ranked} | {flagged} of {} | {alarms}", BOARDS * DEFECTS))
}

fn accuracy(subjects: &[Subject]) -> Outcome {
    println!("\n{BOARDS} boards a row, at 12 px/mm, each with {DEFECTS} defects\n");
    println!(
        "| Board | Cameras | Method | Mean error (mm) | Worst (mm) | Fewest in the top {TOP} | Flagged | False alarms |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    let mut failures = 0;
    for (subject, cameras) in subjects.iter().flat_map(|subject| [(subject, 1), (subject, 3)]) {
        for method in METHODS {
            let row = accuracy_row(subject, cameras, method).inspect_err(|_| failures += 1);
            let row = row.unwrap_or_else(|error| format!("failed: {error}").replace('\n', ":"));
            println!("| {} | {cameras} | {} | {row} |", subject.name, method.name());
        }
    }
    if failures == 0 { Ok(()) } else { Err(format!("{failures} rows failed").into()) }
}

/// This thread's time on a processor, which other programs do not inflate.
fn processor_ms() -> Outcome<f64> {
    // The kernel brings the figure up to date when it schedules.
    std::thread::yield_now();
    let figures = std::fs::read_to_string("/proc/thread-self/schedstat")?;
    Ok(figures.split(' ').next().unwrap_or_default().parse::<f64>()? / 1e6)
}

/// The median processor time on one thread, and the median wall time on all.
fn time_ms(work: impl Fn() -> Outcome + Sync) -> Outcome<[f64; 2]> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..TIMED_RUNS {
        let before = pool.install(processor_ms)?;
        pool.install(&work)?;
        times[0].push(pool.install(processor_ms)? - before);
        let started = Instant::now();
        work()?;
        times[1].push(started.elapsed().as_secs_f64() * 1e3);
    }
    Ok(times.map(|mut times| *times.select_nth_unstable_by(TIMED_RUNS / 2, f64::total_cmp).1))
}

fn speed(subject: &Subject) -> Outcome {
    println!(
        "\n{}, in memory; milliseconds a frame, the median of {TIMED_RUNS} runs\n",
        subject.name
    );
    println!(
        "| Method | Frames | Registration: one core | All cores | Whole scan: one core | All cores |"
    );
    println!("|---|---|---|---|---|---|");
    for method in METHODS {
        let Line { simulation, scanner, .. } = Line::new(subject, 1, method)?;
        let rows = rows_of(&simulation.boards().next().ok_or("no board")?)?;
        let (width, height) = rows[0].shots[0].size();
        let registration = time_ms(|| Ok(scanner.register(&rows).map(drop)?))?;
        let whole = time_ms(|| Ok(scanner.scan(&rows).map(drop)?))?;
        let times = [registration, whole]
            .concat()
            .into_iter()
            .map(|ms| format!(" {:.1} |", ms / rows.len() as f64));
        println!(
            "| {} | {} of {width}x{height} |{}",
            method.name(),
            rows.len(),
            times.collect::<String>()
        );
    }
    Ok(())
}

fn main() -> Outcome {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    if let [word, folder] = &words[..]
        && word == memory::CHILD
    {
        return memory::scan_folder(folder.as_ref());
    }
    let (subjects, wants) =
        (subjects()?, |table: &str| words.is_empty() || words.iter().any(|word| word == table));
    if wants("speed") {
        speed(&subjects[0])?;
    }
    if wants("memory") {
        memory::measure(&subjects[0])?;
    }
    if wants("accuracy") { accuracy(&subjects) } else { Ok(()) }
}
