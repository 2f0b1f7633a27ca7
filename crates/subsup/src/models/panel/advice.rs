//! Which protocol and which team, and what is proved about them.

use rayon::prelude::*;

use super::brief::Brief;
use super::search::{Search, Team};
use super::{Estimate, Panel, Performance, Protocol};
use crate::error::{Error, Infeasible, Result};
use crate::solve::{Aim, certify};
use crate::{Goal, Options, Problem, Solution, StopReason};

/// The work of each phase of a search, in steps of about a nanosecond. More finds little that carries over to
/// new questions.
const WORK: u64 = 150_000_000;
/// The same in each fold of the cross-validation, and at each point of a frontier.
const QUICK_WORK: u64 = 20_000_000;
/// Where a proof or a longer search was asked for: about a minute.
const PROOF_WORK: u64 = 60_000_000_000;
/// Among many teams, one of weak members that does well has often been lucky. So a choice among protocols
/// draws a team's accuracy towards its members' mean, with this weight over the root of the number of
/// questions: luck falls at that rate. On real results anything from 3 to 6 does about as well.
const SHRINKAGE: f64 = 4.0;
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
    /// The best team under any of the `protocols` that obeys the forced and forbidden agents and the limits of
    /// `conditions`. A budget is for a thousand questions, and a target is an accuracy. A single agent is
    /// always a candidate, and one whose answers are not known takes no part where they are compared.
    ///
    /// With one protocol, or for a target, that is the best team on these questions. Otherwise it is the one
    /// expected to do best on new questions: the leading finalist gives way to a single agent, or to a smaller
    /// and cheaper team, unless it is [clearly better](Self::is_clearly_better).
    pub fn advise(
        &self,
        protocols: &[Protocol],
        conditions: &Problem<'static>,
        goal: Goal,
        options: &Options,
    ) -> Result<Advice> {
        let mut brief = Brief::new(self, conditions, goal, options)?;
        let choose = |panel: &Panel| panel.quick_choice(protocols, &brief);
        let (mut searches, expected) = rayon::join(
            || self.search(protocols, &brief, WORK),
            || self.cross_validate(options.seed, choose),
        );
        let bounds = searches.par_iter_mut().map(|search| self.bound(search, &brief, protocols.len() == 1));
        let bound = bounds.collect::<Vec<_>>().into_iter().fold(f64::NEG_INFINITY, f64::max);

        let meets = |team: &Team| brief.aim.is_met(team.accuracy, team.bill);
        let Some((protocol, team)) = self.winner(&searches, &brief).filter(|winner| meets(winner.1)) else {
            let reachable = searches.iter().map(Search::reachable).fold(f64::NEG_INFINITY, f64::max);
            return Err(self.refusal(protocols, &mut brief, bound, reachable));
        };
        let problem = self.problem(protocol, &team.lineup)?.with_conditions_of(conditions)?;
        let is_settled = searches.iter().all(|search| search.is_complete);
        let stop =
            brief.cut_short().unwrap_or(if is_settled { StopReason::Exhausted } else { StopReason::Effort });
        let mut solution =
            certify(&problem, &team.lineup, brief.aim, (bound, stop), options, &brief.recorder)?;
        solution.evaluations = searches.iter().map(|search| search.evaluations).sum();
        let finalists = searches.iter().filter_map(|search| {
            let team = search.best.as_ref().filter(|team| meets(team))?;
            Some(self.performance(search.protocol, &team.lineup))
        });
        let (team, finalists) =
            (self.performance(protocol, &team.lineup)?, finalists.collect::<Result<_>>()?);
        Ok(Advice { team, problem, solution, expected, finalists })
    }

    /// What a quicker [`advise`](Self::advise) chooses for budgets up to `budget`: teams from the cheapest up,
    /// each more accurate than the one before. Nothing is proved about them.
    pub fn frontier(
        &self,
        protocols: &[Protocol],
        conditions: &Problem<'static>,
        budget: f64,
        options: &Options,
    ) -> Result<Vec<Performance>> {
        let mut brief = Brief::new(self, conditions, Goal::Budget(budget), options)?;
        let mut teams: Vec<Performance> = Vec::new();
        while teams.last().is_none_or(|dearer| dearer.bill > 0.0 && brief.cut_short().is_none()) {
            let Some((protocol, lineup)) = self.quick_choice(protocols, &brief) else { break };
            let team = self.performance(protocol, &lineup)?;
            while teams.pop_if(|dearer| dearer.accuracy <= team.accuracy).is_some() {}
            brief.aim = Aim::Budget(FRONTIER_STEP * team.bill);
            teams.push(team);
        }
        teams.reverse();
        Ok(teams)
    }

    fn quick_choice(&self, protocols: &[Protocol], brief: &Brief<'_>) -> Option<(Protocol, Vec<usize>)> {
        let searches = self.search(protocols, brief, QUICK_WORK);
        self.winner(&searches, brief).map(|(protocol, team)| (protocol, team.lineup.clone()))
    }

    fn search<'s>(&'s self, protocols: &[Protocol], brief: &'s Brief<'s>, work: u64) -> Vec<Search<'s>> {
        let is_cautious = protocols.len() > 1 && matches!(brief.aim, Aim::Budget(_));
        let search = |&protocol: &Protocol| {
            // With a checker a weak member does no harm, so its strength says nothing about luck.
            let weight = if is_cautious && protocol.compares_answers() { SHRINKAGE } else { 0.0 };
            let mut search =
                Search::new(self, brief, protocol, weight / (self.questions().max(1) as f64).sqrt());
            search.improve(work);
            search.prove(work);
            search
        };
        let mut searches: Vec<_> = protocols.par_iter().map(search).collect();
        // A vote of three is all but the same as letting its first member decide between the others, for less.
        let vote = searches.iter().find(|search| search.protocol == Protocol::Vote);
        if let Some(&[first, second, third]) = vote.and_then(|vote| Some(&vote.best.as_ref()?.lineup[..]))
            && let Some(agree) = searches.iter_mut().find(|search| search.protocol == Protocol::Agree)
        {
            agree.runner_up = agree.offer(vec![second, third, first]);
        }
        searches
    }

    /// Goes on with a search as far as the options ask, and returns a bound on the merit under its protocol.
    fn bound(&self, search: &mut Search<'_>, brief: &Brief<'_>, is_alone: bool) -> f64 {
        let mut bound = f64::INFINITY;
        if search.protocol == Protocol::Verify && is_alone && !search.is_complete {
            // This protocol is a coverage under a linear cost, on which the general methods prove far more.
            let options = Options { time_limit: brief.time_left(), ..brief.options.clone() };
            let problem =
                self.problem(Protocol::Verify, &[]).and_then(|own| own.with_conditions_of(brief.conditions));
            match problem.and_then(|problem| problem.solve(brief.aim.goal(), &options)) {
                Ok(solution) => {
                    bound = solution.merit_bound();
                    search.offer_set(solution.selected);
                }
                Err(Error::Infeasible(_)) => bound = f64::NEG_INFINITY,
                Err(_) => {}
            }
        } else if brief.persists() {
            search.prove(PROOF_WORK);
            search.improve(PROOF_WORK);
        }
        if search.is_cautious() && search.is_complete {
            let mut plain = Search::new(self, brief, search.protocol, 0.0);
            plain.prove(if brief.persists() { PROOF_WORK } else { WORK });
            bound = plain.bound();
        }
        bound.min(search.bound())
    }

    /// The choice among the finalists, by the one-standard-error rule (Breiman and others, 1984).
    fn winner<'s>(&self, searches: &'s [Search<'_>], brief: &Brief<'_>) -> Option<(Protocol, &'s Team)> {
        let teams = |search: &'s Search<'_>| {
            search.best.iter().chain(&search.runner_up).map(|team| (search.protocol, team))
        };
        let mut finalists: Vec<_> = searches.iter().flat_map(teams).collect();
        finalists
            .sort_by(|(_, a), (_, b)| a.lineup.len().cmp(&b.lineup.len()).then(a.bill.total_cmp(&b.bill)));
        let leader = finalists.iter().copied().reduce(|a, b| if b.1.rank > a.1.rank { b } else { a })?;
        let right = |(protocol, team): (Protocol, &Team)| self.right(protocol, &team.lineup);
        let will_do = |&rival: &(Protocol, &Team)| {
            (rival.1.lineup.len() == 1 || rival.1.bill <= leader.1.bill)
                && !self.is_ahead(&right(leader), &right(rival))
        };
        if let Aim::Budget(_) = brief.aim { finalists.into_iter().find(will_do) } else { Some(leader) }
    }

    /// Why there is no team. It is proved that there is none if the `bound` is −∞.
    fn refusal(&self, protocols: &[Protocol], brief: &mut Brief<'_>, bound: f64, reachable: f64) -> Error {
        if brief.cut_short() == Some(StopReason::Interrupted) {
            return Error::Interrupted;
        } else if bound > f64::NEG_INFINITY {
            return Error::NotFound;
        }
        let aim = std::mem::replace(&mut brief.aim, Aim::Target(0.0));
        let cheapest = self.quick_choice(protocols, brief);
        match (aim, cheapest.map(|(protocol, lineup)| self.lineup_bill(protocol, &lineup))) {
            (Aim::Budget(budget), Some(cost)) => Infeasible::ForcedOverBudget { cost, budget }.into(),
            (Aim::Target(target), Some(_)) => Infeasible::TargetOutOfReach { target, reachable }.into(),
            (_, None) => Error::Unsupported(
                "no lineup has the agents that the conditions ask for: agree takes one or three, and like vote \
                 only those whose answers are known"
                    .into(),
            ),
        }
    }
}
