//! The clauses that speak of a call's own result. In a helper, several methods may come to one.

use std::collections::BTreeSet;
use vislin_model::{Clause, Diagnostic, Expr, Function, Object, Offer, Op, Span, StmtKind, graph, terms};

/// A clause on `could_return` that methods share is left to those of them that may return without `#[lin]`.
/// Each that remains must be about a value of the method's result type.
pub fn settle(object: &mut Object) -> Result<(), Diagnostic> {
    let looks_back = |code: &Function| graph::may_return_unmarked(&code.blocks);
    let wanted = object.methods.iter().map(|method| &method.code).filter(|code| looks_back(code));
    let wanted: BTreeSet<Span> =
        wanted.flat_map(clauses).filter(|it| it.expr.mentions(&Op::CouldReturn)).map(|it| it.span).collect();
    for code in object.methods.iter_mut().map(|method| &mut method.code).filter(|code| !looks_back(code)) {
        for stmt in code.blocks.iter_mut().flat_map(|block| &mut block.stmts) {
            if let StmtKind::Invariant(clauses) | StmtKind::LoopHead(clauses) = &mut stmt.kind {
                clauses.retain(|clause| !wanted.contains(&clause.span));
            }
        }
    }
    object.methods.iter().try_for_each(|method| check_types(&method.code))
}

fn clauses(code: &Function) -> impl Iterator<Item = &Clause> {
    code.stmts().flat_map(|stmt| stmt.kind.clauses())
}

fn check_types(code: &Function) -> Result<(), Diagnostic> {
    let is_misfit = |part: &Expr| {
        matches!(part.op, Op::CouldReturn | Op::Offer(Offer::Gave))
            && !terms::agree(&part.args[0].ty, &code.result)
    };
    let Some(clause) = clauses(code).find(|clause| clause.expr.contains(&is_misfit)) else { return Ok(()) };
    let message = format!("this speaks of a result that `{}` cannot have", code.name);
    let help = "give the value the method's result type, with `as` for each integer in it";
    Err(Diagnostic::new(clause.span, message, help).also(code.span, "this method gets here"))
}
