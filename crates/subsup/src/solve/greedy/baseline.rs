//! Rules that look at every item at every step: the plain ratio loop, and the paper's baselines.

use rand::seq::SliceRandom;

use super::picker::{Caps, Pick, Picker, Rank};
use crate::Method;
use crate::numeric::random;
use crate::solve::selection::Selection;

/// Ranks all that is left by the rule of `method`, afresh at each step. It assumes nothing of the
/// objective or the cost.
pub(super) struct Eager {
    method: Method,
    left: Vec<usize>,
    gains: Vec<f64>,
    costs: Vec<f64>,
}

impl Eager {
    pub(super) fn new(method: Method, candidates: &[usize]) -> Self {
        Self { method, left: candidates.to_vec(), gains: Vec::new(), costs: Vec::new() }
    }
}

impl Picker for Eager {
    fn next(&mut self, selection: &mut Selection<'_>, caps: Caps) -> Option<Pick> {
        self.left.retain(|&item| selection.has_room(item));
        selection.cost.gains(&self.left, &mut self.costs);
        if self.method == Method::GreedyG {
            self.gains.resize(self.left.len(), 1.0);
        } else {
            selection.objective.gains(&self.left, &mut self.gains);
        }
        selection.charge(5 * self.left.len());
        let (value, spent) = (selection.objective.total(), selection.cost.total());
        let rank = |&at: &usize| {
            let (item, gain, cost) = (self.left[at], self.gains[at].min(caps.most_gain), self.costs[at]);
            match self.method {
                Method::RatioFg => Rank::new(item, value + gain, spent + cost),
                Method::GreedyF => Rank::new(item, gain, 1.0),
                Method::GreedyG => Rank::new(item, 1.0, cost),
                _ => Rank::new(item, gain, cost),
            }
        };
        let eligible = |&at: &usize| self.gains[at] > 0.0 && spent + self.costs[at] <= caps.ceiling;
        let best = (0..self.left.len()).filter(eligible).max_by_key(rank)?;
        Some(Pick { item: self.left.swap_remove(best), cost: self.costs[best] })
    }
}

/// Takes the items in random order.
pub(super) struct Shuffled(Vec<usize>);

impl Shuffled {
    pub(super) fn new(candidates: &[usize], seed: u64) -> Self {
        let mut order = candidates.to_vec();
        order.shuffle(&mut random(seed, 0));
        Self(order)
    }
}

impl Picker for Shuffled {
    fn next(&mut self, selection: &mut Selection<'_>, _: Caps) -> Option<Pick> {
        let item = std::iter::from_fn(|| self.0.pop()).find(|&item| selection.has_room(item))?;
        Some(Pick { item, cost: selection.cost.gain(item) })
    }
}
