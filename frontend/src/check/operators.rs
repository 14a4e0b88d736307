//! Operators, casts and assignments.

use super::{Checker, Expect};
use crate::ty::{Head, Predicate, TraitRef, Ty};
use crate::typed::{Adjustment, BinaryOp, Block, Expr, ExprKind, Marks, Pat, PatKind, Stmt, UnaryOp};
use vislin_model::Span;

/// The operator, and whether it also assigns. None for `&&` and `||`.
fn operator(op: syn::BinOp) -> Option<(BinaryOp, bool)> {
    macro_rules! table {
        ($($plain:ident $($assigning:ident)?,)*) => {
            match op {
                $(syn::BinOp::$plain(_) => Some((BinaryOp::$plain, false)),
                $(syn::BinOp::$assigning(_) => Some((BinaryOp::$plain, true)),)?)*
                _ => None,
            }
        };
    }
    table!(
        Add AddAssign, Sub SubAssign, Mul MulAssign, Div DivAssign, Rem RemAssign, BitAnd BitAndAssign,
        BitOr BitOrAssign, BitXor BitXorAssign, Shl ShlAssign, Shr ShrAssign, Eq, Ne, Lt, Le, Gt, Ge,
    )
}

impl Checker<'_, '_> {
    pub(super) fn unary(&mut self, unary: &syn::ExprUnary, expect: &Expect, span: Span) -> Expr {
        let op = if matches!(unary.op, syn::UnOp::Neg(_)) { UnaryOp::Neg } else { UnaryOp::Not };
        let mut inner = &*unary.expr;
        while let syn::Expr::Paren(paren) = inner {
            inner = &paren.expr;
        }
        if let (UnaryOp::Neg, syn::Expr::Lit(syn::ExprLit { lit: number @ syn::Lit::Int(_), .. })) =
            (op, inner)
        {
            return self.literal(number, true, expect, span);
        }
        let operand = self.expr(inner, expect);
        let operand = self.peel(operand);
        let own = self.known(&self.ty(&operand), span);
        let ty = match op {
            UnaryOp::Neg if self.in_clause() && self.solver.table.is_integer(&own) => {
                self.solver.table.integer()
            }
            _ if self.solver.table.is_integer(&own) => own,
            _ => {
                self.solver.at = span;
                self.solver.associated(&format!("std::ops::{op:?}::Output"), [own])
            }
        };
        self.node(ExprKind::Unary(op, Box::new(operand)), ty, span)
    }

    pub(super) fn binary(&mut self, binary: &syn::ExprBinary, span: Span) -> Expr {
        let Some((op, assigns)) = operator(binary.op) else {
            let left = self.expr_as(&binary.left, &Ty::bool());
            let right = self.maybe(|this| this.expr_as(&binary.right, &Ty::bool()));
            let is_or = matches!(binary.op, syn::BinOp::Or(_));
            return self.node(ExprKind::Lazy(is_or, Box::new(left), Box::new(right)), Ty::bool(), span);
        };
        let left = self.expr(&binary.left, &Expect::Nothing);
        if self.in_clause() {
            let right = self.expr(&binary.right, &Expect::Nothing);
            return self.clause_operator(op, assigns, left, right, span);
        }
        self.operate(op, assigns, left, span, |this, ty| this.expr_as(&binary.right, ty))
    }

    /// `right` types the right operand, given what the operator's trait expects there.
    pub(super) fn operate(
        &mut self,
        op: BinaryOp,
        assigns: bool,
        left: Expr,
        span: Span,
        right: impl FnOnce(&mut Self, &Ty) -> Expr,
    ) -> Expr {
        let (ours, theirs) = (self.solved(&self.ty(&left)), self.fresh());
        let path = op.trait_path(assigns);
        let holds = Predicate::Holds(TraitRef::new(self.defs.lang(&path), [ours.clone(), theirs.clone()]));
        self.solver.at = span;
        self.solver.require(holds);
        self.solve();
        let right = right(self, &theirs);
        self.solver.at = span;
        self.solve();
        let (left, right) = (Box::new(left), Box::new(right));
        if assigns {
            return self.node(ExprKind::AssignOp(op, left, right), Ty::unit(), span);
        }
        let ty = match op.is_comparison() {
            true => Ty::bool(),
            false => self.solver.associated(&format!("{path}::Output"), [ours, theirs]),
        };
        self.node(ExprKind::Binary(op, left, right), ty, span)
    }

