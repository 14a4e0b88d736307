//! Takes one object from its model to its verdict: the cache, the proof, and then the search.

use crate::args::{Args, Engine};
use crate::cache::{Cache, Checks};
use crate::discover::Crate;
use crate::fatal::Fatal;
use crate::panics;
use crate::verdict::{Outcome, Report, Verdict};
use std::cell::RefCell;
use std::path::Path;
use std::sync::Once;
use std::time::{Duration, Instant};
use vislin_boogie::{Dialect, Tools};
use vislin_explore::{Finding, Search};
use vislin_frontend::Found;
use vislin_model::{Assumption, Diagnostic, Object, Program, SourceMap};
use vislin_prove::{Filler, Ledger, Stage};

/// The most that a proof leaves of the timeout, so that a search can follow it.
const KEPT_FOR_SEARCH: Duration = Duration::from_secs(10);
const TOOL_HELP: &str = "run `cargo verify --doctor`; if Boogie and Z3 pass it, please report this input";

/// What is the same for all objects of a run.
pub struct Pipeline<'a> {
    args: &'a Args,
    /// There are none if we only search.
    solvers: Option<Solvers>,
    cache: Option<Cache>,
}

pub struct Solvers {
    pub tools: Tools,
    engine: Engine,
    precompiled: Once,
}

/// The work on one object.
struct Attempt<'a> {
    args: &'a Args,
    sources: &'a SourceMap,
    deadline: Instant,
    ledger: Ledger,
    announce: &'a dyn Fn(String),
}

impl Solvers {
    pub fn find(args: &Args) -> Result<Self, Fatal> {
        let tools = Tools::find(args.proof.boogie.as_deref(), args.proof.z3.as_deref())?;
        let engine = match (args.proof.engine, tools.dialect()) {
            (Some(Engine::Civl), Dialect::V3) => {
                return Err(Fatal::new("`--engine civl` needs Boogie 2.4, and this is Boogie 3").help(
                    "leave out `--engine` to check the step rendering, or name another with `--boogie`",
                ));
            }
            (Some(engine), _) => engine,
            (None, Dialect::V2) => Engine::Civl,
            (None, Dialect::V3) => Engine::Boogie,
        };
        Ok(Self { tools, engine, precompiled: Once::new() })
    }
}

impl<'a> Pipeline<'a> {
    /// There is a cache only if there is a `target_dir`.
    pub fn new(args: &'a Args, solvers: Option<Solvers>, target_dir: Option<&Path>) -> Self {
        let cache = solvers.as_ref().zip(target_dir).and_then(|(solvers, dir)| {
            Cache::new(dir, &format!("{:?}", (solvers.tools.fingerprint(), solvers.engine, args.proof.seed)))
        });
        Self { args, solvers, cache }
    }

    /// `progress` hears of each stage as it begins.
    pub fn verify<'c>(
        &self,
        krate: &'c Crate,
        found: &'c Found,
        progress: &dyn Fn(String),
    ) -> Result<Report<'c>, Fatal> {
        let (start, stages) = (Instant::now(), RefCell::new(Vec::new()));
        let announce = |stage: String| {
            progress(format!("{}: {stage}", found.name));
            stages.borrow_mut().push((stage, start.elapsed()));
        };
        let deadline = start + self.args.timeout;
        let checks = self
            .cache
            .as_ref()
            .map(|cache| cache.checks(krate.sources.file(found.span.file).path.as_ref(), &found.name));
        let ledger = Ledger::new(checks.iter().flat_map(Checks::read));
        let attempt =
            Attempt { args: self.args, sources: &krate.sources, deadline, ledger, announce: &announce };
        let outcome = match &found.object {
            Err(refusals) => Outcome::new(Verdict::Unsupported, refusals.clone()),
            // An annotation that nothing checks may have been meant for this object.
            Ok(_) if !krate.errors.is_empty() => Outcome {
                remark: Some("it is not verified until the errors elsewhere in its crate are mended".into()),
                ..Outcome::new(Verdict::Unsupported, Vec::new())
            },
            Ok(object) => panics::catch(|| self.decide(object, &attempt))
                .unwrap_or_else(|message| Ok(Outcome::unproved(found.span, message, panics::HELP)))?,
        };
        if let Some(checks) = checks {
            // Without them the next run is only slower.
            let _ = checks.write(&attempt.ledger.in_use());
        }
        Ok(Report { krate, found, outcome, stages: stages.into_inner(), elapsed: start.elapsed() })
    }

    fn decide(&self, object: &Object, attempt: &Attempt) -> Result<Outcome, Fatal> {
        let program = || Program::new(object.clone());
        let Some(solvers) = &self.solvers else {
            return match &self.args.search.replay {
                Some(token) => attempt.replay(&program(), token),
                None => {
                    let program = program();
                    Ok(attempt.look_past_assume_sc(
                        &program,
                        Outcome::of_search(attempt.search(&program), Vec::new()),
                    ))
                }
            };
        };
        let (entry, proof) = (self.cache.as_ref().map(|cache| cache.entry(object)), &self.args.proof);
        let wants_only_a_verdict = proof.emit.is_none() && !proof.suggest && !proof.weaken;
        if wants_only_a_verdict && entry.as_ref().is_some_and(|entry| entry.is_proved()) {
            return Ok(Outcome::new(Verdict::Proved { engine: solvers.engine, cached: true }, Vec::new()));
        }
        let program = program();
        (attempt.announce)("trying small runs".into());
        let mut filler = Filler::new(object, &program, attempt.sources);
        let mut outcome =
            attempt.look_past_assume_sc(&program, attempt.prove(&program, &mut filler, solvers));
        // The key promises the engine that was asked for. The cache would lose a warning.
        if outcome.verdict == (Verdict::Proved { engine: solvers.engine, cached: false })
            && outcome.diagnostics.is_empty()
            && let Some(Err(error)) = entry.map(|entry| entry.record_proof())
        {
            outcome.warning =
                Some(format!("could not keep the proof of `{}` in the cache: {error}", object.name));
        }
        if matches!(outcome.verdict, Verdict::Proved { .. }) {
            attempt.suggest(object, &filler, solvers, &mut outcome);
            attempt.weaken(&program, &filler, solvers, &mut outcome);
        }
        Ok(outcome)
    }
}

