//! The explorer on real source files, lowered by the front end.

mod annotations;
mod cases;
mod compiled;
mod deep;
mod limits;
mod memory;
mod mutation;
mod overflow;
mod refutation;
mod replay;
mod support;
mod survey;
