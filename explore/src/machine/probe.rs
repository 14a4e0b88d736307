//! Lets a caller watch the machine at work.

use super::{Address, Call, Scope};
use crate::Value;
use vislin_history::{OpId, OpSet};
use vislin_model::{PointId, Span, Type};

pub trait Probe {
    /// The call of `scope` is at `point`, and every clause holds. Only in [`Mode::Proof`](super::Mode).
    fn at_point(&mut self, _point: PointId, _scope: &mut Scope<'_>) {}

    /// The effects that follow are this operation's. `call` is given at its first turn.
    fn turn(&mut self, _op: OpId, _call: Option<&Call>) {}

    fn effect(&mut self, _span: Span, _effect: impl FnOnce() -> Effect) {}
}

/// Watches nothing.
impl Probe for () {}

/// Something that a reader of a run wants to know.
pub enum Effect {
    Read(Address, Value, Type),
    Write(Address, Value, Type),
    Acquire(Address, Value, Type),
    Release(Address),
    Allocate(usize, Value),
    Retire(usize),
    /// This exact sum became that value.
    Wrap(i128, i128),
    /// With what the call sees.
    Lin(OpSet),
    Return(Value),
}
