//! The methods side by side on one synthetic instance, each run up to one cost.

use subsup::models::{View, synthetic_debate, synthetic_sensors};
use subsup::{Goal, Method, Options, Problem, Result};
use subsup_report::chart::{Axis, Chart, Series};
use subsup_report::layout::{csv, plain};
use subsup_report::number::counted;

use super::Panel;

/// Each method, by the paper's name for it, and its style in the charts.
pub(super) const METHODS: [(&str, Method, usize); 5] = [
    ("ratio-marginal", Method::Greedy, 0),
    ("ratio-fg", Method::RatioFg, 1),
    ("greedy-f", Method::GreedyF, 3),
    ("greedy-g", Method::GreedyG, 4),
    ("random", Method::Random, 5),
];
pub(super) const OPTIMUM: &str = "optimum";

/// Settings of this many items are also solved by trying every set.
const FEW: usize = 15;
const TARGETS: usize = 1000;

pub(super) const SETTINGS: [Setting; 10] = [
    Setting::debate("global-1", false, 100, 1000, 1),
    Setting::debate("global-2", false, 100, 1000, 2),
    Setting::debate("global-3", false, 100, 1000, 3),
    Setting::debate("local-1", true, 100, 1000, 1),
    Setting::debate("local-2", true, 100, 1000, 2),
    Setting::debate("local-3", true, 100, 1000, 3),
    Setting::debate("global-small", false, FEW, 100, 2),
    Setting::debate("local-small", true, FEW, 100, 2),
    Setting { name: "sensors-15", items: FEW, afford: 7, model: Model::Sensors },
    Setting { name: "sensors-100", items: 100, afford: 20, model: Model::Sensors },
];

pub(super) struct Setting {
    pub(super) name: &'static str,
    items: usize,
    /// The methods run up to what this many items cost on average, beside the forced ones.
    afford: usize,
    model: Model,
}

enum Model {
    Debate { is_local: bool, questions: usize, rounds: usize },
    Sensors,
}

/// The cost and the value of ever dearer sets, from the forced items alone up to a limit on the cost.
pub(super) struct Staircase {
    pub(super) points: Vec<(f64, f64)>,
    pub(super) limit: f64,
}

impl Staircase {
    /// The value of the last set within `budget`.
    pub(super) fn value_at(&self, budget: f64) -> f64 {
        self.points[self.points.partition_point(|point| point.0 <= budget * (1.0 + 1e-12)).max(1) - 1].1
    }

    /// The points, and the last value held on to the limit.
    fn outline(&self) -> impl Iterator<Item = (f64, f64)> {
        self.points.iter().copied().chain([(self.limit, self.value_at(self.limit))])
    }

    /// The area under the staircase over its width: the mean value over all budgets.
    pub(super) fn area(&self) -> f64 {
        let steps = self.outline().zip(self.outline().skip(1));
        steps.map(|(from, to)| from.1 * (to.0 - from.0)).sum::<f64>() / (self.limit - self.points[0].0)
    }
}

pub(super) struct Trial {
    /// One for each of [`METHODS`].
    pub(super) methods: Vec<Staircase>,
    pub(super) optimum: Option<Staircase>,
}

impl Setting {
    const fn debate(
        name: &'static str,
        is_local: bool,
        items: usize,
        questions: usize,
        rounds: usize,
    ) -> Self {
        Self { name, items, afford: 5, model: Model::Debate { is_local, questions, rounds } }
    }

    /// The instance, and the value that stands for 100%.
    fn problem(&self, seed: u64) -> Result<(Problem<'static>, f64)> {
        Ok(match self.model {
            Model::Debate { is_local, questions, rounds } => {
                let view = if is_local { View::local(seed) } else { View::Global };
                (synthetic_debate(self.items, questions, rounds, seed)?.with_view(view)?.problem(0)?, 1.0)
            }
            Model::Sensors => (synthetic_sensors(self.items, TARGETS, seed)?, TARGETS as f64),
        })
    }

