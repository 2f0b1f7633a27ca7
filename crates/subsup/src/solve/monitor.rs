//! Following a solve while it runs, and ending it early.

use super::Improvement;
use crate::named::named_enum;

/// Watches a solve. Its methods are called very often and from any thread, so keep them cheap.
pub trait Monitor: Send + Sync {
    /// Hears how far the work has come.
    fn progress(&self, progress: &Progress) {
        let _ = progress;
    }

    /// Hears of each entry of [`Stats::history`](crate::Stats::history) as it is made.
    fn improved(&self, improvement: &Improvement) {
        let _ = improvement;
    }

    /// Return true to end the solve soon, with the best answer so far.
    fn interrupted(&self) -> bool {
        false
    }
}

/// How far a solve has come.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub stage: Stage,
    /// The share of that stage that is done, from 0 to 1, where its end is known.
    pub done: Option<f64>,
    /// The proven gap of the best answer so far.
    pub gap: Option<f64>,
}

named_enum! {
    /// What a solve is busy with, for a progress bar.
    pub enum Stage {
        /// Comparing vectors.
        Preparing = "preparing",
        /// Adding items one by one.
        Selecting = "selecting",
        /// Looking for a better set and a tighter bound.
        Improving = "improving",
    }
}
