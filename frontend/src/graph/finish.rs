//! Clears away the scaffolding of a function that has been built.

use std::collections::{BTreeMap, BTreeSet};
use vislin_model::{Clause, Expr, Function, Jump, LocalId, Note, Op, Place, StmtKind, graph};

pub fn finish(function: &mut Function) {
    function.blocks = graph::compact(std::mem::take(&mut function.blocks));
    renumber_locals(function);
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
                StmtKind::Access { cell, into, .. } => {
                    in_place(cell);
                    *into = into.map(|local| renamed[&local]);
                }
                StmtKind::Acquire { lock, .. } | StmtKind::Release { lock, .. } | StmtKind::NoWrap(lock) => {
                    in_place(lock)
                }
                StmtKind::Note(Note::Touch(place) | Note::MoveOut { place, .. } | Note::DropIn(place)) => {
                    in_place(place)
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
