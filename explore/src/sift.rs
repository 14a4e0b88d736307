//! Tries an object's marks on concrete runs, and drops the false guesses at its clauses.

use crate::client::Walker;
use crate::machine::{Machine, Mode, Probe, Scope};
use crate::survey::{COST_OF_RUN, SEED};
use std::collections::BTreeSet;
use vislin_model::{Expr, MethodId, Program};

/// In statements run and clauses evaluated.
const EFFORT: u64 = 250_000;
const LEAST_RUNS: u64 = 300;

/// A run panicked, or broke a clause or a mark.
pub struct WentWrong {
    /// The methods that it called.
    pub methods: BTreeSet<MethodId>,
}

/// The positions of the candidates that hold in every state of seeded random runs.
pub fn sift(program: &Program, candidates: &[&Expr]) -> Result<Vec<usize>, WentWrong> {
    let machine = Machine::new(program, Mode::Proof);
    let (mut walker, mut sieve) =
        (Walker::new(&machine, SEED), Sieve(candidates.iter().copied().enumerate().collect()));
    let mut runs = 0;
    while runs < LEAST_RUNS || machine.fuel.spent() + runs * COST_OF_RUN < EFFORT {
        // Short runs come first, since one that fails with few methods rules out many choices of marks.
        let short = (runs < LEAST_RUNS / 3)
            .then(|| walker.walk_with(1 + runs as usize % 3, runs as usize % 4, &mut sieve));
        let Some(runner) = short.unwrap_or_else(|| walker.walk(&mut sieve)) else { break };
        if runner.failure().is_some() {
            return Err(WentWrong { methods: runner.run.calls.iter().map(|call| call.method).collect() });
        }
        if runner.stop.is_none() {
            // No step leads to the first state, and that is all that some objects have.
            sieve.at_state(&mut Scope::new(&machine, &runner.world, None));
        }
        runs += 1;
    }
    Ok(sieve.0.into_iter().map(|(position, _)| position).collect())
}

struct Sieve<'a>(Vec<(usize, &'a Expr)>);

impl Probe for Sieve<'_> {
    fn at_state(&mut self, scope: &mut Scope<'_>) {
        scope.trusts_samples = true;
        self.0.retain(|(_, candidate)| scope.aside(candidate).is_none_or(|truth| truth == Some(true)));
    }
}
