//! Sequences and tables.

use super::Call;
use crate::inline::value::{Place, Step, Value, Window};
use crate::inline::{Flow, Inliner, Stop};
use vislin_model::{Expr, Op, Type, terms};

impl Inliner<'_, '_> {
    pub(super) fn collection_primitive(&mut self, call: &Call) -> Flow<Option<Value>> {
        Ok(Some(match (call.name, &call.args[..]) {
            ("len", [pointer]) => self
                .target(pointer)
                .and_then(|place| self.length(&place))
                .map(|length| self.computed(length))?,
            ("start", [slice]) => self.target(slice).map(|place| self.computed(place.start()))?,
            ("end", [slice]) => {
                self.target(slice).and_then(|place| self.bounds(&place)).map(|(_, hi)| self.computed(hi))?
            }
            ("element", [pointer, index]) => {
                let place = self.target(pointer)?;
                let index = self.data(&self.look(&place)).and_then(|whole| self.key(&whole, index))?;
                place.then(Step::Index(self.snapshot(index))).into()
            }
            ("subslice", [slice, lo, hi]) => {
                Place { window: Window::Part(self.data(lo)?, self.data(hi)?), ..self.target(slice)? }.into()
            }
            ("whole", [slice]) => Place { window: Window::All, ..self.target(slice)? }.into(),
            ("empty", []) => Value::Data(Expr::leaf(Op::Empty, self.layout(&call.generics[0])?)),
            ("contains", [table, key]) => {
                let (_, table) = self.collection(table)?;
                let key = self.key(&table, key)?;
                self.computed(terms::contains(&table, &key))
            }
            ("own_key", [key]) => self.contents(key, &call.generics[0]).map(|key| self.computed(key))?,
            ("push" | "truncate" | "rebuild" | "insert" | "remove", [pointer, rest @ ..]) => {
                let (place, old) = self.collection(pointer)?;
                if place.shared().is_some() && call.generics.iter().any(|it| self.has_epoch_pointer(it)) {
                    return self.refuse_shared_pointer();
                }
                let new = self.changed(call, &old, rest)?;
                self.write(&place, Value::Data(new)).map(|()| Value::unit())?
            }
            _ => return Ok(None),
        }))
    }

    fn collection(&mut self, pointer: &Value) -> Flow<(Place, Expr)> {
        let place = self.target(pointer)?;
        self.raw(&place).and_then(|it| self.data(&it)).map(|whole| (place, whole))
    }

    /// An index of a sequence, or a key of a table.
    fn key(&mut self, collection: &Expr, key: &Value) -> Flow<Expr> {
        match &collection.ty {
            Type::Set(ty) | Type::Map(ty, _) => self.pack(key, ty),
            _ => self.data(key),
        }
    }

    fn changed(&mut self, call: &Call, old: &Expr, args: &[Value]) -> Flow<Expr> {
        let element = old.ty.element();
        Ok(match (call.name, args, element) {
            ("push", [value], Some(ty)) => terms::changed(Op::Push, old, [&self.pack_to_keep(value, ty)?]),
            ("truncate", [length], _) => terms::changed(Op::Truncate, old, [&self.data(length)?]),
            ("rebuild", [length, _], Some(ty)) => {
                let length = self.data(length)?;
                let made =
                    self.for_each(("i", Type::INT), ty, |this, index| this.apply(call, vec![index]))?;
                // The library's own closures are impure only where they read plain memory.
                if made.is_err() && self.mode.first_own().is_none() {
                    let construct = "this operation on a sequence that raw pointers can change";
                    return self.unsupported(construct, "read and write one element at a time");
                }
                let (index, element) = made.map_err(Stop::Impure)?;
                terms::tabulate(index, length, element.value, old.ty.clone())
            }
            ("insert", [key, _], _) if self.lends_plain_memory(key) => return self.refuse_lending(),
            ("insert", [key, value], Some(ty)) => {
                terms::changed(Op::Insert, old, [&self.key(old, key)?, &self.pack_to_keep(value, ty)?])
            }
            ("insert", [key, _], None) => terms::changed(Op::Insert, old, [&self.key(old, key)?]),
            ("remove", [key], _) => terms::changed(Op::Remove, old, [&self.key(old, key)?]),
            _ => return self.impossible("this is not a collection"),
        })
    }
}
