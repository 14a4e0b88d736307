//! The object that is being lowered, as far as its code and its clauses can speak of it.

use crate::ty::{DefId, TraitRef, Ty};

/// The object's own parameters are [`Abstract`](crate::ty::Head::Abstract) in these types.
pub struct Subject {
    pub object: Ty,
    pub spec: Ty,
    /// What its pointers lead to. `nodes()` and reachability speak of the first.
    pub nodes: Vec<Ty>,
    /// Raw pointers can change or free them.
    pub has_plain_nodes: bool,
    /// Its pointers may have tags.
    pub has_tags: bool,
    /// What it and its impls require of its type parameters.
    pub bounds: Vec<TraitRef>,
    /// In the order of their `MethodId`s.
    pub methods: Vec<DefId>,
    /// Whether any method is `#[monotonic(reads)]`.
    pub tracks_writers: bool,
}

/// What is known of an object only once all its code has been seen.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Habits {
    pub exposes_nodes: bool,
    pub sets_tags: bool,
}
