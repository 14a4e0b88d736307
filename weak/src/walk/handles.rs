//! The locks that stand for borrows of handles. Some of them need pass nothing on.

use super::Walker;
use vislin_model::{AccessKind, Op, Place, StmtKind};

impl Walker<'_> {
    /// Whether the call takes `lock` to make a guard. Each real guard can have a number that no other has had,
    /// so the call hears of nothing through it.
    pub(super) fn is_new_guard(&self, lock: &Place) -> bool {
        let is_awaited = |stmt: &StmtKind| match stmt {
            StmtKind::Await(is_free) if is_free.op == Op::Not => {
                is_free.args[0].op == Op::Contains && is_free.args[0].args == lock.expr().args
            }
            _ => false,
        };
        self.routine.function.stmts().any(|stmt| is_awaited(&stmt.kind))
    }

    /// Whether `lock` is a handle, and the method only loads atomics of the object itself. A run without
    /// such a call is a run too, so the next call on the handle does not follow from it.
    pub(super) fn only_looks_through(&self, lock: &Place) -> bool {
        let object = &self.program.object;
        let only_looks = |stmt: &StmtKind| match stmt {
            StmtKind::Access { kind, .. } => matches!(kind, AccessKind::Load(_)),
            StmtKind::Assign { place, .. } => !place.is_shared(),
            StmtKind::Acquire { lock, .. } => object.handle_at(&lock.shape()).is_some(),
            _ => true,
        };
        object.handle_at(&lock.shape()).is_some()
            && object.node.is_none()
            && !object.methods[self.method.0].may_modify()
            && self.routine.function.stmts().all(|stmt| only_looks(&stmt.kind))
    }
}
