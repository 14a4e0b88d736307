//! Turns a failing run into what the user reads.

mod failures;
mod kind;
mod memory;
mod narrator;
mod order;
mod results;
mod trace;

pub use kind::FaultKind;
pub(crate) use narrator::show_call;
pub use trace::{Event, EventKind, Link, LinkKind, Operation, Trace};

use crate::client::Run;
use crate::machine::{FailureKind, Fault, Machine};
use crate::search::{Flaw, Levels, find_mend, is_real, try_run};
use narrator::Narrator;
use vislin_history::Level;
use vislin_model::{Diagnostic, Memory, MethodId, SourceMap, Span};

/// What is wrong with an object, as far as runs can tell.
#[derive(Clone, Debug)]
pub enum Finding {
    /// Refuted: it panics, deadlocks, misuses memory, or returns what no level explains.
    WrongCode(Counterexample),
    /// Refuted: `method` breaks its declared level. It met `held` on every run that was judged.
    LevelTooStrong { method: MethodId, held: Level, counterexample: Counterexample },
    /// Unproved: no run refutes the code, but this one falsifies a clause or a mark.
    FalseAnnotation(Counterexample),
    /// Unproved: the code goes wrong with a hash function that was made up, but with no real one that was tried.
    UnlikelyHashes(Counterexample),
    /// A warning: the object has `assume_sc`, and this run is no interleaving.
    NeedsWeakMemory(Counterexample),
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
    /// None if only a clause or a mark is false.
    pub fault: Option<FaultKind>,
}

impl Finding {
    pub fn counterexample(&self) -> Option<&Counterexample> {
        match self {
            Self::WrongCode(counterexample)
            | Self::LevelTooStrong { counterexample, .. }
            | Self::FalseAnnotation(counterexample)
            | Self::NeedsWeakMemory(counterexample)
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
    let failure = runner.failure().map(|failure| &failure.kind);
    let has_race = matches!(failure, Some(FailureKind::Fault(Fault::Race(_))));
    let fault = match (failure, flaw) {
        (Some(FailureKind::Fault(fault)), _) => Some(FaultKind::of(fault, machine.is_weak)),
        (_, Some(Flaw::WrongResult)) => Some(FaultKind::Result),
        (_, Some(Flaw::TooStrong(_))) => Some(FaultKind::Level),
        _ => None,
    };
    let (run, teller) = (runner.run, machine.narrator());
    let (mut narrator, mut runner) = Narrator::tell(&teller, sources, &run, has_race);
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
    if machine.is_weak {
        let passed: Vec<Span> = narrator.trace.events.iter().map(|event| event.span).collect();
        diagnostic.suggestion = find_mend(machine, &run, &passed).and_then(|mend| {
            mend.suggestion(
                sources,
                format!("with `{}` here, a new search does not find this fault", mend.to),
            )
        });
    }
    diagnostic.is_warning = machine.is_weak && machine.program.object.memory == Memory::AssumedSequential;
    let is_warning = diagnostic.is_warning;
    if is_warning {
        diagnostic.message.insert_str(0, "under weak memory, ");
        diagnostic.notes.push("`assume_sc` leaves this run out of the verdict, but Rust allows it".into());
    }
    let (mut trace, token) = (narrator.trace, run.to_token(machine));
    if let Some(culprit) = narrator.current {
        trace.operations[culprit].is_culprit = true;
    }
    diagnostic.notes.insert(0, format!("the run, from {trace}"));
    diagnostic.notes.push(format!("to run it again, add `--replay {token}`"));

    let counterexample = Counterexample { diagnostic, trace: trace.clone(), token, overflows, fault };
    let finding = match flaw {
        _ if is_warning => Finding::NeedsWeakMemory(counterexample),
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
