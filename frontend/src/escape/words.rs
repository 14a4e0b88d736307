//! The crate as bags of words: all that can be known of a macro without expanding it.

use super::walk;
use crate::names::{Item, ItemId, ItemKind, MacroSource, Names, Res};
use crate::source::name_of;
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use rustc_hash::{FxHashMap, FxHashSet};
use syn::visit::Visit;
use vislin_model::Span;

/// Identifiers, and the numbers that could name a field.
#[derive(Clone, Default)]
pub struct Words(FxHashSet<String>);

impl Words {
    pub fn of(syntax: &impl ToTokens) -> Self {
        let mut words = Self::default();
        words.add(syntax.to_token_stream());
        words
    }

    fn add(&mut self, tokens: TokenStream) {
        for token in tokens {
            match token {
                TokenTree::Ident(ident) => _ = self.0.insert(name_of(&ident)),
                TokenTree::Group(group) => self.add(group.stream()),
                // `x.0.1` ends in one token.
                TokenTree::Literal(literal) => {
                    let text = literal.to_string();
                    if text.starts_with(|c: char| c.is_ascii_digit()) {
                        self.0.extend(text.split('.').map(str::to_owned));
                    }
                }
                TokenTree::Punct(_) => {}
            }
        }
    }

    pub fn has(&self, word: &str) -> bool {
        self.0.contains(word)
    }

    pub fn has_any(&self, words: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
        words.into_iter().any(|word| self.has(word.as_ref()))
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }
}

pub struct MacroCall {
    /// The item that it is in, or is.
    pub within: ItemId,
    pub span: Span,
    /// All that [`Index::expand`] finds.
    pub words: Words,
    /// It stands among items, and its rules are in another crate.
    pub unknown_item: bool,
}

pub struct Index {
    /// The words in the rules of the `macro_rules!` of each name.
    rules: FxHashMap<String, Words>,
    /// For each item, the words that say what types it deals in: all but a body or a value.
    pub interfaces: Vec<(ItemId, Words)>,
    /// The calls that could expand to an impl or an exported function.
    pub macro_calls: Vec<MacroCall>,
    /// The `type` items that stand for each struct or enum.
    pub aliases: FxHashMap<ItemId, Vec<ItemId>>,
    /// The words in the header of each impl that has, or could have, an associated type.
    pub converting: Words,
    /// The methods that the crate's traits declare, by name.
    pub trait_methods: FxHashMap<String, Vec<ItemId>>,
}

impl Index {
    pub fn new(names: &Names) -> Self {
        let interfaces = names.items().map(|(id, item)| (id, Words::of(&interface(item)))).collect();
        let mut index = Self {
            rules: FxHashMap::default(),
            interfaces,
            macro_calls: Vec::new(),
            aliases: FxHashMap::default(),
            converting: Words::default(),

            trait_methods: FxHashMap::default(),
        };
        for (id, item) in names.items() {
            if item.parent.is_some_and(|parent| matches!(names.item(parent).kind, ItemKind::Trait(_))) {
                index.trait_methods.entry(item.name.clone()).or_default().push(id);
            }
            if let (ItemKind::Alias(..) | ItemKind::MacroCall(_), Some(ItemKind::Impl(block))) =
                (item.kind, item.parent.map(|parent| names.item(parent).kind))
            {
                index.converting.add(block.self_ty.to_token_stream());
            }
            if let ItemKind::Alias(_, ty) = item.kind
                && let Some(Res::Item(meaning, _)) = names.head_of(item.scope, ty)
            {
                index.aliases.entry(meaning).or_default().push(id);
            }
            if let ItemKind::MacroRules(rules) = item.kind {
                for name in names.spellings(&item.name) {
                    index.rules.entry(name).or_default().add(rules.tokens.clone());
                }
            }
        }
        let is_left_out =
            |id| matches!(names.item(id).kind, ItemKind::MacroCall(_)) && names.is_unverified(id);
        for (within, item) in names.items().filter(|(id, _)| !is_left_out(*id)) {
            let mut calls = Calls(Vec::new());
            walk(&mut calls, item);
            for call in calls.0 {
                let unknown_item = matches!(item.kind, ItemKind::MacroCall(_))
                    && matches!(names.macro_source(item.scope, &call.path), MacroSource::Unknown);
                let words = index.expand(call);
                if unknown_item || words.has_any(["impl", "no_mangle", "export_name"]) {
                    index.converting.0.extend(words.0.iter().cloned());
                    index.macro_calls.push(MacroCall {
                        within,
                        span: names.span(&call.path),
                        words,
                        unknown_item,
                    });
                }
            }
        }
        index
    }

    /// The words of `syntax`, and of every local macro that it could call, however indirectly.
    pub fn expand(&self, syntax: &impl ToTokens) -> Words {
        let mut words = Words::of(syntax);
        let mut pending: Vec<_> = words.iter().filter_map(|word| self.rules.get(word)).collect();
        while let Some(rules) = pending.pop() {
            let fresh = rules.iter().filter(|&word| words.0.insert(word.to_owned()));
            pending.extend(fresh.filter_map(|word| self.rules.get(word)));
        }
        words
    }
}

struct Calls<'a>(Vec<&'a syn::Macro>);

impl<'a> Visit<'a> for Calls<'a> {
    fn visit_macro(&mut self, call: &'a syn::Macro) {
        self.0.push(call);
    }
    fn visit_item(&mut self, _: &'a syn::Item) {}
}

fn interface(item: &Item) -> TokenStream {
    match item.kind {
        ItemKind::Struct(syn::ItemStruct { generics, fields, .. }) => {
            let (bounds, types) = (&generics.where_clause, fields.iter().map(|field| &field.ty));
            quote!(#generics #bounds #(#types)*)
        }
        ItemKind::Enum(syn::ItemEnum { generics, variants, .. }) => quote!(#generics #variants),
        ItemKind::Union(syn::ItemUnion { generics, fields, .. }) => quote!(#generics #fields),
        ItemKind::Alias(generics, ty) => quote!(#generics #ty),
        ItemKind::Const(ty, _) | ItemKind::RequiredConst(ty) => quote!(#ty),
        ItemKind::RequiredType(it) => quote!(#it),
        ItemKind::Static(it) => it.ty.to_token_stream(),
        ItemKind::Fn(function) => function.sig.to_token_stream(),
        ItemKind::Trait(it) => quote!(#it),
        ItemKind::Impl(syn::ItemImpl { generics, trait_, self_ty, .. }) => {
            let (bounds, path) = (&generics.where_clause, trait_.as_ref().map(|(_, path, _)| path));
            quote!(#generics #bounds #path #self_ty)
        }
        ItemKind::MacroRules(call) | ItemKind::MacroCall(call) => quote!(#call),
        ItemKind::Module | ItemKind::Opaque => TokenStream::new(),
    }
}
