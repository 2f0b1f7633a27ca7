//! Iterated local search over sets of agents: add, drop and swap until nothing gains, then perturb.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::super::tally::Tally;
use super::{Protocol, Search, Team};
use crate::numeric::{Random, random};

/// The search ends after this many perturbations in a row that found no better team, for each agent.
const PATIENCE: usize = 4;
/// The sizes of the votes to start from. An even member adds little, so single steps do not lead to them.
const VOTE_SIZES: [usize; 8] = [3, 5, 7, 11, 15, 23, 31, 47];

impl Search<'_> {
    pub(super) fn search_locally(&mut self) {
        let mut starts: Vec<_> = self.best.clone().into_iter().collect();
        let allowed = self.brief.allowed[usize::from(self.protocol.compares_answers())].clone();
        if allowed.iter().all(|agent| self.agents.contains(agent)) {
            starts.extend(self.offer_set(allowed.clone()));
            match self.protocol {
                Protocol::Vote => starts.extend(self.accurate_votes(&allowed)),
                _ => starts.extend(self.grow(allowed)),
            }
        }
        starts.sort_by(|a, b| b.rank.partial_cmp(&a.rank).unwrap_or(std::cmp::Ordering::Equal));
        starts.dedup_by(|a, b| a.lineup == b.lineup);
        starts.into_iter().for_each(|start| self.descend(start));

        let (mut random, mut failures) = (random(self.brief.options.seed, 2), 0);
        while let Some(best) = self.best.clone().filter(|_| self.may_go_on()) {
            if let Some(start) = self.perturb(&best.lineup, &mut random) {
                self.descend(start);
            }
            failures = if self.is_better_than(&best) { 0 } else { failures + 1 };
            if failures > PATIENCE * self.agents.len() {
                break;
            }
        }
        // The order may be worth as much work again.
        self.limit = self.limit.max(self.work + self.work / 2);
        if let Some(best) = self.best.clone() {
            self.offer_in_best_order(&best.lineup);
        }
    }

    fn is_better_than(&self, team: &Team) -> bool {
        self.best.as_ref().is_some_and(|best| best.rank > team.rank)
    }

    /// Votes of the most accurate agents that fit beside `base`: among all, and among ever cheaper ones.
    fn accurate_votes(&mut self, base: &[usize]) -> Vec<Team> {
        let mut bills: Vec<_> = self.agents.iter().map(|&agent| self.panel.bills[agent]).collect();
        bills.sort_by(f64::total_cmp);
        let mut votes = Vec::new();
        while let Some(&dearest) = bills.last() {
            let mut set = base.to_vec();
            for agent in self.agents.clone() {
                let larger = [&set[..], &[agent]].concat();
                if self.panel.bills[agent] <= dearest && !set.contains(&agent) && self.fits(&larger) {
                    set = larger;
                    if VOTE_SIZES.contains(&set.len()) {
                        votes.extend(self.offer_set(set.clone()));
                    }
                }
            }
            bills.truncate(bills.len() * 2 / 3);
        }
        votes
    }

    /// Greedy from `set`: adds the agent that solves the most further questions for its bill, while one fits.
    fn grow(&mut self, mut set: Vec<usize>) -> Option<Team> {
        let mut team: Option<Team> = None;
        while team.as_ref().is_none_or(|team| team.rank[0].is_finite()) {
            let (panel, before) = (self.panel, self.panel.share(&self.panel.right(self.protocol, &set)));
            let price = |&(agent, accuracy): &(usize, f64)| panel.bills[agent] / (accuracy - before);
            let mut newcomers = self.newcomers(&set);
            newcomers.retain(|newcomer| newcomer.1 > before);
            newcomers.sort_by(|a, b| price(a).total_cmp(&price(b)));
            let mut grown = newcomers.iter().map(|&(agent, _)| self.offer_set([&set[..], &[agent]].concat()));
            let Some(next) = grown.find_map(|team| team) else { break };
            set.clone_from(&next.lineup);
            team = Some(next);
        }
        team
    }

    /// Takes the first move that gains, member by member, until a whole round has found none.
    fn descend(&mut self, mut team: Team) {
        let (mut turn, mut idle) = (0, 0);
        while idle <= team.lineup.len() && self.may_go_on() {
            // One turn in each round drops nobody.
            turn = (turn + 1) % (team.lineup.len() + 1);
            let mut rest = team.lineup.clone();
            let dropped = (turn < rest.len()).then(|| rest.remove(turn));
            (team, idle) = self.better(&team, &rest, dropped).map_or((team, idle + 1), |next| (next, 0));
        }
    }

    /// A team above `team`: the `rest` of it with one newcomer, or alone.
    fn better(&mut self, team: &Team, rest: &[usize], dropped: Option<usize>) -> Option<Team> {
        let mut moves: Vec<_> = (self.newcomers(rest).into_iter())
            .filter(|&(agent, _)| Some(agent) != dropped)
            .map(|(agent, accuracy)| {
                let set = [rest, &[agent]].concat();
                (self.rank(&set, accuracy, self.least_bill(&set)), set)
            })
            .filter(|(rank, _)| *rank > team.rank)
            .collect();
        moves.sort_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(std::cmp::Ordering::Equal));
        let sets = moves.into_iter().map(|(_, set)| set).chain(dropped.map(|_| rest.to_vec()));
        sets.filter_map(|set| self.offer_set(set)).find(|next| next.rank > team.rank)
    }

    /// Each agent that may join the `lineup`, with the accuracy that they would have together.
    fn newcomers(&mut self, lineup: &[usize]) -> Vec<(usize, f64)> {
        let (panel, size) = (self.panel, lineup.len());
        let room =
            self.brief.aim.ceiling() - if self.protocol.asks_all() { self.least_bill(lineup) } else { 0.0 };
        let mut agents = self.agents.clone();
        agents.retain(|agent| {
            !lineup.contains(agent) && (!self.protocol.asks_all() || panel.bills[*agent] <= room)
        });
        let right = if self.protocol == Protocol::Vote {
            self.charge_passes(Self::tally_passes(size) + agents.len() * (2 * size + 12));
            let place =
                |agent| lineup.iter().filter(|&&member| self.places[member] < self.places[agent]).count();
            let placed: Vec<_> = agents.iter().map(|&agent| (agent, place(agent))).collect();
            Tally::new(panel, lineup).right_with(&placed)
        } else {
            self.charge_passes(size + 4 * agents.len());
            let open = &panel.graded - &panel.right(self.protocol, lineup);
            let solved = panel.questions() - open.len();
            agents.iter().map(|&agent| solved + panel.correct(agent).among(&open)).collect()
        };
        self.evaluations += agents.len() as u64;
        agents.into_iter().zip(right).map(|(agent, right)| (agent, panel.accuracy(right))).collect()
    }

    /// A team near `lineup`: a member or two may leave, up to two agents join, and more leave until it fits.
    fn perturb(&mut self, lineup: &[usize], random: &mut Random) -> Option<Team> {
        let (forced, mut rest): (Vec<_>, Vec<_>) =
            lineup.iter().partition(|member| self.brief.conditions.included().contains(member));
        let outside: Vec<_> = self.agents.iter().copied().filter(|agent| !lineup.contains(agent)).collect();
        let (joining, mut leaving) = (random.random_range(0..=2), random.random_range(0..=2));
        let joining: Vec<_> = outside.sample(random, joining).copied().collect();
        leaving = if joining.is_empty() { 2 } else { leaving };
        loop {
            for _ in 0..rest.len().min(leaving) {
                rest.swap_remove(random.random_range(0..rest.len()));
            }
            let team = self.offer_set([&forced[..], &joining, &rest].concat());
            if team.is_some() || rest.is_empty() {
                return team;
            }
            leaving = 1;
        }
    }

    fn fits(&self, set: &[usize]) -> bool {
        self.least_bill(set) <= self.brief.aim.ceiling() && !self.brief.conditions.rules_out_supersets(set)
    }
}
