//! The results that `assume_fresh` claims only for interleavings: those of calls that change nothing.

use crate::Value;
use crate::machine::{Call, Spec, SpecState};
use vislin_history::{History, Operation, Specification};

/// How many states of the specification are tried.
const NEARBY_STATES: usize = 48;

/// `history` with each call left open whose result the specification gives somewhere without a change.
pub fn without_reads(
    spec: &Spec<'_>,
    start: &SpecState,
    history: &History<Call, Value>,
) -> History<Call, Value> {
    let (states, mut rest) = (nearby_states(spec, start, history), history.clone());
    for (op, Operation { call, result, .. }) in history.operations().iter().enumerate() {
        let only_reads_in = |state: &SpecState| {
            spec.apply(state, call)
                .is_some_and(|it| it.state == *state && Some(&it.result) == result.as_ref())
        };
        if spec.only_reads(call) || states.iter().any(only_reads_in) {
            rest.excuse(op);
        }
    }
    rest
}

/// Where the calls of `history` lead, nearest first. A bounded queue is full only after many of one call, so
/// repeating one comes before mixing them.
fn nearby_states(spec: &Spec<'_>, start: &SpecState, history: &History<Call, Value>) -> Vec<SpecState> {
    let calls = || history.operations().iter().map(|operation| &operation.call);
    let after = |state: &SpecState, call| Some(spec.apply(state, call)?.state).filter(|next| next != state);
    let mut states = vec![start.clone()];
    for call in calls() {
        let repeated = std::iter::successors(after(start, call), |state| after(state, call));
        states.extend(repeated.take(history.operations().len()));
    }
    let (mut next, most) = (0, states.len() + NEARBY_STATES);
    while next < states.len() && states.len() < most {
        for state in calls().filter_map(|call| after(&states[next], call)).collect::<Vec<_>>() {
            if !states.contains(&state) {
                states.push(state);
            }
        }
        next += 1;
    }
    states
}
