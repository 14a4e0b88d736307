//! Failed obligations that only weak orderings call for, in the user's terms.

use vislin_model::{Diagnostic, Function, Program, Protocol, Span};

pub fn broken_protocol(protocol: Protocol, span: Span) -> Diagnostic {
    let (message, help) = match protocol {
        Protocol::NeverRepeats => (
            "this write may give its cell a value that it has had, so an exchange may read a write that it does not acquire",
            "make the cell's compare-exchanges `AcqRel`",
        ),
        Protocol::ReadsOnce => (
            "this load may be stale, and may be of a cell that the call has read before",
            "read the cells once each, in ascending or descending order, or add `assume_fresh` to `#[object]`",
        ),
        Protocol::KeepsTurn => (
            "this access may not be ordered with another call's: the cell that the call acquired may have changed since",
            "say in an `#[invariant]` why it has not, or make the call's compare-exchange `AcqRel`",
        ),
    };
    Diagnostic::new(span, message, help)
}

pub fn stale_clause(clause: Span, load: Span) -> Diagnostic {
    let help = "say only what is true of memory, and not of `abs`, until the call's next write; or make that load `Acquire`";
    Diagnostic::new(clause, "this clause may not hold if a load is stale", help)
        .also(load, "this load may be stale")
}

pub fn stale_result(span: Span) -> Diagnostic {
    let message = "this result may rest on a stale load, though the call has taken effect at a write";
    Diagnostic::new(span, message, "take the result from the access that is marked `#[lin]`")
}

pub fn mark_at_read(span: Span) -> Diagnostic {
    let message = "this mark follows a load that may be stale, and the call may change the state here";
    Diagnostic::new(span, message, "mark the write at which the call takes effect")
}

pub fn is_store(program: &Program, span: Span) -> bool {
    let mut stmts = program.object.code().flat_map(Function::stmts);
    stmts.any(|stmt| stmt.span == span && program.contention.is_ordered_store(&stmt.kind))
}

pub fn racing_store(store: Span, other: Span) -> Diagnostic {
    let help = "use `swap`, which always comes last in its cell's order; if the two cannot meet, say why in an `#[invariant]`";
    let error =
        Diagnostic::new(store, "this store may not be ordered with another call's write of the cell", help);
    if store == other {
        error.label("two calls may be here at once")
    } else {
        error.also(other, "another call may make this one")
    }
}
