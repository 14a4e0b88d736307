//! Says which access no rule covers, and what would help.

use crate::causes::Blame;
use crate::findings::{Ending, Hazard};
use crate::judge::Ruling;
use vislin_model::{Diagnostic, Function, Method, Object, Program, Span, StmtKind};

const LAST_RESORT: &str = "use `SeqCst` throughout, or add `assume_sc` to `#[object]`";

pub fn hazard(span: Span, hazard: Hazard, blame: Blame) -> Diagnostic {
    let message = match hazard {
        Hazard::Load => "this load may be stale: it may miss a write that an earlier read depends on",
        Hazard::Store => "this write may not come last in its cell's order",
        Hazard::Race => "this access may not be ordered with another call's, and so may race",
        Hazard::Node => "the making of this node may not happen before it is used here",
        Hazard::Retire => "this node may be retired before its unlinking can be seen",
    };
    let (culprit, label, help) = match blame {
        Blame::NotAcquired(read) => (
            read,
            "this read does not acquire",
            "make that read `Acquire` or `AcqRel`, or put `fence(Acquire)` after it",
        ),
        Blame::NotReleased(write) => (
            write,
            "this write does not release",
            "make that write `Release` or `AcqRel`, or put `fence(Release)` before it",
        ),
    };
    let error = Diagnostic::new(span, message, help);
    if culprit == span { error } else { error.also(culprit, label) }
}

pub fn stale_result(method: &Method, read: Span, ending: &Ending, would_be_basic: bool) -> Diagnostic {
    let name = &method.code.name;
    let help = if would_be_basic {
        format!(
            "mark `{name}` `#[basic]`: a call that changes nothing then need see only what happens before it"
        )
    } else {
        "add `assume_fresh` to `#[object]`: such results are then proved only for sequential consistency"
            .to_owned()
    };
    let error = Diagnostic::new(
        read,
        format!("this load may be stale, and the result of `{name}` may rest on it"),
        help,
    )
    .also(ending.span, "the call may return here with no write marked `#[lin]`");
    match ending.conduct.overtaken_at.filter(|later| *later != read) {
        Some(later) => error.also(later, "this may then bring newer values"),
        None => error,
    }
}

pub fn speculation(load: Span) -> Diagnostic {
    let help = "make the loads before it `Acquire`; a sequence lock needs a reader that writes nothing and begins \
                with the cell at which every call takes effect";
    Diagnostic::new(load, "this load may be stale: it may miss a write that an earlier read depends on", help)
}

pub fn mixed_clause(clause: Span, load: Span) -> Diagnostic {
    let help = "say what holds of each value in a clause of its own, or make the earlier load `Acquire`";
    Diagnostic::new(clause, "this clause relates values that may have been loaded in either order", help)
        .also(load, "this load may be stale")
}

/// What only an object with one cell may do.
pub fn needs_one_cell(program: &Program) -> Option<Diagnostic> {
    program.object.code().flat_map(Function::stmts).find_map(|stmt| {
        let what = match stmt.kind {
            StmtKind::Help { .. } => "helping",
            _ if stmt.kind.frees() => "freeing a node at once",
            _ => return None,
        };
        let message = format!("{what} is proved under weak orderings only in an object with one atomic cell");
        Some(Diagnostic::new(stmt.span, message, LAST_RESORT))
    })
}

/// What no check could mend.
pub fn unmet(ruling: &Ruling) -> Vec<Diagnostic> {
    let message = "this cannot be kept apart from a load beside it that may be stale";
    ruling.crowded.iter().map(|&span| Diagnostic::new(span, message, LAST_RESORT)).collect()
}

pub fn too_many_paths(object: &Object) -> Diagnostic {
    let message = format!("`{}` has too many paths for its orderings to be followed", object.name);
    Diagnostic::new(object.span, message, LAST_RESORT)
}

/// One error for each thing to change.
pub fn without_repeats(mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = Vec::new();
    errors.retain(|error| {
        let culprit = error.secondary.first().map_or(error.primary.span, |label| label.span);
        let keys = [(culprit, error.help.clone()), (error.primary.span, error.message.clone())];
        let is_new = keys.iter().all(|key| !seen.contains(key));
        seen.extend(keys);
        is_new
    });
    errors
}
