//! Looks for a run that breaks the code, and failing that for one that breaks a clause or a mark.

mod as_code;
mod bounds;
pub(crate) mod deep;
mod excuses;
mod exhaustive;
pub(crate) mod extremes;
mod histories;
mod levels;
mod mend;
mod onward;
mod trial;
mod weak;
mod worlds;

pub use bounds::{Bounds, Coverage, Limit};
pub(crate) use levels::{Levels, assign, declared};
pub(crate) use mend::find_mend;
pub(crate) use trial::{Flaw, is_real, try_run};
pub(crate) use weak::suspects_memory;
pub use weak::{search, weak_memory_finding};

use crate::client::{BadToken, Run, Walker};
use crate::machine::{Hashing, Machine, Mode, Probe, Scope, Stop};
use crate::report::{self, Finding, Trace};
use crate::survey::{COST_OF_RUN, Effort, SEED};
use bounds::Deadline;
use exhaustive::{Allowance, Exhaustive, Interruption};
use levels::Verdict;
use onward::Harvest;
use std::collections::BTreeSet;
use std::time::Instant;
use vislin_model::{PointId, Program, SourceMap};

/// The work spent on every schedule of clients past the bounds, roughly in statements.
const BEYOND_BOUNDS: u64 = 1_000_000;
/// Ghosts multiply the states, and a false clause seldom needs a long run. So the search for one gets
/// this much work, or as much as the search of the code took.
const FOR_CLAUSES: u64 = 2_000_000;
/// No client past the bounds is longer than this.
const LONGEST_BEYOND_BOUNDS: usize = 12;

/// What a search found, and how far it got.
#[derive(Clone, Debug)]
pub struct Search {
    pub finding: Finding,
    pub coverage: Coverage,
}

/// A run that was followed again.
#[derive(Clone, Debug)]
pub struct Replay {
    /// [`Finding::Nothing`] if the run no longer fails.
    pub finding: Finding,
    pub trace: Trace,
}

/// Wrong code wins over a level that is too strong, and both win over a false clause.
fn search_interleavings(program: &Program, sources: &SourceMap, bounds: &Bounds) -> Search {
    let (start, bounds) = (Instant::now(), bounds.clamped());
    let share = |percent| Deadline::after(start, bounds.time, percent);

    let mut machine = Machine::new(program, Mode::Code);
    let Search { finding, mut coverage } = search_code(&machine, sources, &bounds, [55, 65, 80].map(share));
    if let Finding::UnlikelyHashes(_) = finding {
        // It must not hide a real fault that takes a longer run.
        machine.hashings = &[Hashing::Scrambled];
        let again = search_code(&machine, sources, &bounds, [85, 90, 100].map(share));
        return if again.finding.refutes() { again } else { Search { finding, coverage } };
    }
    if finding.refutes() {
        return Search { finding, coverage };
    }

    let allowance = Allowance { deadline: share(90), work: FOR_CLAUSES.max(machine.fuel.spent()) };
    let proof = Machine::new(program, Mode::Proof);
    let mut pass = Pass::new(&proof, &bounds);
    let found = pass.search(allowance, share(100));
    coverage.operations_with_clauses = Some(pass.coverage.operations);
    let Some((shown, found)) = found.and_then(|run| Some((trial::minimal(&proof, &run)?, run))) else {
        return Search { finding: Finding::Nothing, coverage };
    };
    // Shrinking keeps the breach, but may lose what makes the code go wrong after it.
    let leads = if shown == found { vec![&shown] } else { vec![&shown, &found] };
    let finding = refutation_after(&proof, &machine, sources, &leads)
        .unwrap_or_else(|| report::describe(&proof, sources, &shown, None).0);
    Search { finding, coverage }
}

/// A refutation by one of `runs`, which break a clause or a mark, or by a run that goes on from it.
fn refutation_after(
    proof: &Machine<'_>,
    code: &Machine<'_>,
    sources: &SourceMap,
    runs: &[&Run],
) -> Option<Finding> {
    let mut harvest = Harvest::default();
    runs.iter().for_each(|run| as_code::search(proof, code, run, &mut harvest));
    let describe = |run| Some(report::describe(code, sources, &trial::minimal(code, &run)?, None).0);
    [harvest.wrong, harvest.too_strong].into_iter().flatten().filter_map(describe).find(Finding::refutes)
}

/// The deadlines are those of the search of every schedule, of the random runs, and of the long runs.
fn search_code(
    machine: &Machine<'_>,
    sources: &SourceMap,
    bounds: &Bounds,
    [exhaustive, random, long]: [Deadline; 3],
) -> Search {
    let mut pass = Pass::new(machine, bounds);
    let wrong = pass.search(Allowance { deadline: exhaustive, work: u64::MAX }, random);
    let describe = |run: Option<Run>| {
        Some(report::describe(machine, sources, &trial::minimal(machine, &run?)?, Some(&pass.levels.held)).0)
    };
    let mut longest_run = 0;
    let finding = describe(wrong).or_else(|| match describe(extremes::wrong_run(machine.program)) {
        Some(wrong @ Finding::WrongCode(_)) => Some(wrong),
        extreme => {
            let deep = deep::search(machine, long);
            longest_run = deep.longest;
            let alone = deep.on_one_thread.map(|run| report::describe(machine, sources, &run, None).0);
            match alone.or_else(|| describe(deep.harvest.wrong)) {
                Some(wrong @ Finding::WrongCode(_)) => Some(wrong),
                other => describe(pass.too_strong.clone().or(deep.harvest.too_strong)).or(extreme).or(other),
            }
        }
    });
    Search {
        finding: finding.unwrap_or(Finding::Nothing),
        coverage: Coverage { longest_run, ..pass.coverage },
    }
}

