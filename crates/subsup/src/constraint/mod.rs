//! Which sets are allowed, whatever their value and cost.

mod conflicts;
mod forced;
mod groups;
mod limit;
mod quotas;
mod size;
mod usage;

use std::sync::Arc;

pub use conflicts::Conflicts;
pub(crate) use forced::Forced;
pub use groups::Groups;
pub use limit::Limit;
pub(crate) use quotas::Quotas;
pub(crate) use size::Size;
pub use usage::{LimitKind, Usage};

use crate::cost::Existing;
use crate::error::Infeasible;

/// A condition on sets. The methods know it only through this trait.
///
/// Its [`tracker`](Self::tracker) says whether an item may come or go, and how far a set is from allowed.
/// Its [`rows`](Self::rows) go into the relaxation.
pub(crate) trait Constraint: Send + Sync {
    /// What tells it from the others. A later constraint with the same key replaces it.
    fn key(&self) -> (LimitKind, &str);

    fn kind(&self) -> LimitKind {
        self.key().0
    }

    /// The constraint in a few words, for a message.
    fn describe(&self) -> String;

    /// The linear rows that it gives the relaxation.
    fn rows(&self) -> Rows<'_>;

    /// A tracker at the empty set.
    fn tracker(&self) -> Box<dyn Tracker + '_>;

    /// Whether it allows a set of distinct items.
    fn allows(&self, set: &[usize]) -> bool {
        let tracker = tracker_at(self, set);
        !tracker.is_over() && !tracker.is_under()
    }

    /// How much of it a set uses.
    fn usage(&self, set: &[usize]) -> Vec<Usage>;

    /// The same constraint on sets that also hold the `existing` items, which count towards no limit.
    fn waiving<'s>(&'s self, existing: &Existing) -> Arc<dyn Constraint + 's>;

    /// A proof that no set is allowed, where counting gives one.
    fn refute(&self, items: &Choices<'_>) -> Option<Infeasible>;

    fn as_groups(&self) -> Option<&Groups> {
        None
    }
}

/// What every allowed set satisfies, in a form that a relaxation can price.
#[derive(Clone, Copy)]
pub(crate) enum Rows<'c> {
    /// A least and a most number from each of some disjoint sets of items.
    Quotas(&'c Quotas),
    /// An upper limit on a cost, and so on each plane below it.
    Budget(&'c dyn crate::Cost, f64),
    /// At most one item of each clique. They are too many to list, so violated ones are separated as needed.
    Cliques(&'c Conflicts),
}

impl<'c> Rows<'c> {
    pub(crate) fn quotas(self) -> Option<&'c Quotas> {
        if let Self::Quotas(quotas) = self { Some(quotas) } else { None }
    }

    /// Those of the rows that are on disjoint sets, and so can be kept exactly by a knapsack.
    pub(crate) fn partition(self) -> Option<&'c Quotas> {
        if let Self::Cliques(conflicts) = self { conflicts.partition() } else { self.quotas() }
    }
}

/// The constraint's tracker at `set`.
pub(crate) fn tracker_at<'c>(
    constraint: &'c (impl Constraint + ?Sized),
    set: &[usize],
) -> Box<dyn Tracker + 'c> {
    let mut tracker = constraint.tracker();
    set.iter().for_each(|&item| tracker.shift(item, true));
    tracker
}

/// Checks a constraint incrementally, as a set changes. The defaults suit one with no lower limit.
///
/// Pruning relies on two laws: adding items never gives an item room, and never makes one needed.
pub(crate) trait Tracker: Send {
    /// Adds or removes an item.
    fn shift(&mut self, item: usize, adding: bool);

    /// Whether the set breaks an upper limit.
    fn is_over(&self) -> bool;

    /// Whether an outside item can join without breaking an upper limit.
    fn has_room(&self, item: usize) -> bool;

    /// Whether a member counts towards a broken upper limit.
    fn is_in_excess(&self, item: usize) -> bool;

    /// Whether every allowed set with `other` and without `item` stays allowed when they are swapped.
    fn can_replace(&self, item: usize, other: usize) -> bool;

    /// Whether the set falls short of a lower limit.
    fn is_under(&self) -> bool {
        false
    }

    /// Whether an outside item would help to meet a lower limit.
    fn needs(&self, _item: usize) -> bool {
        false
    }

    /// Whether a member can leave without breaking a lower limit.
    fn can_spare(&self, _item: usize) -> bool {
        true
    }

    /// By how much the *penalty* rises if one item joins and one leaves. That is how far the set is from each
    /// limit, in items, times the limit's weight. Local search pays it to cross infeasible sets.
    fn penalty(&self, _joining: Option<usize>, _leaving: Option<usize>) -> f64 {
        0.0
    }

    /// Gives each limit the weight `update(weight, whether it is broken)`, and returns how many there are.
    fn update_weights(&mut self, _update: &dyn Fn(f64, bool) -> f64) -> usize {
        0
    }

    /// For a constraint with no penalty: appends the `members` that must leave if `item` is to join.
    fn blockers(&self, _item: usize, _members: &Members<'_>, _blockers: &mut Vec<usize>) {}

    /// Its work so far, beyond a few steps for each call; see [`State::work`](crate::State::work).
    fn work(&self) -> u64 {
        0
    }
}

/// A set as a list, and as a test.
pub(crate) struct Members<'m> {
    pub(crate) list: &'m [usize],
    pub(crate) contains: &'m dyn Fn(usize) -> bool,
}

/// The items that a set is made from.
pub(crate) struct Choices<'c> {
    pub(crate) forced: &'c [usize],
    /// Those that are neither forced nor forbidden.
    pub(crate) free: &'c [usize],
    /// The free items that fit the budget beside the forced ones.
    pub(crate) affordable: &'c [usize],
    /// All of the problem's constraints.
    pub(crate) constraints: &'c [&'c dyn Constraint],
}

/// A goal that no allowed set meets.
#[derive(Clone, Copy)]
pub(crate) enum Unmet {
    Budget(f64),
    Target(f64),
}
