//! The moves of the annealing, for a set that keeps its limits at every step.

use rand::RngExt;

use super::Exchange;
use crate::numeric::floor;
use crate::solve::params::exchange::{MOST_PARTNERS, RATE_STEP};
use crate::solve::task::Aim;

impl Exchange<'_> {
    /// A member's loss and saving.
    pub(super) fn margins(&mut self, member: usize) -> (f64, f64) {
        (self.selection.objective.loss(member), self.selection.cost.loss(member))
    }

    /// What dropping a member adds to value − rate·cost.
    pub(super) fn drop_gain(&mut self, member: usize) -> f64 {
        let (loss, saving) = self.margins(member);
        self.rate * saving - loss
    }

    /// Adapts the rate, and says whether the set has too much for its goal. `loss` is the weakest member's.
    pub(super) fn adapt_rate(&mut self, loss: f64) -> bool {
        let (value, cost, aim) =
            (self.selection.objective.total(), self.selection.cost.total(), self.selection.task.aim);
        let (has_too_much, has_too_little) = match aim {
            Aim::Budget(budget) => (cost > aim.ceiling(), cost < floor(budget)),
            Aim::Target(target) => (value - loss >= floor(target), value < floor(target)),
        };
        let step = RATE_STEP / self.pool.len() as f64;
        self.rate = (self.rate * (1.0 + step * (f64::from(has_too_much) - f64::from(has_too_little))))
            .clamp(self.rates.0, self.rates.1);
        has_too_much
    }

    /// Whether the goal leaves room for, or calls for, one more item at this marginal `cost`.
    pub(super) fn wants(&self, cost: f64) -> bool {
        match self.selection.task.aim {
            aim @ Aim::Budget(_) => self.selection.cost.total() + cost <= aim.ceiling(),
            Aim::Target(target) => self.selection.objective.total() < floor(target),
        }
    }

    /// Puts `item`, whose marginal cost is `cost`, in place of `member`.
    pub(super) fn swap(&mut self, item: usize, cost: f64, member: usize) {
        let (spent, saving) = (self.selection.cost.total(), self.selection.cost.loss(member));
        self.selection.add(item);
        self.selection.remove(member);
        self.interaction += 0.1 * (spent + cost - saving - self.selection.cost.total() - self.interaction);
    }

    pub(super) fn random_pick(&mut self) -> Option<usize> {
        let picks = self.selection.picks();
        picks.get(self.random.random_range(0..picks.len().max(1))).copied()
    }

    /// Keeps track of the weakest member, drops it if the goal calls for that, and moves the rate.
    /// Returns whether the set changed.
    pub(super) fn try_drop(&mut self, threshold: f64) -> bool {
        let Some(drawn) = self.random_pick() else { return false };
        let weakest = match self
            .weakest
            .filter(|&member| self.selection.contains(member) && self.selection.can_spare(member))
        {
            Some(member)
                if !self.selection.can_spare(drawn) || self.drop_gain(member) >= self.drop_gain(drawn) =>
            {
                member
            }
            _ => drawn,
        };
        self.weakest = Some(weakest);
        let (loss, saving) = self.margins(weakest);
        let has_too_much = self.adapt_rate(loss);
        let drops =
            has_too_much && self.selection.can_spare(weakest) && self.rate * saving - loss > threshold;
        if drops {
            self.selection.remove(weakest);
        }
        drops
    }

    /// Adds `item`, alone or in place of the member that suits best, if that beats `threshold`.
    pub(super) fn try_add(&mut self, item: usize, threshold: f64) -> bool {
        self.overlaps.clear();
        let gain = self.selection.objective.gain_with_overlaps(item, &mut self.overlaps);
        let (cost, has_room) = (self.selection.cost.gain(item), self.selection.has_room(item));
        let alone = gain - self.rate * cost;
        if self.wants(cost) && has_room && gain > 0.0 && alone > threshold {
            self.selection.add(item);
            return true;
        }

        self.overlaps.touch(self.weakest);
        // Where no quota is full, the weakest member that can be spared is as good as any in the same group.
        for (rows, members) in self.quotas.iter().filter(|_| !has_room) {
            for (row, _) in rows.row(item) {
                let partners = members.view().targets(row);
                let start = self.random.random_range(0..=partners.len().saturating_sub(MOST_PARTNERS));
                self.overlaps
                    .touch(partners[start..].iter().take(MOST_PARTNERS).map(|&partner| partner as usize));
            }
        }
        let mut best = (threshold, None);
        for at in 0..self.overlaps.len() {
            let (member, overlap) = self.overlaps.get(at);
            let selection = &self.selection;
            if selection.contains(member)
                && !self.is_forced[member]
                && (has_room && selection.can_spare(member) || selection.can_replace(item, member))
            {
                let change = alone + overlap + self.drop_gain(member) + self.rate * self.interaction;
                best = if change > best.0 { (change, Some(member)) } else { best };
            }
        }
        self.selection.charge(12 * self.overlaps.len());
        best.1.inspect(|&member| self.swap(item, cost, member)).is_some()
    }
}
