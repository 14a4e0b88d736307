//! What the operations would do if they ran one at a time.

use std::hash::Hash;
use std::marker::PhantomData;

/// A deterministic sequential specification.
pub trait Specification {
    /// Equal states must behave alike. The more often they are equal, the quicker the search.
    type State: Clone + Eq + Hash;
    /// A method with its arguments.
    type Call: Clone + Eq + Hash;
    type Result: Clone + Eq + Hash;

    fn initial(&self) -> Self::State;

    /// None if the call is disabled in this state, as when the specification panics.
    /// A [`Judge`](crate::Judge) remembers the answers.
    fn apply(&self, state: &Self::State, call: &Self::Call) -> Option<Outcome<Self::State, Self::Result>>;

    /// Whether the call leaves every state as it is. Saying so only speeds up the search.
    fn only_reads(&self, _call: &Self::Call) -> bool {
        false
    }

    /// Whether the call has its level only where it changes nothing, and is absolute elsewhere.
    fn is_absolute_if_it_modifies(&self, _call: &Self::Call) -> bool {
        false
    }
}

/// What one call does. It is read-only if `state` equals the state before.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome<S, R> {
    pub state: S,
    pub result: R,
}

/// A specification whose own type `T` is neither `Clone` nor `Eq`.
///
/// Its state is the list of calls so far, run again on a new `T` for each question. So a call counts
/// as a modifier unless `only_reads` says otherwise, even where it happens to change nothing.
pub struct Replayed<T, C, R, New, Run, Reads> {
    new: New,
    run: Run,
    only_reads: Reads,
    types: PhantomData<fn(T, C) -> R>,
}

impl<T, C, R, New, Run, Reads> Replayed<T, C, R, New, Run, Reads>
where
    New: Fn() -> T,
    Run: Fn(&mut T, &C) -> Option<R>,
    Reads: Fn(&C) -> bool,
{
    /// `run` gives none for a call that is disabled.
    pub fn new(new: New, run: Run, only_reads: Reads) -> Self {
        Self { new, run, only_reads, types: PhantomData }
    }
}

impl<T, C, R, New, Run, Reads> Specification for Replayed<T, C, R, New, Run, Reads>
where
    C: Clone + Eq + Hash,
    R: Clone + Eq + Hash,
    New: Fn() -> T,
    Run: Fn(&mut T, &C) -> Option<R>,
    Reads: Fn(&C) -> bool,
{
    type State = Vec<C>;
    type Call = C;
    type Result = R;

    fn initial(&self) -> Vec<C> {
        Vec::new()
    }

    fn apply(&self, earlier: &Vec<C>, call: &C) -> Option<Outcome<Vec<C>, R>> {
        let mut value = (self.new)();
        for call in earlier {
            (self.run)(&mut value, call)?;
        }
        let result = (self.run)(&mut value, call)?;
        let state = earlier.iter().chain((!self.only_reads(call)).then_some(call)).cloned().collect();
        Some(Outcome { state, result })
    }

    fn only_reads(&self, call: &C) -> bool {
        (self.only_reads)(call)
    }
}
