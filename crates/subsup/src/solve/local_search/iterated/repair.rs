//! Making a perturbed set feasible and maximal again, by the ratio rule. Tabu items stay as they are.

use rand::RngExt;

use super::{Iterated, TINY};
use crate::numeric::floor;
use crate::solve::params::local_search::DROP_SAMPLE;

impl Iterated<'_> {
    pub(super) fn repair_budget(&mut self, ceiling: f64) {
        while self.selection.cost.total() > ceiling || self.selection.is_over() {
            let Some(item) = self.next_to_drop(f64::INFINITY) else { return };
            self.flip_tabu(item);
        }
        while let Some(item) = self.next_to_add(ceiling - self.selection.cost.total(), f64::INFINITY) {
            self.flip(item);
        }
    }

    pub(super) fn repair_target(&mut self, target: f64) {
        while self.selection.is_over() {
            let Some(item) = self.next_to_drop(f64::INFINITY) else { return };
            self.flip_tabu(item);
        }
        if self.selection.is_feasible() {
            self.drop_spare(target);
            if self.random.random_bool(0.5)
                && let Some(item) = self.next_to_drop(f64::INFINITY)
            {
                self.flip_tabu(item);
            }
        }
        while !self.selection.is_feasible() {
            let Some(item) = self.next_to_add(f64::INFINITY, target - self.selection.objective.total())
            else {
                return;
            };
            self.flip(item);
        }
        self.drop_spare(target);
    }

    fn drop_spare(&mut self, target: f64) {
        while let Some(item) = self.next_to_drop(self.selection.objective.total() - floor(target)) {
            self.flip_tabu(item);
        }
    }

    /// The pick that loses the least for what it saves, among those that lose at most `most_loss`.
    fn next_to_drop(&mut self, most_loss: f64) -> Option<usize> {
        let selection = &mut self.selection;
        let (is_over, count) = (selection.is_over(), selection.picks().len());
        // In a large set, only a random run of the picks is looked at.
        let first = if count > DROP_SAMPLE { self.random.random_range(0..count) } else { 0 };
        let (mut worst, mut looked): (Option<(f64, f64, usize)>, _) = (None, 0);
        for at in (first..count).chain(0..first) {
            let item = selection.picks()[at];
            if self.tabu.contains(&item)
                || !selection.can_spare(item)
                || (is_over && !selection.is_in_excess(item))
            {
                continue;
            }
            let loss = selection.objective.loss(item);
            if loss <= most_loss {
                let (loss, saving) = (loss.max(TINY), selection.cost.loss(item));
                if worst.is_none_or(|(least, for_saving, _)| loss * for_saving < least * saving) {
                    worst = Some((loss, saving, item));
                }
            }
            looked += 1;
            if looked >= DROP_SAMPLE {
                break;
            }
        }
        selection.charge(10 * looked);
        worst.map(|worst| worst.2)
    }

    /// The item with the best ratio among those that cost at most `room`; or, if that would leave no
    /// room for another, the one with the most gain. Items that a lower limit needs come first.
    fn next_to_add(&mut self, room: f64, most_gain: f64) -> Option<usize> {
        let Self { selection, outside, fitting, gains, costs, tabu, .. } = self;
        let is_under = selection.is_under();
        selection.cost.gains(outside, costs);
        fitting.clear();
        for (at, &item) in outside.iter().enumerate() {
            if costs[at] <= room && (!is_under || selection.needs(item)) && selection.has_room(item) {
                costs[fitting.len()] = costs[at];
                fitting.push(item);
            }
        }
        selection.objective.gains(fitting, gains);
        selection.charge(outside.len() + 2 * fitting.len());
        let (mut best_ratio, mut best_gain, mut cheapest) = ((0.0, 1.0, None), (0.0, None), f64::INFINITY);
        for ((&item, &gain), &cost) in fitting.iter().zip(gains.iter()).zip(costs.iter()) {
            let gain = if is_under { gain.min(most_gain).max(TINY) } else { gain.min(most_gain) };
            if gain * best_ratio.1 > best_ratio.0 * cost && !tabu.contains(&item) {
                best_ratio = (gain, cost, Some(item));
            }
            if gain > best_gain.0 && !tabu.contains(&item) {
                best_gain = (gain, Some(item));
            }
            cheapest = cheapest.min(cost);
        }
        if best_ratio.1 + cheapest > room { best_gain.1 } else { best_ratio.2 }
    }
}
