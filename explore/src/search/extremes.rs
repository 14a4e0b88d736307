//! Looks for a run that goes wrong by a 64-bit overflow, which the proof assumes away.

use super::levels::{Levels, Verdict};
use crate::client::{Run, Walker, uses_hash};
use crate::machine::{Hashing, Machine, Mode};
use crate::survey::{COST_OF_RUN, SEED};
use vislin_model::{Function, Program};

/// Roughly in statements. No deadline applies, since a proof would stand if this were cut short.
const WORK: u64 = 300_000;

/// A run that fails or that no level explains, or else one that breaks a level. Equal inputs give equal runs.
pub fn wrong_run(program: &Program) -> Option<Run> {
    if !program.object.code().flat_map(Function::stmts).any(|stmt| stmt.kind.assumes_no_overflow()) {
        return None;
    }
    let mut machine = Machine::new(program, Mode::Code);
    // A run that only made-up collisions allow would hide a real one.
    if uses_hash(program) {
        machine.hashings = &[Hashing::Scrambled];
    }
    let (mut walker, mut levels) = (Walker::new(&machine, SEED), Levels::new(&machine));
    let (mut runs, mut too_strong) = (0, None);
    while machine.fuel.spent() + runs * COST_OF_RUN < WORK {
        let Some(mut runner) = walker.walk_to_extremes() else { break };
        runs += 1;
        let verdict = match runner.failure() {
            Some(_) => Verdict::Wrong,
            None => levels.judge(&runner.start, &mut runner.history),
        };
        match verdict {
            Verdict::Wrong => return Some(runner.run),
            Verdict::Lowered(_) => _ = too_strong.get_or_insert(runner.run),
            // What comes before the specification's overflow is a run too.
            Verdict::Excluded | Verdict::Unknown => {
                if let (shorter, Some(_)) = super::try_run(&machine, &mut Levels::new(&machine), &runner.run)
                {
                    return Some(shorter.run);
                }
            }
            Verdict::Explained => {}
        }
    }
    too_strong
}
