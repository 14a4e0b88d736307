//! Removes the front end's temporaries. Each local that survives a yield point multiplies the
//! facts to infer there, and each statement is one more for the solver and for a reader.

use super::graph;
use crate::{Block, Expr, Function, Jump, LocalId, Mutable, Op, Stmt, StmtKind, Type};
use std::collections::BTreeMap;

/// A definition above this size stays in its local, so that repeating it cannot blow up.
const LARGEST_COPY: usize = 24;
/// Folding a branch can uncover more definitions. Later rounds find little.
const ROUNDS: usize = 3;
/// In blocks.
const LONGEST_SKIP: usize = 8;

/// Locals that are sure to equal an expression.
type Definitions = BTreeMap<LocalId, Expr>;

pub fn tidy(function: &mut Function, mutable: &Mutable) {
    for _ in 0..ROUNDS {
        substitute_definitions(function, mutable);
        drop_dead_statements(&mut function.blocks);
        function.blocks = graph::compact(std::mem::take(&mut function.blocks));
    }
}

fn substitute_definitions(function: &mut Function, mutable: &Mutable) {
    let is_named: Vec<bool> = function.locals.iter().map(|local| local.name.is_some()).collect();
    let transfer = |definitions: &mut Definitions, stmt: &StmtKind| {
        let Some(local) = stmt.sets() else { return };
        let read = Op::Local(local);
        definitions.retain(|defined, value| *defined != local && !value.mentions(&read));
        if let StmtKind::Assign { value, .. } = stmt
            && stmt.overwrites().is_some()
            && !value.mentions(&read)
            && mutable.never_changes(value)
            && is_worth_copying(local, value, &is_named)
        {
            definitions.insert(local, value.clone());
        }
    };
    let meet = |into: &mut Definitions, other: &Definitions| {
        into.retain(|local, value| other.get(local) == Some(value))
    };
    let entries = graph::flow_forward(&function.blocks, Definitions::new(), transfer, meet);

    let mut exits = Vec::new();
    for (id, (block, entry)) in function.blocks.iter_mut().zip(entries).enumerate() {
        let Some(mut definitions) = entry else { continue };
        for stmt in &mut block.stmts {
            stmt.kind.rewrite(&|expr| expand(expr, &definitions));
            transfer(&mut definitions, &stmt.kind);
        }
        if let Jump::Branch { condition: expr, .. } | Jump::Return { value: expr, .. } = &mut block.jump {
            *expr = expand(expr, &definitions);
        }
        if let Jump::Branch { condition, then, otherwise } = &block.jump
            && let Some(taken) = condition.as_bool()
        {
            block.jump = Jump::Goto(if taken { *then } else { *otherwise });
        }
        exits.push((id, definitions));
    }
    for (block, definitions) in exits {
        skip_settled_branches(&mut function.blocks, block, definitions, &transfer);
    }
}

/// `a || b` sets a flag on each of its ways, and tests it where they meet. A way that knows the answer goes
/// straight on, so that no step seems to lead where it cannot.
fn skip_settled_branches(
    blocks: &mut [Block],
    block: usize,
    mut definitions: Definitions,
    transfer: &impl Fn(&mut Definitions, &StmtKind),
) {
    let (mut passed, mut next) = (Vec::new(), blocks[block].jump.clone());
    for _ in 0..LONGEST_SKIP {
        let Jump::Goto(target) = next else { return };
        let Block { stmts, jump } = &blocks[target.0];
        let is_flag = |stmt: &Stmt| matches!(&stmt.kind, StmtKind::Assign { place, .. } if !place.is_shared() && place.expr().ty == Type::Bool);
        if !stmts.iter().all(is_flag) {
            return;
        }
        stmts.iter().for_each(|stmt| transfer(&mut definitions, &stmt.kind));
        passed.extend(stmts.iter().cloned());
        next = jump.clone();
        if let Jump::Branch { condition, then, otherwise } = &next {
            let Some(taken) = expand(condition, &definitions).as_bool() else { return };
            next = Jump::Goto(if taken { *then } else { *otherwise });
            blocks[block].stmts.append(&mut passed);
            blocks[block].jump = next.clone();
        }
    }
}

/// The user's own variables stay, unless one is just another name for a second.
fn is_worth_copying(local: LocalId, value: &Expr, is_named: &[bool]) -> bool {
    if is_named[local.0] {
        return matches!(value.op, Op::Local(source) if is_named[source.0]);
    }
    value.size() <= LARGEST_COPY
        && !value.contains(&|part| part.op == Op::Unspecified || part.op.binder().is_some())
}

fn expand(expr: &Expr, definitions: &Definitions) -> Expr {
    let definition = |part: &Expr| match part.op {
        Op::Local(local) => definitions.get(&local).cloned(),
        _ => None,
    };
    // A definition may use older ones. It is dropped when one of its locals changes, so there is no cycle.
    let mut expanded = expr.simplified();
    while expanded.size() <= 8 * LARGEST_COPY && expanded.contains(&|part| definition(part).is_some()) {
        expanded = expanded.replace(&definition).simplified();
    }
    expanded
}

fn drop_dead_statements(blocks: &mut [Block]) {
    let entries = graph::live_on_entry(blocks);
    for block in blocks {
        let mut live = graph::live_at_jump(&block.jump, &entries);
        let mut kept = Vec::new();
        for stmt in block.stmts.drain(..).rev() {
            let is_idle = match &stmt.kind {
                StmtKind::Assert { condition, .. } | StmtKind::NoOverflow(condition) => {
                    condition.as_bool() == Some(true)
                }
                other => graph::is_dead(other, &live),
            };
            graph::step_back(&mut live, &stmt.kind);
            if !is_idle {
                kept.push(stmt);
            }
        }
        block.stmts = kept.into_iter().rev().collect();
    }
}
