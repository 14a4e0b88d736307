//! Chooses a type where a rule is free to.

use super::Generator;
use super::places::reachable_types;
use super::scope::Path;
use super::ty::{Head, Int, Keyed, Ty};
use crate::object::Lock;

impl Generator {
    pub fn some_int(&mut self) -> Int {
        use Int::{I8, I32, I64, U8, U32, U64, Usize};
        *self.pick(&[U32, U32, U32, U32, U32, U32, U32, U8, U8, U8, I8, I32, I32, U64, Usize, I64])
    }

    /// Often that of something in scope, so that variables get used.
    pub fn some_type(&mut self) -> Ty {
        let (in_scope, new) = (self.type_in_scope(Ty::is_value), self.new_type());
        let is_in_scope = self.chance(55);
        in_scope.filter(|_| is_in_scope).unwrap_or(new)
    }

    /// A type that passes `test`, and if possible that of something in scope.
    pub fn type_where(&mut self, test: fn(&Ty) -> bool) -> Option<Ty> {
        let (in_scope, seed) = (self.type_in_scope(test), self.rng.u64(..));
        let is_in_scope = self.chance(75);
        let new = |g: &mut Self| (0..40).map(|_| g.new_type()).find(test);
        in_scope.filter(|_| is_in_scope).or_else(|| self.attempt(seed, new))
    }

    fn type_in_scope(&mut self, test: fn(&Ty) -> bool) -> Option<Ty> {
        let mut choices = Vec::new();
        for (position, variable) in self.scope.variables.iter().enumerate() {
            if !self.scope.moved.contains(&Path::whole(position)) {
                let types = reachable_types(&variable.ty).filter(|ty| ty.is_value() && test(ty));
                choices.extend(types.map(|ty| (position, ty)));
            }
        }
        self.pick_by_variable(choices)
    }

    pub fn new_type(&mut self) -> Ty {
        let layers = *self.pick(&[0, 0, 0, 1, 1, 1, 1, 1, 2, 2]);
        let leaf = self.leaf_type();
        (0..layers).fold(leaf, |inner, _| self.container_of(&inner))
    }

    pub fn some_guard(&mut self) -> Ty {
        Head::Guard(*self.pick(&Lock::FAVOURED)).ty()
    }

    fn leaf_type(&mut self) -> Ty {
        match self.rng.u32(..100) {
            0..15 if self.options.has_drop => Head::Noisy.ty(),
            0..33 => self.some_guard(),
            33..43 => Head::Atomic.ty(),
            43..49 => Ty::bool(),
            49..51 => Head::Set(*self.pick(&[Keyed::Hash, Keyed::BTree])).ty(),
            51..52 => Ty::unit(),
            _ => self.some_int().ty(),
        }
    }

    /// A tuple or a struct with a field of this type.
    pub fn record_of(&mut self, field: &Ty) -> Ty {
        let other = if self.chance(25) { field.clone() } else { self.leaf_type() };
        let mut fields = vec![field.clone(), other];
        let head = *self.pick(&[Head::Tuple, Head::Tuple, Head::Pair]);
        if head == Head::Tuple && self.chance(15) {
            fields.push(self.leaf_type());
        }
        self.rng.shuffle(&mut fields);
        head.of(fields)
    }

    pub fn sequence_of(&mut self, element: &Ty) -> Ty {
        self.pick(&[Head::Vec, Head::Vec, Head::Vec, Head::Array(2), Head::Array(3), Head::Deque])
            .around(element)
    }

    pub fn map_of(&mut self, value: &Ty) -> Ty {
        Head::Map(*self.pick(&[Keyed::Hash, Keyed::BTree])).around(value)
    }

    fn container_of(&mut self, inner: &Ty) -> Ty {
        match self.rng.u32(..100) {
            // Each new type of collection costs rustc more than a program does.
            0..30 if inner.is_silent() && (inner.args.is_empty() || self.chance(25)) => {
                self.sequence_of(inner)
            }
            30..40 if *inner == Int::U32.ty() => self.map_of(inner),
            40..60 => Head::Option.around(inner),
            60..66 => Head::Result.around(inner),
            66..73 => Head::Box.around(inner),
            73..81 => Head::Choice.of([inner.clone(), self.leaf_type()]),
            _ => self.record_of(inner),
        }
    }
}
