//! Checks that each axiom of the theories is a definition, or a lemma that Boogie proves.

mod concrete;
mod program;
mod proofs;
mod rules;
mod syntax;
mod twins;
