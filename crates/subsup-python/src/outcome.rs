//! A solution as the command would write it: as JSON, and as a report.

use std::path::PathBuf;

use pyo3::prelude::*;
use subsup::{Options, Solution};
use subsup_files::{check_output, write_file};
use subsup_jobs::problem::NamedProblem;
use subsup_jobs::result::Answer;
use subsup_jobs::{Assignments, Details};
use subsup_report::{Extras, report};

use crate::error::Raise;
use crate::workers::{self, Caller};

#[pyclass(frozen, module = "subsup._core")]
pub(crate) struct Outcome(Content);

/// Builds the problem with its items named, when that is needed.
pub(crate) type LazyProblem = Box<dyn Fn() -> subsup_files::Result<NamedProblem> + Send + Sync>;

type AssignmentColumns = ([&'static str; 3], Option<Vec<String>>, Vec<Option<usize>>, Vec<Option<f64>>);

enum Content {
    /// Naming all items and finding their total value take time, so they wait until they are asked for.
    Solved {
        problem: LazyProblem,
        solution: Box<Solution>,
        details: Box<Details>,
    },
    Stored(Box<Answer>),
}

impl Outcome {
    pub(crate) fn new(problem: LazyProblem, solution: Solution, details: Details) -> Self {
        Self(Content::Solved { problem, solution: Box::new(solution), details: Box::new(details) })
    }

    /// The answer, and its problem where that is known. Any `ids` rename the chosen and then the existing items.
    fn answer(&self, ids: Option<Vec<String>>) -> subsup_files::Result<(Answer, Option<NamedProblem>)> {
        let (mut answer, named) = match &self.0 {
            Content::Stored(answer) => (*answer.clone(), None),
            Content::Solved { problem, solution, details } => {
                let named = problem()?;
                (details.answer(&named, solution), Some(named))
            }
        };
        if let Some(mut ids) = ids {
            answer.existing = ids.split_off(answer.selected.len().min(ids.len()));
            answer.steps.iter_mut().zip(&ids).for_each(|(step, id)| step.item.clone_from(id));
            answer.selected = ids;
        }
        Ok((answer, named))
    }
}

#[pymethods]
impl Outcome {
    /// An outcome from its JSON, as a pickle holds it. It has no problem, so its report has no greedy curve.
    #[staticmethod]
    fn from_json(text: &str) -> PyResult<Self> {
        Answer::from_json(text).map(|answer| Self(Content::Stored(Box::new(answer)))).map_err(Raise::raise)
    }

    fn to_json(&self, py: Python<'_>, ids: Option<Vec<String>>) -> PyResult<String> {
        workers::run(py, || self.answer(ids).map(|(answer, _)| answer.to_json()))
    }

    /// The headers, any ids of the targets, and each target's item and number, if the job has assignments.
    fn assignments(&self, py: Python<'_>) -> PyResult<Option<AssignmentColumns>> {
        let Content::Solved { details, .. } = &self.0 else { return Ok(None) };
        let columns = |Assignments { headers, targets, served, .. }| {
            let (items, numbers) = served.into_iter().map(Option::unzip).unzip();
            (headers, targets.map(|ids| ids.iter().map(str::to_owned).collect()), items, numbers)
        };
        workers::compute(py, || details.assignments().map(columns))
    }

    fn report(
        &self,
        py: Python<'_>,
        path: PathBuf,
        title: Option<&str>,
        ids: Option<Vec<String>>,
    ) -> PyResult<()> {
        let (caller, mut options) = (Caller::new(py, None, None), Options::default());
        options.monitor = Some(caller.monitor());
        caller.run(|| {
            let (answer, named) = self.answer(ids)?;
            check_output(&path, named.iter().flat_map(|named| named.inputs.iter().chain(&named.start_file)))?;
            let (details, backdrop) = match (&self.0, &named) {
                (Content::Solved { details, solution, .. }, Some(named)) => {
                    (&**details, details.backdrop(named, solution, &options))
                }
                _ => (&Details::Plain, Default::default()),
            };
            let title = title.or(named.as_ref().and_then(|named| named.title.as_deref()));
            let page = report(&answer, &backdrop, title, &Extras::from(details));
            write_file(&path, |file| file.write_all(page.as_bytes()))
        })
    }
}
