//! Says so when an obligation may have failed for want of a lemma, which no clause and no mark can mend.

use vislin_codegen::{Claim, Kind, Obligation, Unknown};
use vislin_model::{Diagnostic, Function, Jump, Panic, Program, Span};

/// `error`, with the advice on such arithmetic in place of its own, if the obligation involves any.
pub fn blame(program: &Program, obligation: &Obligation, error: Diagnostic) -> Diagnostic {
    let Some((span, unknown)) = culprit(program, obligation) else { return error };
    let (what, advice) = match unknown {
        Unknown::Product => (
            "a product of two variables, or a shift of one by another",
            "make one side a constant, or write the very same product in the specification",
        ),
        Unknown::Quotient => (
            "a quotient by a variable",
            "make the divisor a constant, or write the very same quotient in the specification",
        ),
        Unknown::Bitwise => (
            "`&`, `|` and `^` between two variables",
            "make one side a constant or `1 << i`; of a mask, say `n.is_power_of_two() && mask == n - 1` in an \
             `#[invariant]` on the object",
        ),
    };
    let help =
        format!("the solver knows little of {what}, so this may be true and yet out of its reach: {advice}");
    let usual = format!("if that is not the cause: {}", error.help);
    let error = Diagnostic { help, ..error }.note(usual);
    if span == error.primary.span {
        error
    } else {
        error.also(span, "the solver does not know this arithmetic")
    }
}

fn culprit(program: &Program, obligation: &Obligation) -> Option<(Span, Unknown)> {
    let (object, code) = (&program.object, &program.routine(obligation.owner).function);
    let clause = match obligation.kind {
        Kind::Invariant(clause)
        | Kind::Arrives(Claim::Clause(clause), _)
        | Kind::Leaves(Claim::Clause(clause), _) => Some(clause),
        Kind::Result | Kind::SpecificationDefined | Kind::Arrives(Claim::Fact(_), _) => None,
        Kind::Safe(panic) if panic != Panic::Relock && panic != Panic::NullDereference => None,
        _ => return None,
    };
    let own = program.points.iter().flat_map(|point| &point.clauses);
    let mut clauses = object.invariants.iter().chain(own).filter(|it| Some(it.span) == clause);
    let in_function = |function: &Function| {
        let in_stmts =
            function.stmts().flat_map(|stmt| stmt.kind.reads().into_iter().map(|expr| (stmt.span, expr)));
        let returned = function.blocks.iter().filter_map(|block| match &block.jump {
            Jump::Return { value, span } => Some((*span, value)),
            _ => None,
        });
        in_stmts
            .chain(returned)
            .find_map(|(span, expr)| Some((span, Unknown::within(expr, Some(function), object)?)))
    };
    clauses
        .find_map(|clause| Some((clause.span, Unknown::within(&clause.expr, None, object)?)))
        .or_else(|| in_function(code))
        .or_else(|| in_function(object.spec_of(obligation.owner)))
}
