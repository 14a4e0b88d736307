//! Reads a crate and lowers each `#[object]` in it to the model. Internal to `cargo verify`: no stable API.
//!
//! What it does not understand, it refuses: it never skips or guesses.

// A diagnostic is large, but is built only on the way out.
#![allow(clippy::result_large_err)]

mod build;
mod check;
mod concrete;
mod defs;
pub mod escape;
mod graph;
mod inline;
mod limits;
mod mir;
pub mod names;
mod object;
pub mod placement;
mod solve;
pub mod source;
mod subject;
mod ty;
mod typed;
mod validate;

use escape::Escapes;
use names::Names;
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
    let (escapes, mut objects, mut proofs) = (Escapes::new(&names), Vec::new(), Vec::new());
    let marked: Vec<_> = names.items().filter(|(id, _)| names.is_object(*id)).collect();
    if !marked.is_empty() {
        let (library, settings) = (source::Crate::library(), Input::single_file("lib.rs"));
        let library = Names::new(&library, &settings);
        for (id, item) in marked {
            let object::Outcome { object, verified } =
                object::lower_object(&names, &library, id, &escapes.builders(id));
            let escaped = verified.as_ref().map(|verified| escapes.check(verified)).unwrap_or_default();
            let left_out = verified.iter().flat_map(|verified| escapes.left_out(verified));
            let mut seen = std::collections::BTreeSet::new();
            let unverified = left_out
                .map(|id| names.qualified_name(id))
                .filter(|name| seen.insert(name.clone()))
                .map(Into::into)
                .collect();
            proofs.extend(verified);
            let object = match object {
                Ok(object) if escaped.is_empty() => Ok(Object { unverified, ..object }),
                other => Err(in_order([other.err().unwrap_or_default(), escaped].concat())),
            };
            objects.push(Found { name: item.name.clone(), span: item.span, object });
        }
    }
    let is_complete = objects.iter().all(|found| found.object.is_ok());
    (escape::unused_annotations(&names, is_complete.then_some(&proofs)), objects)
}

/// A helper is lowered once for each call, but each of its errors is reported once.
fn in_order(mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    errors.sort_by(|a, b| (a.primary.span, &a.message).cmp(&(b.primary.span, &b.message)));
    errors.dedup_by(|a, b| {
        let [ours, theirs] = [&*a, &*b].map(|it| (it.primary.span.file, it.primary.span.start, &it.message));
        ours == theirs
    });
    errors
}
