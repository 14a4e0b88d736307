//! Sets, maps and their entries. Nothing depends on the order of their keys.

use super::iterators::{Iter, Lend, Part, Source, Stage};
use crate::eval::prelude::*;
use crate::ty::Search;
use vislin_model::Domain;

/// Where a map has, or would have, a value.
pub struct Entry {
    element: Place,
    map: Expr,
    key: Expr,
}

impl Entry {
    pub fn is_occupied(&self) -> Expr {
        terms::contains(&self.map, &self.key)
    }
}

impl Lowerer<'_> {
    /// `key`, or a reference to it, as a key of `container`.
    pub(super) fn key(&mut self, container: &Place, key: &Value) -> Lowering<Value> {
        let ty = self.types.resolve(&container.ty);
        // A borrowed key may be of another type, and so says nothing of a new collection's.
        self.known(&ty.arg(0))?;
        let key = self.conform(key, &ty.arg(0))?;
        let is_hashed = matches!(ty.head, Head::Set(Search::Hash) | Head::Map(Search::Hash));
        for name in if is_hashed { &["PartialEq", "Hash"][..] } else { &["PartialEq", "PartialOrd", "Ord"] } {
            self.require_derived(&key.ty, name)?;
        }
        self.check_storable(&ty)?;
        Ok(key)
    }

    pub(super) fn value_at(&self, map: &Place, key: &Value) -> Place {
        map.element(key, self.types.resolve(&map.ty).arg(1))
    }

    pub(super) fn entries(&self, container: Place, part: Part, lend: Lend) -> Iter {
        let source =
            Source::Keys { container: container.expr.clone(), key: self.types.resolve(&container.ty).arg(0) };
        Iter::from(source).then(Stage::Entry(container, part, lend))
    }

    pub(super) fn map_method(&mut self, container: &Place, call: &Call) -> Lowering<Value> {
        let is_map = matches!(self.types.head(&container.ty), Head::Map(_));
        let length = container.expr.clone().length();
        let iterate =
            |this: &mut Self, part| Ok(this.iterator(this.entries(container.clone(), part, Lend::Shared)));
        match (call.parts(), is_map) {
            (("len", []), _) => Ok(Value::usize(length)),
            (("is_empty", []), _) => Ok(Value::bool(length.equals(Expr::int(0)))),
            (("contains", [key]), false) | (("contains_key", [key]), true) => {
                Ok(Value::bool(terms::contains(&container.expr, &self.key(container, key)?.expr)))
            }
            (("get", [key]), false) => {
                let key = self.key(container, key)?;
                self.lend_if(terms::contains(&container.expr, &key.expr), key.into(), false)
            }
            ((name @ ("get" | "get_mut"), [key]), true) => {
                let map = if name == "get" { container.clone() } else { self.mutable(container)? };
                let key = self.key(&map, key)?;
                self.lend_if(
                    terms::contains(&map.expr, &key.expr),
                    self.value_at(&map, &key),
                    name == "get_mut",
                )
            }
            (("get_key_value", [key]), true) => {
                let key = self.key(container, key)?;
                let present = terms::contains(&container.expr, &key.expr);
                let value = self.borrow(&self.value_at(container, &key), false)?;
                let pair = vec![self.borrow(&key.into(), false)?, value];
                self.tuple(pair).and_then(|pair| self.some_if(present, pair))
            }
            (("iter", []), false) | (("keys", []), true) => iterate(self, Part::Key),
            (("iter", []), true) => iterate(self, Part::Both),
            (("values", []), true) => iterate(self, Part::Value),
            (("into_iter", []), _) => self.iter_over(container).map(|iter| self.iterator(iter)),
            ((name @ ("is_subset" | "is_superset" | "is_disjoint"), [other]), false) => {
                let other = self.conform(other, &container.ty)?.expr;
                let (inner, outer) =
                    if name == "is_superset" { (&other, &container.expr) } else { (&container.expr, &other) };
                let key = self.types.resolve(&container.ty).arg(0);
                let binder = self.binder("k", self.types.layout(&key));
                let shared = terms::contains(
                    outer,
                    &self.key(container, &Value::new(Expr::bound(&binder), key))?.expr,
                );
                let body = if name == "is_disjoint" { shared.negated() } else { shared };
                Ok(Value::bool(Expr::all(binder, Domain::Keys, [inner.clone()], body)))
            }
            (("insert" | "take", [_]), false)
            | (("insert", [_, _]) | ("entry" | "remove_entry", [_]), true)
            | (("remove", [_]) | ("clear", []), _) => {
                let container = self.mutable(container)?;
                self.change_keys(&container, call, is_map)
            }
            (("reserve", [count]), _) => self
                .expect(count, Int::USIZE)
                .map(|count| self.emit(StmtKind::Reserve(count)))
                .map(|()| Value::unit()),
            (("shrink_to_fit", []), _) => Ok(Value::unit()),
            _ => self.no_method(container, call),
        }
    }

    fn change_keys(&mut self, container: &Place, call: &Call, is_map: bool) -> Lowering<Value> {
        let Some(key) = call.args.first() else {
            self.assign(&container.expr, Expr::leaf(Op::Empty, container.expr.ty.clone()));
            return Ok(Value::unit());
        };
        let (ty, is_removal) =
            (self.types.resolve(&container.ty), call.name.starts_with("remove") || call.name == "take");
        if !is_removal {
            self.expect(key, ty.arg(0))?;
        }
        let key = self.key(container, key)?;
        if call.name == "entry" {
            let entry = Head::Entry.of([ty.arg(1), self.fresh()]);
            return self.point_at(&self.value_at(container, &key), entry);
        }
        let present = terms::contains(&container.expr, &key.expr);
        let result = match is_map {
            true if call.name == "remove_entry" => {
                let pair = self.tuple(vec![key.clone(), self.value_at(container, &key).unread()])?;
                self.some_if(present, pair)?
            }
            true => self.some_if(present, self.value_at(container, &key).unread())?,
            false if call.name == "take" => self.some_if(present, key.clone())?,
            false => self.settle(Value::bool(if is_removal { present } else { present.negated() }))?,
        };
        if is_removal {
            self.assign(&container.expr, terms::changed(Op::Remove, &container.expr, [&key.expr]));
        } else {
            self.insert(container, &key, call.args.get(1))?;
        }
        Ok(result)
    }

    pub(super) fn insert(&mut self, container: &Place, key: &Value, value: Option<&Value>) -> Lowering<()> {
        let value_ty = self.types.resolve(&container.ty).arg(1);
        let new = match value.map(|value| self.expect(value, value_ty)).transpose()? {
            Some(value) => terms::changed(Op::Insert, &container.expr, [&key.expr, &value]),
            None => terms::changed(Op::Insert, &container.expr, [&key.expr]),
        };
        self.check_storable(&container.ty)?;
        self.overwrite(container, Value::new(new, container.ty.clone()))
    }

    /// An entry is held as a pointer to its element. The map cannot change while the entry lives,
    /// so whether it is occupied can be asked at any time.
    pub fn entry(&mut self, entry: &Place) -> Lowering<Entry> {
        let pointer = self.snapshot(entry.expr.clone());
        let element = self.target(&pointer, &entry.ty, Access::Unique)?;
        let [map, key] = &element.expr.args[..] else { return Err(Refusal::Unknown(self.at)) };
        Ok(Entry { map: map.clone(), key: key.clone(), element })
    }

    pub(super) fn entry_method(&mut self, receiver: &Place, call: &Call) -> Lowering<Value> {
        let entry = self.entry(receiver)?;
        let Entry { element, map, key } = &entry;
        let own_key =
            Value::new(key.clone(), element.operands.last().cloned().ok_or(Refusal::Unknown(self.at))?);
        let fill = |this: &mut Self| {
            let value = match call.parts() {
                ("or_insert_with_key", [make]) => {
                    let key = this.borrow(&own_key.clone().into(), false)?;
                    this.apply(make, vec![key]).and_then(|value| this.coerce(value, &element.ty))?
                }
                _ => this.filler(call, &element.ty)?,
            };
            this.assign(map, terms::changed(Op::Insert, map, [key, &value.expr]));
            Ok(())
        };
        match (self.types.head(&receiver.ty), call.parts()) {
            (
                Head::Entry,
                ("or_insert" | "or_insert_with" | "or_insert_with_key", [_]) | ("or_default", []),
            ) => {
                self.when(entry.is_occupied().negated(), fill)?;
                self.borrow(element, true)
            }
            (Head::Entry, ("and_modify", [change])) => {
                self.when(entry.is_occupied(), |this| {
                    let value = this.borrow(element, true)?;
                    this.apply(change, vec![value]).map(drop)
                })?;
                self.read(receiver)
            }
            (Head::VacantEntry, ("insert", [_])) => fill(self).and_then(|()| self.borrow(element, true)),
            (Head::OccupiedEntry, ("get", [])) => self.borrow(element, false),
            (Head::OccupiedEntry, ("get_mut" | "into_mut", [])) => self.borrow(element, true),
            (Head::OccupiedEntry, ("insert", [value])) => self.replace(element, value.clone()),
            (Head::OccupiedEntry, (name @ ("remove" | "remove_entry"), [])) => {
                let old = self.take_out(element)?;
                self.assign(map, terms::changed(Op::Remove, map, [key]));
                if name == "remove" { Ok(old) } else { self.tuple(vec![own_key, old]) }
            }
            (Head::VacantEntry, ("into_key", [])) => Ok(own_key),
            (_, ("key", [])) => self.borrow(&own_key.into(), false),
            _ => self.no_method(receiver, call),
        }
    }
}
