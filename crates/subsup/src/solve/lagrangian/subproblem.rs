//! A part of the search space: some items fixed in, some free, and the rest fixed out.

/// The sets that hold the first `included` of `live`, and any of the rest.
#[derive(Debug, Clone)]
pub(crate) struct Subproblem {
    pub(crate) live: Vec<usize>,
    pub(crate) included: usize,
}

impl Subproblem {
    pub(crate) fn included(&self) -> &[usize] {
        &self.live[..self.included]
    }

    pub(crate) fn free(&self) -> &[usize] {
        &self.live[self.included..]
    }

    /// The included items, and the free ones to which `share(position, item)` gives any.
    pub(super) fn point(&self, share: impl Fn(usize, usize) -> f64) -> impl Iterator<Item = (usize, f64)> {
        let free = self.free().iter().enumerate().map(move |(at, &item)| (item, share(at, item)));
        self.included().iter().map(|&item| (item, 1.0)).chain(free.filter(|entry| entry.1 > 0.0))
    }

    /// The part of it that holds the free items `fixed`.
    pub(crate) fn including(&self, fixed: &[usize]) -> Self {
        let lookup = crate::state::sorted(fixed);
        let rest = self.free().iter().filter(|item| lookup.binary_search(item).is_err());
        let live = self.included().iter().chain(fixed).chain(rest).copied().collect();
        Self { live, included: self.included + fixed.len() }
    }
}
