//! The choice of a lineup, under any protocol but the debate.

use serde::Serialize;
use subsup::cost::FromFn;
use subsup::models::{Advice, Performance, Protocol};
use subsup::{Goal, Options, StopReason};

use super::single::{best_affordable, best_single, singles};
use super::{Candidates, HeldOut, Omissions, Pool, Single};
use crate::problem::{CostPart, NamedProblem};
use crate::{Details, Solved};

const LOOSE_BOUND: &str = "There are too many teams to try them all, so the bound is only the share of the \
    questions that any model gets right.";

const SHORT_ON_NEW: &str = "The target is met on these questions, but is not expected to be met on new ones. \
    Ask for a higher one to be safe.";

/// Whom to ask and how, and what to expect. Accuracies run from 0 to 1, and bills are for 1,000 questions.
#[derive(Clone, Debug, Serialize)]
pub struct Plan {
    /// How the answers become one.
    #[serde(serialize_with = "by_name")]
    pub protocol: Protocol,
    /// The protocols that it was chosen among.
    pub considered: Vec<&'static str>,
    /// Whether it is the cheapest for a target, and not the best for a budget.
    #[serde(skip)]
    pub has_target: bool,
    /// How many questions the team was chosen on.
    pub questions: usize,
    /// Its accuracy on them, which flatters it.
    pub accuracy: f64,
    /// Its bill.
    pub bill: f64,
    /// The cross-validated accuracy of choosing a team in this way, on new questions.
    pub expected_accuracy: f64,
    /// An approximate 95% interval around that.
    pub expected_accuracy_interval: (f64, f64),
    /// The members, in their order of asking or of breaking ties.
    pub members: Vec<Role>,
    /// The most accurate agent alone for the budget, or under a target for the team's bill.
    pub best_single: Option<Single>,
    /// An agent that costs less alone than the team, and that the questions do not show to be worse.
    pub single_as_good: Option<Single>,
    /// The team that each protocol put forward.
    pub finalists: Vec<Lineup>,
    /// The scores on the questions that were held out.
    pub holdout: Option<HeldOut>,
    /// What had no part in the choice.
    #[serde(flatten)]
    pub omissions: Omissions,
    #[serde(skip)]
    pub(crate) candidates: Candidates,
}

/// One member of a lineup.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Role {
    /// Its name.
    pub agent: String,
    /// Its accuracy alone.
    pub accuracy: f64,
    /// The share of the questions that it is asked.
    pub asked: f64,
}

/// A team in its order, and how it does on the questions at hand.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Lineup {
    /// How the answers become one.
    #[serde(serialize_with = "by_name")]
    pub protocol: Protocol,
    /// The members.
    pub selected: Vec<String>,
    /// Its accuracy.
    pub accuracy: f64,
    /// Its bill.
    pub bill: f64,
}

fn by_name<S: serde::Serializer>(protocol: &Protocol, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_str(protocol.name())
}

impl Lineup {
    /// One member is a single model, under whichever protocol it was found.
    pub(super) fn new(roster: &NamedProblem, team: &Performance) -> Self {
        let protocol = if team.lineup.len() == 1 { Protocol::Single } else { team.protocol };
        Self { protocol, selected: roster.ids(&team.lineup), accuracy: team.accuracy, bill: team.bill }
    }
}

impl Pool {
    pub(super) fn choose_lineup(
        &self,
        roster: &NamedProblem,
        goal: Goal,
        options: &Options,
    ) -> subsup::Result<Solved> {
        let Advice { team, problem, mut solution, expected, finalists, .. } =
            self.panel.advise(&self.considered, &roster.problem, goal, options)?;
        if solution.stop_reason == StopReason::Effort
            && solution.target.is_none()
            && self.considered != [Protocol::Verify]
        {
            solution.notes.push(LOOSE_BOUND.to_owned());
        }
        if solution.target.is_some_and(|target| subsup::gap(expected.accuracy, target) > 0.0) {
            solution.notes.push(SHORT_ON_NEW.to_owned());
        }
        let singles = singles(&self.panel, roster)?;
        let single = best_affordable(&singles, &solution);
        let mut eligible = singles.clone();
        eligible.retain(|single| {
            problem
                .evaluate(&single.lineup)
                .is_ok_and(|alone| alone.admissible && alone.reaches(solution.target.unwrap_or(0.0)))
        });
        let as_good = best_single(&eligible, |bill| bill < team.bill)
            .filter(|single| !self.panel.is_clearly_better(&team, single));
        let holdout = self.held_out.as_ref().map(|panel| {
            let accuracy =
                |of: &Performance| panel.performance(of.protocol, &of.lineup).map(|held| held.accuracy);
            let best_single_accuracy = single.map(accuracy).transpose()?;
            Ok::<_, subsup::Error>(HeldOut::new(panel.questions(), accuracy(&team)?, best_single_accuracy))
        });
        let role = |(&agent, &asked): (&usize, &f64)| {
            let accuracy = self.panel.performance(Protocol::Single, &[agent])?.accuracy;
            Ok(Role { agent: roster.items.name(agent).to_owned(), accuracy, asked })
        };
        let mut lineups: Vec<Lineup> = Vec::new();
        for finalist in finalists.iter().map(|finalist| Lineup::new(roster, finalist)) {
            if !lineups.contains(&finalist) {
                lineups.push(finalist);
            }
        }
        // A team of one keeps the protocol that was asked for by name, except agree, which takes three.
        let keeps_protocol = self.considered.len() == 1 && team.protocol != Protocol::Agree;
        let plan = Plan {
            protocol: if keeps_protocol { team.protocol } else { Lineup::new(roster, &team).protocol },
            considered: self.considered.iter().map(|protocol| protocol.name()).collect(),
            has_target: solution.target.is_some(),
            questions: self.panel.questions(),
            accuracy: solution.value,
            bill: solution.cost,
            expected_accuracy: expected.accuracy,
            expected_accuracy_interval: expected.interval,
            members: team.lineup.iter().zip(&team.asked).map(role).collect::<subsup::Result<_>>()?,
            best_single: single.map(|single| Single::new(roster, single)),
            single_as_good: as_good.map(|single| Single::new(roster, single)),
            finalists: lineups,
            holdout: holdout.transpose()?,
            omissions: self.omissions.clone(),
            candidates: self.candidates(roster),
        };
        let mut named = roster.clone();
        let billed = problem.clone();
        named.cost_parts = vec![CostPart::new("answering", FromFn::new(move |set| billed.cost().value(set)))];
        named.problem = problem;
        Ok(Solved { problem: named, solution, details: Details::Lineup(Box::new(plan)) })
    }
}
