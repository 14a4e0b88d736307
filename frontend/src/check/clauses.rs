//! How a clause is typed. It waits until the code's types are settled, so that it cannot sway them.
//!
//! It is Rust with three liberties. Cells, guards and references read as what they hold. Integers are unbounded,
//! and of any mix of types. Every kind of pointer to a node is one.

use super::coerce::Adjustments;
use super::variables::Scope;
use super::{Checker, Expect};
use crate::defs::Site;
use crate::ty::{Head, Int, Mutability, TraitRef, Ty};
use crate::typed::{
    Adjustment, BinaryOp, Clause, ClauseId, Deref, Expr, ExprKind, Literal, PatKind, UnaryOp,
};
use vislin_model::Span;

/// The patterns by which a loop's clause names things, each with its type.
#[derive(Clone, Default)]
pub struct Names {
    pub item: Option<(syn::Pat, Ty)>,
    pub so_far: Option<(syn::Pat, Ty)>,
}

/// What an annotation's expression stands for. A set becomes the condition that some operation is in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Condition,
    Operations,
    /// The set of the calls that wait at this cell.
    OfferCell,
}

pub struct Deferred {
    written: syn::Expr,
    names: Names,
    scope: Scope,
    site: Site,
    reading: Reading,
    /// Its errors count only if it is used.
    is_tentative: bool,
}

impl Checker<'_, '_> {
    pub(super) fn defer(&mut self, written: syn::Expr, names: Names, is_tentative: bool) -> ClauseId {
        self.deferred.push(Deferred {
            written,
            names,
            scope: self.scope.clone(),
            site: self.site,
            reading: Reading::Condition,
            is_tentative,
        });
        ClauseId(self.deferred.len() - 1)
    }

    pub(super) fn defer_as(&mut self, reading: Reading, written: syn::Expr) -> ClauseId {
        let id = self.defer(written, Names::default(), false);
        self.deferred[id.0].reading = reading;
        id
    }

    pub(super) fn check_deferred(&mut self) {
        self.solver.in_clause = true;
        if !self.deferred.is_empty() {
            self.solver.assume(self.bounds_of_the_object());
        }
        for deferred in std::mem::take(&mut self.deferred) {
            let (earlier, first) = (std::mem::take(&mut self.errors), self.types.len());
            (self.scope, self.site, self.flow) = (deferred.scope.clone(), deferred.site, Default::default());
            let mut clause = self.clause(&deferred);
            self.settle(first, &Int::UNBOUNDED.into());
            let own = std::mem::replace(&mut self.errors, earlier);
            if !own.is_empty() {
                clause.value.kind = ExprKind::Error;
            }
            if deferred.is_tentative { &mut clause.errors } else { &mut self.errors }.extend(own);
            self.clauses.push(clause);
        }
    }

    fn clause(&mut self, deferred: &Deferred) -> Clause {
        let span = self.expr_span(&deferred.written);
        let [so_far, mut item] = [&deferred.names.so_far, &deferred.names.item]
            .map(|it| it.as_ref().map(|(pat, ty)| self.pattern(pat, ty)));
        let value = if !self.has_no_attributes(&deferred.written) {
            self.failed(span)
        } else if deferred.reading != Reading::Condition {
            let ty = self.defs.lang_type("clause::Operation", []);
            let set = match deferred.reading {
                Reading::OfferCell => self.waiting(&deferred.written, span),
                _ => self.expr(&deferred.written, &Expect::Nothing),
            };
            let pat = item.insert(self.binding("", &ty, false, span));
            let PatKind::Bind { var, .. } = pat.kind else { unreachable!("a binding binds") };
            let operation = self.node(ExprKind::Variable(var), ty, span);
            self.call_library("clause::sees", vec![set, operation], span)
        } else {
            self.expr_as(&deferred.written, &Ty::bool())
        };
        Clause { item, so_far, value: Expr { span, ..value }, errors: Vec::new() }
    }

    /// In a clause, what an atomic or a lock of this type holds.
    pub(super) fn reads_as(&mut self, ty: &Ty) -> Option<Ty> {
        let is_cell = self.in_clause()
            && matches!(ty.head, Head::Adt(_))
            && self.solver.may_hold(&TraitRef::new(self.defs.lang("clause::ReadsAs"), [ty.clone()]));
        is_cell.then(|| self.solver.associated("clause::ReadsAs::Contents", [ty.clone()]))
    }

    /// In a clause, how a value of this type becomes a `Shared`, and the type of its node.
    pub(super) fn as_pointer(&mut self, ty: &Ty) -> Option<(Adjustments, Ty)> {
        let nodes = &self.subject.filter(|_| self.in_clause())?.nodes;
        if self.defs.is_type(ty, "Shared") {
            return Some((Vec::new(), ty.arg(0)));
        }
        let reference = if self.defs.is_type(ty, "Option") { self.shallow(&ty.arg(0)) } else { ty.clone() };
        let is_pointer = matches!(ty.head, Head::RawPtr(_)) || reference.head.is_reference();
        // A node of a common type, such as a number, is not what each reference to one means.
        let is_node = |target: &Ty| {
            nodes.iter().any(|node| {
                node.head == target.head
                    || matches!((node.head, target.head), (Head::Abstract(..), Head::Param(..)))
            }) && (matches!(ty.head, Head::RawPtr(_))
                || matches!(target.head, Head::Adt(def) if !def.is_library))
        };
        let target = Some(self.shallow(&reference.arg(0))).filter(|it| is_pointer && is_node(it))?;
        Some((
            vec![(Adjustment::Pointer, self.defs.lang_type("crossbeam_epoch::Shared", [target.clone()]))],
            target,
        ))
    }

