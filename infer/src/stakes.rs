//! Guesses what a call has that no other has: a ticket, a share of a count, or a node.
//!
//! Runs do not keep track of most of these. So each is guessed only where the facts that runs have left suggest it.

use crate::exclusion::{detachable, each_on_chain, is_chain_detached, is_detached};
use crate::paths::{self, Path};
use crate::{Retirement, terms};
use std::collections::{BTreeSet, HashSet};
use vislin_model::{
    Expr, Fact, Op, Place, PointId, PointKind, Program, Root, Routine, Shape, Stake, StmtKind, Type,
};

/// More guesses, given the `facts` that no run has falsified.
pub fn stakes(program: &Program, facts: &[Fact], retirement: Retirement) -> Vec<Fact> {
    let mut guesses = nodes(program, facts, retirement);
    if !program.contention.racy().is_empty() {
        guesses.extend(facts.iter().filter_map(|fact| ticket(program, fact)));
    }
    guesses.extend(program.methods.iter().flat_map(|routine| shares(program, routine)));
    let mut seen = HashSet::new();
    guesses.retain(|fact| program.point(fact.point).kind != PointKind::Entry && seen.insert(fact.clone()));
    guesses
}

/// A node that was published and that no root leads to may be one that this call took out.
/// Any may at least be one that no call frees.
fn nodes(program: &Program, facts: &[Fact], retirement: Retirement) -> Vec<Fact> {
    let mut guesses = Vec::new();
    for point in (0..program.points.len()).map(PointId) {
        let here = || facts.iter().filter(|fact| fact.point == point).map(|fact| &fact.expr);
        for (guard, pointer) in detachable(program, point, retirement) {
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
            let has_it =
                (is_out && !is_private).then(|| Expr::predicate(Op::Stake(Stake::Node), [pointer.clone()]));
            let is_there = program.contention.frees.then(|| Expr::predicate(Op::Freed, [pointer]).negated());
            let each = has_it.into_iter().chain(is_there);
            guesses.extend(each.map(|guess| Fact { point, expr: guard.clone().implies(guess).simplified() }));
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

/// The constant that this write of `path` adds to its cell, if `op` is `Add`, or else takes off it.
fn moved_by(op: Op, path: &Path, cell: &Expr, value: &Expr) -> Option<i128> {
    let value = path.with_cells(if value.op == Op::Wrap { &value.args[0] } else { value });
    let has_moved = value.op == op && value.args[0] == *cell && matches!(cell.ty, Type::Int(_));
    has_moved.then(|| value.args[1].as_int()).flatten().filter(|amount| *amount > 0)
}

/// Each cell that some path moves by a constant in this direction, with that.
fn moves(op: Op, paths: &[Path]) -> Vec<(&Expr, i128)> {
    let writes =
        paths.iter().flat_map(|path| path.writes.iter().map(move |(cell, value)| (path, cell, value)));
    writes.filter_map(|(path, cell, value)| Some((cell, moved_by(op.clone(), path, cell, value)?))).collect()
}

/// Whether a node may be freed when this count in it runs out.
fn may_count_owners(program: &Program, cell: &Expr) -> bool {
    let is_in_node = |cell: Place| cell.shape().root == Root::Node && cell.operands().len() == 1;
    program.contention.frees && Place::new(cell.clone()).is_some_and(is_in_node)
}

/// Guesses for the whole object: that it counts among the owners of each node that it points to, and has one guard.
pub fn invariants(program: &Program) -> Vec<Expr> {
    let mut guesses = crate::handles::lone_guards(program);
    for routine in program.methods.iter().filter(|_| program.contention.frees) {
        let paths = paths::of(program, routine);
        let counts = moves(Op::Sub, &paths).into_iter().filter(|(cell, _)| may_count_owners(program, cell));
        for count in counts.filter_map(|(cell, _)| Place::new(cell.clone())) {
            for root in terms::roots(program) {
                let own = count.map_operands(&|_| root.clone()).expr().clone();
                let guess = root.is_null().or(Expr::predicate(Op::Stake(Stake::RootShare), [own]));
                guesses.extend((!guesses.contains(&guess)).then_some(guess));
            }
        }
    }
    guesses
}

/// A call whose next write to a counter is sure to take a constant off it may have added that much.
fn shares(program: &Program, routine: &Routine) -> Vec<Fact> {
    let paths = paths::of(program, routine);
    let added: Vec<_> =
        moves(Op::Add, &paths).into_iter().map(|(cell, amount)| (Shape::of(cell), amount)).collect();
    let may_be_held = |(cell, amount): &(&Expr, i128)| {
        added.contains(&(Shape::of(cell), *amount))
            || may_count_owners(program, cell)
            || !program.contention.racy().is_empty()
    };
    let returns = moves(Op::Sub, &paths).into_iter().filter(may_be_held);
    let mut guesses = Vec::new();
    for (cell, amount) in returns {
        let is_used =
            |point: &PointId| cell.locals().iter().all(|it| program.point(*point).used.contains(it));
        let mut points: BTreeSet<PointId> = paths.iter().map(|path| path.from).filter(is_used).collect();
        while let Some(stray) = paths.iter().find(|path| {
            let gives_back = match path.writes.iter().find(|(written, _)| written == cell) {
                Some((_, value)) => moved_by(Op::Sub, path, cell, value) == Some(amount),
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