    /// The mean cost of `afford` consecutive items. The items are generated at random, so these are random sets.
    fn limit(&self, problem: &Problem<'_>) -> f64 {
        let free: Vec<usize> = (0..self.items).filter(|item| !problem.included().contains(item)).collect();
        let cost = |start: usize| {
            let run = free.iter().cycle().skip(start).take(self.afford);
            problem.cost().value(&run.chain(problem.included()).copied().collect::<Vec<_>>())
        };
        (0..free.len()).map(cost).sum::<f64>() / free.len() as f64
    }

    pub(super) fn trial(&self, seed: u64) -> Result<Trial> {
        let (problem, whole) = self.problem(seed)?;
        let (start, limit) = (problem.evaluate(problem.included())?, self.limit(&problem));
        let staircase = |points: Vec<(f64, f64)>| {
            let added =
                points.into_iter().filter(|point| point.0 > start.cost * (1.0 + 1e-12) && point.0 <= limit);
            let points = [(start.cost, start.value)].into_iter().chain(added);
            Staircase { points: points.map(|(cost, value)| (cost, value / whole)).collect(), limit }
        };
        let run = |&(_, method, _): &(_, Method, _)| {
            let mut options = Options::new(method);
            // The instance and the random method must not draw from one stream.
            options.seed = !seed;
            let frontier = problem.frontier(Some(Goal::Budget(limit)), &options)?;
            Ok(staircase(frontier.points.iter().map(|point| (point.step.cost, point.step.value)).collect()))
        };
        let best = (self.items <= FEW).then(|| problem.exact_frontier()).transpose()?;
        Ok(Trial {
            methods: METHODS.iter().map(run).collect::<Result<_>>()?,
            optimum: best.map(|sets| staircase(sets.iter().map(|set| (set.cost, set.value)).collect())),
        })
    }

    pub(super) fn panel(&self, trial: &Trial, seed: u64) -> Panel {
        let (title, sizes, cost, value) = match self.model {
            Model::Debate { is_local, questions, rounds } => (
                format!(
                    "Debate in the {} view, {}",
                    if is_local { "local" } else { "global" },
                    counted(rounds, "round")
                ),
                [counted(self.items, "synthetic agent"), counted(questions, "question")],
                "Whole bill (USD per 1,000 questions)",
                "Accuracy of the lead",
            ),
            Model::Sensors => (
                "Sensor placement".to_owned(),
                [counted(self.items, "synthetic sensor"), counted(TARGETS, "target")],
                "Cost (prices and coordination)",
                "Targets covered",
            ),
        };
        let methods =
            METHODS.iter().zip(&trial.methods).map(|(&(name, _, style), curve)| (name, style, curve));
        let curves: Vec<_> = methods.chain(trial.optimum.iter().map(|curve| (OPTIMUM, 2, curve))).collect();

        let chart =
            Chart::new(title, Axis::new(cost).range(0.0, trial.methods[0].limit), Axis::new(value).percent());
        let series = curves.iter().map(|&(name, style, curve)| {
            let series = Series::steps(name, curve.outline()).style(style);
            if name == OPTIMUM { series.without_markers() } else { series }
        });
        let rows = curves.iter().flat_map(|&(name, _, curve)| {
            curve.points.iter().map(move |&(cost, value)| vec![name.to_owned(), plain(cost), plain(value)])
        });
        Panel {
            name: self.name,
            chart: series.fold(chart.subtitle(format!("{}, seed {seed}", sizes.join(", "))), Chart::with),
            csv: csv(&["method", "cost", "value"], rows),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_staircase_holds_each_value_until_the_next_is_paid_for() {
        let stairs = Staircase { points: vec![(1.0, 0.2), (2.0, 0.4), (4.0, 1.0)], limit: 5.0 };
        assert_eq!([1.0, 3.9, 4.0].map(|budget| stairs.value_at(budget)), [0.2, 0.4, 1.0]);
        assert_eq!(stairs.area(), 0.5);
    }
}
