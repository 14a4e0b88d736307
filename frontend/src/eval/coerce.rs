//! Fits a value to the type that its context expects.

use super::prelude::*;
use crate::ty::Mismatch;

impl Lowerer<'_> {
    pub fn unify(&mut self, found: &Ty, expected: &Ty) -> Lowering<()> {
        match self.types.unify(found, expected) {
            Ok(()) => Ok(()),
            Err(Mismatch::Types) => Err(self.mismatch(found, expected)),
            Err(Mismatch::Statics(kind)) => self.unsupported(
                &format!("a value that may be one {kind} or another"),
                "give each its own `let`, and use it where it is made",
            ),
            Err(Mismatch::Origins) => self.unsupported(
                "a reference or guard that may point to either of two different fields or variables",
                "repeat the access in each branch, or keep an index, a pointer to a node, or a `&` to the atomic itself",
            ),
        }
    }

    pub fn mismatch(&self, found: &Ty, expected: &Ty) -> Refusal {
        let (found, expected) = (self.types.show(found), self.types.show(expected));
        let message = format!("mismatched types: expected `{expected}`, found `{found}`");
        self.refusal(message, "check that this compiles; if it does, write the type on a `let`")
    }

    pub fn coerce(&mut self, value: Value, expected: &Ty) -> Lowering<Value> {
        let (from, to) = (self.types.resolve(&value.ty), self.types.resolve(expected));
        let value = match (&from.head, &to.head) {
            (Head::Never | Head::Error, _) => {
                Value::new(terms::unspecified(self.types.layout(&to)), to.clone())
            }
            _ if self.types.is_unknown(&from) || self.types.is_unknown(&to) => value,
            _ if self.frame.in_clause && self.is_pointer(&to) => {
                Value::new(self.pointer(&value)?, to.clone())
            }
            _ if self.frame.in_clause && !self.is_held_by_origin(&to) => return self.conform(&value, &to),
            (Head::Ref | Head::RefMut, Head::Ref) | (Head::RefMut, Head::RefMut) => {
                self.reborrow(value, &to)?
            }
            (Head::Ref, Head::RawPtr) => return self.raw_pointer(value, &to),
            (Head::Box, Head::Box) if self.unsizes(&from.arg(0), &to.arg(0)) => {
                Value::new(value.expr, Head::Box.of([self.as_slice(&from.arg(0))]))
            }
            _ => value,
        };
        self.unify(&value.ty, &to)?;
        Ok(value)
    }

    fn is_held_by_origin(&self, ty: &Ty) -> bool {
        ty.head.is_reference() && !self.types.is_plain_reference(ty)
    }

    /// `value` as a `ty`, where references and wrappers make no difference. Nor, in a clause, do
    /// the types of integers.
    pub fn conform(&mut self, value: &Value, ty: &Ty) -> Lowering<Value> {
        let value = self.peeled(value)?;
        let value = self.without_window(value)?;
        let mut bare = self.types.resolve(ty);
        while self.types.is_plain_reference(&bare) {
            bare = self.types.resolve(&bare.arg(0));
        }
        let are_numbers =
            self.frame.in_clause && self.types.is_integer(&value.ty) && self.types.is_integer(&bare);
        if !are_numbers && !self.types.alike(&value.ty, ty) {
            return Err(self.mismatch(&value.ty, ty));
        }
        Ok(Value::new(value.expr, ty.clone()))
    }

    /// Deref coercion, and `&[T; N]` or `&Vec<T>` to `&[T]`.
    fn reborrow(&mut self, value: Value, to: &Ty) -> Lowering<Value> {
        let (from, wanted) = (self.types.resolve(&value.ty), self.types.resolve(&to.arg(0)));
        let fits = |this: &Self, ty: &Ty| {
            let is_open = |ty: &Ty| matches!(this.types.head(ty), Head::Var(_));
            this.types.head(ty) == wanted.head || this.types.is_unknown(&wanted) || is_open(ty)
        };
        if from.head == to.head && fits(self, &from.arg(0)) {
            return Ok(value);
        }
        let mut place = Place::from(value.clone());
        while let Some(inner) = self.deref(&place)? {
            place = inner;
            if self.unsizes(&place.ty, &wanted) {
                place.ty = self.as_slice(&place.ty);
            } else if let (Some(Static::Window(_)), Head::Seq(_)) = (self.static_of(&place.ty), &wanted.head)
            {
                let copy = self.without_window(Value::new(place.expr, place.ty))?;
                place = Place::new(copy.expr, copy.ty, Access::Shared);
            }
            if fits(self, &place.ty) {
                return self.borrow(&place, to.head == Head::RefMut);
            }
        }
        Ok(value)
    }

    fn unsizes(&self, from: &Ty, to: &Ty) -> bool {
        matches!(self.types.head(from), Head::Array | Head::Seq(SeqKind::Vec))
            && self.types.head(to) == Head::Seq(SeqKind::Slice)
    }

    pub fn as_slice(&self, sequence: &Ty) -> Ty {
        Head::Seq(SeqKind::Slice).of([self.types.resolve(sequence).arg(0)])
    }

    /// It is held as a copy of its target, which must therefore never change.
    pub fn raw_pointer(&mut self, reference: Value, ty: &Ty) -> Lowering<Value> {
        if !self.types.is_plain_reference(&reference.ty) || !self.is_stable(&reference.expr) {
            return self
                .unsupported("a raw pointer to something that can change", "use a reference or a `Shared`");
        }
        self.unify(&Head::RawPtr.of([self.types.resolve(&reference.ty).arg(0)]), ty)?;
        Ok(Value::new(reference.expr, ty.clone()))
    }

    pub fn expect(&mut self, value: &Value, ty: impl Into<Ty>) -> Lowering<Expr> {
        Ok(self.coerce(value.clone(), &ty.into())?.expr)
    }

    /// Evaluates `expr` where a `ty` is expected.
    pub fn expr_as(&mut self, expr: &syn::Expr, ty: &Ty) -> Lowering<Value> {
        let value = self.expr(expr)?;
        self.at(self.expr_span(expr), |this| this.coerce(value, ty))
    }

    /// Refuses a type that gets `name` from anything but `#[derive]`.
    pub fn require_derived(&self, ty: &Ty, name: &str) -> Lowering<()> {
        let derives = |path: &String| path.starts_with("std::") && path.rsplit("::").next() == Some(name);
        let lacks = |part: &Ty| match self.types.adt(part) {
            Some(adt) => !adt.derives.iter().any(derives),
            None => match part.head {
                Head::Shared => !matches!(name, "Clone" | "PartialEq"),
                Head::MaybeUninit | Head::MemoryOrder | Head::RandomState => name != "Clone",
                Head::Guard(_) | Head::Static(..) | Head::EpochGuard | Head::Backoff | Head::RawPtr => true,
                Head::Owned | Head::Entry | Head::OccupiedEntry | Head::VacantEntry => true,
                ref head => head.is_cell(),
            },
        };
        let found =
            if name == "Clone" { self.not_cloned(ty, &lacks) } else { self.types.find_reachable(ty, &lacks) };
        match found.filter(|_| !self.frame.in_clause) {
            None => Ok(()),
            Some(found) => self.refuse(
                format!("`{name}` is not supported for `{}`", self.types.show(&found)),
                format!("use it on plain data; a struct or an enum needs `#[derive({name})]`"),
            ),
        }
    }

    /// The part of `ty` that stands in the way of a clone. What is in an `Arc` is shared, not cloned,
    /// which comes to the same for plain data only.
    fn not_cloned(&self, ty: &Ty, lacks: &impl Fn(&Ty) -> bool) -> Option<Ty> {
        let ty = self.types.resolve(ty);
        match ty.head {
            Head::Arc => self.types.find(&ty, &|part| self.types.adt(part).is_none() && lacks(part)),
            _ if lacks(&ty) => Some(ty),
            _ => self.types.parts(&ty).iter().find_map(|part| self.not_cloned(part, lacks)),
        }
    }
}
