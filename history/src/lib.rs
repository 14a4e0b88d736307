//! Visibility-based consistency, executable. Internal to vislin: no stable API.
//!
//! A [`History`] is *explained* by an order `lin` of its operations that respects happens-before,
//! and for each operation a set `vis` of earlier modifiers that meets its [`Level`]. Replaying `vis`
//! in `lin` order on the [`Specification`] must give each replayed operation its real result, and
//! then this one its own. A *modifier* is an operation that changes the state when all of `lin` is
//! run. A pending operation is left out, or is given one result on which all its observers agree.
//!
//! ```
//! use vislin_history::{History, Judge, Level, Replayed};
//!
//! // A counter: `Some(n)` adds, and `None` reads.
//! let run = |total: &mut i32, call: &Option<i32>| match call {
//!     Some(amount) => { *total += amount; Some(0) }
//!     None => Some(*total),
//! };
//! let mut judge = Judge::new(Replayed::new(|| 0, run, Option::is_none));
//!
//! let mut history = History::new();
//! let read = history.begin(None, Level::Absolute);
//! for amount in [1, 2] {
//!     let add = history.begin(Some(amount), Level::Absolute);
//!     history.finish(add, 0);
//! }
//! history.finish(read, 2);
//!
//! assert!(judge.explain(&history).is_none());
//! assert_eq!(judge.allowed(&history, read).len(), 3); // 0, 1 and 3
//! assert_eq!(judge.strongest(&history, Option::is_none), Some(Level::Monotonic));
//! ```

mod columns;
mod history;
mod interner;
mod judge;
mod level;
mod op_set;
mod search;
mod specification;
mod table;
mod views;

pub use columns::Columns;
pub use history::{Cycle, History, OpId, Operation};
pub use interner::Interner;
pub use judge::{Execution, Judge, Linearized};
pub use level::Level;
pub use op_set::OpSet;
pub use specification::{Outcome, Replayed, Specification};
