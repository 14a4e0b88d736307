//! Catches panics without printing them.

use std::cell::Cell;
use std::fmt;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[derive(Clone)]
pub(in crate::check) struct Panic {
    /// Counts up over the whole process.
    pub order: u64,
    location: Option<String>,
    message: String,
}

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    static LAST: Cell<Option<Panic>> = const { Cell::new(None) };
}

pub(in crate::check) fn catch<T>(task: impl FnOnce() -> T) -> Result<T, Panic> {
    static HOOK: Once = Once::new();
    HOOK.call_once(install_hook);
    let outer = CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(task));
    CATCHING.set(outer);
    // The hook has nothing to say if it has since been replaced, or after `resume_unwind`.
    result.map_err(|payload| {
        LAST.take().unwrap_or_else(|| {
            let text = payload.downcast_ref::<&str>().map(ToString::to_string);
            let message = text.or_else(|| payload.downcast_ref::<String>().cloned()).unwrap_or_default();
            Panic { order: u64::MAX, location: None, message }
        })
    })
}

/// Panics outside [`catch`] still go to the hook that was there before.
fn install_hook() {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let previous = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !CATCHING.get() {
            return previous(info);
        }
        LAST.set(Some(Panic {
            order: COUNT.fetch_add(1, Relaxed),
            location: info.location().map(ToString::to_string),
            message: info.payload_as_str().unwrap_or_default().into(),
        }));
    }));
}

impl fmt::Display for Panic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.location {
            Some(location) => write!(f, "panicked at {location}: {}", self.message),
            None => write!(f, "panicked: {}", self.message),
        }
    }
}
