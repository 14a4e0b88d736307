//! The variables in scope.

use super::Checker;
use crate::ty::Ty;
use crate::typed::{Pat, PatKind, VarId, Variable};
use std::rc::Rc;
use vislin_model::{Name, Span};

/// A list that shares its tail, so that a block or a clause can keep one for free.
#[derive(Clone, Default)]
pub struct Scope(Option<Rc<(Name, VarId, Scope)>>);

impl Scope {
    /// From the innermost outwards.
    pub fn iter(&self) -> impl Iterator<Item = (&str, VarId)> {
        std::iter::successors(self.0.as_deref(), |it| it.2.0.as_deref()).map(|(name, var, _)| (&**name, *var))
    }

    pub fn find(&self, name: &str) -> Option<VarId> {
        self.iter().find(|(known, _)| *known == name).map(|(_, var)| var)
    }
}

impl Checker<'_, '_> {
    /// A variable that is not in scope yet.
    pub(super) fn variable(&mut self, name: &str, ty: &Ty, is_mutable: bool, span: Span) -> VarId {
        let ty = self.intern(ty.clone(), span);
        self.variables.push(Variable { name: name.into(), ty, is_mutable });
        VarId(self.variables.len() - 1)
    }

    pub(super) fn bring_into_scope(&mut self, var: VarId) {
        let outer = std::mem::take(&mut self.scope);
        self.scope = Scope(Some(Rc::new((self.variables[var.0].name.clone(), var, outer))));
    }

    /// The pattern `name`, which is in scope at once. One that the user did not write has an empty name.
    pub(super) fn binding(&mut self, name: &str, ty: &Ty, is_mutable: bool, span: Span) -> Pat {
        let var = self.variable(name, ty, is_mutable, span);
        self.bring_into_scope(var);
        Pat { kind: PatKind::Bind { var, by_ref: None, inner: None }, ty: self.variables[var.0].ty, span }
    }

    pub(super) fn type_of_variable(&self, var: VarId) -> Ty {
        self.types[self.variables[var.0].ty.0].0.clone()
    }

    /// Runs `work`, whose variables and items then go out of scope.
    pub(super) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.scope.clone(), self.site);
        let result = work(self);
        (self.scope, self.site) = outer;
        result
    }

    /// Goes into `block`. Variables are looked up before items, so its items may not hide any.
    pub(super) fn enter(&mut self, block: &syn::Block) {
        let names = self.defs.names(self.site.owner);
        let scope = match names.enter(self.site.scope, block) {
            Ok(scope) if scope == self.site.scope => return,
            Ok(scope) => scope,
            Err(error) => return self.errors.push(error),
        };
        self.site.scope = scope;
        let hidden =
            self.scope.iter().find(|(name, _)| !name.is_empty() && names.declares_value(scope, name));
        if let Some(message) = hidden
            .map(|(name, _)| format!("an item or an import in this block may hide the variable `{name}`"))
        {
            self.error(
                names.span(&block.brace_token.span.open()),
                message,
                "rename one of them, or import by name",
            );
        }
    }

    pub(super) fn parameters(&mut self, signature: &syn::Signature, types: &[Ty]) -> Vec<Pat> {
        let params = signature.inputs.iter().zip(types).map(|(input, ty)| {
            let ty = self.accept(ty);
            match input {
                syn::FnArg::Typed(typed) => self.pattern(&typed.pat, &ty),
                syn::FnArg::Receiver(it) => self.binding(
                    "self",
                    &ty,
                    it.mutability.is_some() && it.reference.is_none(),
                    self.span(it),
                ),
            }
        });
        params.collect()
    }
}
