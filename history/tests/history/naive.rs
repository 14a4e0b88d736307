//! The definition, with no thought for speed.

use crate::map::{Answer, History, State, run};
use vislin_history::{Level, Linearized, OpSet};

type Entry = Linearized<Answer>;

/// Tries every order, every `vis`, and every choice of pending operations.
pub fn has_explanation(history: &History, lin: &mut Vec<Entry>) -> bool {
    let placed: OpSet = lin.iter().map(|entry| entry.op).collect();
    if history.finished().is_subset(placed) {
        return true;
    }
    for op in (0..history.operations().len()).filter(|&op| !placed.contains(op)) {
        for subset in 0..1 << lin.len() {
            let vis = (0..lin.len()).filter(|index| subset >> index & 1 == 1).map(|index| lin[index].op);
            let Some(entry) = next_entry(history, lin, op, vis.collect()) else { continue };
            lin.push(entry);
            if has_explanation(history, lin) {
                return true;
            }
            lin.pop();
        }
    }
    false
}

pub fn is_explanation(history: &History, lin: &[Entry]) -> bool {
    let is_right = |(index, entry): (usize, &Entry)| {
        next_entry(history, &lin[..index], entry.op, entry.vis).as_ref() == Some(entry)
    };
    history.finished().is_subset(lin.iter().map(|entry| entry.op).collect())
        && lin.iter().enumerate().all(is_right)
}

/// None if `op` cannot follow `lin` and see `vis`.
fn next_entry(history: &History, lin: &[Entry], op: usize, vis: OpSet) -> Option<Entry> {
    let call = |op: usize| &history.operations()[op].call;
    let operation = &history.operations()[op];
    let placed: OpSet = lin.iter().map(|entry| entry.op).collect();
    let in_order = (history.predecessors(op) & history.finished()).is_subset(placed)
        && lin.iter().all(|entry| entry.op != op && !history.predecessors(entry.op).contains(op));
    if !in_order || !meets_level(history, lin, op, vis) {
        return None;
    }

    let mut view = State::new();
    for entry in lin.iter().filter(|entry| vis.contains(entry.op)) {
        run(&mut view, call(entry.op)).filter(|&result| result == entry.result)?;
    }
    let result = run(&mut view, call(op)).filter(|&own| operation.result.is_none_or(|real| real == own))?;

    let mut state = State::new();
    for entry in lin {
        run(&mut state, call(entry.op));
    }
    let before = state.clone();
    run(&mut state, call(op));
    Some(Entry { op, vis, modifies: state != before, result })
}

fn meets_level(history: &History, lin: &[Entry], op: usize, vis: OpSet) -> bool {
    let modifiers: OpSet = lin.iter().filter(|entry| entry.modifies).map(|entry| entry.op).collect();
    let sees = |ops: OpSet| (ops & modifiers).is_subset(vis);
    let among = |ops: OpSet| lin.iter().filter(move |entry| ops.contains(entry.op));
    let holds = |level| match level {
        Level::Weak => vis.is_subset(modifiers),
        Level::Basic => sees(history.predecessors(op)),
        Level::Monotonic => among(history.predecessors(op)).all(|entry| sees(entry.vis)),
        Level::Peer => among(vis).all(|entry| sees(history.predecessors(entry.op))),
        Level::Causal => among(vis).all(|entry| sees(entry.vis)),
        Level::Absolute => sees(modifiers),
    };
    Level::ALL.into_iter().filter(|&level| level <= history.operations()[op].level).all(holds)
}
