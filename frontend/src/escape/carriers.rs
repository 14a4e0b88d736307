//! The names through which code could come by the object.
//!
//! Every type in a function comes from something that the function names. So one that names no
//! carrier has no object in it, and whatever fields it uses are another type's.

use super::Subject;
use super::resolved::Resolved;
use super::words::Words;
use crate::names::{ItemId, ItemKind};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;

pub struct Carriers(FxHashSet<String>, OnceCell<Resolved>);

impl Carriers {
    pub fn new(subject: &Subject) -> Self {
        let names = subject.names;
        let mut carriers = Self(names.spellings(subject.name).into_iter().collect(), OnceCell::new());
        let mut waiting: Vec<_> = subject.words.interfaces.iter().collect();
        loop {
            let carrying: Vec<_> = waiting.extract_if(.., |(_, words)| carriers.occur_in(words)).collect();
            if carrying.is_empty() {
                return carriers;
            }
            for &(id, _) in carrying {
                carriers.0.extend(names_given_by(subject, id).iter().flat_map(|name| names.spellings(name)));
            }
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    /// Whether `id` still names one once its paths are resolved. Other modules have many namesakes.
    pub fn reach(&self, subject: &Subject, id: ItemId) -> bool {
        self.1.get_or_init(|| Resolved::new(subject)).reach(subject, id)
    }

    pub fn occur_in(&self, words: &Words) -> bool {
        words.iter().any(|word| self.has(word))
    }
}

/// The names that carry the object, given that the interface of `id` mentions a carrier.
fn names_given_by(subject: &Subject, id: ItemId) -> Vec<String> {
    let item = subject.names.item(id);
    let all = |words: Words| words.iter().map(str::to_owned).collect();
    match (item.kind, item.parent.map(|parent| subject.names.item(parent).kind)) {
        (ItemKind::MacroCall(call), _) => all(subject.words.expand(call)),
        // An associated type, such as `Deref::Target`, comes into play without being named.
        (ItemKind::Alias(..), Some(ItemKind::Impl(block))) => {
            let (path, self_ty) = (block.trait_.as_ref().map(|(_, path, _)| path), &block.self_ty);
            all(Words::of(&quote::quote!(#path #self_ty)))
        }
        // So does the argument of `impl AsRef<Object> for T`, and the `Self` of a local trait's impl.
        (ItemKind::Impl(block), _) => {
            let Some((_, path, _)) = &block.trait_ else { return Vec::new() };
            let has_arguments = path.segments.iter().any(|segment| !segment.arguments.is_none());
            let mut given: Vec<_> = if has_arguments { all(Words::of(&block.self_ty)) } else { Vec::new() };
            if subject.external_trait(id).is_none() {
                given.extend(path.segments.last().map(|segment| crate::source::name_of(&segment.ident)));
            }
            given
        }
        _ => vec![item.name.clone()],
    }
}
