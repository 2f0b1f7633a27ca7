//! What a solve returns.

use std::fmt;

use crate::Method;
use crate::certificate::Guarantee;

/// A chosen set, and what is proved about it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The items: forced ones first, then in the order of [`steps`](Self::steps).
    pub selected: Vec<usize>,
    /// Their value.
    pub value: f64,
    /// Their cost.
    pub cost: f64,
    /// The budget, if one was given.
    pub budget: Option<f64>,
    /// The target, as a value, if one was given.
    pub target: Option<f64>,
    /// False only where an [`Overflow`](crate::Overflow) took the cost over the budget.
    pub within_budget: bool,
    /// For a budget: no set within it is worth more than this.
    pub upper_bound: Option<f64>,
    /// For a target: no set that reaches it costs less than this.
    pub lower_bound: Option<f64>,
    /// (upper bound − value)/upper bound, or (cost − lower bound)/cost. Below 10⁻⁹ it is rounding, and
    /// is given as 0. `None` without a bound, or where the target was not reached.
    pub gap: Option<f64>,
    /// Whether the set meets all conditions and its gap is 0.
    pub optimal: bool,
    /// What the paper's theorems promise for this answer, where they apply.
    pub guarantee: Option<Guarantee>,
    /// What each item adds to those before it.
    pub steps: Vec<Step>,
    /// The method that ran.
    pub method: Method,
    /// Why it ended.
    pub stop_reason: StopReason,
    /// How many gains and losses of the objective it asked for.
    pub evaluations: u64,
    /// What else the reader must know, such as that the set was chosen on a sample.
    pub notes: Vec<String>,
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

/// Why a method ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// The budget was spent, or the next item did not fit.
    Budget,
    /// The target was reached.
    Target,
    /// No item that adds value was left.
    Exhausted,
    /// The answer was proved optimal.
    Optimal,
    /// The gap that was asked for was proved.
    Gap,
    /// The fixed amount of work was done.
    Effort,
    /// The time was up.
    TimeLimit,
    /// The [`Monitor`](crate::Monitor) asked for it.
    Interrupted,
}

impl StopReason {
    /// Its name in a JSON result.
    pub fn name(self) -> &'static str {
        match self {
            Self::Budget => "budget",
            Self::Target => "target",
            Self::Exhausted => "exhausted",
            Self::Optimal => "optimal",
            Self::Gap => "gap",
            Self::Effort => "effort",
            Self::TimeLimit => "time-limit",
            Self::Interrupted => "interrupted",
        }
    }
}

impl fmt::Display for StopReason {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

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
}

/// Value against cost along one run of a method: each prefix answers the budget that it costs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Frontier {
    /// One point for each item, forced ones first.
    pub points: Vec<FrontierPoint>,
    /// The method that ran.
    pub method: Method,
    /// Why it ended.
    pub stop_reason: StopReason,
    /// How many gains of the objective it asked for.
    pub evaluations: u64,
    /// What else the reader must know.
    pub notes: Vec<String>,
}

/// A prefix of a [`Frontier`], judged against the best set that costs no more.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FrontierPoint {
    /// The last item of the prefix, with the running value and cost.
    pub step: Step,
    /// What the paper's theorems promise for the prefix.
    pub guarantee: Option<Guarantee>,
    /// No set that costs at most as much as the prefix is worth more than this.
    pub upper_bound: Option<f64>,
}
