//! `subsup frontier`.

use clap::Args;
use subsup::Method;

use crate::failure::Result;
use crate::flags::{GoalFlags, Inspecting, Randomness, methods};
use crate::output::Format;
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

    #[command(flatten)]
    random: Randomness,

    #[command(flatten)]
    limit: GoalFlags,

    #[command(flatten)]
    problem: Inspecting,
}

impl Frontier {
    pub(super) fn run(&self, session: &Session) -> Result<()> {
        self.problem.conditions.refuse_start("frontier")?;
        let (output, named) = self.problem.open(Format::USUAL, session)?;
        let options = self.random.options(self.method, session);
        write_frontier(&named, None, self.limit.get(), &options, &output, session)
    }
}
