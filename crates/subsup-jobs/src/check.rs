//! A problem's sizes and curvatures, and a test of what its proofs rest on.

use std::collections::HashSet;

use serde::Serialize;
use serde_json::{Value, json};
use subsup::certificate::{Check, Curvature, Estimate, theorems};

use crate::problem::NamedProblem;
use crate::result::FORMAT;

/// What `check` finds out about a problem, without solving it.
#[derive(Debug)]
pub struct Diagnosis<'a> {
    /// The problem.
    pub named: &'a NamedProblem,
    /// The value of all items, unless that is too much work to compute.
    pub total_value: Option<f64>,
    /// The cost of all items but the existing ones.
    pub total_cost: f64,
    /// The curvatures of the cost and the objective.
    pub curvature: Curvature,
    /// The tests of monotonicity, submodularity and supermodularity.
    pub check: Check,
}

/// What the theorems give for any budget.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Guarantees {
    /// The share of the optimum that is reached within the budget.
    pub within_budget: f64,
    /// The share that the first set to reach the budget has.
    pub at_overflow: f64,
    /// That set costs at most this many budgets.
    pub overflow_factor: f64,
}

impl<'a> Diagnosis<'a> {
    /// `seed` draws the sets to test, where there are too many to try them all.
    pub fn of(named: &'a NamedProblem, seed: u64) -> subsup::Result<Self> {
        let problem = &named.problem;
        let existing: HashSet<_> = problem.existing().iter().collect();
        let new: Vec<_> = (0..problem.items()).filter(|item| !existing.contains(item)).collect();
        Ok(Self {
            named,
            total_value: problem.objective().total(),
            total_cost: problem.cost().value(&new),
            curvature: problem.curvature(seed)?,
            check: problem.check(seed)?,
        })
    }

    /// The guarantees, or why there are none.
    pub fn guarantees(&self) -> std::result::Result<Guarantees, &'static str> {
        let problem = &self.named.problem;
        let (cost, objective) = (self.curvature.cost.value, self.curvature.objective.value);
        if self.check.verdicts.iter().any(|verdict| verdict.counterexample.is_some()) {
            return Err("a property that the theorems need does not hold");
        }
        if !(problem.objective().is_submodular() && problem.cost().is_supermodular()) {
            return Err("the objective is not known to be submodular, or the cost to be supermodular");
        }
        if problem.groups().is_some() {
            return Err("the theorems do not cover limits on groups");
        }
        if !(problem.limits().is_empty() && problem.existing().is_empty()) {
            return Err("the theorems do not cover further limits or existing items");
        }
        if problem.objective().approximable().is_some() {
            return Err("the set would be chosen on a sample; --scale exact uses all similarities");
        }
        let guarantees = || -> subsup::Result<_> {
            Ok(Guarantees {
                within_budget: theorems::within_budget(cost, objective)?,
                at_overflow: theorems::at_overflow(cost, objective)?,
                overflow_factor: theorems::overflow_factor(cost)?,
            })
        };
        guarantees().ok().filter(|_| cost < 1.0).ok_or("no bound below 1 is known on the cost's curvature")
    }

    /// The JSON result.
    pub fn json(&self) -> Value {
        let (problem, name) = (&self.named.problem, |item| self.named.items.name(item));
        let estimate =
            |estimate: Estimate| json!({ "value": estimate.value, "basis": estimate.basis.name() });
        let verdicts = self.check.verdicts.iter().map(|verdict| {
            let example = verdict.counterexample.as_ref().map(|example| {
                json!({
                    "item": name(example.item),
                    "set": self.named.ids(&example.set),
                    "marginal": example.marginal,
                    "other": example.other.map(|other| name(other.0)),
                    "marginal_after_other": example.other.map(|other| other.1),
                })
            });
            json!({ "property": verdict.property.name(), "counterexample": example })
        });
        json!({
            "format": FORMAT,
            "items": problem.items(),
            "included": problem.included().len(),
            "excluded": problem.excluded().len(),
            "existing": problem.existing().len(),
            "limits": Value::from_iter(problem.limits().into_iter().map(|limit| limit.2)),
            "sizes": Value::from_iter(self.named.sizes.iter().map(|(what, count)| (what.to_lowercase(), *count))),
            "total_value": self.total_value,
            "total_cost": self.total_cost,
            "curvature": {
                "cost": estimate(self.curvature.cost),
                "strict": estimate(self.curvature.strict),
                "objective": estimate(self.curvature.objective),
                "sampled_lower_bound": self.curvature.sampled_lower_bound,
            },
            "guarantee": self.guarantees().ok(),
            "exhaustive": self.check.exhaustive,
            "cases": self.check.cases,
            "verdicts": verdicts.collect::<Value>(),
            "notes": Vec::from_iter(problem.objective().caveat()),
        })
    }
}
