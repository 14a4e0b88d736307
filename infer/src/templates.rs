//! Guesses that depend only on which locals are live.

use crate::terms::{self, reach};
use crate::{Guesses, handles};
use vislin_model::{
    Binder, BoundId, Domain, Expr, Level, Op, Owner, Place, PointId, Program, Root, Routine, StmtKind, Type,
};

pub fn propose(routine: &Routine, guesses: &mut Guesses) {
    let program = guesses.program;
    let owner = program.point(routine.steps[0].from).owner;
    let (node_cells, cases) = (
        node_cells(program),
        [invariant_cases(program), handles::clauses_on_copies(program, routine)].concat(),
    );
    for (index, point) in program.points.iter().enumerate().filter(|(_, point)| point.owner == owner) {
        let mut add = |guess: Expr| guesses.add(PointId(index), &guess);
        let mut flags = vec![routine.ghosts.passed, routine.ghosts.modified];
        if matches!(owner, Owner::Method(method) if program.object.methods[method.0].level == Level::MonotonicReads)
        {
            flags.push(routine.ghosts.opened);
        }
        flags.into_iter().flat_map(|flag| terms::cases(&routine.function.local(flag))).for_each(&mut add);
        if program.object.tracks_writers() && !owner.is_constructor() {
            add(Expr::predicate(Op::HasWritten, []).negated());
        }
        cases.iter().filter(|_| !owner.is_constructor()).cloned().for_each(&mut add);
        point.view_clauses.iter().for_each(|clause| add(clause.expr.clone()));

        let locals =
            point.used.iter().filter(|local| !owner.is_constructor() || **local != routine.ghosts.expected);
        let pointers: Vec<(Expr, Expr)> =
            locals.flat_map(|local| terms::pointers(&routine.function.local(*local))).collect();
        let tags = point.used.iter().flat_map(|local| terms::parts(&routine.function.local(*local)));
        tags.filter(|part| part.ty == Type::TAG).for_each(|tag| add(tag.equals(Expr::int(0))));
        let roots = if owner.is_constructor() { Vec::new() } else { terms::roots(program) };
        for (guard, pointer) in &pointers {
            let mut add = |guess: Expr| add(guard.clone().implies(guess));
            let published = Expr::predicate(Op::Published, [pointer.clone()]);
            add(published.clone());
            add(pointer.clone().is_null().or(published));
            add(pointer.clone().is_null());
            add(Expr::predicate(Op::Private, [pointer.clone()]));
            node_cells.iter().for_each(|cell| add(has_no_writer(&cell.map_operands(&|_| pointer.clone()))));
            let Some(link) = program.object.link_of(pointer.clone()) else { continue };
            add(link.clone().is_null());
            for root in &roots {
                add(reach(pointer, root));
                add(reach(root, pointer));
                // A walk that is past a sentinel keeps its view when a node is put in behind it.
                if !point.view_clauses.is_empty() {
                    add(pointer.clone().equals(root.clone()).negated());
                }
            }
            for (other_guard, other) in pointers.iter().filter(|(_, other)| other != pointer) {
                add(other_guard.clone().implies(reach(pointer, other)));
                add(other_guard.clone().implies(other.clone().equals(link.clone())));
            }
        }
    }
}

/// The sides of each clause of the object that has an `||`, as in "it is locked, or the two agree".
fn invariant_cases(program: &Program) -> Vec<Expr> {
    let clauses = program.object.invariants.iter().flat_map(|clause| clause.expr.simplified().conjuncts());
    let alternatives = clauses.filter(|clause| clause.op == Op::Or);
    alternatives
        .flat_map(|clause| terms::disjuncts(&clause).into_iter().cloned().collect::<Vec<_>>())
        .collect()
}

/// The atomics of a node whose writers are recorded.
fn node_cells(program: &Program) -> Vec<Place> {
    let methods = program.object.methods.iter().filter(|_| program.object.tracks_writers());
    let cells = methods.flat_map(|method| method.code.stmts()).filter_map(|stmt| match &stmt.kind {
        StmtKind::Access { cell, .. } => Some(cell),
        _ => None,
    });
    cells.filter(|cell| cell.shape().root == Root::Node && cell.operands().len() == 1).cloned().collect()
}

fn has_no_writer(cell: &Place) -> Expr {
    let operation = Binder { id: BoundId(usize::MAX), name: "o".into(), ty: Type::Operation };
    let wrote = Expr::predicate(Op::Wrote, [Expr::bound(&operation), cell.expr().clone()]);
    Expr::all(operation, Domain::Type, [], wrote.negated())
}
