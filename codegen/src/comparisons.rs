//! Where code compares two pointers.
//!
//! In the model each node is new. Really it may get the address of one that was freed, so two pointers that
//! differ here may be equal there. Each comparison has to be shown not to depend on that.

use vislin_model::{Block, Expr, Jump, Op, Span, StmtKind, Type};

/// The comparisons of pointers, but for those with null, in the statement at `position`, or in the jump
/// after the last. Clauses are about nodes and not addresses, so theirs do not count.
pub fn at(block: &Block, position: usize) -> Vec<&Expr> {
    let evaluated = match block.stmts.get(position).map(|stmt| &stmt.kind) {
        Some(StmtKind::Invariant(_) | StmtKind::See { .. } | StmtKind::Note(_)) => Vec::new(),
        Some(stmt) => stmt.reads(),
        None => block.jump.reads().into_iter().collect(),
    };
    let mut found = Vec::new();
    for expr in evaluated {
        expr.visit(&mut |part| {
            let has_node = |side: &Expr| side.op != Op::Null && has_pointer(&side.ty);
            if part.op == Op::Eq && part.args.iter().all(has_node) && !found.contains(&part) {
                found.push(part);
            }
        });
    }
    found
}

pub fn has_pointer(ty: &Type) -> bool {
    ty.contains(&|ty| *ty == Type::Ptr)
}

/// Whether it can be stated only inside a quantifier, or has one of its own.
pub fn is_quantified(comparison: &Expr) -> bool {
    comparison.contains(&|part| matches!(part.op, Op::Bound(_)))
}

/// A branch has no place of its own, so it takes that of the statement before it.
pub fn span(block: &Block, position: usize) -> Option<Span> {
    match (block.stmts.get(position), &block.jump) {
        (Some(stmt), _) => Some(stmt.span),
        (None, Jump::Return { span, .. }) => Some(*span),
        (None, _) => block.stmts.last().map(|stmt| stmt.span),
    }
}
