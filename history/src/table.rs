//! A specification as a transition table over integers, filled in on demand.

use crate::{Interner, Outcome, Specification};
use rustc_hash::FxHashMap;

pub(crate) type StateId = u32;
pub(crate) type CallId = u32;
pub(crate) type ResultId = u32;

/// Above this many transitions, a table starts afresh before the next history.
const MAX_TRANSITIONS: usize = 1 << 18;

pub(crate) struct Table<S: Specification> {
    pub spec: S,
    pub states: Interner<S::State>,
    pub calls: Interner<S::Call>,
    pub results: Interner<S::Result>,
    transitions: FxHashMap<(StateId, CallId), Option<(StateId, ResultId)>>,
}

impl<S: Specification> Table<S> {
    pub fn new(spec: S) -> Self {
        let (states, calls, results, transitions) = Default::default();
        Self { spec, states, calls, results, transitions }
    }

    /// Bounds its memory. Every id that it gave out becomes invalid.
    pub fn trim(&mut self) {
        if self.transitions.len() > MAX_TRANSITIONS {
            (self.states, self.calls, self.results, self.transitions) = Default::default();
        }
    }

    pub fn apply(&mut self, state: StateId, call: CallId) -> Option<(StateId, ResultId)> {
        *self.transitions.entry((state, call)).or_insert_with(|| {
            let Outcome { state, result } = self.spec.apply(&self.states[state], &self.calls[call])?;
            Some((self.states.intern(&state), self.results.intern(&result)))
        })
    }
}
