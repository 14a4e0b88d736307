//! The grammar of vislin's annotations. The macros and the verifier both read them through this
//! crate, so that they accept the same programs.
//!
//! Whether an attribute is one of ours depends on name resolution, which is the caller's business:
//! it says which [`Kind`] an attribute is, and this crate says what it holds and where it may stand.
//!
//! - [`Annotation::parse`] reads one attribute.
//! - [`Kind::check_site`] checks its place.
//! - [`statement_attrs`] finds the attributes of a statement or tail expression.
//! - [`check_function`] does all of that for a function and its body.

mod annotation;
mod attached;
mod function;
mod kind;
mod site;

pub use annotation::{Annotation, ObjectArgs, Partner};
pub use attached::{expr_attrs, statement_attrs};
pub use function::{check_function, takes_shared_self};
pub use kind::Kind;
pub use site::Site;
