//! Guesses the facts that hold at each point of a program. Internal to `cargo verify`: no stable API.
//!
//! Nothing here is trusted. Concrete runs drop most false guesses, and Boogie checks the rest, so a
//! bad guess costs time and a missing one costs a proof, but neither can prove a wrong program.

mod backward;
mod exclusion;
mod forward;
mod locks;
mod paths;
mod redundancy;
mod stakes;
mod templates;
mod terms;

pub use redundancy::essential;
pub use stakes::stakes;

use std::collections::HashSet;
use vislin_model::{Expr, Fact, Level, Op, Owner, PointId, PointKind, Program};

/// No point gets more guesses than this, which bounds the work on any input.
const MOST_AT_ONE_POINT: usize = 400;

/// Every guess, in a fixed order. The user's own clauses at a point are not among them.
pub fn candidates(program: &Program) -> Vec<Fact> {
    let mut guesses = Guesses { program, at: vec![Vec::new(); program.points.len()], seen: HashSet::new() };
    for (_, routine) in program.routines() {
        let paths = paths::of(program, routine);
        templates::propose(routine, &mut guesses);
        locks::propose(routine, &mut guesses);
        exclusion::propose(routine, &mut guesses);
        forward::propose(routine, &paths, &mut guesses);
        backward::propose(routine, &paths, &mut guesses);
    }
    let facts = |(index, exprs): (usize, Vec<Expr>)| {
        exprs.into_iter().map(move |expr| Fact { point: PointId(index), expr })
    };
    guesses.at.into_iter().enumerate().flat_map(facts).collect()
}

/// The guesses so far, by point.
struct Guesses<'a> {
    program: &'a Program,
    at: Vec<Vec<Expr>>,
    seen: HashSet<Fact>,
}

impl Guesses<'_> {
    /// Keeps each conjunct of `guess` that is new and makes sense at `point`.
    fn add(&mut self, point: PointId, guess: &Expr) {
        for expr in guess.simplified().conjuncts() {
            if self.is_worth_trying(point, &expr) && self.seen.insert(Fact { point, expr: expr.clone() }) {
                self.at[point.0].push(expr);
            }
        }
    }

    fn is_worth_trying(&self, id: PointId, expr: &Expr) -> bool {
        let point = self.program.point(id);
        let ghosts = self.program.routine(point.owner).ghosts;
        let has_own_view = match point.owner {
            Owner::Method(method) => self.program.object.methods[method.0].level == Level::MonotonicReads,
            Owner::Constructor(_) => false,
        };
        let is_settled = |local| {
            [ghosts.passed, ghosts.modified, ghosts.expected].contains(&local) && !point.may_have_passed
        };
        point.kind != PointKind::Entry
            && self.at[id.0].len() < MOST_AT_ONE_POINT
            && expr.as_bool().is_none()
            && !expr.mentions(&Op::Unspecified)
            && (has_own_view || !point.view_clauses.is_empty() || !expr.mentions(&Op::View))
            && expr.locals().into_iter().all(|local| point.used.contains(&local) && !is_settled(local))
            && !point.clauses.iter().any(|clause| clause.expr.simplified() == *expr)
    }
}
