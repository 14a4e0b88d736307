//! What one run did, in the terms that the compiled program and the model share.

use crate::object::RETRIED;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    pub events: Vec<Event>,
    pub ending: Ending,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    pub action: Action,
    /// As in `words[2]`.
    pub cell: String,
    /// What the lock or the atomic holds, as `Debug` prints it. A write reads `old -> new`.
    pub value: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Access,
    Lock,
    Unlock,
    ReadLock,
    ReadUnlock,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Return(String),
    Panic,
    /// It asked for a lock that it holds.
    Deadlock,
    /// The model has no meaning from here on.
    Stuck(&'static str),
}

/// How two traces first differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mismatch {
    Unlock,
    Order,
    Value,
    Result,
    MissedPanic,
    InventedPanic,
    Stuck,
}

const ACTIONS: [(Action, &str); 5] = [
    (Action::Access, "access"),
    (Action::Lock, "lock"),
    (Action::Unlock, "unlock"),
    (Action::ReadLock, "read-lock"),
    (Action::ReadUnlock, "read-unlock"),
];

impl Trace {
    /// A model may take the load and the exchange of `fetch_update` for one step, so that load is left out.
    pub fn new(mut events: Vec<Event>, ending: Ending) -> Self {
        events.retain(|event| !event.cell.starts_with(RETRIED) || event.value.contains("->"));
        Self { events, ending }
    }

    /// Reads what the stand-ins print.
    pub fn parse_all(output: &str) -> Option<Vec<Trace>> {
        let (mut traces, mut events) = (Vec::new(), Vec::new());
        for line in output.lines() {
            let ending = match line.split_once(' ').unwrap_or((line, "")) {
                ("return", value) => Ending::Return(value.into()),
                ("panic", _) => Ending::Panic,
                ("deadlock", _) => Ending::Deadlock,
                (word, rest) => {
                    let (&(action, _), (cell, value)) =
                        (ACTIONS.iter().find(|it| it.1 == word)?, rest.split_once(' ')?);
                    events.push(Event { action, cell: cell.into(), value: value.into() });
                    continue;
                }
            };
            traces.push(Trace::new(std::mem::take(&mut events), ending));
        }
        Some(traces)
    }

    /// How the `model`'s run differs from this, the real one.
    pub fn mismatch(&self, model: &Trace) -> Option<Mismatch> {
        let common = self.common_events(model);
        let is_unlock = |event: &Event| matches!(event.action, Action::Unlock | Action::ReadUnlock);
        Some(match (self.events.get(common), model.events.get(common), &model.ending) {
            (None, None, ending) if *ending == self.ending => return None,
            (_, None, Ending::Stuck(_)) => Mismatch::Stuck,
            (Some(real), Some(other), _) if (real.action, &real.cell) == (other.action, &other.cell) => {
                Mismatch::Value
            }
            (None, ..) if self.ending == Ending::Panic => Mismatch::MissedPanic,
            (_, None, Ending::Panic) => Mismatch::InventedPanic,
            (None, None, _) => Mismatch::Result,
            (real, other, _) if real.into_iter().chain(other).any(is_unlock) => Mismatch::Unlock,
            _ => Mismatch::Order,
        })
    }

    /// The number of events before the first that differs.
    pub fn common_events(&self, other: &Trace) -> usize {
        self.events.iter().zip(&other.events).take_while(|(a, b)| a == b).count()
    }

    pub fn lines(&self) -> Vec<String> {
        self.events.iter().map(Event::to_string).chain([self.ending.to_string()]).collect()
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = ACTIONS.iter().find(|(action, _)| *action == self.action).map_or("", |(_, word)| word);
        write!(f, "{word} {} {}", self.cell, self.value)
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Return(value) => write!(f, "return {value}"),
            Self::Panic => write!(f, "panic"),
            Self::Deadlock => write!(f, "deadlock"),
            Self::Stuck(reason) => write!(f, "stuck: {reason}"),
        }
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unlock => "a guard is dropped at another time",
            Self::Order => "another access or lock comes next",
            Self::Value => "a cell has another value",
            Self::Result => "the result differs",
            Self::MissedPanic => "the model misses a panic",
            Self::InventedPanic => "the model invents a panic",
            Self::Stuck => "the model gets stuck",
        })
    }
}
