//! Single models, which every team is compared with.

use serde::Serialize;
use subsup::models::{Panel, Performance, Protocol};
use subsup::{LimitKind, Solution};

use super::pool::allowed;
use crate::problem::NamedProblem;

/// One model that answers once, alone.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Single {
    /// Its name.
    pub agent: String,
    /// Its accuracy.
    pub accuracy: f64,
    /// Its bill.
    pub bill: f64,
}

impl Single {
    pub(super) fn new(roster: &NamedProblem, alone: &Performance) -> Self {
        let agent = roster.items.name(alone.lineup[0]).to_owned();
        Self { agent, accuracy: alone.accuracy, bill: alone.bill }
    }
}

/// Each agent that is neither forbidden nor over a further budget, alone.
pub(super) fn singles(panel: &Panel, roster: &NamedProblem) -> subsup::Result<Vec<Performance>> {
    let fits = |&agent: &usize| {
        let usage = roster.problem.evaluate(&[agent]).map(|alone| alone.limits).unwrap_or_default();
        usage.iter().all(|limit| limit.met || limit.kind != LimitKind::Cost)
    };
    allowed(roster).filter(fits).map(|agent| panel.performance(Protocol::Single, &[agent])).collect()
}

/// The most accurate of the `singles` whose bill passes `fits`, and of equals the cheapest.
pub(super) fn best_single(singles: &[Performance], fits: impl Fn(f64) -> bool) -> Option<&Performance> {
    let fitting = singles.iter().filter(|single| fits(single.bill));
    fitting.min_by(|a, b| b.accuracy.total_cmp(&a.accuracy).then(a.bill.total_cmp(&b.bill)))
}

/// The best of the `singles` within the solution's budget, or else within its cost, up to rounding.
pub(super) fn best_affordable<'a>(
    singles: &'a [Performance],
    solution: &Solution,
) -> Option<&'a Performance> {
    let most = solution.budget.unwrap_or(0.0).max(solution.cost);
    best_single(singles, |bill| subsup::gap(most, bill) == 0.0)
}
