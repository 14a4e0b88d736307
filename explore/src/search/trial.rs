//! Follows one run, and says what is wrong with it.

use super::levels::{Levels, Verdict};
use crate::client::{Run, Runner, shrink, uses_hash};
use crate::machine::{Choices, FailureKind, Hashing, Machine, Mode};
use crate::survey::COST_OF_RUN;
use vislin_model::MethodId;

/// The most work spent on shrinking, roughly in statements.
const SHRINKING: u64 = 3_000_000;
/// The same for finding a real hash function that lets a run go wrong.
const CONFIRMING: u64 = 6_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// A panic, a deadlock, or a misuse of memory.
    Fault,
    /// No level explains the history.
    WrongResult,
    TooStrong(MethodId),
    /// A clause or a mark is false.
    Breach,
}

/// Follows `run` to its first flaw, with the levels as declared. A level that is too strong ends it
/// only if nothing worse comes later.
pub fn try_run<'a>(
    machine: &'a Machine<'a>,
    levels: &mut Levels<'_>,
    run: &Run,
) -> (Runner<'a>, Option<Flaw>) {
    let mut follow = |is_flaw: fn(Verdict) -> bool| {
        let mut found = None;
        let runner = Runner::follow(machine, run, &mut (), |runner| {
            if machine.mode == Mode::Code {
                levels.reset();
                found = Some(levels.judge(&runner.start, &mut runner.history.clone()))
                    .filter(|&one| is_flaw(one));
            }
            found.is_some()
        });
        let flaw = match (runner.failure().map(|failure| &failure.kind), found) {
            (Some(FailureKind::Fault(_)), _) => Some(Flaw::Fault),
            (Some(FailureKind::Breach(_)), _) => Some(Flaw::Breach),
            (None, Some(Verdict::Lowered(method))) => Some(Flaw::TooStrong(method)),
            (None, found) => found.map(|_| Flaw::WrongResult),
        };
        (runner, flaw)
    };
    match follow(|verdict| verdict == Verdict::Wrong) {
        (_, None) => follow(|verdict| matches!(verdict, Verdict::Lowered(_))),
        worse => worse,
    }
}

/// Whether `run`, which has a flaw, also has one with a real hash function.
///
/// A search makes hashes collide on purpose. Real ones often do so in the few bits that pick a shard,
/// but no one will see two small keys with the same 64 bits.
pub fn is_real(machine: &Machine<'_>, run: &Run) -> bool {
    let (mut run, end) = (run.clone(), machine.fuel.spent() + CONFIRMING);
    let mut keys = (0..).take_while(|&key| machine.fuel.spent() + u64::from(key) * COST_OF_RUN < end);
    !uses_hash(machine.program)
        || keys.any(|key| {
            run.setup.platform.hashing = Hashing::Keyed(key);
            machine.admits_setup(&run.setup) && try_run(machine, &mut Levels::new(machine), &run).1.is_some()
        })
}

/// A short run with the same flaw as `run`. None if it has none.
pub fn minimal(machine: &Machine<'_>, run: &Run) -> Option<Run> {
    let mut levels = Levels::new(machine);
    let mut attempt = |run: &Run| {
        let (runner, flaw) = try_run(machine, &mut levels, run);
        let signature = (flaw?, runner.failure().map(|failure| failure.span));
        Some((runner.run, signature))
    };
    let (run, signature) = attempt(run)?;
    let mut failing = |run: &Run| attempt(run).filter(|(_, other)| *other == signature).map(|(run, _)| run);
    let end = machine.fuel.spent() + SHRINKING;
    let may_go_on = || machine.fuel.spent() < end;
    let mut run = shrink(run, &mut failing, may_go_on);
    // Only the stale reads that matter are left, and calls share a thread where they can.
    loop {
        let is_plainer = |taken: &Run| taken.turns.len() <= run.turns.len() && oddity(taken) < oddity(&run);
        let mut edits = plainer(&run).take_while(|_| may_go_on());
        let Some(edited) = edits.find_map(|edit| failing(&edit).filter(is_plainer)) else { break };
        drop(edits);
        run = shrink(edited, &mut failing, may_go_on);
    }
    Some(run)
}

/// Each way to answer one question of memory as an interleaving would.
fn plainer(run: &Run) -> impl Iterator<Item = Run> {
    run.turns.iter().enumerate().flat_map(move |(index, turn)| {
        Choices::plainer(turn.choices).map(move |choices| {
            let mut edited = run.clone();
            edited.turns[index].choices = choices;
            edited
        })
    })
}

fn oddity(run: &Run) -> usize {
    run.turns.iter().map(|turn| Choices::plainer(turn.choices).count()).sum()
}
