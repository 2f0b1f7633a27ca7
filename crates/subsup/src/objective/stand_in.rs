//! What an objective that is too large to search offers in its place.

use std::sync::Arc;

use super::Objective;

/// The set that a stand-in must be good for.
pub struct Plan<'p> {
    /// The items that may be chosen, forced ones included, in ascending order.
    pub(crate) pool: &'p [usize],
    /// About how many of them will be.
    pub(crate) picks: usize,
    pub(crate) seed: u64,
    /// Hears the share of the work that is done, and returns false to have the rest skipped.
    pub(crate) proceed: &'p (dyn Fn(f64) -> bool + Sync),
}

/// An objective on which a set is chosen by way of cheaper ones that resemble it.
pub trait Approximable: Sync {
    /// An objective on the same items that ranks sets from the plan's pool much as this one does.
    fn stand_in<'s>(&'s self, plan: &Plan<'_>) -> Arc<dyn Objective + 's>;

    /// Items that might do the job of some member of `set` better.
    fn alternatives(&self, set: &[usize]) -> Vec<usize>;
}
