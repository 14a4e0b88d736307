//! The parts of a step that differ where a read may be stale. [`freshness`](crate::freshness) has the whole.

use super::StepLowering;
use crate::bpl::{Command, Sort, Term};
use crate::freshness::is_loose;
use crate::state::known;
use crate::{Kind, ghost};
use vislin_model::{LocalId, Mutable, Place, Span, Staleness, Stmt, StmtKind};

impl StepLowering<'_> {
    fn may_be_loose(&self) -> bool {
        self.call.staleness_of_step(self.step).is_some()
    }

    pub(super) fn set_loose(&self, value: bool) -> Option<Command> {
        self.may_be_loose().then(|| Command::set(&is_loose(), Term::Bool(value)))
    }

    /// A mark after a read that may be stale counts only for the watched call, and may change nothing.
    pub(super) fn linearize_if_firm(&mut self, span: Span) -> Vec<Command> {
        let mut commands = self.linearize(span);
        if !self.may_be_loose() {
            return commands;
        }
        let changes = is_loose().term().and(self.call.modified().term());
        commands.push(self.assert(changes.negated(), Kind::MarkedAtWrite, span));
        vec![Command::when(is_loose().term().implies(ghost::is_watched()), commands)]
    }

    /// The object's clauses that speak of nothing else that changes hold of each value that `cell` has ever had.
    fn clauses_of_any_value(&self, cell: &Place, into: LocalId) -> Vec<Command> {
        let (object, read) = (self.cx.object, self.call.routine.function.local(into));
        let (mutable, is_single) = (Mutable::of(object), cell.operands().is_empty());
        let clauses =
            object.invariants.iter().filter(|_| is_single).flat_map(|clause| clause.expr.conjuncts());
        let of_it = clauses.map(|clause| clause.replace(&|part| (part == cell.expr()).then(|| read.clone())));
        let own = of_it.filter(|clause| clause.mentions(&read.op) && mutable.never_changes(clause));
        own.map(|clause| Command::Assume(self.condition_term(&clause))).collect()
    }

    /// What `stmt` is in the check of a stale read, if not what it always is.
    pub(super) fn stale_stmt(&self, stmt: &Stmt) -> Option<Vec<Command>> {
        let reading = self.reading?;
        Some(match &stmt.kind {
            StmtKind::Access { cell, into, .. } if self.call.staleness(stmt).is_some() => {
                let mut commands = vec![Command::comment(self.cx.quote(stmt.span))];
                if let Some(into) = *into {
                    let pointers = self.call.frame.locals[into.0].iter().filter(|var| var.sort == Sort::REF);
                    commands.extend(self.choose(into));
                    commands.extend(pointers.map(|var| Command::Assume(known(var.term()))));
                    commands.extend(self.clauses_of_any_value(cell, into));
                }
                commands.into_iter().chain(self.set_loose(true)).collect()
            }
            StmtKind::Assign { place, .. } if place.is_shared() => {
                vec![
                    Command::comment("A step that writes has read the newest value."),
                    Command::Assume(Term::Bool(false)),
                ]
            }
            // The step has been checked with this value, among the events that the read follows from.
            StmtKind::Assert { condition, .. } if reading == Staleness::Old => {
                vec![Command::Assume(self.condition_term(condition))]
            }
            StmtKind::Lin | StmtKind::Invariant(_) => Vec::new(),
            _ => return None,
        })
    }
}
