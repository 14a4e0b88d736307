//! Indexing, and subslices. A subslice is its whole sequence with two bounds, so that its elements
//! keep their places.

use super::iterators::Iter;
use crate::eval::prelude::*;
use vislin_model::Domain;

#[derive(Clone)]
pub struct Window {
    /// The whole sequence.
    pub whole: Place,
    pub lo: Expr,
    pub hi: Expr,
    pub length: Expr,
    pub element: Ty,
}

impl Window {
    /// The element at a position in the whole sequence.
    pub fn absolute(&self, index: &Expr) -> Place {
        self.whole.element(&Value::usize(index.clone()), self.element.clone())
    }

    pub fn at(&self, index: &Expr) -> Place {
        self.absolute(&terms::add(&self.lo, index))
    }

    pub fn has(&self, index: &Expr) -> Expr {
        terms::less(index, &self.length)
    }

    fn is_whole(&self) -> bool {
        self.lo.as_int() == Some(0) && self.hi == terms::length(&self.whole.expr)
    }
}

impl Lowerer<'_> {
    /// All of a sequence, or a subslice.
    pub fn window(&mut self, place: &Place) -> Lowering<Option<Window>> {
        let ty = self.known(&place.ty)?;
        let length = match (&ty.head, self.static_of(&ty)) {
            (_, Some(Static::Window(window))) => return Ok(Some(Window::clone(&window))),
            (Head::Array, _) => self.const_value(&ty.arg(1))?,
            (Head::Seq(_), _) => terms::length(&place.expr),
            _ => return Ok(None),
        };
        Ok(Some(Window {
            whole: place.clone(),
            lo: Expr::int(0),
            hi: length.clone(),
            length,
            element: ty.arg(0),
        }))
    }

    /// `base[key]`
    pub fn index(&mut self, mut base: Place, key: &Value) -> Lowering<Place> {
        loop {
            if let Some(window) = self.window(&base)? {
                if let Some(Static::Iter(range)) = self.static_of(&key.ty) {
                    return self.subslice(&base, window, &range);
                }
                let index = self.expect(key, Int::USIZE)?;
                self.assert(window.has(&index), Panic::IndexOutOfBounds);
                return Ok(window.at(&index));
            }
            if let Head::Map(_) = self.types.head(&base.ty) {
                let key = self.key(&base, key)?;
                self.assert(terms::contains(&base.expr, &key.expr), Panic::MissingKey);
                return Ok(Place { access: Access::Shared, ..self.value_at(&base, &key) });
            }
            let Some(inner) = self.deref(&base)? else {
                let help = "index an array, a slice, a `Vec`, a `VecDeque` or a map";
                return self.refuse(format!("cannot index `{}`", self.types.show(&base.ty)), help);
            };
            base = inner;
        }
    }

    fn subslice(&mut self, base: &Place, outer: Window, range: &Iter) -> Lowering<Place> {
        let Some((lo, hi, ty)) = range.bounds() else {
            return self.refuse("this is not a range", "index with `a..b`");
        };
        self.expect(&Value::new(Expr::int(0), ty), Int::USIZE)?;
        if lo.is_none() && hi.is_none() && self.static_of(&base.ty).is_none() {
            return Ok(base.retyped(self.as_slice(&base.ty)));
        }
        let (lo, hi) = (lo.unwrap_or_else(|| Expr::int(0)), hi.unwrap_or_else(|| outer.length.clone()));
        self.assert(
            terms::at_most(&lo, &hi).and(terms::at_most(&hi, &outer.length)),
            Panic::IndexOutOfBounds,
        );
        let length = if self.frame.in_clause { terms::distance(&lo, &hi) } else { terms::sub(&hi, &lo) };
        let window =
            Window { lo: terms::add(&outer.lo, &lo), hi: terms::add(&outer.lo, &hi), length, ..outer };
        Ok(self.make_static(Static::Window(Rc::new(window))).into())
    }

    /// A copy of the elements of `window`.
    pub(super) fn contents(&mut self, window: &Window) -> Expr {
        if window.is_whole() {
            return window.whole.expr.clone();
        }
        self.sequence(&window.whole, window.length.clone(), |index| window.at(index).expr)
    }

    /// A sequence of the same type as `like`.
    pub(super) fn sequence(
        &mut self,
        like: &Place,
        length: Expr,
        element: impl FnOnce(&Expr) -> Expr,
    ) -> Expr {
        let binder = self.binder("i", Type::INT);
        let body = element(&Expr::bound(&binder));
        terms::tabulate(binder, length, body, like.expr.ty.clone())
    }

    /// `a[i..j] == b[i..k]` in a clause, index by index: the solver does badly on shifted copies.
    pub fn equal_windows(&mut self, left: &Value, right: &Value) -> Lowering<Option<Expr>> {
        if !self.frame.in_clause {
            return Ok(None);
        }
        let (left, right) = (self.peel(left.clone().into())?, self.peel(right.clone().into())?);
        if self.static_of(&left.ty).is_none() && self.static_of(&right.ty).is_none() {
            return Ok(None);
        }
        let sides = self.window(&left)?.zip(self.window(&right)?);
        let Some((left, right)) = sides.filter(|(left, right)| left.lo == right.lo) else { return Ok(None) };
        let index = self.binder("i", Type::INT);
        let [ours, theirs] = [&left, &right].map(|side| side.absolute(&Expr::bound(&index)));
        let same = self.equal(&Value::new(ours.expr, ours.ty), &Value::new(theirs.expr, theirs.ty))?;
        let all = Expr::all(index, Domain::Range, [left.lo, left.hi], same);
        Ok(Some(left.length.equals(right.length).and(all)))
    }

    /// `value`, or a copy of it if it is a subslice.
    pub fn without_window(&mut self, value: Value) -> Lowering<Value> {
        let Some(Static::Window(window)) = self.static_of(&value.ty) else { return Ok(value) };
        if !self.frame.in_clause && self.types.holds_cell(&window.element) {
            return self.unsupported(
                "passing on a subslice of atomics or locks",
                "pass the whole slice and the two ends",
            );
        }
        Ok(Value::new(self.contents(&window), self.as_slice(&window.whole.ty)))
    }
}
