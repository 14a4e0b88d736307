//! Builds `lin` from left to right, with backtracking.
//!
//! Three things keep it quick. It tries only the least sets `vis`, since seeing less asks less of
//! later operations. It places a read as soon as that cannot hurt. And it never visits two prefixes
//! that look the same to the operations that remain.

use crate::table::{CallId, ResultId, StateId, Table};
use crate::{Level, OpId, OpSet, Specification};
use rustc_hash::FxHashSet;

/// An operation to be explained.
pub(crate) struct Goal {
    pub call: CallId,
    pub wanted: Wanted,
    pub level: Level,
    pub predecessors: OpSet,
    pub only_reads: bool,
    pub is_absolute_if_it_modifies: bool,
}

pub(crate) enum Wanted {
    Exactly(ResultId),
    AnyBut(Vec<ResultId>),
    /// Any result will do, and so will leaving the operation out.
    Pending,
}

impl Wanted {
    pub fn accepts(&self, result: ResultId) -> bool {
        match self {
            Self::Exactly(wanted) => *wanted == result,
            Self::AnyBut(excluded) => !excluded.contains(&result),
            Self::Pending => true,
        }
    }
}

/// An operation in `lin`.
#[derive(Clone, Copy)]
pub(crate) struct Placed {
    pub op: OpId,
    pub vis: OpSet,
    pub modifies: bool,
    pub result: ResultId,
    pub after: Prefix,
}

/// Where running a prefix of `lin` has led.
#[derive(Clone, Copy)]
pub(crate) struct Prefix {
    pub state: StateId,
    /// Those that are placed, and the pending ones that it is too late to place.
    pub done: OpSet,
    pub modifiers: OpSet,
    /// Each modifier got its real result, so that an operation can see them all.
    pub faithful: bool,
}

/// All that the remaining operations can tell of a prefix.
#[derive(PartialEq, Eq, Hash)]
struct Summary {
    done: OpSet,
    /// The state after the first modifiers, which all that remain must see.
    settled: StateId,
    faithful: bool,
    /// The later modifiers, each with its result and, if that matters, what it saw.
    unsettled: Vec<(OpId, ResultId, OpSet)>,
    /// Which of those each remaining operation must see.
    obliged: Vec<OpSet>,
}

pub(crate) struct Search<'a, S: Specification> {
    pub table: &'a mut Table<S>,
    pub goals: &'a [Goal],
    pub start: StateId,
    pub lin: Vec<Placed>,
    /// Those that may not be left out.
    needed: OpSet,
    /// Those that are not absolute.
    relaxed: OpSet,
    visited: FxHashSet<Summary>,
}

impl<'a, S: Specification> Search<'a, S> {
    pub fn new(table: &'a mut Table<S>, goals: &'a [Goal], start: StateId) -> Self {
        let those = |test: fn(&Goal) -> bool| (0..goals.len()).filter(|&op| test(&goals[op])).collect();
        let needed = those(|goal| !matches!(goal.wanted, Wanted::Pending));
        let relaxed = those(|goal| goal.level < Level::Absolute);
        let lin = Vec::with_capacity(goals.len());
        Self { table, goals, start, lin, needed, relaxed, visited: FxHashSet::default() }
    }

    /// Offers the final state of each explanation to `accept`, and returns the first that it takes.
    pub fn run(mut self, accept: &mut impl FnMut(StateId) -> bool) -> Option<Vec<Placed>> {
        let empty = Prefix { state: self.start, done: OpSet::EMPTY, modifiers: OpSet::EMPTY, faithful: true };
        self.extend(empty, accept).then_some(self.lin)
    }

    fn extend(&mut self, prefix: Prefix, accept: &mut impl FnMut(StateId) -> bool) -> bool {
        let waiting = self.needed - prefix.done;
        if waiting.is_empty() {
            return accept(prefix.state);
        }
        let is_ready =
            |&op: &OpId| !prefix.done.contains(op) && (self.goals[op].predecessors & waiting).is_empty();
        let ready: OpSet = (0..self.goals.len()).filter(is_ready).collect();
        if ready.len() > 1 && !self.visited.insert(self.summary(prefix)) {
            return false;
        }
        let mut options = Vec::new();
        for op in (ready & waiting).iter().chain((ready - waiting).iter()) {
            let first = options.len();
            self.add_placements(op, prefix, &mut options);
            if let Some(&read) = options.get(first).filter(|placed| self.cannot_hurt(placed, prefix)) {
                options = vec![read];
                break;
            }
        }
        options.into_iter().any(|placed| {
            self.lin.push(placed);
            self.extend(placed.after, accept) || {
                self.lin.pop();
                false
            }
        })
    }

