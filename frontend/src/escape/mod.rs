//! Refuses the ways in which code outside a proof could undo it.
//!
//! Lowering reads only the code that it verifies. The rest of the crate could still reach the
//! object's fields, build a second kind of object, or change what a call in the verified code means.
//! That code may be any Rust, so it is not typed in full: when in doubt, these checks refuse.

mod arguments;
mod attributes;
mod carriers;
mod clones;
mod consuming;
mod formatting;
mod loads;
mod reach;
mod resolved;
mod shadowing;
mod typing;
mod unused;
mod uses;
mod values;
mod words;

pub use unused::unused_annotations;

use crate::names::{Annotation, Function, Item, ItemId, ItemKind, Names, Namespace, Res};
use std::collections::BTreeSet;
use syn::visit::Visit;
use vislin_model::Diagnostic;

/// What the proof of one object covers.
pub struct Verified {
    /// The `#[object]` struct.
    pub object: ItemId,
    /// The specification's struct.
    pub spec: ItemId,
    pub constructors: Vec<ItemId>,
    pub covers_derived_default: bool,
    /// The structs and enums in its state through which a `&` can change it.
    pub holders: Vec<ItemId>,
    pub handles: Vec<ItemId>,
    /// Some marked method takes the object by `&mut`.
    pub has_exclusive_methods: bool,
    /// The fields on which no result depends.
    pub foreign_fields: Vec<String>,
    /// Every function, type and constant that lowering read.
    pub items: BTreeSet<ItemId>,
}

/// The checks of one crate.
pub struct Escapes<'n, 'a> {
    names: &'n Names<'a>,
    words: words::Index,
}

impl<'n, 'a> Escapes<'n, 'a> {
    pub fn new(names: &'n Names<'a>) -> Self {
        Self { names, words: words::Index::new(names) }
    }

    fn subject<'s>(&'s self, verified: &'s Verified, guarded: ItemId) -> Option<Subject<'s, 'a>> {
        let item = self.names.item(guarded);
        let ItemKind::Struct(definition) = item.kind else { return None };
        Some(Subject {
            names: self.names,
            words: &self.words,
            verified,
            guarded,
            definition,
            name: &item.name,
        })
    }

    /// The object, and then each handle.
    fn subjects<'s>(&'s self, verified: &'s Verified) -> impl Iterator<Item = Subject<'s, 'a>> {
        [&verified.object].into_iter().chain(&verified.handles).filter_map(|&id| self.subject(verified, id))
    }

    /// The object's own functions, other than `new`, that return one and are safe only if they are verified.
    pub fn builders(&self, object: ItemId) -> Vec<ItemId> {
        let nothing = Verified {
            object,
            spec: object,
            constructors: Vec::new(),
            covers_derived_default: false,
            holders: Vec::new(),
            handles: Vec::new(),
            has_exclusive_methods: false,
            foreign_fields: Vec::new(),
            items: BTreeSet::new(),
        };
        let Some(subject) = self.subject(&nothing, object) else { return Vec::new() };
        let mut candidates: Vec<ItemId> =
            self.names.functions_of(object).filter(|&id| subject.could_construct(id)).collect();
        if !candidates.is_empty() {
            let exposed = reach::exposed(&subject);
            candidates.retain(|id| exposed.contains(id));
        }
        candidates
    }

    /// The `#[unverified]` functions that reach the object's insides.
    pub fn left_out(&self, verified: &Verified) -> BTreeSet<ItemId> {
        self.subjects(verified).flat_map(|subject| reach::left_out(&subject)).collect()
    }

    pub fn check(&self, verified: &Verified) -> Vec<Diagnostic> {
        let Some(subject) = self.subject(verified, verified.object) else { return Vec::new() };
        let mut errors = attributes::check(&subject);
        for subject in self.subjects(verified) {
            errors.extend(reach::check(&subject));
            errors.extend(formatting::check(&subject));
        }
        errors.extend(shadowing::check(&subject));
        errors.extend(values::check(&subject));
        errors
    }
}

