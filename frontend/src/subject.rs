//! The object that is being lowered, as far as its code and its clauses can speak of it.

use crate::ty::{DefId, Head, TraitRef, Ty};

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
    pub handles: Vec<Handle>,
    /// Some marked method takes it by `&mut`.
    pub has_exclusive_methods: bool,
    /// Its `default` calls that of a type argument.
    pub makes_defaults: bool,
    pub assume_no_wrap: bool,
    /// In the order of their `MethodId`s.
    pub methods: Vec<DefId>,
    /// Whether any method is `#[monotonic(reads)]`.
    pub tracks_writers: bool,
}

/// A struct other than the object that has marked methods.
#[derive(Clone)]
pub struct Handle {
    pub def: DefId,
    pub ty: Ty,
    pub kind: HandleKind,
    pub has_invariants: bool,
}

/// Where a handle comes from. There is at most one of each but a guard.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HandleKind {
    /// A method that takes `&self` returns it.
    Guard,
    /// One that takes `&mut self` does. It has gone by the next call on the object.
    Borrowed,
    /// A constructor does, with the object in an `Arc`.
    Shared,
    /// It is this field of the object, and shares an `Arc` with the other such handles.
    Part(usize),
}

impl HandleKind {
    /// Whether a call on the object keeps out the calls on such a handle.
    pub fn is_borrowed_with_the_object(self) -> bool {
        matches!(self, Self::Borrowed | Self::Part(_))
    }
}

impl Subject {
    pub fn handle_of(&self, ty: &Ty) -> Option<usize> {
        self.handles.iter().position(|handle| handle.ty == *ty)
    }

    /// The object or the handle that has this head.
    pub fn member(&self, head: Head) -> Option<&Ty> {
        self.handles.iter().map(|handle| &handle.ty).chain([&self.object]).find(|ty| ty.head == head)
    }

    /// Whether every call has to borrow the whole object. If it has only handles that go with it, theirs do as well.
    pub fn is_borrowed_whole(&self) -> bool {
        let mut kinds = self.handles.iter().map(|handle| handle.kind);
        self.has_exclusive_methods
            && (self.handles.is_empty() || !kinds.all(HandleKind::is_borrowed_with_the_object))
    }
}

/// What is known of an object only once all its code has been seen.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Habits {
    pub exposes_nodes: bool,
    pub sets_tags: bool,
    pub makes_defaults: bool,
}
