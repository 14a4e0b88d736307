//! Runs an iterator as a loop over a counter.

use super::iterators::{Iter, Source, Stage};
use crate::eval::prelude::*;
use crate::eval::{HeadClauses, Join};
use crate::limits;
use vislin_model::{Clause, Jump};

/// The patterns by which a loop's clauses can name the next item and the result so far.
pub type HeadNames<'p> = (Option<&'p syn::Pat>, Option<(&'p syn::Pat, &'p Place)>);

/// Takes an item, and the place that `continue` leads to.
pub type Body<'b, L> = dyn FnMut(&mut L, Value, &Rc<Join>) -> Lowering<Value> + 'b;

impl Lowerer<'_> {
    /// A specification and a clause can have no loop, so there a short one is written out.
    fn turns_to_unroll(&self, iter: &Iter) -> Option<i128> {
        iter.source.length()?.as_int().filter(|turns| *turns <= limits::UNROLLING && self.is_loop_free())
    }

    pub fn can_loop_over(&self, iter: &Iter) -> bool {
        matches!(iter.source, Source::Range { .. })
            && (!self.is_loop_free() || self.turns_to_unroll(iter).is_some())
    }

    /// Goes on where the items have run out.
    pub fn for_each_item(
        &mut self,
        iter: &Iter,
        clauses: &HeadClauses,
        names: HeadNames,
        body: &mut Body<Self>,
    ) -> Lowering<()> {
        let Source::Range { lo, hi, reversed, .. } = &iter.source else {
            let (what, help) = match iter.source {
                Source::Keys { .. } => (
                    "a loop over a set or a map",
                    "use `len`, `all` or `any`, which do not depend on the order",
                ),
                Source::Open { .. } => ("a loop over an endless range", "use `loop` and a counter"),
                Source::Several(_) => ("a loop over a `chain`", "write two loops"),
                _ => (
                    "this fold over nodes or operations",
                    "use `all`, `any` or `eq`, or `count` on a whole chain",
                ),
            };
            return self.unsupported(what, help);
        };
        let mut take_turn = |this: &mut Self, index: &Expr| {
            let next = this.join(Ty::unit());
            this.turn(&next, |this| this.item(iter, index, &next).and_then(|item| body(this, item, &next)));
        };
        if let Some(turns) = self.turns_to_unroll(iter) {
            (0..turns)
                .filter_map(|turn| iter.source.index_at(&Expr::int(turn)))
                .for_each(|index| take_turn(self, &index));
            return Ok(());
        }

        // The counter changes only between turns, when no value mentions it.
        let (_, counter) = self.temporary(Type::INT);
        let (first, step) = if *reversed { (terms::plus(hi, -1), -1) } else { (lo.clone(), 1) };
        let (started, going_on, not_past) = match reversed {
            false => (terms::at_most(lo, &counter), terms::less(&counter, hi), terms::at_most(&counter, hi)),
            true => (
                terms::less(&counter, hi),
                terms::at_most(lo, &counter),
                terms::at_most(&terms::plus(lo, -1), &counter),
            ),
        };
        let is_ordered = terms::distance(lo, hi) == *hi;
        let bounds =
            started.and(if is_ordered { not_past } else { not_past.or(terms::equal(&counter, &first)) });
        self.assign(&counter, first);
        let bind = |this: &mut Self| this.bind_at_head(iter, &counter, names);
        let head = self.loop_head(clauses, vec![Clause { expr: bounds, span: self.at }], &bind)?;
        let done = self.graph.fork(going_on);
        take_turn(self, &counter);
        self.assign(&counter, terms::plus(&counter, step));
        self.graph.jump(Jump::Goto(head));
        self.graph.current = done;
        Ok(())
    }

    /// Binds the first pattern that an item meets to the item that is next, without running any closure.
    fn bind_at_head(&mut self, iter: &Iter, counter: &Expr, (last, result): HeadNames) -> Lowering<()> {
        if let Some((pattern, place)) = result {
            self.bind(pattern, Place { access: Access::Alias, ..place.clone() })?;
        }
        let mut plain = Iter::from(iter.source.clone());
        let mut closure = None;
        for stage in &iter.stages {
            match stage {
                Stage::Filter(_) => {}
                Stage::Flatten => return Ok(()),
                _ if let Some(function) = stage.closure() => {
                    closure = Some(self.static_of(&function.ty));
                    break;
                }
                _ => plain = plain.then(stage.clone()),
            }
        }
        let pattern = match &closure {
            Some(Some(Static::Closure(closure))) => closure.syntax.inputs.first(),
            Some(_) => None,
            None => last,
        };
        let Some(pattern) = pattern else { return Ok(()) };
        let skip = self.join(Ty::unit());
        let item = self.item(&plain, counter, &skip)?;
        self.bind(pattern, item.into())
    }
}
