//! The items that every set holds, and those that none does.

/// Items that are fixed in or out. Every method starts from the included ones and is never offered the
/// excluded ones, so they need no tracker.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Forced {
    pub(crate) included: Vec<usize>,
    pub(crate) excluded: Vec<usize>,
}

impl Forced {
    /// What messages call the two lists.
    pub(crate) const INCLUDED: &str = "the forced items";
    pub(crate) const EXCLUDED: &str = "the forbidden items";

    pub(crate) fn allows(&self, set: &[usize]) -> bool {
        if self.included.is_empty() && self.excluded.is_empty() {
            return true;
        }
        let set: std::collections::HashSet<_> = set.iter().collect();
        self.included.iter().all(|item| set.contains(item))
            && !self.excluded.iter().any(|item| set.contains(item))
    }
}
