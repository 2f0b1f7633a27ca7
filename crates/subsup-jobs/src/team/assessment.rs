//! How a team compares with its lead alone, and with a single model.

use serde::Serialize;
use subsup::Solution;

use super::Pool;
use super::pool::allowed;
use crate::problem::NamedProblem;

/// A team beside its lead and beside the best single model. Accuracies run from 0 to 1, and bills are for
/// 1,000 questions.
#[derive(Clone, Debug, PartialEq, Serialize)]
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
    /// The predicted accuracy after the debate.
    pub accuracy: f64,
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
    /// The scores on the questions that were held out.
    pub holdout: Option<HeldOut>,
    /// How many questions not every agent answered.
    pub incomplete_questions: usize,
    /// The agents that were left out for want of a price.
    pub unpriced: Vec<String>,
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

/// One model that answers once, with no debate.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Single {
    /// Its name.
    pub agent: String,
    /// Its accuracy.
    pub accuracy: f64,
    /// Its bill.
    pub bill: f64,
}

/// Accuracies on questions that had no part in the choice.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct HeldOut {
    /// How many there are.
    pub questions: usize,
    /// The team's predicted accuracy.
    pub accuracy: f64,
    /// The lead's alone.
    pub lead_accuracy: f64,
    /// The best single model's.
    pub best_single_accuracy: Option<f64>,
}

impl Pool {
    pub(super) fn assess(
        &self,
        lead: usize,
        solution: &Solution,
        roster: &NamedProblem,
    ) -> subsup::Result<Assessment> {
        let (agents, team) = (self.debate.agents(), &solution.selected);
        let name = |agent: usize| roster.items.name(agent).to_owned();
        let (accuracy, bill) =
            (|at: usize| agents[at].accuracy(), |at: usize| agents[at].bill(self.prompt_tokens));
        let rescues = self.debate.rescues(lead, team)?;
        let member = |&agent: &usize| {
            let rescue = rescues.iter().find(|rescue| rescue.agent == agent);
            let (knows, rescues, only) =
                rescue.map_or((0, 0, 0), |rescue| (rescue.all, rescue.first, rescue.only));
            Member { agent: name(agent), accuracy: accuracy(agent), knows, rescues, only }
        };
        let money = solution.budget.unwrap_or(0.0).max(solution.cost);
        let single = allowed(roster)
            .filter(|&agent| bill(agent) <= money)
            .min_by(|&a, &b| accuracy(b).total_cmp(&accuracy(a)).then(bill(a).total_cmp(&bill(b))));
        let holdout = self.held_out.as_ref().map(|debate| {
            Ok::<_, subsup::Error>(HeldOut {
                questions: debate.questions(),
                accuracy: debate.problem(lead)?.evaluate(team)?.value,
                lead_accuracy: debate.agents()[lead].accuracy(),
                best_single_accuracy: single.map(|agent| debate.agents()[agent].accuracy()),
            })
        });
        Ok(Assessment {
            lead: name(lead),
            rounds: self.rounds,
            questions: self.debate.questions(),
            missed: agents[lead].correct.iter().filter(|&&right| !right).count(),
            rescued: rescues.iter().map(|rescue| rescue.first).sum(),
            accuracy: solution.value,
            bill: solution.cost,
            lead_accuracy: accuracy(lead),
            lead_bill: roster.cost_parts.iter().map(|part| part.cost.value(&[lead])).sum(),
            members: team.iter().map(member).collect(),
            best_single: single.map(|agent| Single {
                agent: name(agent),
                accuracy: accuracy(agent),
                bill: bill(agent),
            }),
            holdout: holdout.transpose()?,
            incomplete_questions: self.incomplete,
            unpriced: self.unpriced.clone(),
        })
    }
}
