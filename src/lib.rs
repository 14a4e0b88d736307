//! Attributes that mark a concurrent Rust object for `cargo verify`.
//!
//! The verifier proves, for any number of threads, that the object behaves like a sequential
//! specification. The attributes check their own syntax and erase themselves, so the code that ships
//! is the code that was proved.
//!
//! ```
//! use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
//! use vislin::{absolute, object, spec};
//!
//! pub struct Tally {
//!     total: u64,
//! }
//!
//! #[spec]
//! impl Tally {
//!     pub fn new() -> Self { Self { total: 0 } }
//!     pub fn add(&mut self, amount: u64) { self.total += amount; }
//!     pub fn take(&mut self) -> u64 { std::mem::take(&mut self.total) }
//! }
//!
//! #[object(spec = Tally)]
//! #[invariant(abs.total == self.total)]
//! pub struct Meter {
//!     total: AtomicU64,
//! }
//!
//! impl Meter {
//!     pub fn new() -> Self { Self { total: AtomicU64::new(0) } }
//!
//!     #[absolute]
//!     pub fn add(&self, amount: u64) {
//!         #[lin]
//!         self.total.fetch_add(amount, SeqCst);
//!     }
//!
//!     #[absolute]
//!     pub fn take(&self) -> u64 {
//!         #[lin]
//!         self.total.swap(0, SeqCst)
//!     }
//! }
//!
//! let meter = Meter::new();
//! meter.add(2);
//! assert_eq!(meter.take(), 2);
//! ```
//!
//! # Imports and warnings
//!
//! The first annotation on an item reads all the others, in any order, so only that one needs an
//! import. It knows them by name, bare or after `vislin::`: do not import one under another name.
//!
//! An import, item, variable or field that only a clause uses causes no warning. If rustc reports
//! a private method that only clauses call, mark it [`helper`].
//!
//! # Features
//!
//! `check` adds the module `check`, which tests an object on threads against the same specification.

#![cfg_attr(not(feature = "check"), no_std)]
#![warn(missing_docs)]

#[cfg(feature = "check")]
pub mod check;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use vislin_macros::{
    absolute, basic, helper, invariant, lin, monotonic, object, requires, spec, unverified, vis,
};
