//! The most that LiteDRAM's controller, PHY and firmware give for the camera's pattern of use.

use hdrcam_firmware::{LITEDRAM_MODULE, litedram};
use hdrcam_hdl::verilog::{Module, Port};
use hdrcam_sim::board::{Ddr3, Time, on_bench};
use hdrcam_sim::verilator::{Build, Pins};

use super::port::{Command, User};

const BURST_WORDS: u32 = 64;
/// A frame of 1280×1024, twelve samples to a word.
const SLOT_BURSTS: u32 = (1280 * 1024_u32).div_ceil(12 * BURST_WORDS);
const TURNS: u32 = 256;

fn module() -> Module {
    let text = litedram().unwrap();
    let header = text.split_once(&format!("module {LITEDRAM_MODULE} (")).unwrap().1;
    let port = |line: &str| {
        let top = line.split_once('[').map(|(_, range)| range.split_once(':').unwrap().0);
        let width = top.map_or(1, |top| top.parse::<usize>().unwrap() + 1);
        Port {
            name: line.trim().rsplit(' ').next().unwrap().into(),
            width,
            is_input: line.contains("input"),
        }
    };
    let ports = header.split_once(");").unwrap().0.split(',').map(port).collect();
    Module { name: LITEDRAM_MODULE.into(), ports, text }
}

struct Bench {
    pins: Pins,
    time: Time,
    chip: Ddr3,
    user: User,
    steps: u64,
}

impl Bench {
    /// Runs until `is_done`, and gives the seconds that it took.
    fn run(&mut self, is_done: impl Fn(&Self) -> bool) -> f64 {
        let [clock, printing, letter] =
            ["user_clk", "uart_tx_valid", "uart_tx_data"].map(|n| self.pins.pin(n));
        let started = self.steps;
        while !is_done(self) {
            let was_high = self.pins.is_high(clock);
            self.time.step(&mut self.pins);
            self.chip.watch(&mut self.pins);
            self.steps += 1;
            match (was_high, self.pins.is_high(clock)) {
                (false, true) => self.user.drive(&mut self.pins),
                (true, false) => {
                    self.user.sample(&self.pins);
                    if self.pins.is_high(printing) {
                        print!("{}", char::from(self.pins.get(letter) as u8));
                    }
                }
                _ => {}
            }
            assert!(
                self.steps < 100_000_000 && self.chip.violations().is_empty(),
                "{:?}",
                self.chip.violations()
            );
        }
        (self.steps - started) as f64 * 2e-9
    }

    fn ask(&mut self, is_write: bool, slot: u32, burst: u32) {
        let first = (slot * SLOT_BURSTS + burst) * BURST_WORDS;
        self.user
            .commands
            .extend((first..first + BURST_WORDS).map(|word| Command { is_write, word }));
    }
}

#[test]
#[ignore = "it takes minutes: make test-boards"]
fn litedram_levels_itself_and_outruns_the_camera() {
    let build = Build::new(on_bench(&module(), &hdrcam_bsp_ecp5::stand_ins()), false).unwrap();
    let mut pins = Pins::new(&build, 1).unwrap();
    let names = "cmd_valid cmd_ready cmd_we cmd_addr wdata_data wdata_ready rdata_data rdata_valid";
    let names: Vec<_> = names.split(' ').map(|name| format!("user_port_camera_{name}")).collect();
    for tied in [
        "uart_tx_ready",
        "user_port_camera_wdata_we",
        "user_port_camera_wdata_valid",
        "user_port_camera_rdata_ready",
    ] {
        pins.set(pins.pin(tied), u128::MAX);
    }
    let [done, failed] = ["init_done", "init_error"].map(|name| pins.pin(name));
    let mut bench = Bench {
        time: Time::new(&pins, "clk", 100_000_000),
        chip: Ddr3::new(&pins),
        user: User::new(&pins, std::array::from_fn(|i| names[i].as_str())),
        pins,
        steps: 0,
    };
    let seconds = bench.run(|bench| bench.pins.is_high(done));
    assert!(!bench.pins.is_high(failed));
    println!("\nthe memory is ready after {:.0} ms", seconds * 1e3);

    (0..4).for_each(|slot| (0..TURNS).for_each(|burst| bench.ask(true, slot, burst)));
    bench.run(|bench| bench.user.is_done());
    for exposures in 2..=4 {
        for burst in 0..TURNS {
            bench.ask(true, exposures - 1, burst);
            (0..exposures).for_each(|slot| bench.ask(false, slot, burst));
        }
        let bursts = f64::from(exposures + 1) * f64::from(16 * BURST_WORDS) / 1e6;
        let given = bursts * f64::from(TURNS) / bench.run(|bench| bench.user.is_done());
        let needed = bursts * f64::from(SLOT_BURSTS) * 60.0;
        println!(
            "{exposures} exposures at 60 frames a second need {needed:.0} MB/s, of {given:.0}"
        );
        assert!(given > needed || exposures > 3);
    }
}
