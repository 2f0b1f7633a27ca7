//! Turns a library's panic on a damaged file into an error.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::{Error, Result};

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// Runs a decoder of the named format. After an error the caller must not use the decoder's results.
pub(crate) fn catch_panic<T>(format: &str, decode: impl FnOnce() -> Result<T>) -> Result<T> {
    // The panic hook prints before a panic is caught, so it is silenced here. Other panics still reach it.
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !CATCHING.get() {
                previous(panic);
            }
        }));
    });
    let outer = CATCHING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    CATCHING.set(outer);
    outcome.unwrap_or_else(|_| Err(Error::new(format!("the {format} file is damaged"))))
}
