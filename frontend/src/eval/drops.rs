//! Releases each lock where Rust drops its guard.
//!
//! Every guard is owned by a local, and every such local by a scope. As in rustc, a flag says
//! whether the guard is still there; `graph::finish` removes the flags that it can decide.

use super::prelude::*;
use crate::source::Edition;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use vislin_model::{LocalId, Projection, Root, Shape};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ScopeKind {
    Variables,
    Temporaries,
}

#[derive(Default)]
pub struct Drops {
    scopes: Vec<(ScopeKind, Vec<Expr>)>,
    guards: FxHashMap<LocalId, Vec<Guard>>,
    /// The expressions whose temporaries a `let` keeps alive, each with the scope that they join.
    extended: Vec<(*const syn::Expr, usize)>,
}

/// One guard inside a local.
#[derive(Clone)]
struct Guard {
    path: Vec<Projection>,
    /// Whether the enums on the way to it have the right variants.
    is_present: Expr,
    value: Value,
    flag: Expr,
}

impl Drops {
    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    pub fn flags(&self) -> BTreeSet<LocalId> {
        self.guards.values().flatten().flat_map(|guard| guard.flag.locals()).collect()
    }

    pub fn is_owned(&self, place: &Expr) -> bool {
        matches!(Shape::of(place), Some(Shape { root: Root::Local(local), .. }) if self.guards.contains_key(&local))
    }

    fn inside(&self, place: &Expr) -> Vec<Guard> {
        let Some(Shape { root: Root::Local(local), path }) = Shape::of(place) else { return Vec::new() };
        let guards = self.guards.get(&local).into_iter().flatten();
        guards.filter(|guard| guard.path.starts_with(&path)).cloned().collect()
    }

    fn innermost(&self, kind: ScopeKind) -> usize {
        self.scopes.iter().rposition(|(other, _)| *other == kind).unwrap_or(0)
    }
}

impl Lowerer<'_> {
    /// Runs `work` in a new scope, which its result outlives.
    pub fn scoped(
        &mut self,
        kind: ScopeKind,
        work: impl FnOnce(&mut Self) -> Lowering<Value>,
    ) -> Lowering<Value> {
        let depth = self.drops.depth();
        let outer = (self.frame.variables.clone(), self.frame.scope);
        self.drops.scopes.push((kind, Vec::new()));
        let result = work(self).and_then(|value| {
            self.refuse_raw_pointer(&value.ty)?;
            self.disown(&value);
            self.drop_down_to(depth).map(|()| value)
        });
        self.drops.scopes.truncate(depth);
        if kind == ScopeKind::Variables {
            (self.frame.variables, self.frame.scope) = outer;
        }
        result.and_then(|value| if self.types.holds_guard(&value.ty) { self.own(value) } else { Ok(value) })
    }

    /// Evaluates `expr`, and drops its temporaries.
    pub fn full_expr(&mut self, expr: &syn::Expr) -> Lowering<Value> {
        self.scoped(ScopeKind::Temporaries, |this| this.expr(expr))
    }

    /// Edition 2024 drops the temporaries of a tail expression and of an `if let` sooner.
    pub fn scoped_since_2024(&mut self, work: impl FnOnce(&mut Self) -> Lowering<Value>) -> Lowering<Value> {
        if self.names.input.edition >= Edition::E2024 {
            self.scoped(ScopeKind::Temporaries, work)
        } else {
            work(self)
        }
    }

    /// Moves `value` into a new temporary.
    pub fn own(&mut self, value: Value) -> Lowering<Value> {
        self.own_in(self.drops.innermost(ScopeKind::Temporaries), value)
    }

    fn own_in(&mut self, scope: usize, value: Value) -> Lowering<Value> {
        let owner = self.home(None, &value.ty)?;
        self.register(scope, &owner);
        self.store(&owner.expr, value);
        Ok(Value::new(owner.expr, owner.ty))
    }

    /// Has the innermost block drop the guards that a new variable may come to hold.
    pub fn register_variable(&mut self, variable: &Place) {
        if self.types.holds_guard(&variable.ty) {
            self.register(self.drops.innermost(ScopeKind::Variables), variable);
        }
    }

    fn register(&mut self, scope: usize, owner: &Place) {
        let mut guards = Vec::new();
        self.find_guards(owner, Expr::bool(true), &mut guards);
        self.drops.guards.extend(owner.expr.locals().first().map(|local| (*local, guards)));
        if let Some((_, owners)) = self.drops.scopes.get_mut(scope) {
            owners.push(owner.expr.clone());
        }
    }

    fn find_guards(&mut self, place: &Place, is_present: Expr, found: &mut Vec<Guard>) {
        if let (Head::Guard(_), Some(shape)) = (self.types.head(&place.ty), Shape::of(&place.expr)) {
            let (_, flag) = self.local(Some("is_held".into()), Type::Bool);
            let value = place.unread();
            return found.push(Guard { path: shape.path, is_present, value, flag });
        }
        for (index, variant) in self.types.variants(&place.ty).into_iter().enumerate() {
            for (field, _) in variant.fields.iter().enumerate() {
                let is_present =
                    is_present.clone().and(self.is_variant(place, index).unwrap_or(Expr::bool(true)));
                let part = self.field_of(place, index, field);
                self.find_guards(&part, is_present, found);
            }
        }
    }

    /// Moves `value` into `place`, which holds no guard now.
    pub fn store(&mut self, place: &Expr, value: Value) {
        self.disown(&value);
        self.assign(place, value.expr);
        self.set_flags(place, true);
    }

    /// Notes that the guards in `value` have moved on.
    pub fn disown(&mut self, value: &Value) {
        if self.types.holds_guard(&value.ty) {
            self.set_flags(&value.expr, false);
        }
    }

    fn set_flags(&mut self, place: &Expr, held: bool) {
        for guard in self.drops.inside(place) {
            self.assign(&guard.flag, Expr::bool(held));
        }
    }

    pub(super) fn move_guards(&mut self, place: &Place) -> Lowering<Value> {
        let is_captured = place.expr.locals().first().is_some_and(|local| *local < self.frame.first_own);
        match place.access {
            Access::Owned { .. } if !is_captured => self.own(place.unread()),
            _ => self.unsupported(
                "moving a lock guard into a closure or out from behind a reference",
                "borrow the guard, or pass it as an argument",
            ),
        }
    }

    /// Releases the locks whose guards are still in `place`.
    pub fn drop_place(&mut self, place: &Expr) -> Lowering<()> {
        for guard in self.drops.inside(place) {
            // With no origin, no guard is ever put here.
            if let (Head::Guard(mode), Some(_)) =
                (self.types.head(&guard.value.ty), self.types.origin(&guard.value.ty))
                && let lock = self.target(&guard.value.expr, &guard.value.ty, Access::Shared)?
                && lock.is_shared()
            {
                let lock = self.model_place(&lock.expr)?;
                let onward = self.graph.fork(guard.flag.clone().and(guard.is_present));
                self.emit(StmtKind::Release { lock, mode });
                self.graph.go_on_in(onward);
            }
            self.assign(&guard.flag, Expr::bool(false));
        }
        Ok(())
    }

    /// Emits the drops of a jump out of every scope but the outermost `depth`.
    pub fn drop_down_to(&mut self, depth: usize) -> Lowering<()> {
        let owners: Vec<Expr> =
            self.drops.scopes.iter().skip(depth).flat_map(|(_, it)| it).cloned().collect();
        owners.iter().rev().try_for_each(|owner| self.drop_place(owner))
    }

    /// Runs `work`, in which the temporaries that `let pattern = init` borrows last as long as its block.
    pub fn extending<T>(
        &mut self,
        binds_by_ref: bool,
        init: &syn::Expr,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut found = Vec::new();
        find_extended(init, &mut found, &|path| self.is_constructor(path));
        if binds_by_ref {
            extend_with_bases(init, &mut found);
        }
        let (before, scope) = (self.drops.extended.len(), self.drops.innermost(ScopeKind::Variables));
        self.drops.extended.extend(found.into_iter().map(|expr| (expr, scope)));
        let result = work(self);
        self.drops.extended.truncate(before);
        result
    }

    /// `value`, which `expr` has just computed, in the scope that it belongs to.
    pub(super) fn extend(&mut self, expr: &syn::Expr, value: Value) -> Lowering<Value> {
        match self.drops.extended.iter().find(|(extended, _)| std::ptr::eq(*extended, expr)) {
            Some(&(_, scope)) if self.types.holds_guard(&value.ty) => self.own_in(scope, value),
            _ => Ok(value),
        }
    }
}

