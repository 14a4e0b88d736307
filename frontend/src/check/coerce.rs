//! Fits an expression to the type that its context expects.

use super::{Checker, Expect};
use crate::ty::{Head, Mutability, Ty};
use crate::typed::{Adjustment, Deref, Expr, ExprKind};
use vislin_model::Span;

/// Each adjustment, with the type that it gives.
pub(super) type Adjustments = Vec<(Adjustment, Ty)>;

impl Checker<'_, '_> {
    pub(super) fn unify(&mut self, found: &Ty, expected: &Ty, span: Span) -> bool {
        let are_equal = self.solver.table.unify(found, expected);
        if !are_equal {
            self.mismatch(found, expected, span);
        }
        are_equal
    }

    pub(super) fn mismatch(&mut self, found: &Ty, expected: &Ty, span: Span) -> Expr {
        let (found, expected) = (self.show(found), self.show(expected));
        if found == expected
            || [&found, &expected].iter().all(|ty| ty.contains("{closure}") || ty.contains("{function}"))
        {
            return self.unsupported(
                span,
                "a value that may be one closure or another",
                "give each its own `let`, and call it there",
            );
        }
        self.error(span, format!("mismatched types: expected `{expected}`, found `{found}`"), self.doubt())
    }

    /// Types `expr` where a `ty` is expected.
    pub(super) fn expr_as(&mut self, expr: &syn::Expr, ty: &Ty) -> Expr {
        let expr = self.expr(expr, &Expect::Type(ty.clone()));
        self.coerce(expr, ty)
    }

    pub(super) fn coerce(&mut self, expr: Expr, to: &Ty) -> Expr {
        let from = self.ty(&expr);
        match self.coercion(&from, to) {
            Some(adjustments) => self.adjust(expr, adjustments),
            None if self.in_clause() => self.conform(expr, to),
            None => self.mismatch(&from, to, expr.span),
        }
    }

    pub(super) fn adjust(
        &mut self,
        expr: Expr,
        adjustments: impl IntoIterator<Item = (Adjustment, Ty)>,
    ) -> Expr {
        adjustments.into_iter().fold(expr, |expr, (adjustment, ty)| {
            let span = expr.span;
            self.node(ExprKind::Adjusted(adjustment, Box::new(expr)), ty, span)
        })
    }

    pub(super) fn autoref(&mut self, expr: Expr, mutability: Mutability) -> Expr {
        let ty = self.ty(&expr).borrowed(mutability);
        self.adjust(expr, [(Adjustment::Borrow(mutability), ty)])
    }

    fn coercion(&mut self, from: &Ty, to: &Ty) -> Option<Adjustments> {
        let (from, to) = (self.solved(from), self.shallow(to));
        let retyped = vec![(Adjustment::Retype, to.clone())];
        match (from.head, to.head) {
            (Head::Never, _) => {
                self.diverging.push(to.clone());
                Some(retyped)
            }
            (Head::Ref(ours), Head::Ref(theirs)) if theirs <= ours => self.reborrow(&from, theirs, &to),
            (Head::Ref(ours), Head::RawPtr(theirs)) if theirs <= ours => {
                let steps = vec![
                    (Adjustment::Deref(Deref::Reference), from.arg(0)),
                    (Adjustment::Borrow(theirs), from.arg(0).borrowed(theirs)),
                    (Adjustment::Raw, to.clone()),
                ];
                self.solver.table.unify(&from.arg(0), &to.arg(0)).then_some(steps)
            }
            (Head::RawPtr(Mutability::Mutable), Head::RawPtr(Mutability::Shared)) => {
                self.solver.table.unify(&from.arg(0), &to.arg(0)).then_some(retyped)
            }
            _ if from.head == to.head
                && self.defs.is_type(&from, "Box")
                && self.unsizes(&from.arg(0), &to.arg(0)) =>
            {
                Some(retyped)
            }
            _ => self.solver.table.unify(&from, &to).then(Vec::new),
        }
    }

