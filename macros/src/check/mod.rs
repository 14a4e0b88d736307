//! What `vislin::check` needs, generated only with its feature.
//!
//! The attributes add as little as they can, since it must build for any object: pauses, a way to
//! evaluate `#[requires]`, and a macro that knows where the struct's source is. All that depends on
//! the types of arguments and results is left to `harness!`, where an error troubles only the test.

mod harness;
mod pauses;
mod requires;
mod source;

pub use harness::{harness, harness_from_source};

use proc_macro2::TokenStream;
use syn::Item;
use vislin_syntax::Annotation;

/// Adds the pauses to `item`, and gives the items that go beside it.
pub fn prepare_for_testing(item: &mut Item, annotations: &[Annotation]) -> Option<TokenStream> {
    match item {
        Item::Struct(object) if annotations.iter().any(|it| matches!(it, Annotation::Object(_))) => {
            Some(harness::carrier(object))
        }
        Item::Fn(function) => {
            pauses::insert_pauses(function);
            let preconditions = annotations.iter().filter(|it| matches!(it, Annotation::Requires(_)));
            let clauses = Vec::from_iter(preconditions.filter_map(Annotation::clause));
            // The impl of a trait has no room for another function.
            (!clauses.is_empty() && !source::may_be_of_trait(function))
                .then(|| requires::evaluator(function, &clauses))
        }
        _ => None,
    }
}