impl Attempt<'_> {
    fn prove(&self, program: &Program, filler: &mut Filler, solvers: &Solvers) -> Outcome {
        let early = filler.suspicious().then(|| self.search_beside(program, filler));
        let early = match early {
            Some(search) if search.finding.refutes() && self.args.proof.emit.is_none() => {
                return Outcome::of_search(search, Vec::new());
            }
            other => other,
        };
        let proof = self.run_solvers(filler, &program.object, solvers, early.is_some());
        // A run that goes wrong outweighs a proof. Unless it overflows, one of the two is a bug of ours.
        let rival = early.as_ref().and_then(|search| search.finding.counterexample());
        let (is_contested, is_our_bug) = (rival.is_some(), rival.is_some_and(|run| !run.overflows));
        let was_proved = matches!(proof.verdict, Verdict::Proved { .. });
        if was_proved && !is_contested {
            return proof;
        }
        let search = early.unwrap_or_else(|| self.search_beside(program, filler));
        let warning = (was_proved && is_our_bug)
            .then(|| format!("the proof and the search disagree; {}", panics::HELP));
        Outcome { files: proof.files, warning, ..Outcome::of_search(search, proof.diagnostics) }
    }

    fn run_solvers(
        &self,
        filler: &mut Filler,
        object: &Object,
        solvers: &Solvers,
        has_searched: bool,
    ) -> Outcome {
        solvers.precompiled.call_once(|| solvers.tools.precompile());
        let kept = if has_searched { Duration::ZERO } else { KEPT_FOR_SEARCH.min(self.args.timeout / 10) };
        let options = self.options(solvers, self.deadline - kept);
        let proof = match filler.prove(&solvers.tools, &options, &|stage| (self.announce)(describe(stage))) {
            Ok(proof) => proof,
            Err(error) => return Outcome::unproved(object.span, error.to_string(), TOOL_HELP),
        };
        let outcome = match proof.verdict {
            vislin_prove::Verdict::Proved { engine } => {
                let engine = if engine == vislin_prove::Engine::Civl { Engine::Civl } else { Engine::Boogie };
                Outcome::new(Verdict::Proved { engine, cached: false }, Vec::new())
            }
            vislin_prove::Verdict::Unproved(failures) => Outcome::new(Verdict::Unproved, failures),
            vislin_prove::Verdict::TimedOut => {
                Outcome::timed_out(&object.name, object.span, self.args.timeout)
            }
        };
        Outcome { files: proof.files, ..outcome }
    }

    fn options(&self, solvers: &Solvers, deadline: Instant) -> vislin_prove::Options {
        let engine = match solvers.engine {
            Engine::Civl => vislin_prove::Engine::Civl,
            Engine::Boogie => vislin_prove::Engine::Steps,
        };
        vislin_prove::Options {
            seed: self.args.proof.seed,
            ledger: self.ledger.clone(),
            ..vislin_prove::Options::new(engine, deadline)
        }
    }

    /// Adds the suggestions of `--suggest`. Each proof that it tries has the whole timeout.
    fn suggest(&self, object: &Object, filler: &Filler, solvers: &Solvers, outcome: &mut Outcome) {
        if !self.args.proof.suggest {
            return;
        }
        (self.announce)("leaving out each guessed clause".into());
        match filler.needs(&solvers.tools, &|| self.options(solvers, Instant::now() + self.args.timeout)) {
            Ok(needs) if needs.marks.is_empty() && needs.clauses.is_empty() => {
                outcome.remark = Some("the proof needs nothing that is not written".into())
            }
            Ok(needs) => outcome.diagnostics.extend(crate::suggest::warnings(&needs, object, self.sources)),
            Err(error) => outcome.warning = Some(format!("could not tell what the proof needs: {error}")),
        }
    }

    /// The same for `--weaken`.
    fn weaken(&self, written: &Program, filler: &Filler, solvers: &Solvers, outcome: &mut Outcome) {
        if !self.args.proof.weaken {
            return;
        }
        if written.object.assumptions.contains(&Assumption::WeakMemoryIgnored) {
            outcome.remark = Some("`--weaken` has nothing to go on under `assume_sc`".into());
            return;
        }
        (self.announce)("trying weaker orderings".into());
        let options = || self.options(solvers, Instant::now() + self.args.timeout);
        let completed = filler.completed();
        let (program, sources) =
            completed.as_ref().map_or((written, self.sources), |it| (&it.program, &it.sources));
        match vislin_prove::weaken(program, sources, &solvers.tools, &options) {
            Ok(warnings) if warnings.is_empty() => {
                outcome.remark = Some("no weaker ordering is proved".into())
            }
            Ok(warnings) => outcome.diagnostics.extend(warnings),
            Err(error) => outcome.warning = Some(format!("could not try weaker orderings: {error}")),
        }
    }

    /// The search is of the code as it is written, so it would miss the marks that were filled in.
    fn search_beside(&self, program: &Program, filler: &Filler) -> Search {
        let search = self.search(program);
        let is_void = filler.has_mended_marks() && matches!(search.finding, Finding::FalseAnnotation(_));
        if is_void { Search { finding: Finding::Nothing, ..search } } else { search }
    }

    fn search(&self, program: &Program) -> Search {
        (self.announce)("searching for a counterexample".into());
        let left = self.deadline.saturating_duration_since(Instant::now());
        vislin_explore::search(program, self.sources, &self.args.search.bounds(left))
    }

    /// Adds a warning of a fault that needs weak memory.
    fn look_past_assume_sc(&self, program: &Program, mut outcome: Outcome) -> Outcome {
        if outcome.verdict == Verdict::Refuted {
            return outcome;
        }
        let left = self.deadline.saturating_duration_since(Instant::now());
        match vislin_explore::weak_memory_finding(program, self.sources, &self.args.search.bounds(left)) {
            Finding::NeedsWeakMemory(run) if outcome.diagnostics.is_empty() => {
                outcome.diagnostics.push(run.diagnostic.clone());
                outcome.counterexample = Some(run);
            }
            Finding::NeedsWeakMemory(run) => outcome.diagnostics.push(run.diagnostic),
            finding if finding.refutes() => {
                return Outcome { files: outcome.files, ..Outcome::of_finding(finding, Vec::new()) };
            }
            _ => {}
        }
        outcome
    }

    fn replay(&self, program: &Program, token: &str) -> Result<Outcome, Fatal> {
        let replay = vislin_explore::replay(program, self.sources, token).map_err(Fatal::bad_token)?;
        let mut outcome = Outcome::of_finding(replay.finding, Vec::new());
        if outcome.counterexample.is_none() {
            outcome.remark = Some(format!("this run no longer fails, which is no proof:\n{}", replay.trace));
        }
        Ok(outcome)
    }
}

