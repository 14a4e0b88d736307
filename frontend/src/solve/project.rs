//! Works out associated types.

use super::{Answer, Solver, Source};
use crate::limits;
use crate::ty::{Head, Predicate, TraitRef, Ty};

impl Solver<'_, '_> {
    /// `ty`, with each associated type replaced by what it is, or by a variable until that is known.
    pub fn normalize(&mut self, ty: &Ty) -> Ty {
        if !ty.mentions(&|head| matches!(head, Head::Associated(_))) {
            return ty.clone();
        }
        let ty = ty.map_args(|arg| self.normalize(arg));
        if !matches!(ty.head, Head::Associated(_)) {
            return ty;
        }
        let ty = self.table.resolve(&ty);
        let key = Predicate::Equals(ty.clone(), Head::Never.into());
        if let Some(known) = self.seen.get(&key) {
            return known.clone();
        }
        let result = self.table.fresh();
        self.remember(key, result.clone());
        self.depth += 1;
        let answer = if self.depth > 4 * limits::INLINING { Answer::No } else { self.project(&ty) };
        self.depth -= 1;
        if !matches!(answer, Answer::Yes(found) if self.table.unify(&result, &found)) {
            self.postpone(Predicate::Equals(ty, result.clone()));
        }
        self.table.shallow(&result)
    }

    /// What `associated` is. That is itself, if all that is known is a bound.
    pub(super) fn project(&mut self, associated: &Ty) -> Answer<Ty> {
        let defs = self.defs;
        let Head::Associated(declared) = associated.head else { return Answer::Yes(associated.clone()) };
        let Some(def) = defs.container(declared) else { return Answer::No };
        let (inherited, own) = associated.args.split_at(defs.generics(declared).inherited);
        self.select(&TraitRef::new(def, inherited.iter().cloned())).then(|source| match source {
            Source::Impl(block, args) => {
                let written = defs.accept(&defs.aliased(defs.child(block, defs.name(declared))?));
                Some(self.normalize(&written.substitute(&[&args, own].concat())))
            }
            Source::Builtin(output) => output,
            Source::Bound => {
                let associated = self.table.resolve(associated);
                let stated = self.bounds_on(&associated.arg(0)).into_iter().find_map(|bound| match bound {
                    Predicate::Equals(known, ty) if self.table.unify(&known, &associated) => Some(ty),
                    _ => None,
                });
                Some(stated.unwrap_or(associated))
            }
        })
    }

    /// The associated type at this path in the library, for these arguments of its trait.
    pub fn associated(&mut self, path: &str, args: impl IntoIterator<Item = Ty>) -> Ty {
        self.normalize(&Head::Associated(self.defs.lang(path)).of(args))
    }
}
