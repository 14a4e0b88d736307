//! A load that does not acquire may still be seen, by its value, to read a write that a lock has told of.
//!
//! That is so on a branch which no value takes that the other writers could write: those that no lock keeps
//! apart from the load. A reader that clears a flag, and later finds it clear, has heard only its own echo.

use super::{State, Walker};
use crate::causes::Cell;
use std::collections::BTreeSet;
use vislin_model::{AccessSite, Expr, LocalId, Op, Place, Span, StmtKind};

/// The call's last atomic access, if that is the only read of its cell that it has not acquired.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Echo {
    pub cell: Cell,
    pub site: AccessSite,
    pub read: LocalId,
    /// The locals that have been worked out from that one since.
    pub derived: BTreeSet<LocalId>,
}

impl Echo {
    pub fn follow(&mut self, place: &Place, value: &Expr) {
        let is_derived =
            value.locals().iter().all(|local| *local == self.read || self.derived.contains(local));
        if let (Op::Local(local), true) = (&place.expr().op, is_derived) {
            self.derived.insert(*local);
        }
    }

    /// None if what was read is gone.
    pub fn without(mut self, is_gone: &impl Fn(LocalId) -> bool) -> Option<Self> {
        self.derived.retain(|local| !is_gone(*local));
        (!is_gone(self.read)).then_some(self)
    }
}

impl Walker<'_> {
    /// The branch on `condition` has gone this way.
    pub(super) fn recognize_echo(&self, state: &mut State, condition: &Expr, truth: bool) {
        let Some(echo) = &state.echo else { return };
        let condition = self.spelled_out(echo, condition, echo.derived.len());
        let goes_the_other_way = |value: &Expr| {
            let with_it = condition.replace(&|part| (part.op == Op::Local(echo.read)).then(|| value.clone()));
            with_known_bits(&with_it).simplified().as_bool() == Some(!truth)
        };
        let is_ruled_out = |rival: Span| {
            let stmts = self.program.object.methods.iter().flat_map(|method| method.code.stmts());
            let mut values = stmts.filter(|stmt| stmt.span == rival).filter_map(|stmt| match &stmt.kind {
                StmtKind::Assign { place, value } if place.shape() == echo.cell.shape => Some(value),
                _ => None,
            });
            values.next().is_some_and(goes_the_other_way) && values.all(goes_the_other_way)
        };
        // Another call's locals are not this one's.
        if condition.locals() == [echo.read]
            && self.program.contention.writes_beside(&echo.site).all(is_ruled_out)
        {
            state.sight.take_as_known(&echo.cell);
        }
    }

    /// `expr`, with the one definition of each derived local in its place.
    fn spelled_out(&self, echo: &Echo, expr: &Expr, depth: usize) -> Expr {
        expr.replace(&|part| {
            let Op::Local(local) = part.op else { return None };
            let mut definitions =
                self.routine.function.stmts().filter(|stmt| stmt.kind.sets() == Some(local));
            match (&definitions.next()?.kind, definitions.next()) {
                (StmtKind::Assign { value, .. }, None) if depth > 0 && echo.derived.contains(&local) => {
                    Some(self.spelled_out(echo, value, depth - 1))
                }
                _ => None,
            }
        })
    }
}

/// Folds each mask that takes only bits which are known.
fn with_known_bits(expr: &Expr) -> Expr {
    expr.replace(&|part| {
        let (Op::BitAnd, [value, mask]) = (&part.op, &part.args[..]) else { return None };
        let mask = mask.as_int()?;
        let sets_them = |bits: &Expr| bits.as_int().is_some_and(|bits| bits & mask == mask);
        let known = value.as_int().map(|value| value & mask);
        known.or((value.op == Op::BitOr && value.args.iter().any(sets_them)).then_some(mask)).map(Expr::int)
    })
}
