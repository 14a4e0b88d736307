//! Runs an iterator as a quantifier, when its closures have no effect.

use super::iterators::{Iter, Source, Stage};
use crate::eval::prelude::*;
use crate::eval::{Fragment, first_name};
use vislin_model::{Binder, Domain, IntType, Stmt};

/// What to make of one item.
pub type Each<'e, L> = dyn Fn(&mut L, Value) -> Lowering<Value> + 'e;

/// A value for each index of an iterator.
pub struct Quantified {
    pub binder: Binder,
    domain: Domain,
    args: Vec<Expr>,
    pub body: Value,
    checks: Vec<Stmt>,
}

impl Quantified {
    pub fn all(&self, body: Expr) -> Expr {
        Expr::all(self.binder.clone(), self.domain, self.args.clone(), body)
    }

    pub fn any(&self, body: Expr) -> Expr {
        Expr::any(self.binder.clone(), self.domain, self.args.clone(), body)
    }

    /// Only a range can be summed over.
    pub fn sum(&self, body: Expr) -> Option<Expr> {
        let args = self.args.iter().cloned().chain([body]);
        (self.domain == Domain::Range).then(|| Expr::new(Op::Sum(self.binder.clone()), args, Type::INT))
    }
}

impl Lowerer<'_> {
    /// `each` of every item, unless that has an effect. `skipped` is the value for an index that
    /// gives no item, and `named` the closure whose parameter the bound variable is named after.
    pub(super) fn quantify(
        &mut self,
        iter: &Iter,
        skipped: Expr,
        named: Option<&Value>,
        each: &Each<Self>,
    ) -> Lowering<Option<Quantified>> {
        let (domain, args, ty, name) = match &iter.source {
            Source::Range { lo, hi, .. } => (Domain::Range, vec![lo.clone(), hi.clone()], Type::INT, "i"),
            Source::Keys { container, key } => {
                (Domain::Keys, vec![container.clone()], self.types.layout(key), "k")
            }
            Source::Chain(start) => (Domain::Chain, vec![start.clone()], Type::Ptr, "n"),
            Source::Nodes => (Domain::Nodes, Vec::new(), Type::Ptr, "n"),
            Source::Operations(..) => (Domain::Type, Vec::new(), Type::Operation, "o"),
            Source::Open { .. } => {
                return self.unsupported("a fold over an endless range", "give it an end, or use `forall`");
            }
            Source::Several(_) => {
                return self.unsupported("this fold over a `chain`", "fold each of the two iterators");
            }
        };
        let binder = self.binder(&self.index_name(iter, named).unwrap_or_else(|| name.to_owned()), ty);
        let index = Expr::bound(&binder);
        let fragment = self.fragment(|this| {
            let (end, skip) = (this.open_join(), this.join(Ty::unit()));
            let value = this.item(iter, &index, &skip).and_then(|item| each(this, item))?;
            if !iter.skips() {
                return Ok(value);
            }
            this.leave(&end, value)?;
            this.arrive(&skip)?;
            this.leave(&end, Value::new(skipped, end.ty.clone()))?;
            this.arrive(&end)
        })?;
        match fragment {
            Fragment::Pure(body, checks) => Ok(Some(Quantified { binder, domain, args, body, checks })),
            Fragment::Impure(impurity) if self.frame.in_clause => self.impure_clause(impurity),
            Fragment::Impure(_) => Ok(None),
        }
    }

    /// The user's name for the index, if a closure takes the index itself.
    fn index_name(&self, iter: &Iter, last: Option<&Value>) -> Option<String> {
        let function = iter.stages.first().map_or(last, Stage::closure)?;
        let Static::Closure(closure) = self.static_of(&function.ty)? else { return None };
        first_name(closure.syntax.inputs.first()?)
    }

    /// Emits the checks of every turn that is taken. A turn of which `stops` holds is the last.
    pub(super) fn check_turns(&mut self, iter: &Iter, quantified: &Quantified, stops: Option<&Expr>) {
        if quantified.checks.is_empty() || self.in_formula {
            return;
        }
        let stopped = stops.and_then(|stops| self.some_earlier(iter, &quantified.binder, stops, false));
        for mut check in quantified.checks.iter().cloned() {
            // In no known order, a turn is sure to be taken only if no turn stops.
            let excuse = stops.filter(|_| stopped.is_none()).map(|stops| quantified.any(stops.clone()));
            if let (Some(stops), Some(_), StmtKind::Assert { condition, .. }) = (stops, &excuse, &check.kind)
            {
                // A turn that panics does not stop.
                let stops_safely = quantified.any(condition.clone().and(stops.clone()));
                let condition = quantified.all(condition.clone()).or(stops_safely.negated());
                let kind = StmtKind::Assert { condition, panic: Panic::InSomeOrder };
                self.graph.push(vislin_model::Stmt { kind, span: check.span });
            }
            let excuse = excuse.filter(|_| matches!(check.kind, StmtKind::NoOverflow(_)));
            check.kind.rewrite(&|condition| {
                let always = quantified.all(stopped.iter().cloned().fold(condition.clone(), Expr::or));
                excuse.iter().cloned().fold(always, Expr::or)
            });
            self.graph.push(check);
        }
    }

    /// Whether `holds`, which is about `index`, is true of an index that `iter` visits before it.
    /// If `or_own` is set, that index itself counts too.
    fn some_earlier(&mut self, iter: &Iter, index: &Binder, holds: &Expr, or_own: bool) -> Option<Expr> {
        let Source::Range { lo, hi, reversed, .. } = &iter.source else { return None };
        let (own, earlier) = (Expr::bound(index), self.binder("j", Type::INT));
        let range = match reversed {
            false => [lo.clone(), terms::plus(&own, or_own.into())],
            true => [terms::plus(&own, (!or_own).into()), hi.clone()],
        };
        let body = terms::substitute(holds, index, &Expr::bound(&earlier));
        Some(Expr::any(earlier, Domain::Range, range, body))
    }

    /// That no partial sum of `quantified` overflows. Signed terms can, on the way to a total that fits.
    pub(super) fn partial_sums_fit(
        &mut self,
        iter: &Iter,
        quantified: &Quantified,
        sum: &Expr,
        range: IntType,
    ) -> Expr {
        let (Source::Range { lo, hi, reversed, .. }, IntType::Signed(_)) = (&iter.source, range) else {
            return terms::fits(sum, range);
        };
        let cut = self.binder("j", Type::INT);
        let ends = if *reversed { [Expr::bound(&cut), hi.clone()] } else { [lo.clone(), Expr::bound(&cut)] };
        let args = ends.into_iter().chain([quantified.body.expr.clone()]);
        let partial = Expr::new(Op::Sum(quantified.binder.clone()), args, Type::INT);
        let cuts = [lo.clone(), terms::plus(hi, 1)];
        terms::fits(sum, range).and(Expr::all(cut, Domain::Range, cuts, terms::fits(&partial, range)))
    }

    /// The items as a sequence of type `ty`.
    pub(super) fn tabulated(&mut self, iter: &Iter, ty: &Ty) -> Lowering<Option<Expr>> {
        let (Source::Range { lo, hi, .. }, true) = (&iter.source, ty.head.is_sequence() && !iter.skips())
        else {
            return Ok(None);
        };
        let positions = Iter::range(Expr::int(0), terms::distance(lo, hi), Ty::usize());
        let element = |this: &mut Self, position: Value| {
            let (index, skip) = (
                iter.source.index_at(&position.expr).ok_or(Refusal::Unknown(this.at))?,
                this.join(Ty::unit()),
            );
            this.item(iter, &index, &skip).and_then(|item| this.coerce(item, &ty.arg(0)))
        };
        let Some(quantified) = self.quantify(&positions, Expr::unit(), None, &element)? else {
            return Ok(None);
        };
        self.check_turns(&positions, &quantified, None);
        self.check_storable(ty)?;
        Ok(Some(terms::tabulate(
            quantified.binder,
            terms::distance(lo, hi),
            quantified.body.expr,
            self.types.layout(ty),
        )))
    }

    /// How many indices come before the first whose item `passes`, unless that needs a loop.
    pub(super) fn first_position(&mut self, iter: &Iter, passes: &Each<Self>) -> Lowering<Option<Expr>> {
        // Backwards it is a sum of searches, of which the solver can make less than of a loop.
        if !matches!(iter.source, Source::Range { reversed, .. } if !reversed || self.is_loop_free()) {
            return Ok(None);
        }
        let Some(quantified) = self.quantify(iter, Expr::bool(false), None, passes)? else { return Ok(None) };
        let stops = &quantified.body.expr;
        self.check_turns(iter, &quantified, Some(stops));
        if stops.as_bool() == Some(true) {
            return Ok(Some(Expr::int(0)));
        }
        if let Source::Range { lo, hi, reversed: false, .. } = &iter.source {
            let args = [lo.clone(), hi.clone(), stops.clone()];
            return Ok(Some(self.snapshot(Expr::new(
                Op::Position(quantified.binder.clone()),
                args,
                Type::INT,
            ))));
        }
        let stopped = self.some_earlier(iter, &quantified.binder, stops, true);
        let count =
            stopped.and_then(|stopped| quantified.sum(terms::choose(stopped, &Expr::int(0), &Expr::int(1))));
        Ok(count.map(|count| self.snapshot(count)))
    }

    /// `left.eq(right)`
    pub(super) fn same_items(&mut self, left: &Iter, right: &Iter) -> Lowering<Value> {
        let is_indexed = |iter: &Iter| matches!(iter.source, Source::Range { .. });
        let (driver, other) = if is_indexed(right) { (left, right) } else { (right, left) };
        let help =
            "compare a sequence, a range or a `chain(..)` with a sequence or a range, with no `filter`";
        let (Some(length), true) = (other.source.length(), is_indexed(other) && other.is_counted()) else {
            return self.unsupported("`eq` on these iterators", help);
        };
        let (mut before, mut equal) = (Expr::int(0), Vec::new());
        for piece in driver.pieces() {
            let (Some(count), true) = (piece.source.length(), piece.is_counted()) else {
                return self.unsupported("`eq` on these iterators", help);
            };
            let compare = |this: &mut Self, index: Value| {
                let position = piece.source.position_of(&index.expr).map(|it| terms::add(&before, &it));
                let theirs =
                    position.and_then(|it| other.source.index_at(&it)).ok_or(Refusal::Unknown(this.at))?;
                let skip = this.join(Ty::unit());
                let (ours, theirs) =
                    (this.item(&piece, &index.expr, &skip)?, this.item(other, &theirs, &skip)?);
                this.equal(&ours, &theirs).map(Value::bool)
            };
            let named = piece.stages.first().and_then(Stage::closure);
            let quantified =
                match self.quantify(&piece.source.clone().into(), Expr::bool(true), named, &compare)? {
                    Some(quantified) if quantified.checks.is_empty() || self.in_formula => quantified,
                    _ => {
                        return self.unsupported(
                            "`eq` on iterators whose closures may panic or have effects",
                            "write a loop",
                        );
                    }
                };
            equal.push(quantified.all(quantified.body.expr.clone()));
            before = terms::add(&before, &count);
        }
        Ok(Value::bool(Expr::conjunction([before.equals(length)].into_iter().chain(equal))))
    }
}
