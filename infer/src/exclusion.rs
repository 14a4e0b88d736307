//! Guesses what keeps other calls off a plain cell or a node. An object that needs none of it gets none.

use crate::terms::{self, reach};
use crate::{Guesses, Retirement};
use vislin_model::{Binder, BoundId, Domain, Expr, Op, PointId, Program, Root, Routine, StmtKind, Type};

pub fn propose(routine: &Routine, guesses: &mut Guesses) {
    let program = guesses.program;
    let may_race = routine.function.stmts().any(|stmt| program.contention.may_race(&stmt.kind));
    let flags = if may_race { unraised_flags(program, routine) } else { Vec::new() };
    for point in routine.steps.iter().map(|step| step.from) {
        for pointer in guesses.retired_later.clone() {
            guesses.add(point, &is_kept(pointer));
        }
        flags.iter().for_each(|guess| guesses.add(point, guess));
        for (guard, pointer) in detachable(program, point, guesses.retirement) {
            if guesses.retirement == Retirement::Thorough {
                guesses.add(point, &guard.clone().implies(is_kept(pointer.clone())));
                let chain = program.object.link_of(Expr::null()).map(|_| each_on_chain(&pointer, is_kept));
                chain.into_iter().for_each(|chain| guesses.add(point, &guard.clone().implies(chain)));
            }
            is_detached(program, &guard, &pointer).iter().for_each(|guess| guesses.add(point, guess));
            is_chain_detached(program, &guard, &pointer).iter().for_each(|guess| guesses.add(point, guess));
        }
    }
}

fn is_kept(node: Expr) -> Expr {
    Expr::predicate(Op::Retired, [node]).negated()
}

/// A call hands a cell over by writing an atomic. Until then, the atomic may not have that value.
fn unraised_flags(program: &Program, routine: &Routine) -> Vec<Expr> {
    let is_atomic = |shape| {
        let mut stmts = program.object.code().flat_map(|code| code.stmts());
        stmts.any(|it| matches!(&it.kind, StmtKind::Access { cell, kind, .. } if kind.is_atomic() && cell.shape() == shape))
    };
    let unraised = routine.function.stmts().filter_map(|stmt| match &stmt.kind {
        StmtKind::Assign { place, value } if value.ty != Type::Ptr && is_atomic(place.shape()) => {
            Some(place.expr().clone().equals(value.clone()).negated())
        }
        _ => None,
    });
    unraised.collect()
}

/// The pointers at `point` to nodes that the call may have to itself, each with the condition that it is one.
pub fn detachable(program: &Program, point: PointId, retirement: Retirement) -> Vec<(Expr, Expr)> {
    let (contention, point) = (&program.contention, program.point(point));
    let matters = retirement == Retirement::Thorough
        || contention.frees
        || contention.racy().iter().any(|usage| usage.shape.root == Root::Node);
    let function = &program.routine(point.owner).function;
    let locals = point.used.iter().filter(|_| matters && !point.owner.is_constructor());
    let pointers = locals.flat_map(|local| terms::pointers(&function.local(*local)));
    pointers.map(|(guard, pointer)| (guard.and(pointer.clone().is_null().negated()), pointer)).collect()
}

/// The guesses that together say that no root leads to `pointer`.
pub fn is_detached(program: &Program, guard: &Expr, pointer: &Expr) -> Vec<Expr> {
    let has_link = program.object.link_of(Expr::null()).is_some();
    let leads = |root: Expr| if has_link { reach(&root, pointer) } else { root.equals(pointer.clone()) };
    terms::roots(program)
        .into_iter()
        .map(|root| guard.clone().implies(leads(root).negated()).simplified())
        .collect()
}

/// The same of each node from `pointer` on, as when a call has taken a whole list.
pub fn is_chain_detached(program: &Program, guard: &Expr, pointer: &Expr) -> Option<Expr> {
    program.object.link_of(Expr::null())?;
    let roots = terms::roots(program);
    let is_out = |node: Expr| Expr::conjunction(roots.iter().map(|root| reach(root, &node).negated()));
    Some(guard.clone().implies(each_on_chain(pointer, is_out)).simplified())
}

pub fn each_on_chain(first: &Expr, claim: impl Fn(Expr) -> Expr) -> Expr {
    let node = Binder { id: BoundId(usize::MAX), name: "node".into(), ty: Type::Ptr };
    let body = claim(Expr::bound(&node));
    Expr::all(node, Domain::Chain, [first.clone()], body)
}
