//! Diagnostics for a race, a use of what is freed or dropped, and a deadlock.

use super::{EventKind, Link, LinkKind, Narrator, enumerate};
use crate::Value;
use crate::client::Runner;
use crate::machine::{Address, Use, UseKind, Wait};
use vislin_model::{Diagnostic, Span, Type};

pub fn race([first, second]: &[Use; 2], name: &str, narrator: &mut Narrator<'_>) -> Diagnostic {
    let machine = narrator.machine;
    let earlier = narrator.event_of(first.serial);
    let rival = earlier.map(|event| narrator.trace.events[event].operation);
    let rival_name = rival.map_or(name, |op| &narrator.function(op).name);
    let deed = |op: Option<usize>, access: &Use| {
        let verb = match access.kind {
            UseKind::Touch => "uses",
            UseKind::AtomicRead => "loads",
            UseKind::AtomicWrite => "changes",
            UseKind::PlainRead => "reads",
            UseKind::PlainWrite => "writes",
            UseKind::Build => "builds",
            UseKind::Free => "frees",
        };
        let (place, operations) = (access.place.show(&machine.program.object), &narrator.trace.operations);
        let who = op.map(|op| format!("`{}` on thread {}", operations[op].call, operations[op].thread + 1));
        format!("{} {verb} {place}", who.as_deref().unwrap_or("another call"))
    };
    let (message, help) = match (machine.is_weak, second.kind) {
        (false, UseKind::Free) => (
            format!("`{name}` can free a node that `{rival_name}` still uses"),
            "finish with a node before the access that lets another call free it",
        ),
        (is_weak, _) => (
            match rival_name == name {
                true => format!("data race between two calls of `{name}`"),
                false => format!("data race between `{rival_name}` and `{name}`"),
            },
            match is_weak {
                true => "an acquire before the second access must read from a release after the first",
                false => "no ordering can mend this: keep the two apart, or make both of them atomic",
            },
        ),
    };
    let diagnostic = Diagnostic::new(second.span, message, help)
        .label(deed(narrator.current, second))
        .also(first.span, format!("{}, which does not happen before that", deed(rival, first)));
    if let (Some(from), Some(to)) = (earlier, narrator.event_of(second.serial)) {
        narrator.trace.events[from].remark.push("this is the first access of the race".into());
        narrator.trace.links.push(Link { from, to, kind: LinkKind::Races });
    }
    diagnostic
}

pub fn used_after_free(node: usize, span: Span, name: &str, narrator: &Narrator<'_>) -> Diagnostic {
    let freeing = narrator.freeing_of(node);
    let help = match freeing {
        Some((_, EventKind::Reclaim)) => {
            "a pointer is good only for as long as the guard that it was loaded under"
        }
        _ => {
            "another call can free a node between the load of its address and its use: defer that, or lock both out"
        }
    };
    let diagnostic = Diagnostic::new(span, format!("`{name}` uses a node after it is freed"), help);
    with_freeing(diagnostic.label(format!("{} has been freed", show(node))), freeing)
}

pub fn freed_twice(node: usize, span: Span, name: &str, narrator: &Narrator<'_>) -> Diagnostic {
    let help = "let only the one call that took a node out of the object free or retire it";
    let diagnostic = Diagnostic::new(span, format!("`{name}` frees a node twice"), help);
    with_freeing(
        diagnostic.label(format!("{} was already freed or retired", show(node))),
        narrator.freeing_of(node),
    )
}

pub fn dropped_twice(place: &Address, [first, second]: [Span; 2], narrator: &Narrator<'_>) -> Diagnostic {
    let place = place.show(&narrator.machine.program.object);
    let help = "keep a value that `ptr::read` moves out in a `ManuallyDrop` or a `MaybeUninit`, and let one call take it";
    let label = |span: Span, time: &str| {
        let is_collected = |event: &super::Event| event.span == span && event.kind == EventKind::Retire;
        match narrator.trace.events.iter().any(is_collected) {
            true => format!("the collector drops {place} with its node"),
            false => format!("{place} gets an owner here{time}"),
        }
    };
    let diagnostic = Diagnostic::new(second, "a value is dropped twice", help);
    match first == second {
        true => diagnostic.label(label(second, ", twice")),
        false => diagnostic.label(label(second, "")).also(first, label(first, " too")),
    }
}

pub fn deadlock(circle: &[Wait], span: Span, runner: &Runner<'_>, narrator: &mut Narrator<'_>) -> Diagnostic {
    let (object, culprit) = (&narrator.machine.program.object, narrator.current);
    let ops: Vec<usize> = circle.iter().map(|wait| runner.pending[wait.slot]).collect();
    let calls: Vec<String> =
        ops.iter().map(|&op| format!("`{}`", narrator.trace.operations[op].call)).collect();
    let help = "take locks in one order in every call, or let go of one before taking the next";
    let message = format!("deadlock: {} wait for each other", enumerate(&calls, "and"));
    let mut diagnostic = Diagnostic::new(span, message, help);
    for (index, wait) in circle.iter().enumerate() {
        let (lock, holder) = (wait.lock.show(object), &calls[(index + 1) % calls.len()]);
        let label = format!("{} waits for {lock}, which {holder} holds", calls[index]);
        if index == 0 {
            diagnostic = diagnostic.label(label);
        } else {
            diagnostic = diagnostic.also(wait.span, label);
            narrator.current = Some(ops[index]);
            narrator.add(EventKind::Wait, wait.span, format!("waits for {lock}"));
        }
    }
    narrator.current = culprit;
    diagnostic
}

fn with_freeing(diagnostic: Diagnostic, freeing: Option<(Span, EventKind)>) -> Diagnostic {
    match freeing {
        Some((span, EventKind::Free)) => diagnostic.also(span, "it is freed here"),
        Some((span, _)) => {
            diagnostic.also(span, "it is retired here, and freed when the guards of that time have gone")
        }
        None => diagnostic,
    }
}

fn show(node: usize) -> String {
    Value::Node(node).show(&Type::Ptr)
}
