//! The questions that can be asked of a history.

use crate::search::{Goal, Placed, Search, Wanted};
use crate::table::Table;
use crate::{History, Level, OpId, OpSet, Specification};

/// Decides histories against one specification. Keep it: it remembers what the specification did.
pub struct Judge<S: Specification> {
    table: Table<S>,
    start: S::State,
}

/// An explanation of a history.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Execution<R> {
    /// Every finished operation, and the pending ones that took effect.
    pub lin: Vec<Linearized<R>>,
}

/// One operation's part in an [`Execution`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Linearized<R> {
    pub op: OpId,
    /// The earlier modifiers that it sees.
    pub vis: OpSet,
    pub modifies: bool,
    /// Its real result, or the one chosen for it if it is pending.
    pub result: R,
}

type HistoryOf<S> = History<<S as Specification>::Call, <S as Specification>::Result>;

impl<S: Specification> Judge<S> {
    pub fn new(spec: S) -> Self {
        Self { start: spec.initial(), table: Table::new(spec) }
    }

    pub fn specification(&self) -> &S {
        &self.table.spec
    }

    pub fn start(&self) -> &S::State {
        &self.start
    }

    /// Later histories begin in `state`, not in the initial one.
    pub fn start_from(&mut self, state: S::State) {
        self.start = state;
    }

    /// Finds an explanation. None means that there is none.
    pub fn explain(&mut self, history: &HistoryOf<S>) -> Option<Execution<S::Result>> {
        let goals = self.goals(history);
        let lin = self.solve(&goals)?.into_iter().map(|Placed { op, vis, modifies, result, .. }| {
            Linearized { op, vis, modifies, result: self.table.results[result].clone() }
        });
        Some(Execution { lin: lin.collect() })
    }

    /// The strongest level that the `chosen` calls can all have, the others keeping their own.
    /// None if the history has no explanation even when they are weak.
    pub fn strongest(&mut self, history: &HistoryOf<S>, chosen: impl Fn(&S::Call) -> bool) -> Option<Level> {
        let mut goals = self.goals(history);
        Level::ALL.into_iter().rev().find(|&level| {
            for (goal, operation) in goals.iter_mut().zip(history.operations()) {
                if chosen(&operation.call) {
                    goal.level = level;
                }
            }
            self.solve(&goals).is_some()
        })
    }

    /// Each result of `op` with which the history, otherwise unchanged, has an explanation.
    pub fn allowed(&mut self, history: &HistoryOf<S>, op: OpId) -> Vec<S::Result> {
        let mut goals = self.goals(history);
        let mut found = Vec::new();
        loop {
            goals[op].wanted = Wanted::AnyBut(found.clone());
            let Some(lin) = self.solve(&goals) else { break };
            found.extend(lin.iter().filter(|placed| placed.op == op).map(|placed| placed.result));
        }
        found.into_iter().map(|result| self.table.results[result].clone()).collect()
    }

    /// Each state in which an explanation can leave the specification once every finished operation
    /// has been linearized.
    pub fn final_states(&mut self, history: &HistoryOf<S>) -> Vec<S::State> {
        let goals = self.goals(history);
        let start = self.table.states.intern(&self.start);
        let mut found = Vec::new();
        Search::new(&mut self.table, &goals, start).run(&mut |state| {
            if !found.contains(&state) {
                found.push(state);
            }
            false
        });
        found.into_iter().map(|state| self.table.states[state].clone()).collect()
    }

    fn goals(&mut self, history: &HistoryOf<S>) -> Vec<Goal> {
        let table = &mut self.table;
        table.trim();
        let goals = history.operations().iter().enumerate().map(|(op, operation)| Goal {
            call: table.calls.intern(&operation.call),
            wanted: match &operation.result {
                Some(result) => Wanted::Exactly(table.results.intern(result)),
                None => Wanted::Pending,
            },
            level: operation.level,
            predecessors: history.predecessors(op),
            only_reads: table.spec.only_reads(&operation.call),
            is_absolute_if_it_modifies: table.spec.is_absolute_if_it_modifies(&operation.call),
        });
        goals.collect()
    }

    fn solve(&mut self, goals: &[Goal]) -> Option<Vec<Placed>> {
        let start = self.table.states.intern(&self.start);
        Search::new(&mut self.table, goals, start).run(&mut |_| true)
    }
}
