//! The `subsup` command as a library, for the binary and the Python package's script: [`run`] is the whole of it.
//!
//! The command's flags and exit statuses are supported. This Rust interface is internal: any release may change it.

mod conditions;
mod experiments;
mod failure;
mod flags;
mod output;
mod session;
mod solving;
mod verbs;

use std::ffi::OsString;

use clap::Parser;

use crate::failure::Result;
use crate::session::Session;
use crate::verbs::Verb;

const EXAMPLES: &str = "\
Examples:
  subsup solve problem.toml
  subsup solve problem.toml --target 95% --output answer.json
  subsup frontier problem.toml --output frontier.svg
  subsup place sites.csv --demand homes.csv --radius 5km --budget 10 --report map.html

Exit status: 0 answered, 1 no answer exists or none was found, 2 bad input or usage.";

/// Pick the subset worth most when costs compound, and say how far from the best it can be.
#[derive(Debug, Parser)]
#[command(name = "subsup", bin_name = "subsup", version, after_help = EXAMPLES, max_term_width = 110)]
struct Command {
    #[command(subcommand)]
    verb: Verb,

    /// Use this many threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    threads: Option<usize>,

    /// Show no progress and no warnings
    #[arg(long, short, global = true, help_heading = "General")]
    quiet: bool,
}

/// Runs the command on `args`, of which the first is the program's name, and gives its exit status.
///
/// It takes over Ctrl-C for the rest of the process's life.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let command = match Command::try_parse_from(args) {
        Ok(command) => command,
        Err(usage) => {
            // If the stream is closed, there is nowhere to report that.
            let _ = usage.print();
            return if usage.use_stderr() { failure::BAD_INPUT } else { 0 };
        }
    };
    let session = Session::start(command.quiet);
    let outcome = command.run(&session);
    session.show_warnings();
    outcome.map_or_else(|failure| failure.report(), |()| 0)
}

impl Command {
    fn run(&self, session: &Session) -> Result<()> {
        match self.threads {
            Some(threads) => subsup::with_threads(threads, || self.verb.run(session))?,
            None => self.verb.run(session),
        }
    }
}
