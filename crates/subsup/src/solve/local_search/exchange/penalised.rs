//! The moves of the annealing under side constraints, where the set may break limits at a price.
//!
//! Between two sets that keep several limits there is often no path of single swaps that keep them too. So a
//! move also pays the change in the [penalty](crate::constraint::Tracker::penalty). A limit's weight rises
//! while it is broken, and all weights fall while none is (Nonobe and Ibaraki, 2001). Conflicts are never
//! broken: a newcomer ejects all the members that it conflicts with.

use rand::RngExt;

use super::Exchange;
use crate::solve::params::exchange::{
    AFTER_LOST_RUN, AFTER_OTHER_RUN, LEAST_WEIGHT, LOST_SWEEPS, MOST_PARTNERS, WEIGHT_FALL, WEIGHT_RISE,
};

impl Exchange<'_> {
    /// The change in the penalty, in units of value.
    fn penalty_value(&self, joining: Option<usize>, leaving: Option<usize>) -> f64 {
        let (loss, cost) = self.typical;
        (loss + self.rate * cost) * self.selection.penalty(joining, leaving)
    }

    /// Adapts the weights to the last `moves`. If it `has_best`, it ends a run that stays infeasible.
    pub(super) fn update_weights(&mut self, moves: usize, has_best: bool) {
        let is_broken = !self.selection.keeps_limits();
        self.run.broken = if is_broken { self.run.broken + moves } else { 0 };
        self.run.is_lost = has_best && self.run.broken > LOST_SWEEPS * self.pool.len();
        let (sweeps, least) = (moves as f64 / self.pool.len().max(1) as f64, self.least_weight);
        let (rise, fall) = ((WEIGHT_RISE * sweeps).exp_m1(), (-WEIGHT_FALL * sweeps).exp());
        self.selection.update_weights(&|weight, is_at_fault| match (is_at_fault, is_broken) {
            // Above 1 it rises more slowly, so that the limits that are broken most often come to weigh most.
            (true, _) => weight.max(least) + rise * weight.min(weight.sqrt()),
            (false, true) => weight,
            (false, false) => least.max(weight * fall),
        });
    }

    /// Raises the least weight after a run that stayed infeasible, and lowers it after any other.
    pub(super) fn review_run(&mut self) {
        let factor = if self.run.is_lost { AFTER_LOST_RUN } else { AFTER_OTHER_RUN };
        self.least_weight = (self.least_weight * factor).clamp(LEAST_WEIGHT.0, LEAST_WEIGHT.1);
    }

    /// Like [`try_drop`](Self::try_drop), and it also drops a member that takes part in a broken limit.
    pub(super) fn try_drop_penalised(&mut self, threshold: f64) -> bool {
        let Some(drawn) = self.random_pick() else { return false };
        let known = self.weakest.filter(|&member| self.selection.contains(member));
        let mut drop_gain =
            |member| (self.drop_gain(member) - self.penalty_value(None, Some(member)), member);
        let drawn = drop_gain(drawn);
        let (drop_gain, weakest) = known.map(drop_gain).filter(|known| known.0 >= drawn.0).unwrap_or(drawn);
        self.weakest = Some(weakest);
        let loss = self.selection.objective.loss(weakest);
        let drops = (self.adapt_rate(loss) || self.selection.is_in_excess(weakest)) && drop_gain > threshold;
        if drops {
            self.selection.remove(weakest);
        }
        self.selection.charge(40);
        drops
    }

    /// Like [`try_add`](Self::try_add).
    pub(super) fn try_add_penalised(&mut self, item: usize, threshold: f64) -> bool {
        self.overlaps.clear();
        let gain = self.selection.objective.gain_with_overlaps(item, &mut self.overlaps);
        let cost = self.selection.cost.gain(item);
        let (alone, is_needed) = (gain - self.rate * cost, self.selection.needs(item));
        self.selection.blockers(item, &mut self.blockers);
        if !self.blockers.is_empty() {
            return self.try_ejecting(item, alone, threshold);
        }
        if (is_needed || gain > 0.0 && self.wants(cost))
            && alone - self.penalty_value(Some(item), None) > threshold
        {
            self.selection.add(item);
            return true;
        }
        self.overlaps.touch(self.weakest);
        if is_needed || !self.selection.has_room(item) {
            let picks = self.selection.picks();
            let start = self.random.random_range(0..=picks.len().saturating_sub(MOST_PARTNERS));
            self.overlaps.touch(picks[start..].iter().take(MOST_PARTNERS).copied());
        }
        // The penalty can only fall where a limit is broken, so elsewhere most members need no look at it.
        let is_allowed = self.selection.keeps_limits();
        let mut best = (threshold, None);
        for at in 0..self.overlaps.len() {
            let (member, overlap) = self.overlaps.get(at);
            if self.selection.contains(member) && !self.is_forced[member] {
                let mut change = alone + overlap + self.drop_gain(member) + self.rate * self.interaction;
                if change > best.0 || !is_allowed {
                    change -= self.penalty_value(Some(item), Some(member));
                    self.selection.charge(20);
                }
                best = if change > best.0 { (change, Some(member)) } else { best };
            }
        }
        self.selection.charge(12 * self.overlaps.len() + 30);
        best.1.inspect(|&member| self.swap(item, cost, member)).is_some()
    }

    /// Puts `item`, which `alone` adds this much, in place of all its blockers, if that beats `threshold`.
    fn try_ejecting(&mut self, item: usize, alone: f64, threshold: f64) -> bool {
        if self.blockers.iter().any(|&member| self.is_forced[member]) {
            return false;
        }
        let (mut change, mut joining) = (alone, Some(item));
        for at in 0..self.blockers.len() {
            let member = self.blockers[at];
            change += self.overlaps.of(member) + self.drop_gain(member)
                - self.penalty_value(joining.take(), Some(member));
        }
        self.selection.charge(40 * self.blockers.len());
        if change > threshold {
            self.blockers.iter().for_each(|&member| self.selection.remove(member));
            self.selection.add(item);
        }
        change > threshold
    }
}
