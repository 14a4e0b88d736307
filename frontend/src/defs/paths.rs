//! From a path to an item, in the user's crate or through it in the library.

use super::{Defs, Site};
use crate::names::{Namespace, Res, is_understood};
use crate::ty::{DefId, Head, Int, Ty};
use vislin_model::Diagnostic;

/// What the front of a path names, and the segments after it, which take types to resolve.
#[derive(Clone, Debug)]
pub struct Resolved {
    pub base: Base,
    pub rest: Vec<String>,
}

#[derive(Clone, Debug)]
pub enum Base {
    Def(DefId),
    Primitive(Ty),
    Generic(String),
    /// `Self`, in this impl, trait, struct or enum.
    SelfType(DefId),
    /// The canonical path of something in another crate that the library lacks.
    Unknown(String),
}

impl Defs<'_> {
    pub fn resolve(
        &self,
        site: Site,
        path: &syn::Path,
        namespace: Namespace,
    ) -> Result<Resolved, Diagnostic> {
        Ok(self.follow(site.owner, self.names(site.owner).resolve(site.scope, path, namespace)?, namespace))
    }

    /// `res` is an answer of the crate that `within` is in.
    pub fn follow(&self, within: DefId, res: Res, namespace: Namespace) -> Resolved {
        let (base, rest) = match res {
            Res::Item(item, rest) => (Base::Def(DefId { item, ..within }), rest),
            Res::SelfType(item, rest) => (Base::SelfType(DefId { item, ..within }), rest),
            Res::Generic(name, rest) => (Base::Generic(name), rest),
            Res::External(path) => {
                let known = is_understood(&path).then(|| self.in_library(&path, namespace)).flatten();
                return known.unwrap_or(Resolved { base: Base::Unknown(path), rest: Vec::new() });
            }
        };
        Resolved { base, rest }
    }

    fn in_library(&self, path: &str, namespace: Namespace) -> Option<Resolved> {
        self.paths.get(&format!("{path}{}", namespace as usize), || {
            let mut segments = path.split("::");
            let primitive = match segments.next()? {
                "bool" => Some(Head::Bool),
                "str" => Some(Head::Str),
                other => Int::named(other).map(Head::Int),
            };
            if let Some(head) = primitive {
                let rest = segments.map(str::to_owned).collect();
                return Some(Resolved { base: Base::Primitive(head.into()), rest });
            }
            let Res::Item(item, rest) = self.library.resolve_absolute(path, namespace)? else { return None };
            Some(Resolved { base: Base::Def(DefId { is_library: true, item }), rest })
        })
    }

    /// An item that the language itself calls for, by its path in the library.
    pub fn lang(&self, path: &str) -> DefId {
        let found = [Namespace::Type, Namespace::Value].into_iter().find_map(|it| self.in_library(path, it));
        let def = found.and_then(|Resolved { base, rest }| match (base, rest.first()) {
            (Base::Def(def), None) => Some(def),
            (Base::Def(def), Some(name)) => self.child(def, name),
            _ => None,
        });
        def.unwrap_or_else(|| panic!("the library has `{path}`"))
    }

    pub fn lang_type(&self, path: &str, args: impl IntoIterator<Item = Ty>) -> Ty {
        Head::Adt(self.lang(path)).of(args)
    }

    /// Whether the methods of the trait `def` can be called at `site`.
    pub fn is_in_scope(&self, site: Site, def: DefId) -> bool {
        let is_it = |res: &Res| matches!(self.follow(site.owner, res.clone(), Namespace::Type), Resolved { base: Base::Def(found), .. } if found == def);
        (site.owner.is_library && def.is_library && self.name(def) != "ClauseIterator")
            || self.has_flag(def, "inherent")
            || self.names(site.owner).has_trait_in_scope(site.scope, self.name(def), &is_it)
    }

    /// Whether code at `site` may use something of `owner`'s that is private to the module `visible_in`.
    pub fn can_see(&self, site: Site, owner: DefId, visible_in: Option<crate::names::ScopeId>) -> bool {
        site.owner.is_library
            || visible_in.is_none_or(|module| !owner.is_library && self.user.is_within(site.scope, module))
    }
}
