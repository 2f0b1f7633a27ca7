//! The options and outputs of `solve`, which every verb that builds a problem shares.
//!
//! Such a verb flattens [`Solving`] into its flags, calls [`Solving::start`], builds its problem, and
//! hands that to [`Run::answer`].

use std::path::{Path, PathBuf};

use clap::Args;
use subsup::{Goal, Options, Solution};
use subsup_files::problem::NamedProblem;
use subsup_files::result::{Answer, Curve, to_json};

use crate::failure::{Failure, Result};
use crate::flags::{Conditions, GoalFlags, Search, required};
use crate::output::{Format, Output, OutputFlags, save};
use crate::render::{self, Extras};
use crate::session::Session;

#[derive(Debug, Args)]
pub(crate) struct Solving {
    #[command(flatten)]
    goal: GoalFlags,

    #[command(flatten)]
    conditions: Conditions,

    #[command(flatten)]
    search: Search,

    #[command(flatten)]
    output: OutputFlags,

    /// Also write a report that opens in any browser, offline
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    /// Give value against cost for all budgets, or up to --budget or --target, in place of one answer
    #[arg(long, conflicts_with_all = ["report", "time_limit", "gap", "overflow"])]
    frontier: bool,
}

/// A solve whose outputs have been checked.
pub(crate) struct Run<'a> {
    flags: &'a Solving,
    session: &'a Session,
    /// The goal on the command line, which overrides the problem's own. A verb may restate it.
    pub(crate) goal: Option<Goal>,
    pub(crate) options: Options,
    pub(crate) output: Output,
}

impl Solving {
    /// The column that --group names.
    pub(crate) fn group_column(&self) -> Option<String> {
        self.conditions.group.clone()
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
    /// Solves and writes the result, with the `extras` that the verb has for the solution.
    pub(crate) fn answer(
        &self,
        named: NamedProblem,
        extras: impl FnOnce(&Solution) -> Result<Extras>,
    ) -> Result<()> {
        let named = self.constrain(named)?;
        if self.is_frontier() {
            return self.write_frontier(&named, None);
        }
        let solution = self.solve(&named)?;
        self.write(&named, &solution, &extras(&solution)?)
    }

    pub(crate) fn is_frontier(&self) -> bool {
        self.flags.frontier
    }

    pub(crate) fn write_frontier(&self, named: &NamedProblem, note: Option<String>) -> Result<()> {
        write_frontier(named, note, self.goal, &self.options, &self.output, self.session)
    }

    /// Adds the goal and the conditions of the command line, and checks that no input is an output.
    pub(crate) fn constrain(&self, mut named: NamedProblem) -> Result<NamedProblem> {
        self.output.spare(&named.inputs)?;
        named.goal = self.goal.or(named.goal);
        self.flags.conditions.apply(named)
    }

    fn solve(&self, named: &NamedProblem) -> Result<Solution> {
        let goal = required(named.goal)?;
        Ok(self.session.searching(|| named.problem.solve(goal, &self.options))?)
    }

    /// Writes the output and the report.
    pub(crate) fn write(&self, named: &NamedProblem, solution: &Solution, extras: &Extras) -> Result<()> {
        let answer = extras.answer(named, solution);
        let is_drawn = self.flags.report.is_some() || self.output.format == Format::Svg;
        let outlook = (is_drawn && !self.session.interrupted())
            .then(|| self.session.searching(|| render::outlook(named, &answer, &self.options)))
            .flatten();
        let title = named.title.as_deref();
        // If one of the two cannot be written, the other still holds the answer.
        let written = write_answer(&answer, outlook.as_ref(), title, extras, &self.output);
        if let Some(path) = &self.flags.report {
            save(path, &render::report(&answer, outlook.as_ref(), title, extras))?;
        }
        written
    }
}

pub(crate) fn write_answer(
    answer: &Answer,
    outlook: Option<&Curve>,
    title: Option<&str>,
    extras: &Extras,
    output: &Output,
) -> Result<()> {
    output.write(&match output.format {
        Format::Table => render::answer_table(answer, title, extras),
        Format::Json => answer.to_json(),
        Format::Csv => render::answer_csv(answer, extras),
        Format::Svg => render::answer_chart(answer, outlook, title).to_svg(),
        Format::Geojson => {
            to_json(extras.geojson.as_ref().ok_or_else(|| Failure::usage("the items have no positions"))?)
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
        Format::Json => to_json(&curve),
        Format::Csv => render::curve_csv(&curve),
        Format::Svg => render::curve_chart(&curve, limit.or(named.goal), title).to_svg(),
        _ => render::curve_table(&curve, title),
    })
}
