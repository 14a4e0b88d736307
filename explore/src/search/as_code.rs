//! Judges as code a run that breaks a clause or a mark.
//!
//! Such a run ends at the breach, often a few calls before any result is wrong. It is the best lead
//! that there is to a fault which takes more calls than the search of the code had.

use super::levels::Levels;
use super::onward::{self, Harvest};
use crate::Value;
use crate::client::{Run, Runner, Walker};
use crate::machine::{Call, Choices, Effect, Machine, Probe};
use crate::survey::SEED;
use vislin_history::OpId;
use vislin_model::Span;

/// The work on the runs that go on from one breach, roughly in statements.
const WORK: u64 = 400_000;

/// Makes the accesses of `run`, which is one of `proof`, in the same order on `code`, and goes on from there.
pub fn search<'a>(proof: &Machine<'_>, code: &'a Machine<'a>, run: &Run, harvest: &mut Harvest) {
    let start = translate(proof, code, run);
    onward::search(&start, &mut Walker::new(code, SEED), &mut Levels::new(code), WORK, harvest);
}

/// The two machines cut a call into moves differently, so their turns are matched by what they do.
fn translate<'a>(proof: &Machine<'_>, code: &'a Machine<'a>, run: &Run) -> Runner<'a> {
    let mut wanted = Log::default();
    let run = Runner::follow(proof, run, &mut wanted, |_| false).run;
    let (mut runner, mut log) = (Runner::new(code, &run.setup, &mut ()), Log::default());
    let mut begun_as = vec![None; run.calls.len()];
    for &(op, count) in &wanted.order {
        // A move makes at least one deed, or else its call spins on nothing shared.
        let done = |log: &Log, begun: Option<OpId>| begun.map_or(0, |begun| log.deeds[begun].len());
        while done(&log, begun_as[op]) < count {
            let attempt = |choices| {
                let (mut runner, mut after) = (runner.clone(), log.clone());
                let begun = match begun_as[op] {
                    None => runner.begin(&run.calls[op], choices, &mut after)?,
                    Some(begun) => runner.resume(begun, choices, &mut after).then_some(begun)?,
                };
                let agrees = after.deeds[begun].iter().zip(&wanted.deeds[op]).all(|(a, b)| a == b);
                let has_moved = done(&after, Some(begun)) > done(&log, begun_as[op]) || runner.stop.is_some();
                (agrees && has_moved).then_some((runner, after, Some(begun)))
            };
            let Some(next) = (0..1 << Choices::FLIPS).find_map(attempt) else { return runner };
            (runner, log, begun_as[op]) = next;
        }
    }
    runner
}

/// What each call read, wrote, locked and returned.
#[derive(Clone, Default)]
struct Log {
    current: Option<OpId>,
    /// Indexed by operation.
    deeds: Vec<Vec<(Span, Value)>>,
    /// For each deed in turn: whose it was, and how many that call had then made.
    order: Vec<(OpId, usize)>,
}

impl Probe for Log {
    fn turn(&mut self, op: OpId, _: Option<&Call>) {
        self.current = Some(op);
        self.deeds.resize(self.deeds.len().max(op + 1), Vec::new());
    }

    fn effect(&mut self, span: Span, effect: impl FnOnce() -> Effect) {
        let Some(op) = self.current else { return };
        if let Effect::Read(_, value, ..)
        | Effect::Write(_, value, ..)
        | Effect::Acquire(_, value, ..)
        | Effect::Return(value) = effect()
        {
            // Nodes are numbered as they are allocated, which one machine may do earlier than the other.
            let mut has_node = false;
            value.for_each_node(&mut |_| has_node = true);
            self.deeds[op].push((span, if has_node { Value::Unspecified } else { value }));
            self.order.push((op, self.deeds[op].len()));
        }
    }
}
