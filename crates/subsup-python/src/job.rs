//! `team`, `place` and `sample`. Their options come as JSON, which is read into each job's struct of options.

use std::path::PathBuf;

use pyo3::prelude::*;
use serde_json::json;
use subsup_files::{Error, Input, Values, check_output};
use subsup_jobs::place::Region;
use subsup_jobs::sample::Dataset;
use subsup_jobs::team::Pool;
use subsup_jobs::{Job as Loaded, Solved};
use subsup_report::Extras;

use crate::arrays::{Csr, Dense, SharedArray};
use crate::error::{Raise, Wording};
use crate::options::parse;
use crate::outcome::Outcome;
use crate::problem::{Problem, Settings};
use crate::records::ToPython;
use crate::{problem, workers};

#[pyclass(frozen, module = "subsup._core")]
pub(crate) struct Job(Loaded);

/// The package's `Input`.
#[derive(FromPyObject)]
enum InputArgument {
    File(PathBuf),
    Columns(String, Vec<(String, Cells)>),
}

/// One column of a data frame.
#[derive(FromPyObject)]
enum Cells {
    Numbers(SharedArray<f64>),
    Integers(SharedArray<i64>),
    Booleans(SharedArray<bool>),
    Text(Vec<String>),
    Lists(Vec<SharedArray<f64>>),
}

/// What `sample` chooses rows from.
#[derive(FromPyObject)]
enum Data {
    Array(Dense),
    Sparse(Csr),
    Table(InputArgument),
}

impl InputArgument {
    fn input(self) -> Input {
        let values = |cells| match cells {
            Cells::Numbers(numbers) => Values::Numbers(numbers.to_vec()),
            Cells::Integers(numbers) => Values::Integers(numbers.to_vec()),
            Cells::Booleans(truths) => Values::Booleans(truths.to_vec()),
            Cells::Text(texts) => Values::Text(texts),
            Cells::Lists(lists) => Values::Lists(lists.iter().map(SharedArray::to_vec).collect()),
        };
        match self {
            Self::File(path) => Input::File(path),
            Self::Columns(name, columns) => {
                Input::Columns(name, columns.into_iter().map(|(name, cells)| (name, values(cells))).collect())
            }
        }
    }
}

#[pymethods]
impl Job {
    #[staticmethod]
    fn team(
        py: Python<'_>,
        results: Vec<InputArgument>,
        prices: Option<InputArgument>,
        options: &str,
    ) -> PyResult<Self> {
        let (results, options) = (results.into_iter().map(InputArgument::input).collect(), parse(options)?);
        let prices = prices.map(InputArgument::input);
        let pool = workers::read(py, |warnings| Pool::load(results, prices, &options, warnings))?;
        Ok(Self(Loaded::Team(pool.into())))
    }

    #[staticmethod]
    fn place(
        py: Python<'_>,
        sites: InputArgument,
        demand: Option<InputArgument>,
        distances: Option<InputArgument>,
        options: &str,
    ) -> PyResult<Self> {
        let ([demand, distances], options) =
            ([demand, distances].map(|given| given.map(InputArgument::input)), parse(options)?);
        let sites = sites.input();
        let region =
            workers::read(py, |warnings| Region::load(sites, demand, distances, &options, warnings))?;
        Ok(Self(Loaded::Place(region.into())))
    }

    #[staticmethod]
    fn sample(py: Python<'_>, data: Data, items: Option<InputArgument>, options: &str) -> PyResult<Self> {
        let (items, options) = (items.map(InputArgument::input), parse(options)?);
        let dataset = workers::read(py, |warnings| match data {
            Data::Table(table) => Dataset::load(table.input(), items, &options, warnings),
            Data::Sparse(rows) => {
                Dataset::from_sparse(rows.sparse().map_err(Error::new)?, items, &options, warnings)
            }
            Data::Array(array) => {
                Dataset::from_matrix(array.matrix().map_err(Error::new)?, items, &options, warnings)
            }
        })?;
        Ok(Self(Loaded::Sample(dataset.into())))
    }

    /// The job's problem, under any `conditions`.
    fn problem(&self, py: Python<'_>, conditions: Option<&str>) -> PyResult<Problem> {
        let named = self.0.problem().clone();
        let Some(conditions) = conditions.map(parse).transpose()? else { return Ok(named.into()) };
        // An error names the argument, which is the first part of a key such as `groups.size`.
        let locate = |key: &str, error: Error| error.in_file(key.split('.').next().unwrap_or(key));
        workers::read(py, |warnings| named.restrict(&conditions, &locate, warnings)).map(Problem::from)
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
            check_output(path, named.inputs.iter().chain(&named.start_file))
                .and_then(|()| dataset.check_rows_format(path))
                .map_err(Raise::raise)?;
        }
        let Solved { problem, mut solution, details } = caller.run(|| self.0.solve(named, goal, &options))?;
        if let Some((dataset, path)) = &rows {
            workers::run(py, || dataset.write_rows(&solution.selected, path))?;
        }
        let mut job_fields = details.fields();
        job_fields.insert("inputs".to_owned(), json!(problem.accounts.all()));
        let (problem, extras) = (Problem::from(problem), Extras::from(&details));
        let mut summary: Vec<_> =
            extras.headline.map(|line| ("Advice", line)).into_iter().chain(extras.summary).collect();
        for text in solution.notes.iter_mut().chain(summary.iter_mut().map(|line| &mut line.1)) {
            *text = Wording::Arguments.of(py, text)?;
        }
        let fields = json!({ "details": job_fields, "summary": summary, "geojson": details.geojson() });
        Ok((solution.to_python(py)?, problem.clone().outcome(solution, details), problem, fields.to_string()))
    }
}
