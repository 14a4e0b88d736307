//! Turns a failing run into what the user reads.

mod failures;
mod narrator;
mod results;
mod trace;

pub(crate) use narrator::show_call;
pub use trace::{Event, EventKind, Operation, Trace};

use crate::client::Run;
use crate::machine::{FailureKind, Fault, Machine};
use crate::search::{Flaw, Levels, is_real, try_run};
use narrator::Narrator;
use vislin_history::Level;
use vislin_model::{Diagnostic, MethodId, SourceMap};

/// What is wrong with an object, as far as runs can tell.
#[derive(Clone, Debug)]
pub enum Finding {
    /// Refuted: it panics, misuses a node, or returns what no level explains.
    WrongCode(Counterexample),
    /// Refuted: `method` breaks its declared level. It met `held` on every run that was judged.
    LevelTooStrong { method: MethodId, held: Level, counterexample: Counterexample },
    /// Unproved: no run refutes the code, but this one falsifies a clause or a mark.
    FalseAnnotation(Counterexample),
    /// Unproved: the code goes wrong with a hash function that was made up, but with no real one that was tried.
    UnlikelyHashes(Counterexample),
    /// This is no proof.
    Nothing,
}

#[derive(Clone, Debug)]
pub struct Counterexample {
    /// Its notes include the trace as text, and how to replay it.
    pub diagnostic: Diagnostic,
    pub trace: Trace,
    /// For [`replay`](crate::replay). It needs no quoting in a shell.
    pub token: String,
    /// The run has a 64-bit overflow, so a proof, which assumes that away, does not contradict it.
    pub overflows: bool,
}

impl Finding {
    pub fn counterexample(&self) -> Option<&Counterexample> {
        match self {
            Self::WrongCode(counterexample)
            | Self::LevelTooStrong { counterexample, .. }
            | Self::FalseAnnotation(counterexample)
            | Self::UnlikelyHashes(counterexample) => Some(counterexample),
            Self::Nothing => None,
        }
    }

    /// Whether the object itself is at fault, and not only its proof.
    pub fn refutes(&self) -> bool {
        matches!(self, Self::WrongCode(_) | Self::LevelTooStrong { .. })
    }
}

/// `held` has the level that each method met in a whole search, if there was one.
pub fn describe(
    machine: &Machine<'_>,
    sources: &SourceMap,
    run: &Run,
    held: Option<&[Level]>,
) -> (Finding, Trace) {
    let mut levels = Levels::new(machine);
    let (runner, flaw) = try_run(machine, &mut levels, run);
    let run = runner.run;
    let teller = Machine::narrator(machine.program, machine.mode);
    let (mut narrator, mut runner) = Narrator::tell(&teller, sources, &run);
    let Some(flaw) = flaw else { return (Finding::Nothing, narrator.trace) };

    let mut diagnostic = match (runner.failure(), flaw) {
        (Some(failure), _) => failures::diagnose(failure, &runner, &mut narrator, machine.program),
        (None, Flaw::TooStrong(method)) => {
            results::too_strong(method, held, &mut runner, &mut narrator, machine)
        }
        (None, _) => results::wrong(&mut runner, &mut narrator, machine),
    };
    let overflows = narrator.has_wrapped
        || runner
            .failure()
            .is_some_and(|failure| matches!(failure.kind, FailureKind::Fault(Fault::Overflow)));
    if narrator.has_wrapped {
        diagnostic
            .notes
            .push("a 64-bit atomic wraps around in this run, and the specification does not overflow".into());
    }
    let is_unlikely = flaw != Flaw::Breach && !is_real(machine, &run);
    if is_unlikely {
        diagnostic.message.insert_str(0, "with an unlikely hash function, ");
        diagnostic.help =
            "a proof covers every hash function: compare the keys themselves, and not only their hashes"
                .into();
    }
    let (mut trace, token) = (narrator.trace, run.to_token(machine.program, machine.mode));
    if let Some(culprit) = narrator.current {
        trace.operations[culprit].is_culprit = true;
    }
    diagnostic.notes.insert(0, format!("the run, from {trace}"));
    diagnostic.notes.push(format!("to run it again, add `--replay {token}`"));

    let counterexample = Counterexample { diagnostic, trace: trace.clone(), token, overflows };
    let finding = match flaw {
        _ if is_unlikely => Finding::UnlikelyHashes(counterexample),
        Flaw::Fault | Flaw::WrongResult => Finding::WrongCode(counterexample),
        Flaw::Breach => Finding::FalseAnnotation(counterexample),
        Flaw::TooStrong(method) => {
            let held = held.map_or(levels.held[method.0], |held| held[method.0].min(levels.held[method.0]));
            Finding::LevelTooStrong { method, held, counterexample }
        }
    };
    (finding, trace)
}

/// `a`, `a or b`, `a, b or c`.
fn enumerate(items: &[String], conjunction: &str) -> String {
    match items {
        [] => "nothing".to_owned(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} {conjunction} {last}", most.join(", ")),
    }
}

impl Trace {
    /// As in "`len()` sees `push(1)` and `pop()`".
    fn sight_of(&self, op: usize) -> Option<String> {
        let quoted = |&op: &usize| format!("`{}`", self.operations[op].call);
        let saw = self.operations[op].saw.as_ref()?;
        let seen: Vec<String> = saw.iter().map(quoted).collect();
        Some(format!("{} sees {}", quoted(&op), enumerate(&seen, "and")))
    }
}
