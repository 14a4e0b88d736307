//! Guesses the facts that hold at each point of a program. Internal to `cargo verify`: no stable API.
//!
//! Nothing here is trusted. Concrete runs drop most false guesses, and Boogie checks the rest, so a
//! bad guess costs time and a missing one costs a proof, but neither can prove a wrong program.

mod backward;
mod exclusion;
mod forward;
mod handles;
mod locks;
mod logic;
mod offers;
mod paths;
mod redundancy;
mod stakes;
mod templates;
mod terms;

pub use redundancy::essential;
pub use stakes::{invariants, stakes};

use std::collections::HashSet;
use vislin_model::{Expr, Fact, Level, Op, Owner, PointId, PointKind, Program, Stake, Type};

/// No point gets more guesses than this, which bounds the work on any input.
const MOST_AT_ONE_POINT: usize = 400;
/// The room beyond that for what a later step needs, which the many plainer guesses must not crowd out.
const ROOM_FOR_NEEDS: usize = 100;

/// How hard to guess why a node is retired only once. Most are retired in the step that takes them out,
/// which needs no fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Retirement {
    /// Only of a pointer that is retired in a step that writes nothing.
    Evident,
    /// Of every pointer, and of the list that it starts.
    Thorough,
}

/// Every guess, in a fixed order. The user's own clauses at a point are not among them.
pub fn candidates(program: &Program, retirement: Retirement) -> Vec<Fact> {
    let mut guesses = Guesses {
        program,
        retirement,
        retired_later: Vec::new(),
        room: 0,
        at: vec![Vec::new(); program.points.len()],
        seen: HashSet::new(),
    };
    for (_, routine) in program.routines() {
        let paths = paths::of(program, routine);
        let unwritten = paths.iter().filter(|path| path.writes.is_empty());
        guesses.retired_later = unwritten.flat_map(|path| path.retired.clone()).collect();
        guesses.room = MOST_AT_ONE_POINT;
        templates::propose(routine, &mut guesses);
        locks::propose(routine, &mut guesses);
        exclusion::propose(routine, &mut guesses);
        offers::propose(routine, &mut guesses);
        forward::propose(routine, &paths, &mut guesses);
        guesses.room += ROOM_FOR_NEEDS;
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
    retirement: Retirement,
    /// The pointers that the routine at hand retires in a step that writes nothing.
    retired_later: Vec<Expr>,
    /// How many guesses a point may have by now.
    room: usize,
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
        let routine = self.program.routine(point.owner);
        let ghosts = routine.ghosts;
        let has_own_view = match point.owner {
            Owner::Method(method) => self.program.object.methods[method.0].level == Level::MonotonicReads,
            Owner::Constructor(_) => false,
        };
        let is_settled = |local| {
            [ghosts.passed, ghosts.modified, ghosts.expected].contains(&local) && !point.may_have_passed
        };
        let is_about_taking = |part: &Expr| {
            part.op == Op::Stake(Stake::Ticket)
                && part.args[1].ty == Type::Ptr
                && !self.retired_later.contains(&part.args[1])
        };
        // No other fact says how many locks are held, so this one could not be kept.
        let counts_locks = |part: &Expr| {
            part.op == Op::Eq && routine.held.iter().any(|held| part.args[0].op == Op::Local(held.set))
        };
        // In the short lists of concrete runs such a pointer is null, so they would let any guess pass.
        let looks_far_ahead = |part: &Expr| {
            part.op == Op::Reach && part.args.iter().any(|end| terms::links_followed(self.program, end) > 1)
        };
        point.kind != PointKind::Entry
            && !expr.contains(&looks_far_ahead)
            && !expr.contains(&counts_locks)
            && (self.retirement == Retirement::Thorough || !expr.contains(&is_about_taking))
            && self.at[id.0].len() < self.room
            && expr.as_bool().is_none()
            && !expr.mentions(&Op::Unspecified)
            && (has_own_view || !point.view_clauses.is_empty() || !expr.mentions(&Op::View))
            && expr.locals().into_iter().all(|local| point.used.contains(&local) && !is_settled(local))
            && !point.clauses.iter().any(|clause| clause.expr.simplified() == *expr)
    }
}
