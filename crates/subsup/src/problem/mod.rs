//! An objective, a cost, and the conditions on a set.

mod conditions;
mod evaluation;
mod existing;

use std::sync::Arc;

pub use evaluation::{Evaluation, Step};

use crate::constraint::{Constraint, Forced, Rows};
use crate::error::{Result, check_amount, check_length, not_finite};
use crate::objective::Modular;
use crate::{Cost, Objective};

/// An objective and a cost on the same items, and which sets are allowed. Cloning shares the data.
///
/// Costs are compared with budgets, and values with targets, to within one part in 10¹².
#[derive(Clone)]
pub struct Problem<'a> {
    objective: Arc<dyn Objective + 'a>,
    cost: Arc<dyn Cost + 'a>,
    forced: Forced,
    constraints: Vec<Arc<dyn Constraint + 'a>>,
    existing: Vec<usize>,
    /// Whether some of the forced items are [existing ones](Self::folded).
    is_folded: bool,
    start: Option<Arc<[usize]>>,
}

impl<'a> Problem<'a> {
    /// Joins an objective and a cost, which must agree on the number of items.
    pub fn new(objective: impl Objective + 'a, cost: impl Cost + 'a) -> Result<Self> {
        Self::shared(Arc::new(objective), Arc::new(cost))
    }

    /// Like [`new`](Self::new), for parts that are shared or chosen at run time.
    pub fn shared(objective: Arc<dyn Objective + 'a>, cost: Arc<dyn Cost + 'a>) -> Result<Self> {
        let items = objective.items();
        check_length("cost", cost.mismatch(items).unwrap_or(items), items, "items")?;
        let (forced, constraints, existing) = Default::default();
        Ok(Self { objective, cost, forced, constraints, existing, is_folded: false, start: None })
    }

    /// The number of items.
    pub fn items(&self) -> usize {
        self.objective.items()
    }

    /// The objective.
    pub fn objective(&self) -> &(dyn Objective + 'a) {
        self.objective.as_ref()
    }

    /// The cost.
    pub fn cost(&self) -> &(dyn Cost + 'a) {
        self.cost.as_ref()
    }

    /// The same conditions with another objective, and only the items of the ascending `pool` allowed.
    pub(crate) fn restricted<'p>(
        &'p self,
        objective: Arc<dyn Objective + 'p>,
        pool: &[usize],
    ) -> Problem<'p> {
        let excluded = (0..self.items()).filter(|item| pool.binary_search(item).is_err()).collect();
        let forced = Forced { included: self.included().to_vec(), excluded };
        Problem { objective, forced, start: None, ..self.clone() }
    }

    /// The same cost and conditions with each item worth 1, for a search in which any allowed set will do.
    pub(crate) fn with_unit_values(&self) -> Self {
        let ones = Modular::new(vec![1.0; self.items()]).expect("ones are sound values");
        Self { objective: Arc::new(ones), ..self.clone() }
    }

    pub(crate) fn shared_cost(&self) -> Arc<dyn Cost + 'a> {
        self.cost.clone()
    }

    /// The same problem with another cost.
    pub(crate) fn with_cost(self, cost: Arc<dyn Cost + 'a>) -> Self {
        Self { cost, ..self }
    }

    /// The value that a [`Goal::TargetShare`](crate::Goal::TargetShare) stands for.
    pub(crate) fn share_of_total(&self, share: f64) -> Result<f64> {
        let all = || self.objective.value(&(0..self.items()).collect::<Vec<_>>());
        let target = check_amount("target", share)? * self.objective.total().unwrap_or_else(all);
        if target.is_finite() { Ok(target) } else { Err(not_finite("objective")) }
    }

    /// The items that are neither forced nor forbidden, in ascending order.
    pub(crate) fn free_items(&self) -> Vec<usize> {
        let mut free = vec![true; self.items()];
        self.included().iter().chain(self.excluded()).for_each(|&item| free[item] = false);
        (0..self.items()).filter(|&item| free[item]).collect()
    }

    /// Whether gains only fall and marginal costs only rise, which every proof needs.
    pub(crate) fn is_structured(&self) -> bool {
        self.objective.is_submodular() && self.cost.is_supermodular() && self.has_structured_limits()
    }

    /// Whether a set that is over a limit stays over it with more items.
    pub(crate) fn has_structured_limits(&self) -> bool {
        self.constraints()
            .all(|constraint| !matches!(constraint.rows(), Rows::Budget(cost, _) if !cost.is_supermodular()))
    }

    /// Whether many passes over the objective's data, or a state with all items, take only seconds.
    pub(crate) fn is_cheap_to_probe(&self) -> bool {
        self.items() <= 200_000
            && self.objective.pass_work() <= 50_000_000
            && self.objective.total().is_some()
    }
}
