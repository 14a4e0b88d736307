//! What is under test, with the types of arguments and results erased.

use super::Level;
use super::args::call_text;
use super::record::Value;
use std::fmt::Debug;
use std::hash::Hash;
use std::sync::Arc;

/// An object of type `O` with its specification of type `S`.
pub(super) struct Subject<O, S> {
    pub constructors: Vec<Constructor<O, S>>,
    pub methods: Vec<Method>,
    pub calls: Vec<Call<O, S>>,
}

/// `new` with its arguments.
pub(super) struct Constructor<O, S> {
    /// None if there are no arguments to speak of.
    pub text: Option<String>,
    pub object: Box<dyn Fn() -> O + Send + Sync>,
    pub spec: Box<dyn Fn() -> S + Send + Sync>,
}

pub(super) struct Method {
    pub name: String,
    pub level: Level,
    /// It has `#[basic]`, so a call of it that changes the state is absolute.
    pub is_marked_basic: bool,
}

/// An index into [`Subject::calls`].
pub(super) type CallId = usize;

type Reader<T, R> = Box<dyn Fn(&T) -> R + Send + Sync>;
type Writer<T, R> = Box<dyn Fn(&mut T) -> R + Send + Sync>;

/// A method with its arguments.
pub(super) struct Call<O, S> {
    pub method: usize,
    pub text: String,
    pub on_object: Reader<O, Value>,
    pub on_spec: Writer<S, Value>,
    /// Whether its `#[requires]` holds of this object; none if that cannot be evaluated.
    pub is_allowed: Reader<O, Option<bool>>,
}

impl<O, S> Subject<O, S> {
    pub fn add_method<A, R>(
        &mut self,
        method: Method,
        values: Vec<A>,
        on_object: impl Fn(&O, A) -> R + Send + Sync + 'static,
        on_spec: impl Fn(&mut S, A) -> R + Send + Sync + 'static,
        is_allowed: fn(&O, A) -> Option<bool>,
    ) where
        O: 'static,
        A: Clone + Debug + Send + Sync + 'static,
        R: Eq + Hash + Debug + Send + Sync + 'static,
    {
        let name = &method.name;
        assert!(self.methods.iter().all(|other| other.name != *name), "the harness already has `{name}`");
        assert!(
            !values.is_empty(),
            "`{name}` has no arguments to try; for a method that takes none, pass `()`"
        );
        let (on_object, on_spec) = (Arc::new(on_object), Arc::new(on_spec));
        for args in values {
            let (on_object, on_spec) = (on_object.clone(), on_spec.clone());
            let (for_object, for_spec) = (args.clone(), args.clone());
            self.calls.push(Call {
                method: self.methods.len(),
                text: call_text(name, &args),
                on_object: Box::new(move |object| Value::new(on_object(object, for_object.clone()))),
                on_spec: Box::new(move |spec| Value::new(on_spec(spec, for_spec.clone()))),
                is_allowed: Box::new(move |object| is_allowed(object, args.clone())),
            });
        }
        self.methods.push(method);
    }
}
