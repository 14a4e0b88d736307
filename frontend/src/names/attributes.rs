//! Tells vislin's attributes from the compiler's and from other crates'.

use super::lookup::Stage;
use super::{ItemId, ItemKind, Names, Namespace, Res, ScopeId, written};
pub use vislin_syntax::Kind as Annotation;

/// The compiler's own attributes that rewrite nothing. No import can shadow them.
const BUILT_IN: &[&str] = &[
    "allow",
    "automatically_derived",
    "cold",
    "default",
    "deny",
    "deprecated",
    "doc",
    "expect",
    "export_name",
    "feature",
    "forbid",
    "ignore",
    "inline",
    "link_section",
    "macro_export",
    "macro_use",
    "must_use",
    "no_main",
    "no_mangle",
    "no_std",
    "non_exhaustive",
    "path",
    "recursion_limit",
    "repr",
    "should_panic",
    "target_feature",
    "track_caller",
    "unsafe",
    "used",
    "warn",
];
const TOOLS: &[&str] = &["clippy", "diagnostic", "rust_analyzer", "rustfmt"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AttributeKind {
    Vislin(Annotation),
    /// `doc`, `inline`, `allow`, `rustfmt::skip` and the like.
    BuiltIn,
    /// See [`Names::derives`].
    Derive,
    /// A `cfg` or `cfg_attr` that could not be evaluated.
    Undecided,
    /// Another crate's, or one that does not resolve. It could rewrite what it is on.
    Foreign,
}

impl Names<'_> {
    pub fn attribute(&self, scope: ScopeId, attr: &syn::Attribute) -> AttributeKind {
        let path = written(attr.path());
        match path.segments.iter().map(String::as_str).collect::<Vec<_>>().as_slice() {
            _ if path.global => {}
            ["cfg" | "cfg_attr"] => return AttributeKind::Undecided,
            [name] if BUILT_IN.contains(name) => return AttributeKind::BuiltIn,
            // The enclosing macro erases these by their bare names, so they need no import.
            [name @ ("lin" | "invariant" | "vis" | "requires")]
                if let Some(inert) = Annotation::from_name(name)
                    && (inert != Annotation::Requires || self.is_undefined(scope, attr)) =>
            {
                return AttributeKind::Vislin(inert);
            }
            _ => {}
        }
        let Some(resolved) = self.attribute_path(scope, attr.path()) else { return AttributeKind::Foreign };
        match resolved.split_once("::") {
            Some(("vislin", name)) => {
                Annotation::from_name(name).map_or(AttributeKind::Foreign, AttributeKind::Vislin)
            }
            Some(("std", "derive")) => AttributeKind::Derive,
            Some((tool, _)) if TOOLS.contains(&tool) => AttributeKind::BuiltIn,
            _ => AttributeKind::Foreign,
        }
    }

    /// Whether nothing in scope has the attribute's name.
    pub fn is_undefined(&self, scope: ScopeId, attr: &syn::Attribute) -> bool {
        let found = self.resolve_path(scope, &written(attr.path()), Namespace::Attribute, Stage::Early);
        matches!(found, Ok(None)) && !attr.path().is_ident("cfg") && !attr.path().is_ident("cfg_attr")
    }

    /// Whether `id` is a struct with `#[object]`.
    pub fn is_object(&self, id: ItemId) -> bool {
        let item = self.item(id);
        matches!(item.kind, ItemKind::Struct(_))
            && self.annotations(item.scope, item.attrs).any(|(kind, _)| kind == Annotation::Object)
    }

    pub fn is_unverified(&self, id: ItemId) -> bool {
        let item = self.item(id);
        self.annotations(item.scope, item.attrs).any(|(kind, _)| kind == Annotation::Unverified)
    }

    /// Those of `attrs` that are vislin's.
    pub fn annotations<'t>(
        &self,
        scope: ScopeId,
        attrs: &'t [syn::Attribute],
    ) -> impl Iterator<Item = (Annotation, &'t syn::Attribute)> {
        attrs.iter().filter_map(move |attr| match self.attribute(scope, attr) {
            AttributeKind::Vislin(annotation) => Some((annotation, attr)),
            _ => None,
        })
    }

    /// Each macro that `attrs` derive: as written, and its canonical path, such as
    /// `std::cmp::PartialEq`, if it resolves.
    pub fn derives(&self, scope: ScopeId, attrs: &[syn::Attribute]) -> Vec<(syn::Path, Option<String>)> {
        let list = syn::punctuated::Punctuated::<syn::Path, syn::Token![,]>::parse_terminated;
        let derives = attrs.iter().filter(|attr| self.attribute(scope, attr) == AttributeKind::Derive);
        let paths = derives.flat_map(|attr| attr.parse_args_with(list).unwrap_or_default());
        paths.map(|path| (path.clone(), self.attribute_path(scope, &path))).collect()
    }

    fn attribute_path(&self, scope: ScopeId, path: &syn::Path) -> Option<String> {
        match self.resolve_path(scope, &written(path), Namespace::Attribute, Stage::Early) {
            Ok(Some(Res::External(path))) => Some(path),
            _ => None,
        }
    }
}