/// Follows the run of a [`Counterexample::token`](crate::Counterexample::token) again. If the code has
/// changed since, it keeps to the same calls and the same order of turns.
pub fn replay(program: &Program, sources: &SourceMap, token: &str) -> Result<Replay, BadToken> {
    let (run, machine) = Run::from_token(token, program)?;
    if !machine.admits_setup(&run.setup) {
        return Err(BadToken::Malformed);
    }
    let run = deep::as_far_as_it_goes(&machine, run);
    let (finding, trace) = report::describe(&machine, sources, &run, None);
    if let Finding::FalseAnnotation(_) = finding
        && let Some(finding) =
            refutation_after(&machine, &Machine::new(program, Mode::Code), sources, &[&run])
    {
        let trace = finding.counterexample().map_or(trace, |it| it.trace.clone());
        return Ok(Replay { finding, trace });
    }
    Ok(Replay { finding, trace })
}

/// The search in one mode.
struct Pass<'a> {
    machine: &'a Machine<'a>,
    bounds: &'a Bounds,
    levels: Levels<'a>,
    too_strong: Option<Run>,
    coverage: Coverage,
}

impl<'a> Pass<'a> {
    fn new(machine: &'a Machine<'a>, bounds: &'a Bounds) -> Self {
        let coverage = Coverage {
            bounds: bounds.clone(),
            operations: 0,
            operations_with_clauses: None,
            states: 0,
            random_runs: 0,
            longest_run: 0,
            stopped_by: None,
            gave_up_runs: false,
            sampled_arguments: bounds.menu(machine).is_sampled(),
            never_called: Vec::new(),
        };
        Self { machine, bounds, levels: Levels::new(machine), too_strong: None, coverage }
    }

    /// Gives a run that fails, or whose history no level explains.
    fn search(&mut self, exhaustive: Allowance, random: Deadline) -> Option<Run> {
        self.every_schedule(exhaustive).or_else(|| self.random_schedules(random))
    }

    fn every_schedule(&mut self, allowance: Allowance) -> Option<Run> {
        let mut search = Exhaustive::new(self.machine, self.bounds);
        let mut outcome = search.deepen(self.bounds.longest(), &mut self.levels, allowance);
        if let Err(Interruption::Limit(limit)) = outcome {
            self.coverage.stopped_by = Some(limit);
        }
        if outcome.is_ok() && self.machine.mode == Mode::Code && search.too_strong.is_none() {
            let allowance = Allowance { work: search.work() + BEYOND_BOUNDS, ..allowance };
            outcome = search.deepen(LONGEST_BEYOND_BOUNDS, &mut self.levels, allowance);
        }
        self.coverage.operations = search.operations;
        self.coverage.states = search.states();
        self.coverage.gave_up_runs = search.gave_up();
        self.too_strong = search.too_strong;
        match outcome {
            Err(Interruption::Found(run)) => Some(run),
            _ => None,
        }
    }

    fn random_schedules(&mut self, deadline: Deadline) -> Option<Run> {
        let (machine, program) = (self.machine, self.machine.program);
        let mut walker = Walker::new(machine, SEED);
        let mut entered = Entered::default();
        let end = machine.fuel.spent() + Effort::default().0;
        while machine.fuel.spent() + self.coverage.random_runs as u64 * COST_OF_RUN < end {
            if deadline.has_passed() {
                return None;
            }
            let Some(mut runner) = walker.walk(&mut entered) else { break };
            self.coverage.random_runs += 1;
            self.coverage.gave_up_runs |= matches!(runner.stop, Some(Stop::GaveUp));
            let verdict = match machine.mode {
                _ if runner.failure().is_some() => Verdict::Wrong,
                Mode::Code => self.levels.judge(&runner.start, &mut runner.history),
                Mode::Proof => Verdict::Explained,
            };
            match verdict {
                Verdict::Wrong => return Some(runner.run),
                Verdict::Lowered(_) => _ = self.too_strong.get_or_insert(runner.run),
                Verdict::Explained | Verdict::Excluded | Verdict::Unknown => {}
            }
        }
        let never_called =
            program.routines().filter(|(_, routine)| !entered.0.contains(&routine.steps[0].from));
        self.coverage.never_called =
            never_called.map(|(_, routine)| routine.function.name.to_string()).collect();
        None
    }
}

/// The points at which some call was.
#[derive(Default)]
struct Entered(BTreeSet<PointId>);

impl Probe for Entered {
    fn at_point(&mut self, point: PointId, _: &mut Scope<'_>) {
        self.0.insert(point);
    }
}
