//! A core of items by reduced profit, on which most steps are taken (Caprara, Fischetti and Toth, "A
//! Heuristic Method for the Set Covering Problem", 1999).
//!
//! A step on the core proves nothing. Now and then all items are *priced* at the current multipliers,
//! which gives a true bound and a new core.

use super::Subproblem;
use super::knapsack::Packing;
use crate::solve::params::core::{FACTOR, GROWTH, HYSTERESIS, LEAST, PERIOD, SLOW_PASS};

pub(super) struct Core {
    /// The core, if it is small enough to save time.
    pub(super) subproblem: Option<Subproblem>,
    /// A good set. Every core holds it, and so has a solution.
    anchor: Vec<bool>,
    /// Whether each item was in the last core by its rank. Those stay unless they fall far.
    was_in: Vec<bool>,
    /// The least size, which grows whenever the core has misled.
    size: usize,
    /// The steps since the last pricing.
    age: usize,
}

impl Core {
    pub(super) fn new(items: usize, set: &[usize], pass: u64) -> Self {
        let mut anchor = vec![false; items];
        set.iter().for_each(|&item| anchor[item] = true);
        Self {
            subproblem: None,
            anchor,
            was_in: vec![false; items],
            size: LEAST,
            age: if pass > SLOW_PASS { PERIOD } else { 0 },
        }
    }

    /// Counts a step, and says whether it should price all items.
    pub(super) fn is_due(&mut self) -> bool {
        self.age += 1;
        self.age > PERIOD
    }

    /// Chooses the core of `whole` from a pricing's `packing` and the average `shares`. `has_misled` says
    /// that the steps on the last core were mostly undone by the items outside it.
    pub(super) fn choose(
        &mut self,
        whole: &Subproblem,
        packing: &Packing,
        shares: &mut [f64],
        has_misled: bool,
    ) {
        let support = packing.shares.iter().filter(|&&share| share > 0.0).count();
        if has_misled {
            self.size += (GROWTH * self.size as f64) as usize;
        }
        (self.size, self.age) = (self.size.max(FACTOR * support), 0);
        self.subproblem = (HYSTERESIS * self.size < whole.free().len()).then(|| {
            let mut reduced = packing.reduced.clone();
            let cutoff = *reduced.select_nth_unstable_by(self.size, |a, b| b.total_cmp(a)).1;
            let lower = *reduced.select_nth_unstable_by(HYSTERESIS * self.size, |a, b| b.total_cmp(a)).1;
            let mut live = whole.included().to_vec();
            for (at, &item) in whole.free().iter().enumerate() {
                self.was_in[item] = packing.reduced[at] > if self.was_in[item] { lower } else { cutoff };
                if self.was_in[item] || packing.shares[at] > 0.0 || shares[item] > 1e-3 || self.anchor[item] {
                    live.push(item);
                } else {
                    shares[item] = 0.0;
                }
            }
            Subproblem { live, included: whole.included }
        });
    }
}
