//! What statements read and write, and which reads can change.

use crate::{AccessKind, Clause, Expr, Jump, LocalId, Note, Object, Op, Root, Shape, StmtKind};
use std::collections::BTreeSet;

impl StmtKind {
    /// The local that it sets, in whole or in part.
    pub fn sets(&self) -> Option<LocalId> {
        match self {
            Self::Assign { place, .. } | Self::NoWrap(place) => match place.shape().root {
                Root::Local(local) => Some(local),
                Root::Object | Root::Abs | Root::Node => None,
            },
            Self::Choose(into) | Self::Allocate { into, .. } => Some(*into),
            Self::Access { into, .. } => *into,
            _ => None,
        }
    }

    /// The local that it sets in whole.
    pub fn overwrites(&self) -> Option<LocalId> {
        match self {
            Self::Assign { place, .. } if !place.shape().path.is_empty() => None,
            _ => self.sets(),
        }
    }

    /// Whether the proof takes for granted here that a 64-bit addition does not overflow.
    pub fn assumes_no_overflow(&self) -> bool {
        matches!(self, Self::NoOverflow(_) | Self::NoWrap(_))
    }

    /// Whether it frees a node at once.
    pub fn frees(&self) -> bool {
        matches!(self, Self::Access { kind: AccessKind::Free, .. })
    }

    /// The pointer to the node that it needs to be there.
    pub fn follows(&self) -> Option<&Expr> {
        match self {
            Self::Note(Note::Deref(pointer)) | Self::Retire(pointer) => Some(pointer),
            Self::Access { cell: place, .. }
            | Self::Acquire { lock: place, .. }
            | Self::Release { lock: place, .. }
                if place.shape().root == Root::Node =>
            {
                place.operands().first().copied()
            }
            _ => None,
        }
    }

    pub fn clauses(&self) -> &[Clause] {
        match self {
            Self::Invariant(clauses) | Self::LoopHead(clauses) => clauses,
            _ => &[],
        }
    }

    /// Every expression that it evaluates, clauses included.
    pub fn reads(&self) -> Vec<&Expr> {
        match self {
            Self::Assign { value, .. } if self.overwrites().is_some() => vec![value],
            Self::Assign { place, value } => vec![place.expr(), value],
            Self::Access { cell: place, .. }
            | Self::Acquire { lock: place, .. }
            | Self::Release { lock: place, .. }
            | Self::Help { cell: place, .. }
            | Self::NoWrap(place) => {
                vec![place.expr()]
            }
            Self::Assert { condition: expr, .. }
            | Self::NoOverflow(expr)
            | Self::Await(expr)
            | Self::Reserve(expr)
            | Self::Allocate { fields: expr, .. }
            | Self::Retire(expr)
            | Self::See { member: expr, .. } => vec![expr],
            Self::Invariant(clauses) | Self::LoopHead(clauses) => {
                clauses.iter().map(|clause| &clause.expr).collect()
            }
            Self::Note(note) => note.reads().into_iter().collect(),
            Self::Choose(_) | Self::Fence(_) | Self::Lin | Self::LocalLoop(_) => Vec::new(),
        }
    }

    /// Rewrites what the code evaluates. Clauses stay as the user wrote them.
    pub fn rewrite(&mut self, rewrite: &impl Fn(&Expr) -> Expr) {
        match self {
            Self::Assign { place, value } => (*place, *value) = (place.map_operands(rewrite), rewrite(value)),
            Self::Access { cell: place, .. }
            | Self::Acquire { lock: place, .. }
            | Self::Release { lock: place, .. }
            | Self::Help { cell: place, .. }
            | Self::NoWrap(place) => {
                *place = place.map_operands(rewrite);
            }
            Self::Assert { condition: expr, .. }
            | Self::NoOverflow(expr)
            | Self::Await(expr)
            | Self::Reserve(expr)
            | Self::Allocate { fields: expr, .. }
            | Self::Retire(expr)
            | Self::See { member: expr, .. } => *expr = rewrite(expr),
            Self::Note(note) => note.rewrite(rewrite),
            Self::Choose(_)
            | Self::Fence(_)
            | Self::Lin
            | Self::Invariant(_)
            | Self::LoopHead(_)
            | Self::LocalLoop(_) => {}
        }
    }
}

impl Jump {
    pub fn reads(&self) -> Option<&Expr> {
        match self {
            Self::Branch { condition: expr, .. } | Self::Return { value: expr, .. } => Some(expr),
            Self::Goto(_) | Self::Unreachable | Self::Yield(_) => None,
        }
    }
}

/// The shared places that some code of an object assigns.
#[derive(Clone, Debug)]
pub struct Mutable(BTreeSet<Shape>);

impl Mutable {
    pub fn of(object: &Object) -> Self {
        let shapes =
            object.code().flat_map(|function| function.stmts()).filter_map(|stmt| match &stmt.kind {
                StmtKind::Assign { place, .. } if place.is_shared() => Some(place.shape()),
                _ => None,
            });
        Self(shapes.collect())
    }

    /// Whether some code assigns the places of this shape, or something that they are a part of.
    pub fn is_written(&self, shape: &Shape) -> bool {
        self.0.iter().any(|written| written.covers(shape))
    }

    /// Whether `expr` keeps its value for as long as its locals keep theirs.
    pub fn never_changes(&self, expr: &Expr) -> bool {
        match expr.op {
            // Assigning an element changes neither a length nor a set of keys.
            Op::Len | Op::Contains => {
                self.outline_never_changes(&expr.args[0], false)
                    && expr.args[1..].iter().all(|key| self.never_changes(key))
            }
            _ => self.outline_never_changes(expr, true),
        }
    }

    fn outline_never_changes(&self, expr: &Expr, with_contents: bool) -> bool {
        if let Some(place) = crate::Place::new(expr.clone()) {
            let read = place.shape();
            let clashes = |written: &Shape| written.covers(&read) || (with_contents && read.covers(written));
            return read.root != Root::Abs
                && !self.0.iter().any(clashes)
                && place.operands().into_iter().all(|operand| self.never_changes(operand));
        }
        !expr.op.reads_ghost_state() && expr.args.iter().all(|arg| self.never_changes(arg))
    }
}

impl Op {
    /// Whether its value depends on more than its arguments, the locals and the places.
    pub fn reads_ghost_state(&self) -> bool {
        use crate::Domain::{Chain, Nodes};
        matches!(
            self,
            Op::View
                | Op::Reach
                | Op::ChainLen
                | Op::Published
                | Op::Private
                | Op::Freed
                | Op::Retired
                | Op::CouldReturn
                | Op::Offer(_)
                | Op::IsFresh
                | Op::Holds(_)
                | Op::LastChanged
                | Op::Stake(_)
                | Op::InLin
                | Op::InVis
                | Op::Wrote
                | Op::HasWritten
                | Op::Before
                | Op::All(_, Chain | Nodes)
                | Op::Any(_, Chain | Nodes)
        )
    }
}
