//! A scored set.

use super::Problem;
use crate::Usage;
use crate::error::{Error, Result, not_finite};
use crate::numeric::CompensatedSum;
use crate::state::{gains_in_order, sorted};

/// The value and the cost of a given set.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// The items, in the order given.
    pub selected: Vec<usize>,
    /// The items that are there already, which are not among those.
    pub existing: Vec<usize>,
    /// The value of both together.
    pub value: f64,
    /// Their cost.
    pub cost: f64,
    /// For an objective on distances: the total distance from each target to its nearest item, by weight.
    /// `None` if the set is empty and nothing is held.
    pub distance: Option<f64>,
    /// What each item adds to those before it.
    pub steps: Vec<Step>,
    /// Whether the set has all forced items, no forbidden one, and keeps all limits.
    pub admissible: bool,
    /// How much of each limit it uses.
    pub limits: Vec<Usage>,
}

impl Problem<'_> {
    /// Scores exactly the given distinct items, beside any existing ones, even if they break a condition.
    pub fn evaluate(&self, selected: &[usize]) -> Result<Evaluation> {
        if self.distinct("selection", selected.to_vec())?.0.len() < selected.len() {
            return Err(Error::invalid("selection", "an item is listed twice"));
        }
        if !self.existing.is_empty() {
            let (all, _) = self.distinct("selection", [self.existing(), selected].concat())?;
            let mut scored = self.folded().evaluate(&all)?;
            scored.existing = self.unfold(&mut scored.selected, &mut scored.steps);
            return Ok(scored);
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
        let limits: Vec<_> = self.constraints().flat_map(|constraint| constraint.usage(selected)).collect();
        if limits.iter().any(|limit| !limit.used.is_finite()) {
            return Err(not_finite("limit"));
        }
        let admissible = self.forced.allows(selected) && limits.iter().all(|limit| limit.met);
        let distance = self.objective.total_distance().and_then(|distance| distance.of(selected));
        let (selected, existing) = (selected.to_vec(), Vec::new());
        Ok(Evaluation { selected, existing, value, cost, distance, steps, admissible, limits })
    }
}

impl Evaluation {
    /// Whether the cost is within `budget`, up to the rounding that the solvers allow.
    pub fn is_within(&self, budget: f64) -> bool {
        self.cost <= crate::numeric::ceiling(budget)
    }

    /// Whether the value reaches `target`, up to the rounding that the solvers allow.
    pub fn reaches(&self, target: f64) -> bool {
        self.value >= crate::numeric::floor(target)
    }

    /// Whether it has a distance of at most `target`, up to the rounding that the solvers allow.
    pub fn is_as_near_as(&self, target: f64) -> bool {
        self.distance.is_some_and(|distance| distance <= crate::numeric::ceiling(target))
    }
}

/// One item of a set, and what it adds to those before it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The item.
    pub item: usize,
    /// The value that it adds.
    pub gain: f64,
    /// The cost that it adds.
    pub marginal_cost: f64,
    /// The value so far.
    pub value: f64,
    /// The cost so far.
    pub cost: f64,
}
