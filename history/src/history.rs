//! Operations, their results, and which happened before which.

use crate::{Level, OpSet};
use std::fmt;

/// An index into [`History::operations`].
pub type OpId = usize;

/// One call of a method.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Operation<C, R> {
    pub call: C,
    /// None while it is pending.
    pub result: Option<R>,
    pub level: Level,
}

/// At most [`OpSet::CAPACITY`] operations, in any strict partial order.
///
/// Record events as they happen with [`begin`](Self::begin) and [`finish`](Self::finish), or give
/// the order yourself with [`add`](Self::add) and [`order`](Self::order).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct History<C, R> {
    operations: Vec<Operation<C, R>>,
    /// Transitively closed.
    predecessors: Vec<OpSet>,
}

/// An operation would happen before itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cycle;

impl<C, R> History<C, R> {
    pub fn new() -> Self {
        Self { operations: Vec::new(), predecessors: Vec::new() }
    }

    /// Adds an operation that is unordered with all the others.
    ///
    /// # Panics
    /// If the history is full.
    pub fn add(&mut self, call: C, result: Option<R>, level: Level) -> OpId {
        assert!(self.operations.len() < OpSet::CAPACITY, "too many operations for one history");
        self.operations.push(Operation { call, result, level });
        self.predecessors.push(OpSet::EMPTY);
        self.operations.len() - 1
    }

    /// Says that `first` happens before `second`. If `first` stays pending and an explanation leaves
    /// it out, only what follows by transitivity remains of this.
    pub fn order(&mut self, first: OpId, second: OpId) -> Result<(), Cycle> {
        let earlier = self.predecessors[first].with(first);
        if earlier.contains(second) {
            return Err(Cycle);
        }
        for (op, predecessors) in self.predecessors.iter_mut().enumerate() {
            if op == second || predecessors.contains(second) {
                *predecessors |= earlier;
            }
        }
        Ok(())
    }

    /// Adds a pending operation that happens after all that have finished.
    pub fn begin(&mut self, call: C, level: Level) -> OpId {
        self.begin_after(call, level, self.finished())
    }

    /// Adds a pending operation that happens after the `earlier` ones, and after all that they do.
    pub fn begin_after(&mut self, call: C, level: Level, earlier: OpSet) -> OpId {
        let op = self.add(call, None, level);
        self.predecessors[op] = earlier.iter().fold(earlier, |all, done| all | self.predecessors[done]);
        op
    }

    pub fn finish(&mut self, op: OpId, result: R) {
        self.operations[op].result = Some(result);
    }

    /// Lets an explanation give `op` any result, or leave it out.
    pub fn excuse(&mut self, op: OpId) {
        self.operations[op].result = None;
    }

    pub fn set_level(&mut self, op: OpId, level: Level) {
        self.operations[op].level = level;
    }

    pub fn operations(&self) -> &[Operation<C, R>] {
        &self.operations
    }

    /// All that happen before `op`.
    pub fn predecessors(&self, op: OpId) -> OpSet {
        self.predecessors[op]
    }

    /// The operations that have a result.
    pub fn finished(&self) -> OpSet {
        (0..self.operations.len()).filter(|&op| self.operations[op].result.is_some()).collect()
    }

    /// Whether some two operations are unordered.
    pub fn has_overlap(&self) -> bool {
        let count = self.operations.len();
        self.predecessors.iter().map(|earlier| earlier.len()).sum::<usize>()
            < count * count.saturating_sub(1) / 2
    }
}

impl<C, R> Default for History<C, R> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Display for Cycle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an operation would happen before itself")
    }
}

impl std::error::Error for Cycle {}
