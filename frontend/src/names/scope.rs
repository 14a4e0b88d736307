//! Modules, blocks and generic parameter lists: the places that hold names.

use super::lookup::{Doubt, Lookup};
use super::macros::Definable;
use super::{ItemId, Names, Res};
use rustc_hash::FxHashMap;
use vislin_model::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScopeId(pub(super) usize);

impl ScopeId {
    pub const ROOT: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    /// Types, traits and modules. The path of a struct literal or struct pattern is here too.
    Type,
    /// Functions, constants, statics, and the constructors of tuple and unit structs.
    Value,
    /// `name!`
    Macro,
    /// `#[name]` and `#[derive(Name)]`
    Attribute,
}

impl Namespace {
    pub(super) const ALL: [Self; 4] = [Self::Type, Self::Value, Self::Macro, Self::Attribute];
}

#[derive(Default)]
pub(super) struct Scope {
    pub parent: Option<ScopeId>,
    /// Set if this is a module, whose code does not see the names of `parent`.
    pub module: Option<ItemId>,
    pub defined: FxHashMap<(String, Namespace), Vec<Definition>>,
    /// Indices into `Names::imports`, by the name that they bind.
    pub imports: FxHashMap<String, Vec<usize>>,
    pub globs: Vec<usize>,
    /// Names that may be defined here, out of sight.
    pub hidden: Vec<(Definable, Doubt)>,
}

pub(super) struct Definition {
    pub res: Res,
    pub visible_in: Option<ScopeId>,
    pub undecided: Option<Span>,
}

/// A path as it stands in the source.
#[derive(Clone)]
pub(super) struct Written {
    /// It starts with `::`.
    pub global: bool,
    pub segments: Vec<String>,
}

/// One leaf of a `use` tree.
pub(super) struct Import {
    pub scope: ScopeId,
    pub path: Written,
    pub span: Span,
    /// A glob, or `a::{self}`.
    pub types_only: bool,
    pub visible_in: Option<ScopeId>,
    pub undecided: Option<Span>,
    /// What the path names in each namespace, as far as is known yet.
    pub targets: [Lookup; 4],
}

impl Names<'_> {
    /// `scope` and the scopes around it, out to the crate's root.
    pub(super) fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |scope| self.scopes[scope.0].parent)
    }

    /// `name`, and every name that a `use .. as ..` anywhere gives to something so called.
    pub fn spellings(&self, name: &str) -> Vec<String> {
        let mut spellings = vec![name.to_owned()];
        let mut next = 0;
        while let Some(renames) = spellings.get(next).map(|name| self.renames.get(name)) {
            for rename in renames.into_iter().flatten() {
                if !spellings.contains(rename) {
                    spellings.push(rename.clone());
                }
            }
            next += 1;
        }
        spellings
    }

    /// The module that `scope` is, or is in.
    pub fn module_of(&self, scope: ScopeId) -> ScopeId {
        self.outwards(scope).find(|scope| self.scopes[scope.0].module.is_some()).unwrap_or(ScopeId::ROOT)
    }

    pub(super) fn parent_module(&self, scope: ScopeId) -> Option<ScopeId> {
        self.scopes[self.module_of(scope).0].parent.map(|parent| self.module_of(parent))
    }

    /// Whether `inner` is `outer` or lies inside it, and so may use what is private to it.
    pub fn is_within(&self, inner: ScopeId, outer: ScopeId) -> bool {
        self.outwards(inner).any(|scope| scope == outer)
    }

    /// The module inside which something declared in `scope` can be named, or `None` if it is `pub`.
    pub fn visible_in(&self, scope: ScopeId, visibility: &syn::Visibility) -> Option<ScopeId> {
        let here = self.module_of(scope);
        let path = match visibility {
            syn::Visibility::Public(_) => return None,
            syn::Visibility::Inherited => return Some(here),
            syn::Visibility::Restricted(restricted) => super::written(&restricted.path).segments,
        };
        // The path can only name a module around this one, so its length says which.
        let mut around: Vec<_> =
            std::iter::successors(Some(here), |&inner| self.parent_module(inner)).collect();
        around.reverse();
        let relative = matches!(path.first().map(String::as_str), Some("self" | "super"));
        let depth = path.iter().fold(if relative { around.len() - 1 } else { 0 }, |depth, segment| {
            match segment.as_str() {
                "crate" | "self" => depth,
                "super" => depth.saturating_sub(1),
                _ => depth + 1,
            }
        });
        Some(around.get(depth).copied().unwrap_or(here))
    }
}
