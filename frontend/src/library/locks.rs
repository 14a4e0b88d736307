//! `Mutex` and `RwLock`. Their guards are released in `eval::drops`.

use crate::eval::prelude::*;
use vislin_model::LockMode;

impl Lowerer<'_> {
    pub(super) fn lock_method(&mut self, lock: &Place, call: &Call) -> Lowering<Value> {
        let ty = self.types.resolve(&lock.ty);
        let kind = match (&ty.head, call.parts()) {
            (Head::Lock(kind), _) => *kind,
            (_, ("into_inner", [])) => return Ok(self.panic(Panic::Unreachable)),
            _ => return self.no_method(lock, call),
        };
        let contents = self.pinned(lock)?.retyped(ty.arg(0));
        let value = match (call.parts(), kind.has_readers) {
            (("lock", []), false) | (("write", []), true) => self.acquire(&contents, LockMode::Exclusive)?,
            (("read", []), true) => self.acquire(&contents, LockMode::Shared)?,
            (("get_mut", []), _) => self.borrow(&contents, true)?,
            (("into_inner", []), _) => Value::new(self.read(lock)?.expr, contents.ty),
            _ => return self.no_method(lock, call),
        };
        if !kind.poisons {
            return Ok(value);
        }
        // Only a panic poisons a lock, and each panic is an obligation.
        self.build(&Head::Result.of([value.ty.clone(), Head::Poison.into()]), 0, vec![value])
    }

    /// No other thread can reach a lock in a local, so taking one does nothing.
    fn acquire(&mut self, contents: &Place, mode: LockMode) -> Lowering<Value> {
        if contents.is_shared() {
            self.emit(StmtKind::Acquire { lock: self.model_place(&contents.expr)?, mode });
        }
        let ty = Head::Guard(mode).of([contents.ty.clone(), self.fresh()]);
        let guard = self.point_at(contents, ty)?;
        self.own(guard)
    }
}
