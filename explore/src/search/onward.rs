//! Random runs that all go on from one run in progress.

use super::levels::{Levels, Verdict};
use crate::client::{Run, Runner, Walker};
use crate::survey::COST_OF_RUN;

/// The first runs of each kind that were found.
#[derive(Default)]
pub struct Harvest {
    /// It fails, or no level explains it.
    pub wrong: Option<Run>,
    pub too_strong: Option<Run>,
}

/// Lets the pending calls of `start` go on among a few new ones, for about `work` statements.
pub fn search<'a>(
    start: &Runner<'a>,
    walker: &mut Walker<'a>,
    levels: &mut Levels<'_>,
    work: u64,
    harvest: &mut Harvest,
) {
    let fuel = &walker.machine().fuel;
    let (end, mut runs) = (fuel.spent() + work, 0);
    while harvest.wrong.is_none() && fuel.spent() + runs * COST_OF_RUN < end {
        runs += 1;
        let mut runner = walker.walk_on(start);
        let verdict = match runner.failure() {
            Some(_) => Verdict::Wrong,
            None => levels.judge(&runner.start, &mut runner.history),
        };
        match verdict {
            Verdict::Wrong => harvest.wrong = Some(runner.run),
            Verdict::Lowered(_) => _ = harvest.too_strong.get_or_insert(runner.run),
            Verdict::Explained | Verdict::Excluded | Verdict::Unknown => {}
        }
    }
}
