//! A scored set.

/// The value and the cost of a given set.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// The items, in the order given.
    pub selected: Vec<usize>,
    /// Their value.
    pub value: f64,
    /// Their cost.
    pub cost: f64,
    /// For an objective on distances: the total distance from each target to its nearest item, by weight.
    /// `None` if the set is empty and nothing is held.
    pub distance: Option<f64>,
    /// What each item adds to those before it.
    pub steps: Vec<Step>,
    /// Whether the set has all forced items, no forbidden one, and keeps the limits on groups.
    pub admissible: bool,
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
