//! The state of coverage for local search, which keeps every gain and loss up to date.

use super::target::Target;
use crate::State;
use crate::data::Rows;

/// Reading a gain or a loss is free. A change walks the coverers of each target that it covers or uncovers.
pub(super) struct Scores<'c> {
    pub(super) rows: Rows<'c>,
    pub(super) coverers: Rows<'c>,
    pub(super) targets: Vec<Target>,
    /// The gain of each outside item, and the loss of each member.
    pub(super) scores: Vec<f64>,
    pub(super) work: usize,
}

impl Scores<'_> {
    /// Adds `item` for a `sign` of 1, removes it for −1. Its gain becomes its loss, or the reverse.
    fn flip(&mut self, item: usize, sign: i32) -> f64 {
        let mut own = 0.0;
        for &j in self.rows.targets(item) {
            let target = &mut self.targets[j as usize];
            let (others, other) = target.flip(item, sign);
            let change = f64::from(sign) * target.weight;
            if others == 0 {
                let coverers = self.coverers.targets(j as usize);
                coverers.iter().for_each(|&coverer| self.scores[coverer as usize] -= change);
                self.work += coverers.len() + 8;
                own += target.weight;
            } else if others == 1 {
                self.scores[other] -= change;
            }
        }
        self.work += 4 * self.rows.targets(item).len();
        self.scores[item] = own;
        own
    }
}

impl State for Scores<'_> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        items.iter().zip(gains).for_each(|(&item, gain)| *gain = self.scores[item]);
    }

    fn add(&mut self, item: usize) -> f64 {
        self.flip(item, 1)
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.flip(item, -1)
    }

    fn loss(&mut self, item: usize) -> f64 {
        self.scores[item]
    }

    fn work(&self) -> Option<u64> {
        Some(self.work as u64)
    }
}
