//! Walks over a control-flow graph.

use crate::{Block, BlockId, Jump, LocalId, StmtKind};
use std::collections::{BTreeMap, BTreeSet};

/// The reachable blocks, each before its successors except along the back edge of a loop.
pub fn reverse_postorder(blocks: &[Block]) -> Vec<BlockId> {
    let mut seen = vec![false; blocks.len()];
    let mut order = Vec::new();
    let mut stack = vec![(BlockId(0), blocks[0].jump.successors())];
    seen[0] = true;
    while let Some((block, successors)) = stack.last_mut() {
        match successors.pop() {
            Some(next) if !seen[next.0] => {
                seen[next.0] = true;
                stack.push((next, blocks[next.0].jump.successors()));
            }
            Some(_) => {}
            None => {
                order.push(*block);
                stack.pop();
            }
        }
    }
    order.reverse();
    order
}

/// The reachable predecessors of each block.
pub fn predecessors(blocks: &[Block]) -> Vec<Vec<BlockId>> {
    let mut predecessors = vec![Vec::new(); blocks.len()];
    for block in reverse_postorder(blocks) {
        for next in blocks[block.0].jump.successors() {
            predecessors[next.0].push(block);
        }
    }
    predecessors
}

/// Each block that is the target of a back edge, with the blocks of its loop.
pub fn loops(blocks: &[Block]) -> BTreeMap<BlockId, BTreeSet<BlockId>> {
    let order = reverse_postorder(blocks);
    let rank: BTreeMap<BlockId, usize> = order.iter().copied().zip(0..).collect();
    let predecessors = predecessors(blocks);
    let mut loops = BTreeMap::new();
    for &head in &order {
        let mut pending: Vec<BlockId> =
            predecessors[head.0].iter().copied().filter(|from| rank[from] >= rank[&head]).collect();
        if pending.is_empty() {
            continue;
        }
        let mut body = BTreeSet::from([head]);
        while let Some(block) = pending.pop() {
            if body.insert(block) {
                pending.extend(&predecessors[block.0]);
            }
        }
        loops.insert(head, body);
    }
    loops
}

/// The state on entry to each reachable block. `meet` merges its second argument into its first.
pub fn flow_forward<S: Clone + PartialEq>(
    blocks: &[Block],
    start: S,
    transfer: impl Fn(&mut S, &StmtKind),
    meet: impl Fn(&mut S, &S),
) -> Vec<Option<S>> {
    let order = reverse_postorder(blocks);
    let mut entries = vec![None; blocks.len()];
    entries[0] = Some(start);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &block in &order {
            let Some(mut state) = entries[block.0].clone() else { continue };
            blocks[block.0].stmts.iter().for_each(|stmt| transfer(&mut state, &stmt.kind));
            for next in blocks[block.0].jump.successors() {
                let mut merged = entries[next.0].clone().unwrap_or_else(|| state.clone());
                meet(&mut merged, &state);
                changed |= entries[next.0].as_ref() != Some(&merged);
                entries[next.0] = Some(merged);
            }
        }
    }
    entries
}

/// Whether some path from the entry returns and passes no `Lin`. It may be one that no run takes.
pub fn may_return_unmarked(blocks: &[Block]) -> bool {
    let is_mark = |stmt: &StmtKind| matches!(stmt, StmtKind::Lin);
    let entries =
        flow_forward(blocks, true, |unmarked, stmt| *unmarked &= !is_mark(stmt), |own, other| *own |= other);
    blocks.iter().zip(entries).any(|(block, unmarked)| {
        let is_marked = block.stmts.iter().any(|stmt| is_mark(&stmt.kind));
        unmarked == Some(true) && !is_marked && matches!(block.jump, Jump::Return { .. })
    })
}

/// The locals that may be read, from the start of each block, before they are set.
pub fn live_on_entry(blocks: &[Block]) -> Vec<BTreeSet<LocalId>> {
    let order = reverse_postorder(blocks);
    let mut entries = vec![BTreeSet::new(); blocks.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &block in order.iter().rev() {
            let mut live = live_at_jump(&blocks[block.0].jump, &entries);
            blocks[block.0].stmts.iter().rev().for_each(|stmt| step_back(&mut live, &stmt.kind));
            changed |= live != entries[block.0];
            entries[block.0] = live;
        }
    }
    entries
}

pub fn live_at_jump(jump: &Jump, entries: &[BTreeSet<LocalId>]) -> BTreeSet<LocalId> {
    let onward = jump.successors().into_iter().flat_map(|next| entries[next.0].iter().copied());
    onward.chain(jump.reads().into_iter().flat_map(|expr| expr.locals())).collect()
}

/// Turns the locals that are live after `stmt` into those that are live before it.
pub fn step_back(live: &mut BTreeSet<LocalId>, stmt: &StmtKind) {
    if is_dead(stmt, live) {
        return;
    }
    if let Some(local) = stmt.overwrites() {
        live.remove(&local);
    }
    live.extend(stmt.reads().into_iter().flat_map(|expr| expr.locals()));
}

/// Whether all that `stmt` does is to set a local that no one reads.
pub fn is_dead(stmt: &StmtKind, live: &BTreeSet<LocalId>) -> bool {
    matches!(stmt, StmtKind::Assign { .. }) && stmt.sets().is_some_and(|local| !live.contains(&local))
}

/// Drops unreachable blocks, and joins each block to a successor that only it leads to.
pub fn compact(mut blocks: Vec<Block>) -> Vec<Block> {
    let predecessors = predecessors(&blocks);
    for block in reverse_postorder(&blocks) {
        while let Jump::Goto(next) = blocks[block.0].jump
            && next != block
            && next != BlockId(0)
            && predecessors[next.0].len() == 1
        {
            let emptied = Block { stmts: Vec::new(), jump: Jump::Unreachable };
            let absorbed = std::mem::replace(&mut blocks[next.0], emptied);
            blocks[block.0].stmts.extend(absorbed.stmts);
            blocks[block.0].jump = absorbed.jump;
        }
    }
    let order = reverse_postorder(&blocks);
    let renamed: BTreeMap<BlockId, BlockId> = order.iter().copied().zip((0..).map(BlockId)).collect();
    let rename = |id: &BlockId| {
        let mut block = blocks[id.0].clone();
        block.jump = block.jump.retargeted(|next| renamed[&next]);
        block
    };
    order.iter().map(rename).collect()
}

impl Jump {
    pub fn retargeted(self, mut target: impl FnMut(BlockId) -> BlockId) -> Self {
        match self {
            Self::Goto(next) => Self::Goto(target(next)),
            Self::Branch { condition, then, otherwise } => {
                Self::Branch { condition, then: target(then), otherwise: target(otherwise) }
            }
            Self::Return { .. } | Self::Unreachable | Self::Yield(_) => self,
        }
    }
}
