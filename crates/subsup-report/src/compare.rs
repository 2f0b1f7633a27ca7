//! Several methods side by side, as a table, as CSV and as a chart.

use subsup_jobs::compare::Comparison;
use subsup_jobs::problem::NamedProblem;
use subsup_jobs::result::Answer;

use crate::chart::{Chart, Series};
use crate::layout::{TextTable, csv, facts, page, plain};
use crate::number::{amount, amount_down, amount_up, percent_down, percent_up};
use crate::steps::{goal_line, staircase, value_against_cost};

fn seconds(answer: &Answer) -> f64 {
    answer.extra["seconds"].as_f64().unwrap_or_default()
}

/// One line for each method, and the bound that their gaps are measured against.
pub fn comparison_table(comparison: &Comparison, title: Option<&str>) -> String {
    let on_distances = comparison.results.iter().any(|answer| answer.distance.is_some());
    let mut table = TextTable::new(
        [
            "method",
            "items",
            if on_distances { "distance" } else { "value" },
            "cost",
            "gap",
            "guarantee",
            "evaluations",
            "seconds",
        ],
        &[0],
    );
    for answer in &comparison.results {
        let gap = match comparison.gap(answer) {
            Some(0.0) => "optimal".to_owned(),
            Some(gap) => percent_up(gap),
            None if !answer.within_budget => "over budget".to_owned(),
            None if !answer.feasible => "short of target".to_owned(),
            None => "-".to_owned(),
        };
        table.push([
            answer.method.clone(),
            amount(answer.selected.len() as f64),
            if on_distances { answer.distance.map_or("-".to_owned(), amount) } else { amount(answer.value) },
            amount(answer.cost),
            gap,
            answer
                .guarantee
                .as_ref()
                .filter(|_| !on_distances)
                .map_or("-".to_owned(), |guarantee| percent_down(guarantee.ratio)),
            amount(answer.evaluations as f64),
            format!("{:.3}", seconds(answer)),
        ]);
    }
    let first = &comparison.results[0];
    let mut lines = Vec::new();
    let rivals = crate::limits::rivals(first);
    lines.extend(first.budget.map(|budget| ("Budget", amount(budget))));
    lines.extend(first.distance_target.or(first.target).map(|target| ("Target", amount(target))));
    let upper =
        comparison.upper_bound.map(|bound| format!("{rivals} is worth more than {}", amount_up(bound)));
    let lower =
        comparison.lower_bound.map(|bound| format!("{rivals} costs less than {}", amount_down(bound)));
    let nearer = comparison
        .distance_bound
        .map(|bound| format!("{rivals} has a shorter distance than {}", amount_down(bound)));
    lines.extend(
        nearer
            .or(upper)
            .or(lower)
            .map(|bound| ("Bound", format!("No set {bound}. The gaps are measured against that."))),
    );
    lines.extend(
        comparison.refusals.iter().map(|refusal| (refusal.method, format!("No answer: {}.", refusal.reason))),
    );
    for note in comparison.results.iter().flat_map(|answer| &answer.notes) {
        if !lines.iter().any(|line| line.1 == *note) {
            lines.push(("Note", note.clone()));
        }
    }
    page(title, [table.text(), facts(&lines)])
}

/// One row for each method.
pub fn comparison_csv(comparison: &Comparison) -> String {
    let header =
        ["method", "items", "value", "cost", "feasible", "gap", "guarantee", "evaluations", "seconds"];
    let rows = comparison.results.iter().map(|answer| {
        vec![
            answer.method.clone(),
            answer.selected.len().to_string(),
            plain(answer.value),
            plain(answer.cost),
            answer.feasible.to_string(),
            plain(comparison.gap(answer)),
            plain(answer.guarantee.as_ref().map(|guarantee| guarantee.ratio)),
            answer.evaluations.to_string(),
            plain(seconds(answer)),
        ]
    });
    let refused = comparison.refusals.iter().map(|refusal| {
        let mut row = vec![String::new(); header.len()];
        row[0] = refusal.method.to_owned();
        row
    });
    csv(&header, rows.chain(refused))
}

/// The value against the cost of each answer, pick by pick.
pub fn comparison_chart(comparison: &Comparison, named: &NamedProblem) -> Chart {
    let chart = value_against_cost(named.title.as_deref().unwrap_or("Methods side by side"), &named.units);
    let series =
        comparison.results.iter().map(|answer| Series::steps(&answer.method, staircase(&answer.steps)));
    let first = &comparison.results[0];
    series.chain(goal_line(first.budget, first.target)).fold(chart, Chart::with)
}
