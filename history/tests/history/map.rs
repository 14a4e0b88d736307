//! The key-value map of the paper's Example 1, with one call that can be disabled.

use std::collections::BTreeMap;
use vislin_history::{Outcome, Specification};

pub struct Map;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Call {
    /// True if the key was absent.
    Put(u8, u8),
    /// Disabled while the key is absent.
    Take(u8),
    /// Says nothing of the state that it met.
    Set(u8, u8),
    Get(u8),
    Has(u8),
    Len,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Answer {
    Bool(bool),
    Number(Option<u8>),
}

pub type State = BTreeMap<u8, u8>;
pub type History = vislin_history::History<Call, Answer>;

pub fn run(map: &mut State, call: &Call) -> Option<Answer> {
    Some(match *call {
        Call::Put(key, value) => Answer::Bool(map.insert(key, value).is_none()),
        Call::Take(key) => Answer::Number(Some(map.remove(&key)?)),
        Call::Set(key, value) => {
            map.insert(key, value);
            Answer::Bool(true)
        }
        Call::Get(key) => Answer::Number(map.get(&key).copied()),
        Call::Has(value) => Answer::Bool(map.values().any(|&held| held == value)),
        Call::Len => Answer::Number(Some(map.len() as u8)),
    })
}

pub fn only_reads(call: &Call) -> bool {
    matches!(call, Call::Get(_) | Call::Has(_) | Call::Len)
}

impl Specification for Map {
    type State = State;
    type Call = Call;
    type Result = Answer;

    fn initial(&self) -> State {
        State::new()
    }

    fn apply(&self, state: &State, call: &Call) -> Option<Outcome<State, Answer>> {
        let mut state = state.clone();
        run(&mut state, call).map(|result| Outcome { state, result })
    }

    fn only_reads(&self, call: &Call) -> bool {
        only_reads(call)
    }
}
