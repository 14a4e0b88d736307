//! Walks the crate once, and records its items, scopes and imports.

use super::lookup::Doubt;
use super::macros::Definable;
use super::scope::{Definition, Import, Scope, Written};
use super::{Function, Item, ItemId, ItemKind, Names, Namespace, Res, ScopeId};
use crate::source::{is_word, name_of};
use syn::visit::Visit;
use syn::{Attribute, Generics, Ident, Visibility};
use vislin_model::{Diagnostic, Span};

const TYPE: &[Namespace] = &[Namespace::Type];
const VALUE: &[Namespace] = &[Namespace::Value];
const PRIVATE: &Visibility = &Visibility::Inherited;

pub(super) fn collect(names: &mut Names<'_>) {
    let root = &names.krate.root;
    names.scopes.push(Scope { module: Some(ItemId(0)), ..Scope::default() });
    names.items.push(Item {
        name: String::new(),
        span: Span::default(),
        kind: ItemKind::Module,
        attrs: &root.attrs,
        scope: ScopeId::ROOT,
        parent: None,
        children: Vec::new(),
        visible_in: None,
        undecided: None,
    });
    let mut collector = Collector { names, scope: ScopeId::ROOT, parent: ItemId(0) };
    collector.names.items[0].undecided = collector.undecided(&root.attrs);
    collector.visit_file(root);
}

struct Collector<'n, 'a> {
    names: &'n mut Names<'a>,
    scope: ScopeId,
    parent: ItemId,
}

