//! What is refused although it is well typed. Some of it rustc refuses too, but a file on its own has not been
//! through rustc.

use super::Builder;
use crate::mir::{Place, Projection};
use crate::ty::{Head, Mutability};
use crate::typed::Expr;
use vislin_model::Span;

impl Builder<'_, '_> {
    pub(super) fn check_mutable(&mut self, place: &Place, span: Span) {
        let has = |wanted: Mutability| place.path.iter().any(|(step, _)| *step == Projection::Deref(wanted));
        let local = &self.locals[place.local.0];
        if !self.is_users_code() {
        } else if has(Mutability::Shared) {
            let help = "take it by `&mut`; in the object, keep what changes in an atomic or behind a lock";
            self.error(span, "cannot change what is behind a `&`", help);
        } else if let (false, Some(name)) = (has(Mutability::Mutable) || local.is_mutable, &local.name) {
            self.error(span, format!("cannot change `{name}`, which is not `mut`"), "declare it with `mut`");
        }
    }

    pub(super) fn check_movable(&mut self, place: &Place, span: Span) {
        let ty = self.type_of(place);
        // A bound that the library lacks may make a generic type `Copy`.
        let is_known = !ty.mentions(&|head| matches!(head, Head::Param(..) | Head::Hidden(..)));
        let is_borrowed =
            place.path.iter().any(|(step, _)| matches!(step, Projection::Deref(_) | Projection::Index(_)));
        if self.is_users_code() && is_known && is_borrowed {
            let message = format!("cannot move `{}` out from behind a reference", self.defs.show(&ty));
            self.error(
                span,
                message,
                "borrow it with `&`, clone it, or use `load` or `lock` to get at its contents",
            );
        }
    }

    pub(super) fn check_literal(&mut self, value: i128, expr: &Expr) {
        if let Head::Int(int) = self.ty(expr.ty).head
            && !self.in_clause
            && int.range.bounds().is_some_and(|(min, max)| !(min..=max).contains(&value))
        {
            self.error(
                expr.span,
                format!("this number does not fit `{}`", int.name()),
                "give it a wider type",
            );
        }
    }
}
