//! Drops false candidate facts before the prover is asked about them.

use crate::client::Walker;
use crate::machine::{Machine, Mode, Probe, Scope};
use crate::search::{deep, extremes, suspects_memory};
use std::collections::BTreeSet;
use vislin_model::{Fact, Owner, PointId, Program, Span};

/// How long to look, in statements run and facts evaluated. Equal inputs give equal surveys.
#[derive(Clone, Copy, Debug)]
pub struct Effort(pub u64);

impl Default for Effort {
    fn default() -> Self {
        Self(800_000)
    }
}

/// What concrete runs say of a program.
#[derive(Clone, Debug)]
pub struct Survey {
    /// The candidates that no run falsified, in their first order.
    pub facts: Vec<Fact>,
    /// The methods whose `#[requires]` some run met, and the constructors that returned.
    pub called: BTreeSet<Owner>,
    /// The points at which some call was.
    pub reached: BTreeSet<PointId>,
    /// Some run panicked, broke a clause or a mark, or went wrong with extreme arguments or after many calls.
    /// [`search`](crate::search) will say how.
    pub suspicious: bool,
    /// Where the runs that are not extreme or long went wrong.
    pub broken: BTreeSet<Span>,
}

/// Evaluates each candidate for each call at its point, after each step of seeded random runs.
/// One that is false or unspecified there is dropped.
pub fn surviving(program: &Program, candidates: Vec<Fact>, effort: Effort) -> Survey {
    let mut sieve = Sieve {
        at: vec![Vec::new(); program.points.len()],
        reached: vec![false; program.points.len()],
        has_news: false,
    };
    for (index, fact) in candidates.iter().enumerate() {
        sieve.at[fact.point.0].push((index, fact));
    }

    let mut machine = Machine::new(program, Mode::Proof);
    machine.keeps_stakes = true;
    let mut walker = Walker::new(&machine, SEED);
    let (mut broken, mut called) = (BTreeSet::new(), BTreeSet::new());
    let (mut spent, mut runs, mut last_news) = (0, 0, 0);
    // Where a while has brought nothing new, more is unlikely to.
    while spent < OVERTIME * effort.0 && (spent < effort.0 / 4 + 4 * last_news || runs < LEAST_RUNS) {
        let crowded =
            (spent > effort.0 / 4 && runs % 2 == 0).then(|| walker.walk_in_crowd(&mut sieve)).flatten();
        let Some(runner) = crowded.or_else(|| walker.walk(&mut sieve)) else { break };
        broken.extend(runner.failure().map(|failure| failure.span));
        called.extend(runner.is_built().then_some(Owner::Constructor(runner.run.setup.constructor)));
        runs += 1;
        spent = machine.fuel.spent() + runs * COST_OF_RUN;
        if std::mem::take(&mut sieve.has_news) {
            last_news = spent;
        }
    }

    let suspicious = !broken.is_empty()
        || extremes::wrong_run(program).is_some()
        || deep::is_suspicious(program)
        || suspects_memory(program);

    let reached: BTreeSet<PointId> =
        (0..program.points.len()).filter(|&at| sieve.reached[at]).map(PointId).collect();
    called.extend(reached.iter().map(|&point| program.point(point).owner).filter(|it| !it.is_constructor()));
    let kept: BTreeSet<usize> = sieve.at.iter().flatten().map(|(index, _)| *index).collect();
    let facts = candidates.into_iter().enumerate().filter(|(index, _)| kept.contains(index));
    Survey { facts: facts.map(|(_, fact)| fact).collect(), called, reached, suspicious, broken }
}

/// While guesses keep falling, a survey may take this many times its effort. Each that it misses costs a run of Boogie.
const OVERTIME: u64 = 8;
/// However costly its clauses are to check.
const LEAST_RUNS: u64 = 200;
/// The search starts with the same runs, so that it finds what a survey suspects.
pub(crate) const SEED: u64 = 1;
/// Setting a run up is work too, and may be all that there is.
pub(crate) const COST_OF_RUN: u64 = 32;

struct Sieve<'a> {
    /// For each point, the candidates that are left, each with its index.
    at: Vec<Vec<(usize, &'a Fact)>>,
    reached: Vec<bool>,
    /// A candidate was dropped, or a point was reached for the first time.
    has_news: bool,
}

impl Probe for Sieve<'_> {
    fn at_point(&mut self, point: PointId, scope: &mut Scope<'_>) {
        let before = self.at[point.0].len();
        scope.trusts_samples = true;
        // One that is too costly to evaluate is left to the prover.
        self.at[point.0].retain(|(_, fact)| scope.aside(&fact.expr).is_none_or(|truth| truth == Some(true)));
        self.has_news |=
            !std::mem::replace(&mut self.reached[point.0], true) || self.at[point.0].len() < before;
    }
}
