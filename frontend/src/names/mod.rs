//! What each name in the crate means.
//!
//! [`Names::resolve`] takes a path and the [`ScopeId`] that it is written in, and gives a [`Res`].
//! An item's own paths are written in [`Item::scope`]; pass through [`Names::enter`] at each block.
//! Local variables are the caller's business: look among them first.
//!
//! When a name could mean something that cannot be seen from here, because of a glob import from an
//! unknown crate, a macro or a `cfg`, the answer is an error and never a guess. The crate is taken to
//! compile, so a name that rustc would call ambiguous may resolve.

mod attributes;
mod collect;
mod external;
mod impls;
mod item;
mod lookup;
mod macros;
mod scope;
#[cfg(test)]
mod tests;
mod traits;

pub use attributes::{Annotation, AttributeKind};
pub use external::{is_understood, is_well_known};
pub use item::{Function, Item, ItemId, ItemKind};
pub use macros::MacroSource;
pub use scope::{Namespace, ScopeId};

use crate::source::{Crate, Input, name_of};
use lookup::{Doubt, Stage};
use rustc_hash::FxHashMap;
use scope::{Import, Scope};
use syn::spanned::Spanned;
use vislin_model::{Diagnostic, Span};

/// What a path names. A `Vec<String>` holds the segments left over, which take types to resolve:
/// a variant, or an associated function or constant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Res {
    /// An item of this crate. Aliases are not followed. An imported variant is its enum and its name.
    Item(ItemId, Vec<String>),
    /// The whole canonical path of something in another crate, without generic arguments:
    /// `std::sync::atomic::AtomicU64::new`, `std::option::Option::Some`, `std::vec` (the macro),
    /// `crossbeam_epoch::pin`, `u64`, `u64::MAX`. Nothing says that it exists.
    External(String),
    /// A type or const parameter of an enclosing item.
    Generic(String, Vec<String>),
    /// `Self`, in this impl, trait, struct or enum.
    SelfType(ItemId, Vec<String>),
}

/// The items and scopes of one crate.
pub struct Names<'a> {
    pub krate: &'a Crate,
    pub input: &'a Input,
    /// If there are any, no answer can be relied on.
    pub errors: Vec<Diagnostic>,
    items: Vec<Item<'a>>,
    scopes: Vec<Scope>,
    imports: Vec<Import>,
    /// For each `use a as b`, from `a` to `b`.
    renames: FxHashMap<String, Vec<String>>,
    /// The blocks that declare items, by their opening brace.
    blocks: FxHashMap<Span, Option<ScopeId>>,
    /// Every `macro_rules!`, wherever it is.
    macro_rules: FxHashMap<String, Vec<ItemId>>,
    /// The crates under `#[macro_use]`.
    macro_crates: Vec<(String, Span)>,
    /// What `extern crate` at the root adds to every scope.
    extern_crates: FxHashMap<String, Result<Res, Doubt>>,
    impls: FxHashMap<ItemId, Vec<ItemId>>,
}

impl<'a> Names<'a> {
    pub fn new(krate: &'a Crate, input: &'a Input) -> Self {
        let mut names = Self {
            krate,
            input,
            errors: Vec::new(),
            items: Vec::new(),
            scopes: Vec::new(),
            imports: Vec::new(),
            renames: FxHashMap::default(),
            blocks: FxHashMap::default(),
            macro_rules: FxHashMap::default(),
            macro_crates: Vec::new(),
            extern_crates: FxHashMap::default(),
            impls: FxHashMap::default(),
        };
        collect::collect(&mut names);
        names.resolve_imports();
        if names.note_item_macros() {
            names.resolve_imports();
        }
        names.index_impls();
        names
    }

    pub fn item(&self, id: ItemId) -> &Item<'a> {
        &self.items[id.0]
    }

    /// Every item in source order, with those inside impls, traits and function bodies.
    pub fn items(&self) -> impl Iterator<Item = (ItemId, &Item<'a>)> {
        self.items.iter().enumerate().map(|(index, item)| (ItemId(index), item))
    }

    /// The modules whose contents depend on a `cfg` that could not be evaluated.
    pub fn unread_modules(&self) -> impl Iterator<Item = &Item<'a>> {
        let unread = |scope: &&Scope| scope.hidden.iter().any(|(_, doubt)| matches!(doubt, Doubt::Cfg(_)));
        self.scopes.iter().filter(unread).filter_map(|scope| Some(self.item(scope.module?)))
    }

    /// Short for [`Crate::span`].
    pub fn span(&self, syntax: &impl Spanned) -> Span {
        self.krate.span(syntax)
    }

    /// The scope of the statements of `block`, which stands in `outer`. It fails on a block that
    /// declares items inside a macro's or an attribute's arguments.
    pub fn enter(&self, outer: ScopeId, block: &syn::Block) -> Result<ScopeId, Diagnostic> {
        let Some(item) = block.stmts.iter().find(|stmt| matches!(stmt, syn::Stmt::Item(_))) else {
            return Ok(outer);
        };
        self.blocks.get(&self.span(&block.brace_token.span.open())).copied().flatten().ok_or_else(|| {
            let message = "an item inside a macro call or a clause is not supported";
            Diagnostic::new(self.span(item), message, "move it out to the function or the module")
        })
    }

    /// Resolves `path`, whose last segment is in `namespace`. Generic arguments are ignored.
    pub fn resolve(&self, scope: ScopeId, path: &syn::Path, namespace: Namespace) -> Result<Res, Diagnostic> {
        let written = written(path);
        let shown = || written.segments.join("::");
        match self.resolve_path(scope, &written, namespace, Stage::Late) {
            Ok(Some(res)) => Ok(res),
            Ok(None) => {
                let message = format!("cannot find `{}` in this scope", shown());
                Err(Diagnostic::new(self.span(path), message, "define it or import it by name"))
            }
            Err(doubt) => Err(doubt.diagnostic(self.span(path), &shown())),
        }
    }

    /// Resolves a path from the crate's root.
    pub fn resolve_absolute(&self, path: &str, namespace: Namespace) -> Option<Res> {
        let segments = ["crate"].into_iter().chain(path.split("::")).map(str::to_owned).collect();
        let path = scope::Written { global: false, segments };
        self.resolve_path(ScopeId::ROOT, &path, namespace, Stage::Late).ok().flatten()
    }

    /// What a lone identifier in a pattern matches against: a constant, a unit struct or a variant
    /// such as `None`. If it is none of those, it binds a variable.
    pub fn resolve_pattern(&self, scope: ScopeId, ident: &syn::Ident) -> Result<Option<Res>, Diagnostic> {
        let name = name_of(ident);
        let found = self.lookup_lexical(scope, &name, Namespace::Value, Stage::Late);
        Ok(found.map_err(|doubt| doubt.diagnostic(self.span(ident), &name))?.filter(|res| match res {
            Res::Item(item, _) => !matches!(self.item(*item).kind, ItemKind::Fn(_)),
            Res::External(path) => external::may_be_constant(path),
            Res::Generic(..) | Res::SelfType(..) => true,
        }))
    }
}

fn written(path: &syn::Path) -> scope::Written {
    let segments = path.segments.iter().map(|segment| name_of(&segment.ident)).collect();
    scope::Written { global: path.leading_colon.is_some(), segments }
}
