//! The options and outputs of `solve`, which every verb that builds a problem shares.
//!
//! Such a verb flattens [`Solving`] into its flags, calls [`Solving::start`], builds its problem, and
//! hands that to [`Run::answer`].

use std::path::{Path, PathBuf};

use clap::Args;
use subsup::{Goal, Options};
use subsup_files::json::to_json;
use subsup_jobs::problem::NamedProblem;
use subsup_jobs::result::{Answer, Curve};
use subsup_jobs::{Backdrop, Details, Job, Solved};
use subsup_report::{
    Extras, answer_chart, answer_csv, answer_table, curve_chart, curve_csv, curve_table, log,
};

use crate::conditions::ConditionFlags;
use crate::failure::{Failure, Result, tell};
use crate::flags::{GoalFlags, Search, required};
use crate::output::{Format, Output, OutputFlags, save};
use crate::session::Session;

#[derive(Debug, Args)]
pub(crate) struct Solving {
    #[command(flatten)]
    goal: GoalFlags,

    #[command(flatten)]
    pub(crate) conditions: ConditionFlags,

    #[command(flatten)]
    search: Search,

    /// Log each better set and bound to standard error, then the time and work of each phase; show the paper's guarantee
    #[arg(long, short, conflicts_with = "frontier")]
    verbose: bool,

    #[command(flatten)]
    output: OutputFlags,

    /// Also write a report that opens in any browser, offline
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    /// Give value against cost for all budgets, or up to --budget or --target, in place of one answer
    #[arg(long, conflicts_with_all = ["report", "time_limit", "gap", "overflow", "start"])]
    frontier: bool,
}

/// A solve whose outputs have been checked.
pub(crate) struct Run<'a> {
    flags: &'a Solving,
    session: &'a Session,
    /// The goal on the command line, which overrides the problem's own. `team` turns a share into an accuracy.
    pub(crate) goal: Option<Goal>,
    pub(crate) options: Options,
    pub(crate) output: Output,
}

impl Solving {
    pub(crate) fn has_existing(&self) -> bool {
        !self.conditions.existing.is_empty()
    }

    /// Checks the outputs before any work: the verb's `formats`, and the `files` that it writes itself.
    pub(crate) fn start<'a>(
        &'a self,
        session: &'a Session,
        formats: &[Format],
        files: &[&Path],
    ) -> Result<Run<'a>> {
        let files: Vec<_> = files.iter().copied().chain(self.report.as_deref()).collect();
        let output = self.output.open(if self.frontier { Format::USUAL } else { formats }, &files)?;
        Ok(Run { flags: self, session, goal: self.goal.get(), options: self.search.options(session), output })
    }
}

impl Run<'_> {
    /// Solves the job and writes its result. Returns the chosen items, of which a frontier has none.
    pub(crate) fn answer(&self, job: &Job, assignments: Option<&Path>) -> Result<Vec<usize>> {
        assignments.map(|path| job.check_assignments(path)).transpose()?;
        let named = self.constrain(job.problem().clone())?;
        if self.is_frontier() {
            return self.write_frontier(&named, None).map(|()| Vec::new());
        }
        let (goal, noun) = (required(&named)?, named.units.noun());
        let solved = self.solve(job, named, goal).map_err(|error| Failure::from(error).calling(noun))?;
        self.write(&solved)?;
        if let Some(path) = assignments {
            let write =
                || solved.details.assignments().map(|assignments| assignments.write(path)).transpose();
            self.session.busy("assigning", write)?;
        }
        Ok(solved.solution.selected)
    }

    /// Solves the job under the constraints of `named`, with a log if --verbose asks for one.
    pub(crate) fn solve(&self, job: &Job, named: NamedProblem, goal: Goal) -> subsup::Result<Solved> {
        let best = log::Best::of(&named.problem, goal);
        let solve = || job.solve(named, goal, &self.options);
        if !self.flags.verbose {
            return self.session.searching(solve);
        }
        let solved = self.session.logging(best, solve)?;
        tell(format_args!("\n{}\n", log::phases(&solved.solution.stats)));
        Ok(solved)
    }

    pub(crate) fn is_frontier(&self) -> bool {
        self.flags.frontier
    }

    pub(crate) fn write_frontier(&self, named: &NamedProblem, note: Option<String>) -> Result<()> {
        write_frontier(named, note, self.goal, &self.options, &self.output, self.session)
    }

    /// Adds the goal and the conditions of the command line, and checks that no input is an output.
    pub(crate) fn constrain(&self, mut named: NamedProblem) -> Result<NamedProblem> {
        named.goal = self.goal.or(named.goal);
        let named = self.flags.conditions.apply(named, self.session)?;
        self.output.spare(&named.inputs)?;
        match &named.start_file {
            Some(start) if !self.is_frontier() => self.output.spare_start(start)?,
            start => self.output.spare(start.as_slice())?,
        }
        Ok(named)
    }

    /// Writes the output and the report.
    pub(crate) fn write(&self, Solved { problem: named, solution, details }: &Solved) -> Result<()> {
        let answer = details.answer(named, solution);
        let is_drawn = self.flags.report.is_some() || self.output.format == Format::Svg;
        let backdrop = match is_drawn && !self.session.interrupted() {
            true => self.session.searching(|| details.backdrop(named, solution, &self.options)),
            false => Backdrop::default(),
        };
        let title = named.title.as_deref();
        // If one of the two cannot be written, the other still holds the answer.
        let extras = Extras { is_verbose: self.flags.verbose, ..details.into() };
        let written = write_answer(&answer, &backdrop, title, (details, &extras), &self.output);
        if let Some(path) = &self.flags.report {
            save(path, &subsup_report::report(&answer, &backdrop, title, &extras))?;
        }
        written
    }
}

pub(crate) fn write_answer(
    answer: &Answer,
    backdrop: &Backdrop,
    title: Option<&str>,
    (details, extras): (&Details, &Extras),
    output: &Output,
) -> Result<()> {
    output.write(&match output.format {
        Format::Table => answer_table(answer, title, extras),
        Format::Json => answer.to_json(),
        Format::Csv => answer_csv(answer, extras),
        Format::Svg => answer_chart(answer, backdrop, title, extras).to_svg(),
        Format::Geojson => {
            to_json(&details.geojson().ok_or_else(|| Failure::usage("the items have no positions"))?)
        }
    })
}

/// Writes the frontier, with a `note` of the verb's own.
pub(crate) fn write_frontier(
    named: &NamedProblem,
    note: Option<String>,
    limit: Option<Goal>,
    options: &Options,
    output: &Output,
    session: &Session,
) -> Result<()> {
    let mut curve = Curve::new(named, &session.searching(|| named.problem.frontier(limit, options))?);
    curve.notes.extend(note);
    let title = named.title.as_deref();
    output.write(&match output.format {
        Format::Json => curve.to_json(),
        Format::Csv => curve_csv(&curve),
        Format::Svg => {
            let goal = limit.or(named.goal).and_then(|goal| named.problem.goal_in_values(goal).ok());
            curve_chart(&curve, goal, title).to_svg()
        }
        _ => curve_table(&curve, title),
    })
}
