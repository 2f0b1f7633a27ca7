//! One answer as a table, as CSV and as a chart.

use serde_json::Value;
use subsup_jobs::Backdrop;
use subsup_jobs::result::Answer;

use crate::chart::{Chart, Series};
use crate::layout::{TextTable, csv, facts, page};
use crate::number::{column, precise_column};
use crate::steps::{STEP_HEADER, goal_line, staircase, step_cells, step_grid, value_against_cost};
use crate::summary::{is_percentage, lead, particulars, verdict};
use crate::{Extras, percentages, survey_chart};

const COORDINATES: [&str; 4] = ["longitude", "latitude", "x", "y"];

/// The answer and its gap, the picks, and then the particulars.
pub fn answer_table(answer: &Answer, title: Option<&str>, extras: &Extras) -> String {
    let answer = &*percentages::answer(answer);
    let blocks =
        [facts(&lead(answer, extras)), picks(answer, extras).text(), facts(&particulars(answer, extras))];
    page(extras.headline.as_deref().or(title), blocks)
}

/// One row for each pick.
pub fn answer_csv(answer: &Answer, extras: &Extras) -> String {
    let header: Vec<_> =
        STEP_HEADER.into_iter().chain(extras.columns.iter().map(|column| column.0)).collect();
    let rows = answer.steps.iter().enumerate().map(|(index, step)| {
        let more = extras.columns.iter().map(|column| column.1.get(index).map_or_else(String::new, cell));
        step_cells(index, step).into_iter().chain(more).collect()
    });
    csv(&header, rows)
}

/// The answer's own chart: among the teams of a survey if it is no sum of picks, and else pick by pick.
pub fn answer_chart(answer: &Answer, backdrop: &Backdrop, title: Option<&str>, extras: &Extras) -> Chart {
    match (&backdrop.survey, &backdrop.greedy) {
        (Some(survey), None) => survey_chart(survey, Some(answer), title),
        _ => picks_chart(answer, backdrop, title, extras),
    }
}

/// The answer's value against its cost, pick by pick, with the goal, the bound, and what greedy reaches for
/// other budgets.
pub(crate) fn picks_chart(
    answer: &Answer,
    backdrop: &Backdrop,
    title: Option<&str>,
    extras: &Extras,
) -> Chart {
    let (answer, greedy_curve) =
        (&*percentages::answer(answer), backdrop.greedy.as_ref().map(percentages::curve));
    let picks = if answer.steps.is_empty() { vec![(0.0, answer.value)] } else { staircase(&answer.steps) };
    let mut chart = value_against_cost(title.unwrap_or("Value against cost"), &answer.units)
        .with(Series::steps("This answer, pick by pick", picks));
    if answer.stop_reason.is_some() {
        chart = chart.subtitle(verdict(answer, extras));
    }
    if let Some(curve) = greedy_curve {
        // Greedy's last pick may cost many times the budget.
        let far = 2.0 * answer.budget.unwrap_or(0.0).max(answer.cost);
        let steps = curve.points.iter().map(|point| &point.step).filter(|step| step.cost <= far);
        chart = chart.with(Series::steps("Greedy, for any budget", staircase(steps)));
    }
    let upper = answer.upper_bound.map(|bound| {
        let name = format!("Upper bound {}", crate::limits::rivals(answer));
        Series::line(&name, [(0.0, bound), (answer.budget.unwrap_or(answer.cost), bound)])
    });
    let lower = answer
        .lower_bound
        .zip(answer.target)
        .map(|(bound, target)| Series::line("Lower bound on the cost", [(bound, 0.0), (bound, target)]));
    let bound = upper.or(lower).map(|series| series.style(2).without_markers());
    bound.into_iter().chain(goal_line(answer.budget, answer.target)).fold(chart, Chart::with)
}

pub(crate) fn picks(answer: &Answer, extras: &Extras) -> TextTable {
    let mut table = step_grid(
        &answer.steps.iter().collect::<Vec<_>>(),
        answer.asked_value.or(answer.total_value).filter(|_| !is_percentage(answer)),
        answer.distance,
        answer.units.noun(),
    );
    for (header, cells) in &extras.columns {
        match cells.iter().map(Value::as_f64).collect::<Option<Vec<_>>>() {
            Some(numbers) if COORDINATES.contains(header) => {
                table.push_column(header, precise_column(&numbers), false)
            }
            Some(numbers) => table.push_column(header, column(&numbers), false),
            None => table.push_column(header, cells.iter().map(cell).collect(), true),
        }
    }
    table
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
