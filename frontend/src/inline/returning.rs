//! Ends a function with its result.
//!
//! The caller may use a returned reference at any later time. So one that leads to plain memory is read here, after
//! every drop, as an access of its own: whatever could still write there races with that read.

use super::value::{Spot, Value};
use super::{Flow, Inliner, Stop};
use vislin_model::{Jump, Shape, Type};

impl Inliner<'_, '_> {
    /// Never goes on.
    pub(super) fn give_back(&mut self, value: &Value, ty: &Type) -> Flow<()> {
        match self.with_targets_known(value) {
            Err(Stop::Split(condition)) => self.either(
                condition,
                false,
                |this| this.give_back(value, ty),
                |this| this.give_back(value, ty),
            ),
            known => {
                let value = self.pack(&known?, ty)?;
                self.out.blocks[self.way.block.0].jump = Jump::Return { value, span: self.at };
                Err(Stop::Left)
            }
        }
    }

    /// `value` with no choice left of which plain memory it refers to, so that nothing else is read.
    fn with_targets_known(&mut self, value: &Value) -> Flow<Value> {
        if !self.lends_plain_memory(value) {
            return Ok(value.clone());
        }
        match self.single(value)? {
            Value::Fields(variant, fields) => {
                let fields = fields.iter().map(|field| self.with_targets_known(field));
                Ok(Value::Fields(variant, fields.collect::<Flow<_>>()?))
            }
            Value::Pointer(ref place) if let Spot::Memory(memory) = &place.spot => {
                let is_one_access =
                    |shape: Shape| self.tally.regions.plain.iter().any(|it| it.covers(&shape));
                let only = Value::Pointer(place.clone());
                match Shape::of(memory).is_some_and(is_one_access) || !self.lends_plain_memory(&only) {
                    true => Ok(only),
                    false => self.refuse_lending(),
                }
            }
            Value::Pointer(place) => self.with_targets_known(&self.look(&place)),
            other => Ok(other),
        }
    }
}
