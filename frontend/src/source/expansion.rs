//! Which `macro_rules!` a call among items means, by the order of the text, and the items that it writes.

use super::macros::{Declared, Rules, SharedWords, Unseal};
use super::{Cfg, is_word, name_of, strip, undecided};
use crate::limits;
use syn::parse::{Parse, ParseStream, Parser};
use syn::visit::Visit;
use syn::visit_mut::VisitMut;

/// How many tokens all expansions of one crate may write.
const FUEL: usize = 2_000_000;
/// How many expansions one call may lead to, one inside another.
pub const DEPTH: usize = 64;

pub struct Expander<'a> {
    cfg: &'a Cfg,
    /// Those in scope, the latest last. One that is not understood has no rules, but hides its namesakes.
    scope: Vec<(syn::Ident, Option<Rules>)>,
    fuel: usize,
    shared: SharedWords,
    /// The name of each macro that was expanded, where it is defined.
    pub expanded: Vec<proc_macro2::Span>,
}

impl<'a> Expander<'a> {
    pub fn new(cfg: &'a Cfg) -> Self {
        Self { cfg, scope: Vec::new(), fuel: FUEL, shared: SharedWords::default(), expanded: Vec::new() }
    }

    /// Notes `item` if it defines a macro.
    pub fn define(&mut self, item: &syn::Item) {
        if let syn::Item::Macro(syn::ItemMacro { attrs, ident: Some(name), mac, .. }) = item {
            let is_plain = undecided(attrs).is_none() && is_word(&mac.path, "macro_rules");
            self.scope.push((name.clone(), Rules::parse(mac.tokens.clone()).filter(|_| is_plain)));
        }
    }

    /// What to give [`Self::leave`] at the end of a module.
    pub fn enter(&self) -> usize {
        self.scope.len()
    }

    pub fn leave(&mut self, entered: usize, attrs: &[syn::Attribute]) {
        if !attrs.iter().any(|attr| is_word(attr.path(), "macro_use")) {
            self.scope.truncate(entered);
        }
        if undecided(attrs).is_some() {
            self.scope.iter_mut().skip(entered).for_each(|(_, rules)| *rules = None);
        }
    }

    /// The items that `item` stands for, if it is a call that can be expanded.
    pub fn items(&mut self, item: &syn::Item) -> Option<Vec<syn::Item>> {
        let syn::Item::Macro(syn::ItemMacro { attrs, ident: None, mac, .. }) = item else { return None };
        let items = self.expand(attrs, mac, |it, item| it.visit_item(item))?;
        let mut file = syn::File { shebang: None, attrs: Vec::new(), items };
        Unseal.visit_file_mut(&mut file);
        strip::strip(&mut file, self.cfg);
        Some(file.items)
    }

    /// Expands the calls among the items of `block`.
    pub fn fill(&mut self, block: &mut syn::ItemImpl) {
        let mut pending: Vec<_> = block.items.drain(..).rev().map(|item| (item, 0)).collect();
        while let Some((item, depth)) = pending.pop() {
            let written = match &item {
                syn::ImplItem::Macro(call) if depth < DEPTH => {
                    self.expand(&call.attrs, &call.mac, |it, item| it.visit_impl_item(item))
                }
                _ => None,
            };
            let Some(items) = written else {
                block.items.push(item);
                continue;
            };
            let mut part = syn::ItemImpl { items, ..syn::parse_quote!(impl Self {}) };
            Unseal.visit_item_impl_mut(&mut part);
            strip::strip_impl(&mut part, self.cfg);
            pending.extend(part.items.into_iter().rev().map(|item| (item, depth + 1)));
        }
    }

    fn expand<T: Parse>(
        &mut self,
        attrs: &[syn::Attribute],
        call: &syn::Macro,
        visit: fn(&mut Declared, &T),
    ) -> Option<Vec<T>> {
        let name =
            name_of(call.path.get_ident().filter(|_| attrs.iter().all(|attr| is_word(attr.path(), "doc")))?);
        let (defined, rules) = self.scope.iter().rev().find(|(other, _)| name_of(other) == name)?;
        let tokens = rules.as_ref()?.expand(&call.tokens, &mut self.shared, &mut self.fuel)?;
        limits::check_depth(&tokens).ok()?;
        let all =
            |input: ParseStream| std::iter::from_fn(|| (!input.is_empty()).then(|| input.parse())).collect();
        let items: Vec<T> = all.parse2(tokens).ok()?;
        if self.shared.are_declared(|declared| items.iter().for_each(|item| visit(declared, item))) {
            return None;
        }
        self.expanded.push(defined.span());
        Some(items)
    }
}
