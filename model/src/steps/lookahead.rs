//! Whether a call will pass `#[lin]` before its next shared access.
//!
//! A mark takes effect at the last shared access, even when a loop's head lies between the two, as
//! in `while !done { done = cas() }`. So a call that is bound for the mark does not yield there.

use super::Contention;
use crate::{Block, BlockId, Clause, Expr, Jump, LocalId, Op, StmtKind};
use std::collections::BTreeMap;

/// How many blocks one lookahead may visit.
const FUEL: usize = 256;
const LARGEST_VALUE: usize = 200;

pub struct Lookahead {
    /// Over the state at the start: if it holds, only local work comes before a `Lin`.
    pub bound_for_lin: Expr,
    /// Whether it is also false whenever that is not so.
    pub is_exact: bool,
}

/// Looks ahead from just after the first statement of `start`.
pub fn look_ahead(blocks: &[Block], contention: &Contention, start: BlockId) -> Lookahead {
    // Clauses on the view say what the call may return later on, so it loses nothing by waiting.
    let waits = |clause: &Clause| clause.expr.mentions(&Op::View) || *clause == Clause::yielding();
    if blocks[start.0].stmts[0].kind.clauses().iter().any(waits) {
        return Lookahead { bound_for_lin: Expr::bool(false), is_exact: false };
    }
    let mut search = Search { blocks, contention, fuel: FUEL, is_exact: true };
    let bound_for_lin = search.follow(start, 1, Values::default()).simplified();
    Lookahead { bound_for_lin, is_exact: search.is_exact }
}

struct Search<'a> {
    blocks: &'a [Block],
    contention: &'a Contention,
    fuel: usize,
    is_exact: bool,
}

/// The locals set so far, in terms of the state at the start. `None` if that cannot be said.
#[derive(Clone, Default)]
struct Values {
    locals: BTreeMap<LocalId, Option<Expr>>,
    memory_changed: bool,
}

impl Values {
    fn at_start(&self, expr: &Expr) -> Option<Expr> {
        let is_lost = |part: &Expr| match part.op {
            Op::Local(local) => matches!(self.locals.get(&local), Some(None)),
            Op::Object | Op::Node => self.memory_changed,
            _ => false,
        };
        let value = |part: &Expr| match part.op {
            Op::Local(local) => self.locals.get(&local).cloned().flatten(),
            _ => None,
        };
        let known = (!expr.contains(&is_lost)).then(|| expr.replace(&value).simplified());
        known.filter(|expr| expr.size() <= LARGEST_VALUE)
    }

    fn apply(&mut self, stmt: &StmtKind) {
        let value = match stmt {
            StmtKind::Assign { place, .. } if place.is_shared() => {
                self.memory_changed = true;
                None
            }
            StmtKind::Assign { value, .. } if stmt.overwrites().is_some() => self.at_start(value),
            _ => None,
        };
        self.locals.extend(stmt.sets().map(|local| (local, value)));
    }
}

impl Search<'_> {
    fn follow(&mut self, block: BlockId, skip: usize, mut values: Values) -> Expr {
        let Some(fuel) = self.fuel.checked_sub(1) else { return self.give_up() };
        self.fuel = fuel;
        let block = &self.blocks[block.0];
        for stmt in &block.stmts[skip..] {
            match &stmt.kind {
                StmtKind::Lin => return Expr::bool(true),
                access if self.contention.is_shared_access(access) => return Expr::bool(false),
                StmtKind::Invariant(_) | StmtKind::LoopHead(_) => return self.give_up(),
                other => values.apply(other),
            }
        }
        match &block.jump {
            Jump::Goto(next) => self.follow(*next, 0, values),
            Jump::Branch { condition, then, otherwise } => {
                let (then, otherwise) =
                    (self.follow(*then, 0, values.clone()), self.follow(*otherwise, 0, values.clone()));
                match values.at_start(condition) {
                    _ if then == otherwise => then,
                    Some(condition) => Expr::ite(condition, then, otherwise).simplified(),
                    None => self.give_up(),
                }
            }
            Jump::Return { .. } | Jump::Unreachable | Jump::Yield(_) => Expr::bool(false),
        }
    }

    /// Yielding is always sound: the mark then takes effect a little later.
    fn give_up(&mut self) -> Expr {
        self.is_exact = false;
        Expr::bool(false)
    }
}
