//! Why the command gave no answer, and the exit status that says so.

use std::fmt::Display;
use std::io::{self, Write};

use subsup::Infeasible;
use subsup_files::terminal_text;
use subsup_report::calling;
use subsup_report::number::apart;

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

    /// Sound input to which no answer was found.
    pub(crate) fn no_answer(message: impl Display) -> Self {
        Self { message: message.to_string(), status: NO_ANSWER }
    }

    /// A target above the most that can be reached, both followed by `unit`.
    pub(crate) fn out_of_reach(target: f64, reachable: f64, unit: &str) -> Self {
        let (target, reachable) = apart(target, reachable);
        Self::no_answer(format!(
            "the target {target}{unit} is out of reach: the most that can be reached is {reachable}{unit}"
        ))
    }

    /// A budget below the cost of the forced items. `subject` starts the message, as in "the forced items cost".
    pub(crate) fn over_budget(subject: &str, cost: f64, budget: f64, unit: &str) -> Self {
        let (budget, cost) = apart(budget, cost);
        Self::no_answer(format!("{subject} {cost}{unit}, which is over the budget of {budget}"))
    }

    /// Calls the items by a job's `noun`.
    pub(crate) fn calling(self, noun: &str) -> Self {
        Self { message: calling(&self.message, noun), ..self }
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
            subsup::Error::Infeasible(Infeasible::TargetOutOfReach { target, reachable }) => {
                return Self::out_of_reach(target, reachable, "");
            }
            subsup::Error::Infeasible(Infeasible::DistanceOutOfReach { target, least }) => {
                let (target, least) = apart(target, least);
                return Self::no_answer(format!(
                    "the target {target} is out of reach: the least distance that can be reached is {least}"
                ));
            }
            subsup::Error::Infeasible(Infeasible::ForcedOverBudget { cost, budget }) => {
                return Self::over_budget("the forced items cost", cost, budget, "");
            }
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
