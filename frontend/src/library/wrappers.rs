//! The methods that most types share, and those of `Box`, `MaybeUninit` and the other small types.

use crate::eval::prelude::*;
use vislin_model::Assumption;

impl Lowerer<'_> {
    /// A clone of what `reference` points to.
    pub(super) fn copy_of(&mut self, reference: &Value) -> Lowering<Value> {
        let place = Place::from(reference.clone());
        let target = match self.known(&reference.ty)?.head.is_reference() {
            true => self.deref(&place)?.ok_or(Refusal::Unknown(self.at))?,
            false if self.frame.in_clause => place,
            false => return self.refuse("this is not a reference", "leave out the `copied` or `cloned`"),
        };
        self.clone_of(&target)
    }

    fn clone_of(&mut self, place: &Place) -> Lowering<Value> {
        self.require_derived(&place.ty, "Clone")?;
        Ok(Value::new(self.snapshot(place.expr.clone()), place.ty.clone()))
    }

    /// The methods of the traits that most types have.
    pub(super) fn common_method(&mut self, receiver: &Place, call: &Call) -> Lowering<Option<Value>> {
        let head = self.types.head(&receiver.ty);
        let builds_hashers = matches!(head, Head::RandomState | Head::Opaque(_));
        Ok(Some(match call.parts() {
            ("to_string" | "to_owned", []) if head == Head::Str => {
                Value::new(receiver.expr.clone(), Head::String)
            }
            ("as_str", []) if head == Head::Str => self.borrow(receiver, false)?,
            ("to_owned", []) if matches!(head, Head::Seq(SeqKind::Slice) | Head::Static(..)) => {
                return Ok(None);
            }
            ("clone" | "to_owned", []) => self.clone_of(receiver)?,
            ("into" | "try_into", []) => {
                let (value, to) = (self.read(receiver)?, self.fresh());
                if call.name == "into" { self.convert(&value, &to)? } else { self.try_convert(&value, &to)? }
            }
            (name @ ("eq" | "ne"), [other]) => {
                let equal = self.equal(&receiver.unread(), other)?;
                Value::bool(if name == "eq" { equal } else { equal.negated() })
            }
            (name @ ("min" | "max" | "cmp"), [other])
                if name == "cmp" || !self.types.is_integer(&receiver.ty) =>
            {
                self.order_method(&receiver.unread(), name, other)?
            }
            ("hash", [hasher]) => self.feed(hasher, &receiver.unread())?,
            ("hash_one", [key]) if builds_hashers => self.hash_one(receiver, key)?,
            ("build_hasher", []) if builds_hashers => self.build_hasher(receiver)?,
            _ => return Ok(None),
        }))
    }

    pub(super) fn wrapper_method(&mut self, receiver: &Place, call: &Call) -> Lowering<Value> {
        let ty = self.types.resolve(&receiver.ty);
        let inner = receiver.retyped(ty.arg(0));
        match (&ty.head, call.parts()) {
            (Head::Box | Head::Owned, (name @ ("as_ref" | "as_mut"), [])) => {
                self.borrow(&inner, name == "as_mut")
            }
            (Head::Arc, ("as_ref", [])) => self.borrow(&inner, false),
            (Head::CachePadded, ("into_inner", [])) => self.read(&inner),
            (Head::Box, ("into_vec", [])) => {
                let element = self.known(&inner.ty)?.arg(0);
                self.read(receiver)
                    .and_then(|slice| self.convert(&slice, &Head::Seq(SeqKind::Vec).of([element])))
            }
            (Head::Backoff, ("spin" | "snooze" | "reset", [])) => Ok(Value::unit()),
            (Head::Backoff, ("is_completed", [])) => Ok(Value::bool(self.choose())),
            (Head::RawPtr, ("read", [])) => self.raw_read(&inner),
            (Head::MaybeUninit, _) => self.uninit_method(receiver, call),
            _ => self.no_method(receiver, call),
        }
    }

    fn uninit_method(&mut self, receiver: &Place, call: &Call) -> Lowering<Value> {
        let ty = self.types.resolve(&receiver.ty);
        let contents = |whole: &Place| whole.part(terms::payload(&whole.expr, 1, 0), ty.arg(0));
        if let ("write", [value]) = call.parts() {
            let (place, value) = (self.mutable(receiver)?, self.associated(&ty, "new", vec![value.clone()])?);
            self.overwrite(&place, value)?;
            return self.borrow(&contents(&place), true);
        }
        self.assert(receiver.expr.clone().is_variant(1), Panic::Uninitialized);
        match call.parts() {
            ("assume_init", []) => self.read(&contents(receiver)),
            ("assume_init_read", []) => self.raw_read(&contents(receiver)),
            (name @ ("assume_init_ref" | "assume_init_mut"), []) => {
                self.borrow(&contents(receiver), name.ends_with("mut"))
            }
            ("as_ptr", []) => {
                let reference = self.borrow(&contents(receiver), false)?;
                self.raw_pointer(reference, &Head::RawPtr.of([ty.arg(0)]))
            }
            _ => self.no_method(receiver, call),
        }
    }

    /// `ptr::read`
    pub(super) fn raw_read(&mut self, place: &Place) -> Lowering<Value> {
        if self.types.holds_cell(&place.ty) || self.types.holds_guard(&place.ty) {
            return self.unsupported(
                "a raw read of an atomic, a lock or a guard",
                "read only the field that holds the data",
            );
        }
        self.tally.assumptions.insert(Assumption::RawMoves);
        Ok(Value::new(self.snapshot(place.expr.clone()), place.ty.clone()))
    }
}
