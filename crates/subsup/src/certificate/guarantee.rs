//! Which of the paper's theorems applies to an answer.

use super::{CurvatureBounds, theorems};
use crate::named::named_enum;
use crate::numeric::TOLERANCE;

/// What a theorem promises for an answer, before any look at the instance's own bound.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Guarantee {
    /// The value is at least this share of the optimum; under [`Rule::Dual`], of the target.
    pub ratio: f64,
    /// The theorem.
    pub rule: Rule,
    /// The upper bound on the cost's curvature that was used: γ′ under [`Rule::Strict`], else γ.
    pub curvature: f64,
    /// The upper bound on the objective's curvature c that was used.
    pub objective_curvature: f64,
    /// The cost is at most this multiple of the budget; under [`Rule::Dual`], of the least cost.
    /// `None` where the theorem sets no such limit.
    pub cost_factor: Option<f64>,
}

impl Guarantee {
    /// What is left of it for a set of this `value`, where gains and values are off by `error` in sum.
    /// Greedy then loses at most that much on its own items and on the optimum's, twice each.
    pub(crate) fn allow_for(self, error: f64, value: f64) -> Option<Self> {
        let ratio = if 4.0 * error <= TOLERANCE * value {
            self.ratio
        } else {
            self.ratio * value / (value + 4.0 * error)
        };
        (ratio > MARGIN).then_some(Self { ratio, ..self })
    }
}

named_enum! {
    /// A theorem that gives a [`Guarantee`]. Each is a function in [`theorems`].
    pub enum Rule {
        /// [`theorems::before_overflow`].
        BeforeOverflow = "before-overflow",
        /// [`theorems::at_overflow`].
        AtOverflow = "at-overflow",
        /// [`theorems::beyond_overflow`].
        BeyondOverflow = "beyond-overflow",
        /// [`theorems::with_strict_curvature`].
        Strict = "strict-curvature",
        /// [`theorems::within_budget`].
        WithinBudget = "prefix-or-best-item",
        /// Greedy took all that adds value, so no set is worth more.
        Exhausted = "exhausted",
        /// [`theorems::dual`].
        Dual = "dual",
    }
}

/// Where a run of ratio greedy stopped. `spent` is β, net of the forced items.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Stop {
    /// Short of the budget.
    Before { spent: f64 },
    /// Short of the budget because the next item did not fit, and no single item is worth more.
    Blocked { spent: f64 },
    /// At the first set to reach the budget.
    At { spent: f64 },
    /// At a later set.
    Beyond { spent: f64 },
    /// Anywhere, after ranking ratios that a float cannot hold.
    Unranked,
    /// With nothing left to gain.
    Exhausted,
}

/// Ratios are lowered by this share, which covers the tolerance on budgets and the rounding of ranks.
const MARGIN: f64 = 1e-11;

impl CurvatureBounds {
    /// The strongest guarantee that applies at `stop`, if any promises more than nothing.
    pub(crate) fn guarantee(self, stop: Stop) -> Option<Guarantee> {
        let Self { cost, strict, objective } = self;
        let row = |rule, ratio: crate::Result<f64>, cost_factor: Option<f64>| {
            let curvature = if rule == Rule::Strict { strict } else { cost };
            let ratio = ratio.ok()? * (1.0 - MARGIN);
            (ratio > MARGIN).then_some(Guarantee {
                ratio,
                rule,
                curvature,
                objective_curvature: objective,
                cost_factor,
            })
        };
        let before = |spent| row(Rule::BeforeOverflow, theorems::before_overflow(cost, spent), Some(1.0));
        let by_strict =
            |spent, factor| row(Rule::Strict, theorems::with_strict_curvature(strict, spent), factor);
        let rows = match stop {
            Stop::Unranked => [None, None],
            Stop::Before { spent } => [before(spent), None],
            Stop::Blocked { spent } => {
                [before(spent), row(Rule::WithinBudget, theorems::within_budget(cost, objective), Some(1.0))]
            }
            Stop::At { spent } => {
                let factor = if spent <= 1.0 { Some(1.0) } else { theorems::overflow_factor(cost).ok() };
                [
                    row(Rule::AtOverflow, theorems::at_overflow(cost, objective), factor),
                    by_strict(spent, factor),
                ]
            }
            Stop::Beyond { spent } => [
                row(Rule::BeyondOverflow, theorems::beyond_overflow(cost, objective, spent), None),
                by_strict(spent, None),
            ],
            Stop::Exhausted => {
                [row(Rule::Exhausted, Ok(1.0), None).map(|row| Guarantee { ratio: 1.0, ..row }), None]
            }
        };
        rows.into_iter()
            .flatten()
            .reduce(|best, row| if row.ratio > best.ratio + MARGIN { row } else { best })
    }
}
