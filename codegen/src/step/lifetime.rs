//! That a node is still there when a pointer to it is used.

use super::StepLowering;
use crate::bpl::{Command, Term};
use crate::state::known;
use crate::{Kind, PointerUse, comparisons, values};
use vislin_model::{BlockId, Expr, Place, Type};

impl StepLowering<'_> {
    /// For the statement at `position`, or the jump after the last.
    pub(super) fn check_pointers(&self, id: BlockId, position: usize) -> Vec<Command> {
        let block = &self.step.blocks[id.0];
        let span = comparisons::span(block, position).unwrap_or(self.span);
        let stale = self.stale.at(self.step.from, id, position).iter();
        let mut checks: Vec<(Term, Kind)> =
            stale.map(|(usage, excuse)| (self.condition_term(excuse), Kind::NotStale(*usage))).collect();
        if self.cx.program.contention.frees {
            if let Some(stmt) = block.stmts.get(position)
                && let Some(pointer) = stmt.kind.follows()
            {
                let is_there = self.is_not_freed(pointer);
                let is_due = self.cx.state.heap().is_retired(self.condition_term(pointer));
                let is_safe = if stmt.kind.frees() { is_there.and(is_due.negated()) } else { is_there };
                checks.push((is_safe, Kind::NotFreed(PointerUse::of(&stmt.kind))));
            }
            let compared = comparisons::at(block, position).into_iter();
            checks.extend(compared.map(|it| (self.is_exact(it), Kind::NotFreed(PointerUse::Compare))));
        }
        checks.into_iter().map(|(term, kind)| self.assert(term, kind, span)).collect()
    }

    pub(super) fn free(&self, node: &Place) -> Command {
        let freed = self.cx.state.heap().freed.as_ref().expect("some code frees a node");
        Command::set(freed, freed.term().with(&self.call.translator().operands(node), Term::Bool(true)))
    }

    /// No pointer in `value` leads to a freed node.
    fn is_not_freed(&self, value: &Expr) -> Term {
        let pointers = values::pointers(&value.ty, &self.call.translator().value(value));
        Term::all(pointers.iter().map(|part| {
            let pointer = part.leaves[0].clone();
            part.always(known(pointer.clone()).implies(self.cx.state.heap().is_freed(pointer).negated()))
        }))
    }

    /// Addresses compare as the nodes do.
    fn is_exact(&self, comparison: &Expr) -> Term {
        if comparisons::is_quantified(comparison) {
            return Term::Bool(false);
        }
        let sides = || comparison.args.iter();
        let nulls = sides().filter(|side| side.ty == Type::Ptr).map(|side| side.clone().is_null());
        let is_plain = Expr::disjunction(nulls.chain([comparison.clone()]));
        self.condition_term(&is_plain).or(Term::all(sides().map(|side| self.is_not_freed(side))))
    }
}
