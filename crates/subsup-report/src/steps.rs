//! The picks of an answer or a curve, as rows of a table and as a line in a chart.

use subsup_jobs::problem::Units;
use subsup_jobs::result::Step;

use crate::chart::{Axis, Chart, Series};
use crate::layout::{TextTable, plain};
use crate::number::{amount, column};
use crate::summary::share;

pub(crate) const STEP_HEADER: [&str; 6] = ["rank", "item", "gain", "marginal_cost", "value", "cost"];

/// The picks with their values, or with the `distance` that is left after each, if that of all is given.
pub(crate) fn step_grid(steps: &[&Step], total: Option<f64>, distance: Option<f64>, noun: &str) -> TextTable {
    let mut table = TextTable::new(["#", noun], &[1]);
    steps.iter().zip(1..).for_each(|(step, rank)| table.push([amount(f64::from(rank)), step.item.clone()]));
    let numbers = |pick: fn(&Step) -> f64| column(&steps.iter().map(|step| pick(step)).collect::<Vec<_>>());
    if let Some((distance, last)) = distance.zip(steps.last()) {
        let distances: Vec<f64> = steps.iter().map(|step| distance + (last.value - step.value)).collect();
        table.push_column("adds cost", numbers(|step| step.marginal_cost), false);
        table.push_column("distance", column(&distances), false);
    } else {
        table.push_column("adds value", numbers(|step| step.gain), false);
        table.push_column("adds cost", numbers(|step| step.marginal_cost), false);
        table.push_column("value", numbers(|step| step.value), false);
        if let Some(shares) = steps.iter().map(|step| share(step.value, total)).collect() {
            table.push_column("of all", shares, false);
        }
    }
    table.push_column("cost", numbers(|step| step.cost), false);
    table
}

pub(crate) fn step_cells(index: usize, step: &Step) -> Vec<String> {
    let numbers = [step.gain, step.marginal_cost, step.value, step.cost].map(plain);
    [(index + 1).to_string(), step.item.clone()].into_iter().chain(numbers).collect()
}

/// An empty chart with cost across and value up.
pub(crate) fn value_against_cost(title: &str, units: &Units) -> Chart {
    let axis = |name: &str, unit: &Option<String>| {
        Axis::new(unit.iter().fold(name.to_owned(), |name, unit| format!("{name} ({unit})"))).from_zero()
    };
    Chart::new(title, axis("Cost", &units.cost), axis("Value", &units.value))
}

/// The running cost and value, from what any existing items give.
pub(crate) fn staircase<'a>(steps: impl IntoIterator<Item = &'a Step>) -> Vec<(f64, f64)> {
    let mut steps = steps.into_iter().peekable();
    let start = steps.peek().map_or(0.0, |first| first.value_before());
    std::iter::once((0.0, start)).chain(steps.map(|step| (step.cost, step.value))).collect()
}

pub(crate) fn goal_line(budget: Option<f64>, target: Option<f64>) -> Option<Series> {
    budget
        .map(|budget| Series::vertical("Budget", budget))
        .or(target.map(|target| Series::horizontal("Target", target)))
}
