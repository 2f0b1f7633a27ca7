//! Why the command gave no answer, and the exit status that says so.

use std::fmt::Display;
use std::io::{self, Write};

use subsup_files::terminal_text;

const NO_ANSWER: u8 = 1;
pub(crate) const BAD_INPUT: u8 = 2;
/// What a shell reports for a process that Ctrl-C ended.
pub(crate) const INTERRUPTED: u8 = 130;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub(crate) struct Failure {
    message: String,
    status: u8,
}

impl Failure {
    /// Bad input or usage.
    pub(crate) fn usage(message: impl Display) -> Self {
        Self { message: message.to_string(), status: BAD_INPUT }
    }

    /// Tells the user, and gives the exit status.
    pub(crate) fn report(&self) -> u8 {
        let label = if self.status == BAD_INPUT { "error" } else { "no answer" };
        tell(format_args!("{label}: {}", terminal_text(&self.message)));
        self.status
    }
}

impl From<subsup_files::Error> for Failure {
    fn from(error: subsup_files::Error) -> Self {
        Self::usage(error)
    }
}

impl From<subsup::Error> for Failure {
    fn from(error: subsup::Error) -> Self {
        let status = match error {
            subsup::Error::Infeasible(_) | subsup::Error::NotFound => NO_ANSWER,
            subsup::Error::Interrupted => INTERRUPTED,
            _ => BAD_INPUT,
        };
        Self { message: error.to_string(), status }
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub(crate) fn tell(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}
