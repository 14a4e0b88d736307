//! Blocks, branches, loops, and jumps out of them.

use super::{Checker, Expect};
use crate::source::{is_word, name_of};
use crate::ty::{Head, Ty};
use crate::typed::{
    Arm, Block, Destination, Expr, ExprKind, Loop, LoopKind, Marks, Pat, PatKind, Stmt, TargetId,
};
use vislin_model::Span;

/// Where control can go, in one function or closure.
#[derive(Default)]
pub struct Flow {
    /// The type that `return` takes.
    pub result: Option<Ty>,
    targets: Vec<Target>,
    /// What is being typed cannot be reached.
    pub diverges: bool,
}

/// A loop or a labelled block.
struct Target {
    id: TargetId,
    label: Option<String>,
    is_loop: bool,
    ty: Ty,
    is_left: bool,
}

impl Checker<'_, '_> {
    /// Types code that may not be run.
    pub(super) fn maybe<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.branch(work).0
    }

    /// The same, and whether it diverges.
    fn branch<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let before = std::mem::take(&mut self.flow.diverges);
        let result = work(self);
        (result, std::mem::replace(&mut self.flow.diverges, before))
    }

    /// Runs `work` inside a loop or a labelled block. It also gives whether a `break` leaves that.
    fn within<T>(
        &mut self,
        label: Option<&syn::Label>,
        is_loop: bool,
        ty: &Ty,
        work: impl FnOnce(&mut Self) -> T,
    ) -> (T, TargetId, bool) {
        // Any number will do that no enclosing target has.
        let (id, label) = (TargetId(self.flow.targets.len()), label.map(|label| name_of(&label.name.ident)));
        self.flow.targets.push(Target { id, label, is_loop, ty: ty.clone(), is_left: false });
        let result = work(self);
        (result, id, self.flow.targets.pop().is_some_and(|target| target.is_left))
    }

    pub(super) fn block(&mut self, syntax: &syn::Block, label: Option<&syn::Label>, expect: &Expect) -> Expr {
        let span = self.defs.names(self.site.owner).span(&syntax.brace_token.span.join());
        let Some(label) = label else {
            let (block, ty) = self.statements(syntax, expect);
            return self.node(ExprKind::Block(block), ty, span);
        };
        let (ty, _) = self.branch_type(expect);
        let inner = |this: &mut Self| {
            let inner = this.block(syntax, None, &Expect::Type(ty.clone()));
            this.coerce(inner, &ty)
        };
        let (inner, id, _) = self.maybe(|this| this.within(Some(label), false, &ty, inner));
        let block = Block {
            label: Some(id),
            stmts: Vec::new(),
            tail: Some(Box::new((Marks::default(), inner))),
            end: span,
        };
        self.node(ExprKind::Block(block), ty, span)
    }

    fn statements(&mut self, syntax: &syn::Block, expect: &Expect) -> (Block, Ty) {
        let end = self.defs.names(self.site.owner).span(&syntax.brace_token.span.close());
        let (tail, before) = match syntax.stmts.split_last() {
            Some((
                tail @ (syn::Stmt::Expr(_, None) | syn::Stmt::Macro(syn::StmtMacro { semi_token: None, .. })),
                rest,
            )) => (Some(tail), rest),
            _ => (None, &syntax.stmts[..]),
        };
        let ((stmts, tail), diverges) = self.branch(|this| {
            this.scoped(|this| {
                this.enter(syntax);
                let stmts = before.iter().filter_map(|stmt| this.statement(stmt)).collect();
                (stmts, tail.map(|tail| this.expression_statement(tail, expect)))
            })
        });
        self.flow.diverges |= diverges;
        let tail = tail.map(|(marks, value)| match expect {
            Expect::Type(ty) if !self.solver.table.is_free(ty) => Box::new((marks, self.coerce(value, ty))),
            _ => Box::new((marks, value)),
        });
        let has_failed = |stmt: &Stmt| matches!(stmt, Stmt::Expr(_, Expr { kind: ExprKind::Error, .. }));
        let block = Block { label: None, stmts, tail, end };
        let ty = match &block.tail {
            Some(tail) => self.ty(&tail.1),
            None if diverges => Head::Never.into(),
            // What was refused may have been meant to diverge.
            None if block.stmts.last().is_some_and(has_failed) => Ty::error(),
            None => Ty::unit(),
        };
        (block, ty)
    }

    fn statement(&mut self, statement: &syn::Stmt) -> Option<Stmt> {
        match statement {
            // Names has seen to these.
            syn::Stmt::Item(_) => None,
            syn::Stmt::Local(local) => Some(self.let_statement(local)),
            _ => {
                let (marks, expr) = self.expression_statement(statement, &Expect::Nothing);
                Some(Stmt::Expr(marks, expr))
            }
        }
    }

    fn expression_statement(&mut self, statement: &syn::Stmt, expect: &Expect) -> (Marks, Expr) {
        use syn::Expr as E;
        let expr = match statement {
            // These take their own marks.
            syn::Stmt::Expr(
                expr @ (E::If(_)
                | E::Loop(_)
                | E::While(_)
                | E::ForLoop(_)
                | E::Return(_)
                | E::Break(_)
                | E::Continue(_)),
                _,
            ) => {
                return (Marks::default(), self.expr(expr, expect));
            }
            syn::Stmt::Expr(expr, semicolon) => {
                self.discarded = semicolon.map(|_| self.expr_span(expr));
                self.expr(expr, expect)
            }
            syn::Stmt::Macro(call) => self.macro_call(&call.mac, expect, self.span(&call.mac)),
            syn::Stmt::Local(_) | syn::Stmt::Item(_) => self.unit(self.solver.at),
        };
        self.flow.diverges |= self.ty(&expr).head == Head::Never;
        (self.statement_marks(vislin_syntax::statement_attrs(statement), Some(&expr), None), expr)
    }

    fn let_statement(&mut self, local: &syn::Local) -> Stmt {
        let (pattern, ty) = match &local.pat {
            syn::Pat::Type(typed) => (&*typed.pat, self.written_type(&typed.ty)),
            pattern => (pattern, self.fresh()),
        };
        let value = local.init.as_ref().map(|init| {
            if !super::patterns::binds_by_ref(pattern) {
                return self.expr_as(&init.expr, &ty);
            }
            let place = self.expr(&init.expr, &Expect::Type(ty.clone()));
            self.unify(&self.ty(&place), &ty, place.span);
            place
        });
        let marks = self.statement_marks(&local.attrs, value.as_ref(), Some(pattern));
        let otherwise = local.init.as_ref().and_then(|init| init.diverge.as_ref());
        let otherwise =
            otherwise.map(|(_, block)| Box::new(self.maybe(|this| this.expr(block, &Expect::Nothing))));
        Stmt::Let { pat: self.pattern(pattern, &ty), value, otherwise, marks }
    }

    /// The condition of an `if`, a `while` or a match guard. It may bind variables.
    pub(super) fn condition(&mut self, expr: &syn::Expr) -> Expr {
        let kind = match expr {
            syn::Expr::Binary(both) if matches!(both.op, syn::BinOp::And(_)) => {
                let left = self.condition(&both.left);
                ExprKind::Lazy(
                    false,
                    Box::new(left),
                    Box::new(self.maybe(|this| this.condition(&both.right))),
                )
            }
            syn::Expr::Let(test) => {
                let scrutinee = self.expr(&test.expr, &Expect::Nothing);
                ExprKind::Let(Box::new(self.pattern(&test.pat, &self.ty(&scrutinee))), Box::new(scrutinee))
            }
            _ => return self.expr_as(expr, &Ty::bool()),
        };
        self.node(kind, Ty::bool(), self.expr_span(expr))
    }

    pub(super) fn if_expr(&mut self, syntax: &syn::ExprIf, expect: &Expect, span: Span) -> Expr {
        let marks = self.statement_marks(&syntax.attrs, None, None);
        let (mut ty, expect) = if syntax.else_branch.is_some() {
            self.branch_type(expect)
        } else {
            (Ty::unit(), Expect::Nothing)
        };
        let (condition, (then, then_diverges)) = self.scoped(|this| {
            (this.condition(&syntax.cond), this.branch(|this| this.block(&syntax.then_branch, None, &expect)))
        });
        let mut branches = Vec::new();
        self.join(&mut branches, &mut ty, then);
        if let Some((_, otherwise)) = &syntax.else_branch {
            let (otherwise, diverges) = self.branch(|this| this.expr(otherwise, &expect));
            self.flow.diverges |= then_diverges && diverges;
            self.join(&mut branches, &mut ty, otherwise);
        }
        let (then, otherwise) = (Box::new(branches.remove(0)), branches.pop().map(Box::new));
        self.node(ExprKind::If { condition: Box::new(condition), then, otherwise, marks }, ty, span)
    }

    pub(super) fn match_expr(&mut self, syntax: &syn::ExprMatch, expect: &Expect, span: Span) -> Expr {
        let scrutinee = self.expr(&syntax.expr, &Expect::Nothing);
        let (mut ty, expect) = self.branch_type(expect);
        // As in rustc, every pattern has its say on the scrutinee's type before any body is typed.
        let patterns = syntax.arms.iter().map(|arm| {
            self.scoped(|this| (this.pattern(&arm.pat, &this.ty(&scrutinee)), this.scope.clone()))
        });
        let patterns: Vec<_> = patterns.collect();
        let (mut heads, mut bodies, mut all_diverge) = (Vec::new(), Vec::new(), true);
        for (arm, (pat, scope)) in syntax.arms.iter().zip(patterns) {
            self.scoped(|this| {
                this.scope = scope;
                let guard = arm.guard.as_ref().map(|(_, guard)| this.maybe(|this| this.condition(guard)));
                heads.push((pat, guard, this.statement_marks(&arm.attrs, None, None).lin));
                let (body, diverges) = this.branch(|this| this.expr(&arm.body, &expect));
                all_diverge &= diverges;
                this.join(&mut bodies, &mut ty, body);
            });
        }
        self.flow.diverges |= all_diverge;
        let arms = heads
            .into_iter()
            .zip(bodies)
            .map(|((pat, guard, lin), body)| Arm { pat, guard, body, lin })
            .collect();
        self.node(ExprKind::Match(Box::new(scrutinee), arms), ty, span)
    }

    /// `match Try::branch(e) { Ok(value) => value, Err(residual) => return from_residual(residual) }`
    pub(super) fn try_expr(&mut self, attempt: &syn::ExprTry, span: Span) -> Expr {
        let operand = self.expr(&attempt.expr, &Expect::Nothing);
        let scrutinee = self.call_library("std::ops::Try::branch", vec![operand], span);
        let (ty, Some(result)) = (self.ty(&scrutinee), self.flow.result.clone()) else {
            return self.error(span, "there is no function to return from", "use a `match`");
        };
        let arms = [0, 1].map(|variant| {
            let var = self.variable("", &ty.arg(variant), false, span);
            let bound = Pat {
                kind: PatKind::Bind { var, by_ref: None, inner: None },
                ty: self.variables[var.0].ty,
                span,
            };
            let mut body = self.node(ExprKind::Variable(var), ty.arg(variant), span);
            if variant == 1 {
                let value = self.call_library("std::ops::FromResidual::from_residual", vec![body], span);
                let value = Some(Box::new(self.coerce(value, &result)));
                body = self.node(
                    ExprKind::Jump { to: Destination::Return, value, marks: Marks::default() },
                    ty.arg(0),
                    span,
                );
            }
            let pat = Pat { kind: PatKind::Fields(variant, vec![(0, bound)]), ty: scrutinee.ty, span };
            Arm { pat, guard: None, body, lin: None }
        });
        self.node(ExprKind::Match(Box::new(scrutinee), arms.into()), ty.arg(0), span)
    }

    pub(super) fn loop_expr(&mut self, expr: &syn::Expr, expect: &Expect, span: Span) -> Expr {
        let attrs = vislin_syntax::expr_attrs(expr);
        let (label, body) = match expr {
            syn::Expr::Loop(syn::ExprLoop { label, body, .. })
            | syn::Expr::While(syn::ExprWhile { label, body, .. })
            | syn::Expr::ForLoop(syn::ExprForLoop { label, body, .. }) => (label.as_ref(), body),
            _ => return self.failed(span),
        };
        let (mut items, mut marks) = (None, None);
        if let syn::Expr::ForLoop(it) = expr {
            let source = self.expr(&it.expr, &Expect::Nothing);
            let (at, item) =
                (source.span, self.solver.associated("std::iter::IntoIterator::Item", [self.ty(&source)]));
            let iterator = self.call_library("std::iter::IntoIterator::into_iter", vec![source], at);
            marks = Some(self.loop_marks(attrs, Some((&it.pat, &item, &self.ty(&iterator)))));
            items = Some((&it.pat, item, iterator));
        }
        let marks = marks.unwrap_or_else(|| self.loop_marks(attrs, None));
        let ty = if matches!(expr, syn::Expr::Loop(_)) { self.branch_type(expect).0 } else { Ty::unit() };
        let turn = |this: &mut Self| {
            let kind = match (expr, items) {
                (_, Some((pat, item, iterator))) => LoopKind::For(this.pattern(pat, &item), iterator),
                (syn::Expr::While(it), _) => LoopKind::While(this.condition(&it.cond)),
                _ => LoopKind::Forever,
            };
            (kind, this.block(body, None, &Expect::Type(Ty::unit())))
        };
        let ((kind, body), target, is_left) =
            self.maybe(|this| this.within(label, true, &ty, |this| this.scoped(turn)));
        let own = |name| attrs.iter().find(|attr| self.site.owner.is_library && is_word(attr.path(), name));
        let so_far = own("so_far").and_then(|attr| self.scope.find(&name_of(&attr.parse_args().ok()?)));
        let is_unrolled = own("unrolled").is_some();
        let ty = if matches!(kind, LoopKind::Forever) && !is_left { Head::Never.into() } else { ty };
        self.node(ExprKind::Loop(Box::new(Loop { target, kind, body, marks, is_unrolled, so_far })), ty, span)
    }

    /// `return`, `break` or `continue`
    pub(super) fn jump(&mut self, expr: &syn::Expr, span: Span) -> Expr {
        let marks = self.statement_marks(vislin_syntax::expr_attrs(expr), None, None);
        let (found, operand) = match expr {
            syn::Expr::Break(jump) => (self.target(jump.label.as_ref(), true), jump.expr.as_deref()),
            syn::Expr::Continue(jump) => (self.target(jump.label.as_ref(), false), None),
            syn::Expr::Return(jump) => {
                (self.flow.result.clone().map(|ty| (Destination::Return, ty)), jump.expr.as_deref())
            }
            _ => (None, None),
        };
        let Some((to, ty)) = found else {
            let what = if matches!(expr, syn::Expr::Return(_)) { "function" } else { "loop" };
            return self.error(span, format!("there is no such {what} to leave"), self.doubt());
        };
        let value = operand.map(|operand| Box::new(self.expr_as(operand, &ty)));
        if value.is_none() {
            self.unify(&Ty::unit(), &ty, span);
        }
        self.node(ExprKind::Jump { to, value, marks }, Head::Never.into(), span)
    }

    fn target(&mut self, label: Option<&syn::Lifetime>, is_break: bool) -> Option<(Destination, Ty)> {
        let label = label.map(|label| name_of(&label.ident));
        let is_meant =
            |target: &&mut Target| if label.is_some() { target.label == label } else { target.is_loop };
        let target = self.flow.targets.iter_mut().rev().find(is_meant)?;
        target.is_left |= is_break;
        match is_break {
            true => Some((Destination::Break(target.id), target.ty.clone())),
            false => target.is_loop.then(|| (Destination::Continue(target.id), Ty::unit())),
        }
    }
}
