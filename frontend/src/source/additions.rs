//! Refuses what `cfg(vislin)` adds if that could change the meaning of the code that ships.

use super::strip::is_only_for_vislin;
use super::{Crate, is_word, name_of};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::BTreeSet;
use syn::visit::{self, Visit};
use syn::{Ident, Item, Visibility};
use vislin_model::Diagnostic;

pub fn check(krate: &Crate) -> Vec<Diagnostic> {
    let mut checker = Checker { krate, module: &krate.root.items, is_added: false, errors: Vec::new() };
    checker.visit_file(&krate.root);
    checker.errors
}

struct Checker<'a> {
    krate: &'a Crate,
    module: &'a [Item],
    /// It is inside an item that does not ship.
    is_added: bool,
    errors: Vec<Diagnostic>,
}

/// The attributes of an item, and its name if it has one.
fn head(item: &Item) -> (&[syn::Attribute], Option<(&Visibility, &Ident)>) {
    macro_rules! heads {
        ($($named:ident)*; $($unnamed:ident)*) => {
            match item {
                $(Item::$named(it) => (&it.attrs, Some((&it.vis, &it.ident))),)*
                $(Item::$unnamed(it) => (&it.attrs, None),)*
                Item::Fn(it) => (&it.attrs, Some((&it.vis, &it.sig.ident))),
                _ => (&[], None),
            }
        };
    }
    heads!(Const Enum Mod Static Struct Trait TraitAlias Type Union; ExternCrate ForeignMod Impl Macro Use)
}

impl Checker<'_> {
    fn refuse(&mut self, at: &impl syn::spanned::Spanned, what: &str, help: &str) {
        let message = format!("under `cfg(vislin)`, {what} could change what the code that ships means");
        self.errors.push(Diagnostic::new(self.krate.span(at), message, help));
    }

    /// A name that shipped code never spells hides nothing from it.
    fn check_name(&mut self, name: &Ident, is_private: bool) {
        let mut shipped = ShippedWords(BTreeSet::new());
        let reach = if is_private { self.module } else { &self.krate.root.items };
        reach.iter().for_each(|item| shipped.visit_item(item));
        if shipped.0.contains(&name_of(name)) {
            self.refuse(name, &format!("the name `{name}`"), "choose a name which that code does not use");
        }
    }

    fn check_impl(&mut self, block: &syn::ItemImpl) {
        let named = match &*block.self_ty {
            syn::Type::Path(syn::TypePath { qself: None, path }) if path.segments.len() == 1 => {
                Some(name_of(&path.segments[0].ident))
            }
            _ => None,
        };
        let is_named = |name: &Ident| Some(name_of(name)) == named;
        let declares_it = |item: &Item| {
            let (attrs, name) = head(item);
            matches!(item, Item::Struct(_) | Item::Enum(_))
                && name.is_some_and(|(_, name)| is_named(name))
                && (self.is_added || is_only_for_vislin(attrs))
        };
        if self.module.iter().any(declares_it) && !block.generics.type_params().any(|it| is_named(&it.ident))
        {
            return;
        }
        if block.trait_.is_some() {
            return self.refuse(
                &block.self_ty,
                "this impl",
                "implement traits only for the types that are added beside it",
            );
        }
        for item in &block.items {
            match item {
                syn::ImplItem::Fn(it) => self.check_name(&it.sig.ident, false),
                syn::ImplItem::Const(it) => self.check_name(&it.ident, false),
                other => self.refuse(other, "this item", "add only functions and constants"),
            }
        }
    }
}

impl<'a> Visit<'a> for Checker<'a> {
    fn visit_item(&mut self, item: &'a Item) {
        let ((attrs, name), outer) = (head(item), (self.module, self.is_added));
        let starts_here = !self.is_added && is_only_for_vislin(attrs);
        match (item, name) {
            (Item::Impl(block), _) if starts_here || self.is_added => self.check_impl(block),
            (_, Some((visibility, name)))
                if starts_here && !attrs.iter().any(|it| is_word(it.path(), "macro_use")) =>
            {
                self.check_name(name, matches!(visibility, Visibility::Inherited))
            }
            _ if starts_here => {
                self.refuse(item, "this item", "write out the paths, or move it into a module that is added")
            }
            _ => {}
        }
        match item {
            Item::Mod(syn::ItemMod { content: Some((_, items)), .. }) => self.module = items,
            // The types of a block are not looked for.
            _ => self.module = &[],
        }
        self.is_added |= starts_here;
        visit::visit_item(self, item);
        (self.module, self.is_added) = outer;
    }
}

/// The words of the code that ships, less those in attributes.
struct ShippedWords(BTreeSet<String>);

impl Visit<'_> for ShippedWords {
    fn visit_item(&mut self, item: &Item) {
        if !is_only_for_vislin(head(item).0) {
            visit::visit_item(self, item);
        }
    }

    fn visit_attribute(&mut self, _: &syn::Attribute) {}

    fn visit_ident(&mut self, word: &Ident) {
        self.0.insert(name_of(word));
    }

    fn visit_token_stream(&mut self, tokens: &TokenStream) {
        let mut follows_hash = false;
        for token in tokens.clone() {
            match &token {
                TokenTree::Group(group) if follows_hash && group.delimiter() == Delimiter::Bracket => {}
                TokenTree::Group(group) => self.visit_token_stream(&group.stream()),
                TokenTree::Ident(word) => self.visit_ident(word),
                _ => {}
            }
            follows_hash = matches!(token, TokenTree::Punct(mark) if mark.as_char() == '#');
        }
    }
}
