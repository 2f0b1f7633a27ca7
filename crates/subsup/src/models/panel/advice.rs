//! Which protocol and which team, and what is proved about them.

use rayon::prelude::*;

use super::brief::Brief;
use super::search::{Search, Team};
use super::{Estimate, Panel, Performance, Protocol};
use crate::error::{Error, Result};
use crate::numeric::ceiling;
use crate::solve::{Aim, START_NOT_ALLOWED, certify};
use crate::{Goal, Options, Problem, Solution, StopReason};

/// Each budget of a frontier is this share of the bill of the team found before.
const FRONTIER_STEP: f64 = 0.7;

/// A team, and how to run it.
#[derive(Clone)]
#[non_exhaustive]
pub struct Advice {
    /// The protocol and the lineup.
    pub team: Performance,
    /// The protocol's [problem](Panel::problem) for this lineup, with the conditions.
    pub problem: Problem<'static>,
    /// The lineup as its solution. The bound holds over all the protocols that were open, on these questions.
    pub solution: Solution,
    /// What to expect on new questions.
    pub expected: Estimate,
    /// The team that each protocol put forward, where it had one that meets the goal.
    pub finalists: Vec<Performance>,
}

impl Panel {
    /// The best team under any of the `protocols` that obeys the forced and forbidden agents and the limits
    /// of `conditions`. A budget is for a thousand questions, and a target is an accuracy. A single agent is
    /// always a candidate, and one whose answers are not known takes no part where they are compared.
    ///
    /// With one protocol, or for a target, that is the best team on these questions. Otherwise it is the one
    /// expected to do best on new questions: the leading finalist gives way to a single agent, or to a
    /// smaller and cheaper team, unless it is [clearly better](Self::is_clearly_better).
    pub fn advise(
        &self,
        protocols: &[Protocol],
        conditions: &Problem<'static>,
        goal: Goal,
        options: &Options,
    ) -> Result<Advice> {
        let brief = Brief::new(self, conditions, goal, options)?;
        if conditions.start().is_some() && protocols.len() > 1 {
            let cause =
                "a choice among protocols may pass over any team, and so takes no start; name one protocol";
            return Err(Error::Unsupported(cause.into()));
        }
        let validate = || self.cross_validate(options.seed, |fold| fold.choose(protocols, &brief));
        let (searched, expected) = rayon::join(|| self.search_and_bound(protocols, &brief), validate);
        let (searches, (bound, stop)) = searched?;

        let meets = |team: &Team| brief.aim.is_met(team.accuracy, team.bill);
        let Some((protocol, team)) = self.winner(&searches, &brief).filter(|winner| meets(winner.1)) else {
            let reachable = searches.iter().map(Search::reachable).fold(f64::NEG_INFINITY, f64::max);
            return Err(match stop {
                StopReason::Interrupted => Error::Interrupted,
                _ if bound > f64::NEG_INFINITY => Error::NotFound,
                _ => self.refusal(protocols, brief, goal, reachable),
            });
        };
        let problem = self.problem(protocol, &team.lineup)?.with_conditions_of(conditions)?;
        let stop = if brief.is_interrupted() { StopReason::Interrupted } else { stop };
        let mut solution =
            certify(&problem, &team.lineup, brief.aim, (bound, stop), options, &brief.recorder)?;
        solution.budget = solution.budget.filter(|_| goal != Goal::Unlimited);
        if conditions.start().is_some() && !searches.iter().any(|search| search.has_started) {
            solution.notes.push(START_NOT_ALLOWED.to_owned());
        }
        solution.evaluations = searches.iter().map(|search| search.evaluations).sum();
        let finalists = searches.iter().filter_map(|search| {
            let team = search.best.as_ref().filter(|team| meets(team))?;
            Some(self.performance(search.protocol, &team.lineup))
        });
        let (team, finalists) =
            (self.performance(protocol, &team.lineup)?, finalists.collect::<Result<_>>()?);
        Ok(Advice { team, problem, solution, expected, finalists })
    }

    /// The searches, a bound on the merit under any of their protocols, and why they ended.
    fn search_and_bound<'s>(
        &'s self,
        protocols: &[Protocol],
        brief: &'s Brief<'s>,
    ) -> Result<(Vec<Search<'s>>, (f64, StopReason))> {
        let mut searches = self.search(protocols, brief);
        // The start may have been chosen on these very questions, so the folds do without it.
        searches.iter_mut().for_each(Search::offer_start);
        if let [search] = &mut searches[..]
            && (search.protocol, search.is_complete) == (Protocol::Verify, false)
        {
            let proof = self.bound_coverage(search, brief)?;
            return Ok((searches, proof));
        }
        let bounds = searches.par_iter_mut().map(|search| self.bound(search, brief));
        let bound = bounds.reduce(|| f64::NEG_INFINITY, f64::max);
        let is_settled = searches.iter().all(|search| search.is_complete);
        let stop = brief.cut_short().unwrap_or(StopReason::Effort);
        Ok((searches, (bound, if is_settled { StopReason::Exhausted } else { stop })))
    }

    /// What [`advise`](Self::advise) chooses for some of the budgets up to `budget`: teams from the cheapest
    /// up, each more accurate than the one before. Nothing is proved about them.
    pub fn frontier(
        &self,
        protocols: &[Protocol],
        conditions: &Problem<'static>,
        budget: f64,
        options: &Options,
    ) -> Result<Vec<Performance>> {
        let mut brief = Brief::new(self, conditions, Goal::Budget(budget), options)?;
        let (mut teams, ranking): (Vec<Performance>, _) = (Vec::new(), self.ranking());
        while teams.last().is_none_or(|dearer| dearer.bill > 0.0) {
            let Some((protocol, lineup)) = self.choose(protocols, &brief) else { break };
            let team = self.performance(protocol, &lineup)?;
            while teams.pop_if(|dearer| dearer.accuracy <= team.accuracy).is_some() {}
            // No step passes over the best of the cheaper single agents.
            let single =
                ranking.iter().map(|&agent| self.bills[agent]).find(|&bill| ceiling(bill) < team.bill);
            brief.aim = Aim::Budget(single.unwrap_or(0.0).max(FRONTIER_STEP * team.bill));
            teams.push(team);
        }
        teams.reverse();
        if brief.is_interrupted() { Err(Error::Interrupted) } else { Ok(teams) }
    }
}
