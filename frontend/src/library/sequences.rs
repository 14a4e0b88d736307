//! The methods of arrays, slices, `Vec` and `VecDeque`.

use super::iterators::{Iter, Lend, Stage};
use super::lists;
use super::windows::Window;
use crate::eval::prelude::*;

const RESIZING: &str = "push push_back push_front insert pop pop_back pop_front remove swap_remove clear truncate \
    split_off drain retain resize resize_with extend extend_from_slice append reserve shrink_to_fit";

impl Lowerer<'_> {
    pub(super) fn sequence_method(&mut self, receiver: &Place, call: &Call) -> Lowering<Value> {
        let (name, mutable) =
            call.name.strip_suffix("_mut").map_or((&*call.name, false), |name| (name, true));
        let resizes = lists(RESIZING, &call.name)
            && matches!(self.types.head(&receiver.ty), Head::Seq(SeqKind::Vec | SeqKind::VecDeque));
        let changes = mutable || resizes || matches!(name, "swap" | "fill" | "reverse");
        let receiver = &if changes { self.mutable(receiver)? } else { receiver.clone() };
        let Some(mut window) = self.window(receiver)? else { return self.no_method(receiver, call) };
        if changes {
            window.whole = self.mutable(&window.whole)?;
        }
        let (zero, last) = (Expr::int(0), terms::plus(&window.length, -1));
        match (name, &call.args[..]) {
            _ if resizes => self.resize(&window, call),
            ("len", []) => Ok(Value::usize(window.length)),
            ("is_empty", []) => Ok(Value::bool(terms::equal(&window.length, &zero))),
            ("get", [index]) => {
                let index = self.expect(index, Int::USIZE)?;
                let exists = if self.frame.in_clause {
                    terms::at_most(&zero, &index).and(window.has(&index))
                } else {
                    window.has(&index)
                };
                self.lend_if(exists, window.at(&index), mutable)
            }
            ("get_unchecked", [index]) => {
                self.index(receiver.clone(), index).and_then(|it| self.borrow(&it, mutable))
            }
            ("first" | "front", []) => self.lend_if(window.has(&zero), window.at(&zero), mutable),
            ("last" | "back", []) => self.lend_if(window.has(&zero), window.at(&last), mutable),
            ("iter", []) => Ok(self.iterator(Iter::elements(window, Lend::reference(mutable)))),
            // An array behind a reference may be copied or borrowed, and by now the two look alike.
            ("into_iter", [])
                if self.types.head(&receiver.ty) == Head::Array
                    && matches!(receiver.access, Access::Shared | Access::Unique)
                    && !self.is_stable(&receiver.expr)
                    && !self.types.holds_cell(&receiver.ty)
                    && !self.frame.in_clause =>
            {
                self.unsupported(
                    "`into_iter` on an array behind a reference",
                    "use `iter` or `iter_mut`, or copy it with `let`",
                )
            }
            ("into_iter", []) => self.iter_over(receiver).map(|iter| self.iterator(iter)),
            ("contains", [wanted]) => {
                let is_it = |this: &mut Self, item: Value| this.equal(&item, wanted).map(Value::bool);
                self.search(&Iter::elements(window, Lend::Shared), true, None, &is_it)
            }
            ("to_vec" | "to_owned", []) => {
                self.require_derived(&window.element, "Clone")?;
                Ok(Value::new(self.contents(&window), Head::Seq(SeqKind::Vec).of([window.element])))
            }
            ("as_slice" | "as_mut_slice" | "as_ref", []) if self.static_of(&receiver.ty).is_none() => {
                self.borrow(&receiver.retyped(self.as_slice(&receiver.ty)), name == "as_mut_slice")
            }
            ("into_boxed_slice", []) => {
                Ok(Value::new(self.read(receiver)?.expr, Head::Box.of([self.as_slice(&receiver.ty)])))
            }
            ("map", [function]) if self.types.head(&receiver.ty) == Head::Array => {
                let ty = Head::Array.of([self.fresh(), self.types.resolve(&receiver.ty).arg(1)]);
                let array = self.read(receiver)?;
                self.iter_of(&array)
                    .and_then(|items| self.collect(&items.then(Stage::Map(function.clone())), &ty))
            }
            ("swap", [_, _]) | ("fill", [_]) | ("reverse", []) => {
                self.rearrange(&window, call).map(|()| Value::unit())
            }
            _ => self.no_method(receiver, call),
        }
    }

    /// `condition.then(|| &place)`. A clause gets what an atomic or a lock there holds.
    pub(super) fn lend_if(&mut self, condition: Expr, place: Place, mutable: bool) -> Lowering<Value> {
        let place = if self.frame.in_clause { self.peel(place)? } else { place };
        let reference = self.borrow(&place, mutable)?;
        self.some_if(condition, reference)
    }

    fn checked_index(&mut self, index: &Value, bound: &Expr) -> Lowering<Expr> {
        let index = self.expect(index, Int::USIZE)?;
        self.assert(terms::less(&index, bound), Panic::IndexOutOfBounds);
        Ok(index)
    }

    /// Replaces all of the sequence that `window` is in.
    fn rewrite(
        &mut self,
        window: &Window,
        length: Expr,
        element: impl FnOnce(&Expr) -> Expr,
    ) -> Lowering<()> {
        self.check_storable(&window.whole.ty)?;
        let new = self.sequence(&window.whole, length, element);
        self.overwrite(&window.whole, Value::new(new, window.whole.ty.clone()))
    }

    fn rearrange(&mut self, window: &Window, call: &Call) -> Lowering<()> {
        let old = |index: &Expr| window.absolute(index).expr;
        let inside = |index: &Expr, new: &Expr| {
            terms::choose(
                terms::at_most(&window.lo, index).and(terms::less(index, &window.hi)),
                new,
                &old(index),
            )
        };
        let length = window.whole.expr.clone().length();
        match &call.args[..] {
            [a, b] => {
                let (a, b) = (self.checked_index(a, &window.length)?, self.checked_index(b, &window.length)?);
                self.swap(&window.at(&a), &window.at(&b))
            }
            [value] => {
                self.require_derived(&window.element, "Clone")?;
                let value = self.expect(value, window.element.clone())?;
                self.rewrite(window, length, |index| inside(index, &value))
            }
            _ => {
                let ends = terms::plus(&terms::add(&window.lo, &window.hi), -1);
                self.rewrite(window, length, |index| inside(index, &old(&terms::sub(&ends, index))))
            }
        }
    }

    fn resize(&mut self, window: &Window, call: &Call) -> Lowering<Value> {
        let (whole, length, zero) = (&window.whole, &window.length, Expr::int(0));
        let last = terms::plus(length, -1);
        match call.parts() {
            ("push" | "push_back", [value]) => self.push(whole, value)?,
            ("push_front", [value]) => self.insert_at(window, &zero, value)?,
            ("insert", [index, value]) => {
                let index = self.checked_index(index, &terms::plus(length, 1))?;
                self.insert_at(window, &index, value)?;
            }
            ("pop" | "pop_back", []) => return self.remove_if(window, window.has(&zero), &last),
            ("pop_front", []) => return self.remove_if(window, window.has(&zero), &zero),
            ("remove", [index]) if self.types.head(&whole.ty) == Head::Seq(SeqKind::VecDeque) => {
                let index = self.expect(index, Int::USIZE)?;
                return self.remove_if(window, window.has(&index), &index);
            }
            (name @ ("remove" | "swap_remove"), [index]) => {
                let index = self.checked_index(index, length)?;
                let removed = self.take_out(&window.at(&index))?;
                if name == "swap_remove" {
                    self.assign(&window.at(&index).expr, window.at(&last).expr);
                }
                self.remove_at(window, if name == "remove" { &index } else { &last })?;
                return Ok(removed);
            }
            ("clear", []) => self.truncate(whole, &zero),
            ("truncate", [count]) => {
                let count = self.expect(count, Int::USIZE)?;
                self.truncate(whole, &terms::min(&count, length));
            }
            ("split_off", [at]) => {
                let at = self.checked_index(at, &terms::plus(length, 1))?;
                let tail = self.sequence(whole, terms::sub(length, &at), |index| {
                    window.at(&terms::add(&at, index)).expr
                });
                let tail = self.snapshot(tail);
                self.truncate(whole, &at);
                return Ok(Value::new(tail, whole.ty.clone()));
            }
            ("drain", [range]) if matches!(self.static_of(&range.ty), Some(Static::Iter(it)) if it.is_full_range()) =>
            {
                let drained = self.take_out(whole)?;
                self.truncate(whole, &zero);
                return self.iter_of(&drained).map(|iter| self.iterator(iter));
            }
            ("retain", [test]) => {
                let items = self.take_out(whole).and_then(|old| self.iter_of(&old))?;
                let kept = self.collect(&items.then(Stage::Filter(test.clone())), &whole.ty)?;
                self.overwrite(whole, kept)?;
            }
            ("resize" | "resize_with", [count, filler]) => {
                let count = self.expect(count, Int::USIZE)?;
                self.truncate(whole, &terms::min(&count, length));
                let missing = Iter::range(zero, self.snapshot(terms::sub(&count, length)), Ty::usize());
                let stage = if call.name == "resize" { Stage::Repeat } else { Stage::Generate };
                self.append(window, &missing.then(stage(filler.clone())))?;
            }
            ("extend" | "extend_from_slice", [items]) => {
                let items = self.iter_of(items)?;
                self.append(window, &items.then(Stage::Into(window.element.clone())))?;
            }
            ("append", [other]) => {
                let other = self.unique(other)?;
                let items = self.take_out(&other)?;
                self.truncate(&other, &zero);
                self.iter_of(&items).and_then(|items| self.append(window, &items))?;
            }
            ("reserve", [count]) => {
                self.expect(count, Int::USIZE).map(|count| self.emit(StmtKind::Reserve(count)))?
            }
            ("shrink_to_fit", []) => {}
            _ => return self.no_method(whole, call),
        }
        Ok(Value::unit())
    }

    pub(super) fn push(&mut self, sequence: &Place, value: &Value) -> Lowering<()> {
        let value = self.expect(value, self.types.resolve(&sequence.ty).arg(0))?;
        self.check_storable(&sequence.ty)?;
        self.overwrite(
            sequence,
            Value::new(terms::changed(Op::Push, &sequence.expr, [&value]), sequence.ty.clone()),
        )
    }

    fn truncate(&mut self, sequence: &Place, length: &Expr) {
        let kept = match length.as_int() {
            Some(0) => Expr::leaf(Op::Empty, sequence.expr.ty.clone()),
            _ => terms::changed(Op::Truncate, &sequence.expr, [length]),
        };
        self.assign(&sequence.expr, kept);
    }

    fn insert_at(&mut self, window: &Window, at: &Expr, value: &Value) -> Lowering<()> {
        let value = self.expect(value, window.element.clone())?;
        self.rewrite(window, terms::plus(&window.length, 1), |index| {
            let rest =
                terms::choose(terms::equal(index, at), &value, &window.at(&terms::plus(index, -1)).expr);
            kept_before(window, at, index, rest)
        })
    }

    fn remove_if(&mut self, window: &Window, exists: Expr, at: &Expr) -> Lowering<Value> {
        let removed = self.some_if(exists.clone(), window.at(at).unread())?;
        self.when(exists, |this| this.remove_at(window, at))?;
        Ok(removed)
    }

    fn remove_at(&mut self, window: &Window, at: &Expr) -> Lowering<()> {
        let last = terms::plus(&window.length, -1);
        if *at == last {
            self.truncate(&window.whole, &last);
            return Ok(());
        }
        self.rewrite(window, last, |index| {
            kept_before(window, at, index, window.at(&terms::plus(index, 1)).expr)
        })
    }

    fn append(&mut self, window: &Window, items: &Iter) -> Lowering<()> {
        let added = self.collect(items, &Head::Seq(SeqKind::Vec).of([window.element.clone()]))?;
        let added = self.snapshot(added.expr);
        self.rewrite(window, terms::add(&window.length, &added.clone().length()), |index| {
            kept_before(
                window,
                &window.length,
                index,
                terms::element(&added, &terms::sub(index, &window.length)),
            )
        })
    }
}

/// The element at `index` of a sequence that is unchanged before `at`, and is `new` from there on.
fn kept_before(window: &Window, at: &Expr, index: &Expr, new: Expr) -> Expr {
    if at.as_int() == Some(0) {
        new
    } else {
        terms::choose(terms::less(index, at), &window.at(index).expr, &new)
    }
}
