//! The four ways to a problem, and what each adds to a result.

use std::path::Path;
use std::sync::Arc;

use serde::Serialize;
use serde_json::{Map, Value, json};
use subsup::{Goal, Improvement, Options, Solution};
use subsup_files::{Error, Result, check_table_format};

use crate::Assignments;
use crate::place::{Placement, Region};
use crate::problem::NamedProblem;
use crate::result::{Answer, Curve};
use crate::sample::Dataset;
use crate::team::{Assessment, Plan, Pool, Survey};

/// Inputs that have been read.
#[derive(Debug)]
pub enum Job {
    /// A problem file.
    Plain(Arc<NamedProblem>),
    /// Evaluation results and prices.
    Team(Arc<Pool>),
    /// Sites and demand.
    Place(Arc<Region>),
    /// Rows of features.
    Sample(Arc<Dataset>),
}

/// What [`Job::solve`] gives.
#[derive(Debug)]
pub struct Solved {
    /// The problem that the solution answers. For a team it is that of the chosen lead, or order.
    pub problem: NamedProblem,
    /// The solution.
    pub solution: Solution,
    /// What the job has to add.
    pub details: Details,
}

/// A job's own part of a result. It serialises to the job's own fields of the JSON.
#[derive(Clone, Debug, Default, Serialize)]
#[serde(untagged)]
pub enum Details {
    /// A plain problem adds nothing.
    #[default]
    Plain,
    /// How a debate compares with single models.
    Debate(Box<Assessment>),
    /// How to run a team under another protocol, and what to expect of it.
    Lineup(Box<Plan>),
    /// What the sites cover.
    Place(Placement),
    /// Which rows were chosen.
    Sample {
        /// Their numbers from 0.
        rows: Vec<usize>,
        /// How the rows were compared, in a line.
        read_as: String,
        /// All rows.
        #[serde(skip)]
        dataset: Arc<Dataset>,
        /// The rows that were there already.
        #[serde(skip)]
        existing: Vec<usize>,
    },
}

/// What other budgets would buy and how the search went, for the charts of an answer.
#[derive(Clone, Debug, Default)]
pub struct Backdrop {
    /// Greedy's curve, where greedy takes on the problem.
    pub greedy: Option<Curve>,
    /// For a team: single models and each protocol.
    pub survey: Option<Survey>,
    /// Each better set and bound of the search.
    pub history: Vec<Improvement>,
}

impl Job {
    /// The problem to add constraints to.
    pub fn problem(&self) -> &NamedProblem {
        match self {
            Self::Plain(problem) => problem,
            Self::Team(pool) => pool.roster(),
            Self::Place(region) => &region.problem,
            Self::Sample(dataset) => &dataset.problem,
        }
    }

    /// Checks, before long work, that there will be [assignments](Details::assignments) in the format of `path`.
    pub fn check_assignments(&self, path: &Path) -> Result<()> {
        match self {
            Self::Place(region) => check_table_format(path, region.weights.len()),
            Self::Sample(dataset) if dataset.comparison.is_some() => {
                check_table_format(path, dataset.problem.items.len())
            }
            _ => Err(Error::new("this objective compares no rows, so none has a representative")
                .with_option("objective")),
        }
    }

    /// Solves `problem`, which is [this job's](Self::problem) with any constraints added.
    pub fn solve(&self, problem: NamedProblem, goal: Goal, options: &Options) -> subsup::Result<Solved> {
        if let Self::Team(pool) = self {
            return pool.choose(&problem, goal, options);
        }
        let mut solution = problem.problem.solve(goal, options)?;
        if let Self::Place(region) = self {
            solution.notes.extend_from_slice(&region.notes);
        }
        let details = match self {
            Self::Place(region) => Details::Place(Placement::new(region, &solution)),
            Self::Sample(dataset) => Details::Sample {
                rows: solution.selected.clone(),
                read_as: dataset.description.clone(),
                dataset: Arc::clone(dataset),
                existing: solution.existing.clone(),
            },
            Self::Plain(_) | Self::Team(_) => Details::Plain,
        };
        Ok(Solved { problem, solution, details })
    }
}

impl Details {
    /// The result for a solution of `named.problem`, with these details as further fields.
    pub fn answer(&self, named: &NamedProblem, solution: &Solution) -> Answer {
        Answer { extra: self.fields(), ..Answer::new(named, solution) }
    }

    /// The backdrop to a `solution` of `named`. It is found with the seed and the monitor of `options`.
    pub fn backdrop(&self, named: &NamedProblem, solution: &Solution, options: &Options) -> Backdrop {
        let mut usual = Options::default();
        (usual.seed, usual.monitor) = (options.seed, options.monitor.clone());
        let greedy = || Curve::beyond(named, solution, options);
        let (greedy, survey) = match self {
            Self::Debate(about) => (greedy(), about.candidates.survey(&usual).ok()),
            Self::Lineup(plan) => (None, plan.candidates.survey(&usual).ok()),
            _ => (greedy(), None),
        };
        Backdrop { greedy, survey, history: solution.stats.history.clone() }
    }

    /// The fields that these details add to the JSON of a result.
    pub fn fields(&self) -> Map<String, Value> {
        json!(self).as_object().cloned().unwrap_or_default()
    }

    /// Who serves whom, where that has a meaning. For a sample, this takes a pass over the data.
    pub fn assignments(&self) -> Option<Assignments<'_>> {
        match self {
            Self::Place(placement) => Some(placement.assignments()),
            Self::Sample { rows, dataset, existing, .. } => {
                dataset.comparison.as_ref().map(|comparison| Assignments {
                    headers: ["row", "representative", comparison.header()],
                    targets: Some(&dataset.problem.items),
                    items: &dataset.problem.items,
                    served: dataset.representatives(comparison, &[&rows[..], existing].concat()),
                })
            }
            _ => None,
        }
    }

    /// The chosen items as GeoJSON, if they have positions.
    pub fn geojson(&self) -> Option<Value> {
        if let Self::Place(placement) = self { placement.geojson() } else { None }
    }
}
