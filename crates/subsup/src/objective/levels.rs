//! The relaxation that coverage and facility location share.
//!
//! For f(T) = Σⱼ wⱼ·max_{i∈T} sᵢⱼ and any levels u ≥ 0,
//! f(T) ≤ Σⱼ wⱼuⱼ + Σ_{i∈T} Σⱼ wⱼ·max(0, sᵢⱼ − uⱼ). The best levels give the LP bound (Cornuéjols,
//! Fisher and Nemhauser, 1977).

use crate::kernel::{map_items, surplus};
use crate::numeric::least;
use crate::relaxation::{Point, Relaxation};

/// The matrix s, as the relaxation reads it: many rows at a time.
pub(super) trait BatchedRows: Send + Sync {
    /// The work of reading this many rows.
    fn work(&self, items: usize) -> usize;

    /// Σⱼ wⱼ·max(0, sᵢⱼ − uⱼ) for each item.
    fn surpluses(&self, items: &[usize], levels: &[f64]) -> Vec<f64>;

    /// Sets uⱼ to the highest of uⱼ and the items' sᵢⱼ.
    fn raise_all(&self, items: &[usize], levels: &mut [f64]);

    /// Adds each item's share to `counts[j]` wherever sᵢⱼ ≥ uⱼ.
    fn count_all(&self, point: &Point, levels: &[f64], counts: &mut [f64]);
}

/// A matrix s whose rows are in memory, and can be read one by one.
pub(super) trait StoredRows: Send + Sync {
    fn items(&self) -> usize;

    /// The work of a pass over all rows.
    fn pass_work(&self) -> usize;

    /// Σⱼ wⱼ·max(0, sᵢⱼ − uⱼ).
    fn surplus(&self, item: usize, levels: &[f64]) -> f64;

    /// Sets uⱼ to the higher of uⱼ and sᵢⱼ.
    fn raise(&self, item: usize, levels: &mut [f64]);

    /// Adds `share` to `counts[j]` wherever sᵢⱼ ≥ uⱼ.
    fn count(&self, item: usize, levels: &[f64], share: f64, counts: &mut [f64]);

    /// The surplus of each of `order` in turn, as it raises the levels.
    fn serve(&self, order: &[usize], levels: &mut [f64]) -> Vec<f64> {
        let serve = |&item: &usize| {
            let surplus = self.surplus(item, levels);
            self.raise(item, levels);
            surplus
        };
        order.iter().map(serve).collect()
    }
}

impl<R: StoredRows> BatchedRows for R {
    fn work(&self, items: usize) -> usize {
        self.pass_work() / self.items().max(1) * items
    }

    fn surpluses(&self, items: &[usize], levels: &[f64]) -> Vec<f64> {
        let mut surpluses = vec![0.0; items.len()];
        map_items(items, &mut surpluses, self.work(1) / 8, |item| self.surplus(item, levels));
        surpluses
    }

    fn raise_all(&self, items: &[usize], levels: &mut [f64]) {
        items.iter().for_each(|&item| self.raise(item, levels));
    }

    fn count_all(&self, point: &Point, levels: &[f64], counts: &mut [f64]) {
        point.iter().for_each(|&(item, share)| self.count(item, levels, share, counts));
    }
}

/// Levels are clamped from above at a node only if that takes at most this work. The bound holds without it.
const MOST_CLAMP_WORK: usize = 20_000_000;

/// A target's *price* is its peak less its level. A step in the level is in proportion to that price, plus
/// this share of the mean price.
const MEAN_SHARE: f64 = 0.5;

/// Where all prices are 0, as at a full cover, they start from this share of their range. Only their
/// ratios matter there, and higher ones would soon meet their upper limits.
const FIRST_PRICE: f64 = 1e-4;

/// One level for each target, between the lowest that the rows allow and the target's peak.
pub(super) struct Levels<'a, S> {
    rows: S,
    lows: Vec<f64>,
    /// The value of serving every target at its lowest level.
    base: f64,
    /// What each target gets from all items.
    peaks: &'a [f64],
    weights: Option<&'a [f64]>,
    /// The weighted sum of the ranges from low to peak.
    range: f64,
    /// The number of items in the last subgradient.
    support: usize,
}

impl<'a, S> Levels<'a, S> {
    pub(super) fn new(
        rows: S,
        lows: Vec<f64>,
        base: f64,
        peaks: &'a [f64],
        weights: Option<&'a [f64]>,
    ) -> Self {
        let range = surplus(peaks, &lows, weights);
        Self { rows, lows, base, peaks, weights, range, support: 0 }
    }
}

impl<S: BatchedRows> Relaxation for Levels<'_, S> {
    fn multipliers(&self) -> usize {
        self.peaks.len()
    }

    fn work(&self, items: usize) -> u64 {
        self.rows.work(items + self.support) as u64
    }

    fn tight_at(&mut self, set: &[usize], levels: &mut [f64]) {
        levels.copy_from_slice(&self.lows);
        self.rows.raise_all(set, levels);
    }

    fn clamp_to_node(&mut self, included: &[usize], free: &[usize], levels: &mut [f64]) {
        let mut reach = self.lows.clone();
        self.rows.raise_all(included, &mut reach);
        crate::kernel::raise(levels, &reach);
        if self.rows.work(free.len()) <= MOST_CLAMP_WORK {
            self.rows.raise_all(free, &mut reach);
            levels.iter_mut().zip(reach).for_each(|(level, reach)| *level = level.min(reach));
        }
    }

    fn plane(&mut self, levels: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        let surpluses = self.rows.surpluses(items, levels);
        items.iter().zip(surpluses).for_each(|(&item, surplus)| slopes[item] += weight * surplus);
        weight * (self.base + surplus(levels, &self.lows, self.weights))
    }

    fn subgradient(&mut self, levels: &[f64], point: &Point, direction: &mut [f64]) {
        direction.fill(-1.0);
        self.rows.count_all(point, levels, direction);
        self.support = point.len();
    }

    fn projected_step(&self, levels: &mut [f64], direction: &[f64], step: f64) {
        // Steps in proportion to the price make targets of very different weight converge alike. The
        // knapsack may serve one target from hundreds of near duplicates, so the direction is capped.
        let total = surplus(self.peaks, levels, self.weights);
        let mean = if total > 0.0 { total.max(1e-9 * self.range) } else { FIRST_PRICE * self.range }
            / levels.len() as f64;
        let mean = MEAN_SHARE * mean;
        let targets = levels.iter_mut().zip(direction).zip(self.lows.iter().zip(self.peaks));
        let shift = |((level, direction), (&low, &peak)): ((&mut f64, &f64), (&f64, &f64)), mean: f64| {
            let scale = least(peak - *level + mean, peak - low);
            let moved = least(*level + step * least(*direction, 1.0) * scale, peak);
            *level = if moved > low { moved } else { low };
        };
        match self.weights {
            None => targets.for_each(|target| shift(target, mean)),
            Some(weights) => targets.zip(weights).for_each(|(target, weight)| shift(target, mean / weight)),
        }
    }
}
