//! One answer as a table, as CSV and as a chart.

use serde_json::Value;
use subsup::{Goal, Method, Options, Overflow};
use subsup_files::problem::NamedProblem;
use subsup_files::result::{Answer, Curve, Step};

use super::layout::{Grid, csv, facts, page, plain};
use super::number::{amount, column};
use super::summary::{share, summary, verdict};
use super::{Extras, goal_rule, shown, staircase, value_against_cost};
use crate::chart::{Chart, Series};

/// Charts show what up to this multiple of the budget would buy.
const OUTLOOK: f64 = 1.5;

pub(super) const STEP_HEADER: [&str; 6] = ["rank", "item", "gain", "marginal_cost", "value", "cost"];

/// The picks, and then what they come to and what is proved about them.
pub fn answer_table(answer: &Answer, title: Option<&str>, extras: &Extras) -> String {
    let answer = &*shown::answer(answer);
    page(title, [picks(answer, extras).text(), facts(&summary(answer, extras))])
}

/// One row for each pick.
pub fn answer_csv(answer: &Answer, extras: &Extras) -> String {
    let header: Vec<_> =
        STEP_HEADER.into_iter().chain(extras.columns.iter().map(|column| &*column.0)).collect();
    let rows = answer.steps.iter().enumerate().map(|(index, step)| {
        let more = extras.columns.iter().map(|column| column.1.get(index).map_or_else(String::new, cell));
        step_cells(index, step).into_iter().chain(more).collect()
    });
    csv(&header, rows)
}

/// Greedy's curve to somewhat beyond the answer, where greedy can take on the problem. It runs with the
/// seed and the monitor of `options`.
pub fn outlook(named: &NamedProblem, answer: &Answer, options: &Options) -> Option<Curve> {
    let mut options = options.clone();
    (options.method, options.overflow) = (Method::Greedy, Overflow::Never);
    let limit = Goal::Budget(OUTLOOK * answer.budget.unwrap_or(0.0).max(answer.cost));
    Some(Curve::new(named, &named.problem.frontier(Some(limit), &options).ok()?))
}

/// The answer's value against its cost, pick by pick, with the goal and the bound. An `outlook` shows
/// beside it what greedy reaches for other budgets.
pub(crate) fn answer_chart(answer: &Answer, outlook: Option<&Curve>, title: Option<&str>) -> Chart {
    let (answer, outlook) = (&*shown::answer(answer), outlook.map(shown::curve));
    let mut chart = value_against_cost(title.unwrap_or("Value against cost"), &answer.units)
        .with(Series::steps("This answer, pick by pick", staircase(&answer.steps)));
    if answer.stop_reason.is_some() {
        chart = chart.subtitle(verdict(answer));
    }
    if let Some(curve) = outlook {
        // Greedy's last pick may cost many times the budget.
        let far = 2.0 * answer.budget.unwrap_or(0.0).max(answer.cost);
        let steps = curve.points.iter().map(|point| &point.step).filter(|step| step.cost <= far);
        chart = chart.with(Series::steps("Greedy, for any budget", staircase(steps)));
    }
    let upper = answer.upper_bound.zip(answer.budget).map(|(bound, budget)| {
        Series::line("Upper bound within the budget", [(0.0, bound), (budget, bound)])
    });
    let lower = answer
        .lower_bound
        .zip(answer.target)
        .map(|(bound, target)| Series::line("Lower bound on the cost", [(bound, 0.0), (bound, target)]));
    let bound = upper.or(lower).map(|series| series.style(2).without_markers());
    bound.into_iter().chain(goal_rule(answer.budget, answer.target)).fold(chart, Chart::with)
}

pub(super) fn picks(answer: &Answer, extras: &Extras) -> Grid {
    let mut grid = step_grid(&answer.steps.iter().collect::<Vec<_>>(), answer.total_value);
    for (header, cells) in &extras.columns {
        match cells.iter().map(Value::as_f64).collect::<Option<Vec<_>>>() {
            Some(numbers) => grid.push_column(header, column(&numbers), false),
            None => grid.push_column(header, cells.iter().map(cell).collect(), true),
        }
    }
    grid
}

pub(super) fn step_grid(steps: &[&Step], total: Option<f64>) -> Grid {
    let mut grid = Grid::new(["#", "item"], &[1]);
    steps.iter().zip(1..).for_each(|(step, rank)| grid.push([amount(f64::from(rank)), step.item.clone()]));
    let numbers = |pick: fn(&Step) -> f64| column(&steps.iter().map(|step| pick(step)).collect::<Vec<_>>());
    grid.push_column("adds value", numbers(|step| step.gain), false);
    grid.push_column("adds cost", numbers(|step| step.marginal_cost), false);
    grid.push_column("value", numbers(|step| step.value), false);
    if let Some(shares) = steps.iter().map(|step| share(step.value, total)).collect() {
        grid.push_column("of all", shares, false);
    }
    grid.push_column("cost", numbers(|step| step.cost), false);
    grid
}

pub(super) fn step_cells(index: usize, step: &Step) -> Vec<String> {
    let numbers = [step.gain, step.marginal_cost, step.value, step.cost].map(plain);
    [(index + 1).to_string(), step.item.clone()].into_iter().chain(numbers).collect()
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
