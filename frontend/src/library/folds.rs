//! The methods that consume an iterator. Each is a quantifier if it can be, and otherwise a loop.

use super::iterators::{Iter, Source, Stage};
use super::quantify::Each;
use super::turns::Body;
use crate::eval::Arithmetic;
use crate::eval::prelude::*;

/// Takes the result so far and an item.
type Step<'s, L> = dyn Fn(&mut L, Value, Value) -> Lowering<Value> + 's;

impl Lowerer<'_> {
    pub(super) fn iterator_method(&mut self, receiver: &Place, call: &Call) -> Lowering<Value> {
        let iter = &self.iter_of(&receiver.unread())?;
        if receiver.access == Access::Shared
            && !self.frame.in_clause
            && !matches!(&*call.name, "clone" | "contains" | "is_empty" | "len")
        {
            return self.unsupported("advancing an iterator through a reference", "pass it by value");
        }
        let advances = matches!(&*call.name, "all" | "any" | "find" | "find_map" | "position" | "next");
        if advances && receiver.access != Access::Temporary && !self.frame.in_clause {
            return self.unsupported(
                "advancing an iterator that is kept in a variable",
                "make it and use it in one expression",
            );
        }
        if let Some(adapted) = self.adapt(iter, call)? {
            return Ok(self.iterator(adapted));
        }
        if let Source::Operations(..) = iter.source
            && let Some(value) = self.operations_method(iter, call)?
        {
            return Ok(value);
        }
        let length = iter.source.length().filter(|_| !iter.skips());
        match call.parts() {
            (name @ ("all" | "any"), [test]) => {
                self.search(iter, name == "any", Some(test), &|this, item| {
                    this.verdict(test, item).map(Value::bool)
                })
            }
            ("contains", [wanted]) if iter.bounds().is_some() => {
                self.range_contains(&receiver.unread(), wanted).map(Value::bool)
            }
            ("contains", [wanted]) if self.frame.in_clause => {
                self.search(iter, true, None, &|this, item| this.equal(&item, wanted).map(Value::bool))
            }
            ("len", []) if let Some(length) = &length => Ok(Value::usize(length.clone())),
            ("is_empty", []) if let Some(length) = &length => {
                Ok(Value::bool(terms::equal(length, &Expr::int(0))))
            }
            ("count", []) => match length.filter(|_| self.frame.in_clause || !iter.has_closure()) {
                Some(length) => Ok(Value::usize(length)),
                None => self.total(iter, &|_, _| Ok(Value::usize(Expr::int(1)))),
            },
            ("sum", []) => {
                let sum = self.total(iter, &|this, item| this.integer(&item))?;
                call.generics.iter().try_for_each(|ty| self.expect(&sum, ty.clone()).map(drop))?;
                Ok(sum)
            }
            ("collect", []) => {
                let ty = call.generics.first().cloned().unwrap_or_else(|| self.fresh());
                self.collect(iter, &ty)
            }
            (name @ ("eq" | "ne"), [other]) => {
                let equal = self.iter_of(other).and_then(|other| self.same_items(iter, &other))?;
                if name == "eq" { Ok(equal) } else { self.not(&equal) }
            }
            ("next", []) => self.first(iter, None),
            ("find", [test]) => self.first(&iter.clone().then(Stage::Filter(test.clone())), None),
            ("find_map", [function]) => {
                self.first(&iter.clone().then(Stage::FilterMap(function.clone())), None)
            }
            ("position", [test]) if iter.is_counted() => self.first(iter, Some(test)),
            ("for_each", [function]) => {
                self.fold_loop(iter, Some(function), None, &mut |this, item, _| {
                    this.apply(function, vec![item])
                })?;
                Ok(Value::unit())
            }
            ("fold", [start, function]) => {
                self.accumulate(iter, start.clone(), Some(function), &|this, so_far, item| {
                    this.apply(function, vec![so_far, item])
                })
            }
            (name @ ("min" | "max" | "last"), []) => {
                let item = self.fresh();
                let none = self.none(item)?;
                self.accumulate(iter, none, None, &|this, best, item| this.better(name, best, item))
            }
            _ => self.no_method(receiver, call),
        }
    }

    /// A loop for the call that is being lowered. `function` is the call's closure.
    fn fold_loop(
        &mut self,
        iter: &Iter,
        function: Option<&Value>,
        result: Option<&Place>,
        body: &mut Body<Self>,
    ) -> Lowering<()> {
        let clauses = self.clauses_of_call();
        let closure = function.and_then(|function| self.static_of(&function.ty));
        let inputs: Vec<_> = if let Some(Static::Closure(it)) = &closure {
            it.syntax.inputs.iter().collect()
        } else {
            Vec::new()
        };
        let so_far = if let [so_far, _] = inputs[..] { Some(so_far) } else { clauses.result.as_ref() };
        self.for_each_item(iter, &clauses, (inputs.last().copied(), so_far.zip(result)), body)
    }

    fn accumulate(
        &mut self,
        iter: &Iter,
        start: Value,
        function: Option<&Value>,
        step: &Step<Self>,
    ) -> Lowering<Value> {
        if self.types.holds_guard(&start.ty) {
            return self.unsupported("folding lock guards", "write a loop");
        }
        let result = self.home(None, &start.ty)?;
        self.overwrite(&result, start)?;
        self.fold_loop(iter, function, Some(&result), &mut |this, item, _| {
            let so_far = this.read(&result)?;
            let next = step(this, so_far, item)?;
            this.write(&result, next).map(|()| Value::unit())
        })?;
        self.read(&result)
    }

    /// `any` if `wanted` is true, and otherwise `all`.
    pub fn search(
        &mut self,
        iter: &Iter,
        wanted: bool,
        function: Option<&Value>,
        test: &Each<Self>,
    ) -> Lowering<Value> {
        let stop_if = |verdict: Expr| if wanted { verdict } else { verdict.negated() };
        let (exit, pieces) = (self.join(Ty::bool()), iter.pieces());
        let stop = |this: &mut Self, verdict| {
            this.when(stop_if(verdict), |this| this.leave(&exit, Value::truth(wanted)))
        };
        for piece in &pieces {
            let Some(quantified) = self.quantify(piece, Expr::bool(!wanted), function, test)? else {
                self.fold_loop(piece, function, None, &mut |this, item, _| {
                    test(this, item).and_then(|verdict| stop(this, verdict.expr)).map(|()| Value::unit())
                })?;
                continue;
            };
            let body = quantified.body.expr.clone();
            self.check_turns(piece, &quantified, Some(&stop_if(body.clone())));
            let verdict = if wanted { quantified.any(body) } else { quantified.all(body) };
            if pieces.len() == 1 {
                return Ok(Value::bool(verdict));
            }
            stop(self, verdict)?;
        }
        self.leave(&exit, Value::truth(!wanted))?;
        self.arrive(&exit)
    }

    /// The sum of `term` over the items.
    fn total(&mut self, iter: &Iter, term: &Each<Self>) -> Lowering<Value> {
        let Some(quantified) = self.quantify(iter, Expr::int(0), None, term)? else {
            let zero = Value::new(Expr::int(0), self.fresh());
            return self.accumulate(iter, zero, None, &|this, so_far, item| {
                let term = term(this, item)?;
                this.arithmetic(Arithmetic::Add, &so_far, &term)
            });
        };
        let term = &quantified.body.expr;
        let Some(sum) = quantified.sum(term.clone()) else {
            let help =
                "sum over a range or a sequence; a set or a map has `len`, and a whole chain has `count`";
            return self.unsupported("a sum or a filtered count over keys, nodes or operations", help);
        };
        if self.frame.in_clause {
            return Ok(Value::new(sum, self.clause_integer()));
        }
        self.check_turns(iter, &quantified, None);
        let range = self.int_range(&quantified.body.ty);
        let fits = self.partial_sums_fit(iter, &quantified, &sum, range);
        if self.assumes_no_overflow(Arithmetic::Add, term, term, range) {
            self.emit(StmtKind::NoOverflow(fits));
        } else {
            self.assert(fits, Panic::Overflow);
        }
        Ok(Value::new(sum, quantified.body.ty))
    }

    pub(super) fn collect(&mut self, iter: &Iter, ty: &Ty) -> Lowering<Value> {
        let ty = self.types.resolve(ty);
        let bare = if ty.head == Head::Box { self.types.resolve(&ty.arg(0)) } else { ty.clone() };
        if self.types.is_unknown(&bare) {
            return Ok(self.undetermined(&ty));
        }
        if !bare.head.is_sequence() && !matches!(bare.head, Head::Set(_) | Head::Map(_)) {
            let help = "collect into a `Vec`, a `VecDeque`, a boxed slice, a set or a map";
            return self.unsupported(&format!("collecting into `{}`", self.types.show(&ty)), help);
        }
        if let Some(expr) = self.tabulated(iter, &bare)? {
            return Ok(Value::new(expr, ty));
        }
        // While it is being filled, an array is not yet of its length.
        let filling = if bare.head == Head::Array { Head::Seq(SeqKind::Vec).of([bare.arg(0)]) } else { bare };
        let result = self.home(None, &filling)?;
        self.assign(&result.expr, Expr::leaf(Op::Empty, result.expr.ty.clone()));
        let so_far = if ty.head == Head::Box { result.retyped(ty.clone()) } else { result.clone() };
        self.fold_loop(iter, None, Some(&so_far), &mut |this, item, _| {
            this.add_item(&result, item).map(|()| Value::unit())
        })?;
        Ok(Value::new(self.snapshot(result.expr), ty))
    }

    fn add_item(&mut self, collection: &Place, item: Value) -> Lowering<()> {
        let ty = self.types.resolve(&collection.ty);
        let (key, value) = match ty.head {
            Head::Set(_) => (self.coerce(item, &ty.arg(0))?, None),
            Head::Map(_) => {
                let pair = self.coerce(item, &Head::Tuple.of(ty.args.iter().cloned()))?;
                self.unpair(pair).map(|(key, value)| (key, Some(value)))?
            }
            _ => return self.push(collection, &item),
        };
        let key = self.key(collection, &key)?;
        self.insert(collection, &key, value.as_ref())
    }

    fn unpair(&mut self, pair: Value) -> Lowering<(Value, Value)> {
        let pair = Place::from(pair);
        Ok((self.read(&self.field_of(&pair, 0, 0))?, self.read(&self.field_of(&pair, 0, 1))?))
    }

    /// The first item. With a `test`, the position of the first item that passes it.
    fn first(&mut self, iter: &Iter, test: Option<&Value>) -> Lowering<Value> {
        let passes =
            |this: &mut Self, item| test.map_or(Ok(Expr::bool(true)), |test| this.verdict(test, item));
        let ty = Head::Option.of([if test.is_some() { Ty::usize() } else { self.fresh() }]);
        let exit = self.join(ty.clone());
        let found =
            |this: &mut Self, value| this.build(&ty, 1, vec![value]).and_then(|some| this.leave(&exit, some));
        if let Some(position) =
            self.first_position(iter, &|this, item| passes(this, item).map(Value::bool))?
        {
            let (index, length) =
                iter.source.index_at(&position).zip(iter.source.length()).ok_or(Refusal::Unknown(self.at))?;
            let skip = self.join(Ty::unit());
            self.leave_unless(terms::less(&position, &length), &skip)?;
            let value = if test.is_some() { Value::usize(position) } else { self.item(iter, &index, &skip)? };
            found(self, value)?;
            self.arrive(&skip)?;
        } else if test.is_some() {
            self.fold_loop(
                &iter.clone().then(Stage::Enumerate(iter.source.clone())),
                None,
                None,
                &mut |this, pair, _| {
                    let (position, item) = this.unpair(pair)?;
                    let verdict = passes(this, item)?;
                    this.when(verdict, |this| found(this, position)).map(|()| Value::unit())
                },
            )?;
        } else {
            self.fold_loop(iter, None, None, &mut |this, item, _| {
                found(this, item).map(|()| Value::never())
            })?;
        }
        let none = self.none(ty.arg(0))?;
        self.leave(&exit, none)?;
        self.arrive(&exit)
    }

    /// One step of `min`, `max` or `last`.
    fn better(&mut self, name: &str, best: Value, item: Value) -> Lowering<Value> {
        let new = self.some(item.clone())?;
        self.unify(&new.ty, &best.ty)?;
        if name == "last" {
            return Ok(new);
        }
        let (item, old) = (self.integer(&item)?.expr, terms::payload(&best.expr, 1, 0));
        let stays = if name == "min" { terms::at_most(&old, &item) } else { terms::less(&item, &old) };
        Ok(Value::new(
            terms::choose(best.expr.clone().is_variant(1).and(stays), &best.expr, &new.expr),
            best.ty,
        ))
    }
}
