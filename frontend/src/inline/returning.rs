//! Ends a function with its result.
//!
//! The caller may use a returned reference at any later time. So one that leads to plain memory is read here, after
//! every drop, as an access of its own: whatever could still write there races with that read. A `&mut` is written too.
//! The call keeps what it has borrowed until then, if the reference does.

use super::handles::Made;
use super::value::{Spot, Value};
use super::{Flow, Inliner, Role, Stop};
use vislin_model::{Expr, Jump, Shape, Span, Type};

impl Inliner<'_, '_> {
    /// Never goes on. `end` is where the function's body ends.
    pub(super) fn give_back(&mut self, value: &Value, ty: &Type, end: Span) -> Flow<()> {
        let value = match self.outgoing(value) {
            Err(Stop::Split(condition)) => {
                let again = |this: &mut Self| this.give_back(value, ty, end);
                return self.either(condition, false, again, again);
            }
            Ok(_) if self.role == Role::Constructor && !self.program.handles().is_empty() => {
                self.first_state(value, ty)?
            }
            known => known.and_then(|(value, made)| self.hand_over(&value, made, ty, end))?,
        };
        self.out.blocks[self.way.block.0].jump = Jump::Return { value, span: self.at };
        Err(Stop::Left)
    }

    /// The result without its handles, and those. This has no effect, so it can still be [split](Stop::Split).
    fn outgoing(&mut self, value: &Value) -> Flow<(Value, Made)> {
        let mut made = Made::new();
        let value = match self.borrowed.loan.output.clone().filter(|_| matches!(self.role, Role::Method(_))) {
            Some(output) => self.without_handles(value, &output, &mut made)?,
            None => value.clone(),
        };
        let value = if self.borrowed.loan.lends_mutably { self.target(&value)?.into() } else { value };
        Ok((self.with_targets_known(&value)?, made))
    }

    fn hand_over(&mut self, value: &Value, made: Made, ty: &Type, end: Span) -> Flow<Expr> {
        let (at, is_tied) = (self.at, self.borrowed.loan.is_tied);
        self.at = end;
        self.leave_handles(made)?;
        if !is_tied {
            self.end_loan()?;
        }
        self.at = at;
        let mut result = self.pack(value, ty)?;
        if self.borrowed.is_holding() || self.borrowed.loan.lends_mutably {
            result = self.snapshot(result);
        }
        if let Some(written) = self.borrowed.written() {
            self.target(value).and_then(|place| self.write(&place, Value::Data(written)))?;
        }
        self.at = end;
        if is_tied {
            self.end_loan()?;
        }
        self.at = at;
        Ok(result)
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
