use super::*;

fn read(address: usize) -> Command {
    Command { write: false, address }
}

fn write(address: usize) -> Command {
    Command { write: true, address }
}

/// Offers `commands` without a pause; write `n` has the data `n`. Gives the reads and the clocks.
fn run(dram: &mut Dram, commands: &[Command]) -> (Vec<u128>, u64) {
    let (mut violations, mut reply) = (Violations::default(), dram.reply);
    let (mut sent, mut written, mut words, mut clocks) = (0, 0, Vec::new(), 0);
    while written + words.len() < commands.len() {
        let next = dram.tick(commands.get(sent).copied(), written as u128, &mut violations);
        sent += usize::from(reply.ready);
        written += usize::from(reply.write_taken);
        words.extend(reply.read);
        (reply, clocks) = (next, clocks + 1);
        assert!(clocks < 1000 * (1 + commands.len() as u64), "the memory has stopped");
    }
    assert_eq!(violations.reports, [""; 0]);
    (words, clocks)
}

fn megabytes_a_second(commands: impl Iterator<Item = Command>) -> f64 {
    let mut dram = Dram::new(21, 1);
    let (_, clocks) = run(&mut dram, &commands.collect::<Vec<_>>());
    (dram.traffic.bytes_read + dram.traffic.bytes_written) as f64 / clocks as f64 * 75.0
}

#[test]
fn any_mix_of_commands_acts_in_order() {
    let mut rng = SmallRng::seed_from_u64(1);
    let mut address = || rng.random_range(0..16) * 100;
    let mixed: Vec<_> = (0..5000).map(|_| [read, write][address() / 800](address())).collect();
    let commands: Vec<_> = (0..16).map(|k| write(k * 100)).chain(mixed).collect();
    let (mut memory, mut writes, mut expected) = ([0; 1600], 0.., Vec::new());
    for command in &commands {
        if command.write {
            memory[command.address] = writes.next().unwrap();
        } else {
            expected.push(memory[command.address]);
        }
    }
    assert!(run(&mut Dram::new(11, 1), &commands).0 == expected);
}

#[test]
fn contents_start_random_and_outlast_a_reset() {
    let first = |seed| run(&mut Dram::new(8, seed), &[read(0), read(1), read(0)]).0;
    assert!(first(1)[0] != first(1)[1] && first(1)[0] == first(1)[2] && first(1) != first(2));
    let mut dram = Dram::new(8, 1);
    run(&mut dram, &[write(4), write(5)]);
    dram.reset();
    assert_eq!(run(&mut dram, &[read(5)]).0, [1]);
}

#[test]
fn refresh_rows_and_turns_each_cost_bandwidth() {
    let one_row = megabytes_a_second((0..20_000).map(|n| read(n % 128)));
    let new_rows = megabytes_a_second((0..20_000).map(|n| read(n / 8 % 2 * 1024)));
    let turns = megabytes_a_second((0..20_000).map(|n| [read, write][n / 8 % 2](0)));
    assert!((560.0..580.0).contains(&one_row), "{one_row}");
    assert!(new_rows < 420.0 && turns < 380.0, "{new_rows}, {turns}");
}

#[test]
fn a_read_takes_its_latency_and_any_stall() {
    let (_, prompt) = run(&mut Dram::new(8, 1), &[read(0)]);
    assert!((READ_LATENCY + ACTIVATE..25).contains(&prompt), "{prompt}");
    let mut dram = Dram::new(8, 1);
    dram.stall(300);
    assert!(run(&mut dram, &[read(0)]).1 > 300 + READ_LATENCY);
}

#[test]
fn a_command_that_changes_while_it_waits_is_reported() {
    let (mut dram, mut violations) = (Dram::new(8, 1), Violations::default());
    dram.tick(Some(read(1)), 0, &mut violations);
    dram.tick(Some(read(2)), 0, &mut violations);
    violations.expect("changed");
}
