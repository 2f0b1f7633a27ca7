//! The threads on which a solve runs.

use crate::error::{Error, Result};

/// Runs `work`, and every constructor and solve inside it, on `threads` threads. Elsewhere they use
/// the current `rayon` pool, which by default has a thread for each core.
pub fn with_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T> {
    if !(1..=4096).contains(&threads) {
        return Err(Error::invalid("threads", format!("{threads} is not a number from 1 to 4096")));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    Ok(pool.map_err(|error| Error::invalid("threads", error.to_string()))?.install(work))
}

/// Runs `work` on a thread of the pool. From outside it, each of a solve's many small batches would
/// put the caller to sleep and wake it again.
pub(super) fn on_pool<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    rayon::scope(|_| work())
}
