//! Which sets are allowed, whatever their value and cost.

mod forced;
mod groups;
mod quotas;

pub(crate) use forced::Forced;
pub use groups::Groups;
pub(crate) use quotas::Quotas;

use crate::error::Infeasible;

/// A condition on sets. The methods know it only through this trait.
///
/// One that counts items needs nothing but its [`quotas`](Self::quotas).
pub(crate) trait Constraint: Send + Sync {
    /// Linear rows that every allowed set satisfies, for the relaxation.
    fn quotas(&self) -> Option<&Quotas> {
        None
    }

    /// Follows a set from empty. `None` if no method can break the constraint.
    fn tracker(&self) -> Option<Box<dyn Tracker + '_>> {
        self.quotas().map(Quotas::tracker)
    }

    /// Whether it allows a set of distinct items.
    fn allows(&self, set: &[usize]) -> bool {
        self.tracker().is_none_or(|mut tracker| {
            set.iter().for_each(|&item| tracker.shift(item, true));
            !tracker.is_over() && !tracker.is_under()
        })
    }

    /// A proof that no set is allowed, where counting gives one.
    fn refute(&self, _items: &Choices<'_>) -> Option<Infeasible> {
        None
    }

    /// Names the limits at fault, once a search has proved that no allowed set meets the `goal`.
    fn blame(&self, _items: &Choices<'_>, _goal: Unmet) -> Option<Infeasible> {
        None
    }
}

/// How a changing set stands with a constraint.
///
/// Pruning relies on two laws: adding items never gives an item room, and never makes one needed.
pub(crate) trait Tracker: Send {
    /// Adds or removes an item.
    fn shift(&mut self, item: usize, adding: bool);

    /// Whether the set breaks an upper limit.
    fn is_over(&self) -> bool;

    /// Whether the set falls short of a lower limit.
    fn is_under(&self) -> bool;

    /// Whether an outside item can join without breaking an upper limit.
    fn has_room(&self, item: usize) -> bool;

    /// Whether an outside item would help to meet a lower limit.
    fn needs(&self, item: usize) -> bool;

    /// Whether a member can leave without breaking a lower limit.
    fn can_spare(&self, item: usize) -> bool;

    /// Whether a member takes part in a broken upper limit.
    fn crowds(&self, item: usize) -> bool;

    /// Whether every allowed set with `other` and without `item` stays allowed when they are swapped.
    fn can_replace(&self, item: usize, other: usize) -> bool;
}

/// The items that a set is made from.
pub(crate) struct Choices<'c> {
    pub(crate) forced: &'c [usize],
    /// Those that are neither forced nor forbidden.
    pub(crate) free: &'c [usize],
    /// The free items that fit the budget beside the forced ones.
    pub(crate) affordable: &'c [usize],
}

/// A goal that no allowed set meets.
#[derive(Clone, Copy)]
pub(crate) enum Unmet {
    Budget(f64),
    Target(f64),
}
