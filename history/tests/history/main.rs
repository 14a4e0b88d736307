//! The judge against the paper's examples, and against a naive enumeration.

mod map;
mod naive;
mod paper;
mod random;
