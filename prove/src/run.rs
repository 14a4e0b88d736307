//! One run of Boogie on one rendering, with its answer put in terms of obligations.

use crate::{Engine, Options, ToolError};
use std::panic::resume_unwind;
use std::thread;
use std::time::{Duration, Instant};
use vislin_boogie::{Cancel, Failure, Job, Tools};
use vislin_codegen::{Claim, Input, Kind, Obligation, Rendering};
use vislin_infer::Retirement;
use vislin_model::{Expr, Fact, Op, Owner, Program, SourceMap};

/// The guesses that are still in play.
pub struct Attempt {
    candidates: Vec<Fact>,
    /// Those of the candidates that do not follow from others. Only these are rendered.
    pub facts: Vec<Fact>,
    invariants: Vec<Expr>,
    pub retirement: Retirement,
    try_keys: bool,
}

impl Attempt {
    pub fn new(program: &Program, candidates: Vec<Fact>, retirement: Retirement) -> Self {
        let (facts, invariants) =
            (vislin_infer::essential(program, &candidates), vislin_infer::invariants(program));
        Self { candidates, facts, invariants, retirement, try_keys: true }
    }

    /// Drops each guess that failed, or on which the solver got stuck. Says whether there was any.
    pub fn drop_failed(&mut self, program: &Program, checked: &Checked) -> bool {
        let (mut dropped, invariants) = (false, self.invariants.clone());
        for obligation in checked.failed.iter().chain(&checked.stuck) {
            match obligation.kind {
                Kind::Arrives(Claim::Fact(index), _)
                | Kind::Leaves(Claim::Fact(index), _)
                | Kind::SurvivesStaleRead(Claim::Fact(index)) => {
                    let failed = &self.facts[index];
                    if let Some(position) = self.candidates.iter().position(|candidate| candidate == failed) {
                        self.candidates.splice(position..=position, only_if_fresh(program, failed));
                    }
                }
                Kind::Guess(index) => self.invariants.retain(|guess| *guess != invariants[index]),
                Kind::KeysSeparate(_) => self.try_keys = false,
                _ => continue,
            }
            dropped = true;
        }
        self.facts = vislin_infer::essential(program, &self.candidates);
        dropped
    }
}

/// A fact that a stale read can break may still hold of the watched call, and help to prove its result.
fn only_if_fresh(program: &Program, fact: &Fact) -> Option<Fact> {
    let Owner::Method(method) = program.point(fact.point).owner else { return None };
    let is_fresh = Expr::predicate(Op::IsFresh, []);
    (program.weakness.follows_stale_reads(method) && !fact.expr.mentions(&Op::IsFresh))
        .then(|| Fact { point: fact.point, expr: is_fresh.implies(fact.expr.clone()) })
}

pub struct Checked {
    /// Every procedure verified. Nothing else in this struct is grounds for a proof.
    pub is_success: bool,
    pub failed: Vec<Obligation>,
    /// What the solver was working on when it gave up.
    pub stuck: Vec<Obligation>,
    /// The procedures that it gave up on.
    pub undecided: usize,
}

pub struct Runner<'a> {
    pub program: &'a Program,
    pub sources: &'a SourceMap,
    pub tools: &'a Tools,
    pub options: &'a Options,
}

/// One stuck step may take this share of the time that is left, so that the others are still heard.
const SHARE_OF_ONE_STEP: u32 = 6;
const LEAST_TIME_FOR_A_STEP: Duration = Duration::from_secs(10);

/// With fewer obligations than this, starting a second Boogie saves less than it costs.
const WORTH_SHARING: usize = 300;

impl Runner<'_> {
    /// Checks the step rendering. A large one is shared between two runs, if CIVL leaves a core free.
    pub fn check_steps(&self, attempt: &Attempt, cancel: &Cancel) -> Result<Checked, ToolError> {
        let whole = self.render(Engine::Steps, attempt);
        if self.engine() == Engine::Civl || whole.obligations.len() < WORTH_SHARING {
            return self.check(&whole, Engine::Steps, cancel);
        }
        let half =
            |parity| vislin_codegen::some_steps(self.input(attempt, ""), &|point| point.0 % 2 == parity);
        let (even, odd) = (half(0), half(1));
        assert_eq!(even.procedures + odd.procedures, whole.procedures, "each check is in one half");
        thread::scope(|scope| {
            let odd = scope.spawn(|| self.check(&odd, Engine::Steps, cancel));
            let even = self.check(&even, Engine::Steps, cancel);
            let (odd, even) = (odd.join().unwrap_or_else(|panic| resume_unwind(panic))?, even?);
            Ok(Checked {
                is_success: even.is_success && odd.is_success,
                failed: [even.failed, odd.failed].concat(),
                stuck: [even.stuck, odd.stuck].concat(),
                undecided: even.undecided + odd.undecided,
            })
        })
    }

    pub fn input<'b>(&'b self, attempt: &'b Attempt, command: &'b str) -> Input<'b> {
        Input {
            program: self.program,
            sources: self.sources,
            facts: &attempt.facts,
            invariants: &attempt.invariants,
            try_keys: attempt.try_keys,
            command,
        }
    }

    pub fn render(&self, engine: Engine, attempt: &Attempt) -> Rendering {
        let boogie = vislin_boogie::command_line(self.tools.dialect(), engine == Engine::Civl);
        match engine {
            Engine::Steps => vislin_codegen::steps(
                self.input(attempt, &format!("{boogie} {}.steps.bpl", self.program.object.name)),
            ),
            Engine::Civl => vislin_codegen::civl(
                self.input(attempt, &format!("{boogie} {}.civl.bpl", self.program.object.name)),
            ),
        }
    }

    pub fn check(
        &self,
        rendering: &Rendering,
        engine: Engine,
        cancel: &Cancel,
    ) -> Result<Checked, ToolError> {
        let time_left = self.options.deadline.saturating_duration_since(Instant::now());
        let job = Job {
            civl: engine == Engine::Civl,
            seed: self.options.seed,
            time_limit: (engine == Engine::Steps)
                .then(|| (time_left / SHARE_OF_ONE_STEP).max(LEAST_TIME_FOR_A_STEP)),
            cancel: cancel.clone(),
            ..Job::new(rendering.text.as_str(), rendering.procedures, self.options.deadline)
        };
        let outcome = self.tools.run(&job)?;
        let obligation = |failure: &Failure| {
            std::iter::once(&failure.line)
                .chain(&failure.related)
                .find_map(|line| rendering.obligations.get(line))
                .cloned()
        };
        Ok(Checked {
            is_success: outcome.is_success(),
            failed: outcome.failures.iter().filter_map(obligation).collect(),
            stuck: outcome
                .undecided
                .iter()
                .flat_map(|procedure| &procedure.suspects)
                .filter_map(obligation)
                .collect(),
            undecided: outcome.undecided.len(),
        })
    }
}
