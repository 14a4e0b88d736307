//! Asserts that no call takes a lock that it holds.
//!
//! Such a call waits for ever, so whatever it does next would be proved for nothing. Two read guards
//! count too, since a writer that comes between them blocks the second.
//!
//! Most functions plainly hold one lock of a shape at a time, and are left alone. Any other gets a
//! local with the set of those that it holds, so the prover and the explorer need no rule of their own.

use super::graph;
use crate::{Block, BlockId, Expr, Function, Jump, LocalId, Op, Panic, Place, Shape, Stmt, StmtKind, Type};
use std::collections::{BTreeMap, BTreeSet};

/// A count that gets this far stays there, so that a loop has a fixed point.
const MANY: u8 = 8;

/// A local that has the [key](Place::lock_key) of each lock of one shape that the call holds.
#[derive(Clone, Debug)]
pub struct HeldLocks {
    pub shape: Shape,
    pub set: LocalId,
}

impl Place {
    /// What tells a lock from the others of its shape.
    pub fn lock_key(&self) -> Expr {
        let operands: Vec<Expr> = self.operands().into_iter().cloned().collect();
        // An index has the same leaves whatever its width.
        let plain =
            |operand: &Expr| if matches!(operand.ty, Type::Int(_)) { Type::INT } else { operand.ty.clone() };
        match &operands[..] {
            [] => Expr::int(0),
            [only] => only.clone(),
            _ => Expr::new(Op::Record, operands.clone(), Type::tuple(operands.iter().map(plain))),
        }
    }
}

pub fn assert_no_relock(function: &mut Function) -> Vec<HeldLocks> {
    doubtful_shapes(&function.blocks).into_iter().filter_map(|shape| track(function, shape)).collect()
}

/// The shapes of which a lock may be taken while one is held.
fn doubtful_shapes(blocks: &[Block]) -> BTreeSet<Shape> {
    type Most = BTreeMap<Shape, u8>;
    let transfer = |most: &mut Most, stmt: &StmtKind| {
        let Some((lock, is_taken)) = lock_of(stmt) else { return };
        let count = most.entry(lock.shape()).or_default();
        if *count < MANY {
            *count = if is_taken { *count + 1 } else { count.saturating_sub(1) };
        }
    };
    let meet = |most: &mut Most, other: &Most| {
        for (shape, &count) in other {
            let own = most.entry(shape.clone()).or_default();
            *own = count.max(*own);
        }
    };
    let mut doubtful = BTreeSet::new();
    for (block, entry) in blocks.iter().zip(graph::flow_forward(blocks, Most::new(), transfer, meet)) {
        let Some(mut most) = entry else { continue };
        for stmt in &block.stmts {
            transfer(&mut most, &stmt.kind);
            doubtful.extend(most.iter().filter(|(_, count)| **count > 1).map(|(shape, _)| shape.clone()));
        }
    }
    doubtful
}

/// The lock, and whether it is taken or released.
fn lock_of(stmt: &StmtKind) -> Option<(&Place, bool)> {
    match stmt {
        StmtKind::Acquire { lock, .. } => Some((lock, true)),
        StmtKind::Release { lock, .. } => Some((lock, false)),
        _ => None,
    }
}

fn track(function: &mut Function, shape: Shape) -> Option<HeldLocks> {
    let use_of = |stmt: &Stmt| {
        lock_of(&stmt.kind)
            .filter(|(lock, _)| lock.shape() == shape)
            .map(|(lock, is_taken)| (lock.lock_key(), is_taken))
    };
    let key = match function.stmts().find_map(use_of)?.0.ty {
        Type::Int(_) => Type::INT,
        other => other,
    };
    let set = function.add_local(Some("held".into()), Type::Set(key.into()));
    let held = function.local(set);
    let place = Place::new(held.clone())?;
    let assign = |op, args: Vec<Expr>| StmtKind::Assign {
        place: place.clone(),
        value: Expr::new(op, args, held.ty.clone()),
    };
    for block in &mut function.blocks {
        for stmt in std::mem::take(&mut block.stmts) {
            let beside = |kind| Stmt { kind, span: stmt.span };
            match use_of(&stmt).map(|(key, is_taken)| (vec![held.clone(), key], is_taken)) {
                Some((args, true)) => {
                    let condition = Expr::predicate(Op::Contains, args.clone()).negated();
                    let (check, note) = (
                        beside(StmtKind::Assert { condition, panic: Panic::Relock }),
                        beside(assign(Op::Insert, args)),
                    );
                    block.stmts.extend([check, stmt, note]);
                }
                Some((args, false)) => block.stmts.extend([beside(assign(Op::Remove, args)), stmt]),
                None => block.stmts.push(stmt),
            }
        }
        block.jump = block.jump.clone().retargeted(|next| BlockId(next.0 + 1));
    }
    // The entry may be the head of a loop, so the set starts out in a block of its own.
    let start = Stmt { kind: assign(Op::Empty, Vec::new()), span: function.span };
    function.blocks.insert(0, Block { stmts: vec![start], jump: Jump::Goto(BlockId(1)) });
    Some(HeldLocks { shape, set })
}
