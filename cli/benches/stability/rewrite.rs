//! Rewrites an example without changing its meaning.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use syn::visit::{self, Visit};

/// Names with a meaning of their own, to vislin or to crossbeam's `CompareExchangeError`.
const KEPT: [&str; 7] = ["new", "current", "spec", "abs", "view", "vis", "lin"];

/// The same file, with the items of each `impl` in the opposite order.
pub fn reversed(source: &str) -> String {
    let mut file = syn::parse_file(source).unwrap();
    for item in &mut file.items {
        if let syn::Item::Impl(block) = item {
            block.items.reverse();
        }
    }
    file.to_token_stream().to_string()
}

/// The same file, with its own types, fields, variables and public methods renamed, so that they
/// also sort in another order.
pub fn renamed(source: &str) -> String {
    let file = syn::parse_file(source).unwrap();
    let mut declared = Declared::default();
    declared.visit_file(&file);
    declared.rename(file.to_token_stream()).to_string()
}

#[derive(Default)]
struct Declared {
    types: HashSet<String>,
    variables: HashSet<String>,
    methods: HashSet<String>,
}

impl Visit<'_> for Declared {
    fn visit_item_struct(&mut self, item: &syn::ItemStruct) {
        self.types.insert(item.ident.to_string());
        self.variables.extend(item.fields.iter().flat_map(|field| &field.ident).map(Ident::to_string));
    }

    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        // `None` parses as a binding too.
        let name = pattern.ident.to_string();
        self.variables.extend(Some(name).filter(|name| !name.starts_with(char::is_uppercase)));
        visit::visit_pat_ident(self, pattern);
    }

    fn visit_impl_item_fn(&mut self, function: &syn::ImplItemFn) {
        if matches!(function.vis, syn::Visibility::Public(_)) {
            self.methods.insert(function.sig.ident.to_string());
        }
        visit::visit_impl_item_fn(self, function);
    }
}

impl Declared {
    /// Works on tokens, so that it reaches into clauses and macros.
    fn rename(&self, tokens: TokenStream) -> TokenStream {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let words: Vec<_> = tokens.iter().map(ToString::to_string).collect();
        let words: Vec<_> = words.iter().map(String::as_str).collect();
        let rename = |(index, token)| match token {
            // `o.is(push)` names a method without calling it.
            TokenTree::Group(group) if words[..index].ends_with(&[".", "is"]) => {
                let method = Ident::new(&scrambled(&group.stream().to_string()), group.span());
                Group::new(group.delimiter(), method.into_token_stream()).into()
            }
            TokenTree::Group(group) => Group::new(group.delimiter(), self.rename(group.stream())).into(),
            TokenTree::Ident(ident) if self.is_ours(&words[..index], words[index], &words[index + 1..]) => {
                Ident::new(&scrambled(words[index]), ident.span()).into()
            }
            other => other,
        };
        tokens.into_iter().enumerate().map(rename).collect()
    }

    /// Tells our `len` and `next` from the standard library's by the tokens around them.
    fn is_ours(&self, before: &[&str], name: &str, after: &[&str]) -> bool {
        let is_call =
            after.first().is_some_and(|next| next.starts_with('(')) || after.starts_with(&[":", ":"]);
        match before {
            _ if KEPT.contains(&name) => false,
            _ if self.types.contains(name) => true,
            [.., "fn"] => self.methods.contains(name),
            [.., "self" | "abs" | "view", "."] if is_call => self.methods.contains(name),
            [.., owner, ":", ":"] => self.types.contains(*owner) && self.methods.contains(name),
            _ => !is_call && self.variables.contains(name),
        }
    }
}

fn scrambled(name: &str) -> String {
    let mut hasher = DefaultHasher::new();
    name.hash(&mut hasher);
    format!("{}{:08x}", if name.starts_with(char::is_uppercase) { 'T' } else { 'n' }, hasher.finish() >> 32)
}
