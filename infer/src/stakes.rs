//! Guesses what a call has that no other has: a ticket, a share of a count, or a node.
//!
//! Runs do not keep track of these. So each is guessed only where the facts that runs have left suggest it.

use crate::exclusion::{detachable, each_on_chain, is_chain_detached, is_detached};
use crate::paths::{self, Path};
use std::collections::{BTreeSet, HashSet};
use vislin_model::{
    Expr, Fact, Op, Place, PointId, PointKind, Program, Routine, Shape, Stake, StmtKind, Type,
};

/// More guesses, given the `facts` that no run has falsified.
pub fn stakes(program: &Program, facts: &[Fact]) -> Vec<Fact> {
    let mut guesses = nodes(program, facts);
    if !program.contention.racy().is_empty() {
        guesses.extend(facts.iter().filter_map(|fact| ticket(program, fact)));
        guesses.extend(program.methods.iter().flat_map(|routine| shares(program, routine)));
    }
    let mut seen = HashSet::new();
    guesses.retain(|fact| program.point(fact.point).kind != PointKind::Entry && seen.insert(fact.clone()));
    guesses
}

/// A node that was published and that no root leads to may be one that this call took out.
/// Any other may at least be one that no call frees.
fn nodes(program: &Program, facts: &[Fact]) -> Vec<Fact> {
    let mut guesses = Vec::new();
    for point in (0..program.points.len()).map(PointId) {
        let here = || facts.iter().filter(|fact| fact.point == point).map(|fact| &fact.expr);
        for (guard, pointer) in detachable(program, point) {
            let private = Expr::predicate(Op::Private, [pointer.clone()]);
            if here().any(|fact| *fact == private) {
                continue;
            }
            let is_out =
                is_detached(program, &guard, &pointer).iter().all(|it| here().any(|fact| fact == it));
            let chain =
                is_chain_detached(program, &guard, &pointer).filter(|it| here().any(|fact| fact == it));
            if chain.is_some() && !here().any(|fact| *fact == pointer.clone().is_null()) {
                let owns = each_on_chain(&pointer, |node| Expr::predicate(Op::Stake(Stake::Node), [node]));
                guesses.push(Fact { point, expr: guard.clone().implies(owns).simplified() });
            }
            let is_private = here().any(|fact| fact.contains(&|part| *part == private));
            let guess = match is_out && !is_private {
                true => Expr::predicate(Op::Stake(Stake::Node), [pointer]),
                false if program.contention.frees => Expr::predicate(Op::Freed, [pointer]).negated(),
                false => continue,
            };
            guesses.push(Fact { point, expr: guard.implies(guess).simplified() });
        }
    }
    guesses
}

/// A counter that stays past some value may have been moved on from it by this call.
fn ticket(program: &Program, fact: &Fact) -> Option<Fact> {
    let [low, high] = &fact.expr.args[..] else { return None };
    let is_offset = |side: &Expr, op: Op| side.op == op && side.args[1].as_int().is_some();
    let (cell, ticket) = match fact.expr.op {
        Op::Le if is_offset(low, Op::Add) => (high, &low.args[0]),
        Op::Le if is_offset(high, Op::Sub) => (low, &high.args[0]),
        Op::Lt => (high, low),
        _ => return None,
    };
    let shape = Place::new(cell.clone()).filter(Place::is_shared)?.shape();
    let routine = program.routine(program.point(fact.point).owner);
    let is_taken = ticket.as_int().is_none() && writes(routine, &shape);
    let expr = Expr::predicate(Op::Stake(Stake::Ticket), [cell.clone(), ticket.clone()]);
    is_taken.then_some(Fact { point: fact.point, expr })
}

fn writes(routine: &Routine, cell: &Shape) -> bool {
    let mut stmts = routine.function.stmts();
    stmts.any(|it| matches!(&it.kind, StmtKind::Assign { place, .. } if place.shape() == *cell))
}

/// A call whose next write to a counter is sure to take a constant off it may have added that much.
fn shares(program: &Program, routine: &Routine) -> Vec<Fact> {
    let paths = paths::of(program, routine);
    let taken_off = |path: &Path, cell: &Expr, value: &Expr| {
        let value = path.with_cells(if value.op == Op::Wrap { &value.args[0] } else { value });
        let is_lowered = value.op == Op::Sub && value.args[0] == *cell && matches!(cell.ty, Type::Int(_));
        is_lowered.then(|| value.args[1].as_int()).flatten().filter(|amount| *amount > 0)
    };
    let returns = paths.iter().flat_map(|path| {
        path.writes.iter().filter_map(move |(cell, value)| Some((cell, taken_off(path, cell, value)?)))
    });
    let mut guesses = Vec::new();
    for (cell, amount) in returns {
        let is_used =
            |point: &PointId| cell.locals().iter().all(|it| program.point(*point).used.contains(it));
        let mut points: BTreeSet<PointId> = paths.iter().map(|path| path.from).filter(is_used).collect();
        while let Some(stray) = paths.iter().find(|path| {
            let gives_back = match path.writes.iter().find(|(written, _)| written == cell) {
                Some((_, value)) => taken_off(path, cell, value) == Some(amount),
                None => path.to.map_or(!path.returns, |next| points.contains(&next)),
            };
            points.contains(&path.from) && !gives_back
        }) {
            points.remove(&stray.from);
        }
        let expr = Expr::predicate(Op::Stake(Stake::Share(amount)), [cell.clone()]);
        guesses.extend(points.into_iter().map(|point| Fact { point, expr: expr.clone() }));
    }
    guesses
}
