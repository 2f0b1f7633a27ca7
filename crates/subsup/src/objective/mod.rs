//! What a set is worth.

mod concave;
mod coverage;
mod facility;
mod forward;
mod from_fn;
mod graph_cut;
mod grid;
mod influence;
mod levels;
mod log_determinant;
mod metric;
mod mixture;
mod modular;
mod precision;
mod similarity;
mod space;
mod sparse_vectors;
mod stand_in;

use std::sync::OnceLock;

pub use concave::{Concave, FeatureBased, ProbabilisticCoverage, SaturatedCoverage, Saturation};
pub use coverage::Coverage;
pub use facility::{FacilityLocation, Scale, Vectors};
pub use from_fn::FromFn;
pub use graph_cut::GraphCut;
pub use influence::{Activation, Influence};
pub use log_determinant::LogDeterminant;
pub use metric::Metric;
pub use mixture::Mixture;
pub use modular::Modular;
pub use similarity::Similarity;
pub(crate) use stand_in::{Approximable, Plan};

use crate::State;
use crate::numeric::sum;
use crate::relaxation::{Relaxation, Scope};
use crate::state::{gains_in_order, sorted};

/// A value for each set of the items `0..items()`: 0 for the empty set, and never less for more.
///
/// An objective is immutable data; what changes during a search lives in its [`State`]. For a quick
/// start, wrap a closure in [`FromFn`].
///
/// ```
/// use subsup::{Objective, Options, Problem, State};
///
/// /// The square root of the number of items.
/// struct Root;
/// struct Size(f64);
///
/// impl Objective for Root {
///     fn items(&self) -> usize { 10 }
///     fn is_submodular(&self) -> bool { true }
///     fn state(&self) -> Box<dyn State + '_> { Box::new(Size(0.0)) }
/// }
///
/// impl State for Size {
///     fn gains(&mut self, _: &[usize], gains: &mut [f64]) { gains.fill((self.0 + 1.0).sqrt() - self.0.sqrt()) }
///     fn add(&mut self, item: usize) -> f64 { let gain = self.gain(item); self.0 += 1.0; gain }
///     fn remove(&mut self, item: usize) -> f64 { self.0 -= 1.0; self.gain(item) }
/// }
///
/// let best = Problem::new(Root, subsup::cost::Count)?.maximize(4.0, &Options::default())?;
/// assert!((best.value - 2.0).abs() < 1e-12);
/// # Ok::<(), subsup::Error>(())
/// ```
pub trait Objective: Send + Sync {
    /// The number of items.
    fn items(&self) -> usize;

    /// Whether an item's gain never rises as the set grows, and is never negative. This alone
    /// switches on lazy evaluation, guarantees and bounds, and they are false if it is.
    fn is_submodular(&self) -> bool;

    /// The state of the empty set.
    fn state(&self) -> Box<dyn State + '_>;

    /// The value of a set of distinct items. It must not depend on their order, even through rounding.
    fn value(&self, set: &[usize]) -> f64 {
        sum(self.gains_in_order(&sorted(set)))
    }

    /// The gain of each of `order` when they are added one after another.
    fn gains_in_order(&self, order: &[usize]) -> Vec<f64> {
        gains_in_order(self.state(), order)
    }

    /// The value of all items, unless it would take much longer than a pass over the data.
    fn total(&self) -> Option<f64> {
        Some(self.value(&(0..self.items()).collect::<Vec<_>>()))
    }

    /// An upper bound on the curvature c that is known without a pass over the data.
    fn curvature(&self) -> f64 {
        1.0
    }

    /// What the reader of a result must know about its values, such as that they hold for a sample.
    fn caveat(&self) -> Option<String> {
        None
    }

    /// The gains of `order` and its value, for an objective that finds both in one pass.
    #[doc(hidden)]
    fn gains_and_value(&self, order: &[usize]) -> (Vec<f64>, f64) {
        (self.gains_in_order(order), self.value(&sorted(order)))
    }

    /// Bounds on the absolute error of its values, for sets of at most `size` items.
    #[doc(hidden)]
    fn error_bound(&self, _size: usize) -> ErrorBound {
        ErrorBound::default()
    }

    /// A number of which every value is a whole multiple, or 0. Bounds are rounded down to it.
    #[doc(hidden)]
    fn granularity(&self) -> f64 {
        0.0
    }

    /// The work of a pass over all gains. Give it if caching makes the first pass cheaper than the rest.
    #[doc(hidden)]
    fn pass_work(&self) -> u64 {
        0
    }

    /// Linear upper bounds on the objective that are tighter than those that submodularity alone gives.
    #[doc(hidden)]
    fn relaxation(&self, _: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        None
    }

    /// A smaller stand-in to solve, where the objective's own data does not fit in memory.
    #[doc(hidden)]
    fn approximable(&self) -> Option<&dyn Approximable> {
        None
    }

    /// The total distance that the value stands for, if it stands for one.
    #[doc(hidden)]
    fn total_distance(&self) -> Option<&dyn TotalDistance> {
        None
    }

    /// A state for scoring swaps, which knows each member's loss and each item's overlaps and is quick to
    /// make. It may underrate sets that are far from the scope's, and rounding errors may build up in it.
    #[doc(hidden)]
    fn swapping_state(&self, _scope: &Scope<'_>) -> Option<Box<dyn State + '_>> {
        None
    }

    /// The links and the weights, if the objective is plain coverage.
    #[doc(hidden)]
    fn as_coverage(&self) -> Option<(&crate::Sparse<'_>, &[f64])> {
        None
    }

    /// A state that keeps all gains up to date, for local search. Rounding errors may build up in them.
    #[doc(hidden)]
    fn scanning_state(&self) -> Box<dyn State + '_> {
        self.state()
    }
}

/// An objective whose value is a constant less a total distance.
pub trait TotalDistance: Sync {
    /// That constant. Its rounding is part of the objective's [`ErrorBound`].
    fn offset(&self) -> f64;

    /// A value that every set but the empty one reaches. It is above 0 unless the empty set's distance is
    /// the offset.
    fn least_value(&self) -> f64;

    /// The distance of a set, from the caller's own numbers. `None` if nothing serves the targets.
    fn of(&self, set: &[usize]) -> Option<f64>;
}

/// Absolute errors of an objective, beyond the few last digits that every bound allows for anyway.
#[derive(Debug, Clone, Copy, Default)]
pub struct ErrorBound {
    /// How far a value, or a value plus the gains of other items, can be from what exact arithmetic
    /// would give. So it also limits the effect of the order in which a set is built.
    pub arithmetic: f64,
    /// How far a value can be from the caller's, because the data is held rounded. The function as
    /// held is still exactly submodular.
    pub data: f64,
}

impl ErrorBound {
    pub(crate) fn total(self) -> f64 {
        self.arithmetic + self.data
    }
}

/// The content of `cell`, computed on first use.
///
/// `OnceLock::get_or_init` would block other callers meanwhile. If `compute` runs on rayon, its own
/// thread may pick up one of those callers while it waits, and so wait for itself.
fn cached<T>(cell: &OnceLock<T>, compute: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let content = compute();
        cell.get_or_init(|| content)
    })
}
