//! The typed program that vislin proves and explores. Internal to `cargo verify`: no stable API.
//!
//! The front end lowers Rust to an [`Object`], whose functions are control-flow graphs over pure
//! expressions. [`Program::new`] cuts each method into atomic steps. The prover and the explorer
//! both read the [`Program`], so they cannot disagree on what is atomic.

mod build;
mod diagnostic;
mod effects;
mod expr;
mod function;
mod memory;
mod object;
mod place;
mod reordering;
mod simplify;
mod source;
mod steps;
pub mod terms;
mod ty;

pub use diagnostic::{Diagnostic, Label, Suggestion};
pub use effects::Mutable;
pub use expr::{Binder, BoundId, Domain, Expr, Offer, Op, Stake};
pub use function::{
    Block, BlockId, Clause, Function, Jump, Local, LocalId, LockMode, Panic, Protocol, Stmt, StmtKind,
};
pub use memory::{AccessKind, Memory, Note, Order, Ordering};
pub use object::{Assumption, Constructor, ConstructorId, Handle, Level, Method, MethodId, NodeType, Object};
pub use place::{Place, Projection, Root, Shape};
pub use reordering::Reordering;
pub use source::{FileId, SourceFile, SourceMap, Span};
pub use steps::{
    AccessSite, Contention, Fact, Ghosts, HeldLocks, Owner, Point, PointId, PointKind, Program, Routine,
    Staleness, Step, StoreRivals, Usage, UsageKind, Weakness, graph,
};
pub use ty::{EnumType, Field, IntType, RecordType, Type};

/// An identifier, cheap to clone.
pub type Name = std::sync::Arc<str>;
