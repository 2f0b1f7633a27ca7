//! `team`, `place` and `sample`. Their options come as JSON, which the loaders' own types read.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use subsup_cli::render::Extras;
use subsup_files::place::Region;
use subsup_files::sample::{Dataset, SampleOptions};
use subsup_files::team::Pool;
use subsup_files::{Input, Values, Warnings, check_output};

use crate::arrays::{Dense, Lent};
use crate::crew;
use crate::error::{Raise, warn};
use crate::outcome::Outcome;
use crate::problem::{self, Problem, Settings};
use crate::records::Record;

#[pyclass(frozen, module = "subsup._core")]
pub(crate) struct Job(Loaded);

enum Loaded {
    Team(Box<Pool>),
    Place(Box<Region>),
    Sample(Box<Dataset>),
}

/// The package's `Input`.
#[derive(FromPyObject)]
enum Given {
    File(PathBuf),
    Columns(String, Vec<(String, Cells)>),
}

#[derive(FromPyObject)]
enum Cells {
    Numbers(Lent<f64>),
    Integers(Lent<i64>),
    Booleans(Lent<bool>),
    Text(Vec<String>),
    Lists(Vec<Lent<f64>>),
}

#[derive(FromPyObject)]
enum Data {
    Array(Dense),
    Table(Given),
}

impl Given {
    fn input(self) -> Input {
        let values = |cells| match cells {
            Cells::Numbers(numbers) => Values::Numbers(numbers.to_vec()),
            Cells::Integers(numbers) => Values::Integers(numbers.to_vec()),
            Cells::Booleans(truths) => Values::Booleans(truths.to_vec()),
            Cells::Text(texts) => Values::Text(texts),
            Cells::Lists(lists) => Values::Lists(lists.iter().map(Lent::to_vec).collect()),
        };
        match self {
            Self::File(path) => Input::File(path),
            Self::Columns(name, columns) => {
                Input::Columns(name, columns.into_iter().map(|(name, cells)| (name, values(cells))).collect())
            }
        }
    }
}

/// Reads an object of options, and names the one that is wrong.
fn parse<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    let options: serde_json::Map<_, _> =
        serde_json::from_str(json).map_err(|error| PyValueError::new_err(error.to_string()))?;
    serde_json::from_value(options.clone().into()).map_err(|error| {
        let is_wrong = |(key, value): &(&String, _)| {
            serde_json::from_value::<T>(serde_json::json!({ *key: value })).is_err()
        };
        let name = options.iter().find(is_wrong).map_or("options", |option| option.0);
        PyValueError::new_err(format!("{name}: {error}"))
    })
}

impl Job {
    fn load(
        py: Python<'_>,
        load: impl FnOnce(&Warnings) -> subsup_files::Result<Loaded> + Send,
    ) -> PyResult<Self> {
        let warnings = Warnings::default();
        let loaded = crew::run(py, || load(&warnings));
        warn(py, &warnings)?;
        loaded.map(Self)
    }
}

#[pymethods]
impl Job {
    #[staticmethod]
    fn team(py: Python<'_>, results: Vec<Given>, prices: Given, options: &str) -> PyResult<Self> {
        let (results, prices) = (results.into_iter().map(Given::input).collect(), prices.input());
        let options = parse(options)?;
        Self::load(py, |warnings| Ok(Loaded::Team(Pool::load(results, prices, &options, warnings)?.into())))
    }

    #[staticmethod]
    fn place(
        py: Python<'_>,
        sites: Given,
        demand: Option<Given>,
        distances: Option<Given>,
        options: &str,
    ) -> PyResult<Self> {
        let (sites, demand, distances) =
            (sites.input(), demand.map(Given::input), distances.map(Given::input));
        let options = parse(options)?;
        Self::load(py, |warnings| {
            Ok(Loaded::Place(Region::load(sites, demand, distances, &options, warnings)?.into()))
        })
    }

    #[staticmethod]
    fn sample(
        py: Python<'_>,
        data: Data,
        items: Option<Given>,
        scale: &str,
        options: &str,
    ) -> PyResult<Self> {
        let (items, mut options) = (items.map(Given::input), parse::<SampleOptions>(options)?);
        options.scale = crate::objective::scale(scale)?;
        Self::load(py, |warnings| {
            let dataset = match data {
                Data::Table(table) => Dataset::load(table.input(), items, &options, warnings),
                Data::Array(array) => Dataset::from_matrix(
                    array.matrix().map_err(subsup_files::Error::new)?,
                    items,
                    &options,
                    warnings,
                ),
            };
            Ok(Loaded::Sample(dataset?.into()))
        })
    }

    /// The problem to add conditions to, with `limits` on the groups in one of its columns.
    fn problem(&self, limits: Option<&str>) -> PyResult<Problem> {
        let named = match &self.0 {
            Loaded::Team(pool) => pool.roster().clone(),
            Loaded::Place(region) => region.problem.clone(),
            Loaded::Sample(dataset) => dataset.problem.clone(),
        };
        match limits {
            Some(limits) => Ok(named.limit_groups(parse(limits)?).map_err(Raise::raise)?.into()),
            None => Ok(named.into()),
        }
    }

    /// The solution, its outcome, the problem that it solves, and the job's own fields as JSON.
    fn solve<'py>(
        &self,
        py: Python<'py>,
        problem: &Problem,
        goal: (String, f64),
        settings: Settings<'py>,
        rows: Option<PathBuf>,
    ) -> PyResult<(Py<PyAny>, Outcome, Problem, String)> {
        let (goal, (caller, options)) = (problem::goal(goal)?, settings.split(py)?);
        let named = problem.named().map_err(Raise::raise)?;
        let rows =
            if let Loaded::Sample(dataset) = &self.0 { rows.map(|path| (dataset, path)) } else { None };
        if let Some((dataset, path)) = &rows {
            check_output(path, &named.inputs)
                .and_then(|()| dataset.check_rows_format(path))
                .map_err(Raise::raise)?;
        }
        let (mut extras, mut solution, named) = caller.run(|| {
            Ok::<_, subsup::Error>(match &self.0 {
                Loaded::Team(pool) => {
                    let team = pool.choose(&named, goal, &options)?;
                    (Extras::of_team(pool, &team), team.solution, team.problem)
                }
                Loaded::Place(region) => {
                    let solution = named.problem.solve(goal, &options)?;
                    (Extras::of_place(region, &solution), solution, named)
                }
                Loaded::Sample(dataset) => {
                    let solution = named.problem.solve(goal, &options)?;
                    (Extras::of_sample(dataset, &solution.selected), solution, named)
                }
            })
        })?;
        if let Some((dataset, path)) = &rows {
            crew::run(py, || dataset.write_rows(&solution.selected, path))?;
        }
        solution.notes.append(&mut extras.notes);
        let fields = serde_json::json!({ "details": extras.fields, "summary": extras.summary, "geojson": extras.geojson });
        let problem = Problem::from(named);
        Ok((
            solution.record(py)?,
            Outcome::new(problem.clone(), solution, extras),
            problem,
            fields.to_string(),
        ))
    }
}
