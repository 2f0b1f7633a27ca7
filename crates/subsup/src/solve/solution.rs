//! What a solve returns.

use super::{Aim, Method, Stats};
use crate::certificate::Guarantee;
use crate::named::named_enum;
use crate::{Evaluation, Step, Usage};

/// A chosen set, and what is proved about it. Equality ignores the [`stats`](Self::stats).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solution {
    /// The items: forced ones first, then in the order of [`steps`](Self::steps).
    pub selected: Vec<usize>,
    /// The items that are there already, which are not among those.
    pub existing: Vec<usize>,
    /// The value of both together.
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
    /// For an objective on distances: the total distance from each target to its nearest item, by weight.
    /// `None` if the set is empty and nothing is held.
    pub distance: Option<f64>,
    /// With a distance, for a budget: no set within it has a shorter distance than this.
    pub distance_bound: Option<f64>,
    /// For an objective on distances: the target as it was given, which is the most that the distance may be.
    pub distance_target: Option<f64>,
    /// (upper bound − value)/upper bound, (cost − lower bound)/cost or, where there is a distance bound,
    /// (distance − distance bound)/distance. Below 10⁻⁹ it is rounding, and is given as 0. `None` without
    /// a bound, or where the target was not reached.
    pub gap: Option<f64>,
    /// Whether the set meets all conditions and its gap is 0.
    pub optimal: bool,
    /// What the paper's theorems promise for this answer, where they apply.
    pub guarantee: Option<Guarantee>,
    /// What each item adds to those before it.
    pub steps: Vec<Step>,
    /// How much of each limit the set uses.
    pub limits: Vec<Usage>,
    /// The method that ran.
    pub method: Method,
    /// Why it ended.
    pub stop_reason: StopReason,
    /// How many gains and losses of the objective it asked for.
    pub evaluations: u64,
    /// What else the reader must know, such as that the set was chosen on a sample.
    pub notes: Vec<String>,
    /// The time and work of each phase, and how the value and the bound closed in.
    pub stats: Stats,
}

impl Solution {
    /// A scored set about which nothing is proved yet.
    pub(super) fn unproved(set: Evaluation, aim: Aim, method: Method, stop_reason: StopReason) -> Self {
        let Evaluation { selected, existing, value, cost, distance, steps, limits, .. } = set;
        Self {
            selected,
            existing,
            limits,
            value,
            cost,
            budget: if let Aim::Budget(budget) = aim { Some(budget) } else { None },
            target: if let Aim::Target(target) = aim { Some(target) } else { None },
            within_budget: false,
            upper_bound: None,
            lower_bound: None,
            distance,
            distance_bound: None,
            distance_target: None,
            gap: None,
            optimal: false,
            guarantee: None,
            steps,
            method,
            stop_reason,
            evaluations: 0,
            notes: Vec::new(),
            stats: Stats::default(),
        }
    }

    /// A [merit](Aim::merit) that no set passes.
    pub(crate) fn merit_bound(&self) -> f64 {
        self.upper_bound.or(self.lower_bound.map(|cost| -cost)).unwrap_or(f64::INFINITY)
    }

    /// Whether it keeps its budget or reaches its target. Only an overflow or bisection may not.
    pub fn meets_goal(&self) -> bool {
        self.within_budget && self.target.is_none_or(|target| self.value >= crate::numeric::floor(target))
    }
}

impl PartialEq for Solution {
    fn eq(&self, other: &Self) -> bool {
        macro_rules! same {
            ($($field:ident)*) => {{
                let Self { $($field,)* stats: _ } = self;
                $(*$field == other.$field)&&*
            }};
        }
        same!(selected value cost budget target within_budget upper_bound lower_bound gap optimal guarantee
            distance distance_bound distance_target steps existing limits method stop_reason evaluations notes)
    }
}

named_enum! {
    /// Why a method ended.
    pub enum StopReason {
        /// The budget was spent, or the next item did not fit.
        Budget = "budget",
        /// The target was reached.
        Target = "target",
        /// No item that adds value was left.
        Exhausted = "exhausted",
        /// The answer was proved optimal.
        Optimal = "optimal",
        /// The gap that was asked for was proved.
        Gap = "gap",
        /// What is left of the gap is the objective's own numerical error.
        Precision = "precision",
        /// The fixed amount of work was done.
        Effort = "effort",
        /// The time was up.
        TimeLimit = "time-limit",
        /// The [`Monitor`](crate::Monitor) asked for it.
        Interrupted = "interrupted",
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