    /// In a clause, `expr` without its references, cells, guards and wrappers. Any pointer becomes a `Shared`.
    pub(super) fn peel(&mut self, mut expr: Expr) -> Expr {
        for _ in (0..crate::limits::TYPE_DEPTH).filter(|_| self.solver.in_clause).collect::<Vec<_>>() {
            let ty = self.solved(&self.ty(&expr));
            if let Some((adjustments, _)) = self.as_pointer(&ty) {
                return self.adjust(expr, adjustments);
            }
            match self
                .deref_step(&ty)
                .filter(|_| !self.defs.is_type(&ty, "Sequence") && !self.defs.is_type(&ty, "String"))
            {
                Some(step) => expr = self.adjust(expr, step),
                None => break,
            }
        }
        expr
    }

    /// `expr` as a `to`, which it could not be coerced to.
    pub(super) fn conform(&mut self, expr: Expr, to: &Ty) -> Expr {
        let (found, to) = (self.ty(&expr), self.shallow(to));
        let expr = self.peel(expr);
        let own = self.ty(&expr);
        if self.solver.table.unify(&own, &to) {
            return expr;
        }
        // A helper may take a pointer in another form.
        if let (true, Some((_, node))) = (self.defs.is_type(&own, "Shared"), self.as_pointer(&to)) {
            self.unify(&own.arg(0), &node, expr.span);
            if matches!(to.head, Head::RawPtr(_)) {
                return self.adjust(expr, [(Adjustment::Retype, to)]);
            }
            let target = self.adjust(expr, [(Adjustment::Deref(Deref::Node), node)]);
            let reference = self.autoref(target, Mutability::Shared);
            return if to.head.is_reference() {
                reference
            } else {
                self.adjust(reference, [(Adjustment::Conform, to)])
            };
        }
        if !self.solver.are_alike(&own, &to) {
            return self.mismatch(&found, &to, expr.span);
        }
        self.adjust(expr, [(Adjustment::Conform, to)])
    }

    pub(super) fn integer_operand(&mut self, written: &syn::Expr) -> Expr {
        let operand = self.expr(written, &Expect::Nothing);
        self.integer(operand)
    }

    fn integer(&mut self, operand: Expr) -> Expr {
        let (operand, any) = (self.peel(operand), self.solver.table.integer());
        let ty = self.ty(&operand);
        if self.solver.table.unify(&ty, &any) {
            return operand;
        }
        self.error(
            operand.span,
            format!("expected an integer, found `{}`", self.show(&ty)),
            "arithmetic is for integers",
        )
    }

    pub(super) fn clause_operator(
        &mut self,
        op: BinaryOp,
        assigns: bool,
        left: Expr,
        right: Expr,
        span: Span,
    ) -> Expr {
        let (left, right) = (self.peel(left), self.peel(right));
        if op.is_comparison() {
            return self.clause_comparison(op, left, right, span);
        }
        let (left, right, ty) = match self.ty(&left).head {
            Head::Bool => (left, self.coerce(right, &Ty::bool()), Ty::bool()),
            _ => (self.integer(left), self.integer(right), self.solver.table.integer()),
        };
        match assigns {
            true => self.node(ExprKind::AssignOp(op, Box::new(left), Box::new(right)), Ty::unit(), span),
            false => self.node(ExprKind::Binary(op, Box::new(left), Box::new(right)), ty, span),
        }
    }

    fn clause_comparison(&mut self, op: BinaryOp, left: Expr, right: Expr, span: Span) -> Expr {
        let (ours, theirs) = (self.ty(&left), self.ty(&right));
        let (left, right) = (self.comparable_with(left, &theirs), self.comparable_with(right, &ours));
        let (ours, theirs) = (self.ty(&left), self.ty(&right));
        if !self.solver.are_alike(&ours, &theirs) {
            return self.mismatch(&theirs, &ours, span);
        }
        if self.solver.table.is_integer(&ours) || self.shallow(&ours).head == Head::Bool {
            return self.node(ExprKind::Binary(op, Box::new(left), Box::new(right)), Ty::bool(), span);
        }
        let mut args =
            [left, right].map(|side| self.autoref(side, Mutability::Shared)).into_iter().collect::<Vec<_>>();
        if matches!(op, BinaryOp::Eq | BinaryOp::Ne) {
            let equal = self.call_library("intrinsics::same", args, span);
            return if op == BinaryOp::Eq {
                equal
            } else {
                self.node(ExprKind::Unary(UnaryOp::Not, Box::new(equal)), Ty::bool(), span)
            };
        }
        if matches!(op, BinaryOp::Gt | BinaryOp::Ge) {
            args.reverse();
        }
        args.push(self.node(
            ExprKind::Literal(Literal::Bool(matches!(op, BinaryOp::Le | BinaryOp::Ge))),
            Ty::bool(),
            span,
        ));
        self.call_library("intrinsics::precedes", args, span)
    }

    /// A value is compared with a `MaybeUninit` as one that has been written, and a `None` with a pointer as null.
    fn comparable_with(&mut self, side: Expr, other: &Ty) -> Expr {
        let (own, span) = (self.ty(&side), side.span);
        if self.defs.is_type(other, "MaybeUninit") && own.head != other.head {
            let contents = self.coerce(side, &other.arg(0));
            return self.construct(
                self.defs.lang_type("std::option::Option", [other.arg(0)]),
                1,
                vec![contents],
                span,
            );
        }
        if self.defs.is_type(other, "Shared") && self.defs.is_type(&own, "Option") {
            self.solver.table.unify(&own.arg(0), &other.arg(0).borrowed(Mutability::Shared));
            return self.peel(side);
        }
        side
    }
}
