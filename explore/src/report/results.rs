//! Diagnostics for a history that the declared levels do not explain.

use super::{Narrator, enumerate};
use crate::client::Runner;
use crate::machine::Machine;
use crate::search::{Levels, assign, declared};
use vislin_history::{Level, OpId};
use vislin_model::{Diagnostic, MethodId, Span};

pub fn wrong(runner: &mut Runner<'_>, narrator: &mut Narrator<'_>, machine: &Machine<'_>) -> Diagnostic {
    let op = narrator.current.unwrap_or_default();
    let (span, label) = last_return(op, runner, narrator, machine);
    let message =
        format!("`{}` returns a result that the specification does not allow", narrator.function(op).name);
    let help = if narrator.trace.threads == 1 {
        "this goes wrong on one thread: compare the code with the specification"
    } else if machine.is_weak {
        "see which accesses are stale, and order them with a stronger ordering or a fence"
    } else {
        "see what another thread does between two accesses of one call; no clause or mark can mend this"
    };
    Diagnostic::new(span, message, help).label(label)
}

pub fn too_strong(
    method: MethodId,
    held_in_search: Option<&[Level]>,
    runner: &mut Runner<'_>,
    narrator: &mut Narrator<'_>,
    machine: &Machine<'_>,
) -> Diagnostic {
    let mut levels = Levels::new(machine);
    levels.judge(&runner.start, &mut runner.history);
    let held_here = levels.held[method.0];
    let explanation = levels.judge.explain(&runner.history).map(|found| found.lin).unwrap_or_default();
    let mut sights = Vec::new();
    for entry in explanation.iter().filter(|entry| runner.run.calls[entry.op].method == method) {
        let in_order = explanation.iter().map(|seen| seen.op).filter(|&seen| entry.vis.contains(seen));
        narrator.trace.operations[entry.op].saw = Some(in_order.collect());
        sights.extend(narrator.trace.sight_of(entry.op));
    }

    let methods = &machine.program.object.methods;
    let (name, claimed) = (&methods[method.0].code.name, declared(machine, method));
    let (held, extent) = match held_in_search {
        Some(held) => (held[method.0].min(held_here), "every run"),
        None => (held_here, "this run"),
    };
    let help = if machine.is_weak {
        let level = if held >= Level::Monotonic { "monotonic" } else { "basic" };
        format!("mark it `#[{level}]`, or keep `{name}` from reading stale values with stronger orderings")
    } else if held >= Level::Monotonic {
        format!("mark it `#[monotonic]`, or make `{name}` take one consistent snapshot")
    } else {
        format!(
            "make `{name}` see all that finished calls saw: no weaker level of an interleaving can be proved"
        )
    };
    let (span, label) = last_return(narrator.current.unwrap_or_default(), runner, narrator, machine);
    let message = format!("`{name}` is not {claimed}; it was {held} on {extent}");
    let mut diagnostic = Diagnostic::new(methods[method.0].level_span, message, help)
        .label("this level is too strong")
        .also(span, label)
        .note(format!("the run is explained if {}", sights.join(", and if ")));
    for (other, &held) in held_in_search.unwrap_or(&levels.held).iter().enumerate() {
        if other != method.0 && held < declared(machine, MethodId(other)) {
            diagnostic =
                diagnostic.also(methods[other].level_span, format!("this too: it was {held} on {extent}"));
        }
    }
    diagnostic
}

/// Where `op` returned, and what it could have returned at the declared levels.
fn last_return(
    op: OpId,
    runner: &mut Runner<'_>,
    narrator: &mut Narrator<'_>,
    machine: &Machine<'_>,
) -> (Span, String) {
    let mut levels = Levels::new(machine);
    assign(&mut runner.history, &levels.held);
    levels.judge.start_from(runner.start.clone());
    let mut allowed = levels.judge.allowed(&runner.history, op);
    allowed.sort();
    let function = narrator.function(op);
    let allowed: Vec<String> = allowed.iter().map(|result| result.show(&function.result)).collect();

    let operation = &mut narrator.trace.operations[op];
    let returns = format!("`{}` returns {}", operation.call, operation.result.as_deref().unwrap_or_default());
    let label = if allowed.is_empty() {
        format!("{returns}, but the specification panics at this call")
    } else {
        format!("{returns}, but the specification allows only {}", enumerate(&allowed, "or"))
    };
    operation.allowed = Some(allowed);
    (operation.returned_at.map_or(function.span, |at| narrator.trace.events[at].span), label)
}
