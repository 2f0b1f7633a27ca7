//! How the methods compare over many seeds.

use subsup_report::layout::{TextTable, csv, plain};

use super::trial::{METHODS, OPTIMUM, Staircase, Trial};

const HEADER: [&str; 7] = ["experiment", "method", "area", "wins", "seeds", "mean_ratio", "worst_ratio"];

#[derive(Default)]
pub(crate) struct Summary(Vec<Row>);

struct Row {
    experiment: &'static str,
    method: &'static str,
    /// The mean over seeds of the area under the curve.
    area: f64,
    /// The seeds on which no other method has a larger area.
    wins: Option<usize>,
    seeds: usize,
    /// The mean and the worst, over all seeds and picks, of the method's gain over the optimum's.
    ratios: Option<(f64, f64)>,
}

fn mean(numbers: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = numbers.len() as f64;
    numbers.sum::<f64>() / count
}

/// What each set adds to the forced items, over the most that its cost can add.
fn ratios(method: &Staircase, optimum: &Staircase) -> impl Iterator<Item = f64> {
    let start = method.points[0].1;
    let gains =
        method.points[1..].iter().map(move |&(cost, value)| (value - start, optimum.value_at(cost) - start));
    gains.filter(|&(_, best)| best > 0.0).map(|(gain, best)| (gain / best).min(1.0))
}

impl Summary {
    pub(super) fn add(&mut self, experiment: &'static str, trials: &[Trial]) {
        let seeds = trials.len();
        for (at, (method, ..)) in METHODS.into_iter().enumerate() {
            let area = |trial: &Trial| trial.methods[at].area();
            let wins = |trial: &&Trial| trial.methods.iter().all(|other| other.area() <= area(trial) + 1e-12);
            let judged =
                trials.iter().filter_map(|trial| Some(ratios(&trial.methods[at], trial.optimum.as_ref()?)));
            let ratios: Vec<f64> = judged.flatten().collect();
            self.0.push(Row {
                experiment,
                method,
                area: mean(trials.iter().map(area)),
                wins: Some(trials.iter().filter(wins).count()),
                seeds,
                ratios: ratios
                    .iter()
                    .copied()
                    .reduce(f64::min)
                    .map(|worst| (mean(ratios.iter().copied()), worst)),
            });
        }
        if let Some(optima) = trials.iter().map(|trial| trial.optimum.as_ref()).collect::<Option<Vec<_>>>() {
            let area = mean(optima.into_iter().map(Staircase::area));
            self.0.push(Row { experiment, method: OPTIMUM, area, wins: None, seeds, ratios: None });
        }
    }

    pub(crate) fn csv(&self) -> String {
        let rows = self.0.iter().map(|row| {
            vec![
                row.experiment.to_owned(),
                row.method.to_owned(),
                plain(row.area),
                row.wins.map(|wins| wins.to_string()).unwrap_or_default(),
                row.seeds.to_string(),
                plain(row.ratios.map(|ratios| ratios.0)),
                plain(row.ratios.map(|ratios| ratios.1)),
            ]
        });
        csv(&HEADER, rows)
    }

    pub(crate) fn table(&self) -> String {
        let mut table =
            TextTable::new(["experiment", "method", "area", "wins", "mean ratio", "worst ratio"], &[0, 1]);
        let share = |share: Option<f64>| share.map(|share| format!("{share:.3}")).unwrap_or_default();
        for row in &self.0 {
            table.push([
                if row.method == METHODS[0].0 { row.experiment } else { "" }.to_owned(),
                row.method.to_owned(),
                share(Some(row.area)),
                row.wins.map(|wins| format!("{wins}/{}", row.seeds)).unwrap_or_default(),
                share(row.ratios.map(|ratios| ratios.0)),
                share(row.ratios.map(|ratios| ratios.1)),
            ]);
        }
        table.text()
    }
}
