//! Making iterators: from ranges, from collections, and from other iterators.

use super::iterators::{Iter, Lend, Part, Source, Stage};
use super::windows::Window;
use crate::eval::prelude::*;
use vislin_model::IntType;

/// Each adapter and each `chain` costs the solver more than the last.
const LONGEST_PIPELINE: usize = 16;

/// The first `count` indices of `source`, or all but those.
fn split(source: &Source, count: &Expr, keep_first: bool) -> Option<Source> {
    Some(match (source.clone(), keep_first) {
        (Source::Range { lo, hi, ty, reversed }, _) => {
            let cut = if reversed { terms::sub(&hi, count) } else { terms::add(&lo, count) };
            let (lo, hi) = match (reversed, keep_first) {
                (false, true) => (lo, terms::min(&cut, &hi)),
                (false, false) => (cut, hi),
                (true, true) => (terms::max(&cut, &lo), hi),
                (true, false) => (lo, cut),
            };
            Source::Range { lo, hi, ty, reversed }
        }
        (Source::Open { lo: Some(lo), ty, .. }, true) => {
            Source::Range { hi: terms::add(&lo, count), lo, ty, reversed: false }
        }
        _ => return None,
    })
}

impl Lowerer<'_> {
    #[track_caller]
    pub(super) fn iterator(&mut self, iter: Iter) -> Value {
        self.make_static(Static::Iter(Rc::new(iter)))
    }

    pub fn range(&mut self, range: &syn::ExprRange) -> Lowering<Value> {
        let mut end = |end: &Option<Box<syn::Expr>>| end.as_ref().map(|end| self.expr(end)).transpose();
        let (lo, hi) = (end(&range.start)?, end(&range.end)?);
        let (lo, mut hi, ty) = match (lo, hi) {
            (Some(lo), Some(hi)) => self.integers(&lo, &hi).map(|(lo, hi, ty)| (Some(lo), Some(hi), ty))?,
            (Some(lo), None) => self.integers(&lo, &lo).map(|(lo, _, ty)| (Some(lo), None, ty))?,
            (None, Some(hi)) => self.integers(&hi, &hi).map(|(hi, _, ty)| (None, Some(hi), ty))?,
            (None, None) => (None, None, Ty::usize()),
        };
        if let syn::RangeLimits::Closed(_) = range.limits {
            hi = hi.map(|last| terms::plus(&last, 1));
        }
        Ok(self.iterator(match (lo, hi) {
            (Some(lo), Some(hi)) => Iter::range(lo, hi, ty),
            (lo, hi) => Source::Open { lo, hi, ty }.into(),
        }))
    }

    pub fn range_contains(&mut self, range: &Value, value: &Value) -> Lowering<Expr> {
        let Some((lo, hi, ty)) = self.iter_of(range)?.bounds() else {
            return self.unsupported("`contains` on this iterator", "use `any`");
        };
        let (value, _, _) = self.integers(value, &Value::new(Expr::int(0), ty))?;
        let ends =
            lo.map(|lo| terms::at_most(&lo, &value)).into_iter().chain(hi.map(|hi| terms::less(&value, &hi)));
        Ok(Expr::conjunction(ends))
    }

    /// `IntoIterator`
    pub fn iter_of(&mut self, value: &Value) -> Lowering<Iter> {
        self.iter_over(&value.clone().into())
    }

    pub(super) fn iter_over(&mut self, place: &Place) -> Lowering<Iter> {
        let ty = self.known(&place.ty)?;
        let lend = match place.access {
            Access::Unique => Lend::Mutable,
            _ if place.access == Access::Shared || matches!(ty.head, Head::Static(..)) => Lend::Shared,
            _ => Lend::Value,
        };
        if let Some(Static::Iter(iter)) = self.static_of(&ty) {
            if place.access == Access::Shared {
                return self.unsupported("advancing an iterator through a reference", "pass it by value");
            }
            return Ok(self
                .bounded(&ty)
                .into_iter()
                .fold(Iter::clone(&iter), |iter, (_, item)| iter.then(Stage::Into(item))));
        }
        let place = &match ty.head {
            Head::Seq(_) | Head::Array | Head::Set(_) | Head::Map(_) if lend == Lend::Value => {
                self.read(place)?.into()
            }
            _ => place.clone(),
        };
        match (self.window(place)?, &ty.head) {
            (Some(window), _) => Ok(Iter::elements(window, lend)),
            (_, Head::Set(_)) => Ok(self.entries(place.clone(), Part::Key, lend)),
            (_, Head::Map(_)) => Ok(self.entries(place.clone(), Part::Both, lend)),
            _ => match if self.is_pointer(&ty) { None } else { self.deref(place)? } {
                // `&mut v[a..b]` is held as `&v[a..b]` is, so only its type tells them apart.
                Some(inner)
                    if let (Head::RefMut, Some(Static::Window(window))) =
                        (&ty.head, self.static_of(&inner.ty)) =>
                {
                    Ok(Iter::elements(Window::clone(&window), Lend::Mutable))
                }
                Some(inner) => self.iter_over(&inner),
                None => self.unsupported(
                    &format!("iterating over `{}`", self.types.show(&ty)),
                    "iterate over a range or a collection",
                ),
            },
        }
    }

    /// The iterator that `call` makes of `iter`, if it is an adapter.
    pub(super) fn adapt(&mut self, iter: &Iter, call: &Call) -> Lowering<Option<Iter>> {
        let then = |stage| Some(iter.clone().then(stage));
        let with_source = |source: Option<Source>| {
            source.filter(|_| iter.is_counted()).map(|source| Iter { source, ..iter.clone() })
        };
        let adapted = match call.parts() {
            ("into_iter" | "clone" | "fuse", []) => Some(iter.clone()),
            ("map", [function]) => then(Stage::Map(function.clone())),
            ("filter", [test]) => then(Stage::Filter(test.clone())),
            ("filter_map", [function]) => then(Stage::FilterMap(function.clone())),
            ("flatten", []) => then(Stage::Flatten),
            ("copied" | "cloned", []) => then(Stage::Copied),
            ("chain", [second]) => {
                Some(Source::Several([iter.pieces(), self.iter_of(second)?.pieces()].concat().into()).into())
            }
            ("enumerate", []) => then(Stage::Enumerate(iter.source.clone())).filter(|_| iter.is_counted()),
            ("rev", []) if iter.stages.iter().any(|stage| matches!(stage, Stage::Shortened)) => None,
            ("rev", []) => match iter.source.clone() {
                Source::Range { lo, hi, ty, reversed } => {
                    Some(Iter { source: Source::Range { lo, hi, ty, reversed: !reversed }, ..iter.clone() })
                }
                _ => None,
            },
            ("skip", [count]) if let Source::Chain(start) = &iter.source => {
                let count = self.expect(count, Int::USIZE)?.as_int().filter(|count| (0..8).contains(count));
                let start = count
                    .map(|count| (0..count).try_fold(start.clone(), |node, _| self.link_of(node)))
                    .transpose()?;
                with_source(start.map(Source::Chain))
            }
            (name @ ("skip" | "take"), [count]) => {
                let cut = with_source(split(&iter.source, &self.expect(count, Int::USIZE)?, name == "take"));
                match name {
                    _ if self.frame.in_clause || !iter.has_closure() => cut,
                    "take" => cut.map(|it| it.then(Stage::Shortened)),
                    // Rust runs the closures of the items that it skips, and here they would not be run.
                    _ => None,
                }
            }
            ("zip", [other]) => {
                let other = self.iter_of(other)?;
                // Likewise, the longer side makes one item more than is used.
                let is_simple = |it: &Iter| {
                    !it.skips()
                        && it.source.index_at(&Expr::int(0)).is_some()
                        && (self.frame.in_clause || !it.has_closure())
                };
                let source = other
                    .source
                    .length()
                    .map_or(Some(iter.source.clone()), |length| split(&iter.source, &length, true));
                let zipped = with_source(source.filter(|_| is_simple(iter) && is_simple(&other)));
                zipped.map(|it| it.then(Stage::Zip(iter.source.clone(), Rc::new(other))))
            }
            _ => return Ok(None),
        };
        let Some(mut adapted) = adapted.filter(|it| it.stages.len() + it.pieces().len() <= LONGEST_PIPELINE)
        else {
            let help = "call it before any `map` or `filter`, on a range or a sequence";
            return self
                .at(call.span, |this| this.unsupported(&format!("`{}` on this iterator", call.name), help));
        };
        if let (Source::Range { lo, hi, .. }, "skip" | "take" | "zip") = (&mut adapted.source, &*call.name) {
            (*lo, *hi) = (self.abridged(lo.clone()), self.abridged(hi.clone()));
        }
        if let Source::Range { .. } = adapted.source {
            let (taken, mut sides) = (adapted.source.length(), vec![iter.source.clone()]);
            if let (Some(Stage::Zip(_, other)), "zip") = (adapted.stages.last(), &*call.name) {
                sides.push(other.source.clone());
            }
            sides.iter().zip(taken.iter().cycle()).for_each(|(side, taken)| self.check_counter(side, taken));
        }
        Ok(Some(adapted))
    }

    /// `(250u8..)` overflows once it is asked for its sixth item.
    fn check_counter(&mut self, source: &Source, taken: &Expr) {
        if let Source::Open { lo: Some(lo), ty, .. } = source
            && let range @ (IntType::Unsigned(..64) | IntType::Signed(..64)) = self.int_range(ty)
        {
            self.assert(terms::fits(&terms::add(lo, taken), range), Panic::Overflow);
        }
    }
}
