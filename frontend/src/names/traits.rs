//! Which traits are in scope, so that their methods can be called.

use super::{Names, Namespace, Res, ScopeId, external};
use rustc_hash::FxHashSet;

/// One search for one trait.
struct Search<'s> {
    /// Its name where it is defined.
    name: &'s str,
    is_it: &'s dyn Fn(&Res) -> bool,
    from: ScopeId,
    visited: FxHashSet<ScopeId>,
}

impl Names<'_> {
    /// Whether the trait that `is_it` picks out is in scope at `from`, under its own `name` or any other.
    pub fn has_trait_in_scope(&self, from: ScopeId, name: &str, is_it: &dyn Fn(&Res) -> bool) -> bool {
        if external::prelude(name, Namespace::Type).is_some_and(|path| is_it(&Res::External(path))) {
            return true;
        }
        let (module, mut search) =
            (self.module_of(from), Search { name, is_it, from, visited: Default::default() });
        let mut scopes = self.outwards(from).take_while(|&scope| self.is_within(scope, module));
        scopes.any(|scope| self.offers_trait(scope, &mut search))
    }

    fn offers_trait(&self, scope: ScopeId, search: &mut Search) -> bool {
        if !search.visited.insert(scope) {
            return false;
        }
        let (here, from, is_it) = (&self.scopes[scope.0], search.from, search.is_it);
        let sees = |visible_in: Option<ScopeId>| visible_in.is_none_or(|module| self.is_within(from, module));
        let target = |index: &usize| {
            let import = &self.imports[*index];
            import.targets[Namespace::Type as usize]
                .as_ref()
                .ok()?
                .as_ref()
                .filter(|_| sees(import.visible_in))
        };
        let mut defined = here.defined.get(&(search.name.to_owned(), Namespace::Type)).into_iter().flatten();
        defined.any(|definition| sees(definition.visible_in) && is_it(&definition.res))
            || here.imports.values().flatten().filter_map(target).any(is_it)
            || here.globs.iter().filter_map(target).any(|module| match module {
                Res::Item(id, _) => self.offers_trait(self.item(*id).scope, search),
                Res::External(path) => {
                    external::exports(path, search.name) == Some(true)
                        && is_it(&Res::External(external::join(path, search.name)))
                }
                Res::Generic(..) | Res::SelfType(..) => false,
            })
    }
}
