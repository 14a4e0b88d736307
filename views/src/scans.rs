//! Recognizes a loop that reads a sequence of cells in order.

use crate::definitions::Definitions;
use std::collections::BTreeSet;
use vislin_model::{BlockId, Expr, Function, Jump, LocalId, Op, Shape, StmtKind, Type, graph, terms};

pub struct Scan {
    pub head: BlockId,
    /// The sequence whose elements it reads.
    sequence: Shape,
    /// The indices below this one are on one side of the scan, and the rest on the other.
    boundary: Expr,
    pub is_reversed: bool,
    /// The other locals that one turn hands to the next.
    carried: Vec<Expr>,
}

impl Scan {
    /// The function's only loop, if that is a scan.
    pub fn of(code: &Function) -> Option<Self> {
        let loops = graph::loops(&code.blocks);
        let (&head, body) = loops.first_key_value().filter(|_| loops.len() == 1)?;
        let stmts = || body.iter().flat_map(|block| &code.blocks[block.0].stmts).map(|stmt| &stmt.kind);
        let mut carried = carried(code, head, body);

        let Jump::Branch { condition, .. } = &code.blocks[head.0].jump else { return None };
        let condition = Definitions::of(code).expand(condition).conjuncts().swap_remove(0);
        let (counter, boundary, is_reversed) = match (&condition.op, &condition.args[..]) {
            (Op::Lt, [counter, _]) if carried.contains(counter) => (counter, counter.clone(), false),
            (Op::Lt, [_, counter]) if carried.contains(counter) => (counter, counter.clone(), true),
            (Op::Le, [_, counter]) if carried.contains(counter) => (counter, terms::plus(counter, 1), true),
            _ => return None,
        };
        carried.retain(|local| local != counter);

        let mut cell = stmts().find_map(|stmt| match stmt {
            StmtKind::Access { cell, .. } | StmtKind::Acquire { lock: cell, .. } => Some(cell.clone()),
            _ => None,
        })?;
        while cell.expr().op != Op::Index {
            cell = cell.parent()?;
        }
        Some(Self { head, sequence: cell.parent()?.shape(), boundary, is_reversed, carried })
    }

    /// A walk along a list, taken as a scan of the `sequence` that the list stands for.
    pub fn along(
        head: BlockId,
        sequence: Shape,
        boundary: Expr,
        is_reversed: bool,
        carried: Vec<Expr>,
    ) -> Self {
        Self { head, sequence, boundary, is_reversed, carried }
    }

    pub fn is_over(&self, sequence: &Expr) -> bool {
        Shape::of(sequence).as_ref() == Some(&self.sequence)
    }

    /// The first index at which `expr` reads the scanned sequence.
    pub fn index_in<'e>(&self, expr: &'e Expr) -> Option<&'e Expr> {
        if expr.op == Op::Index && self.is_over(&expr.args[0]) {
            return Some(&expr.args[1]);
        }
        expr.args.iter().find_map(|arg| self.index_in(arg))
    }

    pub fn has_read(&self, index: &Expr) -> Expr {
        let is_below = terms::less(index, &self.boundary);
        if self.is_reversed { is_below.negated() } else { is_below }
    }

    /// The part of `lo..hi` that it has read, and the part that is left.
    pub fn split(&self, lo: &Expr, hi: &Expr) -> ([Expr; 2], [Expr; 2]) {
        let (below, above) = ([lo.clone(), self.boundary.clone()], [self.boundary.clone(), hi.clone()]);
        if self.is_reversed { (above, below) } else { (below, above) }
    }

    /// The result so far, if just one local has a type that suits it.
    pub fn result(&self, suits: impl Fn(&Type) -> bool) -> Option<Expr> {
        let mut found = self.carried.iter().filter(|local| suits(&local.ty));
        found.next().filter(|_| found.next().is_none()).cloned()
    }
}

/// The locals that one turn of a loop hands to the next.
pub fn carried(code: &Function, head: BlockId, body: &BTreeSet<BlockId>) -> Vec<Expr> {
    let stmts = body.iter().flat_map(|block| &code.blocks[block.0].stmts);
    let changed: BTreeSet<LocalId> = stmts.filter_map(|stmt| stmt.kind.sets()).collect();
    changed
        .intersection(&graph::live_on_entry(&code.blocks)[head.0])
        .map(|&local| code.local(local))
        .collect()
}
