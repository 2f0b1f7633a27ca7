//! `subsup check`.

use clap::Args;
use serde_json::{Value, json};
use subsup::certificate::{self, Basis, Counterexample, Curvature, Estimate, theorems};
use subsup_files::problem::NamedProblem;
use subsup_files::result::{FORMAT, to_json};

use crate::failure::Result;
use crate::flags::{Conditions, ProblemFile};
use crate::output::{Format, OutputFlags};
use crate::render::layout::{facts, page};
use crate::render::number::{amount, counted, fraction_down, fraction_up, percent_down, with_unit};
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  subsup check problem.toml
  subsup check problem.toml --format json";

/// Show a problem's sizes, curvatures and guarantee, and test what the proofs rest on
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("format", |format| format.value_name("table|json")))]
pub(crate) struct Check {
    /// Seeds the sets that are drawn where there are too many to try
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    #[command(flatten)]
    conditions: Conditions,

    #[command(flatten)]
    output: OutputFlags,

    #[command(flatten)]
    file: ProblemFile,
}

struct Findings<'a> {
    named: &'a NamedProblem,
    total_value: Option<f64>,
    total_cost: f64,
    curvature: Curvature,
    check: certificate::Check,
}

/// What the theorems promise for any budget.
struct Promise {
    within_budget: f64,
    at_overflow: f64,
    overflow_factor: f64,
}

impl Check {
    pub(super) fn run(&self, session: &Session) -> Result<()> {
        let output = self.output.open(&[Format::Table, Format::Json], &[])?;
        let named = self.conditions.apply(self.file.load(session)?)?;
        output.spare(&named.inputs)?;
        let findings = session.busy("checking", || Findings::of(&named, self.seed))?;
        output.write(&if output.format == Format::Json {
            to_json(&findings.json())
        } else {
            findings.table()
        })
    }
}

impl<'a> Findings<'a> {
    fn of(named: &'a NamedProblem, seed: u64) -> subsup::Result<Self> {
        let problem = &named.problem;
        Ok(Self {
            named,
            total_value: problem.objective().total(),
            total_cost: problem.cost().value(&(0..problem.items()).collect::<Vec<_>>()),
            curvature: problem.curvature(seed)?,
            check: problem.check(seed)?,
        })
    }

    /// The promise, or why there is none.
    fn promise(&self) -> std::result::Result<Promise, &'static str> {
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
        if problem.objective().approximable().is_some() {
            return Err("the set would be chosen on a sample; --scale exact uses all similarities");
        }
        let promise = || -> subsup::Result<_> {
            Ok(Promise {
                within_budget: theorems::within_budget(cost, objective)?,
                at_overflow: theorems::at_overflow(cost, objective)?,
                overflow_factor: theorems::overflow_factor(cost)?,
            })
        };
        promise().ok().filter(|_| cost < 1.0).ok_or("no bound below 1 is known on the cost's curvature")
    }

    fn table(&self) -> String {
        let NamedProblem { problem, units, cost_parts, .. } = self.named;
        let mut items = amount(problem.items() as f64);
        for (count, what) in [(problem.included().len(), "forced"), (problem.excluded().len(), "forbidden")] {
            if count > 0 {
                items += &format!(", {} {what}", amount(count as f64));
            }
        }
        let mut sizes = vec![("Items", items)];
        sizes.extend(self.named.sizes.iter().map(|(what, count)| (*what, amount(*count as f64))));
        sizes.extend(problem.groups().map(|groups| ("Groups", amount(groups.names().len() as f64))));
        sizes.extend(self.total_value.map(|total| ("Value of all", with_unit(amount(total), &units.value))));
        let parts = cost_parts.iter().map(|part| &*part.name).collect::<Vec<_>>().join(" + ");
        sizes.push(("Cost of all", format!("{} ({parts})", with_unit(amount(self.total_cost), &units.cost))));

        let Curvature { cost, strict, objective, sampled_lower_bound, .. } = self.curvature;
        let sampled = sampled_lower_bound
            .map(|bound| format!("; a sample shows it is at least {}", fraction_down(bound)));
        let mut theory = vec![
            ("Cost curvature", in_words(cost) + &sampled.unwrap_or_default()),
            ("Strict curvature", in_words(strict)),
            ("Objective curvature", in_words(objective)),
            (
                "Guarantee",
                self.promise().map_or_else(|why| format!("None: {why}."), |promise| promise.in_words()),
            ),
        ];
        theory.extend(problem.objective().caveat().map(|note| ("Note", note)));

        let cases = counted(self.check.cases, "case");
        let tried = if self.check.exhaustive {
            format!("Every set: {cases}")
        } else {
            format!("{cases}, drawn at random")
        };
        let mut tests = vec![("Tested", tried)];
        tests.extend(self.check.verdicts.iter().map(|verdict| match &verdict.counterexample {
            Some(example) => ("FAILS", format!("{}: {}", verdict.property.name(), self.tell(example))),
            None => (
                if self.check.exhaustive { "Holds" } else { "Not refuted" },
                verdict.property.name().to_owned(),
            ),
        }));
        page(self.named.title.as_deref(), [facts(&sizes), facts(&theory), facts(&tests)])
    }

    fn tell(&self, example: &Counterexample) -> String {
        let name = |item| self.named.items.name(item);
        let set = self.named.ids(&example.set).join(", ");
        let later = example
            .other
            .map(|(other, marginal)| format!(", but {marginal} once {} is there too", name(other)));
        format!("{} adds {} to {{{set}}}{}", name(example.item), example.marginal, later.unwrap_or_default())
    }

    fn json(&self) -> Value {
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
            "sizes": Value::from_iter(self.named.sizes.iter().map(|(what, count)| (what.to_lowercase(), *count))),
            "total_value": self.total_value,
            "total_cost": self.total_cost,
            "curvature": {
                "cost": estimate(self.curvature.cost),
                "strict": estimate(self.curvature.strict),
                "objective": estimate(self.curvature.objective),
                "sampled_lower_bound": self.curvature.sampled_lower_bound,
            },
            "guarantee": self.promise().ok().map(|promise| json!({
                "within_budget": promise.within_budget,
                "at_overflow": promise.at_overflow,
                "overflow_factor": promise.overflow_factor,
            })),
            "exhaustive": self.check.exhaustive,
            "cases": self.check.cases,
            "verdicts": verdicts.collect::<Value>(),
            "notes": Vec::from_iter(problem.objective().caveat()),
        })
    }
}

