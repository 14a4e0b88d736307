//! Diagnostics for a run that ends in a fault, or in a false clause or mark.

use super::{EventKind, Narrator, memory};
use crate::Value;
use crate::client::Runner;
use crate::machine::{Breach, ClausePlace, Failure, FailureKind, Fault, Remedy};
use vislin_model::{Diagnostic, Function, Level, Panic, Program, Span, Type};

const CODE_SEEMS_RIGHT: &str = "no run that was searched refutes the code itself";
const NO_MARK: &str = "the specification did give this result at another instant of the call. Other threads \
                       decide which, so no fixed mark may work: remove `#[lin]` from this path, since a call that \
                       changes nothing needs none";
const HELP: &str = "the result is right if a pending call takes effect just before, which no mark of that call's \
                    own can say: write `#[lin(after = cell)]`, with the cell that it wrote";

pub fn diagnose(
    failure: &Failure,
    runner: &Runner<'_>,
    narrator: &mut Narrator<'_>,
    program: &Program,
) -> Diagnostic {
    let constructor = &program.constructors[runner.run.setup.constructor.0].function;
    let function = narrator.current.map_or(constructor, |op| narrator.function(op));
    let span = failure.span;
    let diagnostic = match &failure.kind {
        FailureKind::Fault(fault) => of_fault(fault, span, &function.name, runner, narrator),
        FailureKind::Breach(Breach::Clause { place, values }) => {
            let diagnostic = of_clause(*place, span, function, runner, narrator);
            if values.is_empty() {
                diagnostic
            } else {
                diagnostic.note(format!("at the end, {}", values.join("\n  and ")))
            }
        }
        FailureKind::Breach(breach) => {
            let level =
                narrator.current.map(|op| program.object.methods[runner.run.calls[op].method.0].level);
            let by_tags = narrator.current.filter(|_| level == Some(Level::MonotonicReads));
            of_mark(breach, span, function, level, by_tags.and_then(|op| narrator.trace.sight_of(op)))
        }
    };
    if let FailureKind::Breach(Breach::Clause { place: ClausePlace::Waiting(slot), .. }) = failure.kind {
        narrator.current = Some(runner.pending[slot]);
    }
    narrator.add(EventKind::Failure, span, format!("^^^ {}", diagnostic.primary.text));
    diagnostic
}

fn of_fault(
    fault: &Fault,
    span: Span,
    name: &str,
    runner: &Runner<'_>,
    narrator: &mut Narrator<'_>,
) -> Diagnostic {
    let node = |node: &usize| Value::Node(*node).show(&Type::Ptr);
    match fault {
        Fault::Panic(panic) => {
            let what = match panic {
                Panic::IndexOutOfBounds => "an index is out of bounds",
                Panic::MissingKey => "a key is missing",
                Panic::NullDereference => "a null pointer is dereferenced",
                Panic::Unwrap => "an `unwrap` fails",
                Panic::Underflow => "arithmetic underflows",
                Panic::Overflow => "arithmetic overflows",
                Panic::DivisionByZero => "a division is by zero",
                Panic::Uninitialized => "a value is read before it was written",
                Panic::InvalidOrdering => "an atomic operation is given an ordering that it cannot have",
                Panic::InvalidVariant => "a number that no variant has is transmuted",
                Panic::Assertion => "an assertion fails",
                Panic::Unreachable
                | Panic::InSomeOrder
                | Panic::UnknownMemory
                | Panic::LargeTag
                | Panic::Protocol(_) => "a panic is reached",
                Panic::Relock => {
                    let help = "drop the first guard before, or use it again if both are for the same lock";
                    return Diagnostic::new(
                        span,
                        format!("`{name}` takes a lock that it already holds"),
                        help,
                    )
                    .label("this can wait for ever, or panic");
                }
            };
            let help = "handle this case; if the arguments are to blame, rule them out with `#[requires]`";
            Diagnostic::new(span, format!("{what} in `{name}`"), help).label(what)
        }
        Fault::Race(uses) => memory::race(uses, name, narrator),
        Fault::UsedAfterFree(node) => memory::used_after_free(*node, span, name, narrator),
        Fault::FreedTwice(node) => memory::freed_twice(*node, span, name, narrator),
        Fault::DroppedTwice { place, first } => memory::dropped_twice(place, [*first, span], narrator),
        Fault::Deadlock(circle) => memory::deadlock(circle, span, runner, narrator),
        Fault::Overflow => {
            let help = "use `checked_add` or `saturating_add`, or bound the arguments with `#[requires]`";
            Diagnostic::new(span, format!("arithmetic overflows in `{name}`"), help)
                .label("this panics in a debug build, and the specification does not overflow")
        }
        Fault::SpecNewPanics => {
            let help = format!("rule these arguments out with `#[requires]` on the object's `{name}`");
            Diagnostic::new(
                span,
                format!("the specification's `{name}` panics on arguments that the object accepts"),
                help,
            )
            .label("this panics")
        }
        Fault::RetiredReachable(retired) => {
            let help = "move every pointer of the object past a node before you retire it";
            Diagnostic::new(span, format!("`{name}` retires a node that is still reachable"), help)
                .label(format!("{} can still be reached from the object", node(retired)))
        }
        Fault::LinkedRetired(retired) => {
            let help = "check that the node is still in the object in the same step that stores it";
            Diagnostic::new(span, format!("`{name}` makes a retired node reachable"), help)
                .label(format!("{} was retired, and can now be reached from the object", node(retired)))
        }
        Fault::RetiredTwice(retired) => Diagnostic::new(
            span,
            format!("`{name}` retires a node twice"),
            "let only the call that unlinked a node retire it",
        )
        .label(format!("{} was already retired", node(retired))),
    }
}

