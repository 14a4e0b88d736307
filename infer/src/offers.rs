//! Guesses whether a call waits for help, where, and whether it has had it.

use crate::{Guesses, terms};
use vislin_model::{Expr, Offer, Op, Routine, StmtKind};

pub fn propose(routine: &Routine, guesses: &mut Guesses) {
    if !routine.may_be_helped {
        return;
    }
    let [is_open, was_taken] =
        [Offer::IsOpen, Offer::WasTaken].map(|word| Expr::predicate(Op::Offer(word), []));
    let mut all: Vec<Expr> = [&is_open, &was_taken].into_iter().flat_map(terms::cases).collect();
    all.push(is_open.clone().and(was_taken.clone()).negated());
    let named = guesses.program.object.offer_cells();
    for stmt in routine.function.stmts() {
        let StmtKind::Assign { place, value } = &stmt.kind else { continue };
        if named.contains(&place.shape()) {
            let waits = Expr::predicate(Op::Offer(Offer::IsAt), [place.expr().clone()]);
            let is_unchanged = place.expr().clone().equals(value.clone());
            all.extend([was_taken.clone().or(waits.clone()), is_open.clone().implies(waits)]);
            all.extend([
                is_open.clone().implies(is_unchanged.clone()),
                is_unchanged.implies(is_open.clone()),
            ]);
        }
    }
    for point in routine.steps.iter().map(|step| step.from) {
        all.iter().for_each(|guess| guesses.add(point, guess));
    }
}
