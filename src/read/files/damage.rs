//! Turns the panic of a library on a damaged file into an ordinary error.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Once;

use crate::error::Result;
use crate::read::files;
use crate::text::Phrase;

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Runs a reader of the file, and fails without a word on the terminal if it panics. Any other panic
/// is reported as before.
pub fn guarded<T>(path: &Path, read: impl FnOnce() -> Result<T>) -> Result<T> {
    static HOOKED: Once = Once::new();
    HOOKED.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_GUARDED.get() {
                report(panic);
            }
        }));
    });
    IS_GUARDED.set(true);
    let result = panic::catch_unwind(AssertUnwindSafe(read));
    IS_GUARDED.set(false);
    result.unwrap_or_else(|_| Err(files::unreadable(path, Phrase::Damaged)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Fault;

    #[test]
    fn a_panic_becomes_a_fault_of_the_file() {
        let failure = guarded::<()>("t.xls".as_ref(), || panic!()).unwrap_err();
        assert_eq!(
            failure.findings()[0].fault,
            Fault::Unreadable {
                why: Phrase::Damaged
            }
        );
    }
}
