//! Proves one object. Internal to `cargo verify`: no stable API.
//!
//! Concrete runs weed the guessed facts. Boogie then checks the step rendering with the rest, and
//! each fact that fails is dropped, until none does. A verdict only ever comes from ordinary runs
//! in which every procedure verified.

mod arithmetic;
mod coverage;
mod explain;
mod run;
mod vacuity;

pub use vislin_boogie::RunError as ToolError;

use run::{Attempt, Checked, Runner};
use std::collections::BTreeSet;
use std::thread;
use std::time::Instant;
use vislin_boogie::{Cancel, Dialect, Tools};
use vislin_codegen::Kind;
use vislin_explore::{Effort, Survey};
use vislin_infer::Retirement;
use vislin_model::{Diagnostic, PointId, Program, SourceMap};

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
}

/// What the prover is about to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// `round` counts from 1.
    Steps {
        round: usize,
        facts: usize,
    },
    Civl,
    Vacuity,
}

#[derive(Clone, Debug)]
pub enum Verdict {
    Proved { engine: Engine },
    Unproved(Vec<Diagnostic>),
    TimedOut,
}

#[derive(Clone, Debug)]
pub struct Proof {
    pub verdict: Verdict,
    /// The name and the text of each rendering, as last checked.
    pub files: Vec<(String, String)>,
}

pub struct Prover<'a> {
    program: &'a Program,
    sources: &'a SourceMap,
    survey: Survey,
}

fn survey(program: &Program, retirement: Retirement) -> Survey {
    let mut survey =
        vislin_explore::surviving(program, vislin_infer::candidates(program, retirement), Effort::default());
    survey.facts.extend(vislin_infer::stakes(program, &survey.facts, retirement));
    survey
}

impl<'a> Prover<'a> {
    /// Guesses facts and tries them on concrete runs. Boogie is not started.
    pub fn new(program: &'a Program, sources: &'a SourceMap) -> Self {
        Self { program, sources, survey: survey(program, Retirement::Evident) }
    }

    /// Whether one of those runs went wrong, or broke a clause or a mark.
    pub fn suspicious(&self) -> bool {
        self.survey.suspicious
    }

    pub fn prove(
        &self,
        tools: &Tools,
        options: &Options,
        progress: &dyn Fn(Stage),
    ) -> Result<Proof, ToolError> {
        let gaps = coverage::gaps(self.program);
        if !gaps.is_empty() {
            return Ok(Proof { verdict: Verdict::Unproved(gaps), files: Vec::new() });
        }
        let runner = self.runner(tools, options);
        let mut attempt = self.first_attempt();
        let verdict = match self.decide(&runner, &mut attempt, progress) {
            Err(ToolError::TimedOut) => Verdict::TimedOut,
            other => other?,
        };
        let file = |engine: Engine, kind: &str| {
            (format!("{}.{kind}.bpl", self.program.object.name), runner.render(engine, &attempt).text)
        };
        let civl = (runner.engine() == Engine::Civl).then(|| file(Engine::Civl, "civl"));
        Ok(Proof { verdict, files: std::iter::once(file(Engine::Steps, "steps")).chain(civl).collect() })
    }

    /// Whether the rendering of `options.engine` verifies, with no word from the other.
    pub fn check_alone(&self, tools: &Tools, options: &Options) -> Result<bool, ToolError> {
        let is_covered = coverage::gaps(self.program).is_empty();
        Ok(is_covered && self.infer(&self.runner(tools, options), options.engine)?.1.is_success)
    }

    /// The points from which no step can be taken, given all that the proof assumes there.
    pub fn vacuous_steps(&self, tools: &Tools, options: &Options) -> Result<BTreeSet<PointId>, ToolError> {
        let runner = self.runner(tools, options);
        vacuity::never_taken(&runner, &self.infer(&runner, Engine::Steps)?.0, &|_| true)
    }

    fn runner(&self, tools: &'a Tools, options: &'a Options) -> Runner<'a> {
        Runner { program: self.program, sources: self.sources, tools, options }
    }

    fn first_attempt(&self) -> Attempt {
        Attempt::new(self.program, self.survey.facts.clone(), Retirement::Evident)
    }

    /// Starts again with more guesses, if those might help. Says whether it did.
    fn widen(&self, attempt: &mut Attempt, checked: &Checked) -> bool {
        let helps = attempt.retirement == Retirement::Evident
            && checked.failed.iter().any(|it| it.kind == Kind::RetiredOnce);
        if helps {
            *attempt = Attempt::new(
                self.program,
                survey(self.program, Retirement::Thorough).facts,
                Retirement::Thorough,
            );
        }
        helps
    }

    /// Drops guesses until none fails, or something else does.
    fn infer(&self, runner: &Runner, engine: Engine) -> Result<(Attempt, Checked), ToolError> {
        let mut attempt = self.first_attempt();
        loop {
            let checked = runner.check(&runner.render(engine, &attempt), engine, &runner.options.cancel)?;
            if self.widen(&mut attempt, &checked) {
                continue;
            }
            let is_lost = !explain::failures(self.program, &checked.failed).is_empty();
            if is_lost || !attempt.drop_failed(self.program, &checked) {
                return Ok((attempt, checked));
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
            progress(Stage::Steps { round, facts: attempt.facts.len() });
            let (steps, civl) = self.check_both(runner, attempt, progress)?;
            if self.widen(attempt, &steps) {
                continue;
            }
            // With fewer facts, what failed with all of them would only fail again.
            let errors = explain::failures(self.program, &steps.failed);
            if !errors.is_empty() {
                return Ok(Verdict::Unproved(errors));
            }
            match civl {
                _ if attempt.drop_failed(self.program, &steps) => {}
                _ if !steps.is_success => {
                    return Ok(Verdict::Unproved(explain::undecided(self.program, &steps, Engine::Steps)));
                }
                Some(civl) if !civl.is_success => {
                    return Ok(Verdict::Unproved(explain::undecided(self.program, &civl, Engine::Civl)));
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

    /// The guesses are usually all right, so CIVL starts on them at once. Its answer is there
    /// exactly when it is wanted and the steps verify.
    fn check_both(
        &self,
        runner: &Runner,
        attempt: &Attempt,
        progress: &dyn Fn(Stage),
    ) -> Result<(Checked, Option<Checked>), ToolError> {
        let cancel = runner.options.cancel.child();
        thread::scope(|scope| {
            let civl = (runner.engine() == Engine::Civl).then(|| runner.render(Engine::Civl, attempt));
            let civl = civl.map(|rendering| {
                let cancel = &cancel;
                scope.spawn(move || runner.check(&rendering, Engine::Civl, cancel))
            });
            let steps = runner.check_steps(attempt, &cancel);
            let civl = civl.filter(|_| steps.as_ref().is_ok_and(|steps| steps.is_success)).map(|civl| {
                progress(Stage::Civl);
                civl.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            });
            cancel.cancel();
            Ok((steps?, civl.transpose()?))
        })
    }
}

impl Runner<'_> {
    fn engine(&self) -> Engine {
        if self.tools.dialect() == Dialect::V2 { self.options.engine } else { Engine::Steps }
    }
}
