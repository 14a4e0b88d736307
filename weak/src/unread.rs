//! Atomics that are written and never read, such as statistics. A run without those writes is a run too, with
//! no more ordered and the same results. So the proof leaves them out.

use std::collections::BTreeSet;
use vislin_model::{Expr, Function, LocalId, Object, Op, Place, Root, Shape, StmtKind, Type};

pub fn without_unread_cells(mut object: Object) -> Object {
    let written = |stmt: &StmtKind| match stmt {
        StmtKind::Access { cell, kind, .. }
            if kind.is_atomic() && matches!(cell.expr().ty, Type::Int(_) | Type::Bool) =>
        {
            Some(cell.shape()).filter(|shape| shape.root == Root::Object)
        }
        _ => None,
    };
    let stmts = object.methods.iter().flat_map(|method| method.code.stmts());
    let cells: BTreeSet<Shape> = stmts.filter_map(|stmt| written(&stmt.kind)).collect();
    for cell in cells {
        let pruned = object.methods.iter().map(|method| without(&method.code, &cell));
        let is_stated = object.invariants.iter().any(|clause| reads(&clause.expr, &cell));
        if let Some(pruned) = pruned.collect::<Option<Vec<_>>>().filter(|_| !is_stated) {
            object.methods.iter_mut().zip(pruned).for_each(|(method, code)| method.code = code);
        }
    }
    object
}

/// Whether the value of `expr` may depend on such a cell.
fn reads(expr: &Expr, cell: &Shape) -> bool {
    let operands_read = |place: &Expr| {
        Place::new(place.clone()).is_some_and(|it| it.operands().iter().any(|it| reads(it, cell)))
    };
    match Shape::of(expr) {
        Some(shape) => shape.covers(cell) || cell.covers(&shape) || operands_read(expr),
        None if expr.op == Op::Len && Shape::of(&expr.args[0]).is_some() => operands_read(&expr.args[0]),
        None => expr.args.iter().any(|arg| reads(arg, cell)),
    }
}

/// None if anything else in `code` depends on the cell.
fn without(code: &Function, cell: &Shape) -> Option<Function> {
    let mut derived: BTreeSet<LocalId> = BTreeSet::new();
    let is_derived =
        |expr: &Expr, derived: &BTreeSet<LocalId>| expr.locals().iter().any(|it| derived.contains(it));
    let goes = |stmt: &StmtKind, derived: &BTreeSet<LocalId>| match stmt {
        StmtKind::Access { cell: place, kind, .. } => kind.is_atomic() && place.shape() == *cell,
        StmtKind::Assign { place, .. } if place.is_shared() => place.shape() == *cell,
        StmtKind::Assign { .. } | StmtKind::NoWrap(_) => {
            stmt.reads().iter().any(|expr| is_derived(expr, derived))
        }
        _ => false,
    };
    while let Some(local) = code
        .stmts()
        .filter(|it| goes(&it.kind, &derived))
        .filter_map(|it| it.kind.sets())
        .find(|it| !derived.contains(it))
    {
        derived.insert(local);
    }
    let mut code = code.clone();
    code.blocks.iter_mut().for_each(|block| block.stmts.retain(|stmt| !goes(&stmt.kind, &derived)));
    let jumps = code.blocks.iter().filter_map(|block| block.jump.reads());
    let mut left = code.stmts().flat_map(|stmt| stmt.kind.reads()).chain(jumps);
    let depends = left.any(|expr| is_derived(expr, &derived) || reads(expr, cell));
    drop(left);
    (!depends).then_some(code)
}
