//! Evaluates an expression for where it is.

use super::Builder;
use super::scopes::Kind;
use crate::mir::{self, BinaryOp, LocalId, Place, Projection, Rvalue, StmtKind, Test, TypeId};
use crate::ty::{Head, Mutability, Ty};
use crate::typed::{Adjustment, Deref, Expr, ExprKind, Ghost};
use vislin_model::{Panic, Span};

impl Builder<'_, '_> {
    /// `need` says whether it is to be changed, which decides between `deref` and `deref_mut`.
    pub(super) fn place(&mut self, expr: &Expr, need: Mutability) -> Place {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Variable(var) => self.variable(*var),
            ExprKind::Field(base, field) => {
                let base = self.place(base, need);
                self.field_of(&base, 0, *field, expr.ty)
            }
            ExprKind::Deref(how, base) | ExprKind::Adjusted(Adjustment::Deref(how), base) => {
                // Nothing behind a `&` can be changed, so the way to it need not be mutable.
                let is_shared =
                    matches!(self.ty(base.ty).head, Head::Ref(Mutability::Shared) | Head::RawPtr(_));
                let base = self.place(base, if is_shared { Mutability::Shared } else { need });
                self.deref(*how, &base, need, expr.ty, span)
            }
            ExprKind::Index(base, index) => {
                let (base, index) = (self.place(base, need), self.temporary(index));
                let is_within = Rvalue::Test(Test::Length(BinaryOp::Gt, base.clone(), index));
                let is_within = self.hold(Kind::Temporaries, Ty::bool(), is_within, span);
                let panic =
                    self.nest(|this| this.emit(StmtKind::Panic(Panic::IndexOutOfBounds, Vec::new()), span));
                // A clause never panics, and so would not be true or false on a way that did.
                if !self.in_clause {
                    self.emit(StmtKind::If(is_within, Vec::new(), panic), span);
                }
                base.then(Projection::Index(index), expr.ty)
            }
            ExprKind::OverloadedIndex(base, index) => self.overloaded_index(base, index, need, expr),
            ExprKind::Ghost(ghost @ (Ghost::Abs | Ghost::View)) => {
                let root = if matches!(ghost, Ghost::Abs) { mir::Ghost::Abs } else { mir::Ghost::View };
                let pointer = self.hold(
                    Kind::Temporaries,
                    self.ty(expr.ty).borrowed(Mutability::Shared),
                    Rvalue::Ghost(root),
                    span,
                );
                Place::from(pointer).then(Projection::Deref(Mutability::Shared), expr.ty)
            }
            _ => self.temporary(expr).into(),
        }
    }

    pub(super) fn type_of(&self, place: &Place) -> Ty {
        self.ty(place.ty(&self.locals))
    }

    pub(super) fn field_of(&self, base: &Place, variant: usize, field: usize, ty: TypeId) -> Place {
        let is_transparent =
            matches!(self.type_of(base).head, Head::Adt(def) if self.defs.adt(def).is_transparent);
        base.then(if is_transparent { Projection::Inner } else { Projection::Field { variant, field } }, ty)
    }

    pub(super) fn deref(
        &mut self,
        how: Deref,
        base: &Place,
        need: Mutability,
        ty: TypeId,
        span: Span,
    ) -> Place {
        match (how, self.type_of(base).head) {
            (Deref::Reference, Head::Ref(mutability)) => base.then(Projection::Deref(mutability), ty),
            (Deref::Reference | Deref::Inner, _) => base.then(Projection::Inner, ty),
            (Deref::Node, _) => base.then(Projection::Node, ty),
            (Deref::Raw, _) => {
                let pointer =
                    self.hold(Kind::Temporaries, self.type_of(base), Rvalue::Copy(base.clone()), span);
                let target = self.lent(
                    "std::ptr::target",
                    vec![self.ty(ty)],
                    vec![pointer],
                    (Mutability::Mutable, ty),
                    span,
                );
                self.raw_targets.push(target.local);
                target
            }
            (Deref::Overloaded, _) => {
                let path = if need == Mutability::Mutable {
                    "std::ops::DerefMut::deref_mut"
                } else {
                    "std::ops::Deref::deref"
                };
                let pointer = self.pointer_to(base, need, Kind::Temporaries, span);
                self.lent(path, vec![self.type_of(base)], vec![pointer], (need, ty), span)
            }
        }
    }

    fn overloaded_index(&mut self, base: &Expr, index: &Expr, need: Mutability, whole: &Expr) -> Place {
        let (base, span) = (self.place(base, need), whole.span);
        let (mut ty, mut pointer) =
            (self.type_of(&base), self.pointer_to(&base, need, Kind::Temporaries, span));
        if ty.head == Head::Array {
            ty = Head::Slice.of([ty.arg(0)]);
            pointer = self.hold(Kind::Temporaries, ty.borrowed(need), Rvalue::Unsize(pointer), span);
        }
        let path = if need == Mutability::Mutable {
            "std::ops::IndexMut::index_mut"
        } else {
            "std::ops::Index::index"
        };
        let args = vec![pointer, self.temporary(index)];
        self.lent(path, vec![ty, self.ty(index.ty)], args, (need, whole.ty), span)
    }

    /// The target of the reference that a trait's method gives.
    fn lent(
        &mut self,
        path: &str,
        generics: Vec<Ty>,
        args: Vec<LocalId>,
        (need, ty): (Mutability, TypeId),
        span: Span,
    ) -> Place {
        let call = self.library_call(path, generics, args);
        let reference = self.hold(Kind::Temporaries, self.ty(ty).borrowed(need), call, span);
        Place::from(reference).then(Projection::Deref(need), ty)
    }

    pub(super) fn borrow(&mut self, place: &Place, mutability: Mutability, span: Span) -> Rvalue {
        if mutability == Mutability::Mutable {
            self.check_mutable(place, span);
        }
        if self.raw_targets.contains(&place.local) && self.is_users_code() {
            let ty = self.type_of(&place.local.into());
            let args = vec![self.hold(Kind::Temporaries, ty.clone(), Rvalue::Copy(place.local.into()), span)];
            let check = self.library_call("intrinsics::require_lasting", vec![ty.arg(0)], args);
            self.hold(Kind::Temporaries, Ty::unit(), check, span);
        }
        Rvalue::Borrow(mutability, place.clone())
    }

    pub(super) fn pointer_to(
        &mut self,
        place: &Place,
        mutability: Mutability,
        kind: Kind,
        span: Span,
    ) -> LocalId {
        let borrow = self.borrow(place, mutability, span);
        self.hold(kind, self.type_of(place).borrowed(mutability), borrow, span)
    }

    /// Copies the value out of `place` if its type allows, and otherwise moves it.
    pub(super) fn read(&mut self, place: Place, span: Span) -> Rvalue {
        let ty = self.type_of(&place);
        let is_copy = ty.is_scalar() || ty.head == Head::Ref(Mutability::Shared) || self.in_clause;
        if is_copy || self.has_trait("std::marker::Copy", vec![ty]) {
            return Rvalue::Copy(place);
        }
        self.check_movable(&place, span);
        Rvalue::Move(place)
    }
}
