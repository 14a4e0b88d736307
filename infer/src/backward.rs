//! Guesses that what a later step needs is true already.

use crate::Guesses;
use crate::paths::Path;
use vislin_model::{Expr, Mutable, Op, PointId, Routine};

/// How many steps back a need is passed.
const DEPTH: usize = 6;
const LARGEST_GUESS: usize = 80;
const MOST_NEEDS: usize = 2000;

pub fn propose(routine: &Routine, paths: &[Path], guesses: &mut Guesses) {
    let mutable = Mutable::of(&guesses.program.object);
    let ghosts = [routine.ghosts.passed, routine.ghosts.modified, routine.ghosts.expected];
    let is_about_mark = |need: &Expr| ghosts.iter().any(|ghost| need.mentions(&Op::Local(*ghost)));
    // A need that the step's own read decides is up to the object's invariant, not to a fact.
    let before = |path: &Path, conditions: &[Expr], need: &Expr| -> Vec<(PointId, Expr)> {
        let now = path.with_cells(need);
        if need.as_bool() == Some(true) || (now != *need && !is_about_mark(need)) {
            return Vec::new();
        }
        let all: Vec<Expr> = conditions.iter().map(|condition| path.with_cells(condition)).collect();
        let all: Vec<Expr> = all.into_iter().filter(|condition| is_expressible(routine, condition)).collect();
        let stable: Vec<Expr> =
            all.iter().filter(|condition| mutable.never_changes(condition)).cloned().collect();
        let guarded =
            [Vec::new(), stable, all].map(|guard| Expr::conjunction(guard).implies(now.clone()).simplified());
        let usable = guarded
            .into_iter()
            .filter(|guess| guess.size() <= LARGEST_GUESS && is_expressible(routine, guess));
        usable.map(|guess| (path.from, guess)).collect()
    };

    let obligations =
        paths.iter().flat_map(|path| path.obligations.iter().map(move |obligation| (path, obligation)));
    let mut needs: Vec<(PointId, Expr)> = obligations
        .flat_map(|(path, (taken, need))| before(path, &path.conditions[..*taken], need))
        .collect();
    let mut done: Vec<(PointId, Expr)> = Vec::new();
    for _ in 0..DEPTH {
        let mut earlier = Vec::new();
        for (point, need) in needs {
            if done.len() >= MOST_NEEDS || done.contains(&(point, need.clone())) {
                continue;
            }
            guesses.add(point, &need);
            // Only what `#[lin]` did is not learned by looking forward.
            for path in paths
                .iter()
                .filter(|path| path.to == Some(point) && path.from != point && is_about_mark(&need))
            {
                earlier.extend(before(path, &path.conditions, &path.value_of(&need)));
            }
            done.push((point, need));
        }
        needs = earlier;
    }
}

/// Whether it has no symbol of a path in it.
fn is_expressible(routine: &Routine, expr: &Expr) -> bool {
    expr.locals().iter().all(|local| local.0 < routine.function.locals.len())
}
