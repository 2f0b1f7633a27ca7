//! The result of `frontier`: value against cost, with named items.

use serde::Serialize;
use subsup::{Frontier, Goal, Method, Options, Overflow, Solution};
use subsup_files::json::to_json;

use super::{FORMAT, Guarantee, Step};
use crate::problem::{NamedProblem, Units};

/// Value against cost along one run of a method: each prefix answers the budget that it costs.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Curve {
    /// The version of this format.
    pub format: u32,
    /// One point for each item, forced ones first.
    pub points: Vec<Point>,
    /// The ids of the items that were there already. Each value includes what they give.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub existing: Vec<String>,
    /// The value of all items together, unless that is too much work to compute.
    pub total_value: Option<f64>,
    /// What value and cost are measured in.
    pub units: Units,
    /// The method that ran.
    pub method: String,
    /// Why it ended.
    pub stop_reason: String,
    /// How many gains of the objective it asked for.
    pub evaluations: u64,
    /// What else the reader must know.
    pub notes: Vec<String>,
}

/// A prefix of a [`Curve`], judged against the best set that costs no more.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Point {
    /// Its last item, with the running value and cost.
    #[serde(flatten)]
    pub step: Step,
    /// No set that costs at most as much is worth more than this.
    pub upper_bound: Option<f64>,
    /// What the paper's theorems promise for it.
    pub guarantee: Option<Guarantee>,
}

impl Curve {
    /// Names the items of a frontier of `named.problem`.
    pub fn new(named: &NamedProblem, frontier: &Frontier) -> Self {
        let points = frontier.points.iter().map(|point| Point {
            step: Step::new(named, &point.step),
            upper_bound: point.upper_bound,
            guarantee: point.guarantee.map(Guarantee::new),
        });
        Self {
            format: FORMAT,
            points: points.collect(),
            existing: named.ids(named.problem.existing()),
            total_value: named.problem.objective().total(),
            units: named.units.clone(),
            method: frontier.method.name().to_owned(),
            stop_reason: frontier.stop_reason.name().to_owned(),
            evaluations: frontier.evaluations,
            notes: [named.notes(), &frontier.notes].concat(),
        }
    }

    /// The curve as indented JSON.
    pub fn to_json(&self) -> String {
        to_json(self)
    }

    /// Greedy's curve to somewhat beyond an answer, for a chart to show what other budgets would buy. It runs
    /// with the seed and the monitor of `options`, and is `None` where greedy refuses the problem.
    pub fn beyond(named: &NamedProblem, answer: &Solution, options: &Options) -> Option<Self> {
        const BUDGETS: f64 = 1.5;
        let mut options = options.clone();
        (options.method, options.overflow) = (Method::Greedy, Overflow::Never);
        let limit = Goal::Budget(BUDGETS * answer.budget.unwrap_or(0.0).max(answer.cost));
        Some(Self::new(named, &named.problem.frontier(Some(limit), &options).ok()?))
    }
}
