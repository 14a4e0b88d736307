//! Freedom from data races, as a claim that other calls have to keep.
//!
//! A call waits just before each plain access that may race. On its way there it marks the place as
//! undisturbed for itself, and each conflicting access clears that place's marks. So the claim that the
//! mark is still there fails exactly if another call can make such an access meanwhile.

use crate::bpl::{Command, Sort, Term, Var};
use crate::claims::Formula;
use crate::context::Call;
use crate::state::{ghost_beside, locate_shared};
use crate::values::zero_of;
use crate::{Claim, ghost};
use vislin_model::{Place, PointId, PointKind, Span, StmtKind, StoreRivals, Usage, UsageKind};

/// Where one call's mark on one place is.
struct Mark {
    marks: Var,
    indices: Vec<Term>,
    access: Span,
}

impl Call<'_> {
    /// For each place, the calls that wait to use it in this way and have not been disturbed.
    fn marks(&self, usage: &Usage) -> Var {
        let prefix =
            if usage.kind == UsageKind::PlainRead { "undisturbed.read" } else { "undisturbed.write" };
        ghost_beside(self.cx.object, prefix, &usage.shape, Sort::op_set())
    }

    /// None unless the step from `point` starts with an access that may race.
    fn mark_at(&self, point: PointId) -> Option<Mark> {
        let program = self.cx.program;
        let step = self.routine.steps.iter().find(|step| step.from == point)?;
        let first =
            step.blocks[0].stmts.first().filter(|_| program.point(point).kind == PointKind::Access)?;
        let StmtKind::Access { cell, .. } = &first.kind else { return None };
        let usage = Usage::of(&first.kind).filter(|_| program.contention.may_race(&first.kind))?;
        let indices = [self.translator().operands(cell), vec![ghost::this().term()]].concat();
        Some(Mark { marks: self.marks(&usage), indices, access: first.span })
    }

    /// What the call does as it begins to wait at `point`.
    pub fn await_access(&self, point: PointId) -> Option<Command> {
        let Mark { marks, indices, .. } = self.mark_at(point)?;
        Some(Command::set(&marks, marks.term().with(&indices, Term::Bool(true))))
    }

    pub fn stays_undisturbed(&self, point: PointId) -> Option<(Formula, Claim)> {
        let Mark { marks, indices, access } = self.mark_at(point)?;
        Some((Formula::plain(marks.term().at_all(&indices)), Claim::Undisturbed(access)))
    }

    /// Clears the marks on each place that `access` is a part of, or that is a part of it.
    pub fn disturb_others(&self, access: &StmtKind) -> Vec<Command> {
        let (StmtKind::Access { cell, .. }, Some(usage)) = (access, Usage::of(access)) else {
            return Vec::new();
        };
        let operands = self.translator().operands(cell);
        let clear = |rival: &Usage| {
            let common = operands.len().min(locate_shared(self.cx.object, &rival.shape).indices.len());
            let (marks, operands) = (self.marks(rival), &operands[..common]);
            Command::set(&marks, marks.term().with(operands, zero_of(&marks.sort).at_all(operands)))
        };
        let contention = &self.cx.program.contention;
        let stores = contention.is_ordered_store(access).then_some(&usage);
        contention.disturbed_by(&usage).chain(stores).map(clear).collect()
    }

    /// A write disturbs those that are about to store to its cell, if stores have to be in order.
    pub fn disturb_stores(&self, cell: &Place, is_change: Term) -> Option<Command> {
        let rivals = self.cx.program.weakness.ordered_stores.get(&cell.shape())?;
        let marks = self.marks(&Usage { shape: cell.shape(), kind: UsageKind::AtomicWrite });
        let operands = self.translator().operands(cell);
        let clear =
            Command::set(&marks, marks.term().with(&operands, zero_of(&marks.sort).at_all(&operands)));
        Some(if *rivals == StoreRivals::Changes { Command::when(is_change, vec![clear]) } else { clear })
    }
}
