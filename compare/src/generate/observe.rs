//! Code that shows what variables hold, by storing it where it is logged.

use super::scope::{Path, Use};
use super::syntax::{auto_deref, tight};
use super::ty::{Bound, Head, PAIR_FIELDS, Ty};
use super::{Generator, Statement, shared};

pub const STATEMENTS: &[Statement] = &[(5, |g| {
    let position = g.pick_by_variable((0..g.scope.variables.len()).map(|it| (it, it)))?;
    g.observe(position)
})];

impl Generator {
    /// Statements that show about this share of the variables from `first` on.
    pub fn observe_from(&mut self, first: usize, percent: u32) -> Vec<String> {
        let mut lines = Vec::new();
        for position in first..self.scope.variables.len() {
            let show =
                |g: &mut Self| g.chance(percent).then(|| g.observe(position)).flatten().unwrap_or_default();
            let seed = self.scope.variables[position].identity;
            lines.extend(self.with_dice(seed, 0, |g| g.at_site(None, show)).filter(|line| !line.is_empty()));
        }
        lines
    }

    /// A `bool` that, if it can, looks at a variable from `first` on, and changes an atomic in it.
    pub fn test_of_latest(&mut self, first: usize) -> String {
        let rest = self.expr(&Ty::bool());
        let (position, wants_test) = (self.scope.variables.len().saturating_sub(1), self.chance(60));
        let digest = (wants_test && position >= first)
            .then(|| self.digest_of_variable(position, "fetch_add(1, SeqCst)"));
        match digest.flatten() {
            Some(digest) => format!("{} {} ({} % 2 == 1)", tight(&rest), self.word("& | ^"), tight(&digest)),
            None => rest,
        }
    }

    fn observe(&mut self, position: usize) -> Option<String> {
        Some(format!("self.shown[0].store({}, SeqCst);", self.digest_of_variable(position, "load(SeqCst)")?))
    }

    fn digest_of_variable(&mut self, position: usize, atomic_read: &str) -> Option<String> {
        let (variable, path) = (self.scope.variables.get(position)?.clone(), Path::whole(position));
        let digest = digest(&variable.name, &variable.ty, atomic_read)
            .filter(|_| self.scope.allows(&path, Use::Read))?;
        self.scope.touch(&path, Use::Read);
        Some(digest)
    }
}

/// A `u32` that depends on as much of the place as is cheap to read. It never panics.
fn digest(place: &str, ty: &Ty, atomic_read: &str) -> Option<String> {
    let of = |place: &str, ty: &Ty| digest(place, ty, atomic_read);
    let mix =
        |parts: Vec<String>| parts.into_iter().reduce(|a, b| format!("{} << 3 ^ {}", tight(&a), tight(&b)));
    let payload = |value: &str, pattern: &str| {
        Some(format!("match {value} {{ {pattern} => {}, _ => 99u32 }}", of("*it", ty.inner())?))
    };
    let (base, borrowed) = (auto_deref(place), format!("&{place}"));
    let length = format!("{base}.len() as u32");
    match ty.head {
        Head::Bool | Head::Int(_) => Some(format!("{place} as u32")),
        Head::Param(Bound::Number) => Some(format!("Into::<u64>::into({place}) as u32")),
        Head::Atomic => Some(format!("{base}.{atomic_read}")),
        Head::Ref | Head::Mut | Head::Box => of(&format!("*{place}"), ty.inner()),
        Head::Guard(lock) => of(&format!("*{place}"), &shared::contents(lock)),
        Head::Tuple | Head::Pair => {
            let name = |index: usize| {
                if ty.head == Head::Pair { PAIR_FIELDS[index].into() } else { index.to_string() }
            };
            mix(ty
                .args
                .iter()
                .enumerate()
                .filter_map(|(index, ty)| of(&format!("{base}.{}", name(index)), ty))
                .collect())
        }
        Head::Option => payload(&borrowed, "Some(it)"),
        Head::Result => payload(&borrowed, "Ok(it)"),
        Head::Choice => payload(&borrowed, "Choice::One(it) | Choice::Both { first: it, .. }"),
        Head::Array(_) => {
            mix((0..2).filter_map(|index| of(&format!("{base}[{index}]"), ty.inner())).collect())
        }
        Head::Vec | Head::Deque | Head::Map(_) => {
            let keys = if ty.is_sequence() { ["0", "1"] } else { ["&0", "&1"] };
            let keys = keys.iter().take(if ty.inner().is_int() { 2 } else { 1 });
            let elements = keys.filter_map(|key| payload(&format!("{base}.get({key})"), "Some(it)"));
            mix(std::iter::once(length).chain(elements).collect())
        }
        Head::Set(_) => Some(length),
        _ => None,
    }
}
