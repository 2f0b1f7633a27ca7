//! How a debate compares with its lead alone, and with a single model.

use serde::Serialize;
use subsup::Solution;
use subsup::models::{Panel, Protocol};

use super::debate::Debating;
use super::single::{best_affordable, best_single, singles};
use super::{Candidates, Omissions, Pool, Single};
use crate::problem::NamedProblem;

/// A team beside its lead and beside the best single model. Accuracies run from 0 to 1, and bills are for
/// 1,000 questions.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "protocol", rename = "debate")]
pub struct Assessment {
    /// The agent whose last answer counts.
    pub lead: String,
    /// The rounds of debate.
    pub rounds: usize,
    /// How many questions the team was chosen on.
    pub questions: usize,
    /// How many of them the lead gets wrong alone.
    pub missed: usize,
    /// How many of those some helper gets right.
    pub rescued: usize,
    /// The accuracy after the debate, if no right answer ever turns wrong: a ceiling.
    pub accuracy: f64,
    /// The accuracy of a vote among the members' first answers, where those are known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vote_accuracy: Option<f64>,
    /// The whole bill.
    pub bill: f64,
    /// The lead's accuracy alone.
    pub lead_accuracy: f64,
    /// The lead's bill for all rounds, with no helper.
    pub lead_bill: f64,
    /// The members, in the order of the solution.
    pub members: Vec<Member>,
    /// The most accurate agent that answers once, alone, for the budget, or under a target for the team's bill.
    pub best_single: Option<Single>,
    /// An agent that costs less alone than the team, and is no worse than its ceiling, or not clearly than its vote.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub single_as_good: Option<Single>,
    /// The scores on the questions that were held out.
    pub holdout: Option<HeldOut>,
    /// What had no part in the choice.
    #[serde(flatten)]
    pub omissions: Omissions,
    #[serde(skip)]
    pub(crate) candidates: Candidates,
}

/// One member of a team.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Member {
    /// Its name.
    pub agent: String,
    /// Its accuracy alone.
    pub accuracy: f64,
    /// The lead's misses that it gets right.
    pub knows: usize,
    /// Those that no helper before it gets right. These add up to the team's rescues.
    pub rescues: usize,
    /// Those that no other helper gets right.
    pub only: usize,
}

/// Accuracies on questions that had no part in the choice.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct HeldOut {
    /// How many there are.
    pub questions: usize,
    /// The team's accuracy, or a debate's ceiling.
    pub accuracy: f64,
    /// In a debate, the lead's alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lead_accuracy: Option<f64>,
    /// In a debate, that of the members' vote, where their answers are known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vote_accuracy: Option<f64>,
    /// The best single model's.
    pub best_single_accuracy: Option<f64>,
}

impl HeldOut {
    pub(super) fn new(questions: usize, accuracy: f64, best_single_accuracy: Option<f64>) -> Self {
        Self { questions, accuracy, lead_accuracy: None, vote_accuracy: None, best_single_accuracy }
    }
}

impl Pool {
    pub(super) fn assess(
        &self,
        debating: &Debating,
        lead: usize,
        solution: &Solution,
        roster: &NamedProblem,
    ) -> subsup::Result<Assessment> {
        let (debate, team) = (&debating.debate, &solution.selected);
        let (agents, name) = (debate.agents(), |agent: usize| roster.items.name(agent).to_owned());
        let accuracy = |agent: usize| agents[agent].accuracy();
        let rescues = debate.rescues(lead, team)?;
        let member = |&agent: &usize| {
            let rescue = rescues.iter().find(|rescue| rescue.agent == agent);
            let (knows, rescues, only) =
                rescue.map_or((0, 0, 0), |rescue| (rescue.all, rescue.first, rescue.only));
            Member { agent: name(agent), accuracy: accuracy(agent), knows, rescues, only }
        };
        // Single models are billed as the debate is, by mean lengths.
        let mut singles = singles(&self.panel, roster)?;
        singles
            .iter_mut()
            .for_each(|single| single.bill = agents[single.lineup[0]].bill(debating.prompt_tokens));
        let single = best_affordable(&singles, solution);
        let vote = |panel: &Panel| panel.performance(Protocol::Vote, team).ok();
        let own_vote = vote(&self.panel);
        let as_good = best_single(&singles, |bill| bill < solution.cost).filter(|single| {
            subsup::gap(single.accuracy, solution.value) == 0.0
                || own_vote.as_ref().is_some_and(|vote| !self.panel.is_clearly_better(vote, single))
        });
        let holdout = debating.held_out.as_ref().map(|debate| {
            let (ceiling, alone) = (debate.problem(lead)?.evaluate(team)?.value, debate.agents());
            let single = single.map(|single| alone[single.lineup[0]].accuracy());
            Ok::<_, subsup::Error>(HeldOut {
                lead_accuracy: Some(alone[lead].accuracy()),
                vote_accuracy: self.held_out.as_ref().and_then(vote).map(|vote| vote.accuracy),
                ..HeldOut::new(debate.questions(), ceiling, single)
            })
        });
        Ok(Assessment {
            lead: name(lead),
            rounds: debating.rounds,
            questions: debate.questions(),
            missed: agents[lead].correct.iter().filter(|&&right| !right).count(),
            rescued: rescues.iter().map(|rescue| rescue.first).sum(),
            accuracy: solution.value,
            vote_accuracy: own_vote.map(|vote| vote.accuracy),
            bill: solution.cost,
            lead_accuracy: accuracy(lead),
            lead_bill: roster.cost_parts.iter().map(|part| part.cost.value(&[lead])).sum(),
            members: team.iter().map(member).collect(),
            best_single: single.map(|single| Single::new(roster, single)),
            single_as_good: as_good.map(|single| Single::new(roster, single)),
            holdout: holdout.transpose()?,
            omissions: self.omissions.clone(),
            candidates: self.candidates(roster),
        })
    }
}
