//! Blocks and statements.

use super::HeadClauses;
use super::pattern::binds_by_ref;
use super::prelude::*;

impl Lowerer<'_> {
    /// The block of an `if`, a loop or a function, which no temporary outlives.
    pub fn body(&mut self, block: &syn::Block) -> Lowering<Value> {
        self.scoped(ScopeKind::Temporaries, |this| this.block(block))
    }

    pub fn block(&mut self, block: &syn::Block) -> Lowering<Value> {
        self.scoped(ScopeKind::Variables, |this| {
            this.enter(block)?;
            let (tail, statements) = split_tail(block);
            let (was_reachable, mut failed, mut diverges) = (this.graph.is_reachable(), false, false);
            for statement in statements {
                let lowered = this.scoped(ScopeKind::Temporaries, |this| {
                    this.statement(statement).map(|value| diverges |= value.ty.head == Head::Never)?;
                    Ok(Value::unit())
                });
                failed |= this.recover(lowered).is_none();
            }
            match tail {
                Some(tail) => this.scoped_since_2024(|this| this.statement(tail)),
                None if failed => Ok(Value::error()),
                None if diverges || (was_reachable && !this.graph.is_reachable()) => Ok(Value::never()),
                None => Ok(Value::unit()),
            }
        })
    }

    /// Its value is that of its expression, if it has one.
    fn statement(&mut self, statement: &syn::Stmt) -> Lowering<Value> {
        use syn::Expr as E;
        let (expr, result) = match statement {
            // Names has seen to these.
            syn::Stmt::Item(_) => return Ok(Value::unit()),
            syn::Stmt::Expr(expr @ (E::If(_) | E::Loop(_) | E::While(_) | E::ForLoop(_)), _)
            | syn::Stmt::Expr(expr @ (E::Return(_) | E::Break(_) | E::Continue(_)), _) => {
                return self.expr(expr);
            }
            syn::Stmt::Expr(expr, _) => (Some(expr), None),
            syn::Stmt::Local(local) => (local.init.as_ref().map(|init| &*init.expr), Some(&local.pat)),
            syn::Stmt::Macro(_) => (None, None),
        };
        let marks = self.marks(vislin_syntax::statement_attrs(statement))?;
        let outer = self.pending.take();
        match expr.filter(|_| !marks.invariants.is_empty()).map(|expr| self.expr_span(expr)) {
            Some(span)
                if let site = self.written_site(span)
                    && self.looping.contains(&site) =>
            {
                self.pending =
                    Some((span, HeadClauses { written: marks.invariants.clone(), result: result.cloned() }));
            }
            _ => self.state_invariants(&marks),
        }
        let value = match statement {
            syn::Stmt::Local(local) => self.let_statement(local).inspect_err(|_| self.poison(&local.pat))?,
            syn::Stmt::Macro(call) => self.at(self.span(&call.mac), |this| {
                let value = this.macro_call(&call.mac)?;
                this.settle(value)
            })?,
            _ => expr.map_or(Ok(Value::unit()), |expr| self.expr(expr))?,
        };
        self.pending = outer;
        self.see(&marks);
        self.linearize(&marks);
        Ok(value)
    }

    fn let_statement(&mut self, local: &syn::Local) -> Lowering<Value> {
        let (pattern, ty) = match &local.pat {
            syn::Pat::Type(typed) => (&*typed.pat, Some(self.resolve_type(&typed.ty)?)),
            pattern => (pattern, None),
        };
        let Some(init) = &local.init else {
            return self.declare_only(pattern, ty).map(|()| Value::unit());
        };
        let mut place = self.extending(binds_by_ref(pattern), &init.expr, |this| this.place(&init.expr))?;
        if let Some(ty) = ty {
            place = self.at(self.span(&init.expr), |this| this.ascribe(place, &ty))?;
        }
        let Some((_, otherwise)) = &init.diverge else {
            return self.bind(pattern, place).map(|()| Value::unit());
        };

        // The statement's temporaries are dropped before the `else`.
        let depth = self.drops.depth() - 1;
        let (matches, bindings) = self.destructure(pattern, place)?;
        let failed = self.graph.fork(matches);
        let matched = std::mem::replace(&mut self.graph.current, failed);
        self.drop_down_to(depth)?;
        let diverged = self.full_expr(otherwise);
        if self.recover(diverged).is_some() && self.graph.is_reachable() {
            self.panic(Panic::Unreachable);
        }
        self.graph.current = matched;
        self.declare_all(bindings).map(|_| Value::unit())
    }

    /// A `let` with no value.
    fn declare_only(&mut self, pattern: &syn::Pat, ty: Option<Ty>) -> Lowering<()> {
        self.at(self.span(pattern), |this| match pattern {
            syn::Pat::Ident(syn::PatIdent { ident, by_ref: None, subpat: None, .. }) => {
                let ty = ty.unwrap_or_else(|| this.fresh());
                this.declare_unset(&name_of(ident), &ty, true).map(drop)
            }
            syn::Pat::Tuple(tuple) if ty.is_none() => {
                tuple.elems.iter().try_for_each(|part| this.declare_only(part, None))
            }
            _ => this.unsupported("this pattern in a `let` with no value", "declare each variable apart"),
        })
    }

    /// `place`, as the initializer of something that is declared to be a `ty`.
    pub(super) fn ascribe(&mut self, place: Place, ty: &Ty) -> Lowering<Place> {
        if self.types.holds_guard(&place.ty) {
            // Reading it would move it, which `let _: T = guard` does not.
            return self.unify(&place.ty, ty).map(|()| place);
        }
        let value = self.read(&place)?;
        let access = if place.access == Access::Temporary { Access::Temporary } else { Access::Alias };
        Ok(Place { access, ..self.coerce(value, ty)?.into() })
    }
}

/// The tail expression, if there is one, and the statements before it.
pub fn split_tail(block: &syn::Block) -> (Option<&syn::Stmt>, &[syn::Stmt]) {
    match block.stmts.split_last() {
        Some((
            tail @ (syn::Stmt::Expr(_, None) | syn::Stmt::Macro(syn::StmtMacro { semi_token: None, .. })),
            rest,
        )) => (Some(tail), rest),
        _ => (None, &block.stmts),
    }
}
