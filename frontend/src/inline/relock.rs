//! A lock that no other thread can reach is not a lock of the model. Its holder can still wait for itself.

use super::merge::children;
use super::value::{Place, Value};
use super::{Flow, Inliner};
use crate::concrete::Info;
use vislin_model::{Expr, LockMode, Panic, terms};

impl Inliner<'_, '_> {
    /// Asserts that no guard that is alive excludes a new one of `lock`.
    pub(super) fn check_not_held(&mut self, lock: &Place, mode: LockMode) -> Flow<()> {
        let mut conflicts = Vec::new();
        for (frame, slots) in self.frames.iter().zip(&self.way.slots) {
            for (local, value) in slots.iter() {
                let info = self.program.local_type(&frame.instance, *local);
                conflicts.push(self.holds(value, &info, &lock.clone().into(), mode));
            }
        }
        self.assert(Expr::disjunction(conflicts).negated(), Panic::Relock)
    }

    /// Whether `value` owns a guard of `lock` that excludes one in `mode`.
    fn holds(&self, value: &Value, info: &Info, lock: &Value, mode: LockMode) -> Expr {
        let defs = self.program.defs;
        let cases = value.cases().into_iter().filter(|_| info.needs_drop).map(|(when, case)| {
            when.and(match &case {
                _ if defs.is_type(&info.ty, "Held") => {
                    let both_read = mode == LockMode::Shared && defs.is_type(&info.ty.arg(1), "Readers");
                    if both_read { Expr::bool(false) } else { is_same_place(&case, lock) }
                }
                _ if let Some(inner) = info.only_field() => self.holds(&case, inner, lock, mode),
                Value::Fields(variant, fields) => {
                    let parts = fields.iter().zip(info.parts.get(*variant).into_iter().flatten());
                    Expr::disjunction(parts.map(|(field, part)| self.holds(field, part, lock, mode)))
                }
                _ => Expr::bool(false),
            })
        });
        Expr::disjunction(cases).simplified()
    }
}

fn is_same_place(a: &Value, b: &Value) -> Expr {
    let ((ours, _), (theirs, _)) = (children(a), children(b));
    let indices = ours.iter().zip(&theirs).map(|(ours, theirs)| terms::equal(ours, theirs));
    if a.form() == b.form() { Expr::conjunction(indices) } else { Expr::bool(false) }
}
