//! Statements that choose, repeat, call and wait.

use super::{Assembler, Cell, Expression, Label, Operand, Test, Value};

/// Copies of a long run go this many words to a turn.
pub(super) const UNROLL: usize = 8;
/// From a link instruction to the one after the jump that follows it.
const PAST_CALL: u32 = 2;

/// Code that returns to its caller. It cannot call itself.
#[derive(Clone, Copy)]
pub struct Routine {
    entry: Label,
    link: Cell,
}

/// Code that never ends, but pauses. Calling its routine runs it to its next pause.
#[derive(Clone, Copy)]
pub struct Task {
    resume: Cell,
    paused: Label,
}

impl Assembler {
    pub fn when(&mut self, test: Test, body: impl FnOnce(&mut Self)) {
        self.when_all([test], body);
    }

    pub fn when_all<const N: usize>(&mut self, tests: [Test; N], body: impl FnOnce(&mut Self)) {
        let end = self.label();
        tests.into_iter().for_each(|test| self.jump_if(!test, end));
        body(self);
        self.place(end);
    }

    pub fn choose(&mut self, test: Test, yes: impl FnOnce(&mut Self), no: impl FnOnce(&mut Self)) {
        let end = self.label();
        self.when(test, |p| {
            yes(p);
            p.jump(end);
        });
        no(self);
        self.place(end);
    }

    /// Sets `flag` to 1 if all the tests hold, else to 0.
    pub fn set_flag<const N: usize>(&mut self, flag: Cell, tests: [Test; N]) {
        self.set(flag, 0);
        self.when_all(tests, |p| p.set(flag, 1));
    }

    pub fn increment(&mut self, cell: Cell) {
        self.set(cell, cell + 1);
    }

    /// Raises `cell` to `least`, if it is below.
    pub fn raise(&mut self, cell: Cell, least: impl Into<Expression> + Clone) {
        self.when(least.clone().at_least(cell), |p| p.set(cell, least));
    }

    /// Lowers `cell` to `most`, if it is above.
    pub fn lower(&mut self, cell: Cell, most: impl Into<Expression> + Clone) {
        self.when(most.clone().below(cell), |p| p.set(cell, most));
    }

    pub fn repeat_while(&mut self, test: Test, body: impl FnOnce(&mut Self)) {
        let (top, check) = (self.label(), self.label());
        self.jump(check);
        self.place(top);
        body(self);
        self.place(check);
        self.jump_if(test, top);
    }

    /// Runs `body` with `counter` from 0 up to `end`.
    pub fn for_each(
        &mut self,
        counter: Cell,
        end: impl Into<Operand>,
        body: impl FnOnce(&mut Self),
    ) {
        self.set(counter, 0);
        self.repeat_while(counter.below(end), |p| {
            body(p);
            p.increment(counter);
        });
    }

    pub fn copy(&mut self, to: Cell, from: Cell, words: usize) {
        let (counter, looped) = (self.memory.buffer(1), words - words % UNROLL);
        if looped > 0 {
            self.set(counter, 0);
            self.repeat_while(counter.below(looped as u32), |p| {
                (0..UNROLL).for_each(|i| p.set(to.nth(i).at(counter), from.nth(i).at(counter)));
                p.set(counter, counter + UNROLL as u32);
            });
        }
        (looped..words).for_each(|i| self.set(to.nth(i), from.nth(i)));
    }

    /// Defines a routine. Its `body` is given the label that returns.
    pub fn routine(&mut self, body: impl FnOnce(&mut Self, Label)) -> Routine {
        let (routine, done) =
            (Routine { entry: self.label(), link: self.memory.buffer(1) }, self.label());
        self.place(routine.entry);
        body(self, done);
        self.place(done);
        self.jump_to(routine.link, PAST_CALL);
        routine
    }

    pub fn call(&mut self, routine: Routine) {
        self.link(routine.link, routine.entry);
    }

    /// Calls with `argument` in the accumulator.
    pub fn call_with(&mut self, routine: Routine, argument: impl Into<Expression>) {
        self.work_out(argument);
        self.call(routine);
    }

    /// Names a task, so that the routines it calls can pause it.
    pub fn task(&mut self) -> Task {
        Task { resume: self.memory.variables(&[0]), paused: self.label() }
    }

    /// Defines a task that runs `body` again and again. The label starts it anew.
    pub fn run_forever(&mut self, task: Task, body: impl FnOnce(&mut Self, Label)) -> Routine {
        self.routine(|p, _| {
            p.jump_to(task.resume, PAST_CALL);
            let again = p.label();
            p.place(again);
            let start = p.here();
            p.memory.define(task.resume, start);
            p.pause(task);
            body(p, again);
            p.jump(again);
            p.place(task.paused);
        })
    }

    pub fn pause(&mut self, task: Task) {
        self.link(task.resume, task.paused);
    }

    /// Pauses at least once, which also gives the last store time to show in the ports.
    pub fn pause_until(&mut self, task: Task, test: Test) {
        let again = self.label();
        self.place(again);
        self.pause(task);
        self.jump_if(!test, again);
    }
}
