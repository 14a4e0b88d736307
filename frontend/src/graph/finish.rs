//! Clears away the scaffolding of a function that has been built.

use std::collections::{BTreeMap, BTreeSet};
use vislin_model::{Clause, Expr, Function, Jump, LocalId, Op, Place, Stmt, StmtKind, Type, graph};

/// `flags` are the locals that say whether a guard is still owned. They start out false.
pub fn finish(function: &mut Function, flags: &BTreeSet<LocalId>) {
    let cleared = flags.iter().filter_map(|&flag| Place::new(Expr::local(flag, Type::Bool)));
    let cleared = cleared.map(|place| StmtKind::Assign { place, value: Expr::bool(false) });
    function.blocks[0].stmts.splice(0..0, cleared.map(|kind| Stmt { kind, span: function.span }));
    while fold_flags(function, flags) {}
    function.blocks = graph::compact(std::mem::take(&mut function.blocks));

    let tested = function.blocks.iter().filter_map(|block| block.jump.reads());
    let tested: BTreeSet<LocalId> = tested.flat_map(Expr::locals).collect();
    let is_needless = |local: LocalId| flags.contains(&local) && !tested.contains(&local);
    for block in &mut function.blocks {
        block.stmts.retain(|stmt| !stmt.kind.sets().is_some_and(is_needless));
    }
    renumber_locals(function);
}

/// Decides each test of a flag that has one value on every way to it. Almost all do, and so
/// almost every `Release` is unconditional. True if that cut off any way.
fn fold_flags(function: &mut Function, flags: &BTreeSet<LocalId>) -> bool {
    type Known = BTreeMap<LocalId, bool>;
    let transfer = |known: &mut Known, stmt: &StmtKind| {
        if let (StmtKind::Assign { value, .. }, Some(flag)) = (stmt, stmt.sets())
            && flags.contains(&flag)
        {
            known.extend(value.as_bool().map(|value| (flag, value)));
        }
    };
    let meet = |known: &mut Known, other: &Known| known.retain(|flag, value| other.get(flag) == Some(value));
    let entries = graph::flow_forward(&function.blocks, Known::new(), transfer, meet);
    let mut folded = false;
    for (block, entry) in function.blocks.iter_mut().zip(entries) {
        let (Some(mut known), Jump::Branch { condition, then, otherwise }) = (entry, &mut block.jump) else {
            continue;
        };
        block.stmts.iter().for_each(|stmt| transfer(&mut known, &stmt.kind));
        let value = |part: &Expr| match part.op {
            Op::Local(local) => known.get(&local).copied().map(Expr::bool),
            _ => None,
        };
        *condition = condition.replace(&value).simplified();
        if let Some(taken) = condition.as_bool() {
            block.jump = Jump::Goto(if taken { *then } else { *otherwise });
            folded = true;
        }
    }
    folded
}

/// Drops the locals that nothing mentions.
fn renumber_locals(function: &mut Function) {
    let mut used: BTreeSet<LocalId> = function.params.iter().copied().collect();
    for stmt in function.stmts() {
        used.extend(stmt.kind.sets());
        used.extend(stmt.kind.reads().into_iter().flat_map(Expr::locals));
    }
    used.extend(function.blocks.iter().filter_map(|block| block.jump.reads()).flat_map(Expr::locals));
    function.locals = used.iter().map(|local| function.locals[local.0].clone()).collect();

    let renamed: BTreeMap<LocalId, LocalId> = used.into_iter().zip((0..).map(LocalId)).collect();
    let rename = |expr: &Expr| {
        expr.replace(&|part| match part.op {
            Op::Local(local) => Some(Expr::local(*renamed.get(&local)?, part.ty.clone())),
            _ => None,
        })
    };
    let in_clauses = |clauses: &mut Vec<Clause>| clauses.iter_mut().for_each(|it| it.expr = rename(&it.expr));
    let in_place =
        |place: &mut Place| *place = Place::new(rename(place.expr())).unwrap_or_else(|| place.clone());
    function.params.iter_mut().for_each(|param| *param = renamed[param]);
    in_clauses(&mut function.requires);
    for block in &mut function.blocks {
        for stmt in &mut block.stmts {
            match &mut stmt.kind {
                StmtKind::Assign { place, value } => {
                    in_place(place);
                    *value = rename(value);
                }
                StmtKind::Access { cell, into } => {
                    in_place(cell);
                    *into = into.map(|local| renamed[&local]);
                }
                StmtKind::Acquire { lock, .. } | StmtKind::Release { lock, .. } | StmtKind::NoWrap(lock) => {
                    in_place(lock)
                }
                StmtKind::Allocate { into, fields } => (*into, *fields) = (renamed[into], rename(fields)),
                StmtKind::Choose(into) => *into = renamed[into],
                StmtKind::Invariant(clauses) | StmtKind::LoopHead(clauses) => in_clauses(clauses),
                other => other.rewrite(&rename),
            }
        }
        if let Jump::Branch { condition: expr, .. } | Jump::Return { value: expr, .. } = &mut block.jump {
            *expr = rename(expr);
        }
    }
}