impl<'a> Collector<'_, 'a> {
    fn new_scope(&mut self) -> ScopeId {
        self.names.scopes.push(Scope { parent: Some(self.scope), ..Scope::default() });
        ScopeId(self.names.scopes.len() - 1)
    }

    /// The `cfg` that leaves it open whether something with these attributes exists.
    fn undecided(&self, attrs: &[Attribute]) -> Option<Span> {
        let may_remove = |attr: &&Attribute| match &attr.meta {
            syn::Meta::List(list) if is_word(&list.path, "cfg_attr") => {
                list.tokens.to_string().contains("cfg")
            }
            meta => is_word(meta.path(), "cfg"),
        };
        attrs.iter().find(may_remove).map(|attr| self.names.span(attr))
    }

    fn define(&mut self, scope: ScopeId, name: &str, namespace: Namespace, definition: Definition) {
        self.names.scopes[scope.0].defined.entry((name.to_owned(), namespace)).or_default().push(definition);
    }

    fn add(&mut self, name: String, span: Span, kind: ItemKind<'a>, attrs: &'a [Attribute]) -> ItemId {
        let id = ItemId(self.names.items.len());
        let undecided = self.undecided(attrs).or(self.names.item(self.parent).undecided);
        let (scope, parent) = (self.new_scope(), Some(self.parent));
        let visible_in = Some(self.names.module_of(self.scope));
        let children = Vec::new();
        self.names.items.push(Item {
            name,
            span,
            kind,
            attrs,
            scope,
            parent,
            children,
            visible_in,
            undecided,
        });
        self.names.items[self.parent.0].children.push(id);
        id
    }

    /// Adds an item, and binds its name in each of `namespaces`.
    fn declare(
        &mut self,
        (attrs, visibility, ident): (&'a [Attribute], &Visibility, &Ident),
        kind: ItemKind<'a>,
        namespaces: &[Namespace],
    ) -> ItemId {
        let name = name_of(ident);
        let id = self.add(name.clone(), self.names.span(ident), kind, attrs);
        let (visible_in, undecided) = (self.names.visible_in(self.scope, visibility), self.undecided(attrs));
        self.names.items[id.0].visible_in = visible_in;
        for &namespace in namespaces {
            let res = Res::Item(id, Vec::new());
            self.define(self.scope, &name, namespace, Definition { res, visible_in, undecided });
        }
        let generics = match kind {
            ItemKind::Struct(item) => &item.generics,
            ItemKind::Enum(item) => &item.generics,
            ItemKind::Union(item) => &item.generics,
            ItemKind::Trait(item) => &item.generics,
            ItemKind::Alias(generics, _) => generics,
            ItemKind::RequiredType(item) => &item.generics,
            ItemKind::Fn(function) => &function.sig.generics,
            _ => return id,
        };
        self.bind_parameters(id, generics);
        id
    }

    fn bind_parameters(&mut self, id: ItemId, generics: &Generics) {
        let types = generics.type_params().map(|param| (name_of(&param.ident), TYPE));
        // In `Array<N>`, a const parameter is parsed as a type.
        let both = &[Namespace::Type, Namespace::Value][..];
        let consts = generics.const_params().map(|param| (name_of(&param.ident), both));
        let mut bound: Vec<_> = types
            .chain(consts)
            .map(|(name, at)| (Res::Generic(name.clone(), Vec::new()), name, at))
            .collect();
        if !matches!(
            self.names.item(id).kind,
            ItemKind::Fn(_) | ItemKind::Alias(..) | ItemKind::RequiredType(_)
        ) {
            bound.push((Res::SelfType(id, Vec::new()), "Self".to_owned(), both));
        }
        for (res, name, namespaces) in bound {
            for &namespace in namespaces {
                let definition = Definition { res: res.clone(), visible_in: None, undecided: None };
                self.define(self.names.item(id).scope, &name, namespace, definition);
            }
        }
    }

    fn inside(&mut self, id: ItemId, visit: impl FnOnce(&mut Self)) {
        let outer = (self.scope, self.parent);
        (self.scope, self.parent) = (self.names.item(id).scope, id);
        visit(self);
        (self.scope, self.parent) = outer;
    }

    fn macro_call(&mut self, call: &'a syn::Macro, attrs: &'a [Attribute]) -> ItemId {
        self.add(String::new(), self.names.span(&call.path), ItemKind::MacroCall(call), attrs)
    }

    /// Syntax that syn passes over could declare anything.
    fn unparsed(&mut self, tokens: &proc_macro2::TokenStream) {
        let message = "this item's syntax is not supported";
        self.names.errors.push(Diagnostic::new(self.names.span(tokens), message, "write it in stable Rust"));
    }

    fn module(&mut self, module: &'a syn::ItemMod) -> ItemId {
        let id = self.declare((&module.attrs, &module.vis, &module.ident), ItemKind::Module, TYPE);
        let Item { scope, span, .. } = *self.names.item(id);
        self.names.scopes[scope.0].module = Some(id);
        if module.content.is_none() {
            self.names.scopes[scope.0].hidden.push((Definable::Anything, Doubt::Cfg(span)));
        }
        id
    }

    fn extern_crate(&mut self, item: &syn::ItemExternCrate) {
        let name = name_of(item.rename.as_ref().map_or(&item.ident, |(_, rename)| rename));
        let res = match item.ident == "self" {
            true => Res::Item(ItemId(0), Vec::new()),
            false => self.names.external_crate(&name_of(&item.ident)),
        };
        if let Res::External(path) = &res
            && item.attrs.iter().any(|attr| quote::quote!(#attr).to_string().contains("macro_use"))
        {
            self.names.macro_crates.push((path.clone(), self.names.span(&item.ident)));
        }
        // `extern crate alloc;` means the same whether or not it is there.
        let undecided = self.undecided(&item.attrs).filter(|_| item.rename.is_some());
        if self.scope == ScopeId::ROOT {
            let known = undecided.map_or(Ok(res.clone()), |span| Err(Doubt::Cfg(span)));
            self.names.extern_crates.insert(name.clone(), known);
        }
        let visible_in = self.names.visible_in(self.scope, &item.vis);
        self.define(self.scope, &name, Namespace::Type, Definition { res, visible_in, undecided });
    }

    fn use_tree(&mut self, item: &syn::ItemUse, tree: &syn::UseTree, mut segments: Vec<String>) {
        let (ident, rename) = match tree {
            syn::UseTree::Path(path) => {
                segments.push(name_of(&path.ident));
                return self.use_tree(item, &path.tree, segments);
            }
            syn::UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.use_tree(item, tree, segments.clone()));
            }
            syn::UseTree::Name(leaf) => (Some(&leaf.ident), None),
            syn::UseTree::Rename(leaf) => (Some(&leaf.ident), Some(name_of(&leaf.rename))),
            syn::UseTree::Glob(_) => (None, None),
        };
        let last = ident.filter(|&ident| ident != "self" || segments.is_empty());
        segments.extend(last.map(name_of));
        if let (Some(original), Some(rename)) = (segments.last(), &rename) {
            self.names.renames.entry(original.clone()).or_default().push(rename.clone());
        }
        let index = self.names.imports.len();
        let scope = &mut self.names.scopes[self.scope.0];
        match ident.and(rename.or(segments.last().cloned())) {
            Some(name) => scope.imports.entry(name).or_default().push(index),
            None => scope.globs.push(index),
        }
        self.names.imports.push(Import {
            scope: self.scope,
            path: Written { global: item.leading_colon.is_some(), segments },
            span: self.names.span(tree),
            types_only: last.is_none(),
            visible_in: self.names.visible_in(self.scope, &item.vis),
            undecided: self.undecided(&item.attrs),
            targets: [const { Ok(None) }; 4],
        });
    }
}

/// What every named item has.
macro_rules! head {
    ($item:ident) => {
        (&$item.attrs, &$item.vis, &$item.ident)
    };
}

