//! Guesses that what a later step needs is true already.

use crate::Guesses;
use crate::paths::Path;
use std::collections::HashSet;
use vislin_model::{Expr, Mutable, Op, Place, PointId, Routine};

/// How many steps back a need is passed.
const DEPTH: usize = 6;
const LARGEST_GUESS: usize = 80;
const MOST_NEEDS: usize = 2000;

pub fn propose(routine: &Routine, paths: &[Path], guesses: &mut Guesses) {
    let mutable = Mutable::of(&guesses.program.object);
    let ghosts = [routine.ghosts.passed, routine.ghosts.modified, routine.ghosts.expected];
    let is_about_mark = |need: &Expr| {
        need.mentions(&Op::CouldReturn) || ghosts.iter().any(|ghost| need.mentions(&Op::Local(*ghost)))
    };
    // The object's clauses have no word for a `MaybeUninit` that holds something or other.
    let is_written = |need: &Expr| {
        need.op == Op::IsVariant(1) && Place::new(need.args[0].clone()).is_some_and(|it| it.is_shared())
    };
    // A need that the step's own read decides is up to the object's invariant, not to a fact.
    let before = |path: &Path, conditions: &[Expr], need: &Expr| -> Vec<(PointId, Expr)> {
        let now = path.with_cells(need);
        // A step that writes sees for itself what can be returned, so the call need not know beforehand.
        let finds_out = need.mentions(&Op::CouldReturn) && !path.writes.is_empty();
        if need.as_bool() == Some(true)
            || finds_out
            || (now != *need && !is_about_mark(need) && !is_written(&now))
        {
            return Vec::new();
        }
        let all: Vec<Expr> = conditions.iter().map(|condition| path.with_cells(condition)).collect();
        let all: Vec<Expr> = all.into_iter().filter(|condition| is_expressible(routine, condition)).collect();
        let stable: Vec<Expr> =
            all.iter().filter(|condition| mutable.never_changes(condition)).cloned().collect();
        let guards = [Vec::new(), stable, all];
        let guarded =
            guards.into_iter().map(|guard| Expr::conjunction(guard).implies(now.clone()).simplified());
        let usable = guarded.filter(|guess| guess.size() <= LARGEST_GUESS && is_expressible(routine, guess));
        usable.map(|guess| (path.from, guess)).collect()
    };

    let obligations =
        paths.iter().flat_map(|path| path.obligations.iter().map(move |obligation| (path, obligation)));
    let first = obligations.flat_map(|(path, (taken, need))| before(path, &path.conditions[..*taken], need));
    // Each has the points that it was passed back through.
    let mut needs: Vec<(PointId, Expr, Vec<PointId>)> =
        first.map(|(point, need)| (point, need, vec![point])).collect();
    let mut done: HashSet<(PointId, Expr)> = HashSet::new();
    for _ in 0..DEPTH {
        let mut earlier = Vec::new();
        for (point, need, route) in needs {
            if done.len() >= MOST_NEEDS || !done.insert((point, need.clone())) {
                continue;
            }
            guesses.add(point, &need);
            // Only what `#[lin]` did, and what could have been returned, is not learned by looking forward.
            let looks_back = need.mentions(&Op::CouldReturn);
            for path in paths.iter().filter(|path| {
                path.to == Some(point) && path.from != point && (is_about_mark(&need) || is_written(&need))
            }) {
                let wanted = path.value_of(&need);
                // The step that reads a value is the one that finds it possible.
                if looks_back && (route.contains(&path.from) || !is_expressible(routine, &wanted)) {
                    continue;
                }
                let route = [&route[..], &[path.from]].concat();
                earlier.extend(
                    before(path, &path.conditions, &wanted)
                        .into_iter()
                        .map(|(at, it)| (at, it, route.clone())),
                );
            }
        }
        needs = earlier;
    }
}

/// Whether it has no symbol of a path in it.
fn is_expressible(routine: &Routine, expr: &Expr) -> bool {
    expr.locals().iter().all(|local| local.0 < routine.function.locals.len())
}
