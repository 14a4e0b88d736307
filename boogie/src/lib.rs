//! Finds Boogie and Z3, runs them and reads their answer. Internal to `cargo verify`: no stable API.
//!
//! Boogie's exit status says nothing, and "0 errors" can follow a prover error or a time-out. So a
//! run gives an [`Outcome`] only if every line that it printed is understood and its summary adds
//! up. Anything else is a [`RunError`].

mod cancel;
mod dialect;
mod find;
mod mono;
mod outcome;
mod parse;
mod process;
mod run;
mod version;

pub use cancel::Cancel;
pub use dialect::{Dialect, command_line};
pub use find::{FindError, Tool, Tools, user_cache_dir};
pub use outcome::{Failure, FailureKind, Outcome, Undecided};
pub use run::{Job, RunError, SOLVER_MEGABYTES};
