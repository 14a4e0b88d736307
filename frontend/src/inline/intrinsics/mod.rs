//! The primitives of the library. `library/intrinsics.rs` says what each means.

mod atomics;
mod collections;
mod hashes;
mod integers;
mod layouts;
mod nodes;
mod quantifiers;
mod tags;
mod values;

pub use layouts::{some_size, use_of_a_size};
pub use quantifiers::Turns;

use super::value::Value;
use super::{Flow, Inliner};
use crate::concrete::Info;
use crate::ty::{DefId, Ty};
use std::rc::Rc;
use vislin_model::Expr;

/// One call of a primitive.
struct Call<'c> {
    name: &'c str,
    generics: Vec<Rc<Info>>,
    args: Vec<Value>,
    in_clause: bool,
}

impl<'i, 'a> Inliner<'i, 'a> {
    pub(super) fn intrinsic(
        &mut self,
        def: DefId,
        generics: &[Ty],
        args: Vec<Value>,
        in_clause: bool,
    ) -> Flow<Value> {
        let generics = generics.iter().map(|ty| self.program.info(ty)).collect();
        let call = Call { name: self.program.defs.name(def), generics, args, in_clause };
        // Each gives `None` for a primitive that is not its own.
        for family in [
            Self::value_primitive,
            Self::integer_primitive,
            Self::hash_primitive,
            Self::collection_primitive,
            Self::quantifier,
            Self::atomic_primitive,
            Self::tag_primitive,
            Self::layout_primitive,
            Self::node_primitive,
        ] {
            if let Some(result) = family(self, &call)? {
                return Ok(result);
            }
        }
        unreachable!("the library has no primitive `{}` with {} arguments", call.name, call.args.len())
    }

    /// A result that may read what can change.
    fn computed(&mut self, expr: Expr) -> Value {
        Value::Data(self.snapshot(expr))
    }

    /// A `bool` that the library knows while lowering.
    fn flag(&mut self, value: &Value) -> Flow<bool> {
        self.data(value)?
            .as_bool()
            .map_or_else(|| self.impossible("this depends on a choice between iterators"), Ok)
    }

    /// Calls the closure that the primitive has been given by value. That one is the library's, and owns nothing.
    fn apply(&mut self, call: &Call, args: Vec<Value>) -> Flow<Value> {
        let (Some(closure), Some(info)) = (call.args.last(), call.generics.last()) else {
            unreachable!("it takes a closure last")
        };
        let pointer = super::value::Place::from(super::value::Spot::Fixed(closure.clone())).into();
        let (place, info) =
            self.callable(pointer, self.program.info(&info.ty.borrowed(crate::ty::Mutability::Shared)))?;
        self.call_at(place, &info, args, call.in_clause)
    }
}
