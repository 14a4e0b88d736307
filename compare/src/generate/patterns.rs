//! Patterns, which declare their bindings and record what those move or borrow.

use super::Generator;
use super::places::Roots;
use super::scope::{Path, Use};
use super::ty::{Head, Int, PAIR_FIELDS, Ty};

/// What a pattern is matched against.
#[derive(Clone)]
pub struct Matched {
    pub ty: Ty,
    /// What binding it uses. None in a temporary.
    pub path: Option<Path>,
    /// The path names it exactly, so that its fields can be moved one by one.
    is_exact: bool,
    /// The most that a binding may do.
    usage: Use,
    /// The pattern has passed a reference with no `&`, so that all bindings are references.
    is_behind_reference: bool,
    may_fail: bool,
}

impl Matched {
    /// A parameter, an item or a temporary.
    pub fn value(ty: &Ty) -> Self {
        let (ty, usage) = (ty.clone(), Use::Move);
        Self { ty, path: None, is_exact: false, usage, is_behind_reference: false, may_fail: false }
    }

    pub fn refutably(&self) -> Self {
        Self { may_fail: true, ..self.clone() }
    }

    fn part(&self, ty: &Ty) -> Self {
        Self { ty: ty.clone(), is_exact: false, ..self.clone() }
    }

    fn field(&self, index: usize) -> Self {
        let mut field = Self { ty: self.ty.args[index].clone(), ..self.clone() };
        if let (Some(path), true) = (&mut field.path, self.is_exact) {
            path.fields.push(index);
        }
        field
    }
}

impl Generator {
    /// An expression to match on: a place, a temporary, or a reference to either.
    pub fn scrutinee(&mut self, ty: &Ty) -> Option<(String, Matched)> {
        let usage = *self.pick(&[Use::Read, Use::Mutate, Use::Move, Use::Move]);
        if usage != Use::Move && self.chance(50) {
            let reference = if usage == Use::Read { Head::Ref } else { Head::Mut }.around(ty);
            return Some((self.reference(&reference)?, Matched::value(&reference)));
        }
        let place = self.free_place(ty, usage, Roots::Any)?;
        place.path.iter().for_each(|path| self.scope.touch(path, Use::Read));
        Some((
            place.text,
            Matched { path: place.path, is_exact: place.is_exact, usage, ..Matched::value(ty) },
        ))
    }

    /// One that takes the value apart, if it can.
    pub fn destructuring(&mut self, matched: &Matched) -> String {
        self.structure(matched).unwrap_or_else(|| self.pattern(matched))
    }

    pub fn pattern(&mut self, matched: &Matched) -> String {
        match self.rng.u32(..100) {
            0..15 => "_".into(),
            // What a pattern leaves behind is dropped at another time than what it binds.
            60..75 if !matched.ty.is_silent() => "_".into(),
            15..22 if matched.may_fail => match self.test_only(&matched.ty) {
                Some(test) => format!("{} @ {test}", self.binding(matched)),
                None => self.binding(matched),
            },
            22..60 => self.structure(matched).unwrap_or_else(|| self.binding(matched)),
            _ => self.binding(matched),
        }
    }

    fn binding(&mut self, matched: &Matched) -> String {
        let Matched { ty, usage, .. } = matched;
        let (by_value, by_mut) = (self.chance(75), self.chance(70));
        let by_value = by_value && !matched.is_behind_reference && (ty.is_copy() || *usage == Use::Move);
        let by_mut = *usage == Use::Mutate && (by_mut || matched.is_behind_reference);
        let (prefix, bound, usage) = match (by_value, by_mut) {
            (true, _) => ("mut ", ty.clone(), (!ty.is_copy()).then_some(Use::Move)),
            (false, true) => ("ref mut ", Head::Mut.around(ty), Some(Use::Mutate)),
            (false, false) => ("ref ", Head::Ref.around(ty), Some(Use::Read)),
        };
        if let (Some(path), Some(usage)) = (&matched.path, usage) {
            self.scope.take(path, usage);
        }
        let prefix = if matched.is_behind_reference { "" } else { prefix };
        format!("{prefix}{}", self.declare(&bound, by_value))
    }

