//! The guarantees as curves, and the instance that meets one of them.

use subsup::certificate::theorems::{at_overflow, before_overflow, beyond_overflow, within_budget};
use subsup::models::Tightness;
use subsup::{Method, Options, Result};
use subsup_report::chart::{Axis, Chart, Series};
use subsup_report::layout::{csv, plain};

use super::Panel;

const CURVATURE: &str = "Curvature of the cost, γ";
const MOST_SPENT: f64 = 5.0;

/// The size of the optimum in the tightness instances. One more than a multiple of 10 gives round
/// nominal curvatures.
const TIGHT_SIZE: usize = 201;

type Curve = (String, Vec<(f64, f64)>);

pub(super) fn panels() -> Result<Vec<Panel>> {
    let by_curvature = [
        curve("first set to reach the budget", 1.0, |curvature| at_overflow(curvature, 1.0))?,
        curve("within the budget, or best item", 1.0, |curvature| within_budget(curvature, 1.0))?,
    ];
    let by_objective = [0.0, 0.25, 0.5, 0.75, 1.0].map(|objective| {
        curve(&format!("c = {objective}"), 1.0, |curvature| at_overflow(curvature, objective))
    });
    let by_overflow = [0.0, 0.25, 0.5, 0.75, 0.9].map(|curvature| {
        curve(&format!("γ = {curvature}"), MOST_SPENT, |spent| {
            if spent < 1.0 {
                before_overflow(curvature, spent)
            } else {
                beyond_overflow(curvature, 1.0, spent)
            }
        })
    });
    let [by_objective, by_overflow] =
        [by_objective, by_overflow].map(|curves| curves.into_iter().collect::<Result<Vec<_>>>());

    let chart = |title: &str, subtitle: &str, x: &str, end| {
        let share = Axis::new("Guaranteed share of the optimum").range(0.0, 1.0).percent();
        Chart::new(title, Axis::new(x).range(0.0, end), share).subtitle(subtitle)
    };
    let of_cost = chart(
        "The guarantee by the cost's curvature",
        "For any monotone submodular objective",
        CURVATURE,
        1.0,
    );
    let subtitle = "For the first set to reach the budget";
    let of_objective = chart("The guarantee by the objective's curvature c", subtitle, CURVATURE, 1.0);
    let (subtitle, x) = ("By the cost's curvature γ, for c = 1", "Cost in budgets, β");
    let of_overflow = chart("The guarantee before and beyond the budget", subtitle, x, MOST_SPENT);
    Ok(vec![
        panel("guarantee-curvature", of_cost, "curvature", &by_curvature),
        panel("guarantee-objective", of_objective, "curvature", &by_objective?),
        panel(
            "guarantee-overflow",
            of_overflow.with(Series::vertical("budget", 1.0)),
            "spent",
            &by_overflow?,
        ),
        tightness()?,
    ])
}

/// `bound` at 101 points from 0 to `end`.
fn curve(name: &str, end: f64, bound: impl Fn(f64) -> Result<f64>) -> Result<Curve> {
    let points = (0..=100).map(|step| f64::from(step) * end / 100.0).map(|at| Ok((at, bound(at)?)));
    Ok((name.to_owned(), points.collect::<Result<_>>()?))
}

fn panel(name: &'static str, chart: Chart, x: &str, curves: &[Curve]) -> Panel {
    let rows = curves.iter().flat_map(|(name, points)| {
        points.iter().map(move |&(at, share)| vec![name.clone(), plain(at), plain(share)])
    });
    let lines =
        curves.iter().map(|(name, points)| Series::line(name, points.iter().copied()).without_markers());
    Panel { name, chart: lines.fold(chart, Chart::with), csv: csv(&["curve", x, "guarantee"], rows) }
}

fn tightness() -> Result<Panel> {
    let mut rows = Vec::new();
    for tenths in (1..10).rev() {
        let tight = Tightness::new(TIGHT_SIZE, TIGHT_SIZE / 10 * tenths)?;
        let greedy = tight.problem()?.maximize(tight.budget(), &Options::new(Method::Greedy))?;
        let (nominal, actual) = (tight.nominal_curvature(), tight.curvature());
        let bounds = (at_overflow(nominal, 1.0)?, at_overflow(actual, 1.0)?);
        rows.push([nominal, greedy.value / tight.optimum(), bounds.0, actual, bounds.1]);
    }
    let line = |name, column: usize| Series::line(name, rows.iter().map(|row| (row[0], row[column])));
    let chart = Chart::new(
        "Greedy on the tightness instance",
        Axis::new("Nominal curvature of the cost, γ").range(0.0, 1.0),
        Axis::new("Share of the optimum").from_zero().percent(),
    )
    .subtitle(format!("The optimum has {TIGHT_SIZE} items; the bound is 1 − exp(−(1 − γ))"))
    .with(line("bound at nominal γ", 2).style(1).without_markers())
    .with(line("greedy", 1).style(0))
    .with(line("bound at true γ", 4).style(2));
    let header = ["nominal_curvature", "greedy", "nominal_bound", "true_curvature", "true_bound"];
    Ok(Panel { name: "tightness", chart, csv: csv(&header, rows.iter().map(|row| row.map(plain).into())) })
}
