//! The machine's memory model, against published outcomes and against its axioms.

mod faults;
mod litmus;
mod naive;
mod shape;
