//! Proves an object with the marks and clauses that it leaves out filled in.

use crate::{Engine, Options, Proof, Prover, Stage, ToolError, Verdict};
use std::borrow::Cow;
use std::collections::BTreeSet;
use vislin_boogie::Tools;
use vislin_complete::{Completed, Completion, Mark, Trial, Written};
use vislin_model::{Clause, Object, Program, SourceMap, Span};

pub struct Filler<'a> {
    object: &'a Object,
    sources: &'a SourceMap,
    /// What the next proof is of.
    current: Draft<'a>,
    /// Clauses have been looked for, whether or not any was found.
    has_guessed: bool,
}

struct Draft<'a> {
    prover: Prover<'a>,
    /// None for the object as it is written.
    completion: Option<Completion>,
    guessed: Vec<Clause>,
}

/// What a proof needed beyond what was written.
#[derive(Default)]
pub struct Needs {
    pub marks: Vec<Mark>,
    pub clauses: Vec<Written>,
}

impl<'a> Draft<'a> {
    /// The runs that weed the facts are longer than those that chose the guesses, and may break some more.
    fn of(mut completion: Completion, sources: &SourceMap) -> Self {
        loop {
            let completed = completion.completed(sources);
            let prover = Prover::with_sources(&completed.program, Cow::Owned(completed.sources));
            if !give_up(&mut completion, &completed.invariants, prover.broken_clauses(), Trial::Runs) {
                return Self { prover, completion: Some(completion), guessed: completed.invariants };
            }
        }
    }

    /// Proves it, and again without each guessed invariant that fails.
    fn prove(
        &mut self,
        sources: &SourceMap,
        tools: &Tools,
        options: &Options,
        progress: &dyn Fn(Stage),
    ) -> Result<Proof, ToolError> {
        loop {
            let proof = self.prover.prove(tools, options, progress)?;
            let Some(mut completion) = self.completion.clone() else { return Ok(proof) };
            if !give_up(&mut completion, &self.guessed, &proof.failed_clauses, Trial::Proof) {
                return Ok(proof);
            }
            *self = Self::of(completion, sources);
        }
    }
}

/// Says whether any of the `guessed` had `failed`.
fn give_up(completion: &mut Completion, guessed: &[Clause], failed: &BTreeSet<Span>, trial: Trial) -> bool {
    let failed: Vec<&Clause> = guessed.iter().filter(|clause| failed.contains(&clause.span)).collect();
    failed.iter().for_each(|clause| completion.give_up(&clause.expr, trial));
    !failed.is_empty()
}

impl<'a> Filler<'a> {
    /// An object that ties `abs` to its fields is first tried with no clause added. Boogie is not started.
    pub fn new(object: &'a Object, written: &Program, sources: &'a SourceMap) -> Self {
        let has_guessed = !vislin_complete::is_tied(object);
        let current = match if has_guessed { Completion::of(object) } else { Completion::of_marks(object) } {
            Some(completion) => Draft::of(completion, sources),
            None => Draft { prover: Prover::new(written, sources), completion: None, guessed: Vec::new() },
        };
        Self { object, sources, current, has_guessed }
    }

    /// Whether a concrete run went wrong, or broke a clause or a mark.
    pub fn suspicious(&self) -> bool {
        self.current.prover.suspicious()
    }

    /// Whether a run that breaks a mark of the object as it is written may only show what has been filled in.
    pub fn has_mended_marks(&self) -> bool {
        self.current.completion.as_ref().is_some_and(|it| !it.marks.is_empty() || !self.suspicious())
    }

    /// The object with all that has been filled in.
    pub fn completed(&self) -> Option<Completed> {
        self.current.completion.as_ref().map(|completion| completion.completed(self.sources))
    }

    pub fn prove(
        &mut self,
        tools: &Tools,
        options: &Options,
        progress: &dyn Fn(Stage),
    ) -> Result<Proof, ToolError> {
        let mut proof = self.current.prove(self.sources, tools, options, progress)?;
        if !matches!(proof.verdict, Verdict::Unproved(_))
            || self.suspicious()
            || self.current.prover.has_gaps()
        {
            return Ok(proof);
        }
        let mut held = self.current.completion.clone();
        let more = (!self.has_guessed).then(|| Completion::of(self.object)).flatten();
        if let Some(more) = more.filter(|more| more.adds_clauses()) {
            progress(Stage::Guessing);
            let mut draft = Draft::of(more, self.sources);
            let second = draft.prove(self.sources, tools, options, progress)?;
            match second.verdict {
                Verdict::Proved { .. } => {
                    self.current = draft;
                    return Ok(second);
                }
                Verdict::Unproved(_) => held = draft.completion,
                Verdict::TimedOut => {}
            }
        }
        if let Verdict::Unproved(errors) = &mut proof.verdict {
            errors
                .iter_mut()
                .for_each(|it| it.secondary.retain(|label| label.span.file.0 < self.sources.files.len()));
            errors
                .last_mut()
                .into_iter()
                .for_each(|last| last.notes.extend(held.iter().flat_map(|it| self.notes_on(it))));
        }
        Ok(proof)
    }

    fn notes_on(&self, completion: &Completion) -> impl Iterator<Item = String> + use<> {
        let note = |heading: &str, clauses: Vec<String>| {
            let lines: String = clauses.iter().map(|clause| format!("\n#[invariant({clause})]")).collect();
            (!lines.is_empty()).then(|| format!("{heading}{lines}"))
        };
        let on_object = completion.clauses(self.sources).into_iter().filter(|clause| clause.place.is_none());
        let held =
            note("these guesses held, but were not enough:", on_object.filter_map(|it| it.text).collect());
        let heading =
            "these held in every run, but were not proved; write one to see which step does not keep it:";
        held.into_iter().chain(note(heading, completion.unproved(self.sources)))
    }

    /// After a proof. Each guessed clause is left out if the steps verify without it, in a proof with its own `options`.
    pub fn needs(&self, tools: &Tools, options: &dyn Fn() -> Options) -> Result<Needs, ToolError> {
        let Some(mut completion) = self.current.completion.clone() else { return Ok(Needs::default()) };
        // One clause may be needed only to prove another, so each that goes gives the rest another turn.
        let mut left = completion.clauses(self.sources);
        while let Some(clause) = left.pop() {
            let smaller = completion.without(&clause.expr);
            let completed = smaller.completed(self.sources);
            let options = Options { engine: Engine::Steps, ..options() };
            let proof =
                Prover::new(&completed.program, &completed.sources).prove(tools, &options, &|_| {})?;
            if matches!(proof.verdict, Verdict::Proved { .. }) {
                completion = smaller;
                left = completion.clauses(self.sources);
            }
        }
        Ok(Needs { clauses: completion.clauses(self.sources), marks: completion.marks })
    }
}