impl Promise {
    fn in_words(&self) -> String {
        format!(
            "For any budget, auto reaches at least {} of the best possible value. Greedy with --overflow reaches \
             {}, at up to {} times the budget. The gap that a solve proves is usually far smaller.",
            percent_down(self.within_budget),
            percent_down(self.at_overflow),
            fraction_up(self.overflow_factor),
        )
    }
}

fn in_words(estimate: Estimate) -> String {
    match estimate.basis {
        Basis::Exact => format!("{} (exact)", fraction_up(estimate.value)),
        Basis::UpperBound => format!("at most {} (proven)", fraction_up(estimate.value)),
        _ => "unknown".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use subsup::objective::FromFn;
    use subsup_files::Ids;

    use super::*;

    /// No problem file gives such an objective. `values` are those of {}, {oak}, {elm} and both.
    fn findings(values: [f64; 4]) -> (String, Value) {
        let objective =
            FromFn::new(2, move |set: &[usize]| values[set.iter().map(|item| 1 << item).sum::<usize>()]);
        let mut ids = Ids::new();
        for id in ["oak", "elm"] {
            ids.intern(id).unwrap();
        }
        let named = NamedProblem::new(ids, Arc::new(objective.submodular()), Vec::new()).unwrap();
        let findings = Findings::of(&named, 0).unwrap();
        (findings.table().split_whitespace().collect::<Vec<_>>().join(" "), findings.json())
    }

    #[test]
    fn a_gain_that_rises_is_shown_and_voids_the_guarantee() {
        let (table, json) = findings([0.0, 1.0, 2.0, 5.0]);
        for line in [
            "Holds the objective is monotone",
            "FAILS the objective is submodular: oak adds 1 to {}, but 3 once elm is there too",
            "Guarantee None: a property that the theorems need does not hold.",
        ] {
            assert!(table.contains(line), "{line} is not in {table}");
        }
        assert_eq!(
            json["verdicts"][1]["counterexample"],
            json!({ "item": "oak", "set": [], "marginal": 1.0, "other": "elm", "marginal_after_other": 3.0 })
        );
        assert_eq!(json["guarantee"], Value::Null);
    }

    #[test]
    fn a_value_that_falls_is_shown_with_its_set() {
        let (table, json) = findings([0.0, 4.0, 1.0, 2.0]);
        let line = "FAILS the objective is monotone: elm adds -2 to {oak} Holds the objective is submodular";
        assert!(table.contains(line), "{table}");
        assert_eq!(
            json["verdicts"][0]["counterexample"],
            json!({ "item": "elm", "set": ["oak"], "marginal": -2.0, "other": null, "marginal_after_other": null })
        );
    }
}
