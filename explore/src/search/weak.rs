//! Adds the runs of weak memory to the interleavings, for an object whose orderings allow them.

use super::bounds::{Bounds, Deadline};
use super::exhaustive::{Allowance, Exhaustive, Interruption};
use super::levels::{Levels, Verdict};
use super::{Pass, Search, deep, trial};
use crate::client::{Run, Turn, Walker, uses_hash};
use crate::machine::{Choices, Hashing, Machine, Mode};
use crate::report::{self, Finding};
use crate::survey::{COST_OF_RUN, SEED};
use std::time::Instant;
use vislin_model::{Memory, Program, SourceMap};

/// The work of a short search of every schedule, and of its random runs, roughly in statements.
const GLANCE: u64 = 300_000;

/// Wrong code wins over a level that is too strong, and both win over a false clause.
///
/// Under `assume_sc` it searches only interleavings: see [`weak_memory_finding`].
pub fn search(program: &Program, sources: &SourceMap, bounds: &Bounds) -> Search {
    if program.object.memory != Memory::Weak {
        return super::search_interleavings(program, sources, bounds);
    }
    let (start, bounds, machine) = (Instant::now(), bounds.clamped(), weak_machine(program));
    let share = |percent| Deadline::after(start, bounds.time, percent);
    // Most faults of orderings take two or three calls, and need not wait for all the interleavings.
    let mut pass = Pass::new(&machine, &bounds);
    let early = pass.every_schedule(Allowance { deadline: share(20), work: GLANCE });
    if let wrong @ Finding::WrongCode(_) = describe(&machine, sources, early, &pass.levels) {
        return Search { finding: wrong, coverage: pass.coverage };
    }

    let interleaved =
        super::search_interleavings(program, sources, &Bounds { time: bounds.time / 2, ..bounds.clone() });
    if let Finding::WrongCode(_) = interleaved.finding {
        return interleaved;
    }
    let mut pass = Pass::new(&machine, &bounds);
    let wrong = pass.search(Allowance { deadline: share(80), work: u64::MAX }, share(90));
    let wrong = wrong.or_else(|| {
        let deep = deep::search(&machine, share(100));
        pass.too_strong = pass.too_strong.take().or(deep.harvest.too_strong);
        deep.on_one_thread.or(deep.harvest.wrong)
    });
    let weak = describe(&machine, sources, wrong.or(pass.too_strong.take()), &pass.levels);
    let is_worse = matches!(weak, Finding::WrongCode(_)) || weak.refutes() && !interleaved.finding.refutes();
    let mut coverage = interleaved.coverage;
    coverage.operations = coverage.operations.min(pass.coverage.operations);
    coverage.states += pass.coverage.states;
    coverage.random_runs += pass.coverage.random_runs;
    coverage.stopped_by = coverage.stopped_by.or(pass.coverage.stopped_by);
    coverage.gave_up_runs |= pass.coverage.gave_up_runs;
    Search { finding: if is_worse { weak } else { interleaved.finding }, coverage }
}

/// What a short search of weak memory finds in an object that has `assume_sc`. That is
/// [`Finding::NeedsWeakMemory`], unless the run turns out to fail as an interleaving too.
pub fn weak_memory_finding(program: &Program, sources: &SourceMap, bounds: &Bounds) -> Finding {
    if program.object.memory != Memory::AssumedSequential {
        return Finding::Nothing;
    }
    let (machine, bounds) = (weak_machine(program), bounds.clamped());
    let mut levels = Levels::new(&machine);
    let run = glance(&machine, &bounds, &mut levels);
    describe(&machine, sources, run, &levels)
}

/// Whether a short search finds a flaw in runs that the proof's steps do not have: those of weak memory,
/// those in which an address is used again, and those in which a node is freed between two guards.
pub fn suspects_memory(program: &Program) -> bool {
    let machine = match program.object.memory {
        Memory::Weak => weak_machine(program),
        Memory::Sequential | Memory::AssumedSequential => with_real_hashes(Machine::new(program, Mode::Code)),
    };
    (machine.is_weak || machine.hazards.has_plain_accesses() || machine.hazards.repins)
        && glance(&machine, &Bounds::default(), &mut Levels::new(&machine)).is_some()
}

/// A run that is wrong, or else one that breaks a level.
fn glance(machine: &Machine<'_>, bounds: &Bounds, levels: &mut Levels<'_>) -> Option<Run> {
    let deadline = Deadline::after(Instant::now(), bounds.time, 100);
    let mut search = Exhaustive::new(machine, bounds);
    if let Err(Interruption::Found(run)) =
        search.deepen(bounds.longest(), levels, Allowance { deadline, work: GLANCE })
    {
        return Some(run);
    }
    let (mut walker, mut too_strong) = (Walker::new(machine, SEED), search.too_strong);
    let (mut runs, end) = (0, machine.fuel.spent() + GLANCE);
    while machine.fuel.spent() + runs * COST_OF_RUN < end && !deadline.has_passed() {
        let Some(mut runner) = walker.walk(&mut ()) else { break };
        runs += 1;
        match runner
            .failure()
            .map(|_| Verdict::Wrong)
            .unwrap_or_else(|| levels.judge(&runner.start, &mut runner.history))
        {
            Verdict::Wrong => return Some(runner.run),
            Verdict::Lowered(_) => _ = too_strong.get_or_insert(runner.run),
            Verdict::Explained | Verdict::Excluded | Verdict::Unknown => {}
        }
    }
    too_strong
}

fn weak_machine(program: &Program) -> Machine<'_> {
    with_real_hashes(Machine::weak(program))
}

/// A run that only made-up collisions allow would hide a real one.
fn with_real_hashes(mut machine: Machine<'_>) -> Machine<'_> {
    if uses_hash(machine.program) {
        machine.hashings = &[Hashing::Scrambled];
    }
    machine
}

/// Shows the run as an interleaving if the same turns go as wrong in one.
fn describe(machine: &Machine<'_>, sources: &SourceMap, run: Option<Run>, levels: &Levels<'_>) -> Finding {
    let Some(run) = run.and_then(|run| trial::minimal(machine, &run)) else { return Finding::Nothing };
    let interleaving = Machine::new(machine.program, Mode::Code);
    let turns = run.turns.iter().map(|turn| Turn { choices: Choices::flips_of(turn.choices), ..*turn });
    let plain = Run { turns: turns.collect(), ..run.clone() };
    let flaw = |machine, run| trial::try_run(machine, &mut Levels::new(machine), run).1;
    let (machine, run) = match flaw(&interleaving, &plain) == flaw(machine, &run) {
        true => (&interleaving, &plain),
        false => (machine, &run),
    };
    report::describe(machine, sources, run, Some(&levels.held)).0
}
