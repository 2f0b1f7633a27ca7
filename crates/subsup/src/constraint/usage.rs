//! How much of each limit a set uses.

use crate::named::named_enum;

named_enum! {
    /// What a limit is on.
    pub enum LimitKind {
        /// The number of items.
        Items = "items",
        /// The number of items from a group.
        Group = "group",
        /// A further cost.
        Cost = "cost",
        /// Pairs that exclude each other.
        Conflicts = "conflicts",
    }
}

/// How a set stands with one limit.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Usage {
    /// What the limit is on.
    pub kind: LimitKind,
    /// The name of the limit, or of the grouping.
    pub name: String,
    /// Which group it is, of a grouping.
    pub group: Option<String>,
    /// The number of items, the cost, or the number of pairs in the set that conflict.
    pub used: f64,
    /// The least that is allowed.
    pub at_least: Option<f64>,
    /// The most.
    pub at_most: Option<f64>,
    /// Whether the set keeps the limit.
    pub met: bool,
    /// Whether the set is right up against it: at the least or the most of a number, with no room under a
    /// cost for another item as dear as its mean one, or with an item that keeps another out.
    pub binds: bool,
}

impl Usage {
    /// For a number of items from `least` to `most`, which are 0 and `usize::MAX` where there is no limit.
    pub(super) fn of_count((kind, name): (LimitKind, &str), count: usize, least: usize, most: usize) -> Self {
        Self {
            kind,
            name: name.to_owned(),
            group: None,
            used: count as f64,
            at_least: (least > 0).then_some(least as f64),
            at_most: (most < usize::MAX).then_some(most as f64),
            met: (least..=most).contains(&count),
            binds: count == most || count == least && least > 0,
        }
    }

    /// For an amount with an upper limit alone.
    pub(super) fn of_amount(
        (kind, name): (LimitKind, &str),
        [used, most]: [f64; 2],
        met: bool,
        binds: bool,
    ) -> Self {
        let (name, at_most) = (name.to_owned(), Some(most));
        Self { kind, name, group: None, used, at_least: None, at_most, met, binds: met && binds }
    }
}
