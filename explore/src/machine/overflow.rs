//! Whether the specification overflows on the calls of a run, which then shows nothing.
//!
//! It need not overflow where the code does. A call may take effect later, or in another order, and
//! a monotonic one may overlook a subtraction and see an addition. So all of that is tried.

use super::{Call, Machine, SpecState, Stop};
use crate::Value;
use rustc_hash::FxHashSet;
use vislin_history::{History, OpId, OpSet};
use vislin_model::Level;

/// A run that leaves more states than this open is taken to overflow.
const MAX_STATES: usize = 20_000;

impl Machine<'_> {
    /// In some order of the calls that respects returns-before. Those that are pending count.
    pub fn spec_may_overflow(&self, start: &SpecState, history: &History<Call, Value>) -> bool {
        let object = &self.program.object;
        let mut stmts = object.methods.iter().flat_map(|method| method.spec.stmts());
        if !stmts.any(|stmt| stmt.kind.assumes_no_overflow()) {
            return false;
        }
        let (operations, world) = (history.operations(), start.empty_world());
        let is_monotonic = |op: OpId| {
            let method = &object.methods[operations[op].call.method.0];
            method.level != Level::Absolute || method.is_basic
        };
        let overlap = |a: OpId, b: OpId| {
            a != b && !history.predecessors(a).contains(b) && !history.predecessors(b).contains(a)
        };
        let ops = 0..operations.len();
        let overlooked: OpSet = ops
            .clone()
            .filter(|&op| ops.clone().any(|other| is_monotonic(other) && overlap(op, other)))
            .collect();

        let mut untried = vec![(OpSet::EMPTY, start.fields.clone())];
        let mut seen = FxHashSet::default();
        while let Some((done, state)) = untried.pop() {
            for op in ops.clone().filter(|&op| !done.contains(op) && history.predecessors(op).is_subset(done))
            {
                self.fuel.refill();
                let after = match self.call_spec(&operations[op].call, state.clone(), &world) {
                    Ok(outcome) => Some(outcome.state),
                    Err(Stop::Failed(_)) => None,
                    Err(_) => return true,
                };
                let states = after.into_iter().chain(overlooked.contains(op).then(|| state.clone()));
                untried.extend(
                    states.map(|state| (done.with(op), state)).filter(|next| seen.insert(next.clone())),
                );
            }
            if seen.len() > MAX_STATES {
                return true;
            }
        }
        false
    }
}
