//! Relations on the events of one execution.

use std::ops::BitOr;

/// A square matrix of bits.
#[derive(Clone)]
pub struct Relation {
    size: usize,
    bits: Vec<u64>,
}

impl Relation {
    pub fn of(size: usize, holds: impl Fn(usize, usize) -> bool) -> Self {
        let mut relation = Self { size, bits: vec![0; size * size.div_ceil(64)] };
        let width = relation.width();
        for (from, to) in (0..size).flat_map(|from| (0..size).map(move |to| (from, to))) {
            relation.bits[from * width + to / 64] |= u64::from(holds(from, to)) << (to % 64);
        }
        relation
    }

    /// Relates each event that passes `test` to itself.
    pub fn only(size: usize, test: impl Fn(usize) -> bool) -> Self {
        Self::of(size, |from, to| from == to && test(from))
    }

    pub fn has(&self, from: usize, to: usize) -> bool {
        self.bits[from * self.width() + to / 64] >> (to % 64) & 1 == 1
    }

    pub fn filter(&self, test: impl Fn(usize, usize) -> bool) -> Self {
        Self::of(self.size, |from, to| self.has(from, to) && test(from, to))
    }

    /// A step of this and then one of `next`.
    pub fn then(&self, next: &Self) -> Self {
        let (mut both, width) = (Self { size: self.size, bits: vec![0; self.bits.len()] }, self.width());
        for from in 0..self.size {
            for via in (0..self.size).filter(|&via| self.has(from, via)) {
                (0..width).for_each(|word| both.bits[from * width + word] |= next.bits[via * width + word]);
            }
        }
        both
    }

    /// One step or none.
    pub fn optional(&self) -> Self {
        Self::only(self.size, |_| true) | self
    }

    /// One step or more.
    pub fn repeated(mut self) -> Self {
        let width = self.width();
        for via in 0..self.size {
            for from in 0..self.size {
                if self.has(from, via) {
                    (0..width)
                        .for_each(|word| self.bits[from * width + word] |= self.bits[via * width + word]);
                }
            }
        }
        self
    }

    pub fn is_irreflexive(&self) -> bool {
        (0..self.size).all(|event| !self.has(event, event))
    }

    pub fn is_acyclic(self) -> bool {
        self.repeated().is_irreflexive()
    }

    fn width(&self) -> usize {
        self.size.div_ceil(64)
    }
}

impl BitOr<&Relation> for Relation {
    type Output = Self;
    fn bitor(mut self, other: &Self) -> Self {
        self.bits.iter_mut().zip(&other.bits).for_each(|(own, other)| *own |= other);
        self
    }
}
