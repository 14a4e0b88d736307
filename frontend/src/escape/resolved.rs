//! The [carriers](super::carriers) as items, and not as names. Only a word that cannot be resolved goes by its spelling.

use super::words::Words;
use super::{Subject, walk};
use crate::names::{ItemId, ItemKind, Namespace, Res, ScopeId};
use crate::source::name_of;
use rustc_hash::FxHashSet;
use syn::visit::{self, Visit};

#[derive(Default)]
pub struct Resolved {
    items: FxHashSet<ItemId>,
    words: FxHashSet<String>,
}

/// All that some syntax names.
struct Mentions<'s, 'a> {
    subject: &'s Subject<'s, 'a>,
    scope: ScopeId,
    found: Resolved,
}

impl Resolved {
    pub fn new(subject: &Subject) -> Self {
        let (names, mut carriers) = (subject.names, Self::default());
        carriers.add(
            subject,
            &Self { items: [subject.guarded].into_iter().collect(), words: FxHashSet::default() },
        );
        let mut waiting: Vec<(ItemId, Self)> =
            names.items().map(|(id, _)| (id, interface(subject, id))).collect();
        loop {
            let carrying: Vec<_> = waiting.extract_if(.., |(_, named)| carriers.meet(named)).collect();
            if carrying.is_empty() {
                return carriers;
            }
            for (id, named) in carrying {
                let item = names.item(id);
                let block = [Some(id), item.parent]
                    .into_iter()
                    .flatten()
                    .find(|it| matches!(names.item(*it).kind, ItemKind::Impl(_)));
                let owner = block.map(|block| self_type(subject, block));
                match (item.kind, owner) {
                    // It takes a carrier to use what is in the impl of one.
                    (_, Some(owner)) if owner.items.iter().any(|it| carriers.items.contains(it)) => {}
                    // An associated type, or a trait's argument, comes into play without being named.
                    (ItemKind::Alias(..) | ItemKind::Impl(_), Some(owner)) => {
                        carriers.add(subject, &owner);
                        let header = block.map(|block| interface(subject, block).items).unwrap_or_default();
                        carriers.add(subject, &Self { items: header, ..Self::default() });
                    }
                    (ItemKind::MacroCall(_), _) => carriers.add(subject, &named),
                    _ => carriers.add(
                        subject,
                        &Self { items: [id].into_iter().collect(), words: FxHashSet::default() },
                    ),
                }
            }
        }
    }

    /// Whether the item `id`, or the header of its impl or trait, names one of these.
    pub fn reach(&self, subject: &Subject, id: ItemId) -> bool {
        let item = subject.names.item(id);
        let in_trait = item.parent.is_some_and(|parent| self.items.contains(&parent));
        let header =
            item.parent.filter(|&parent| !matches!(subject.names.item(parent).kind, ItemKind::Module));
        in_trait
            || self.meet(&mentions(subject, id, |it| walk(it, item)))
            || header.is_some_and(|parent| self.meet(&interface(subject, parent)))
    }

    fn add(&mut self, subject: &Subject, more: &Self) {
        let names = more.items.iter().map(|&id| &subject.names.item(id).name).chain(&more.words);
        self.words.extend(names.flat_map(|name| subject.names.spellings(name)));
        self.items.extend(&more.items);
    }

    fn meet(&self, other: &Self) -> bool {
        !self.items.is_disjoint(&other.items) || !self.words.is_disjoint(&other.words)
    }
}

fn mentions<'s, 'a>(
    subject: &'s Subject<'s, 'a>,
    id: ItemId,
    visit: impl FnOnce(&mut Mentions<'s, 'a>),
) -> Resolved {
    let mut mentions = Mentions { subject, scope: subject.names.item(id).scope, found: Resolved::default() };
    visit(&mut mentions);
    mentions.found
}

fn self_type(subject: &Subject, block: ItemId) -> Resolved {
    let ItemKind::Impl(written) = subject.names.item(block).kind else { return Resolved::default() };
    mentions(subject, block, |it| it.visit_type(&written.self_ty))
}

/// What says which types an item deals in: all but a body.
fn interface(subject: &Subject, id: ItemId) -> Resolved {
    let item = subject.names.item(id);
    mentions(subject, id, |it| match item.kind {
        ItemKind::Fn(function) => it.visit_signature(function.sig),
        ItemKind::Trait(declared) => {
            it.visit_generics(&declared.generics);
            declared.supertraits.iter().for_each(|bound| it.visit_type_param_bound(bound));
            for &member in &item.children {
                let named = interface(subject, member);
                it.found.items.extend(named.items);
                it.found.words.extend(named.words);
            }
        }
        ItemKind::RequiredType(declared) => it.visit_trait_item_type(declared),
        ItemKind::Impl(block) => {
            it.visit_generics(&block.generics);
            it.visit_type(&block.self_ty);
            block.trait_.iter().for_each(|(_, path, _)| it.visit_path(path));
        }
        ItemKind::Alias(generics, ty) => {
            it.visit_generics(generics);
            it.visit_type(ty);
        }
        _ => walk(it, item),
    })
}

impl Mentions<'_, '_> {
    fn add_words(&mut self, words: &Words) {
        self.found.words.extend(words.iter().map(str::to_owned));
    }
}

impl<'t> Visit<'t> for Mentions<'_, '_> {
    fn visit_item(&mut self, _: &'t syn::Item) {}

    fn visit_attribute(&mut self, _: &'t syn::Attribute) {}

    fn visit_block(&mut self, block: &'t syn::Block) {
        let outer = self.scope;
        match self.subject.names.enter(outer, block) {
            Ok(scope) => self.scope = scope,
            Err(_) => self.add_words(&Words::of(block)),
        }
        visit::visit_block(self, block);
        self.scope = outer;
    }

    fn visit_path(&mut self, path: &'t syn::Path) {
        let meanings =
            [Namespace::Type, Namespace::Value].map(|it| self.subject.names.resolve(self.scope, path, it));
        let is_known = meanings.iter().any(Result::is_ok);
        for meaning in meanings.into_iter().flatten() {
            match meaning {
                Res::Item(id, rest) => {
                    self.found.items.insert(id);
                    self.found.words.extend(rest);
                }
                // The header of the impl or trait says what these are.
                Res::SelfType(_, rest) | Res::Generic(_, rest) => self.found.words.extend(rest),
                Res::External(whole) => _ = self.found.words.insert(whole),
            }
        }
        self.found
            .words
            .extend(path.segments.iter().filter(|_| !is_known).map(|segment| name_of(&segment.ident)));
        visit::visit_path(self, path);
    }

    /// A function of another crate's type may be one of this crate's traits.
    fn visit_expr_path(&mut self, expr: &'t syn::ExprPath) {
        let is_associated = expr.path.segments.len() > 1 || expr.qself.is_some();
        self.found
            .words
            .extend(expr.path.segments.last().filter(|_| is_associated).map(|last| name_of(&last.ident)));
        visit::visit_expr_path(self, expr);
    }

    fn visit_expr_method_call(&mut self, call: &'t syn::ExprMethodCall) {
        self.found.words.insert(name_of(&call.method));
        visit::visit_expr_method_call(self, call);
    }

    fn visit_macro(&mut self, call: &'t syn::Macro) {
        self.add_words(&self.subject.words.expand(call));
    }
}
