//! The instance that shows greedy's guarantee to be tight.

use crate::cost::FromFn;
use crate::error::{Error, Result};
use crate::objective::Coverage;
use crate::{Problem, Sparse};

/// The paper's ε: by how much one more item takes greedy's set over the budget.
const EXCESS: f64 = 0.01;

const LARGEST: usize = 1000;

/// The paper's instance on which greedy, kept within the budget, gets no more than 1 − e^−(1−γ).
///
/// The first k′ items are *lures*, and the other k are the optimum, which the budget k just buys. At
/// each step a lure gains slightly more. Every item costs 1, but once all lures are in, each other item
/// costs J = k + ε − k′ − 1 more: the least supermodular cost that agrees with the paper's.
///
/// ```
/// use subsup::{Method, Options, models::Tightness};
///
/// let tight = Tightness::new(100, 50)?;
/// let greedy = tight.problem()?.maximize(tight.budget(), &Options::new(Method::Greedy))?;
/// let bound = 1.0 - (tight.nominal_curvature() - 1.0).exp();
/// assert!((greedy.value / tight.optimum() - bound).abs() < 0.01);
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Tightness {
    size: usize,
    lures: usize,
}

impl Tightness {
    /// Takes k, at most 1,000, and k′, from 1 to k − 1.
    pub fn new(size: usize, lures: usize) -> Result<Self> {
        if !(3..=LARGEST).contains(&size) {
            return Err(Error::invalid("size", format!("{size} is not between 3 and {LARGEST}")));
        }
        if !(1..size).contains(&lures) {
            return Err(Error::invalid("lures", format!("{lures} is not between 1 and {}", size - 1)));
        }
        Ok(Self { size, lures })
    }

    /// The instance. Its weights are the paper's counts of elements over k^k′.
    pub fn problem(self) -> Result<Problem<'static>> {
        let Self { size, lures } = self;
        // Target (i, j) is covered by lure i and by item j of the optimum. Row k′ has no lure.
        let target = move |row: usize, column: usize| (row * size + column) as u32;
        let rows = (0..lures).map(|row| (0..size).map(|column| target(row, column)).collect::<Vec<_>>());
        let columns = (0..size).map(|column| (0..=lures).map(|row| target(row, column)).collect());
        let left = |row: usize| (1.0 - 1.0 / size as f64).powi(row as i32);
        let weight = |row| if row < lures { left(row) / size as f64 } else { left(row) - self.margin() };
        let weights = (0..=lures).flat_map(|row| std::iter::repeat_n(weight(row), size)).collect();
        let coverage = Coverage::new(Sparse::from_rows((lures + 1) * size, rows.chain(columns))?);
        let cost = FromFn::new(move |set| {
            let taken = set.iter().filter(|&&item| item < lures).count();
            self.cost(taken, set.len() - taken)
        });
        Problem::new(coverage.with_weights(weights)?, cost.supermodular())
    }

    /// The budget, k.
    pub fn budget(self) -> f64 {
        self.size as f64
    }

    /// The value of the paper's optimum, the k items that are no lures.
    pub fn optimum(self) -> f64 {
        self.size as f64 * (1.0 - self.margin())
    }

    /// The curvature that the paper gives the instance, from one pair of sets: 1 − k′/(k + ε − 1).
    pub fn nominal_curvature(self) -> f64 {
        1.0 - self.lures as f64 / (self.budget() + EXCESS - 1.0)
    }

    /// The true curvature, over all pairs of sets. It is higher, and tends to 1 as k grows.
    pub fn curvature(self) -> f64 {
        // In the worst pair T and S are disjoint and hold all lures, and S is as large as it may be.
        let flatness = |lures: usize, others: usize| {
            let (added, rest) = (self.cost(lures, others), self.lures - lures);
            let room = (added * (1.0 + 1e-12) - rest as f64) / (self.cost(rest, 1) - rest as f64);
            let more = (room as usize).min(self.size - others);
            (room >= 0.0).then(|| added / (self.cost(self.lures, others + more) - self.cost(rest, more)))
        };
        let pairs = (0..=self.lures).flat_map(|lures| (0..=self.size).map(move |others| (lures, others)));
        1.0 - pairs.filter_map(|(lures, others)| flatness(lures, others)).fold(1.0, f64::min)
    }

    fn cost(self, lures: usize, others: usize) -> f64 {
        let jump = if lures == self.lures { (self.size - self.lures - 1) as f64 + EXCESS } else { 0.0 };
        (lures + others) as f64 + jump * others as f64
    }

    /// By how much a lure beats the others: one element, or enough to survive rounding.
    fn margin(self) -> f64 {
        self.budget().powi(-(self.lures as i32)).max(1e-9)
    }
}
