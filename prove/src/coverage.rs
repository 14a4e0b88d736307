//! What the proof does not cover. An object that has any of it is not given to the solver.

use vislin_model::{AccessKind, Diagnostic, Memory, Object, Order, Ordering, Program, Stmt, StmtKind, Type};

/// One error for each such thing.
pub fn gaps(program: &Program) -> Vec<Diagnostic> {
    let object = &program.object;
    [weak_ordering(object), plain_access(object), second_pointer(object)].into_iter().flatten().collect()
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
        Some((order.written.unwrap_or(stmt.span), format!("`{}` is weaker than `SeqCst`", order.ordering)))
    };
    let (span, label) = stmts(object).find_map(weak).unwrap_or((object.span, String::new()));
    let help = "use `SeqCst` throughout, or add `assume_sc` to `#[object]`: the proof then treats every \
                ordering as `SeqCst`, and says nothing of the runs that only weak memory allows";
    let error = Diagnostic::new(span, "weak orderings cannot be proved yet", help);
    Some(error.label(label).note("the search found no fault under the orderings as written"))
}

fn orders(stmt: &StmtKind) -> Vec<Order> {
    match *stmt {
        StmtKind::Access { kind: AccessKind::Update { success, failure }, .. } => vec![success, failure],
        StmtKind::Access { kind: AccessKind::Load(order) | AccessKind::Store(order), .. }
        | StmtKind::Fence(order) => vec![order],
        _ => Vec::new(),
    }
}

fn plain_access(object: &Object) -> Option<Diagnostic> {
    let is_plain = |stmt: &&Stmt| matches!(stmt.kind, StmtKind::Access { kind, .. } if !kind.is_atomic());
    Some(Diagnostic::new(
        stmts(object).find(is_plain)?.span,
        "plain cells and nodes that are freed by hand cannot be proved yet",
        "keep the value in an atomic or in a lock, and free nodes with `defer_destroy`",
    ))
}

fn second_pointer(object: &Object) -> Option<Diagnostic> {
    let node = object.node.as_ref()?;
    let mut fields = node.fields.fields().iter().enumerate();
    let (_, field) = fields
        .find(|(index, field)| Some(*index) != node.link && field.ty.contains(&|ty| *ty == Type::Ptr))?;
    Some(Diagnostic::new(
        object.span,
        format!("nodes with pointers in `{}` cannot be proved yet", field.name),
        "give a node one pointer, to the next node",
    ))
}
