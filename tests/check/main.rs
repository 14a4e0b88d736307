//! `vislin::check`, used as a user would.
//!
//! A test that expects a race to show is controlled, so that it needs no luck. One that expects no
//! failure holds on any schedule, and so may run freely.

mod annotations;
mod basic;
mod by_hand;
mod classify;
mod examples;
mod mistakes;
mod spread;

/// Includes files as they are: neither rustfmt nor the lints have a say in them.
macro_rules! verbatim {
    ($($name:ident = $path:literal),* $(,)?) => {$(
        #[allow(dead_code, clippy::all)]
        #[path = $path]
        mod $name;
    )*};
}
use verbatim;

/// The message that `task` panics with.
fn panic_message<T>(task: impl FnOnce() -> T) -> String {
    let payload =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(task)).err().expect("it should panic");
    let text = payload.downcast_ref::<&str>().map(ToString::to_string);
    text.unwrap_or_else(|| *payload.downcast().unwrap())
}
