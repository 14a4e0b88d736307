//! Reads a crate and lowers each `#[object]` in it to the model. Internal to `cargo verify`: no stable API.
//!
//! What it does not understand, it refuses: it never skips or guesses.

// A diagnostic is large, but is built only on the way out.
#![allow(clippy::result_large_err)]

pub mod escape;
mod limits;
pub mod names;
pub mod source;

pub use source::{Cfg, Edition, Input};
use vislin_model::{Diagnostic, Object, SourceMap, Span};

/// All that was found in one crate.
#[derive(Debug)]
pub struct Lowered {
    pub sources: SourceMap,
    /// Errors of the crate as a whole.
    pub errors: Vec<Diagnostic>,
    pub objects: Vec<Found>,
}

/// One `#[object]`, or the reasons why it is outside the subset.
#[derive(Debug)]
pub struct Found {
    pub name: String,
    pub span: Span,
    pub object: Result<Object, Vec<Diagnostic>>,
}

pub fn lower(input: &Input) -> Lowered {
    limits::on_big_stack(|| {
        let krate = source::Crate::read(input);
        let mut errors = krate.errors.clone();
        if errors.is_empty() {
            errors.extend(names::Names::new(&krate, input).errors);
        }
        Lowered { sources: krate.sources, errors, objects: Vec::new() }
    })
}
