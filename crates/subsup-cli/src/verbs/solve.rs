//! `subsup solve`.

use clap::Args;
use subsup_jobs::Job;

use crate::failure::Result;
use crate::flags::ProblemFile;
use crate::output::Format;
use crate::session::Session;
use crate::solving::Solving;

const EXAMPLES: &str = "\
Examples:
  subsup solve problem.toml
  subsup solve problem.toml --budget 500 --include lobby --exclude roof,yard
  subsup solve problem.toml --target 95% --group floor --at-least 1
  subsup solve problem.toml --max-items 8 --limit price=50000 --existing lobby
  subsup solve problem.toml --time-limit 60 --gap 0.1% --output answer.json --report answer.html
  subsup solve problem.toml --method greedy --overflow

Ctrl-C prints the best answer so far; a second one quits.";

/// Find the best set for a budget, or the cheapest that reaches a target
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Solve {
    #[command(flatten)]
    solving: Solving,

    #[command(flatten)]
    file: ProblemFile,
}

impl Solve {
    pub(super) fn run(&self, session: &Session) -> Result<()> {
        let run = self.solving.start(session, Format::USUAL, &[])?;
        run.answer(&Job::Plain(self.file.load(self.solving.has_existing(), session)?.into()), None).map(drop)
    }
}
