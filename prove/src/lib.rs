//! Proves one object. Internal to `cargo verify`: no stable API.
//!
//! Concrete runs weed the guessed facts. Boogie then checks the step rendering with the rest, and
//! each fact that fails is dropped, until none does. A verdict only ever comes from ordinary runs
//! in which every procedure verified.

mod arithmetic;
mod coverage;
mod explain;
mod filling;
mod ledger;
mod orderings;
mod round;
mod run;
mod vacuity;
mod weaken;

pub use filling::{Filler, Needs};
pub use ledger::Ledger;
pub use vislin_boogie::RunError as ToolError;
pub use vislin_codegen::Key;
pub use weaken::weaken;

use run::{Attempt, Checked, Runner};
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::time::Instant;
use vislin_boogie::{Cancel, Dialect, Tools};
use vislin_codegen::Kind;
use vislin_explore::{Effort, Survey};
use vislin_infer::Retirement;
use vislin_model::{Diagnostic, Fact, Program, SourceMap, Span};
use vislin_weak::Cover;

/// The rendering that has the last word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Engine {
    Civl,
    Steps,
}

#[derive(Clone, Debug)]
pub struct Options {
    /// Boogie 3 always stops after the steps.
    pub engine: Engine,
    pub deadline: Instant,
    /// For the solver.
    pub seed: Option<u32>,
    pub cancel: Cancel,
    pub ledger: Ledger,
}

impl Options {
    /// With no seed, and nothing proved yet.
    pub fn new(engine: Engine, deadline: Instant) -> Self {
        Self { engine, deadline, seed: None, cancel: Cancel::new(), ledger: Ledger::default() }
    }
}

/// What the prover is about to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// `round` counts from 1.
    Steps {
        round: usize,
        facts: usize,
        /// How many of all the steps have something left to check.
        left: usize,
        all: usize,
    },
    Civl,
    Vacuity,
    /// Before a second proof, with guessed clauses beside the written ones.
    Guessing,
}

#[derive(Clone, Debug)]
pub enum Verdict {
    Proved { engine: Engine },
    Unproved(Vec<Diagnostic>),
    TimedOut,
}

/// The answer of one rendering.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alone {
    Verifies,
    /// On the way, a step broke a claim of another call.
    FailsAfterInterference,
    Fails,
}

#[derive(Clone, Debug)]
pub struct Proof {
    pub verdict: Verdict,
    /// The name and the text of each rendering, as last checked.
    pub files: Vec<(String, String)>,
    /// The object's clauses that failed last, or on which the solver was stuck.
    pub failed_clauses: BTreeSet<Span>,
}

pub struct Prover<'a> {
    /// What is proved, with any checks that weak orderings call for.
    cover: Cover,
    /// Why no proof of it would count.
    gaps: Vec<Diagnostic>,
    sources: Cow<'a, SourceMap>,
    survey: Survey,
}

fn survey(Cover { program, apart, guesses, .. }: &Cover, retirement: Retirement) -> Survey {
    let mut candidates = vislin_infer::candidates(program, retirement);
    let more: Vec<Fact> = guesses.iter().filter(|guess| !candidates.contains(guess)).cloned().collect();
    candidates.extend(more);
    let mut survey = vislin_explore::surviving(program, candidates, Effort::default());
    survey.facts.extend(vislin_infer::stakes(program, &survey.facts, retirement));
    survey.facts.retain(|fact| apart.iter().all(|apart| apart.allows(fact)));
    survey
}

impl<'a> Prover<'a> {
    /// Guesses facts and tries them on concrete runs. Boogie is not started.
    pub fn new(program: &Program, sources: &'a SourceMap) -> Self {
        Self::with_sources(program, Cow::Borrowed(sources))
    }

    fn with_sources(program: &Program, sources: Cow<'a, SourceMap>) -> Self {
        let (cover, gaps) = match coverage::cover(program) {
            Ok(cover) => (cover, Vec::new()),
            Err(gaps) => (Cover::as_it_is(program), gaps),
        };
        Self { survey: survey(&cover, Retirement::Evident), cover, gaps, sources }
    }

    /// Whether one of those runs went wrong, or broke a clause or a mark.
    pub fn suspicious(&self) -> bool {
        self.survey.suspicious
    }

    fn broken_clauses(&self) -> &BTreeSet<Span> {
        &self.survey.broken
    }

    fn has_gaps(&self) -> bool {
        !self.gaps.is_empty()
    }

