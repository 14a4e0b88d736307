//! Tests a concurrent object against its visibility levels, in `cargo test`.
//!
//! A [`Harness`] makes small clients from a seed, runs each many times on threads, and asks
//! of each distinct history whether the specification explains it at the levels claimed. A failure
//! is a real one. Passing is evidence, and never a proof.
//!
//! For an [`object`](macro@crate::object), [`harness!`] takes everything from the annotations. Any
//! other `Sync` type needs a line a method:
//!
//! ```
//! use std::collections::HashMap;
//! use std::sync::RwLock;
//! use vislin::check::{Harness, Level::*};
//!
//! Harness::new(RwLock::<HashMap<u8, u8>>::default, HashMap::new)
//!     .method(
//!         "insert", Absolute, (0..2, 0..2),
//!         |map, (key, value)| map.write().unwrap().insert(key, value),
//!         |spec, (key, value)| spec.insert(key, value),
//!     )
//!     .method("len", Monotonic, (), |map, ()| map.read().unwrap().len(), |spec, ()| spec.len())
//!     .clients(20)
//!     .check();
//! ```

mod aim;
pub(crate) mod annotated;
mod args;
mod campaign;
mod classify;
mod client;
mod generate;
mod harness;
mod oracle;
mod record;
mod report;
mod run;
mod sample;
mod subject;
mod timeline;

pub use args::Args;
pub use classify::{Classification, ClassifiedMethod};
pub use harness::Harness;
pub use report::{Failure, FailureKind, Summary};
pub use run::pause;
pub use sample::Sample;
pub use vislin_history::Level;

/// The [`Harness`] of an [`object`](macro@crate::object), from its annotations.
///
/// ```ignore
/// vislin::check::harness!(ArrayMap).check();
/// ```
///
/// It has each method that is marked `#[absolute]` or `#[monotonic]`, at that level. `new` and the
/// methods get every combination of [`Sample`] arguments that their `#[requires]` allow.
///
/// | Form | Meaning |
/// | --- | --- |
/// | `harness!(Stack)` | Type parameters are `u8`, and const parameters 2, unless they have a default. |
/// | `harness!(Stack<String>)` | These generic arguments. |
/// | `harness!(Table, new(16))` | These arguments for `new`, on the object and on the specification. |
/// | `harness!(Table, without(iter, clear))` | Leave these methods out; [`Harness::method`] can add them. |
///
/// The specification must be in scope by its name, or be found in the module that the object's path
/// names, as in `harness!(maps::ArrayMap)`. The macro looks for the methods in the source file of the
/// struct and in the modules that this file declares.
pub use vislin_macros::harness;
