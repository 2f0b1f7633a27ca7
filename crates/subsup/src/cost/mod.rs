//! What a set costs. Join parts with [`Sum`].

mod coordination;
mod from_fn;
mod linear;
mod pairwise;
mod power;
mod product;
mod sum;
mod waived;

pub use coordination::Coordination;
pub use from_fn::FromFn;
pub use linear::{Count, Linear};
pub use pairwise::Pairwise;
pub use power::Power;
pub use product::Product;
pub use sum::Sum;
pub(crate) use waived::{Existing, Waived};

use crate::State;
use crate::relaxation::{Relaxation, Scope};
use crate::state::{gains_in_order, sorted};

/// A cost for each set of items: 0 for the empty set, and never less for more.
///
/// The gains of a cost's [`State`] are its marginal costs. For a quick start, wrap a closure in
/// [`FromFn`].
pub trait Cost: Send + Sync {
    /// The number of items, or `None` if the cost suits any number.
    fn items(&self) -> Option<usize>;

    /// Whether an item's marginal cost never falls as the set grows, and is never negative. This
    /// alone switches on lazy evaluation, guarantees and bounds, and they are false if it is.
    fn is_supermodular(&self) -> bool;

    /// The state of the empty set.
    fn state(&self) -> Box<dyn State + '_>;

    /// The cost of a set of distinct items. It must not depend on their order, even through rounding.
    fn value(&self, set: &[usize]) -> f64 {
        crate::numeric::sum(gains_in_order(self.state(), &sorted(set)))
    }

    /// A proven *interaction* a, or infinity: g(T∪S) − g(T) − g(S) ≤ a·(g(T) + g(S)) for all disjoint
    /// subsets T and S of `items`. It bounds the curvature by 2a/(1 + 2a).
    ///
    /// Here g is this cost plus a price `credit[k]` for each `items[k]`, and the inequality must also
    /// hold when g is taken on top of any set of other items.
    fn interaction(&self, items: &[usize], credit: &[f64]) -> f64 {
        let _ = (items, credit);
        f64::INFINITY
    }

    /// The number of items of this cost, or of a part of it, if that is not `items`.
    #[doc(hidden)]
    fn mismatch(&self, items: usize) -> Option<usize> {
        self.items().filter(|&own| own != items)
    }

    /// Whether each item's marginal cost is always the same.
    #[doc(hidden)]
    fn is_linear(&self) -> bool {
        false
    }

    /// Whether `item` is an existing item, which costs nothing.
    #[doc(hidden)]
    fn is_waived(&self, _item: usize) -> bool {
        false
    }

    /// Whether `item` is known to add no more than `other` does to any set that holds neither.
    #[doc(hidden)]
    fn is_never_dearer(&self, _item: usize, _other: usize) -> bool {
        false
    }

    /// A number of which every cost is a whole multiple, or 0. Bounds are rounded up to it.
    #[doc(hidden)]
    fn granularity(&self) -> f64 {
        0.0
    }

    /// Linear lower bounds on the cost that are tighter than the costs of single items.
    #[doc(hidden)]
    fn relaxation(&self, _: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        None
    }
}
