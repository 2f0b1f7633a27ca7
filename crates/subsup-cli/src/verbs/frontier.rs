//! `subsup frontier`.

use clap::Args;
use subsup::{Method, Options};

use crate::failure::Result;
use crate::flags::{Conditions, GoalFlags, ProblemFile, methods};
use crate::output::{Format, OutputFlags};
use crate::session::Session;
use crate::solving::write_frontier;

const EXAMPLES: &str = "\
It runs until no item adds value, or as far as --budget or --target on the command line.

Examples:
  subsup frontier problem.toml
  subsup frontier problem.toml --target 99% --output frontier.svg";

/// Show value against cost for all budgets, from one run
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Frontier {
    /// greedy, stochastic, ratio-fg, greedy-f, greedy-g or random
    #[arg(long, value_name = "M", value_parser = methods(), default_value = "greedy", hide_possible_values = true)]
    method: Method,

    /// How many items the method stochastic looks at in a step
    #[arg(long, value_name = "N")]
    sample: Option<usize>,

    /// Seeds every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    #[command(flatten)]
    limit: GoalFlags,

    #[command(flatten)]
    conditions: Conditions,

    #[command(flatten)]
    output: OutputFlags,

    #[command(flatten)]
    file: ProblemFile,
}

impl Frontier {
    pub(super) fn run(&self, session: &Session) -> Result<()> {
        let output = self.output.open(Format::USUAL, &[])?;
        let named = self.conditions.apply(self.file.load(session)?)?;
        output.spare(&named.inputs)?;
        let mut options = Options::new(self.method);
        (options.sample, options.seed, options.monitor) = (self.sample, self.seed, Some(session.monitor()));
        write_frontier(&named, None, self.limit.get(), &options, &output, session)
    }
}
