//! The verbs, one to a file.

mod check;
mod compare;
mod evaluate;
mod frontier;
mod place;
mod reproduce;
mod sample;
mod solve;
mod team;

use clap::Subcommand;

use crate::failure::Result;
use crate::session::Session;

#[derive(Debug, Subcommand)]
pub(crate) enum Verb {
    Solve(Box<solve::Solve>),
    Team(Box<team::Team>),
    Place(Box<place::Place>),
    Sample(Box<sample::Sample>),
    Evaluate(Box<evaluate::Evaluate>),
    Frontier(Box<frontier::Frontier>),
    Compare(Box<compare::Compare>),
    Check(Box<check::Check>),
    Reproduce(reproduce::Reproduce),
}

impl Verb {
    pub(crate) fn run(&self, session: &Session) -> Result<()> {
        match self {
            Self::Solve(verb) => verb.run(session),
            Self::Team(verb) => verb.run(session),
            Self::Place(verb) => verb.run(session),
            Self::Sample(verb) => verb.run(session),
            Self::Evaluate(verb) => verb.run(session),
            Self::Frontier(verb) => verb.run(session),
            Self::Compare(verb) => verb.run(session),
            Self::Check(verb) => verb.run(session),
            Self::Reproduce(verb) => verb.run(session),
        }
    }
}
