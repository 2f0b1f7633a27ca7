//! What `check` found, in words.

use subsup::certificate::{Basis, Counterexample, Curvature, Estimate};
use subsup_jobs::check::{Diagnosis, Guarantees};
use subsup_jobs::problem::NamedProblem;

use crate::layout::{facts, page};
use crate::number::{amount, counted, fraction_down, fraction_up, percent_down, with_unit};

/// The sizes, the curvatures, the guarantee, and the outcome of each test.
pub fn diagnosis_table(found: &Diagnosis<'_>) -> String {
    let NamedProblem { problem, units, cost_parts, .. } = found.named;
    let mut items = amount(problem.items() as f64);
    for (list, what) in
        [(problem.included(), "forced"), (problem.excluded(), "forbidden"), (problem.existing(), "existing")]
    {
        if !list.is_empty() {
            items += &format!(", {} {what}", amount(list.len() as f64));
        }
    }
    let mut sizes = vec![("Items", items)];
    sizes.extend(found.named.sizes.iter().map(|(what, count)| (*what, amount(*count as f64))));
    sizes.extend(problem.groups().map(|groups| ("Groups", amount(groups.names().len() as f64))));
    sizes.extend(problem.limits().into_iter().map(|limit| ("Limit", limit.2)));
    sizes.extend(found.total_value.map(|total| ("Value of all", with_unit(amount(total), &units.value))));
    let parts = cost_parts.iter().map(|part| &*part.name).collect::<Vec<_>>().join(" + ");
    sizes.push(("Cost of all", format!("{} ({parts})", with_unit(amount(found.total_cost), &units.cost))));

    let Curvature { cost, strict, objective, sampled_lower_bound, .. } = found.curvature;
    let sampled =
        sampled_lower_bound.map(|bound| format!("; a sample shows it is at least {}", fraction_down(bound)));
    let mut theory = vec![
        ("Cost curvature", in_words(cost) + &sampled.unwrap_or_default()),
        ("Strict curvature", in_words(strict)),
        ("Objective curvature", in_words(objective)),
        ("Guarantee", found.guarantees().map_or_else(|why| format!("None: {why}."), guarantees)),
    ];
    theory.extend(problem.objective().caveat().map(|note| ("Note", note)));

    let cases = counted(found.check.cases, "case");
    let tried = if found.check.exhaustive {
        format!("Every set: {cases}")
    } else {
        format!("{cases}, drawn at random")
    };
    let mut tests = vec![("Tested", tried)];
    tests.extend(found.check.verdicts.iter().map(|verdict| match &verdict.counterexample {
        Some(example) => {
            ("FAILS", format!("{}: {}", verdict.property.name(), counterexample(found.named, example)))
        }
        None => {
            (if found.check.exhaustive { "Holds" } else { "Not refuted" }, verdict.property.name().to_owned())
        }
    }));
    page(found.named.title.as_deref(), [facts(&sizes), facts(&theory), facts(&tests)])
}

fn counterexample(named: &NamedProblem, example: &Counterexample) -> String {
    let name = |item| named.items.name(item);
    let set = named.ids(&example.set).join(", ");
    let later =
        example.other.map(|(other, marginal)| format!(", but {marginal} once {} is there too", name(other)));
    format!("{} adds {} to {{{set}}}{}", name(example.item), example.marginal, later.unwrap_or_default())
}

fn guarantees(shares: Guarantees) -> String {
    format!(
        "For any budget, auto reaches at least {} of the best possible value. Greedy with --overflow reaches \
             {}, at up to {} times the budget. The gap that a solve proves is usually far smaller.",
        percent_down(shares.within_budget),
        percent_down(shares.at_overflow),
        fraction_up(shares.overflow_factor),
    )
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

    use serde_json::{Value, json};
    use subsup::objective::FromFn;
    use subsup_files::Ids;

    use super::*;

    /// No problem file gives such an objective. `values` are those of {}, {oak}, {elm} and both.
    fn diagnosis(values: [f64; 4]) -> (String, Value) {
        let objective =
            FromFn::new(2, move |set: &[usize]| values[set.iter().map(|item| 1 << item).sum::<usize>()]);
        let mut ids = Ids::new();
        for id in ["oak", "elm"] {
            ids.intern(id).unwrap();
        }
        let named = NamedProblem::new(ids, Arc::new(objective.submodular()), Vec::new()).unwrap();
        let diagnosis = Diagnosis::of(&named, 0).unwrap();
        (diagnosis_table(&diagnosis).split_whitespace().collect::<Vec<_>>().join(" "), diagnosis.json())
    }

    #[test]
    fn a_gain_that_rises_is_shown_and_voids_the_guarantee() {
        let (table, json) = diagnosis([0.0, 1.0, 2.0, 5.0]);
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
        let (table, json) = diagnosis([0.0, 4.0, 1.0, 2.0]);
        let line = "FAILS the objective is monotone: elm adds -2 to {oak} Holds the objective is submodular";
        assert!(table.contains(line), "{table}");
        assert_eq!(
            json["verdicts"][0]["counterexample"],
            json!({ "item": "elm", "set": ["oak"], "marginal": -2.0, "other": null, "marginal_after_other": null })
        );
    }
}
