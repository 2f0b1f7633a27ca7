//! The best lineup for one protocol.
//!
//! A lineup has an order, and a vote is not even monotone, so the general methods do not apply. Local search
//! finds a good lineup. Only trying every team, or getting right all that any agent does, proves it the best.

mod exhaustive;
mod local;
mod order;

use std::time::Instant;

use super::brief::Brief;
use super::{Panel, Protocol};
use crate::numeric::{floor, sum};
use crate::solve::Aim;
use crate::{Phase, gap};

/// A lineup that the conditions and any budget allow.
#[derive(Debug, Clone)]
pub(super) struct Team {
    pub(super) lineup: Vec<usize>,
    pub(super) accuracy: f64,
    pub(super) bill: f64,
    pub(super) rank: Rank,
}

/// How good a team is, compared entry by entry: its merit (infinite once a target is reached), minus its
/// bill, its accuracy, and minus its size.
pub(super) type Rank = [f64; 4];

pub(super) struct Search<'s> {
    panel: &'s Panel,
    brief: &'s Brief<'s>,
    pub(super) protocol: Protocol,
    /// The weight of the members' own mean accuracy in a team's merit, beside 1 for the team's accuracy.
    shrinkage: f64,
    /// The agents that may take part, the most accurate first.
    agents: Vec<usize>,
    /// Each agent's place among them, and its accuracy.
    places: Vec<usize>,
    accuracies: Vec<f64>,
    /// The work so far, in steps of about a nanosecond, and where the present phase must end.
    work: u64,
    limit: u64,
    /// Whether the time limit applies. The choice that is cross-validated always runs to its end.
    pub(super) is_timed: bool,
    /// The share of the questions that any of the agents gets right. A final answer is some member's answer.
    coverable: f64,
    pub(super) evaluations: u64,
    pub(super) best: Option<Team>,
    /// Another team that is put forward beside it.
    pub(super) runner_up: Option<Team>,
    /// Whether the caller's start was allowed, and met the goal.
    pub(super) has_started: bool,
    /// Whether no team ranks above the best.
    pub(super) is_complete: bool,
}

impl<'s> Search<'s> {
    /// A search that has tried each agent alone.
    pub(super) fn new(panel: &'s Panel, brief: &'s Brief<'s>, protocol: Protocol, shrinkage: f64) -> Self {
        let (mut agents, mut places) = (panel.ranking(), vec![0; panel.len()]);
        agents.iter().enumerate().for_each(|(place, &agent)| places[agent] = place);
        agents.retain(|&agent| {
            !brief.conditions.excluded().contains(&agent)
                && (panel.has_answers(agent) || !protocol.compares_answers())
                && (panel.bills[agent] <= brief.aim.ceiling() || !protocol.asks_all())
        });
        // Whoever comes first answers every question.
        if agents.iter().all(|&agent| panel.bills[agent] > brief.aim.ceiling()) {
            agents.clear();
        }
        let mut search = Self {
            is_timed: false,
            coverable: panel.share(&panel.right(Protocol::Verify, &agents)),
            panel,
            brief,
            protocol,
            shrinkage,
            agents,
            places,
            accuracies: (0..panel.len()).map(|agent| panel.share(panel.correct(agent))).collect(),
            work: 0,
            limit: 0,
            evaluations: 0,
            best: None,
            has_started: false,
            runner_up: None,
            is_complete: protocol == Protocol::Single,
        };
        for agent in search.agents.clone() {
            search.offer(vec![agent]);
        }
        search
    }

    /// Looks for a better team for this much `work`.
    pub(super) fn improve(&mut self, work: u64) {
        if !self.is_complete && self.protocol != Protocol::Agree {
            self.spend(Phase::LocalSearch, work, Self::search_locally);
        }
    }

    /// Tries every team, if that takes no more than this much `work`.
    pub(super) fn prove(&mut self, work: u64) {
        if !self.is_complete {
            self.spend(Phase::Enumeration, work, |search| search.is_complete = search.try_all().is_some());
        }
    }

    fn spend(&mut self, phase: Phase, work: u64, run: impl FnOnce(&mut Self)) {
        let (since, before) = (Instant::now(), self.work);
        self.limit = before.saturating_add(work);
        run(self);
        self.brief.recorder.spend(phase, since, self.work - before);
    }

    /// The highest accuracy that a team can have, as far as that is proved.
    pub(super) fn reachable(&self) -> f64 {
        match &self.best {
            Some(best) if self.is_proof() && best.rank[0].is_finite() => best.accuracy,
            None if self.is_proof() => f64::NEG_INFINITY,
            _ => self.coverable,
        }
    }

    /// A bill that no team is under.
    pub(super) fn cheapest_bill(&self) -> f64 {
        self.agents.iter().map(|&agent| self.panel.bills[agent]).fold(f64::INFINITY, f64::min)
    }

