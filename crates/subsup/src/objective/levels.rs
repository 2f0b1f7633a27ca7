//! The relaxation that coverage and facility location share.
//!
//! For f(T) = Σⱼ wⱼ·max_{i∈T} sᵢⱼ and any levels u ≥ 0,
//! f(T) ≤ Σⱼ wⱼuⱼ + Σ_{i∈T} Σⱼ wⱼ·max(0, sᵢⱼ − uⱼ). The best levels give the LP bound (Cornuéjols,
//! Fisher and Nemhauser, 1977).

use crate::kernel::map_items;
use crate::relaxation::{Point, Relaxation};

/// The matrix s, by rows.
pub(super) trait Service: Send + Sync {
    /// The number of items, and the work of a pass over all rows.
    fn size(&self) -> (usize, usize);

    /// Σⱼ wⱼ·max(0, sᵢⱼ − uⱼ).
    fn surplus(&self, item: usize, levels: &[f64]) -> f64;

    /// Sets uⱼ to max(uⱼ, sᵢⱼ).
    fn raise(&self, item: usize, levels: &mut [f64]);

    /// The surplus of each of `order` in turn, as it raises the levels.
    fn serve(&self, order: &[usize], levels: &mut [f64]) -> Vec<f64> {
        let serve = |&item: &usize| {
            let surplus = self.surplus(item, levels);
            self.raise(item, levels);
            surplus
        };
        order.iter().map(serve).collect()
    }

    /// Adds `share` to `counts[j]` wherever sᵢⱼ ≥ uⱼ.
    fn count(&self, item: usize, levels: &[f64], share: f64, counts: &mut [f64]);
}

/// One level for each target, between the target's floor and its peak.
pub(super) struct Levels<'a, S> {
    pub(super) service: S,
    /// What each target gets from the empty set; f counts only what lies above.
    pub(super) floors: Vec<f64>,
    /// What each target gets from all items.
    pub(super) peaks: &'a [f64],
    pub(super) weights: Option<&'a [f64]>,
}

impl<S> Levels<'_, S> {
    fn weight(&self, target: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[target])
    }
}

impl<S: Service> Relaxation for Levels<'_, S> {
    fn multipliers(&self) -> usize {
        self.peaks.len()
    }

    fn work(&self, items: usize) -> u64 {
        let (rows, work) = self.service.size();
        (work * items / rows.max(1)) as u64
    }

    fn tight_at(&mut self, set: &[usize], levels: &mut [f64]) {
        levels.copy_from_slice(&self.floors);
        set.iter().for_each(|&item| self.service.raise(item, levels));
    }

    fn clamp_to_node(&mut self, included: &[usize], free: &[usize], levels: &mut [f64]) {
        let mut reach = self.floors.clone();
        included.iter().for_each(|&item| self.service.raise(item, &mut reach));
        crate::kernel::raise(levels, &reach);
        free.iter().for_each(|&item| self.service.raise(item, &mut reach));
        levels.iter_mut().zip(reach).for_each(|(level, reach)| *level = level.min(reach));
    }

    fn plane(&mut self, levels: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        let (rows, work) = self.service.size();
        let mut surpluses = vec![0.0; items.len()];
        map_items(items, &mut surpluses, work / rows.max(1) / 8, |item| self.service.surplus(item, levels));
        items.iter().zip(surpluses).for_each(|(&item, surplus)| slopes[item] += weight * surplus);
        weight * (0..levels.len()).map(|j| self.weight(j) * (levels[j] - self.floors[j])).sum::<f64>()
    }

    fn subgradient(&mut self, levels: &[f64], point: &Point, direction: &mut [f64]) {
        direction.fill(-1.0);
        point.iter().for_each(|&(item, share)| self.service.count(item, levels, share, direction));
    }

    fn projected_step(&self, levels: &mut [f64], direction: &[f64], step: f64) {
        // A target's price is what its level leaves to the items. Steps are in proportion to it, or
        // to the mean price, so that targets of very different weight converge alike.
        let price = |j: usize, level: f64| self.weight(j) * (self.peaks[j] - level);
        let total =
            |levels: &[f64]| levels.iter().enumerate().map(|(j, &level)| price(j, level)).sum::<f64>();
        let mean = total(levels).max(1e-9 * total(&self.floors)) / levels.len() as f64;
        for (j, level) in levels.iter_mut().enumerate() {
            let range = self.peaks[j] - self.floors[j];
            let scale = (self.peaks[j] - *level + mean / self.weight(j)).min(range);
            *level = (*level + step * direction[j] * scale).min(self.peaks[j]).max(self.floors[j]);
        }
    }
}
