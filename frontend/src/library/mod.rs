//! The meaning of the types and functions of std, crossbeam and parking_lot, and of the words of clauses.

mod adapters;
mod atomics;
mod convert;
mod epoch;
mod folds;
mod formulas;
mod functions;
mod hashing;
mod integers;
mod iterators;
mod locks;
mod maps;
mod options;
mod ordering;
mod quantify;
mod sequences;
mod turns;
mod types;
mod windows;
mod wrappers;

pub use atomics::memory_order;
pub use convert::SIZE_OF;
pub use hashing::Hasher;
pub use iterators::Iter;
pub use types::{is_library_type, library_type};
pub use windows::Window;

use crate::eval::prelude::*;

impl Lowerer<'_> {
    pub fn library_method(&mut self, receiver: &Place, call: &Call) -> Lowering<Value> {
        let ty = self.known(&receiver.ty)?;
        match self.static_of(&ty) {
            Some(Static::Iter(_)) => return self.iterator_method(receiver, call),
            Some(Static::Hasher(hasher)) => return self.hasher_method(receiver, hasher, call),
            Some(Static::Window(_) | Static::Closure(_) | Static::Function(_)) | None => {}
        }
        if let Some(value) = self.common_method(receiver, call)? {
            return Ok(value);
        }
        match ty.head {
            _ if self.frame.in_clause && call.name == "is_null" && self.is_pointer(&ty) => {
                Ok(Value::bool(receiver.expr.clone().is_null()))
            }
            _ if self.types.is_integer(&ty) => self.integer_method(receiver, call),
            Head::Bool | Head::Comparison => self.bool_method(receiver, call),
            Head::Option | Head::Result => self.option_method(receiver, call),
            Head::Seq(_) | Head::Array | Head::Static(..) => self.sequence_method(receiver, call),
            Head::Set(_) | Head::Map(_) => self.map_method(receiver, call),
            Head::Entry | Head::OccupiedEntry | Head::VacantEntry => self.entry_method(receiver, call),
            Head::Atomic | Head::Link => self.atomic_method(receiver, call),
            Head::Shared | Head::Owned | Head::EpochGuard => self.epoch_method(receiver, call),
            Head::Lock(_) | Head::Poison => self.lock_method(receiver, call),
            _ => self.wrapper_method(receiver, call),
        }
    }

    pub fn no_method<T>(&self, receiver: &Place, call: &Call) -> Lowering<T> {
        let help = match (&*call.name, self.types.head(&receiver.ty)) {
            ("load" | "lock" | "read", _) if self.frame.in_clause => {
                "in a clause an atomic reads as its value and a lock as its contents, with no call"
            }
            (
                "tag" | "with_tag" | "fetch_or" | "fetch_and" | "fetch_xor",
                Head::Link | Head::Shared | Head::Owned,
            ) => "pointers have no tags here: keep the mark in an `AtomicBool` of the node, or take a lock",
            ("into_owned" | "try_into_owned" | "defer" | "defer_unchecked", _) => {
                "free a node with `defer_destroy`"
            }
            ("deref_mut", Head::Shared) => "set the fields while the node is still an `Owned`",
            ("repin" | "repin_after", _) => "pin once, at the start of the method",
            ("try_lock" | "try_read" | "try_write" | "upgradable_read", _) => "use `lock`, `read` or `write`",
            ("compare_and_set" | "compare_and_set_weak" | "compare_and_swap", _) => "use `compare_exchange`",
            (_, Head::Opaque(_)) => "a generic value has only `==`, `clone` and `hash`",
            (_, Head::Adt(_)) => "move it into an inherent `impl`: the methods of traits are not looked up",
            (name, Head::Set(_) | Head::Map(_))
                if name.contains("first") || name.contains("last") || name.starts_with("range") =>
            {
                "the order of keys is not modelled: search with `iter().any(..)`, or keep a sorted `Vec`"
            }
            (_, Head::Set(_) | Head::Map(_)) => {
                "use `get`, `insert`, `remove`, `entry`, `len`, or `iter` with `all` or `any`"
            }
            (_, Head::Static(..) | Head::Seq(_) | Head::Array) => "write a `for` loop over indices",
            _ => "see docs/subset.md for the supported methods",
        };
        let (name, ty, count) = (&call.name, self.types.show(&receiver.ty), call.args.len());
        let diagnostic = Diagnostic::new(call.span, format!("`{name}` on `{ty}` is not supported"), help);
        Err(diagnostic
            .label(format!("called with {count} argument{}", if count == 1 { "" } else { "s" }))
            .into())
    }

    /// A method call that the user wrote in another form.
    fn call_of(&self, name: &str, args: Vec<Value>) -> Call {
        Call { name: name.to_owned(), args, generics: Vec::new(), span: self.at }
    }
}

/// Whether `name` is one of the space-separated `words`.
fn lists(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}
