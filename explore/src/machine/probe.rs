//! Lets a caller watch the machine at work.

use super::{Address, Call, Scope, Serial, Use, UseKind};
use crate::Value;
use std::rc::Rc;
use vislin_history::{OpId, OpSet};
use vislin_model::{Ordering, PointId, Span, Type};

pub trait Probe {
    /// The call of `scope` is at `point`, and every clause holds. Only in [`Mode::Proof`](super::Mode).
    fn at_point(&mut self, _point: PointId, _scope: &mut Scope<'_>) {}

    /// A step has changed the state, and the object's clauses hold. Only in [`Mode::Proof`](super::Mode).
    fn at_state(&mut self, _scope: &mut Scope<'_>) {}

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
    /// `address` is the first node that was there.
    Allocate {
        node: usize,
        address: usize,
        fields: Value,
    },
    Retire(usize),
    Free(usize),
    /// The last guard that protected this retired node has gone.
    Reclaim(usize),
    MoveOut(Address),
    Fence(Ordering),
    /// Follows the effect that tells the same access in values, if there is one.
    Action(Action),
    /// This exact sum became that value.
    Wrap(i128, i128),
    /// With what the call sees.
    Lin(OpSet),
    /// This other call takes effect, and sees these.
    Help(OpId, OpSet),
    Return(Value),
}

/// An access as the memory model sees it. A write that no action made is the first of its cell.
#[derive(Clone, Debug)]
pub struct Action {
    pub serial: Serial,
    pub place: Rc<Address>,
    pub kind: UseKind,
    /// None unless it is atomic.
    pub ordering: Option<Ordering>,
    pub read: Option<Serial>,
    /// The write that it comes just after, so far.
    pub after: Option<Serial>,
    /// The last write of the cell, if it read an older one or comes before it.
    pub missed: Option<Serial>,
}

impl Action {
    pub(super) fn of(access: &Use) -> Self {
        let Use { serial, kind, .. } = *access;
        Self {
            serial,
            place: access.place.clone(),
            kind,
            ordering: None,
            read: None,
            after: None,
            missed: None,
        }
    }
}
