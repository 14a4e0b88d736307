//! Which faults of memory a program could have, so that a run pays for no others.

use super::Address;
use vislin_model::{AccessKind, Function, Note, Program, Root, Shape, StmtKind};

#[derive(Debug, Default)]
pub struct Hazards {
    /// The places that a method reads or writes without an atomic, or frees.
    plain: Vec<Shape>,
    /// It frees nodes by hand.
    pub frees: bool,
    /// It retires nodes, and says when it has a guard.
    pub reclaims: bool,
    /// Some method may use a node after it has let go of a guard.
    pub repins: bool,
    pub has_fences: bool,
    /// By point: whether the step from there may take a lock.
    pub may_wait: Vec<bool>,
}

impl Hazards {
    pub fn of(program: &Program) -> Self {
        let mut hazards = Self { may_wait: vec![false; program.points.len()], ..Self::default() };
        let (mut retires, mut pins) = (false, false);
        for step in program.methods.iter().flat_map(|routine| &routine.steps) {
            for stmt in step.blocks.iter().flat_map(|block| &block.stmts) {
                match &stmt.kind {
                    StmtKind::Access { cell, kind, .. } if !kind.is_atomic() => {
                        hazards.frees |= *kind == AccessKind::Free;
                        hazards.plain.push(cell.shape());
                    }
                    StmtKind::Acquire { .. } => hazards.may_wait[step.from.0] = true,
                    StmtKind::Fence(_) => hazards.has_fences = true,
                    StmtKind::Retire(_) => retires = true,
                    StmtKind::Note(Note::Pin) => pins = true,
                    _ => {}
                }
            }
        }
        hazards.plain.sort();
        hazards.plain.dedup();
        hazards.has_fences |= pins;
        hazards.reclaims = retires && pins;
        hazards.repins =
            hazards.reclaims && program.methods.iter().any(|it| goes_on_after_unpin(&it.function));
        hazards
    }

    /// Whether there can be a race even if every ordering is `SeqCst`.
    pub fn has_plain_accesses(&self) -> bool {
        !self.plain.is_empty()
    }

    pub fn is_ever_plain(&self, place: &Address) -> bool {
        self.plain.iter().any(|shape| place.may_overlap(shape))
    }

    pub fn frees_nodes(&self) -> bool {
        self.frees || self.reclaims
    }
}

fn goes_on_after_unpin(function: &Function) -> bool {
    let transfer = |(unpinned, goes_on): &mut (bool, bool), stmt: &StmtKind| match stmt {
        StmtKind::Note(Note::Unpin) => *unpinned = true,
        StmtKind::Note(Note::Pin | Note::Deref(_) | Note::Touch(_)) => *goes_on |= *unpinned,
        StmtKind::Access { cell, .. } if cell.shape().root == Root::Node => *goes_on |= *unpinned,
        _ => {}
    };
    let meet = |own: &mut (bool, bool), other: &(bool, bool)| *own = (own.0 | other.0, own.1 | other.1);
    let entries = vislin_model::graph::flow_forward(&function.blocks, (false, false), transfer, meet);
    function.blocks.iter().zip(entries).any(|(block, entry)| {
        entry.is_some_and(|mut state| {
            block.stmts.iter().for_each(|stmt| transfer(&mut state, &stmt.kind));
            state.1
        })
    })
}
