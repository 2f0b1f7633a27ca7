//! What the rules for the next item share: their trait, and how they rank items.

use std::cmp::Reverse;

use crate::solve::selection::Selection;

/// Says which item comes next.
pub(crate) trait Picker {
    /// The best item within `caps`. It is never offered again, whether or not the caller adds it.
    fn next(&mut self, selection: &mut Selection<'_>, caps: Caps) -> Option<Pick>;

    /// An upper bound on the item's gain, if the rule keeps one.
    fn known_gain(&self, _item: usize) -> Option<f64> {
        None
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Pick {
    pub(crate) item: usize,
    /// Its marginal cost.
    pub(crate) cost: f64,
}

/// What a [`Picker`] may pick. Neither limit may rise from one step to the next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Caps {
    /// Items that take the cost above this are passed over.
    pub(crate) ceiling: f64,
    /// Gain beyond this is of no use, and does not count.
    pub(crate) most_gain: f64,
}

impl Caps {
    pub(crate) const NONE: Self = Self { ceiling: f64::INFINITY, most_gain: f64::INFINITY };
}

/// An item's place in the ranking: higher is better, and a tie goes to the lower index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    score: u64,
    item: Reverse<u32>,
}

impl Rank {
    /// By gain for cost. Items that cost nothing come first, by gain.
    pub(super) fn new(item: usize, gain: f64, cost: f64) -> Self {
        // The bits of positive floats order as the floats do, and leave the sign bit free.
        let (gain, cost) = (snap(gain), snap(cost));
        let score = if cost > 0.0 { (gain / cost).to_bits() } else { gain.to_bits() | 1 << 63 };
        Self { score, item: Reverse(item as u32) }
    }

    /// The leading bits of the score: ranks in one band differ by under 0.4%.
    pub(super) fn band(self) -> u64 {
        self.score >> 44
    }

    /// The gain for cost, or for an item that costs nothing, minus the gain.
    pub(super) fn score(self) -> f64 {
        f64::from_bits(self.score)
    }

    pub(super) fn item(self) -> usize {
        self.item.0 as usize
    }
}

/// Whether a set's value for its cost is far enough from the limits of a float that the ratios behind
/// it were ranked truly, which the guarantees need.
pub(crate) fn is_rankable(value: f64, cost: f64) -> bool {
    value == 0.0 || cost == 0.0 || (1e-200..1e200).contains(&(value / cost))
}

/// Rounds to 44 bits. Numbers that differ only by rounding then tie, as 0.1 + 0.2 does with 0.3, and
/// those that still differ do so by enough to survive a division, which lazy greedy relies on.
fn snap(number: f64) -> f64 {
    if number > 0.0 { f64::from_bits((number.to_bits() + 0x80) & !0xff) } else { 0.0 }
}
