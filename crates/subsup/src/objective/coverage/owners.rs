//! The state of coverage for swaps: it knows which member alone covers each target.

use super::target::Target;
use crate::State;
use crate::data::Rows;
use crate::state::Overlaps;

pub(super) struct Owners<'c> {
    rows: Rows<'c>,
    targets: Vec<Target>,
    losses: Vec<f64>,
    /// The work of a link, which is more where the targets do not fit in the cache.
    link_work: usize,
    work: usize,
}

impl<'c> Owners<'c> {
    pub(super) fn new(rows: Rows<'c>, items: usize, weights: &[f64]) -> Self {
        let targets = Target::uncovered(weights);
        let link_work = if weights.len() > 1 << 16 { 6 } else { 2 };
        Self { rows, targets, losses: vec![0.0; items], link_work, work: 2 * weights.len() }
    }

    /// Adds `item` for a `sign` of 1, removes it for −1, and returns the weight that it alone covers.
    fn flip(&mut self, item: usize, sign: i32) -> f64 {
        let mut own = 0.0;
        for &target in self.rows.targets(item) {
            let target = &mut self.targets[target as usize];
            let (others, other) = target.flip(item, sign);
            if others == 0 {
                own += target.weight;
            } else if others == 1 {
                self.losses[other] -= f64::from(sign) * target.weight;
            }
        }
        self.work += 2 * self.link_work * self.rows.targets(item).len();
        self.losses[item] = own;
        own
    }
}

impl State for Owners<'_> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        for (&item, gain) in items.iter().zip(gains) {
            let targets = self.rows.targets(item).iter().map(|&target| self.targets[target as usize]);
            self.work += self.link_work * targets.len() / 2;
            *gain = targets.map(|target| target.weight * f64::from(target.count == 0)).sum();
        }
    }

    fn gain_with_overlaps(&mut self, item: usize, overlaps: &mut Overlaps) -> f64 {
        // Neighbouring targets mostly have one owner, so a run of them is added up first.
        let (mut gain, mut run) = (0.0, (0, 0.0));
        for &target in self.rows.targets(item) {
            let Target { weight, count, owner } = self.targets[target as usize];
            gain += weight * f64::from(count == 0);
            if (count == 1) & (owner != run.0) {
                overlaps.add(run.0 as usize, run.1);
                run = (owner, 0.0);
            }
            run.1 += weight * f64::from(count == 1);
        }
        overlaps.add(run.0 as usize, run.1);
        self.work += (self.link_work + 1) * self.rows.targets(item).len();
        gain
    }

    fn add(&mut self, item: usize) -> f64 {
        self.flip(item, 1)
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.flip(item, -1)
    }

    fn loss(&mut self, item: usize) -> f64 {
        self.losses[item]
    }

    fn work(&self) -> Option<u64> {
        Some(self.work as u64)
    }
}
