//! The nodes of the tree, and the order in which they are taken.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::solve::lagrangian::Subproblem;

/// A subproblem that is yet to be searched.
pub(super) struct Node {
    /// No set in the subproblem has more merit.
    pub(super) bound: f64,
    /// The order of creation, which settles ties in favour of the newest.
    pub(super) number: u64,
    /// How many items have been branched on.
    pub(super) depth: usize,
    /// Whether it belongs to a dive. Its sets are then also those of another node.
    pub(super) is_dive: bool,
    pub(super) subproblem: Subproblem,
    /// The parent's last multipliers and step size, to start from.
    pub(super) multipliers: Arc<[f64]>,
    pub(super) step_size: f64,
}

impl Node {
    pub(super) fn is_root(&self) -> bool {
        self.number == 0 && !self.is_dive
    }

    /// The node of a dive that goes on from this one with the free items `fixed`.
    pub(super) fn diving(&self, fixed: &[usize]) -> Self {
        Self {
            is_dive: true,
            subproblem: self.subproblem.including(fixed),
            multipliers: self.multipliers.clone(),
            ..*self
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.subproblem.live[..]) + size_of_val(&self.multipliers[..]) / 2
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.total_cmp(&other.bound).then(self.number.cmp(&other.number))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}