    pub(super) fn cast(&mut self, cast: &syn::ExprCast, span: Span) -> Expr {
        let ty = self.written_type(&cast.ty);
        let operand = self.expr(&cast.expr, &Expect::Hint(ty.clone()));
        match self.shallow(&ty).head {
            Head::Error => self.failed(span),
            Head::Int(_) | Head::Var(_) => {
                let operand = self.peel(operand);
                self.node(ExprKind::Cast(Box::new(operand)), ty, span)
            }
            Head::RawPtr(_) if matches!(self.solved(&self.ty(&operand)).head, Head::RawPtr(_)) => {
                // As in rustc, a cast that can be a coercion is one.
                self.solver.table.unify(&self.ty(&operand).arg(0), &self.shallow(&ty).arg(0));
                let retyped = self.call_library("std::ptr::retyped", vec![operand], span);
                self.unify(&self.ty(&retyped).arg(0), &self.shallow(&ty).arg(0), span);
                self.adjust(retyped, [(Adjustment::Retype, ty)])
            }
            _ => {
                let operand = self.coerce(operand, &ty);
                self.node(ExprKind::Cast(Box::new(operand)), ty, span)
            }
        }
    }

    pub(super) fn assign(&mut self, assign: &syn::ExprAssign, span: Span) -> Expr {
        if !is_destructuring(&assign.left) {
            let place = self.expr(&assign.left, &Expect::Nothing);
            let value = self.expr_as(&assign.right, &self.ty(&place));
            return self.node(ExprKind::Assign(Box::new(place), Box::new(value)), Ty::unit(), span);
        }
        // As in rustc, it is `{ let (x, y) = right; a = x; b = y; }`.
        let (value, mut stmts) = (self.expr(&assign.right, &Expect::Nothing), Vec::new());
        let pat = self.destructure(&assign.left, &self.ty(&value), &mut stmts);
        stmts.insert(0, Stmt::Let { pat, value: Some(value), otherwise: None, marks: Marks::default() });
        self.node(ExprKind::Block(Block { label: None, stmts, tail: None, end: span }), Ty::unit(), span)
    }

    /// The pattern for `target`, whose variables `stmts` then assign.
    fn destructure(&mut self, target: &syn::Expr, ty: &Ty, stmts: &mut Vec<Stmt>) -> Pat {
        let span = self.expr_span(target);
        let mut parts = |this: &mut Self, parts: Vec<&syn::Expr>, types: &[Ty]| -> Vec<Pat> {
            parts.into_iter().zip(types).map(|(part, ty)| this.destructure(part, ty, stmts)).collect()
        };
        let kind = match target {
            syn::Expr::Infer(_) => PatKind::Wild,
            syn::Expr::Paren(inner) => return self.destructure(&inner.expr, ty, stmts),
            syn::Expr::Tuple(tuple) => {
                let shape = Head::Tuple.of(tuple.elems.iter().map(|_| self.fresh()));
                self.unify(ty, &shape, span);
                PatKind::Fields(
                    0,
                    parts(self, tuple.elems.iter().collect(), &shape.args).into_iter().enumerate().collect(),
                )
            }
            syn::Expr::Array(array) => {
                let (element, count) = (self.fresh(), array.elems.len());
                self.unify(ty, &Head::Array.of([element.clone(), Head::Const(count as i128).into()]), span);
                PatKind::Slice {
                    before: parts(self, array.elems.iter().collect(), &vec![element; count]),
                    after: None,
                }
            }
            syn::Expr::Call(_) | syn::Expr::Struct(_) | syn::Expr::Range(_) => {
                self.unsupported(
                    span,
                    "assigning to the parts of a struct, or around a `..`,",
                    "use a `let`, or a tuple",
                );
                PatKind::Wild
            }
            _ => {
                let var = self.variable("", ty, false, span);
                let (place, value) = (
                    self.expr(target, &Expect::Nothing),
                    self.node(ExprKind::Variable(var), ty.clone(), span),
                );
                let value = self.coerce(value, &self.ty(&place));
                let assignment =
                    self.node(ExprKind::Assign(Box::new(place), Box::new(value)), Ty::unit(), span);
                stmts.push(Stmt::Expr(Marks::default(), assignment));
                PatKind::Bind { var, by_ref: None, inner: None }
            }
        };
        Pat { kind, ty: self.intern(ty.clone(), span), span }
    }
}

fn is_destructuring(target: &syn::Expr) -> bool {
    use syn::Expr as E;
    match target {
        E::Paren(inner) => is_destructuring(&inner.expr),
        _ => matches!(target, E::Infer(_) | E::Tuple(_) | E::Array(_) | E::Call(_) | E::Struct(_)),
    }
}
