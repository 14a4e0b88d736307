//! A field of another crate's type. Code may make one and tell it numbers, but may not depend on what it answers.

use super::{Checker, Expect};
use crate::defs::Base;
use crate::names::{ItemKind, Namespace, is_understood};
use crate::ty::{Head, Ty};
use crate::typed::Expr;
use vislin_model::Span;

impl Checker<'_, '_> {
    pub(super) fn is_foreign(&self, ty: &Ty) -> bool {
        let ty = self.shallow(ty);
        if ty.head.is_reference() { self.is_foreign(&ty.arg(0)) } else { self.defs.is_type(&ty, "Foreign") }
    }

    /// `call`, if it is of another crate's function and makes such a field.
    pub(super) fn foreign_value(
        &mut self,
        call: &syn::ExprCall,
        expect: &Expect,
        span: Span,
    ) -> Option<Expr> {
        let syn::Expr::Path(syn::ExprPath { qself: None, path, .. }) = &*call.func else { return None };
        let is_variable =
            path.get_ident().is_some_and(|name| self.scope.find(&crate::source::name_of(name)).is_some());
        let resolved = self.defs.resolve(self.site, path, Namespace::Value).ok()?;
        let is_theirs = matches!(&resolved.base, Base::Unknown(path) if !is_understood(path)) && !is_variable;
        (is_theirs && self.is_foreign(expect.ty()?)).then(|| self.foreign_call(Vec::new(), &call.args, span))
    }

    pub(super) fn foreign_method(&mut self, receiver: Expr, call: &syn::ExprMethodCall, span: Span) -> Expr {
        if self.discarded != Some(span) {
            let help = "call it in a statement of its own, or mark this function `#[unverified]`";
            return self.unsupported(span, "using the result of another crate's method", help);
        }
        let (names, name) = (self.defs.user(), crate::source::name_of(&call.method));
        let is_in_trait = |parent| {
            matches!(names.item(parent).kind, ItemKind::Trait(_)) || names.trait_of(parent).is_some()
        };
        if names.items().any(|(_, item)| item.name == name && item.parent.is_some_and(is_in_trait)) {
            let help = "rename this crate's method, or mark this function `#[unverified]`";
            return self.unsupported(
                span,
                "calling on another crate's type what a trait of this crate has too",
                help,
            );
        }
        let receiver = self.autoref(receiver, crate::ty::Mutability::Shared);
        self.foreign_call(vec![receiver], &call.args, span)
    }

    fn foreign_call<'e>(
        &mut self,
        mut given: Vec<Expr>,
        args: impl IntoIterator<Item = &'e syn::Expr>,
        span: Span,
    ) -> Expr {
        for arg in args {
            // Its real type is not known, and a sum could overflow in that.
            let is_literal = matches!(arg, syn::Expr::Lit(_));
            let arg = self.expr(arg, &if is_literal { Expect::Type(Ty::usize()) } else { Expect::Nothing });
            if !self.solved(&self.ty(&arg)).is_scalar() {
                let help = "pass a number or a `bool` whose type is written out";
                return self.unsupported(arg.span, "giving this to another crate's code", help);
            }
            given.push(arg);
        }
        let all = self.construct(Head::Tuple.of(given.iter().map(|arg| self.ty(arg))), 0, given, span);
        self.call_library("intrinsics::call_foreign", vec![all], span)
    }
}