impl<'a> Visit<'a> for Collector<'_, 'a> {
    fn visit_item(&mut self, item: &'a syn::Item) {
        let id = match item {
            syn::Item::Const(it) => self.declare(head!(it), ItemKind::Const(&it.ty, &it.expr), VALUE),
            syn::Item::Enum(it) => self.declare(head!(it), ItemKind::Enum(it), TYPE),
            syn::Item::Static(it) => self.declare(head!(it), ItemKind::Static(it), VALUE),
            syn::Item::Trait(it) => self.declare(head!(it), ItemKind::Trait(it), TYPE),
            syn::Item::TraitAlias(it) => self.declare(head!(it), ItemKind::Opaque, TYPE),
            syn::Item::Type(it) => self.declare(head!(it), ItemKind::Alias(&it.generics, &it.ty), TYPE),
            syn::Item::Union(it) => self.declare(head!(it), ItemKind::Union(it), TYPE),
            syn::Item::Struct(it) => {
                let named = matches!(it.fields, syn::Fields::Named(_));
                let namespaces = if named { TYPE } else { &[Namespace::Type, Namespace::Value] };
                self.declare(head!(it), ItemKind::Struct(it), namespaces)
            }
            syn::Item::Fn(it) => {
                let function = Function { sig: &it.sig, body: Some(&it.block) };
                self.declare((&it.attrs, &it.vis, &it.sig.ident), ItemKind::Fn(function), VALUE)
            }
            syn::Item::Impl(it) => {
                let id = self.add(String::new(), self.names.span(&it.self_ty), ItemKind::Impl(it), &it.attrs);
                self.bind_parameters(id, &it.generics);
                id
            }
            syn::Item::Macro(syn::ItemMacro { ident: Some(ident), attrs, mac, .. }) => {
                let id = self.declare((attrs, PRIVATE, ident), ItemKind::MacroRules(mac), &[]);
                return self.names.macro_rules.entry(name_of(ident)).or_default().push(id);
            }
            syn::Item::Macro(it) => self.macro_call(&it.mac, &it.attrs),
            syn::Item::Mod(it) => self.module(it),
            syn::Item::ExternCrate(it) => return self.extern_crate(it),
            syn::Item::Use(it) => return self.use_tree(it, &it.tree, Vec::new()),
            syn::Item::ForeignMod(it) => return syn::visit::visit_item_foreign_mod(self, it),
            other => return self.unparsed(&quote::quote!(#other)),
        };
        self.inside(id, |this| syn::visit::visit_item(this, item));
    }

    fn visit_impl_item(&mut self, item: &'a syn::ImplItem) {
        let id = match item {
            syn::ImplItem::Const(it) => self.declare(head!(it), ItemKind::Const(&it.ty, &it.expr), &[]),
            syn::ImplItem::Type(it) => self.declare(head!(it), ItemKind::Alias(&it.generics, &it.ty), &[]),
            syn::ImplItem::Fn(it) => {
                let function = Function { sig: &it.sig, body: Some(&it.block) };
                self.declare((&it.attrs, &it.vis, &it.sig.ident), ItemKind::Fn(function), &[])
            }
            syn::ImplItem::Macro(it) => self.macro_call(&it.mac, &it.attrs),
            other => return self.unparsed(&quote::quote!(#other)),
        };
        self.inside(id, |this| syn::visit::visit_impl_item(this, item));
    }

    fn visit_trait_item(&mut self, item: &'a syn::TraitItem) {
        let id = match item {
            syn::TraitItem::Const(it) => {
                let kind = match &it.default {
                    Some((_, value)) => ItemKind::Const(&it.ty, value),
                    None => ItemKind::RequiredConst(&it.ty),
                };
                self.declare((&it.attrs, PRIVATE, &it.ident), kind, &[])
            }
            syn::TraitItem::Type(it) => {
                self.declare((&it.attrs, PRIVATE, &it.ident), ItemKind::RequiredType(it), &[])
            }
            syn::TraitItem::Fn(it) => {
                let function = Function { sig: &it.sig, body: it.default.as_ref() };
                self.declare((&it.attrs, PRIVATE, &it.sig.ident), ItemKind::Fn(function), &[])
            }
            syn::TraitItem::Macro(it) => self.macro_call(&it.mac, &it.attrs),
            other => return self.unparsed(&quote::quote!(#other)),
        };
        self.inside(id, |this| syn::visit::visit_trait_item(this, item));
    }

    fn visit_foreign_item(&mut self, item: &'a syn::ForeignItem) {
        match item {
            syn::ForeignItem::Fn(it) => {
                _ = self.declare((&it.attrs, &it.vis, &it.sig.ident), ItemKind::Opaque, VALUE)
            }
            syn::ForeignItem::Static(it) => _ = self.declare(head!(it), ItemKind::Opaque, VALUE),
            syn::ForeignItem::Type(it) => _ = self.declare(head!(it), ItemKind::Opaque, TYPE),
            syn::ForeignItem::Macro(it) => _ = self.macro_call(&it.mac, &it.attrs),
            // syn leaves `safe fn` and `safe static` as tokens.
            other => {
                let hidden =
                    (Definable::declared_in(quote::quote!(#other)), Doubt::Macro(self.names.span(other)));
                self.names.scopes[self.scope.0].hidden.push(hidden);
            }
        }
    }

    fn visit_block(&mut self, block: &'a syn::Block) {
        let outer = self.scope;
        if block.stmts.iter().any(|stmt| matches!(stmt, syn::Stmt::Item(_))) {
            self.scope = self.new_scope();
            // A macro can write one block twice, and its place then does not tell which is meant.
            let entry = self.names.blocks.entry(self.names.span(&block.brace_token.span.open()));
            entry.and_modify(|scope| *scope = None).or_insert(Some(self.scope));
        }
        syn::visit::visit_block(self, block);
        self.scope = outer;
    }
}
