//! The tree of histories, each judged once.
//!
//! When no call is pending and the specification can be in only one state, the past no longer
//! matters: every later call sees all of it. Such a history is replaced by that state. Under
//! weak memory that is so only once the client has joined its threads.

use super::levels::{Levels, Verdict};
use super::worlds::{Who, Worlds};
use crate::Value;
use crate::machine::{Call, Precedence, SpecState, Start};
use rustc_hash::FxHashMap;
use vislin_history::{History, Level};

pub type HistoryId = u32;

/// A call, a return, or both at once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Action {
    pub mover: Who,
    /// For a new call under weak memory.
    pub start: Option<Start>,
    pub result: Option<u32>,
}

enum Entry {
    Start(SpecState),
    After(HistoryId, Action),
}

#[derive(Default)]
pub struct Histories {
    entries: Vec<Entry>,
    starts: FxHashMap<SpecState, HistoryId>,
    children: FxHashMap<(HistoryId, Action), HistoryId>,
    /// What each history is replaced by when the client joins its threads.
    joined: FxHashMap<HistoryId, HistoryId>,
    pub gave_up: bool,
}

impl Histories {
    pub fn bytes(&self) -> usize {
        2 * (self.entries.len() * size_of::<Entry>() + self.children.len() * size_of::<(Action, u64)>())
    }

    pub fn start(&mut self, state: SpecState) -> HistoryId {
        *self.starts.entry(state).or_insert_with_key(|state| {
            self.entries.push(Entry::Start(state.clone()));
            (self.entries.len() - 1) as HistoryId
        })
    }

    /// A verdict other than `Explained` is given only the first time.
    pub fn extend(
        &mut self,
        mut parent: HistoryId,
        action: Action,
        worlds: &Worlds<'_>,
        levels: &mut Levels<'_>,
    ) -> (HistoryId, Verdict) {
        if let Action { mover: Who::Pending(_), result: None, .. } = action {
            return (parent, Verdict::Explained);
        }
        if action.start == Some(Start::AfterAll) {
            parent = self.join(parent, worlds, levels);
        }
        if let Some(&child) = self.children.get(&(parent, action)) {
            return (child, Verdict::Explained);
        }
        let (mut verdict, mut settled) = (Verdict::Explained, None);
        if action.result.is_some() {
            let (start, mut history) = self.unfold(parent, Some(action), worlds);
            verdict = levels.judge(start, &mut history);
            if !levels.is_weak() && history.finished().len() == history.operations().len() {
                settled = levels.final_state(start, &mut history);
            }
        }
        self.gave_up |= verdict == Verdict::Unknown;
        let child = settled.map(|state| self.start(state)).unwrap_or_else(|| {
            self.entries.push(Entry::After(parent, action));
            (self.entries.len() - 1) as HistoryId
        });
        self.children.insert((parent, action), child);
        (child, verdict)
    }

    fn join(&mut self, id: HistoryId, worlds: &Worlds<'_>, levels: &mut Levels<'_>) -> HistoryId {
        if let Some(&joined) = self.joined.get(&id) {
            return joined;
        }
        let (start, mut history) = self.unfold(id, None, worlds);
        let is_quiet = history.finished().len() == history.operations().len();
        let settled = is_quiet.then(|| levels.final_state(start, &mut history)).flatten();
        let joined = settled.map_or(id, |state| self.start(state));
        self.joined.insert(id, joined);
        joined
    }

    fn unfold(
        &self,
        mut id: HistoryId,
        last: Option<Action>,
        worlds: &Worlds<'_>,
    ) -> (&SpecState, History<Call, Value>) {
        let mut actions = Vec::from_iter(last);
        let start = loop {
            match &self.entries[id as usize] {
                Entry::Start(state) => break state,
                Entry::After(parent, action) => {
                    actions.push(*action);
                    id = *parent;
                }
            }
        };
        let (mut history, mut pending, mut precedence) = (History::new(), Vec::new(), Precedence::default());
        for Action { mover, start, result } in actions.into_iter().rev() {
            let slot = match mover {
                Who::Pending(slot) => slot.into(),
                Who::New(call) => {
                    let earlier = precedence.begin(start.unwrap_or(Start::AfterAll));
                    pending.push(history.begin_after(worlds.calls[call].clone(), Level::Absolute, earlier));
                    pending.len() - 1
                }
            };
            if let Some(result) = result {
                let op = pending.remove(slot);
                history.finish(op, worlds.results[result].clone());
                precedence.finish(op, history.predecessors(op));
            }
        }
        (start, history)
    }
}
