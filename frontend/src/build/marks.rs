//! Where each annotation takes effect.

use super::Builder;
use crate::mir::{Clause, Head, StmtKind};
use crate::typed::{ClauseId, Expr, Lin, Marks, Pat};
use std::rc::Rc;

impl Builder<'_, '_> {
    /// `params` are the function's, for a clause on the function itself.
    pub(super) fn clause(&mut self, id: ClauseId, params: &[&Pat]) -> Clause {
        let typed = &self.typed.clauses[id.0];
        let params: Vec<&Pat> = params.iter().copied().chain(&typed.so_far).chain(&typed.item).collect();
        let outer = std::mem::replace(&mut self.in_clause, true);
        let mut code = self.code(&params, &typed.value);
        self.in_clause = outer;
        code.end = typed.value.span;
        Clause {
            code,
            names_so_far: typed.so_far.is_some(),
            names_item: typed.item.is_some(),
            errors: typed.errors.clone(),
        }
    }

    fn clauses(&mut self, ids: &[ClauseId]) -> Vec<Clause> {
        ids.iter().map(|&id| self.clause(id, &[])).collect()
    }

    pub(super) fn clauses_at_head(&mut self, marks: &Marks) -> Head {
        Head { clauses: Rc::new(self.clauses(&marks.at_head)), naming: marks.naming, ..Head::default() }
    }

    /// A statement, which `work` builds around its expression `value`.
    pub(super) fn marked(&mut self, marks: &Marks, value: &Expr, work: impl FnOnce(&mut Self)) {
        if marks.at_head.is_empty() {
            self.state_invariants(marks);
            work(self);
        } else {
            let (before, head) = (self.clauses(&marks.invariants), self.clauses_at_head(marks));
            let stmts = self.nest(work);
            self.emit(StmtKind::Fold { call: value.span, before, head, stmts }, value.span);
        }
        self.see_and_linearize(marks);
    }

    pub(super) fn state_invariants(&mut self, marks: &Marks) {
        let clauses = self.clauses(&marks.invariants);
        if let Some(span) = clauses.first().map(|first| first.code.end) {
            self.emit(StmtKind::Invariant(clauses), span);
        }
    }

    pub(super) fn see(&mut self, marks: &Marks) {
        for set in self.clauses(&marks.vis) {
            let span = set.code.end;
            self.emit(StmtKind::See(set), span);
        }
    }

    pub(super) fn linearize(&mut self, lin: Option<Lin>) {
        let Some(Lin { span, partner }) = lin else { return };
        let partner = partner.map(|(waiting, comes_first)| (self.clause(waiting, &[]), comes_first));
        self.emit(StmtKind::Lin(partner), span);
    }

    pub(super) fn see_and_linearize(&mut self, marks: &Marks) {
        self.see(marks);
        self.linearize(marks.lin);
    }
}
