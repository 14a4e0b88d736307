//! `loop`, `while` and `for`.

use super::Builder;
use super::scopes::{Exit, Kind, Target};
use crate::mir::{self, Code, For, Literal, LocalId, Rvalue, StmtKind, Test};
use crate::ty::{Int, Mutability, Ty};
use crate::typed::{Block, Expr, ExprKind, Loop, LoopKind, Pat, Stmt};
use vislin_model::Span;

/// The locals of a `for` loop, and its pattern.
struct Walk<'p> {
    iterator: LocalId,
    index: LocalId,
    pat: &'p Pat,
}

impl Builder<'_, '_> {
    pub(super) fn loop_expr(&mut self, into: LocalId, it: &Loop, span: Span) {
        // No temporary of its header outlives a `for` loop.
        self.scoped(Kind::Temporaries, span, |this| {
            let walk = if let LoopKind::For(pat, iterator) = &it.kind {
                Some((pat, this.temporary(iterator)))
            } else {
                None
            };
            this.labelled(span, |this, exit| {
                let target = Target { id: it.target, value: into, exit, next: exit };
                match walk {
                    Some((pat, iterator)) => this.for_loop(it, pat, iterator, target, span),
                    None => this.plain_loop(it, target, span),
                }
            });
        });
        if !matches!(it.kind, LoopKind::Forever) {
            self.set_unit(into, span);
        }
        self.see_and_linearize(&it.marks);
    }

    /// The statements of one turn, which `continue` leaves.
    fn turn(&mut self, target: Target, span: Span, work: impl FnOnce(&mut Self, Exit)) -> Vec<mir::Stmt> {
        self.nest(|this| {
            this.labelled(span, |this, next| {
                this.scopes.targets.push(Target { next, ..target });
                this.scoped(Kind::Temporaries, span, |this| this.conditional(span, |this| work(this, next)));
                this.scopes.targets.pop();
            });
        })
    }

    fn loop_body(&mut self, body: &Expr) {
        self.scoped(Kind::Temporaries, body.span, |this| _ = this.temporary(body));
    }

    fn plain_loop(&mut self, it: &Loop, target: Target, span: Span) {
        let head = self.head(it);
        let body = self.turn(target, span, |this, _| {
            if let LoopKind::While(condition) = &it.kind {
                this.condition(condition, target.exit);
            }
            this.loop_body(&it.body);
        });
        self.emit(StmtKind::Loop { head, body }, span);
    }

    fn head(&mut self, it: &Loop) -> mir::Head {
        mir::Head {
            is_unrolled: it.is_unrolled,
            so_far: it.so_far.map(|var| self.variable(var)),
            ..self.clauses_at_head(&it.marks)
        }
    }

    fn for_loop(&mut self, it: &Loop, pat: &Pat, iterator: LocalId, target: Target, span: Span) {
        let [domain, index] = ["std::iter::turns::Domain", "intrinsics::Erased"]
            .map(|path| self.intern(self.defs.lang_type(path, [])));
        let (result, index) = (self.local(domain), self.local(index));
        let walk = Walk { iterator, index, pat };
        self.schedule(Kind::Temporaries, index);
        let domain = self.nest(|this| this.ask(iterator, "domain", result, span));
        let head = self.head(it);
        let turn = self.turn(target, span, |this, next| {
            this.next_item(&walk, next, span);
            this.loop_body(&it.body);
        });
        let run_out = self.nest(|this| this.ask(iterator, "run_out", target.value, span));
        let search = self.search(it, &walk, target, span);
        let domain = Code { params: Vec::new(), stmts: domain, result, end: span };
        self.emit(StmtKind::For(Box::new(For { head, domain, index, turn, run_out, search })), span);
    }

    /// Calls a method of `Iterator` that takes only `&self`.
    fn ask(&mut self, iterator: LocalId, method: &str, into: LocalId, span: Span) {
        self.scoped(Kind::Operands, span, |this| {
            let args = vec![this.pointer_to(&iterator.into(), Mutability::Shared, Kind::Operands, span)];
            let call = this.library_call(
                &format!("std::iter::Iterator::{method}"),
                vec![this.type_of(&iterator.into())],
                args,
            );
            this.emit(StmtKind::Set(into, call), span);
        });
    }

    /// Binds the pattern to the item of this turn, or leaves for `skipped` if there is none.
    fn next_item(&mut self, walk: &Walk, skipped: Exit, span: Span) {
        let (iterator, item) =
            (walk.iterator.into(), self.defs.lang_type("std::option::Option", [self.ty(walk.pat.ty)]));
        let args = vec![
            self.pointer_to(&iterator, Mutability::Mutable, Kind::Operands, span),
            self.hold(Kind::Operands, Int::UNBOUNDED.into(), Rvalue::Literal(Literal::Int(0)), span),
            self.hold(
                Kind::Operands,
                self.type_of(&walk.index.into()),
                Rvalue::Copy(walk.index.into()),
                span,
            ),
        ];
        let call = self.library_call("std::iter::Iterator::item", vec![self.type_of(&iterator)], args);
        let item = self.hold(Kind::Temporaries, item, call, span).into();
        let exists = self.hold(
            Kind::Operands,
            Ty::bool(),
            Rvalue::Test(Test::Variant(mir::Place::clone(&item), 1)),
            span,
        );
        self.leave_unless(exists, skipped, span);
        let item = self.field_of(&item, 1, 0, walk.pat.ty);
        self.emit(StmtKind::Next(item.clone()), span);
        self.bind(walk.pat, &item);
    }

    /// `for x in items { if test { leave } }` is `if items.any(|x| test) { leave }`, as long as `leave` does not use `x`.
    fn search(
        &mut self,
        it: &Loop,
        walk: &Walk,
        target: Target,
        span: Span,
    ) -> Option<(Code, Vec<mir::Stmt>)> {
        let ExprKind::If { condition, then, otherwise: None, marks } = &only_expression(&it.body)?.kind
        else {
            return None;
        };
        if self.typed.owner.is_library
            || !(it.marks.at_head.is_empty() && marks.invariants.is_empty() && marks.vis.is_empty())
        {
            return None;
        }
        let result = self.local(condition.ty);
        let set = |this: &mut Self, truth| {
            this.emit(StmtKind::Set(result, Rvalue::Literal(Literal::Bool(truth))), span)
        };
        let mut stmts = self.nest(|this| set(this, false));
        stmts.extend(self.turn(target, span, |this, next| {
            this.next_item(walk, next, span);
            this.condition(condition, next);
            set(this, true);
        }));
        let found = self.turn(target, span, |this, _| {
            this.linearize(marks.lin);
            this.loop_body(then);
        });
        Some((Code { params: Vec::new(), stmts, result, end: span }, found))
    }
}

/// The one expression that is all of a block.
fn only_expression(body: &Expr) -> Option<&Expr> {
    match &body.kind {
        ExprKind::Block(Block { stmts, tail: Some(tail), .. }) if stmts.is_empty() => Some(&tail.1),
        ExprKind::Block(Block { stmts, tail: None, .. }) if let [Stmt::Expr(_, only)] = &stmts[..] => {
            Some(only)
        }
        _ => None,
    }
}
