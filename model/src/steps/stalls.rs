//! Loops that could keep a write from ever being checked.
//!
//! A step is checked where it ends. If it writes what other threads can see and then loops for
//! ever, they see the write all the same. So such a loop yields, though it has no shared access.

use super::{Contention, graph};
use crate::{Block, BlockId, Expr, Jump, Op, Shape, StmtKind};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Default, PartialEq)]
struct Writes {
    /// The call has assigned or freed some shared place.
    any: bool,
    /// Since its last access, it has written an atomic or let go of what it wrote under a lock. Or that
    /// access may conflict with another call's.
    are_visible: bool,
}

/// The heads of the `loops` that follow a visible write, and do not plainly end.
pub fn after_a_write(
    blocks: &[Block],
    contention: &Contention,
    loops: &BTreeMap<BlockId, BTreeSet<BlockId>>,
) -> BTreeSet<BlockId> {
    let atomic = |stmt: &StmtKind| match stmt {
        StmtKind::Access { cell, .. } if contention.is_shared_access(stmt) => Some(cell.shape()),
        _ => None,
    };
    let atomics: BTreeSet<Shape> = blocks.iter().flat_map(stmts).filter_map(atomic).collect();
    let transfer = |writes: &mut Writes, stmt: &StmtKind| match stmt {
        StmtKind::Assign { place, .. } if place.is_shared() => {
            writes.any = true;
            writes.are_visible |= atomics.contains(&place.shape());
        }
        StmtKind::Release { .. } => writes.are_visible |= writes.any,
        _ => {
            writes.any |= stmt.frees();
            if contention.is_shared_access(stmt) {
                writes.are_visible = contention.has_rival(stmt);
            }
        }
    };
    let meet = |writes: &mut Writes, other: &Writes| {
        writes.any |= other.any;
        writes.are_visible |= other.are_visible;
    };
    let entries = graph::flow_forward(blocks, Writes::default(), transfer, meet);
    let follows_write = |head: BlockId| entries[head.0].is_some_and(|writes| writes.are_visible);
    let stalls = loops.iter().filter(|(head, body)| follows_write(**head) && !counts(blocks, **head, body));
    stalls.map(|(head, _)| *head).collect()
}

fn stmts(block: &Block) -> impl Iterator<Item = &StmtKind> {
    block.stmts.iter().map(|stmt| &stmt.kind)
}

/// Whether the loop goes on only while `low < high` or `low <= high`, and each turn narrows the gap.
fn counts(blocks: &[Block], head: BlockId, body: &BTreeSet<BlockId>) -> bool {
    let Jump::Branch { condition, otherwise, .. } = &blocks[head.0].jump else { return false };
    let (Op::Lt | Op::Le, [low, high]) = (&condition.op, &condition.args[..]) else { return false };
    let narrows = |stmt: &StmtKind| match step_of(stmt) {
        Some((counter, amount)) if amount > 0 => counter == low && !high.mentions(&counter.op),
        Some((counter, amount)) if amount < 0 => counter == high && !low.mentions(&counter.op),
        _ => false,
    };
    let disturbs = |stmt: &StmtKind| match stmt {
        StmtKind::Assign { place, .. } if place.is_shared() => {
            condition.mentions(&Op::Object) || condition.mentions(&Op::Node)
        }
        _ => stmt.sets().is_some_and(|local| condition.mentions(&Op::Local(local))) && !narrows(stmt),
    };
    let body_blocks = || body.iter().map(|block| &blocks[block.0]);
    let mut ends_of_turns = body_blocks().filter(|block| block.jump.successors().contains(&head));
    !body.contains(otherwise)
        && !body_blocks().flat_map(stmts).any(disturbs)
        && ends_of_turns.all(|block| stmts(block).any(narrows))
}

/// The local that `stmt` moves by a constant, and that constant.
fn step_of(stmt: &StmtKind) -> Option<(&Expr, i128)> {
    let StmtKind::Assign { place, value } = stmt else { return None };
    let (Op::Local(local), [counter, amount]) = (&place.expr().op, &value.args[..]) else { return None };
    let amount = match value.op {
        Op::Add => amount.as_int()?,
        Op::Sub => amount.as_int()?.checked_neg()?,
        _ => return None,
    };
    (counter.op == Op::Local(*local)).then_some((counter, amount))
}
