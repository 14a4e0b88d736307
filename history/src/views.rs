//! Chooses `vis` for an operation that is not absolute.

use crate::search::{Placed, Prefix, Search, Wanted};
use crate::table::{ResultId, StateId};
use crate::{Level, OpId, OpSet, Specification};

impl<S: Specification> Search<'_, S> {
    /// What `op` must see on account of those of its predecessors that are placed.
    pub fn obliged(&self, op: OpId) -> OpSet {
        let goal = &self.goals[op];
        let mut obliged = OpSet::EMPTY;
        for earlier in self.lin.iter().filter(|placed| goal.predecessors.contains(placed.op)) {
            if goal.level >= Level::Basic && earlier.modifies {
                obliged = obliged.with(earlier.op);
            }
            if goal.level >= Level::Monotonic {
                obliged |= earlier.vis;
            }
        }
        obliged
    }

    /// The least sets that meet the level of `op` and give it a wanted result, each with that result.
    pub fn least_views(&mut self, op: OpId, prefix: Prefix) -> Vec<(OpSet, ResultId)> {
        let obliged = self.obliged(op);
        if let Wanted::Exactly(_) = self.goals[op].wanted {
            let least = self.views_between(op, prefix, obliged, obliged);
            if !least.is_empty() || obliged == prefix.modifiers {
                return least;
            }
        }
        self.views_between(op, prefix, obliged, prefix.modifiers)
    }

    fn views_between(
        &mut self,
        op: OpId,
        prefix: Prefix,
        least: OpSet,
        most: OpSet,
    ) -> Vec<(OpSet, ResultId)> {
        let goal = &self.goals[op];
        let keep_all_least = self.passes_on_vis(op, prefix);
        let mut views: Vec<(OpSet, StateId)> = vec![(OpSet::EMPTY, self.start)];
        for index in 0..self.lin.len() {
            let modifier = self.lin[index];
            if !most.contains(modifier.op) {
                continue;
            }
            let (brings, call) = (self.brings(&modifier, goal.level), self.goals[modifier.op].call);
            let mut see = |(vis, state): (OpSet, StateId)| {
                let (state, result) = brings.is_subset(vis).then(|| self.table.apply(state, call))??;
                (result == modifier.result).then_some((vis.with(modifier.op), state))
            };
            if least.contains(modifier.op) {
                views.retain_mut(|view| see(*view).map(|seen| *view = seen).is_some());
            } else {
                for index in 0..views.len() {
                    views.extend(see(views[index]));
                }
                // From peer up, having seen more can be what allows seeing the next.
                if goal.level < Level::Peer {
                    keep_least(&mut views, keep_all_least);
                }
            }
        }
        views.retain_mut(|(_, state)| match self.table.apply(*state, goal.call) {
            Some((after, _)) if goal.is_absolute_if_it_modifies && after != *state => false,
            Some((_, result)) if goal.wanted.accepts(result) => {
                *state = result;
                true
            }
            _ => false,
        });
        keep_least(&mut views, keep_all_least);
        views
    }

    /// What else an operation at `level` must see if it sees `modifier`.
    fn brings(&self, modifier: &Placed, level: Level) -> OpSet {
        let predecessors = self.goals[modifier.op].predecessors & modifier.after.modifiers;
        match level {
            Level::Weak | Level::Basic | Level::Monotonic => OpSet::EMPTY,
            Level::Peer => predecessors,
            Level::Causal | Level::Absolute => predecessors | modifier.vis,
        }
    }
}

/// Of the sets with one outcome, keeps those that contain no other, or else just the smallest.
fn keep_least(views: &mut Vec<(OpSet, u32)>, all: bool) {
    views.sort_unstable_by_key(|&(vis, outcome)| (outcome, vis.len(), vis));
    let mut kept = 0;
    for index in 0..views.len() {
        let (vis, outcome) = views[index];
        let mut rivals = views[..kept].iter().rev().take_while(|rival| rival.1 == outcome);
        if !rivals.any(|rival| !all || rival.0.is_subset(vis)) {
            views[kept] = (vis, outcome);
            kept += 1;
        }
    }
    views.truncate(kept);
}