    /// A refutable pattern that binds nothing.
    fn test_only(&mut self, ty: &Ty) -> Option<String> {
        let low = self.rng.u8(..5);
        Some(match ty.head {
            Head::Bool => self.rng.bool().to_string(),
            Head::Int(_) => match self.rng.u32(..4) {
                0 => low.to_string(),
                1 => format!("({low} | {} | 3)", low + 1),
                2 => format!("({low}..)"),
                _ => format!("{low}..={}", low + self.rng.u8(..6)),
            },
            Head::Option => self.word("Some(_) None").into(),
            Head::Result => self.word("Ok(_) Err(_)").into(),
            Head::Choice => {
                (*self.pick(&["Choice::Neither", "(Choice::One(_) | Choice::Both { .. })"])).into()
            }
            _ => return None,
        })
    }

    fn structure(&mut self, matched: &Matched) -> Option<String> {
        let ty = &matched.ty;
        let payload = |g: &mut Self, index: usize| g.pattern(&matched.part(&ty.args[index]));
        Some(match ty.head {
            Head::Ref | Head::Mut => self.through_reference(matched)?,
            Head::Tuple | Head::Pair => self.record(matched),
            Head::Array(length) => match self.rng.u32(..3) {
                0 => format!("[{}, ..]", payload(self, 0)),
                1 => format!("[{}, .., {}]", payload(self, 0), payload(self, 0)),
                _ => format!("[{}]", (0..length).map(|_| payload(self, 0)).collect::<Vec<_>>().join(", ")),
            },
            _ if !matched.may_fail => return None,
            Head::Option if self.chance(85) => format!("Some({})", payload(self, 0)),
            Head::Result if self.chance(70) => format!("Ok({})", payload(self, 0)),
            Head::Result => format!("Err({})", self.pattern(&matched.part(&Int::U8.ty()))),
            Head::Choice => match self.rng.u32(..4) {
                0 => format!("Choice::One({})", payload(self, 0)),
                1 => format!("(Choice::One({0}) | Choice::Both {{ first: {0}, .. }})", payload(self, 0)),
                _ => format!("Choice::Both {{ second: {}, first: {} }}", payload(self, 1), payload(self, 0)),
            },
            _ => self.test_only(ty)?,
        })
    }

    fn through_reference(&mut self, matched: &Matched) -> Option<String> {
        let (usage, sign) = match matched.ty.head {
            Head::Ref => (Use::Read, "&"),
            _ if matched.usage == Use::Move => (Use::Mutate, "&mut "),
            _ => return None,
        };
        let target = Matched { usage, ..matched.part(matched.ty.inner()) };
        if matched.is_behind_reference || self.chance(70) {
            return self.structure(&Matched { is_behind_reference: true, ..target });
        }
        Some(format!("{sign}({})", self.pattern(&target)))
    }

    fn record(&mut self, matched: &Matched) -> String {
        let ty = &matched.ty;
        let field = |g: &mut Self, index| g.pattern(&matched.field(index));
        let named = |g: &mut Self, index: usize| format!("{}: {}", PAIR_FIELDS[index], field(g, index));
        match (ty.head, &ty.args[..], self.rng.u32(..6)) {
            (Head::Pair, _, index @ (0 | 1)) => format!("Pair {{ {}, .. }}", named(self, index as usize)),
            (Head::Pair, _, 2 | 3) => format!("Pair {{ {}, {} }}", named(self, 1), named(self, 0)),
            (Head::Pair, ..) => format!("Pair {{ {}, {} }}", named(self, 0), named(self, 1)),
            // Alternatives that overlap: a guard runs once for each that matches.
            (_, [first, second], 0..3) if first == second => {
                format!("(({0}, _) | (_, {0}))", self.pattern(&matched.part(first)))
            }
            (_, [_, ..], 3) => format!("(.., {})", field(self, ty.args.len() - 1)),
            _ => format!(
                "({})",
                (0..ty.args.len()).map(|index| field(self, index)).collect::<Vec<_>>().join(", ")
            ),
        }
    }
}