fn describe(stage: Stage) -> String {
    match stage {
        Stage::Steps { round, facts, left, all } => {
            let steps = if left == all { "the steps".into() } else { format!("{left} of the {all} steps") };
            let round = if round == 1 { String::new() } else { format!(", round {round}") };
            format!("checking {steps} with {facts} inferred facts{round}")
        }
        Stage::Guessing => "guessing more clauses".into(),
        Stage::Civl => "checking refinement in CIVL".into(),
        Stage::Vacuity => "checking that the proof is not vacuous".into(),
    }
}

impl Outcome {
    /// `failures` are the obligations that were not proved.
    fn of_finding(finding: Finding, mut failures: Vec<Diagnostic>) -> Self {
        if finding.refutes() {
            // No clause can mend wrong code, so they would only distract.
            failures.clear();
        }
        let verdict = if finding.refutes() { Verdict::Refuted } else { Verdict::Unproved };
        let counterexample = finding.counterexample().cloned();
        failures.splice(..0, counterexample.iter().map(|counterexample| counterexample.diagnostic.clone()));
        Self { counterexample, ..Self::new(verdict, failures) }
    }

    fn of_search(search: Search, failures: Vec<Diagnostic>) -> Self {
        let mut outcome = Self::of_finding(search.finding, failures);
        if outcome.counterexample.is_none() {
            let note = format!("found no counterexample, which is no proof: {}", search.coverage);
            match outcome.diagnostics.last_mut() {
                Some(last) => last.notes.push(note),
                None => outcome.remark = Some(note),
            }
        }
        Self { searched: Some(search.coverage.to_string()), ..outcome }
    }
}
