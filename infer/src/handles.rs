//! Guesses about handles.

use crate::terms;
use vislin_model::{Binder, BoundId, Domain, Expr, Op, Program, Routine, Shape, StmtKind, Type};

/// That there is at most one guard of each type. A count of one does not tell the solver so, and only a race turns on it.
pub fn lone_guards(program: &Program) -> Vec<Expr> {
    let state = Expr::leaf(Op::Object, program.object.state.clone());
    let binder = |number| Binder { id: BoundId(usize::MAX - number), name: "guard".into(), ty: Type::USIZE };
    let is_alone = |guards: Expr| {
        let same = Expr::bound(&binder(0)).equals(Expr::bound(&binder(1)));
        (0..2).fold(same, |body, number| Expr::all(binder(number), Domain::Keys, [guards.clone()], body))
    };
    let guards =
        program.object.handles.iter().filter(|it| it.is_numbered && !program.contention.racy().is_empty());
    guards.map(|handle| is_alone(state.clone().field(handle.field))).collect()
}

/// The invariants of the handle that has this flag, which hold while it is not set.
pub fn clauses_unless(program: &Program, is_busy: &Expr) -> Vec<Expr> {
    let instance = |clause: &Expr| match (&clause.op, is_busy.args.first().map(|record| &record.args[..])) {
        (Op::All(binder, Domain::Keys), Some([guards, number])) if clause.args[0] == *guards => {
            clause.args[1].replace(&|part| (part.op == Op::Bound(binder.id)).then(|| number.clone()))
        }
        _ => clause.clone(),
    };
    let clauses = program.object.invariants.iter().map(|clause| instance(&clause.expr));
    let own =
        clauses.filter(|clause| clause.op == Op::Or && terms::disjuncts(&clause.args[0]).contains(&is_busy));
    own.map(|clause| clause.args[1].clone()).collect()
}

/// The same for each handle that `routine` borrows, of the locals in which it keeps the handle's fields.
pub fn clauses_on_copies(program: &Program, routine: &Routine) -> Vec<Expr> {
    let stmts = || routine.function.stmts().map(|stmt| &stmt.kind);
    let copy_of = |field: &Expr| {
        Shape::of(field).and_then(|shape| program.object.handle_at(&shape))?;
        stmts().find_map(|stmt| match stmt {
            StmtKind::Assign { place, value } if value == field => Some(place.expr().clone()),
            _ => None,
        })
    };
    let flags =
        stmts().filter_map(|stmt| if let StmtKind::Await(idle) = stmt { idle.args.first() } else { None });
    flags.flat_map(|flag| clauses_unless(program, flag)).map(|clause| clause.replace(&copy_of)).collect()
}