    pub fn prove(
        &self,
        tools: &Tools,
        options: &Options,
        progress: &dyn Fn(Stage),
    ) -> Result<Proof, ToolError> {
        if self.has_gaps() {
            return Ok(Proof {
                verdict: Verdict::Unproved(self.gaps.clone()),
                files: Vec::new(),
                failed_clauses: BTreeSet::new(),
            });
        }
        let runner = self.runner(tools, options);
        let mut attempt = self.first_attempt();
        let verdict = match self.decide(&runner, &mut attempt, progress) {
            Err(ToolError::TimedOut) => Verdict::TimedOut,
            Err(ToolError::OutOfMemory) => {
                Verdict::Unproved(vec![explain::out_of_memory(&self.cover.program)])
            }
            other => other?,
        };
        let file = |engine: Engine, kind: &str| {
            (format!("{}.{kind}.bpl", self.cover.program.object.name), runner.render(engine, &attempt).text)
        };
        let civl = (runner.engine() == Engine::Civl).then(|| file(Engine::Civl, "civl"));
        Ok(Proof {
            verdict,
            files: std::iter::once(file(Engine::Steps, "steps")).chain(civl).collect(),
            failed_clauses: attempt.failed_clauses,
        })
    }

    /// What the rendering of `options.engine` says, with no word from the other.
    pub fn check_alone(&self, tools: &Tools, options: &Options) -> Result<Alone, ToolError> {
        if self.has_gaps() {
            return Ok(Alone::Fails);
        }
        Ok(self.infer(&self.runner(tools, options), options.engine)?.1)
    }

    /// The places from which no step can be taken, given all that the proof assumes there.
    pub fn vacuous_steps(&self, tools: &Tools, options: &Options) -> Result<BTreeSet<Span>, ToolError> {
        let runner = self.runner(tools, options);
        let points = vacuity::never_taken(&runner, &self.infer(&runner, Engine::Steps)?.0, &|_| true)?;
        Ok(points.into_iter().map(|point| self.cover.program.point(point).span).collect())
    }

    fn runner<'b>(&'b self, tools: &'b Tools, options: &'b Options) -> Runner<'b> {
        Runner { program: &self.cover.program, sources: &self.sources, tools, options }
    }

    fn first_attempt(&self) -> Attempt {
        Attempt::new(&self.cover.program, self.survey.facts.clone(), Retirement::Evident)
    }

    /// Starts again with more guesses, if those might help. Says whether it did.
    fn widen(&self, attempt: &mut Attempt, checked: &Checked) -> bool {
        let helps = attempt.retirement == Retirement::Evident
            && checked.failed.iter().any(|it| it.kind == Kind::RetiredOnce);
        if helps {
            *attempt = Attempt::new(
                &self.cover.program,
                survey(&self.cover, Retirement::Thorough).facts,
                Retirement::Thorough,
            );
        }
        helps
    }

    /// Drops guesses until none fails, or something else does.
    fn infer(&self, runner: &Runner, engine: Engine) -> Result<(Attempt, Alone), ToolError> {
        let (mut attempt, mut failure) = (self.first_attempt(), Alone::Fails);
        loop {
            let checked = runner.check(&runner.render(engine, &attempt), engine)?;
            if self.widen(&mut attempt, &checked) {
                continue;
            }
            if checked.failed.iter().any(|it| matches!(it.kind, Kind::Leaves(..))) {
                failure = Alone::FailsAfterInterference;
            }
            let is_lost = !explain::failures(&self.cover.program, &checked.failed).is_empty();
            if is_lost || !attempt.drop_failed(&self.cover.program, &checked) {
                return Ok((attempt, if checked.is_success { Alone::Verifies } else { failure }));
            }
        }
    }

    fn decide(
        &self,
        runner: &Runner,
        attempt: &mut Attempt,
        progress: &dyn Fn(Stage),
    ) -> Result<Verdict, ToolError> {
        for round in 1.. {
            let (steps, civl) = runner.round(attempt, round, progress)?;
            if self.widen(attempt, &steps) {
                continue;
            }
            attempt.failed_clauses = steps.clauses_at_fault();
            // With fewer facts, what failed with all of them would only fail again.
            let errors = explain::failures(&self.cover.program, &steps.failed);
            if !errors.is_empty() {
                return Ok(Verdict::Unproved(self.cover.explain(errors)));
            }
            match civl {
                _ if attempt.drop_failed(&self.cover.program, &steps) => {}
                _ if !steps.is_success => {
                    return Ok(Verdict::Unproved(explain::undecided(
                        &self.cover.program,
                        &steps,
                        Engine::Steps,
                    )));
                }
                Some(civl) if !civl.is_success => {
                    return Ok(Verdict::Unproved(explain::undecided(
                        &self.cover.program,
                        &civl,
                        Engine::Civl,
                    )));
                }
                _ => break,
            }
        }
        let errors = vacuity::unmet_requirements(runner, attempt, &self.survey.called, progress)?;
        Ok(if errors.is_empty() {
            Verdict::Proved { engine: runner.engine() }
        } else {
            Verdict::Unproved(errors)
        })
    }
}

impl Runner<'_> {
    fn engine(&self) -> Engine {
        if self.tools.dialect() == Dialect::V2 { self.options.engine } else { Engine::Steps }
    }
}