/// The object under check.
struct Subject<'s, 'a> {
    names: &'s Names<'a>,
    words: &'s words::Index,
    verified: &'s Verified,
    /// The struct whose fields are to be kept from other code: the object, or one of its handles.
    guarded: ItemId,
    definition: &'a syn::ItemStruct,
    name: &'s str,
}

impl<'a> Subject<'_, 'a> {
    /// The struct or enum whose impl holds the item `id`.
    fn owner(&self, id: ItemId) -> Option<ItemId> {
        match self.names.self_type(self.names.item(id).parent?)? {
            Res::Item(owner, _) => Some(owner),
            _ => None,
        }
    }

    fn is_handle(&self) -> bool {
        self.guarded != self.verified.object
    }

    fn is_object_or_handle(&self, id: ItemId) -> bool {
        id == self.verified.object || self.verified.handles.contains(&id)
    }

    /// The canonical path of the trait that the impl `id` is of, if another crate defines it.
    fn external_trait(&self, id: ItemId) -> Option<String> {
        match self.names.resolve(self.names.item(id).scope, self.names.trait_of(id)?, Namespace::Type) {
            Ok(Res::External(path)) => Some(path),
            _ => None,
        }
    }

    fn is_unverified(&self, id: ItemId) -> bool {
        self.names.is_unverified(id)
    }

    /// Whether `id` is the object's `drop`, and runs alone.
    fn is_object_drop(&self, id: ItemId) -> bool {
        self.owner(id) == Some(self.verified.object)
            && !self.is_handle()
            && !clones::is_shared_by_clones(self)
            && self.names.item(id).parent.and_then(|block| self.external_trait(block)).as_deref()
                == Some("std::ops::Drop")
    }

    /// If `id` is the `drop` of a struct that only the object's module can build, that struct.
    fn guard_dropped_by(&self, id: ItemId) -> Option<ItemId> {
        let names = self.names;
        let block = names
            .item(id)
            .parent
            .filter(|&block| self.external_trait(block).as_deref() == Some("std::ops::Drop"))?;
        let (Res::Item(guard, _), module) =
            (names.self_type(block)?, names.module_of(names.item(self.guarded).scope))
        else {
            return None;
        };
        let ItemKind::Struct(definition) = names.item(guard).kind else { return None };
        let is_inside = |visible_in: Option<_>| visible_in.is_some_and(|it| names.is_within(it, module));
        let has_private_field = definition
            .fields
            .iter()
            .any(|field| is_inside(names.visible_in(names.item(guard).scope, &field.vis)));
        let is_derived = names
            .derives(names.item(guard).scope, names.item(guard).attrs)
            .iter()
            .any(|(_, path)| path.as_deref() != Some("std::fmt::Debug"));
        (!self.is_object_or_handle(guard)
            && self.verified.items.contains(&id)
            && !is_derived
            && (has_private_field || is_inside(names.item(guard).visible_in)))
        .then_some(guard)
    }

    fn returns_object(&self, function: ItemId) -> bool {
        let item = self.names.item(function);
        let ItemKind::Fn(function) = item.kind else { return false };
        let syn::ReturnType::Type(_, ty) = &function.sig.output else { return false };
        self.names.head_of(item.scope, ty) == Some(Res::Item(self.verified.object, Vec::new()))
    }

    /// Whether `id` has the form of a constructor, and is not one yet.
    fn could_construct(&self, id: ItemId) -> bool {
        matches!(self.names.item(id).kind, ItemKind::Fn(function) if function.sig.receiver().is_none())
            && self.owner(id) == Some(self.verified.object)
            && self.returns_object(id)
            && !self.is_entry(id)
    }

    /// Whether `id` is a constructor or a method with a level, which anyone may call.
    fn is_entry(&self, id: ItemId) -> bool {
        let item = self.names.item(id);
        let has_level =
            self.names.annotations(item.scope, item.attrs).any(|(kind, _)| Annotation::is_level(kind));
        has_level && self.owner(id).is_some_and(|owner| self.is_object_or_handle(owner))
            || self.names.is_new_of(id, self.verified.object)
            || self.verified.constructors.contains(&id)
            || self.owner(id) == Some(self.verified.object) && self.is_initializer(id)
    }

    /// Whether `id` is a constant that a constructor returns and does nothing else, and so is verified with it.
    fn is_initializer(&self, id: ItemId) -> bool {
        let returns_it = |&constructor: &ItemId| {
            let ItemKind::Fn(Function { sig, body: Some(body) }) = self.names.item(constructor).kind else {
                return false;
            };
            let [syn::Stmt::Expr(syn::Expr::Path(syn::ExprPath { qself: None, path, .. }), None)] =
                &body.stmts[..]
            else {
                return false;
            };
            let (block, name) = (self.names.item(id).parent, &self.names.item(id).name);
            let words = path.segments.iter().map(|segment| crate::source::name_of(&segment.ident));
            let is_unconditional = self
                .names
                .annotations(self.names.item(constructor).scope, self.names.item(constructor).attrs)
                .next()
                .is_none();
            words.eq(["Self", name])
                && sig.inputs.is_empty()
                && is_unconditional
                && self.names.item(constructor).parent == block
        };
        let item = self.names.item(id);
        matches!(item.kind, ItemKind::Const(..))
            && item.parent.is_some_and(|block| self.names.trait_of(block).is_none())
            && self.verified.constructors.iter().any(returns_it)
    }

    /// Every name that the struct or enum `id` goes by, through imports and aliases.
    fn spellings(&self, id: ItemId) -> Vec<String> {
        let aliases = self.words.aliases.get(&id).into_iter().flatten();
        aliases.chain([&id]).flat_map(|&it| self.names.spellings(&self.names.item(it).name)).collect()
    }

    fn verified_items(&self) -> impl Iterator<Item = (ItemId, &Item<'a>)> {
        self.verified.items.iter().map(|&id| (id, self.names.item(id)))
    }
}

