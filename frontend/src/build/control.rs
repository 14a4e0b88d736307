//! Blocks, statements, branches and jumps.

use super::Builder;
use super::scopes::{Exit, Kind, Target};
use crate::mir::{LocalId, StmtKind};
use crate::typed::{Arm, Block, Destination, Expr, ExprKind, Marks, Pat, Stmt};
use vislin_model::{Panic, Span};

impl Builder<'_, '_> {
    pub(super) fn block(&mut self, into: LocalId, block: &Block, span: Span) {
        let Some(id) = block.label else { return self.statements(into, block) };
        self.labelled(span, |this, exit| {
            this.scopes.targets.push(Target { id, value: into, exit, next: exit });
            this.statements(into, block);
            this.scopes.targets.pop();
        });
    }

    fn statements(&mut self, into: LocalId, block: &Block) {
        self.scoped(Kind::Variables, block.end, |this| {
            for stmt in &block.stmts {
                let stmts = this.nest(|this| this.statement(stmt));
                match this.is_users_code() {
                    true => this.emit(StmtKind::Statement(stmts), block.end),
                    false => this.out.extend(stmts),
                }
            }
            match block.tail.as_deref() {
                Some((marks, tail)) => this.scoped_since_2024(tail.span, |this| {
                    this.marked(marks, tail, |this| this.value(into, tail))
                }),
                None => this.set_unit(into, block.end),
            }
        });
    }

    fn statement(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Expr(marks, expr) => self.scoped(Kind::Temporaries, expr.span, |this| {
                this.marked(marks, expr, |this| _ = this.temporary(expr));
            }),
            Stmt::Let { pat, value: None, marks, .. } => {
                self.state_invariants(marks);
                let declared = self.declare(pat);
                self.deferred.extend(declared);
                self.see_and_linearize(marks);
            }
            Stmt::Let { pat, value: Some(value), otherwise: None, marks } => {
                self.scoped(Kind::Temporaries, value.span, |this| {
                    this.marked(marks, value, |this| {
                        let place = this.extending(pat, value, |this| this.scrutinee(value, [pat]));
                        this.bind(pat, &place);
                    });
                })
            }
            Stmt::Let { pat, value: Some(value), otherwise: Some(otherwise), marks } => {
                self.marked(marks, value, |this| this.let_else(pat, value, otherwise));
            }
        }
    }

    /// The statement's temporaries are dropped before the `else`.
    fn let_else(&mut self, pat: &Pat, value: &Expr, otherwise: &Expr) {
        let span = value.span;
        self.labelled(span, |this, matched| {
            let earlier = this.variables_in_scope().len();
            this.labelled(span, |this, failed| {
                this.scoped(Kind::Temporaries, span, |this| {
                    let place = this.extending(pat, value, |this| this.scrutinee(value, [pat]));
                    this.match_or_leave(pat, &place, None, failed);
                });
                this.leave(matched, span);
            });
            // So are those that it would have kept alive.
            this.variables_in_scope()[earlier..]
                .iter()
                .rev()
                .for_each(|local| this.emit(StmtKind::End(*local), span));
            let never = this.local(otherwise.ty);
            this.full_value(never, otherwise);
            this.emit(StmtKind::Panic(Panic::Unreachable, Vec::new()), otherwise.span);
        });
    }

    /// Goes on if the condition of an `if`, a `while` or a match guard holds, with its variables bound.
    pub(super) fn condition(&mut self, expr: &Expr, otherwise: Exit) {
        match &expr.kind {
            ExprKind::Lazy(false, left, right) => {
                self.condition(left, otherwise);
                self.condition(right, otherwise);
            }
            ExprKind::Let(pat, scrutinee) => {
                let place = self.scrutinee(scrutinee, [&**pat]);
                // Unlike a `match`, this borrows all of it, and a closure captures accordingly.
                self.emit(StmtKind::Inspect(place.clone()), expr.span);
                self.match_or_leave(pat, &place, None, otherwise);
            }
            _ => self.scoped(Kind::Operands, expr.span, |this| {
                let truth = this.truth(expr);
                this.leave_unless(truth, otherwise, expr.span);
            }),
        }
    }

    pub(super) fn if_expr(
        &mut self,
        into: LocalId,
        condition: &Expr,
        then: &Expr,
        otherwise: Option<&Expr>,
        marks: &Marks,
    ) {
        let span = condition.span;
        self.state_invariants(marks);
        self.labelled(span, |this, end| {
            this.labelled(span, |this, failed| {
                this.conditional(span, |this| {
                    this.condition(condition, failed);
                    this.linearize(marks.lin);
                    this.full_value(into, then);
                });
                this.leave(end, span);
            });
            match otherwise {
                Some(otherwise) => this.full_value(into, otherwise),
                None => this.set_unit(into, span),
            }
        });
        self.see(marks);
    }

    /// The scope of a condition and of what it guards. Since 2024 its temporaries and its variables are dropped in
    /// the one order in which they were made.
    pub(super) fn conditional(&mut self, span: Span, work: impl FnOnce(&mut Self)) {
        let kind = if self.edition() >= crate::source::Edition::E2024 { Kind::Both } else { Kind::Variables };
        self.scoped(kind, span, work);
    }

    pub(super) fn match_expr(&mut self, into: LocalId, scrutinee: &Expr, arms: &[Arm], span: Span) {
        let place = self.scrutinee(scrutinee, arms.iter().map(|arm| &arm.pat));
        self.labelled(span, |this, end| {
            for arm in arms {
                this.labelled(span, |this, next| {
                    this.scoped(Kind::Both, arm.body.span, |this| {
                        this.match_or_leave(&arm.pat, &place, arm.guard.as_ref(), next);
                        this.linearize(arm.lin);
                        this.full_value(into, &arm.body);
                    });
                    this.leave(end, span);
                });
            }
            // rustc has shown that the arms cover everything, unless this is a file on its own.
            this.emit(StmtKind::Panic(Panic::Unreachable, Vec::new()), span);
        });
    }

    pub(super) fn jump(&mut self, to: Destination, value: Option<&Expr>, marks: &Marks, span: Span) {
        let target = |id| self.scopes.targets.iter().rfind(|target| target.id == id).copied();
        let (into, exit) = match to {
            Destination::Return => (self.scopes.result, None),
            Destination::Break(id) => target(id).map(|it| (it.value, it.exit)).unzip(),
            Destination::Continue(id) => (None, target(id).map(|it| it.next)),
        };
        self.state_invariants(marks);
        match (into, value) {
            (Some(into), Some(value)) => self.value(into, value),
            (Some(into), None) => self.set_unit(into, span),
            (None, _) => {}
        }
        self.see_and_linearize(marks);
        match exit {
            Some(exit) => self.leave(exit, span),
            None => {
                self.drop_down_to(0, span);
                self.emit(StmtKind::Return, span);
            }
        }
    }
}
