//! Runs a [`Program`](vislin_model::Program) under small clients. Internal to `cargo verify`: no
//! stable API.
//!
//! - [`search`] looks for a run that breaks the code, or else one that breaks a clause or a mark.
//! - [`replay`] follows one such run again.
//! - [`surviving`] drops the candidate facts that some run falsifies.
//! - [`sample`] makes sequential calls, to compare the model with compiled code.
//!
//! Finding nothing proves nothing.

mod client;
mod machine;
mod report;
mod sample;
mod search;
mod survey;
mod value;

pub use client::{BadToken, object_of_token};
pub use report::{Counterexample, Event, EventKind, Finding, Operation, Trace};
pub use sample::{Sample, SampledCall, sample};
pub use search::{Bounds, Coverage, Limit, Replay, Search, replay, search};
pub use survey::{Effort, Survey, surviving};
pub use value::Value;
pub use vislin_history::Level;
