//! Accuracy against the bill, for single models and for each protocol.

use rayon::prelude::*;
use serde::Serialize;
use subsup::models::{Panel, Protocol};
use subsup::{Goal, Options};

use super::pool::as_accuracy;
use super::single::singles;
use super::{Lineup, Pool, Single};
use crate::problem::NamedProblem;
use crate::result::FORMAT;

/// What each budget buys, on the questions at hand. Nothing is proved about it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Survey {
    /// The version of this format.
    pub format: u32,
    /// Each agent alone.
    pub singles: Vec<Single>,
    /// The teams of each protocol.
    pub frontiers: Vec<Frontier>,
}

/// The teams that a protocol chooses for different budgets.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Frontier {
    /// The protocol's name.
    pub protocol: String,
    /// Whether its teams need a checker.
    pub checker: bool,
    /// From the cheapest up, each more accurate than the one before.
    pub teams: Vec<Lineup>,
}

/// The agents and the conditions of an answer, which it keeps in case a report wants a survey.
#[derive(Clone, Debug)]
pub(crate) struct Candidates {
    panel: Panel,
    roster: NamedProblem,
}

impl Candidates {
    /// A survey of each protocol that the results allow.
    pub(crate) fn survey(&self, options: &Options) -> subsup::Result<Survey> {
        let has_answers = (0..self.roster.items.len()).any(|agent| self.panel.has_answers(agent));
        let mut protocols = Protocol::ALL.to_vec();
        protocols.retain(|&protocol| {
            protocol != Protocol::Single && (has_answers || !protocol.compares_answers())
        });
        let frontier = |protocol: &Protocol| self.frontier(protocol.name(), &[*protocol], f64::MAX, options);
        self.with_singles(protocols.par_iter().map(frontier).collect::<subsup::Result<_>>()?)
    }

    fn frontier(
        &self,
        name: &str,
        protocols: &[Protocol],
        budget: f64,
        options: &Options,
    ) -> subsup::Result<Frontier> {
        let teams = self.panel.frontier(protocols, &self.roster.problem, budget, options)?;
        Ok(Frontier {
            protocol: name.to_owned(),
            checker: protocols.iter().any(|protocol| protocol.needs_checker()),
            teams: teams.iter().map(|team| Lineup::new(&self.roster, team)).collect(),
        })
    }

    fn with_singles(&self, frontiers: Vec<Frontier>) -> subsup::Result<Survey> {
        let singles = singles(&self.panel, &self.roster)?;
        let singles = singles.iter().map(|single| Single::new(&self.roster, single)).collect();
        Ok(Survey { format: FORMAT, singles, frontiers })
    }
}

impl Pool {
    /// A survey of this pool's own protocol, which is not the debate, up to a budget or a target.
    pub fn survey(
        &self,
        roster: &NamedProblem,
        limit: Option<Goal>,
        options: &Options,
    ) -> subsup::Result<Survey> {
        let (candidates, limit) = (self.candidates(roster), limit.map(as_accuracy).transpose()?);
        let budget = if let Some(Goal::Budget(budget)) = limit { budget } else { f64::MAX };
        let mut frontier =
            candidates.frontier(&self.protocol.to_string(), &self.considered, budget, options)?;
        if let Some(Goal::Target(target)) = limit {
            frontier.teams.truncate(1 + frontier.teams.partition_point(|team| team.accuracy < target));
        }
        candidates.with_singles(vec![frontier])
    }

    pub(super) fn candidates(&self, roster: &NamedProblem) -> Candidates {
        Candidates { panel: self.panel.clone(), roster: roster.clone() }
    }
}
