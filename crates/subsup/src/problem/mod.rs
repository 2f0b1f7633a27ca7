//! An objective, a cost, and the conditions on a set.

mod evaluation;

use std::sync::Arc;

pub use evaluation::{Evaluation, Step};

use crate::constraint::{Constraint, Forced};
use crate::error::{Error, Result, check_amount, check_length, not_finite};
use crate::numeric::CompensatedSum;
use crate::state::{gains_in_order, sorted};
use crate::{Cost, Groups, Objective};

/// An objective and a cost on the same items, and which sets are allowed. Cloning shares the data.
///
/// Costs are compared with budgets, and values with targets, to within one part in 10¹².
#[derive(Clone)]
pub struct Problem<'a> {
    objective: Arc<dyn Objective + 'a>,
    cost: Arc<dyn Cost + 'a>,
    forced: Forced,
    groups: Option<Arc<Groups>>,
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
        Ok(Self { objective, cost, forced: Forced::default(), groups: None })
    }

    /// Forces `items` into every answer. They count towards its cost and its value.
    pub fn include(mut self, items: impl IntoIterator<Item = usize>) -> Result<Self> {
        self.forced.included = self.extended("include", self.included(), items, self.excluded())?;
        Ok(self)
    }

    /// Keeps `items` out of every answer.
    pub fn exclude(mut self, items: impl IntoIterator<Item = usize>) -> Result<Self> {
        self.forced.excluded = self.extended("exclude", self.excluded(), items, self.included())?;
        Ok(self)
    }

    /// Limits how many items come from each group. `auto` and `exact` honour all limits; greedy and
    /// the baselines honour upper limits and refuse lower ones. Limits void the paper's guarantees.
    pub fn with_groups(mut self, groups: Groups) -> Result<Self> {
        check_length("groups", groups.quotas.rows.rows(), self.items(), "items")?;
        self.groups = groups.has_limits().then(|| Arc::new(groups));
        Ok(self)
    }

    /// Adds the forced and forbidden items and the limits of another problem on the same items.
    pub fn with_conditions_of(self, other: &Problem<'a>) -> Result<Self> {
        check_length("conditions", other.items(), self.items(), "items")?;
        let groups = other.groups.clone().or_else(|| self.groups.clone());
        Self { groups, ..self }.include(other.included().to_vec())?.exclude(other.excluded().to_vec())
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

    /// The forced items.
    pub fn included(&self) -> &[usize] {
        &self.forced.included
    }

    /// The forbidden items.
    pub fn excluded(&self) -> &[usize] {
        &self.forced.excluded
    }

    /// The limits on groups, if there are any.
    pub fn groups(&self) -> Option<&Groups> {
        self.groups.as_deref()
    }

    /// Scores exactly the given distinct items, whether or not the conditions allow them.
    pub fn evaluate(&self, selected: &[usize]) -> Result<Evaluation> {
        let chosen = self.marks("selection", selected)?;
        if chosen.iter().filter(|&&chosen| chosen).count() < selected.len() {
            return Err(Error::invalid("selection", "an item is listed twice"));
        }
        let (gains, whole) = self.objective.gains_and_value(selected);
        let marginals = gains_in_order(self.cost.state(), selected);
        let (mut value, mut cost) = (CompensatedSum::default(), CompensatedSum::default());
        let mut steps = Vec::with_capacity(selected.len());
        for ((&item, gain), marginal_cost) in selected.iter().zip(gains).zip(marginals) {
            value.add(gain);
            cost.add(marginal_cost);
            steps.push(Step { item, gain, marginal_cost, value: value.get(), cost: cost.get() });
        }
        // Sums of marginals depend on the order, and a set has one value and one cost.
        let (value, cost) = (whole, self.cost.value(&sorted(selected)));
        if let Some(last) = steps.last_mut() {
            (last.value, last.cost) = (value, cost);
        }
        let is_valued = value.is_finite() && steps.iter().all(|step| step.gain.is_finite());
        if !(is_valued && cost.is_finite()) {
            return Err(not_finite(if is_valued { "cost" } else { "objective" }));
        }
        let admissible = self.allows(selected);
        let distance = self.objective.total_distance().and_then(|distance| distance.of(selected));
        Ok(Evaluation { selected: selected.to_vec(), value, cost, distance, steps, admissible })
    }

    /// All constraints.
    pub(crate) fn constraints(&self) -> impl Iterator<Item = &dyn Constraint> {
        [Some(&self.forced as _), self.groups().map(|groups| groups as _)].into_iter().flatten()
    }

    /// Whether all constraints allow a set of distinct items.
    pub(crate) fn allows(&self, set: &[usize]) -> bool {
        self.constraints().all(|constraint| constraint.allows(set))
    }

    /// Whether there are constraints that a method must keep as it goes. They void the paper's theorems.
    pub(crate) fn is_constrained(&self) -> bool {
        self.constraints().any(|constraint| constraint.tracker().is_some())
    }

    /// Whether some constraint, other than forced items, rules out sets for being too small.
    pub(crate) fn has_lower_limits(&self) -> bool {
        self.constraints().filter_map(Constraint::tracker).any(|tracker| tracker.is_under())
    }

    /// The same conditions with another objective, and only the items of the ascending `pool` allowed.
    pub(crate) fn restricted<'p>(
        &'p self,
        objective: Arc<dyn Objective + 'p>,
        pool: &[usize],
    ) -> Problem<'p> {
        let excluded = (0..self.items()).filter(|item| pool.binary_search(item).is_err()).collect();
        Problem { objective, forced: Forced { included: self.included().to_vec(), excluded }, ..self.clone() }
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
        self.objective.is_submodular() && self.cost.is_supermodular()
    }

    /// Whether many passes over the objective's data, or a state with all items, take only seconds.
    pub(crate) fn is_cheap_to_probe(&self) -> bool {
        self.items() <= 200_000
            && self.objective.pass_work() <= 50_000_000
            && self.objective.total().is_some()
    }

    fn marks(&self, input: &'static str, items: &[usize]) -> Result<Vec<bool>> {
        let mut marks = vec![false; self.items()];
        for &item in items {
            let unknown = || Error::invalid(input, format!("there is no item {item} among {}", self.items()));
            *marks.get_mut(item).ok_or_else(unknown)? = true;
        }
        Ok(marks)
    }

    /// `list` and `more` without repeats, none of which may be in `opposite`.
    fn extended(
        &self,
        input: &'static str,
        list: &[usize],
        more: impl IntoIterator<Item = usize>,
        opposite: &[usize],
    ) -> Result<Vec<usize>> {
        let mut list: Vec<usize> = list.iter().copied().chain(more).collect();
        let mut marks = self.marks(input, &list)?;
        if let Some(item) = opposite.iter().find(|&&item| marks[item]) {
            return Err(Error::invalid(input, format!("item {item} is both included and excluded")));
        }
        list.retain(|&item| std::mem::take(&mut marks[item]));
        Ok(list)
    }
}
