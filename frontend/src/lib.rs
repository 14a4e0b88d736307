//! Reads a crate and lowers each `#[object]` in it to the model. Internal to `cargo verify`: no stable API.
//!
//! What it does not understand, it refuses: it never skips or guesses.

// A diagnostic is large, but is built only on the way out.
#![allow(clippy::result_large_err)]

pub mod escape;
mod eval;
mod graph;
mod library;
mod limits;
pub mod names;
mod object;
pub mod source;
mod ty;
mod validate;

use escape::{Escapes, Verified};
use names::Names;
pub use source::{Cfg, Edition, Input};
use std::collections::BTreeSet;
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
        let (errors, objects) = lower_crate(&krate, input);
        Lowered { sources: krate.sources, errors, objects }
    })
}

fn lower_crate(krate: &source::Crate, input: &Input) -> (Vec<Diagnostic>, Vec<Found>) {
    if !krate.errors.is_empty() {
        return (krate.errors.clone(), Vec::new());
    }
    let names = Names::new(krate, input);
    if !names.errors.is_empty() {
        return (names.errors, Vec::new());
    }
    let escapes = Escapes::new(&names);
    let (mut objects, mut read) = (Vec::new(), BTreeSet::new());
    for (id, item) in names.items().filter(|(id, _)| object::is_object(&names, *id)) {
        let object::Outcome { object, spec, items } = object::lower_object(&names, id);
        read.extend(&items);
        // What was refused was not read, and would look like code outside the proof.
        let object = object.and_then(|object| {
            let errors = escapes.check(&Verified { object: id, spec, items });
            if errors.is_empty() { Ok(object) } else { Err(errors) }
        });
        objects.push(Found { name: item.name.clone(), span: item.span, object: object.map_err(in_order) });
    }
    let is_complete = objects.iter().all(|found| found.object.is_ok());
    (escape::unused_annotations(&names, is_complete.then_some(&read)), objects)
}

/// A helper is lowered once for each call, but each of its errors is reported once.
fn in_order(mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    errors.sort_by(|a, b| (a.primary.span, &a.message).cmp(&(b.primary.span, &b.message)));
    errors.dedup_by(|a, b| (a.primary.span, &a.message) == (b.primary.span, &b.message));
    errors
}
