//! A slot that is handed from call to call through a cell beside it, as in Vyukov's ring.
//!
//! Whoever uses the slot or stores to the cell has acquired the cell's last write, and releases the cell before
//! it tells any other call anything. So it does not matter what else those calls know of each other.

use super::{State, Walker};
use crate::causes::{Blame, Cell};
use crate::findings::{Hazard, Need, Progress};
use vislin_model::{AccessKind, AccessSite, Place, Span, Stmt, Type, Usage};

impl Walker<'_> {
    pub(super) fn take_turn(&mut self, state: &mut State, stmt: &Stmt, place: &Place, kind: AccessKind) {
        let (shape, turns) = (place.shape(), &self.tactics.turns);
        let is_store = matches!(kind, AccessKind::Store(_));
        let turn = match turns.get(&shape) {
            Some(turn) => turn,
            None if is_store && self.tactics.is_turn(&shape) => &shape,
            None => return,
        };
        let is_beside = |cell: &Cell| {
            cell.shape == *turn
                && self.cells.place(cell).is_some_and(|it| {
                    it.operands() == place.operands() && matches!(it.expr().ty, Type::Int(_))
                })
        };
        let held = state.copies.acquired().find(|(cell, _)| is_beside(cell)).cloned();
        // A rival of another shape would not take turns.
        let rivals = Usage::of(&stmt.kind)
            .into_iter()
            .flat_map(|it| self.program.contention.rivals_of(&it).cloned().collect::<Vec<_>>());
        let is_alone = rivals.into_iter().all(|rival| rival.shape == shape);
        let Some((cell, value)) = held.filter(|_| is_alone) else {
            return self.warn(Hazard::Race, stmt.span, Some(&Blame::NotAcquired(stmt.span)));
        };
        let site = AccessSite { method: self.method, span: stmt.span, shape: shape.clone() };
        let at = self.cells.name(place, self.mutable);
        self.findings.needs.insert(Need::NeverRepeats(turn.clone(), Progress::Grows));
        self.findings.needs.insert(Need::KeepsTurn { site, at, cell: cell.clone(), value });
        if !is_store {
            if state.owed.as_ref().is_some_and(|(owed, _)| *owed != cell) {
                self.pay_up(state);
            }
            state.owed = Some((cell, stmt.span));
        }
    }

    /// The call writes to `cell`.
    pub(super) fn hand_on(
        &mut self,
        state: &mut State,
        cell: &Cell,
        releases: bool,
        is_update: bool,
        span: Span,
    ) {
        if self.tactics.is_turn(&cell.shape) && (!releases || is_update) {
            self.warn(Hazard::Store, span, Some(&Blame::NotReleased(span)));
        }
        state.owed.take_if(|(owed, _)| owed.name.is_some() && owed == cell);
        self.pay_up(state);
    }

    /// The call is about to return, or to tell others something. It may not if it owes a release.
    pub(super) fn pay_up(&mut self, state: &mut State) {
        if let Some((_, span)) = state.owed.take() {
            self.warn(Hazard::Race, span, Some(&Blame::NotReleased(span)));
        }
    }
}
