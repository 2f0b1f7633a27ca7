//! A problem, and what can be asked of it.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use subsup::{Goal, Options, Overflow, Solution};
use subsup_files::Ids;
use subsup_jobs::Details;
use subsup_jobs::problem::{CostPart, LoadOptions, NamedProblem};

use crate::arrays::SharedArray;
use crate::conditions::{self, Conditions, GroupLimits};
use crate::cost::Cost;
use crate::error::{Raise, Wording};
use crate::objective::Objective;
use crate::options::choose;
use crate::outcome::Outcome;
use crate::records::ToPython;
use crate::workers::{self, Caller};

#[derive(Clone)]
#[pyclass(frozen, module = "subsup._core")]
pub(crate) struct Problem {
    problem: subsup::Problem<'static>,
    origin: Origin,
}

/// What a problem was made from, before any conditions were added.
#[derive(Clone)]
enum Origin {
    Arrays(Arc<dyn subsup::Objective>, Vec<CostPart>),
    Files(Arc<NamedProblem>),
}

impl From<NamedProblem> for Problem {
    fn from(named: NamedProblem) -> Self {
        Self { problem: named.problem.clone(), origin: Origin::Files(Arc::new(named)) }
    }
}

impl Problem {
    /// The problem as the command knows it. Rows of arrays are named by their numbers.
    pub(crate) fn named(&self) -> subsup_files::Result<NamedProblem> {
        let mut named = match &self.origin {
            Origin::Files(named) => NamedProblem::clone(named),
            Origin::Arrays(objective, parts) => {
                NamedProblem::new(Ids::numbered(objective.items())?, objective.clone(), parts.clone())?
            }
        };
        named.problem = self.problem.clone();
        Ok(named)
    }

    /// What `to_json` and `report` need for a solution of this problem.
    pub(crate) fn outcome(self, solution: Solution, details: Details) -> Outcome {
        Outcome::new(Box::new(move || self.named()), solution, details)
    }

    fn files(&self) -> Option<&NamedProblem> {
        if let Origin::Files(named) = &self.origin { Some(named) } else { None }
    }
}

/// The package's `Settings`.
#[derive(FromPyObject)]
pub(crate) struct Settings<'py> {
    method: String,
    overflow: OverflowArgument,
    time_limit: Option<f64>,
    gap: Option<f64>,
    seed: u64,
    primal: String,
    sample: Option<usize>,
    threads: Option<usize>,
    listener: Option<Bound<'py, PyAny>>,
}

#[derive(FromPyObject)]
enum OverflowArgument {
    Allowed(bool),
    Factor(f64),
}

impl<'py> Settings<'py> {
    /// The settings for the calling thread, and those for the core.
    pub(crate) fn split(self, py: Python<'py>) -> PyResult<(Caller<'py>, Options)> {
        let caller = Caller::new(py, self.threads, self.listener);
        let mut options = Options::new(self.method.parse().map_err(Raise::raise)?);
        options.primal = self.primal.parse().map_err(Raise::raise)?;
        options.overflow = match self.overflow {
            OverflowArgument::Allowed(false) => Overflow::Never,
            OverflowArgument::Allowed(true) => Overflow::First,
            OverflowArgument::Factor(factor) => Overflow::Factor(factor),
        };
        options.time_limit = self.time_limit.map(duration).transpose()?;
        (options.gap, options.seed, options.sample) = (self.gap, self.seed, self.sample);
        options.monitor = Some(caller.monitor());
        Ok((caller, options))
    }
}

fn duration(seconds: f64) -> PyResult<Duration> {
    Duration::try_from_secs_f64(seconds)
        .map_err(|_| PyValueError::new_err(format!("time_limit: {seconds} is not a number of seconds")))
}

pub(crate) fn goal((kind, amount): (String, f64)) -> PyResult<Goal> {
    let kinds = [
        ("budget", Goal::Budget(amount)),
        ("target", Goal::Target(amount)),
        ("share", Goal::TargetShare(amount)),
        ("unlimited", Goal::Unlimited),
    ];
    choose("goal", &kind, &kinds).map_err(Raise::raise)
}

