//! Type variables, and unification.

use crate::limits;
use crate::ty::{Head, Ty};
use std::cell::Cell;

#[derive(Clone)]
enum Slot {
    Free,
    /// Some integer type.
    Integer,
    Bound(Ty),
}

#[derive(Default)]
pub struct Table {
    slots: Vec<Slot>,
    /// What each slot was before it was changed.
    log: Vec<(usize, Slot)>,
    work: Cell<usize>,
}

#[derive(Clone, Copy)]
pub struct Snapshot {
    slots: usize,
    log: usize,
}

impl Table {
    pub fn fresh(&mut self) -> Ty {
        self.add(Slot::Free)
    }

    pub fn integer(&mut self) -> Ty {
        self.add(Slot::Integer)
    }

    fn add(&mut self, slot: Slot) -> Ty {
        self.slots.push(slot);
        Head::Var(self.slots.len() - 1).into()
    }

    fn set(&mut self, var: usize, slot: Slot) {
        self.log.push((var, std::mem::replace(&mut self.slots[var], slot)));
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { slots: self.slots.len(), log: self.log.len() }
    }

    pub fn roll_back(&mut self, to: Snapshot) {
        for (var, slot) in self.log.drain(to.log..).rev() {
            self.slots[var] = slot;
        }
        self.slots.truncate(to.slots);
    }

    /// Types can grow exponentially. Past the limit each resolves to `TooLarge`, which ends every walk.
    pub fn is_exhausted(&self) -> bool {
        self.work.get() > limits::TYPE_WORK
    }

    /// `ty` with its head as far as it is known.
    pub fn shallow(&self, ty: &Ty) -> Ty {
        self.work.set(self.work.get() + 1);
        match ty.head {
            _ if self.is_exhausted() => Head::TooLarge.into(),
            Head::Var(var) if let Slot::Bound(bound) = &self.slots[var] => self.shallow(bound),
            _ => ty.clone(),
        }
    }

    /// `ty` as far as it is known.
    pub fn resolve(&self, ty: &Ty) -> Ty {
        self.shallow(ty).map_args(|arg| self.resolve(arg))
    }

    /// Whether nothing at all is known of `ty`.
    pub fn is_free(&self, ty: &Ty) -> bool {
        matches!(self.shallow(ty).head, Head::Var(var) if matches!(self.slots[var], Slot::Free))
    }

    pub fn is_integer(&self, ty: &Ty) -> bool {
        match self.shallow(ty).head {
            Head::Var(var) => matches!(self.slots[var], Slot::Integer),
            head => matches!(head, Head::Int(_)),
        }
    }

    /// Adds the variables in `ty` of which more may be learnt, each with whether it is an integer.
    pub fn unknowns(&self, ty: &Ty, found: &mut Vec<(usize, bool)>) {
        let ty = self.shallow(ty);
        if let Head::Var(var) = ty.head {
            found.push((var, matches!(self.slots[var], Slot::Integer)));
        }
        ty.args.iter().for_each(|arg| self.unknowns(arg, found));
    }

    /// Whether one of [`Self::unknowns`] is still as it was.
    pub fn is_unchanged(&self, (var, was_integer): (usize, bool)) -> bool {
        matches!((&self.slots[var], was_integer), (Slot::Free, false) | (Slot::Integer, true))
    }

    /// Gives each integer variable this type.
    pub fn settle_integers(&mut self, fallback: &Ty) {
        for var in 0..self.slots.len() {
            if matches!(self.slots[var], Slot::Integer) {
                self.set(var, Slot::Bound(fallback.clone()));
            }
        }
    }

    /// Makes the two equal. If it cannot, it changes nothing.
    pub fn unify(&mut self, a: &Ty, b: &Ty) -> bool {
        let before = self.snapshot();
        let are_equal = self.equate(a, b);
        if !are_equal {
            self.roll_back(before);
        }
        are_equal
    }

    fn equate(&mut self, a: &Ty, b: &Ty) -> bool {
        let (a, b) = (self.shallow(a), self.shallow(b));
        match (a.head, b.head) {
            (Head::Var(x), Head::Var(y)) if x == y => true,
            (_, Head::Var(var)) if self.is_free(&b) => self.bind(var, &a),
            (Head::Var(var), _) if self.is_free(&a) => self.bind(var, &b),
            (Head::Error | Head::TooLarge, _) | (_, Head::Error | Head::TooLarge) => true,
            (_, Head::Var(var)) => self.is_integer(&a) && self.bind(var, &a),
            (Head::Var(var), _) => self.is_integer(&b) && self.bind(var, &b),
            (x, y) => {
                x == y
                    && a.args.len() == b.args.len()
                    && a.args.iter().zip(b.args.iter()).all(|(a, b)| self.equate(a, b))
            }
        }
    }

    fn bind(&mut self, var: usize, ty: &Ty) -> bool {
        let ty = self.resolve(ty);
        let is_finite = !ty.mentions(&|head| head == Head::Var(var));
        if is_finite {
            self.set(var, Slot::Bound(ty));
        }
        is_finite
    }
}