    /// Each way for `op` to come next.
    fn add_placements(&mut self, op: OpId, prefix: Prefix, options: &mut Vec<Placed>) {
        let goal = &self.goals[op];
        let in_full = self.table.apply(prefix.state, goal.call);
        let state = in_full.map_or(prefix.state, |(state, _)| state);
        let modifies = state != prefix.state;
        if !modifies && !self.needed.contains(op) {
            return;
        }
        let mut add = |state: StateId, (vis, result)| {
            let modifies = state != prefix.state;
            let after = Prefix {
                state,
                done: prefix.done.with(op) | goal.predecessors,
                modifiers: if modifies { prefix.modifiers.with(op) } else { prefix.modifiers },
                faithful: prefix.faithful && (!modifies || in_full == Some((state, result))),
            };
            options.push(Placed { op, vis, modifies, result, after });
        };
        let is_relaxed = goal.level < Level::Absolute;
        if is_relaxed && !goal.is_absolute_if_it_modifies {
            return self.least_views(op, prefix).into_iter().for_each(|view| add(state, view));
        }
        if let Some((_, result)) = in_full
            && (modifies || !is_relaxed)
            && prefix.faithful
            && goal.wanted.accepts(result)
        {
            add(state, (prefix.modifiers, result));
        }
        if is_relaxed && self.needed.contains(op) {
            self.least_views(op, prefix).into_iter().for_each(|view| add(prefix.state, view));
        }
    }

    /// Whether some explanation starts this way, if any extends the prefix at all.
    fn cannot_hurt(&self, placed: &Placed, prefix: Prefix) -> bool {
        let goal = &self.goals[placed.op];
        let sees_least = || goal.level == Level::Absolute || placed.vis == self.obliged(placed.op);
        goal.only_reads
            && goal.predecessors.is_subset(prefix.done)
            && (!self.passes_on_vis(placed.op, prefix) || sees_least())
    }

    /// Whether what `op` sees can oblige a remaining operation to see more.
    pub fn passes_on_vis(&self, op: OpId, prefix: Prefix) -> bool {
        (self.relaxed - prefix.done.with(op)).iter().map(|later| &self.goals[later]).any(|later| {
            later.level >= Level::Monotonic && later.predecessors.contains(op)
                || later.level == Level::Causal && !self.goals[op].only_reads
        })
    }

    fn summary(&self, prefix: Prefix) -> Summary {
        let Prefix { done, state, faithful, .. } = prefix;
        let remaining = self.relaxed - done;
        if remaining.is_empty() {
            return Summary { done, settled: state, faithful, unsettled: Vec::new(), obliged: Vec::new() };
        }
        let mut obliged: Vec<OpSet> = remaining.iter().map(|op| self.obliged(op)).collect();
        let seen_by_all = obliged.iter().fold(prefix.modifiers, |all, &one| all & one);
        let mut modifiers = self.lin.iter().filter(|placed| placed.modifies).peekable();
        let (mut settled, mut settled_ops) = (self.start, OpSet::EMPTY);
        while let Some(next) = modifiers.next_if(|next| next.after.faithful && seen_by_all.contains(next.op))
        {
            (settled, settled_ops) = (next.after.state, next.after.modifiers);
        }
        obliged.iter_mut().for_each(|ops| *ops = *ops - settled_ops);
        let any_causal = remaining.iter().any(|op| self.goals[op].level == Level::Causal);
        let vis = |placed: &Placed| if any_causal { placed.vis - settled_ops } else { OpSet::EMPTY };
        let unsettled = modifiers.map(|placed| (placed.op, placed.result, vis(placed))).collect();
        Summary { done, settled, faithful, unsettled, obliged }
    }
}
