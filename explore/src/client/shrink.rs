//! Makes a failing run short and easy to read.

use super::{Run, Turn};
use vislin_history::OpId;

/// Turns given to each operation after the edited schedule, so that it can still return.
const SPARE_TURNS: usize = 12;

/// `failing` follows a run, and gives the turns that it really took if it fails in the same way.
pub fn shrink(
    mut run: Run,
    mut failing: impl FnMut(&Run) -> Option<Run>,
    may_go_on: impl Fn() -> bool,
) -> Run {
    loop {
        let improved = |edit| failing(&edit).filter(|taken| cost(taken) < cost(&run));
        let Some(smaller) = edits(&run).take_while(|_| may_go_on()).find_map(improved) else { return run };
        run = smaller;
    }
}

/// Operations, then switches between them, then turns.
fn cost(run: &Run) -> (usize, usize, usize) {
    (run.calls.len(), stretches(run).len(), run.turns.len())
}

/// The schedule, cut wherever another operation takes over.
fn stretches(run: &Run) -> Vec<&[Turn]> {
    run.turns.chunk_by(|a, b| a.op == b.op).collect()
}

fn edits(run: &Run) -> impl Iterator<Item = Run> {
    let count = run.calls.len();
    let singles = (0..count).map(|op| [op, op]);
    let pairs = (0..count).flat_map(|second| (0..second).map(move |first| [first, second]));
    let without_ops = singles.chain(pairs).map(|ops: [OpId; 2]| {
        run.turns.iter().copied().filter(|turn| !ops.contains(&turn.op)).collect::<Vec<_>>()
    });
    let without_turn =
        (0..run.turns.len()).map(|index| [&run.turns[..index], &run.turns[index + 1..]].concat());
    without_ops.chain(joins(run)).chain(without_turn).map(|mut turns| {
        let mut ops: Vec<OpId> = Vec::new();
        for turn in turns.iter().rev() {
            if !ops.contains(&turn.op) {
                ops.push(turn.op);
            }
        }
        let spare = |op| (0..SPARE_TURNS).map(move |index| Turn { op, choices: (index / 2 % 2) as u32 });
        turns.extend(ops.into_iter().flat_map(spare));
        Run { turns, ..run.clone() }
    })
}

/// Each way to put one stretch of an operation next to its neighbouring one.
fn joins(run: &Run) -> impl Iterator<Item = Vec<Turn>> {
    let all = stretches(run);
    let next_of = |first: usize| (first + 1..all.len()).find(|&later| all[later][0].op == all[first][0].op);
    let moves: Vec<(usize, usize)> = (0..all.len())
        .filter_map(|first| next_of(first).map(|second| [(second, first + 1), (first, second - 1)]))
        .flatten()
        .collect();
    moves.into_iter().map(move |(from, to)| {
        let mut order = all.clone();
        let moved = order.remove(from);
        order.insert(to, moved);
        order.concat()
    })
}
