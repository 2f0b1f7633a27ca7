//! The choice of a lead and its helpers.

use subsup::{Goal, Options, Problem, Solution};

use super::pool::allowed;
use super::{Assessment, Pool};
use crate::problem::NamedProblem;

/// A lead and its helpers.
#[derive(Clone, Debug)]
pub struct Team {
    /// The problem for this lead: the value is the accuracy from 0 to 1, and the cost the whole bill for
    /// 1,000 questions.
    pub problem: NamedProblem,
    /// The team, the lead included. If no lead was given, its bounds hold over all leads.
    pub solution: Solution,
    /// What the team is good for.
    pub assessment: Assessment,
}

impl Pool {
    /// The best team under the conditions of a [`roster`](Self::roster). A target, as a value or as a share,
    /// is an accuracy from 0 to 1.
    pub fn choose(&self, roster: &NamedProblem, goal: Goal, options: &Options) -> subsup::Result<Team> {
        let goal = as_accuracy(goal)?;
        let (lead, mut solution) = match self.lead {
            Some(lead) => (lead, self.led_by(lead, roster)?.problem.solve(goal, options)?),
            None => self.best_lead(roster, goal, options)?,
        };
        solution.notes.extend_from_slice(self.notes());
        let assessment = self.assess(lead, &solution, roster)?;
        Ok(Team { problem: self.led_by(lead, roster)?, solution, assessment })
    }

    /// For a frontier: a lead, its problem, and `goal` with any target as an accuracy. Unless the user gave one, the
    /// lead is the best for the goal, or without a goal the one that reaches the highest accuracy most cheaply.
    pub fn problem(
        &self,
        roster: &NamedProblem,
        goal: Option<Goal>,
        options: &Options,
    ) -> subsup::Result<(usize, NamedProblem, Option<Goal>)> {
        let goal = goal.map(as_accuracy).transpose()?;
        let best =
            || self.best_lead(roster, goal.unwrap_or(Goal::TargetShare(1.0)), options).map(|best| best.0);
        let lead = self.lead.map_or_else(best, Ok)?;
        Ok((lead, self.led_by(lead, roster)?, goal))
    }

    fn best_lead(
        &self,
        roster: &NamedProblem,
        goal: Goal,
        options: &Options,
    ) -> subsup::Result<(usize, Solution)> {
        let leads: Vec<_> = allowed(roster).collect();
        self.debate.best_lead(&leads, goal, options, |problem| restricted(problem, roster))
    }

    fn led_by(&self, lead: usize, roster: &NamedProblem) -> subsup::Result<NamedProblem> {
        let mut named = roster.clone();
        named.problem = restricted(self.debate.problem(lead)?, roster)?;
        Ok(named)
    }
}

fn as_accuracy(goal: Goal) -> subsup::Result<Goal> {
    match goal {
        Goal::Target(accuracy) | Goal::TargetShare(accuracy) if accuracy > 1.0 => {
            Err(subsup::Error::Unsupported(
                "the target is an accuracy of at most 100%, such as 90% or 0.9".into(),
            ))
        }
        Goal::TargetShare(accuracy) => Ok(Goal::Target(accuracy)),
        goal => Ok(goal),
    }
}

/// A lead's problem under the conditions of the roster.
fn restricted(problem: Problem<'static>, roster: &NamedProblem) -> subsup::Result<Problem<'static>> {
    let conditions = &roster.problem;
    let problem = problem.include(conditions.included().to_vec())?.exclude(conditions.excluded().to_vec())?;
    conditions.groups().cloned().into_iter().try_fold(problem, Problem::with_groups)
}
