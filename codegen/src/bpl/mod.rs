//! The part of Boogie's language that we emit, as typed trees, and its printer.

mod command;
mod print;
mod term;
mod triggers;

pub use command::{Command, Procedure};
pub use print::{Printer, obligation_marker, without_comment};
pub use term::{Scope, Sort, Term, Var};
