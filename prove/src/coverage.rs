//! What the proof does not cover. An object that has any of it is not given to the solver.

use vislin_model::{AccessKind, Diagnostic, Memory, Object, Order, Ordering, Program, Stmt, StmtKind};

/// One error for each such thing.
pub fn gaps(program: &Program) -> Vec<Diagnostic> {
    let object = &program.object;
    [weak_ordering(object), bypassed_lock(program)].into_iter().flatten().collect()
}

fn stmts(object: &Object) -> impl Iterator<Item = &Stmt> {
    object.methods.iter().map(|method| &method.code).chain(object.code()).flat_map(|code| code.stmts())
}

fn weak_ordering(object: &Object) -> Option<Diagnostic> {
    if object.memory != Memory::Weak {
        return None;
    }
    let weak = |stmt: &Stmt| {
        let order = orders(&stmt.kind).into_iter().find(|order| order.ordering != Ordering::SeqCst)?;
        Some((order.written.unwrap_or(stmt.span), format!(", and this one is `{}`", order.ordering)))
    };
    let (span, which) = stmts(object).find_map(weak).unwrap_or((object.span, String::new()));
    let help = "use `SeqCst` throughout, or add `assume_sc` to `#[object]`: the proof then treats every \
                ordering as `SeqCst`, and says nothing of the runs that only weak memory allows";
    let error = Diagnostic::new(span, format!("weak orderings cannot be proved yet{which}"), help);
    Some(error.note("the search found no fault under the orderings as written"))
}

fn orders(stmt: &StmtKind) -> Vec<Order> {
    match *stmt {
        StmtKind::Access { kind: AccessKind::Update { success, failure }, .. } => vec![success, failure],
        StmtKind::Access { kind: AccessKind::Load(order) | AccessKind::Store(order), .. }
        | StmtKind::Fence(order) => vec![order],
        _ => Vec::new(),
    }
}

fn bypassed_lock(program: &Program) -> Option<Diagnostic> {
    Some(Diagnostic::new(
        program.contention.bypassed_lock?,
        "freeing or copying a lock along with its node cannot be proved yet",
        "retire such a node with `defer_destroy`, or keep the lock in the object",
    ))
}