/// Visits the syntax of `item`. The items inside a module, impl or trait are not part of it.
fn walk<'a>(visitor: &mut impl Visit<'a>, item: &Item<'a>) {
    match item.kind {
        ItemKind::Struct(it) => return visitor.visit_item_struct(it),
        ItemKind::Enum(it) => return visitor.visit_item_enum(it),
        ItemKind::Union(it) => return visitor.visit_item_union(it),
        ItemKind::Static(it) => return visitor.visit_item_static(it),
        _ => item.attrs.iter().for_each(|attr| visitor.visit_attribute(attr)),
    }
    match item.kind {
        ItemKind::Alias(_, ty) | ItemKind::RequiredConst(ty) => visitor.visit_type(ty),
        ItemKind::Const(ty, value) => {
            visitor.visit_type(ty);
            visitor.visit_expr(value);
        }
        ItemKind::Fn(function) => {
            visitor.visit_signature(function.sig);
            function.body.into_iter().for_each(|body| visitor.visit_block(body));
        }
        ItemKind::MacroCall(call) => visitor.visit_macro(call),
        _ => {}
    }
}

/// Every attribute on and in `item`, less those of the items inside it.
fn attributes_in<'a>(item: &Item<'a>) -> Vec<&'a syn::Attribute> {
    struct Attributes<'a>(Vec<&'a syn::Attribute>);
    impl<'a> Visit<'a> for Attributes<'a> {
        fn visit_attribute(&mut self, attr: &'a syn::Attribute) {
            self.0.push(attr);
        }
        fn visit_item(&mut self, _: &'a syn::Item) {}
    }
    let mut found = Attributes(Vec::new());
    walk(&mut found, item);
    found.0
}