    /// An upper bound on the [merit](Aim::merit) of any team that meets the goal.
    pub(super) fn bound(&self) -> f64 {
        match (self.brief.aim, &self.best) {
            (Aim::Budget(_), _) => self.reachable(),
            (Aim::Target(target), _) if self.reachable() < floor(target) => f64::NEG_INFINITY,
            (Aim::Target(_), Some(best)) if self.is_proof() => -best.bill,
            (Aim::Target(_), _) => f64::INFINITY,
        }
    }

    /// Whether it shrinks a team's accuracy towards its members' mean, so that its best need not be the most
    /// accurate.
    pub(super) fn shrinks(&self) -> bool {
        self.shrinkage > 0.0
    }

    /// Whether the best team is proved to be the best by accuracy and bill.
    fn is_proof(&self) -> bool {
        self.is_complete && !self.shrinks()
    }

    /// Offers the caller's lineup, followed by any forced agents it lacks, if the protocol can run it.
    pub(super) fn offer_start(&mut self) {
        let Some(start) = self.brief.conditions.start() else { return };
        let forced = self.brief.conditions.included().iter().filter(|agent| !start.contains(agent));
        let lineup: Vec<_> = start.iter().chain(forced).copied().collect();
        let is_whole = match self.protocol {
            Protocol::Single => lineup.len() == 1,
            Protocol::Agree => matches!(lineup.len(), 1 | 3),
            _ => true,
        };
        if is_whole && lineup.iter().all(|agent| self.agents.contains(agent)) {
            self.has_started =
                self.offer(lineup).is_some_and(|team| self.brief.aim.is_met(team.accuracy, team.bill));
        }
    }

    /// Offers a set in a good order.
    pub(super) fn offer_set(&mut self, set: Vec<usize>) -> Option<Team> {
        let lineup = self.line_up(set);
        self.offer(lineup)
    }

    /// Scores a lineup, and keeps it if it is the best. `None` if it is not allowed.
    pub(super) fn offer(&mut self, lineup: Vec<usize>) -> Option<Team> {
        if lineup.is_empty() || !self.brief.conditions.allows(&lineup) {
            return None;
        }
        let (panel, size) = (self.panel, lineup.len());
        let bill = panel.lineup_bill(self.protocol, &lineup);
        self.charge_passes(if self.protocol.asks_all() { 1 } else { 2 * size + 250 });
        if bill > self.brief.aim.ceiling() {
            return None;
        }
        let accuracy = panel.share(&panel.right(self.protocol, &lineup));
        self.charge_passes(if self.protocol == Protocol::Vote { Self::tally_passes(size) } else { size });
        self.evaluations += 1;
        let team = Team { rank: self.rank(&lineup, accuracy, bill), lineup, accuracy, bill };
        if self.is_beaten_by(team.rank) {
            self.best = Some(team.clone());
        }
        Some(team)
    }

    fn rank(&self, lineup: &[usize], accuracy: f64, bill: f64) -> Rank {
        let size = lineup.len() as f64;
        let merit = match self.brief.aim {
            Aim::Target(target) if accuracy >= floor(target) => f64::INFINITY,
            _ if !self.shrinks() => accuracy,
            _ => {
                let members = sum(lineup.iter().map(|&member| self.accuracies[member])) / size;
                accuracy + (members - accuracy) * self.shrinkage / (1.0 + self.shrinkage)
            }
        };
        [merit, -bill, accuracy, -size]
    }

    fn is_beaten_by(&self, rank: Rank) -> bool {
        self.best.as_ref().is_none_or(|best| rank > best.rank)
    }

    /// A lower bound on the bill of a set in any order, which takes no pass over the questions.
    fn least_bill(&self, set: &[usize]) -> f64 {
        let bills = set.iter().map(|&member| self.panel.bills[member]);
        if self.protocol.asks_all() { sum(bills) } else { bills.fold(f64::INFINITY, f64::min) }
    }

    /// The work of a pass over a set of questions, which may have to be allocated.
    fn pass_work(&self) -> u64 {
        self.panel.graded.words().len() as u64 / 2 + 12
    }

    /// Adds the work of this many passes.
    fn charge_passes(&mut self, passes: usize) {
        self.work += passes as u64 * self.pass_work();
    }

    fn tally_passes(size: usize) -> usize {
        size * (2 * size + 16)
    }

    fn may_go_on(&self) -> bool {
        let is_near = |wanted: f64| {
            let best = self.best.as_ref().filter(|_| self.brief.aim.is_budget());
            best.is_some_and(|best| gap(best.accuracy, self.coverable) <= wanted)
        };
        self.work < self.limit && !self.is_cut_short() && !self.brief.options.gap.is_some_and(is_near)
    }

    fn is_cut_short(&self) -> bool {
        if self.is_timed { self.brief.cut_short().is_some() } else { self.brief.is_interrupted() }
    }
}
