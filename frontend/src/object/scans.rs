//! Recognizes a loop that reads a sequence of cells in order.

use crate::graph::terms;
use std::collections::{BTreeMap, BTreeSet};
use vislin_model::{BlockId, Expr, Function, Jump, LocalId, Op, Shape, StmtKind, Type, graph};

/// Definitions are followed until an expression has this many operators.
const LARGEST_EXPANSION: usize = 200;
const DEEPEST_EXPANSION: usize = 12;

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
        let changed: BTreeSet<LocalId> = stmts().filter_map(StmtKind::sets).collect();
        let live = &graph::live_on_entry(&code.blocks)[head.0];
        let mut carried: Vec<Expr> = changed.intersection(live).map(|&local| code.local(local)).collect();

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

/// The value of each local that is set in one place only. Good enough for a guess: what the value
/// mentions may have changed since.
pub struct Definitions(BTreeMap<LocalId, Option<Expr>>);

impl Definitions {
    pub fn of(function: &Function) -> Self {
        let mut values = BTreeMap::new();
        for stmt in function.stmts().map(|stmt| &stmt.kind) {
            let Some(local) = stmt.sets() else { continue };
            let value = match stmt {
                StmtKind::Assign { value, .. } if stmt.overwrites().is_some() => Some(value.clone()),
                _ => None,
            };
            values.entry(local).and_modify(|earlier| *earlier = None).or_insert(value);
        }
        Self(values)
    }

    pub fn expand(&self, expr: &Expr) -> Expr {
        let value = |part: &Expr| match part.op {
            Op::Local(local) => self.0.get(&local).cloned().flatten(),
            _ => None,
        };
        let mut expanded = expr.clone();
        for _ in 0..DEEPEST_EXPANSION {
            if expanded.size() <= LARGEST_EXPANSION {
                expanded = expanded.replace(&value).simplified();
            }
        }
        expanded
    }
}
