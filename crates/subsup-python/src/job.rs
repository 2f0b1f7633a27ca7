//! `team`, `place` and `sample`. Their options come as JSON, which the loaders' own types read.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use serde_json::json;
use subsup_files::{Input, Values, Warnings, check_output};
use subsup_jobs::place::Region;
use subsup_jobs::sample::Dataset;
use subsup_jobs::team::Pool;
use subsup_jobs::{Job as Loaded, Solved};
use subsup_report::Extras;

use crate::arrays::{Dense, Lent};
use crate::error::{Raise, warn};
use crate::outcome::Outcome;
use crate::problem::{Problem, Settings};
use crate::records::Record;
use crate::{problem, workers};

#[pyclass(frozen, module = "subsup._core")]
pub(crate) struct Job(Loaded);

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
        let is_wrong =
            |(key, value): &(&String, _)| serde_json::from_value::<T>(json!({ *key: value })).is_err();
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
        let loaded = workers::run(py, || load(&warnings));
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
    fn sample(py: Python<'_>, data: Data, items: Option<Given>, options: &str) -> PyResult<Self> {
        let (items, options) = (items.map(Given::input), parse(options)?);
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
        let named = self.0.problem().clone();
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
        let Solved { problem, solution, details } = caller.run(|| self.0.solve(named, goal, &options))?;
        if let Some((dataset, path)) = &rows {
            workers::run(py, || dataset.write_rows(&solution.selected, path))?;
        }
        let (problem, extras) = (Problem::from(problem), Extras::from(&details));
        let fields =
            json!({ "details": details.fields(), "summary": extras.summary, "geojson": details.geojson() });
        Ok((
            solution.record(py)?,
            Outcome::new(problem.clone(), solution, details),
            problem,
            fields.to_string(),
        ))
    }
}