    fn unsizes(&mut self, from: &Ty, to: &Ty) -> bool {
        let (from, to) = (self.shallow(from), self.shallow(to));
        (from.head, to.head) == (Head::Array, Head::Slice)
            && self.solver.table.unify(&from.arg(0), &to.arg(0))
    }

    /// Whether a struct that ends in an array becomes the same struct with a slice there. The model holds both alike.
    fn unsizes_its_tail(&mut self, from: &Ty, to: &Ty) -> bool {
        let (from, to, defs) = (self.shallow(from), self.shallow(to), self.defs);
        if from.head != to.head
            || !matches!(from.head, Head::Adt(def) if !def.is_library && !defs.adt(def).is_enum)
        {
            return false;
        }
        let agree = |solver: &mut crate::solve::Solver| {
            let [mut ours, mut theirs] = [&from, &to].map(|ty| {
                defs.field_types(ty, 0).iter().map(|field| solver.normalize(field)).collect::<Vec<_>>()
            });
            let (Some(array), Some(slice)) = (ours.pop(), theirs.pop()) else { return false };
            let (array, slice) = (solver.table.shallow(&array), solver.table.shallow(&slice));
            (array.head, slice.head) == (Head::Array, Head::Slice)
                && solver.table.unify(&array.arg(0), &slice.arg(0))
                && solver.table.unify(&Head::Tuple.of(ours), &Head::Tuple.of(theirs))
        };
        self.solver.probe(agree) && agree(&mut self.solver)
    }

    /// Deref coercion, and `&[T; N]` to `&[T]`.
    fn reborrow(&mut self, from: &Ty, mutability: Mutability, to: &Ty) -> Option<Adjustments> {
        let borrow = |target: &Ty| (Adjustment::Borrow(mutability), target.borrowed(mutability));
        let mut steps = vec![(Adjustment::Deref(Deref::Reference), from.arg(0))];
        if self.unsizes(&from.arg(0), &to.arg(0)) {
            steps.extend([borrow(&from.arg(0)), (Adjustment::Unsize, to.clone())]);
            return Some(steps);
        }
        if self.unsizes_its_tail(&from.arg(0), &to.arg(0)) {
            steps.extend([borrow(&from.arg(0)), (Adjustment::Retype, to.clone())]);
            return Some(steps);
        }
        while let Some((_, target)) =
            steps.last().cloned().filter(|_| steps.len() < crate::limits::TYPE_DEPTH)
        {
            if self.solver.table.unify(&target, &to.arg(0)) {
                let is_idle = steps.len() == 1 && from.head == Head::Ref(Mutability::Shared);
                steps.push(borrow(&target));
                return Some(if is_idle { Vec::new() } else { steps });
            }
            steps.extend(self.deref_step(&target)?);
        }
        None
    }

    /// The type for the branches of an `if` or a `match` to be coerced to.
    pub(super) fn branch_type(&mut self, expect: &Expect) -> (Ty, Expect) {
        match expect {
            Expect::Type(ty) if !matches!(self.shallow(ty).head, Head::Var(_)) => {
                (ty.clone(), expect.clone())
            }
            _ => (self.fresh(), Expect::Nothing),
        }
    }

    /// Adds one more value that must have the same type as `all`. If only the others can be coerced, they are.
    pub(super) fn join(&mut self, all: &mut Vec<Expr>, ty: &mut Ty, expr: Expr) {
        let own = self.ty(&expr);
        if let Some(adjustments) = self.coercion(&own, ty) {
            all.push(self.adjust(expr, adjustments));
        } else if !all.is_empty()
            && let Some(adjustments) = self.coercion(ty, &own)
        {
            *all = all
                .drain(..)
                .map(|earlier| self.adjust(earlier, adjustments.clone()))
                .chain([expr])
                .collect();
            *ty = own;
        } else {
            all.push(self.coerce(expr, ty));
        }
    }
}
