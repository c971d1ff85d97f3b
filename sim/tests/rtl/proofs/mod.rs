//! Proofs on the generated Verilog. Each holds for ever, reaches its cover statement, and fails
//! once a fault is planted.

use hdrcam_firmware::{Goal, verify};
use hdrcam_hdl::camera::Arbiter;
use hdrcam_hdl::crossing::{Clocks, Fifo};
use hdrcam_hdl::stages::{Blend, Disagreement, Shares, Weights};
use hdrcam_hdl::stream::{Outlet, Queue, SkidBuffer};
use hdrcam_hdl::verilog::Module;
use hdrcam_model::fixed::format::{ABSENT_COST, MOST_PENALTY, SHARE_FRACTION};
use rust_hdl::core::prelude::Block;

const STREAMS: &str = concat!(include_str!("contract.v"), include_str!("streams.v"));
const SUMS: &str = include_str!("sums.v");
/// Enough for each cover statement.
const STEPS: usize = 16;
/// Of the RAMs in `streams.v`.
const DEPTH: usize = 16;
/// The highest that a FIFO of that depth may have.
const LIMIT: usize = DEPTH - 3;

struct Proof {
    name: &'static str,
    properties: &'static str,
    block: String,
    goal: Goal,
    has_two_clocks: bool,
}

impl Proof {
    /// `name` chooses a part of `properties`.
    fn new(name: &'static str, properties: &'static str, block: impl Block) -> Self {
        let block = Module::generate(block, "block").text;
        Self { name, properties, block, goal: Goal::Prove, has_two_clocks: false }
    }

    /// The fault is one text of the block's Verilog in place of another.
    #[track_caller]
    fn holds_unless(&self, [sound, faulty]: [&str; 2]) {
        assert!(self.block.contains(sound), "the Verilog has no {sound}");
        self.expect(&self.block, self.goal, true);
        self.expect(&format!("`define COVERING\n{}", self.block), Goal::Cover(STEPS), true);
        // A fault must show in a run from power-up, which may be longer than the induction.
        let search = if self.goal == Goal::Prove { Goal::Prove } else { Goal::Induce(STEPS) };
        self.expect(&self.block.replace(sound, faulty), search, false);
    }

    #[track_caller]
    fn expect(&self, block: &str, goal: Goal, verdict: bool) {
        let Self { name, properties, has_two_clocks, .. } = *self;
        let words = Vec::from_iter((0..DEPTH).rev().map(|i| format!("\\block.ram.words[{i}] ")));
        let properties = properties.replace("`WORDS", &words.join(", "));
        let mut verilog = format!(
            "`define {name}\n`define TWO_CLOCKS {}\n`define LIMIT {LIMIT}\n`define MOST_COST {ABSENT_COST}\n\
             `define MOST_PENALTY {MOST_PENALTY}\n`define ONE {}\n{block}{properties}",
            u8::from(has_two_clocks),
            1 << SHARE_FRACTION,
        );
        if has_two_clocks {
            // A clock input then says whether it rises at this step, so edges come in any order.
            verilog = verilog.replace("always @(posedge ", "always @($global_clock) if (");
            verilog.insert_str(0, "`define CROSSING\n");
        }
        let folder = tempfile::tempdir().unwrap();
        let met = verify("proof", &verilog, goal, folder.path());
        if !matches!(met, Ok(met) if met == verdict) {
            panic!("{name}: {goal:?} gave {met:?}; see {}", folder.keep().display());
        }
    }
}

#[test]
fn the_skid_buffer_keeps_the_stream_contract() {
    Proof::new("SKID_BUFFER", STREAMS, SkidBuffer::new(&[2]))
        .holds_unless(["head$0$d = spare$0$q;", "head$0$d = in_data$0;"]);
}

#[test]
fn the_outlet_keeps_the_stream_contract() {
    Proof { goal: Goal::Induce(9), ..Proof::new("OUTLET", STREAMS, Outlet::new(&[1], 0)) }
        .holds_unless(["ram$read = advance;", "ram$read = 1'b1;"]);
}

#[test]
fn the_queue_keeps_the_stream_contract() {
    Proof::new("QUEUE", STREAMS, Queue::new(&[2], 3))
        .holds_unless(["popped$q + pop", "popped$q + push"]);
}

#[test]
fn the_fifo_keeps_the_stream_contract_on_one_clock() {
    let proof = Proof::new("FIFO", STREAMS, Fifo::new(&[3], DEPTH, LIMIT, Clocks::Same));
    Proof { goal: Goal::Induce(7), ..proof }
        .holds_unless(["ram$deliver = deliver;", "ram$deliver = fetch;"]);
}

#[test]
fn the_fifo_keeps_the_stream_contract_on_any_two_clocks() {
    let proof = Proof::new("FIFO", STREAMS, Fifo::new(&[3], DEPTH, LIMIT, Clocks::Unrelated));
    Proof { goal: Goal::Induce(2), has_two_clocks: true, ..proof }
        .holds_unless(["binary$d = decoded;", "binary$d = crossed$q;"]);
}

#[test]
fn the_arbiter_grants_each_request_once() {
    Proof::new("ARBITER", include_str!("arbiter.v"), Arbiter::new(2))
        .holds_unless(["(write_wanted | blocked$q)", "blocked$q"]);
}

#[test]
fn no_weight_overflows() {
    Proof::new("WEIGHTS", SUMS, Weights::new(2, 1))
        .holds_unless(["own_cost$q + ghost_cost", "own_cost$q + (ghost_cost << 2)"]);
}

#[test]
fn no_penalty_overflows() {
    Proof::new("DISAGREEMENT", SUMS, Disagreement::new(2, 1))
        .holds_unless([") - tolerated", ") + tolerated"]);
}

#[test]
fn no_total_of_weights_overflows() {
    Proof::new("SHARES", SUMS, Shares::new(4, 1))
        .holds_unless(["late_cost$q + penalty$q", "late_cost$q + (penalty$q << 1)"]);
}

#[test]
fn no_mean_overflows() {
    // Solvers founder on multipliers. This one gives any number from 0 to ONE times the difference.
    let any = "product <= any;
        assume (held_b > `ONE || (held_a < 0 ? held_a * `ONE <= any && any <= 0
            : 0 <= any && any <= held_a * `ONE));";
    let proof = Proof::new("BLEND", SUMS, Blend::new(2, 1));
    let block = proof.block.replace("product <= held_a * held_b;", any);
    let block =
        block.replace("initial product", "(* anyseq *) wire signed [25:0] any;\ninitial product");
    Proof { block, goal: Goal::Induce(7), ..proof }
        .holds_unless(["late_radiance$q - held_mean$q", "held_mean$q - late_radiance$q"]);
}
