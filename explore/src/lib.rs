//! Runs a [`Program`](vislin_model::Program) under small clients. Internal to `cargo verify`: no
//! stable API.
//!
//! - [`search`] looks for a run that breaks the code, or else one that breaks a clause or a mark.
//! - [`weak_memory_finding`] looks for what `assume_sc` hides.
//! - [`replay`] follows one such run again.
//! - [`surviving`] drops the candidate facts that some run falsifies.
//! - [`sift`] does the same for clauses on the whole object, and tries its marks.
//! - [`outcomes`] follows every run of one client, to compare the memory model with its [`axioms`].
//! - [`sample`] makes sequential calls, to compare the model with compiled code.
//!
//! Finding nothing proves nothing.

pub mod axioms;
mod client;
mod machine;
mod outcomes;
mod report;
mod sample;
mod search;
mod sift;
mod survey;
mod value;

pub use client::{BadToken, object_of_token};
pub use outcomes::{Outcomes, outcomes};
pub use report::{Counterexample, Event, EventKind, FaultKind, Finding, Link, LinkKind, Operation, Trace};
pub use sample::{Sample, SampledCall, sample};
pub use search::{Bounds, Coverage, Limit, Replay, Search, replay, search, weak_memory_finding};
pub use sift::{WentWrong, sift};
pub use survey::{Effort, Survey, surviving};
pub use value::Value;
pub use vislin_history::Level;
