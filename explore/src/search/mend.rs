//! Looks for one stronger ordering that mends a fault of weak memory.

use super::bounds::{Bounds, Deadline};
use super::exhaustive::{Allowance, Exhaustive, Interruption};
use super::{Levels, try_run};
use crate::client::Run;
use crate::machine::{FailureKind, Fault, Machine};
use std::time::{Duration, Instant};
use vislin_model::{AccessKind, Order, Ordering, Program, Reordering, Span, StmtKind};

/// The most work spent on searching one mended program, roughly in statements.
const CONFIRMING: u64 = 600_000;
/// No more mended programs are searched than this.
const MAX_SEARCHED: usize = 6;

/// The weakest change after which `run` has no flaw, and a search of clients as long finds none.
/// For a race, failing that, one after which it finds another flaw first.
/// `passed` has the spans of the run's accesses.
pub fn find_mend(machine: &Machine<'_>, run: &Run, passed: &[Span]) -> Option<Reordering> {
    let race = race_in(machine, run);
    let cures = candidates(machine.program, passed).into_iter().filter_map(|mend| {
        let program = mended(machine.program, mend);
        let machine = Machine::weak(&program);
        let is_cured = try_run(&machine, &mut Levels::new(&machine), run).1.is_none();
        is_cured.then_some((mend, program))
    });
    let mut partial = None;
    for (mend, program) in cures.take(MAX_SEARCHED) {
        let mut mended = Machine::weak(&program);
        mended.hashings = machine.hashings;
        match next_flaw(&mended, run.calls.len(), race.is_none()).map(|run| race_in(&mended, &run)) {
            None => return Some(mend),
            Some(other) if race.is_some() && other != race => _ = partial.get_or_insert(mend),
            Some(_) => {}
        }
    }
    partial
}

fn next_flaw(machine: &Machine<'_>, operations: usize, levels_count: bool) -> Option<Run> {
    let bounds = Bounds::default();
    let deadline = Deadline::after(Instant::now(), Duration::MAX, 1);
    let mut search = Exhaustive::new(machine, &bounds);
    match search.deepen(
        operations.max(3),
        &mut Levels::new(machine),
        Allowance { deadline, work: CONFIRMING },
    ) {
        Err(Interruption::Found(run)) => Some(run),
        _ => search.too_strong.filter(|_| levels_count),
    }
}

/// The two accesses, in the order of the source.
fn race_in(machine: &Machine<'_>, run: &Run) -> Option<[Span; 2]> {
    let (runner, _) = try_run(machine, &mut Levels::new(machine), run);
    let FailureKind::Fault(Fault::Race(uses)) = &runner.failure()?.kind else { return None };
    Some([uses[0].span.min(uses[1].span), uses[0].span.max(uses[1].span)])
}

/// The weakest come first.
fn candidates(program: &Program, passed: &[Span]) -> Vec<Reordering> {
    use Ordering::{AcqRel, Acquire, Release, SeqCst};
    let (loads, stores, both) =
        (&[Acquire, SeqCst][..], &[Release, SeqCst][..], &[Acquire, Release, AcqRel, SeqCst][..]);
    let mut mends = Vec::new();
    let stmts = program.methods.iter().flat_map(|routine| routine.function.stmts());
    for stmt in stmts.filter(|stmt| passed.contains(&stmt.span)) {
        let orders = match stmt.kind {
            StmtKind::Access { kind: AccessKind::Load(order), .. } => vec![(order, loads)],
            StmtKind::Access { kind: AccessKind::Store(order), .. } => vec![(order, stores)],
            StmtKind::Access { kind: AccessKind::Update { success, failure }, .. } => {
                vec![(success, both), (failure, loads)]
            }
            StmtKind::Fence(order) => vec![(order, both)],
            _ => continue,
        };
        let is_of_fence = matches!(stmt.kind, StmtKind::Fence(_));
        for (Order { ordering: from, written, .. }, valid) in orders {
            let is_stronger = |to: &&Ordering| {
                **to != from
                    && from != SeqCst
                    && to.acquires() >= from.acquires()
                    && to.releases() >= from.releases()
            };
            for mend in valid
                .iter()
                .filter(is_stronger)
                .filter_map(|&to| Some(Reordering { written: written?, from, to, is_of_fence }))
            {
                if !mends.contains(&mend) {
                    mends.push(mend);
                }
            }
        }
    }
    mends.sort_by_key(|mend| (mend.to == SeqCst, mend.to == AcqRel));
    mends
}

/// Changes only the steps, which are all that the machine runs.
fn mended(program: &Program, mend: Reordering) -> Program {
    let mut program = program.clone();
    let steps = program.methods.iter_mut().flat_map(|routine| &mut routine.steps);
    steps
        .flat_map(|step| &mut step.blocks)
        .flat_map(|block| &mut block.stmts)
        .for_each(|stmt| mend.apply(&mut stmt.kind));
    program
}
