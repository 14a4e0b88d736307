//! An atomic inside a lock that no one takes for reading is only ever touched by the lock's holder.
//! Using it is local work, like using anything else that the lock guards.

use crate::{Expr, LockMode, Object, Place, Shape, Stmt, StmtKind};

pub fn demote_guarded_accesses(object: &mut Object) {
    let taken = |wanted: LockMode| -> Vec<Shape> {
        let stmts = object.methods.iter().flat_map(|method| method.code.stmts());
        let lock = |stmt: &Stmt| match &stmt.kind {
            StmtKind::Acquire { lock, mode } if *mode == wanted => Some(lock.shape()),
            _ => None,
        };
        stmts.filter_map(lock).collect()
    };
    let (mut exclusive, shared) = (taken(LockMode::Exclusive), taken(LockMode::Shared));
    exclusive.retain(|lock| !shared.contains(lock));

    for code in object.methods.iter_mut().map(|method| &mut method.code) {
        for block in &mut code.blocks {
            block.stmts.retain_mut(|stmt| match &stmt.kind {
                StmtKind::Access { cell, into, kind }
                    if kind.is_atomic() && exclusive.iter().any(|lock| lock.covers(&cell.shape())) =>
                {
                    let Some(into) = *into else { return false };
                    let local = Expr::local(into, code.locals[into.0].ty.clone());
                    let place = Place::new(local).expect("a local is a place");
                    stmt.kind = StmtKind::Assign { place, value: cell.expr().clone() };
                    true
                }
                _ => true,
            });
        }
    }
}
