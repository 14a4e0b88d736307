//! One run of Boogie on one rendering, with its answer put in terms of obligations.

use crate::{Engine, Options, ToolError};
use std::collections::BTreeSet;
use std::time::{Duration, Instant};
use vislin_boogie::{Failure, Job, Outcome, Tools};
use vislin_codegen::{Claim, Input, Kind, Obligation, Rendering};
use vislin_infer::Retirement;
use vislin_model::{Expr, Fact, Op, Owner, Program, SourceMap, Span};

/// The guesses that are still in play.
pub struct Attempt {
    candidates: Vec<Fact>,
    /// Those of the candidates that do not follow from others. Only these are rendered.
    pub facts: Vec<Fact>,
    invariants: Vec<Expr>,
    pub retirement: Retirement,
    try_keys: bool,
    /// Those of the object, in the last round.
    pub failed_clauses: BTreeSet<Span>,
}

impl Attempt {
    pub fn new(program: &Program, candidates: Vec<Fact>, retirement: Retirement) -> Self {
        let (facts, invariants) =
            (vislin_infer::essential(program, &candidates), vislin_infer::invariants(program));
        Self { candidates, facts, invariants, retirement, try_keys: true, failed_clauses: BTreeSet::new() }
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
    pub is_out_of_memory: bool,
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

impl Runner<'_> {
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

    pub fn check(&self, rendering: &Rendering, engine: Engine) -> Result<Checked, ToolError> {
        Ok(Checked::new(rendering, &self.tools.run(&self.job(rendering, engine))?))
    }

    pub fn job(&self, rendering: &Rendering, engine: Engine) -> Job {
        let time_left = self.options.deadline.saturating_duration_since(Instant::now());
        Job {
            civl: engine == Engine::Civl,
            seed: self.options.seed,
            time_limit: (engine == Engine::Steps)
                .then(|| (time_left / SHARE_OF_ONE_STEP).max(LEAST_TIME_FOR_A_STEP)),
            cancel: self.options.cancel.clone(),
            ..Job::new(rendering.text.as_str(), rendering.procedures, self.options.deadline)
        }
    }
}

impl Checked {
    pub fn new(rendering: &Rendering, outcome: &Outcome) -> Self {
        let obligation = |failure: &Failure| {
            std::iter::once(&failure.line)
                .chain(&failure.related)
                .find_map(|line| rendering.obligations.get(line))
                .cloned()
        };
        let suspects = outcome.undecided.iter().flat_map(|procedure| &procedure.suspects);
        Self {
            is_success: outcome.is_success(),
            failed: outcome.failures.iter().filter_map(obligation).collect(),
            stuck: suspects.filter_map(obligation).collect(),
            undecided: outcome.undecided.len(),
            is_out_of_memory: outcome.undecided.iter().any(|procedure| procedure.out_of_memory),
        }
    }

    pub fn clauses_at_fault(&self) -> BTreeSet<Span> {
        let clause = |it: &Obligation| if let Kind::Invariant(span) = it.kind { Some(span) } else { None };
        self.failed.iter().chain(&self.stuck).filter_map(clause).collect()
    }

    pub fn all(parts: Vec<Self>) -> Self {
        Self {
            is_success: parts.iter().all(|part| part.is_success),
            failed: parts.iter().flat_map(|part| part.failed.clone()).collect(),
            stuck: parts.iter().flat_map(|part| part.stuck.clone()).collect(),
            undecided: parts.iter().map(|part| part.undecided).sum(),
            is_out_of_memory: parts.iter().any(|part| part.is_out_of_memory),
        }
    }
}
