//! What is known at the start of each block of a function, before it is cut into steps.

use super::{Contention, graph, stalls};
use crate::{Block, BlockId, Clause, Function, Jump, LocalId, Note, Op, PointKind, StmtKind};
use std::collections::BTreeSet;

/// A function whose blocks are split, so that every statement that may start a step starts a block.
pub struct Outline {
    pub blocks: Vec<Block>,
    /// The kind of point that each block could start.
    pub kinds: Vec<Option<PointKind>>,
    pub live: Vec<BTreeSet<LocalId>>,
    /// What would be live without the notes that the proof ignores.
    pub used: Vec<BTreeSet<LocalId>>,
    pub view_clauses: Vec<Vec<Clause>>,
    pub may_have_passed: Vec<bool>,
}

impl Outline {
    /// `is_shared` is false for the constructor, which never yields.
    pub fn new(function: &Function, contention: &Contention, is_shared: bool) -> Self {
        let blocks = split(&function.blocks, contention);
        let passed = graph::flow_forward(
            &blocks,
            false,
            |passed, stmt| *passed |= matches!(stmt, StmtKind::Lin),
            |passed, other| *passed |= other,
        );
        Self {
            kinds: kinds(&blocks, contention, is_shared),
            live: graph::live_on_entry(&blocks),
            used: graph::live_on_entry(&without_notes(&blocks, contention)),
            view_clauses: view_clauses(&blocks),
            may_have_passed: passed.into_iter().map(Option::unwrap_or_default).collect(),
            blocks,
        }
    }
}

/// The clauses of `stmt`, split at each `&&`.
pub fn clauses_of(stmt: &StmtKind) -> Vec<Clause> {
    stmt.clauses().iter().flat_map(Clause::conjuncts).collect()
}

fn without_notes(blocks: &[Block], contention: &Contention) -> Vec<Block> {
    let mut blocks = blocks.to_vec();
    for block in &mut blocks {
        block.stmts.retain(|stmt| match &stmt.kind {
            StmtKind::Note(note) => contention.frees && matches!(note, Note::Deref(_)),
            _ => true,
        });
    }
    blocks
}

/// Block 0 of the result is empty, and no jump leads to it.
fn split(original: &[Block], contention: &Contention) -> Vec<Block> {
    let shifted = |block: &Block| block.jump.clone().retargeted(|next| BlockId(next.0 + 1));
    let mut blocks = vec![Block { stmts: Vec::new(), jump: Jump::Goto(BlockId(1)) }];
    blocks.extend(original.iter().map(|block| Block { stmts: block.stmts.clone(), jump: shifted(block) }));
    let mut index = 0;
    while index < blocks.len() {
        let starts_block = |stmt: &StmtKind| {
            contention.is_shared_access(stmt)
                || matches!(stmt, StmtKind::Lin | StmtKind::Invariant(_) | StmtKind::LoopHead(_))
        };
        if let Some(position) = blocks[index].stmts.iter().skip(1).position(|stmt| starts_block(&stmt.kind)) {
            let rest = BlockId(blocks.len());
            let stmts = blocks[index].stmts.split_off(position + 1);
            let jump = std::mem::replace(&mut blocks[index].jump, Jump::Goto(rest));
            blocks.push(Block { stmts, jump });
        }
        index += 1;
    }
    blocks
}

fn kinds(blocks: &[Block], contention: &Contention, is_shared: bool) -> Vec<Option<PointKind>> {
    let is_access = |stmt: &StmtKind| contention.is_shared_access(stmt);
    let loops = graph::loops(blocks);
    let first = |block: &BlockId| blocks[block.0].stmts.first().map(|stmt| &stmt.kind);
    let stalls = stalls::after_a_write(blocks, contention, &loops);
    let must_yield = |block: &BlockId| first(block).is_some_and(is_access) || stalls.contains(block);
    let is_local = |body: &BTreeSet<BlockId>| !is_shared || !body.iter().any(must_yield);
    let kind = |block: BlockId| {
        if let Some(body) = loops.get(&block) {
            assert!(matches!(first(&block), Some(StmtKind::LoopHead(_))), "every loop starts with its head");
            return Some(if is_local(body) { PointKind::LocalLoop } else { PointKind::Loop });
        }
        let stmt = first(&block)?;
        let may_yield = is_shared && !loops.values().any(|body| body.contains(&block) && is_local(body));
        let kind = if is_access(stmt) { PointKind::Access } else { PointKind::Statement };
        (may_yield && (is_access(stmt) || !stmt.clauses().is_empty())).then_some(kind)
    };
    (0..blocks.len()).map(BlockId).map(kind).collect()
}

/// The view clauses in force once each block's own, if any, have been stated.
fn view_clauses(blocks: &[Block]) -> Vec<Vec<Clause>> {
    let own = |stmt: &StmtKind| -> Vec<Clause> {
        clauses_of(stmt).into_iter().filter(|clause| clause.expr.mentions(&Op::View)).collect()
    };
    let transfer = |in_force: &mut Vec<Clause>, stmt: &StmtKind| {
        let stated = own(stmt);
        let outdates = |local| in_force.iter().any(|clause| clause.expr.mentions(&Op::Local(local)));
        if !stated.is_empty() || stmt.sets().is_some_and(outdates) {
            *in_force = stated;
        }
    };
    let meet = |in_force: &mut Vec<Clause>, other: &Vec<Clause>| {
        if in_force != other {
            in_force.clear();
        }
    };
    let entries = graph::flow_forward(blocks, Vec::new(), transfer, meet);
    let in_force = |(block, entry): (&Block, Option<Vec<Clause>>)| {
        let stated = block.stmts.first().map(|stmt| own(&stmt.kind)).filter(|stated| !stated.is_empty());
        stated.or(entry).unwrap_or_default()
    };
    blocks.iter().zip(entries).map(in_force).collect()
}
