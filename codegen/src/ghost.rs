//! The names of the abstract execution, and of a call's own part in it.

use crate::bpl::{Scope, Sort, Term, Var};
use crate::layout;

/// The modifiers that have been linearized, in order.
pub fn lin() -> Var {
    Var::new("lin", Sort::LIN, Scope::Global)
}

/// The set of them.
pub fn modifiers() -> Term {
    Term::call("Lin.ops", [lin().term()])
}

/// One arbitrary call. What is proved of its view holds of each `#[monotonic]` call's.
pub fn watched() -> Term {
    Term::constant("watched", Sort::OP)
}

/// The point at which the watched call waits.
pub fn watched_at() -> Var {
    Var::new("watched.at", Sort::Int, Scope::Global)
}

/// The modifiers that the watched call sees.
pub fn seen() -> Var {
    Var::new("seen", Sort::op_set(), Scope::Global)
}

pub fn nobody() -> Term {
    Term::constant("nobody", Sort::OP)
}

/// The call that is taking a step.
pub fn this() -> Var {
    Var::local("this", Sort::OP)
}

pub fn is_watched() -> Term {
    this().term().equals(watched())
}

/// `lin` when it was called.
pub fn start() -> Var {
    Var::local("start", Sort::LIN)
}

/// The point at which it waits next, or [`RETURNED`].
pub fn at() -> Var {
    Var::local("at", Sort::Int)
}

pub const RETURNED: Term = Term::Int(-1);

/// `lin` when it last passed `#[lin]`.
pub fn my_point() -> Var {
    Var::local("my.point", Sort::LIN)
}

/// What it saw then.
pub fn my_vis() -> Var {
    Var::local("my.vis", Sort::op_set())
}

/// What a `#[monotonic(reads)]` call has seen so far.
pub fn gathered() -> Var {
    Var::local("gathered", Sort::op_set())
}

/// The state of the specification that these leaves hold.
pub fn state_of(leaves: &[Var]) -> Term {
    Term::call("State.of", layout::terms(leaves))
}

/// Running the modifiers in `seen` is legal, and ends in `state`.
pub fn replays(seen: Term, state: &[Var]) -> Term {
    Term::call("Replays", [lin().term(), seen, state_of(state)])
}
