//! What `harness!` expands to.

use super::args::call_text;
use super::subject::{Constructor, Method};
use super::{Harness, Level, Sample};
use std::fmt::Debug;
use std::hash::Hash;

pub(super) fn unevaluable(name: &str, remedy: &str) -> ! {
    panic!("the harness cannot evaluate the `#[requires]` of `{name}`; give `harness!` the option `{remedy}`")
}

/// One constructor for each sample of `A` that `is_allowed`.
pub fn sampled_harness<O: Sync + 'static, S: 'static, A: Sample>(
    object: fn(A) -> O,
    spec: fn(A) -> S,
    is_allowed: fn(A) -> Option<bool>,
) -> Harness<O, S> {
    let mut samples = A::samples();
    samples.retain(|args| is_allowed(args.clone()).unwrap_or_else(|| unevaluable("new", "new(arguments)")));
    assert!(
        !samples.is_empty(),
        "no sample meets the `#[requires]` of `new`; give `harness!` the option `new(arguments)`"
    );
    let constructors = samples.into_iter().map(|args| {
        let (text, for_spec) = (call_text("new", &args), args.clone());
        Constructor {
            text: Some(text).filter(|text| text != "new()"),
            object: Box::new(move || object(args.clone())),
            spec: Box::new(move || spec(for_spec.clone())),
        }
    });
    Harness::with_constructors(constructors.collect())
}

/// One call for each sample of `A`.
pub fn sampled_method<O: 'static, S: 'static, A: Sample, R: Eq + Hash + Debug + Send + Sync + 'static>(
    harness: &mut Harness<O, S>,
    name: &str,
    level: Level,
    on_object: fn(&O, A) -> R,
    on_spec: fn(&mut S, A) -> R,
    is_allowed: fn(&O, A) -> Option<bool>,
) {
    let method = Method { name: name.into(), level, is_marked_basic: level == Level::Basic };
    harness.subject.add_method(method, A::samples(), on_object, on_spec, is_allowed);
}
