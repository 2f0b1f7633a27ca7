//! Value against cost for all budgets, as a table, as CSV and as a chart.

use subsup::Goal;
use subsup_jobs::result::{Curve, Point};

use crate::chart::{Chart, Series};
use crate::layout::{csv, facts, page, plain};
use crate::number::{percent_down, rounded_up};
use crate::percentages;
use crate::steps::{STEP_HEADER, goal_line, staircase, step_cells, step_grid, value_against_cost};
use crate::summary::method;

const READING: &str = "Each row, with those above it, answers the budget in its cost column. No allowed set that \
    costs as little is worth more than the bound, and theory alone promises the guarantee's share of the best.";

/// One line for each pick, with the bound and the guarantee for the budget that it reaches.
pub fn curve_table(curve: &Curve, title: Option<&str>) -> String {
    let curve = &*percentages::curve(curve);
    let mut table = step_grid(
        &curve.points.iter().map(|point| &point.step).collect::<Vec<_>>(),
        curve.total_value,
        None,
        curve.units.noun(),
    );
    let cells = |text: fn(&Point) -> Option<String>| {
        curve.points.iter().map(|point| text(point).unwrap_or_else(|| "-".to_owned())).collect()
    };
    table.push_column("bound", cells(|point| point.upper_bound.map(rounded_up)), false);
    table.push_column("guarantee", cells(|point| Some(percent_down(point.guarantee.as_ref()?.ratio))), false);
    let mut lines = vec![("Method", method(&curve.method, &curve.stop_reason))];
    lines.push(("Reading", if curve.points.is_empty() { "Nothing was picked." } else { READING }.to_owned()));
    if !curve.existing.is_empty() {
        lines.push(("Existing", format!("Each value includes {}", subsup_files::listed(&curve.existing))));
    }
    lines.extend(curve.notes.iter().map(|note| ("Note", note.clone())));
    page(title, [table.text(), facts(&lines)])
}

/// One row for each pick.
pub fn curve_csv(curve: &Curve) -> String {
    let rows = curve.points.iter().enumerate().map(|(index, point)| {
        let guarantee = point.guarantee.as_ref().map(|guarantee| guarantee.ratio);
        [step_cells(index, &point.step), vec![plain(point.upper_bound), plain(guarantee)]].concat()
    });
    csv(&[&STEP_HEADER[..], &["upper_bound", "guarantee"]].concat(), rows)
}

/// The curve, the bound above it, and a line at the `goal`.
pub fn curve_chart(curve: &Curve, goal: Option<Goal>, title: Option<&str>) -> Chart {
    let (curve, goal) = (&*percentages::curve(curve), percentages::goal(goal, &curve.units));
    let steps = staircase(curve.points.iter().map(|point| &point.step));
    let chart = value_against_cost(title.unwrap_or("Value against cost"), &curve.units)
        .with(Series::steps(&curve.method, steps));
    // A point's bound holds for all smaller budgets, so it is drawn back to the point before.
    let (mut bounds, mut before) = (Vec::new(), 0.0);
    for point in &curve.points {
        bounds.extend(
            point.upper_bound.into_iter().flat_map(|bound| [(before, bound), (point.step.cost, bound)]),
        );
        before = point.step.cost;
    }
    let bounds = (!bounds.is_empty()).then(|| Series::line("Upper bound", bounds).style(2).without_markers());
    let rule = match goal {
        Some(Goal::Budget(budget)) if budget <= 2.0 * before => goal_line(Some(budget), None),
        Some(Goal::Target(target)) => goal_line(None, Some(target)),
        Some(Goal::TargetShare(share)) => goal_line(None, curve.total_value.map(|total| share * total)),
        _ => None,
    };
    bounds.into_iter().chain(rule).fold(chart, Chart::with)
}
