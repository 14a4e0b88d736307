//! The object that is being lowered, as far as its code and its clauses can speak of it.

use crate::ty::{DefId, Ty};

/// The object's own parameters are [`Abstract`](crate::ty::Head::Abstract) in these types.
pub struct Subject {
    pub object: Ty,
    pub spec: Ty,
    pub node: Option<Ty>,
    /// In the order of their `MethodId`s.
    pub methods: Vec<DefId>,
    pub assume_sc: bool,
    /// Whether any method is `#[monotonic(reads)]`.
    pub tracks_writers: bool,
}
