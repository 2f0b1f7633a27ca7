//! The moves of the annealing under side constraints, where the set may break limits at a price.
//!
//! Between two sets that keep several limits there is often no path of single swaps that keep them too. So a move
//! also pays the change in the [penalty](crate::constraint::Tracker::penalty). A limit's weight rises while it is
//! broken, and all weights fall while none is (Nonobe and Ibaraki, 2001). Conflicts are never broken: a newcomer
//! ejects all the members that it conflicts with.

use rand::RngExt;

use super::Exchange;
use crate::solve::params::exchange::{CAUTION, LEAST_WEIGHT, LOST_SWEEPS, MOST_MATES, WEIGHT_STEPS};

impl Exchange<'_> {
    /// The change in the penalty, as a value.
    fn fine(&self, joining: Option<usize>, leaving: Option<usize>) -> f64 {
        let (loss, cost) = self.typical;
        (loss + self.rate * cost) * self.selection.penalty(joining, leaving)
    }

    /// Adapts the weights to the last `moves`. With a best set to go back to, it ends a run that has lost its way.
    pub(super) fn reweigh(&mut self, moves: usize, has_best: bool) {
        let is_broken = self.selection.is_over() || self.selection.is_under();
        self.run.broken = if is_broken { self.run.broken + moves } else { 0 };
        self.run.is_lost = has_best && self.run.broken > LOST_SWEEPS * self.pool.len();
        let (sweeps, least) = (moves as f64 / self.pool.len().max(1) as f64, self.least_weight);
        let (rise, fall) = ((WEIGHT_STEPS.0 * sweeps).exp_m1(), (-WEIGHT_STEPS.1 * sweeps).exp());
        self.selection.reweigh(&|weight, is_at_fault| match (is_at_fault, is_broken) {
            // Above 1 it rises more slowly, so that the limits that are broken most often come to weigh most.
            (true, _) => weight.max(least) + rise * weight.min(weight.sqrt()),
            (false, true) => weight,
            (false, false) => least.max(weight * fall),
        });
    }

    /// Where the set did not find its way back to its limits, it must stray less from now on.
    pub(super) fn review_run(&mut self) {
        let factor = if self.run.is_lost { CAUTION.0 } else { CAUTION.1 };
        self.least_weight = (self.least_weight * factor).clamp(LEAST_WEIGHT.0, LEAST_WEIGHT.1);
    }

    /// Like [`trim`](Self::trim), and it also drops a member that takes part in a broken limit.
    pub(super) fn trim_at_a_price(&mut self, threshold: f64) -> bool {
        let picks = self.selection.picks();
        let Some(&drawn) = picks.get(self.random.random_range(0..picks.len().max(1))) else { return false };
        let known = self.weakest.filter(|&member| self.selection.contains(member));
        let mut relief = |member| (self.relief(member) - self.fine(None, Some(member)), member);
        let drawn = relief(drawn);
        let (relief, weakest) = known.map(relief).filter(|known| known.0 >= drawn.0).unwrap_or(drawn);
        self.weakest = Some(weakest);
        let loss = self.selection.objective.loss(weakest);
        let drops = (self.steer(loss) || self.selection.crowds(weakest)) && relief > threshold;
        if drops {
            self.selection.remove(weakest);
        }
        self.selection.charge(40);
        drops
    }

    /// Like [`try_item`](Self::try_item).
    pub(super) fn try_item_at_a_price(&mut self, item: usize, threshold: f64) -> bool {
        self.overlaps.clear();
        let gain = self.selection.objective.gain_with_overlaps(item, &mut self.overlaps);
        let cost = self.selection.cost.gain(item);
        let (alone, is_needed) = (gain - self.rate * cost, self.selection.needs(item));
        self.selection.blockers(item, &mut self.blockers);
        if !self.blockers.is_empty() {
            return self.try_ejecting(item, alone, threshold);
        }
        if (is_needed || gain > 0.0 && self.wants(cost)) && alone - self.fine(Some(item), None) > threshold {
            self.selection.add(item);
            return true;
        }
        self.overlaps.touch(self.weakest);
        if is_needed || !self.selection.has_room(item) {
            let picks = self.selection.picks();
            let start = self.random.random_range(0..=picks.len().saturating_sub(MOST_MATES));
            self.overlaps.touch(picks[start..].iter().take(MOST_MATES).copied());
        }
        // The penalty can only fall where a limit is broken, so elsewhere most members need no look at it.
        let is_allowed = !self.selection.is_over() && !self.selection.is_under();
        let mut best = (threshold, None);
        for at in 0..self.overlaps.len() {
            let (member, overlap) = self.overlaps.get(at);
            if self.selection.contains(member) && !self.is_forced[member] {
                let mut change = alone + overlap + self.relief(member) + self.rate * self.interaction;
                if change > best.0 || !is_allowed {
                    change -= self.fine(Some(item), Some(member));
                    self.selection.charge(20);
                }
                best = if change > best.0 { (change, Some(member)) } else { best };
            }
        }
        self.selection.charge(12 * self.overlaps.len() + 30);
        best.1.inspect(|&member| self.swap(item, cost, member)).is_some()
    }

    /// Puts `item`, which `alone` would add this much, in place of all its blockers, if that beats `threshold`.
    fn try_ejecting(&mut self, item: usize, alone: f64, threshold: f64) -> bool {
        if self.blockers.iter().any(|&member| self.is_forced[member]) {
            return false;
        }
        let (mut change, mut joining) = (alone, Some(item));
        for at in 0..self.blockers.len() {
            let member = self.blockers[at];
            change +=
                self.overlaps.of(member) + self.relief(member) - self.fine(joining.take(), Some(member));
        }
        self.selection.charge(40 * self.blockers.len());
        if change > threshold {
            self.blockers.iter().for_each(|&member| self.selection.remove(member));
            self.selection.add(item);
        }
        change > threshold
    }
}
