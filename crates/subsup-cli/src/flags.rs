//! The groups of flags that several verbs share.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, Args};
use subsup::{Goal, Method, Options, Overflow};
use subsup_jobs::amounts::{amount, parse_share, parse_target};
use subsup_jobs::problem::{LoadOptions, NamedProblem};
use subsup_report::calling;

use crate::conditions::ConditionFlags;
use crate::failure::{Failure, Result};
use crate::output::{Format, Output, OutputFlags};
use crate::session::Session;

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    const CENTURY: f64 = 3.2e9;
    let seconds = amount(text).map_err(|_| "give a number of seconds from 0 up")?;
    Ok(Duration::from_secs_f64(seconds.min(CENTURY)))
}

pub(crate) fn methods() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name()))
        .try_map(|name| name.parse::<Method>())
}

/// Has a flag's help call the items by a job's `noun`.
pub(crate) fn help_calling(noun: &'static str) -> impl Fn(Arg) -> Arg {
    move |flag| match flag.get_help().map(|help| calling(&help.to_string(), noun)) {
        Some(help) => flag.help(help),
        None => flag,
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Goal")]
pub(crate) struct GoalFlags {
    /// Find the most valuable set that costs at most X
    #[arg(long, value_name = "X", value_parser = amount, allow_negative_numbers = true, conflicts_with = "target")]
    budget: Option<f64>,

    /// Find the cheapest set that is worth X, or N% of the value of all items
    #[arg(long, value_name = "X|N%", value_parser = parse_target, allow_negative_numbers = true)]
    target: Option<Goal>,
}

impl GoalFlags {
    pub(crate) fn get(&self) -> Option<Goal> {
        self.budget.map(Goal::Budget).or(self.target)
    }
}

/// The goal to solve for, of which there must be one.
pub(crate) fn required(named: &NamedProblem) -> Result<Goal> {
    let cause =
        "there is no budget and no target; give --budget or --target, or an upper limit such as --max-items";
    named.goal_or_limits().ok_or_else(|| Failure::usage(cause))
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct Search {
    /// auto is our best and never over budget, greedy the paper's rule alone, and exact goes on to a proof
    #[arg(long, value_name = "M", value_parser = methods(), default_value = "auto")]
    method: Method,

    #[command(flatten)]
    effort: Effort,
}

impl Search {
    pub(crate) fn options(&self, session: &Session) -> Options {
        self.effort.warn_of_unused(&[self.method], session);
        self.effort.options(self.method, session)
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct Effort {
    /// Let auto or exact search this long, in place of their usual effort
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,

    /// Let auto or exact search until the proven gap is at most this, such as 0.5% or 0.005
    #[arg(long, value_name = "SHARE", value_parser = parse_share, allow_negative_numbers = true)]
    gap: Option<f64>,

    /// Let greedy or a baseline go on to the first set that reaches the budget, or FACTOR times it
    #[arg(long, value_name = "FACTOR", num_args = 0..=1, value_parser = amount)]
    overflow: Option<Option<f64>>,

    /// The method inside bisection [default: greedy]
    #[arg(long, value_name = "M", value_parser = methods(), hide_possible_values = true)]
    primal: Option<Method>,

    #[command(flatten)]
    random: Randomness,
}

#[derive(Debug, Args)]
pub(crate) struct Randomness {
    /// How many items the method stochastic looks at in a step
    #[arg(long, value_name = "N")]
    sample: Option<usize>,

    /// Seeds every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl Randomness {
    pub(crate) fn options(&self, method: Method, session: &Session) -> Options {
        let mut options = Options::new(method);
        (options.sample, options.seed, options.monitor) = (self.sample, self.seed, Some(session.monitor()));
        options
    }
}

impl Effort {
    pub(crate) fn options(&self, method: Method, session: &Session) -> Options {
        let mut options = self.random.options(method, session);
        options.overflow =
            self.overflow.map_or(Overflow::Never, |factor| factor.map_or(Overflow::First, Overflow::Factor));
        (options.time_limit, options.gap) = (self.time_limit, self.gap);
        options.primal = self.primal.unwrap_or(options.primal);
        options
    }

    pub(crate) fn warn_of_unused(&self, methods: &[Method], session: &Session) {
        let runs = |method| methods.contains(&method) || self.primal == Some(method);
        let searches = runs(Method::Auto) || runs(Method::Exact);
        for (flag, unused, users) in [
            ("--time-limit", self.time_limit.is_some() && !searches, "auto and exact"),
            ("--gap", self.gap.is_some() && !searches, "auto and exact"),
            ("--primal", self.primal.is_some() && !runs(Method::Bisection), "bisection"),
            ("--sample", self.random.sample.is_some() && !runs(Method::Stochastic), "stochastic"),
        ] {
            if unused {
                session.warnings.push(format!("{flag} has no effect here; it is for --method {users}"));
            }
        }
    }
}

/// A problem file, and how to read the files that it names.
#[derive(Debug, Args)]
pub(crate) struct ProblemFile {
    /// The problem file (TOML), or - for standard input
    #[arg(value_name = "PROBLEM", help_heading = None::<&str>)]
    problem: PathBuf,

    #[command(flatten)]
    options: LoadOptions,
}

impl ProblemFile {
    /// `has_existing` says that items will be named as existing beside the file's own.
    pub(crate) fn load(&self, has_existing: bool, session: &Session) -> Result<NamedProblem> {
        let options = LoadOptions { has_existing, ..self.options.clone() };
        Ok(session.busy("reading", || NamedProblem::load(&self.problem, &options, &session.warnings))?)
    }
}

/// What the verbs that inspect a problem file share. Those that solve one have more.
#[derive(Debug, Args)]
pub(crate) struct Inspecting {
    #[command(flatten)]
    pub(crate) conditions: ConditionFlags,

    #[command(flatten)]
    output: OutputFlags,

    #[command(flatten)]
    file: ProblemFile,
}

impl Inspecting {
    /// Checks the output, which has one of `formats`, and then reads the problem.
    pub(crate) fn open(&self, formats: &[Format], session: &Session) -> Result<(Output, NamedProblem)> {
        self.open_with(formats, false, Ok, session)
    }

    /// As [`open`](Self::open), where `prepare` comes before the flags, and names items if it `has_existing`.
    pub(crate) fn open_with(
        &self,
        formats: &[Format],
        has_existing: bool,
        prepare: impl FnOnce(NamedProblem) -> Result<NamedProblem>,
        session: &Session,
    ) -> Result<(Output, NamedProblem)> {
        let output = self.output.open(formats, &[])?;
        let named = self.file.load(has_existing || !self.conditions.existing.is_empty(), session)?;
        let named = self.conditions.apply(prepare(named)?, session)?;
        output.spare(&named.inputs)?;
        output.spare(named.start_file.as_slice())?;
        Ok((output, named))
    }
}
