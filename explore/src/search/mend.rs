//! Looks for one stronger ordering that mends a fault of weak memory.

use super::bounds::{Bounds, Deadline};
use super::exhaustive::{Allowance, Exhaustive, Interruption};
use super::{Levels, try_run};
use crate::client::Run;
use crate::machine::{FailureKind, Fault, Machine};
use std::time::{Duration, Instant};
use vislin_model::{AccessKind, Order, Ordering, Program, Span, StmtKind};

/// The most work spent on searching one mended program, roughly in statements.
const CONFIRMING: u64 = 600_000;
/// No more mended programs are searched than this.
const MAX_SEARCHED: usize = 6;

/// The ordering at `written` becomes another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mend {
    pub written: Span,
    pub from: Ordering,
    pub to: Ordering,
}

/// The weakest change after which `run` has no flaw, and a search of clients as long finds none.
/// For a race, failing that, one after which it finds another flaw first.
/// `passed` has the spans of the run's accesses.
pub fn find_mend(machine: &Machine<'_>, run: &Run, passed: &[Span]) -> Option<Mend> {
    let race = race_in(machine, run);
    let cures = candidates(machine.program, passed).into_iter().filter_map(|mend| {
        let program = mend.applied_to(machine.program);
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
fn candidates(program: &Program, passed: &[Span]) -> Vec<Mend> {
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
        for (Order { ordering: from, written }, valid) in orders {
            let is_stronger = |to: &&Ordering| {
                **to != from
                    && from != SeqCst
                    && to.acquires() >= from.acquires()
                    && to.releases() >= from.releases()
            };
            for mend in
                valid.iter().filter(is_stronger).filter_map(|&to| Some(Mend { written: written?, from, to }))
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

impl Mend {
    /// Changes only the steps, which are all that the machine runs.
    fn applied_to(self, program: &Program) -> Program {
        let mut program = program.clone();
        let blocks = program
            .methods
            .iter_mut()
            .flat_map(|routine| &mut routine.steps)
            .flat_map(|step| &mut step.blocks);
        for stmt in blocks.flat_map(|block| &mut block.stmts) {
            let orders = match &mut stmt.kind {
                StmtKind::Access { kind: AccessKind::Update { success, failure }, .. } => {
                    vec![success, failure]
                }
                StmtKind::Access { kind: AccessKind::Load(order) | AccessKind::Store(order), .. }
                | StmtKind::Fence(order) => vec![order],
                _ => continue,
            };
            orders
                .into_iter()
                .filter(|order| order.written == Some(self.written))
                .for_each(|order| order.ordering = self.to);
        }
        program
    }
}