/// The Reference's rules for temporary lifetime extension.
fn find_extended(
    expr: &syn::Expr,
    found: &mut Vec<*const syn::Expr>,
    is_constructor: &dyn Fn(&syn::Expr) -> bool,
) {
    fn tail(block: &syn::Block) -> Option<&syn::Expr> {
        match block.stmts.last() {
            Some(syn::Stmt::Expr(tail, None)) => Some(tail),
            _ => None,
        }
    }
    let operands: Vec<&syn::Expr> = match expr {
        syn::Expr::Reference(borrow) => {
            extend_with_bases(&borrow.expr, found);
            vec![&borrow.expr]
        }
        syn::Expr::Paren(inner) => vec![&inner.expr],
        syn::Expr::Cast(cast) => vec![&cast.expr],
        syn::Expr::Array(array) => array.elems.iter().collect(),
        syn::Expr::Tuple(tuple) => tuple.elems.iter().collect(),
        syn::Expr::Struct(literal) => literal.fields.iter().map(|field| &field.expr).collect(),
        syn::Expr::Call(call) if is_constructor(&call.func) => call.args.iter().collect(),
        syn::Expr::Block(block) => tail(&block.block).into_iter().collect(),
        syn::Expr::Unsafe(block) => tail(&block.block).into_iter().collect(),
        syn::Expr::If(branch) => tail(&branch.then_branch)
            .into_iter()
            .chain(branch.else_branch.as_ref().map(|(_, it)| &**it))
            .collect(),
        syn::Expr::Match(choice) => choice.arms.iter().map(|arm| &*arm.body).collect(),
        _ => Vec::new(),
    };
    operands.into_iter().for_each(|operand| find_extended(operand, found, is_constructor));
}

fn extend_with_bases(mut expr: &syn::Expr, found: &mut Vec<*const syn::Expr>) {
    loop {
        found.push(expr);
        expr = match expr {
            syn::Expr::Paren(inner) => &inner.expr,
            syn::Expr::Reference(borrow) => &borrow.expr,
            syn::Expr::Field(field) => &field.base,
            syn::Expr::Index(index) => &index.expr,
            syn::Expr::Unary(syn::ExprUnary { op: syn::UnOp::Deref(_), expr, .. }) => expr,
            _ => return,
        };
    }
}