fn of_clause(
    place: ClausePlace,
    span: Span,
    mover: &Function,
    runner: &Runner<'_>,
    narrator: &Narrator<'_>,
) -> Diagnostic {
    let name = &mover.name;
    let (message, advice) = match place {
        ClausePlace::Object if narrator.current.is_none() => (
            format!("this clause is false after `{name}`"),
            "correct the clause, or the first state of one of the two types",
        ),
        ClausePlace::Object => (
            format!("this clause is false after a step of `{name}`"),
            "weaken the clause, or move `#[lin]` to the step that changes what it speaks of",
        ),
        ClausePlace::Own => (format!("this clause is false when `{name}` reaches it"), "correct the clause"),
        ClausePlace::Waiting(slot) => (
            format!(
                "this clause is false after another thread's `{name}`, while `{}` waits here",
                narrator.function(runner.pending[slot]).name
            ),
            "state only what stays true whatever other threads do",
        ),
    };
    let diagnostic =
        Diagnostic::new(span, message, format!("{advice}; {CODE_SEEMS_RIGHT}")).label("this is false");
    let own =
        narrator.trace.events.iter().rev().take_while(|event| Some(event.operation) == narrator.current);
    let last = |kind| own.clone().find(|event| event.kind == kind);
    match last(EventKind::Write).or(last(EventKind::Lin)).filter(|_| place != ClausePlace::Own) {
        Some(change) => diagnostic.also(change.span, "after this"),
        None => diagnostic,
    }
}

/// `sight` says what a `#[monotonic(reads)]` call sees.
fn of_mark(
    breach: &Breach,
    span: Span,
    function: &Function,
    level: Option<Level>,
    sight: Option<String>,
) -> Diagnostic {
    let name = &function.name;
    let say_what_it_sees =
        "say in an `#[invariant]`, on the loop or between the reads, how `view` stands to what has been read";
    let report = |message: String, label: &str, advice: &str| {
        Diagnostic::new(span, message, format!("{advice}; {CODE_SEEMS_RIGHT}")).label(label)
    };
    let move_mark = "move `#[lin]` to the access at which the call takes effect";
    let by_tags = |label: &str, sight: &str| {
        let advice =
            "add what it must see with `#[vis(..)]`, or use plain `#[monotonic]` and let the prover choose";
        report(format!("the writers of what `{name}` read do not justify its result"), label, advice)
            .note(format!("by those writers {sight}; another `vis` would justify the result"))
    };
    match (breach, sight) {
        (Breach::WrongResult { returned, expected, remedy }, sight) => {
            let (returned, expected) = (returned.show(&function.result), expected.show(&function.result));
            let label = format!("this returns {returned}, but the specification gave {expected}");
            match sight {
                Some(sight) => by_tags(&label, &sight),
                None => report(
                    format!("this result differs from the specification's at the `#[lin]` of `{name}`"),
                    &label,
                    match remedy {
                        _ if level == Some(Level::Monotonic) => say_what_it_sees,
                        Remedy::NoMark => NO_MARK,
                        Remedy::Help => HELP,
                        Remedy::Unknown => move_mark,
                    },
                ),
            }
        }
        (Breach::VisDoesNotReplay, sight) => by_tags(
            "replaying what it sees gives another operation a wrong result",
            &sight.unwrap_or_default(),
        ),
        (Breach::SpecPanics(panic), _) => report(
            format!("the specification of `{name}` panics at this `#[lin]`"),
            "the call cannot take effect yet",
            move_mark,
        )
        .also(*panic, "this panics"),
        (Breach::SecondLin, _) => report(
            format!("`{name}` passes `#[lin]` twice, and changes the state"),
            "this is the second time",
            "a call that changes the state must pass `#[lin]` exactly once",
        ),
        (Breach::NoOneWaits, _) => report(
            format!("`{name}` helps a call that is not there"),
            "no other call waits at this cell",
            "a call waits at the cell that it wrote last, from a clause on `was_helped` that comes before its next access",
        ),
        (Breach::SeesUnlinearized, _) => report(
            "`#[vis]` adds an operation that is not a linearized modifier".to_owned(),
            "this set is too large",
            "add only operations that have passed `#[lin]` and changed the state",
        ),
        (Breach::NoLin | Breach::Clause { .. }, _) => report(
            format!("`{name}` returns without `#[lin]`"),
            "the specification never gave this result without changing its state",
            "mark the access at which the call takes effect on this path, or say with `was_helped` that it \
             does in another call's step",
        ),
    }
}
