//! Trying every team, in every order.

use super::{Protocol, Search};
use crate::numeric::TOLERANCE;
use crate::solve::visit_sets;

/// The least that a set takes on average, in passes over the questions. Too many sets are not begun on.
const PASSES_PER_SET: u64 = 100;

impl Search<'_> {
    /// `None` if the work or the time ran out first.
    pub(super) fn try_all(&mut self) -> Option<()> {
        if self.protocol == Protocol::Agree {
            return self.try_triples();
        }
        let mut forced = self.brief.conditions.included().to_vec();
        if forced.iter().any(|agent| !self.agents.contains(agent)) {
            return Some(());
        }
        let free: Vec<_> =
            self.agents.iter().rev().copied().filter(|agent| !forced.contains(agent)).collect();
        let mut sets_left = (self.limit - self.work) / (PASSES_PER_SET * self.pass_work());
        visit_sets(&mut forced.clone(), &free, &mut |set| {
            sets_left = sets_left.checked_sub(1)?;
            (!sets_left.is_multiple_of(1024) || self.may_go_on()).then(|| self.is_promising(set))
        })?;
        visit_sets(&mut forced, &free, &mut |set| {
            if !set.is_empty() && self.is_promising(set) {
                self.offer_in_best_order(set)?;
            }
            self.may_go_on().then(|| self.is_promising(set))
        })
    }

    /// Whether the bill and the limits leave a chance to the set, or to one that holds it. A further member
    /// can make a cascade cheaper, so its bill always does.
    fn is_promising(&self, set: &[usize]) -> bool {
        (!self.protocol.asks_all() || self.least_bill(set) <= self.most_bill())
            && !self.brief.conditions.rules_out_supersets(set)
    }

    /// The most that a better team can cost.
    fn most_bill(&self) -> f64 {
        let reaching = self.best.as_ref().filter(|best| best.rank[0] == f64::INFINITY);
        reaching.map_or(self.brief.aim.ceiling(), |best| best.bill)
    }

    /// Tries each pair, the most accurate first, with each third agent to decide.
    fn try_triples(&mut self) -> Option<()> {
        let (panel, agents) = (self.panel, self.agents.clone());
        let known: Vec<_> = (0..panel.len()).map(|agent| panel.correct(agent) & &panel.graded).collect();
        for (later, &second) in agents.iter().enumerate() {
            for &first in &agents[..later] {
                let pair_bill = panel.bills[first] + panel.bills[second];
                if pair_bill * (1.0 - TOLERANCE) > self.most_bill() {
                    continue;
                }
                if !self.may_go_on() {
                    return None;
                }
                let same = panel.same(first, second);
                let disputed = &panel.billed - same;
                // Their order matters only where equal answers are graded differently.
                let (agreed, [first, second]) = match [first, second].map(|own| known[own].among(same)) {
                    [one, other] if one >= other => (one, [first, second]),
                    [_, other] => (other, [second, first]),
                };
                let (disputes, mut judges) = (disputed.len(), agents.clone());
                judges.retain(|judge| ![first, second].contains(judge));
                self.charge_passes(2 * judges.len() + 4);
                for judge in judges {
                    let (lineup, right) = ([first, second, judge], agreed + known[judge].among(&disputed));
                    let least = (pair_bill + panel.least_charge(judge, disputes)) * (1.0 - TOLERANCE);
                    let rank = self.rank(&lineup, panel.accuracy(right), least);
                    if least <= self.most_bill() && self.is_beaten_by(rank) {
                        self.offer(lineup.to_vec());
                    }
                }
            }
        }
        Some(())
    }
}
