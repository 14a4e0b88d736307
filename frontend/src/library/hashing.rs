//! A hash is a function of all that was written to its hasher, about which nothing else is known.

use crate::eval::prelude::*;
use vislin_model::{BlockId, Projection};

#[derive(Clone)]
pub struct Hasher {
    /// Tells functions apart: the kind of hasher, and the types that it has been fed.
    name: String,
    keys: Vec<Expr>,
    /// The graph and the block in which it was made.
    made_in: (usize, BlockId),
}

impl Lowerer<'_> {
    pub(super) fn new_hasher(&mut self, name: String, keys: Vec<Expr>) -> Value {
        self.make_static(Static::Hasher(Hasher {
            name,
            keys,
            made_in: (self.graph.nesting, self.graph.current),
        }))
    }

    /// Each `RandomState` hashes in its own way, so it is known by the field that holds it.
    pub(super) fn build_hasher(&mut self, state: &Place) -> Lowering<Value> {
        let place = vislin_model::Place::new(state.expr.clone())
            .filter(|_| state.is_shared() && self.is_stable(&state.expr));
        let Some(place) = place else {
            return self.unsupported(
                "a hasher that is not a fixed field of the object",
                "keep it in a field, outside any lock",
            );
        };
        let shape = place.shape();
        let steps = shape.path.iter().map(|step| match step {
            Projection::Field(field) => format!("_{field}"),
            Projection::Payload { variant, field } => format!("_{variant}v{field}"),
            Projection::Index => "_i".to_owned(),
        });
        let name = format!("{:?}{}", shape.root, steps.collect::<String>());
        Ok(self.new_hasher(name, place.operands().into_iter().cloned().collect()))
    }

    pub(super) fn hash_one(&mut self, state: &Place, key: &Value) -> Lowering<Value> {
        let hasher = self.build_hasher(state)?;
        self.feed(&hasher, key)?;
        self.library_method(&hasher.into(), &self.call_of("finish", Vec::new()))
    }

    /// `key.hash(hasher)`
    pub(super) fn feed(&mut self, hasher: &Value, key: &Value) -> Lowering<Value> {
        let (hasher, key) = (self.peeled(hasher)?, self.peeled(key)?);
        let (Head::Static(site, _), Some(Static::Hasher(mut state))) =
            (self.known(&hasher.ty)?.head, self.static_of(&hasher.ty))
        else {
            return self.unsupported("this hasher", "use `DefaultHasher`, or a `RandomState` in a field");
        };
        if state.made_in != (self.graph.nesting, self.graph.current) {
            return self.unsupported(
                "feeding a hasher after a branch or in a loop",
                "make it, feed it and finish it in a row",
            );
        }
        self.require_derived(&key.ty, "Hash")?;
        if !self.types.layout(&key.ty).is_key() {
            return self.unsupported(
                &format!("hashing `{}`", self.types.show(&key.ty)),
                "hash an integer, a string or a generic key",
            );
        }
        state.name = format!("{}_{}", state.name, self.types.fingerprint(&key.ty));
        state.keys.push(key.expr);
        self.statics.insert(site, Static::Hasher(state));
        Ok(Value::unit())
    }

    pub(super) fn hasher_method(&mut self, receiver: &Place, hasher: Hasher, call: &Call) -> Lowering<Value> {
        match call.parts() {
            ("finish", []) => {
                Ok(Value::new(Expr::new(Op::Hash(hasher.name.into()), hasher.keys, Type::USIZE), Int::U64))
            }
            (name, [key]) if let Some(int) = name.strip_prefix("write_").and_then(Int::named) => {
                let key = self.coerce(key.clone(), &int.into())?;
                self.feed(&receiver.unread(), &key)
            }
            _ => self.no_method(receiver, call),
        }
    }
}
