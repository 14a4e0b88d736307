//! The attributes of the crate `vislin`, which re-exports them. Depend on that crate, not on this one.

mod brackets;
#[cfg(feature = "check")]
mod check;
mod erase;
mod expand;
mod function;
mod mentions;
mod object;
mod spec;

use expand::expand;
use proc_macro::TokenStream;
use vislin_syntax::Kind;

/// Marks the `impl` block of a sequential specification.
///
/// It is plain Rust: a `new`, and for each operation of the object a method of the same name,
/// arguments and result. It needs to derive nothing, and may serve several objects.
///
/// ```
/// struct Total(u64);
///
/// #[vislin::spec]
/// impl Total {
///     fn new() -> Self { Self(0) }
///     fn add(&mut self, amount: u64) { self.0 += amount }
///     fn sum(&self) -> u64 { self.0 }
/// }
/// ```
#[proc_macro_attribute]
pub fn spec(args: TokenStream, item: TokenStream) -> TokenStream {
    expand(Kind::Spec, args.into(), item.into()).into()
}

/// Marks a struct as a concurrent object, to be verified against a [`spec`](macro@spec).
///
/// | Form | Meaning |
/// | --- | --- |
/// | `#[object(spec = S)]` | Verify it against `S`, and its `new` against `S::new`. |
/// | `#[object(spec = S, of = T)]` | The same for one instance `T` of a generic struct. |
/// | `#[object(spec = S, assume_fresh)]` | The same, but the results of calls that change nothing are proved only for sequential consistency. |
/// | `#[object(spec = S, assume_sc)]` | The same, treating every ordering as `SeqCst`. Weak memory is then not considered. |
/// | `#[object(spec = S, assume_no_wrap)]` | The same, taking a 64-bit `wrapping_add` not to wrap, as `+` and `fetch_add` are. |
///
/// Its [`invariant`](macro@invariant)s go below this attribute. Each of its operations is marked
/// [`absolute`](macro@absolute), [`monotonic`](macro@monotonic) or [`basic`](macro@basic).
#[proc_macro_attribute]
pub fn object(args: TokenStream, item: TokenStream) -> TokenStream {
    expand(Kind::Object, args.into(), item.into()).into()
}

/// Claims that a method is linearizable: it sees every operation linearized before it.
///
/// It is a method of the object, or of a handle such as a guard. [`lin`](macro@lin) marks where it takes effect.
#[proc_macro_attribute]
pub fn absolute(args: TokenStream, item: TokenStream) -> TokenStream {
    expand(Kind::Absolute, args.into(), item.into()).into()
}

/// Claims that a method sees all that finished before it began, and all that those saw.
///
/// It may overlook the rest, as a `len` that walks a changing list does. Its
/// specification takes `&self`. With no [`lin`](macro@lin), it takes effect at its last shared access.
///
/// | Form | What a call sees |
/// | --- | --- |
/// | `#[monotonic]` | The prover chooses, guided by the clauses about `view`. |
/// | `#[monotonic(reads)]` | The writers of each cell that it reads, and what [`vis`](macro@vis) adds. |
#[proc_macro_attribute]
pub fn monotonic(args: TokenStream, item: TokenStream) -> TokenStream {
    expand(Kind::Monotonic, args.into(), item.into()).into()
}

/// Claims that a call which changes the state is [`absolute`](macro@absolute), and that any other sees at
/// least the modifiers that happen before it.
///
/// That is what a method keeps when its loads may be stale, as when a ring says that it is full.
#[proc_macro_attribute]
pub fn basic(args: TokenStream, item: TokenStream) -> TokenStream {
    expand(Kind::Basic, args.into(), item.into()).into()
}

/// Leaves a function, or what a macro call writes, out of the proof. It may do anything to the object, and the verdict assumes by name that
/// it is not called.
#[proc_macro_attribute]
pub fn unverified(args: TokenStream, item: TokenStream) -> TokenStream {
    expand(Kind::Unverified, args.into(), item.into()).into()
}

/// Marks where an operation takes effect. It needs no import.
///
/// | On | The operation takes effect at its last shared access before |
/// | --- | --- |
/// | a statement, a tail expression, a `return` | that has been evaluated |
/// | an `if` | the `then` branch is entered |
/// | a match arm | the arm is entered |
///
/// A call that changes nothing may pass a mark more than once, and the last time counts. Any other
/// passes exactly one. One that changes nothing needs none, if its result was right at some instant.
///
/// With `#[lin(after = cell)]` or `#[lin(before = cell)]`, the call that waits at that cell takes effect here too.
#[proc_macro_attribute]
pub fn lin(args: TokenStream, item: TokenStream) -> TokenStream {
    expand(Kind::Lin, args.into(), item.into()).into()
}

/// States what callers of an operation or of `new` must ensure, as in `#[requires(key < self.table.len())]`.
///
/// The condition may speak of the arguments and of what never changes. Nothing checks it when the
/// program runs. It needs no import below `#[absolute]` or `#[monotonic]`.
#[proc_macro_attribute]
pub fn requires(args: TokenStream, item: TokenStream) -> TokenStream {
    expand(Kind::Requires, args.into(), item.into()).into()
}

/// States a fact for the verifier to prove and use, as in `#[invariant(abs.total == self.total)]`.
///
/// | On | It holds, whatever other threads do |
/// | --- | --- |
/// | an [`object`](macro@object) | in every state |
/// | one of its handles | while that exists, and no call has it by `&mut` |
/// | a loop | at the loop's head |
/// | any other statement | just before the statement |
///
/// The clause is a `bool` expression in which an atomic reads as its value, a lock as its contents
/// and a pointer as its node, and integers are unbounded. `abs` is the specification's state after
/// every linearized operation, and `view` its state after those that a monotonic call sees.
///
/// It needs an import only when it stands above `#[object]`, or on a handle.
#[proc_macro_attribute]
pub fn invariant(args: TokenStream, item: TokenStream) -> TokenStream {
    expand(Kind::Invariant, args.into(), item.into()).into()
}

/// Lets a private function hold [`lin`](macro@lin), [`invariant`](macro@invariant) and [`vis`](macro@vis).
///
/// The verifier inlines private functions with or without it. A helper is never reported as dead
/// code, since it may exist for clauses alone.
#[proc_macro_attribute]
pub fn helper(args: TokenStream, item: TokenStream) -> TokenStream {
    expand(Kind::Helper, args.into(), item.into()).into()
}

/// On a statement of a `#[monotonic(reads)]` method, adds operations to those that the call sees.
///
/// The verifier proves that they are linearized modifiers. It needs no import.
#[proc_macro_attribute]
pub fn vis(args: TokenStream, item: TokenStream) -> TokenStream {
    expand(Kind::Vis, args.into(), item.into()).into()
}

// Documented where `vislin::check` re-exports it.
#[cfg(feature = "check")]
#[proc_macro]
pub fn harness(input: TokenStream) -> TokenStream {
    check::harness(input.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

#[cfg(feature = "check")]
#[doc(hidden)]
#[proc_macro]
pub fn harness_from_source(input: TokenStream) -> TokenStream {
    syn::parse_macro_input!(input with check::harness_from_source).into()
}