#[pymethods]
impl Problem {
    #[staticmethod]
    fn join(objective: &Objective, cost: &Cost) -> PyResult<Self> {
        let problem =
            subsup::Problem::shared(objective.0.clone(), cost.whole.clone()).map_err(Raise::raise)?;
        Ok(Self { problem, origin: Origin::Arrays(objective.0.clone(), cost.parts.clone()) })
    }

    #[staticmethod]
    #[pyo3(signature = (path, has_existing = false))]
    fn load(py: Python<'_>, path: PathBuf, has_existing: bool) -> PyResult<Self> {
        let options = LoadOptions { has_existing, ..LoadOptions::default() };
        workers::read_worded(py, Wording::Keys, |warnings| NamedProblem::load(path, &options, warnings))
            .map(Self::from)
    }

    /// The same problem with the other conditions, and the `costs` of their limits.
    fn limited(&self, conditions: Conditions, costs: Vec<Py<Cost>>) -> PyResult<Self> {
        let problem = conditions.apply(self.problem.clone(), &costs).map_err(Raise::raise)?;
        self.files().map_or(Ok(()), |named| named.check_blanks(problem.existing())).map_err(Raise::raise)?;
        Ok(Self { problem, origin: self.origin.clone() })
    }

    /// The same problem with forced and forbidden items. Only pickles of release 0.1.0 pass `groups`.
    fn restricted(
        &self,
        include: SharedArray<usize>,
        exclude: SharedArray<usize>,
        groups: Option<GroupLimits>,
    ) -> PyResult<Self> {
        let restrict = || {
            let problem = self.problem.clone().include(include.to_vec())?.exclude(exclude.to_vec())?;
            match groups {
                Some(limits) => problem.without_groups().with_groups(conditions::groups(limits)?),
                None => Ok(problem),
            }
        };
        Ok(Self { problem: restrict().map_err(Raise::raise)?, origin: self.origin.clone() })
    }

    #[getter]
    fn items(&self) -> usize {
        self.problem.items()
    }

    #[getter]
    fn has_upper_limit(&self) -> bool {
        self.problem.has_upper_limit()
    }

    /// The ids that files gave the items.
    #[getter]
    fn ids(&self) -> Option<Vec<&str>> {
        self.files().map(|named| named.items.iter().collect())
    }

    /// The goal that came with the files.
    #[getter]
    fn goal(&self) -> Option<(&'static str, f64)> {
        match self.files()?.goal? {
            Goal::Budget(budget) => Some(("budget", budget)),
            Goal::Target(target) => Some(("target", target)),
            Goal::TargetShare(share) => Some(("share", share)),
            _ => None,
        }
    }

    fn solve<'py>(
        &self,
        py: Python<'py>,
        goal: (String, f64),
        settings: Settings<'py>,
    ) -> PyResult<(Py<PyAny>, Outcome)> {
        let (goal, (caller, options)) = (self::goal(goal)?, settings.split(py)?);
        let solution = caller.run(|| self.problem.solve(goal, &options))?;
        let mut with_notes = solution.clone();
        with_notes.notes.splice(..0, self.files().map_or(&[][..], NamedProblem::notes).iter().cloned());
        Ok((with_notes.to_python(py)?, self.clone().outcome(solution, Details::Plain)))
    }

    fn frontier<'py>(
        &self,
        py: Python<'py>,
        limit: Option<(String, f64)>,
        settings: Settings<'py>,
    ) -> PyResult<Py<PyAny>> {
        let (limit, (caller, options)) = (limit.map(goal).transpose()?, settings.split(py)?);
        caller.run(|| self.problem.frontier(limit, &options))?.to_python(py)
    }

    fn exact_frontier(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        workers::run(py, || self.problem.exact_frontier())?.to_python(py)
    }

    fn evaluate(&self, py: Python<'_>, selected: SharedArray<usize>) -> PyResult<Py<PyAny>> {
        workers::run(py, || self.problem.evaluate(selected.as_ref()))?.to_python(py)
    }

    fn curvature(&self, py: Python<'_>, seed: u64) -> PyResult<Py<PyAny>> {
        workers::run(py, || self.problem.curvature(seed))?.to_python(py)
    }

    fn check(&self, py: Python<'_>, seed: u64) -> PyResult<Py<PyAny>> {
        workers::run(py, || self.problem.check(seed))?.to_python(py)
    }
}
