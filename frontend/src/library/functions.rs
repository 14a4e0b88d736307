//! The free functions of other crates, and trait functions that are called by path.

use super::atomics::NOT_FOR_FENCES;
use super::iterators::{Iter, Stage};
use super::lists;
use super::types::{alternative, library_type};
use crate::eval::prelude::*;

const FUNCTIONS: &str = "std::mem::drop std::mem::forget std::mem::replace std::mem::swap std::mem::take \
    std::ptr::read std::ptr::eq std::cmp::min std::cmp::max std::convert::identity std::hint::black_box \
    std::hint::spin_loop std::hint::cold_path std::hint::unreachable_unchecked std::thread::yield_now \
    std::sync::atomic::fence std::sync::atomic::compiler_fence std::default::Default::default \
    std::convert::From::from std::convert::Into::into std::clone::Clone::clone std::array::from_fn \
    std::iter::repeat std::iter::repeat_n std::iter::repeat_with std::hash::DefaultHasher::new \
    std::hash::DefaultHasher::default crossbeam_epoch::pin crossbeam_epoch::unprotected \
    parking_lot::const_mutex parking_lot::const_rwlock";

impl Lowerer<'_> {
    pub fn no_function<T>(&self, path: &str) -> Lowering<T> {
        let help = path.rsplit_once("::").and_then(|(owner, _)| alternative(owner));
        let help = help
            .unwrap_or("write it as a private function of this crate; docs/subset.md lists the known ones");
        self.unsupported(&format!("the function `{path}`"), help)
    }

    pub fn require_library_function(&self, path: &str) -> Lowering<()> {
        if lists(FUNCTIONS, path) { Ok(()) } else { self.no_function(path) }
    }

    pub fn library_function(&mut self, path: &str, args: &[Value]) -> Lowering<Value> {
        self.require_library_function(path)?;
        match (path.rsplit("::").next().unwrap_or(path), args) {
            ("forget", [value]) if self.types.holds_guard(&value.ty) => self.unsupported(
                "forgetting a lock guard",
                "keep it in a variable until the lock is to be released",
            ),
            ("drop", [value]) if self.types.holds_guard(&value.ty) => {
                self.drop_place(&value.expr).map(|()| Value::unit())
            }
            ("drop" | "forget", [_]) | ("spin_loop" | "cold_path" | "yield_now", []) => Ok(Value::unit()),
            ("replace", [target, value]) => {
                self.unique(target).and_then(|target| self.replace(&target, value.clone()))
            }
            ("take", [target]) => {
                let target = self.unique(target)?;
                self.default_of(&target.ty).and_then(|default| self.replace(&target, default))
            }
            ("swap", [a, b]) => {
                let (a, b) = (self.unique(a)?, self.unique(b)?);
                self.swap(&a, &b).map(|()| Value::unit())
            }
            ("read", [pointer]) => {
                let ty = self.known(&pointer.ty)?;
                let target = match ty.head {
                    Head::RawPtr => Some(Place::from(Value::new(pointer.expr.clone(), ty.arg(0)))),
                    Head::Ref | Head::RefMut => self.deref(&pointer.clone().into())?,
                    _ => None,
                };
                self.raw_read(
                    &target.ok_or_else(|| self.refusal("this is not a reference", "pass `&place`"))?,
                )
            }
            ("eq", [a, b]) if self.types.is_node_reference(&a.ty) && self.types.is_node_reference(&b.ty) => {
                Ok(Value::bool(terms::equal(&a.expr, &b.expr)))
            }
            ("eq", [_, _]) => self.unsupported(
                "`ptr::eq` on anything but two `&Node`s",
                "compare indices, or `Shared` pointers",
            ),
            (name @ ("min" | "max"), [a, b]) => {
                let a = self.peeled(a)?;
                self.known(&a.ty)?;
                match self.types.is_integer(&a.ty) {
                    true => self.integer_method(&a.into(), &self.call_of(name, vec![b.clone()])),
                    false => self.order_method(&a, name, b),
                }
            }
            ("identity" | "black_box", [value]) => Ok(value.clone()),
            ("unreachable_unchecked", []) => Ok(self.panic(Panic::Unreachable)),
            ("fence" | "compiler_fence", [order]) => {
                self.ordering(order, NOT_FOR_FENCES).map(|()| Value::unit())
            }
            ("new" | "default", []) if path.contains("DefaultHasher") => {
                Ok(self.new_hasher("DefaultHasher".into(), Vec::new()))
            }
            ("default", []) => {
                let ty = self.fresh();
                self.default_of(&ty)
            }
            ("from" | "into", [value]) => {
                let ty = self.fresh();
                self.convert(value, &ty)
            }
            ("clone", [reference]) => self.copy_of(reference),
            ("from_fn", [make]) => {
                let ty = Head::Array.of([self.fresh(), self.fresh()]);
                let indices = Iter::range(Expr::int(0), self.const_value(&ty.arg(1))?, Ty::usize());
                self.collect(&indices.then(Stage::Map(make.clone())), &ty)
            }
            ("repeat", [value]) => Ok(self.iterator(Iter::endless(Stage::Repeat(value.clone())))),
            ("repeat_with", [make]) => Ok(self.iterator(Iter::endless(Stage::Generate(make.clone())))),
            ("repeat_n", [value, count]) => {
                let turns = Iter::range(Expr::int(0), self.expect(count, Int::USIZE)?, Ty::usize());
                Ok(self.iterator(turns.then(Stage::Repeat(value.clone()))))
            }
            (name @ ("const_mutex" | "const_rwlock"), [_]) => {
                let lock = if name == "const_mutex" { "parking_lot::Mutex" } else { "parking_lot::RwLock" };
                library_type(self, lock, Vec::new()).and_then(|ty| self.associated(&ty, "new", args.to_vec()))
            }
            ("pin", []) => Ok(Value::new(Expr::unit(), Head::EpochGuard)),
            ("unprotected", []) if self.role == Role::Constructor => {
                self.borrow(&Value::new(Expr::unit(), Head::EpochGuard).into(), false)
            }
            ("unprotected", []) => self.unsupported("`unprotected` outside `new`", "use `epoch::pin()`"),
            _ => self.refuse(
                format!("`{path}` does not take {} arguments", args.len()),
                "check that this compiles",
            ),
        }
    }

    /// What a `&mut` points to.
    pub(super) fn unique(&mut self, reference: &Value) -> Lowering<Place> {
        if self.known(&reference.ty)?.head != Head::RefMut {
            return self.refuse("this needs a `&mut`", "check that this compiles");
        }
        self.deref(&reference.clone().into())?.ok_or(Refusal::Unknown(self.at))
    }

    pub(super) fn swap(&mut self, a: &Place, b: &Place) -> Lowering<()> {
        let first = self.take_out(a)?;
        let second = self.replace(b, first)?;
        self.overwrite(a, second)
    }
}
