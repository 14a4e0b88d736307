//! Turns a bug in vislin into an error message.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, PoisonError};

pub const HELP: &str = "this is a bug in vislin, not in your code; please report it with this input";

/// Where the latest panic happened, on whichever thread.
static PLACE: Mutex<String> = Mutex::new(String::new());

/// Keeps Rust's own report of a panic out of our output, unless the user asks for backtraces.
pub fn install_hook() {
    let standard = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        let place = info.location().map(ToString::to_string).unwrap_or_default();
        *PLACE.lock().unwrap_or_else(PoisonError::into_inner) = place;
        if std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value != "0") {
            standard(info);
        }
    }));
}

/// Gives the result of `work`, or a description of its panic.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        format!("internal error: {text} ({})", PLACE.lock().unwrap_or_else(PoisonError::into_inner))
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_becomes_an_error() {
        assert_eq!(super::catch(|| 1), Ok(1));
        let error = super::catch(|| panic!("slot {}", 7)).unwrap_err();
        assert!(error.starts_with("internal error: slot 7"), "{error}");
    }
}
