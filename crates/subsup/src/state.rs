//! The incremental view of a set function that every solver works through.

use crate::numeric::{CompensatedSum, sum};

/// A set that changes one item at a time, with its marginals under an objective or a cost.
///
/// A new state holds the empty set, whose value is 0. Solvers add only items that are outside the
/// set, remove only items inside it, and ask for the gains of outside items alone.
pub trait State: Send {
    /// Writes to `gains` by how much each of `items`, added alone, would raise the function.
    fn gains(&mut self, items: &[usize], gains: &mut [f64]);

    /// Adds `item`, and returns by how much the function rose.
    fn add(&mut self, item: usize) -> f64;

    /// Removes `item`, and returns by how much the function fell.
    fn remove(&mut self, item: usize) -> f64;

    /// By how much the function would fall without `item`.
    fn loss(&mut self, item: usize) -> f64 {
        let loss = self.remove(item);
        self.add(item);
        loss
    }

    /// The gain of one item.
    fn gain(&mut self, item: usize) -> f64 {
        let mut gain = [0.0];
        self.gains(&[item], &mut gain);
        gain[0]
    }

    /// The work done so far, in steps of about a nanosecond, counted and never timed.
    ///
    /// The default effort of a search is a fixed amount of this work. A state that keeps no count is
    /// taken to be slow, and gets a few thousand evaluations.
    fn work(&self) -> Option<u64> {
        None
    }

    /// Writes upper bounds on the gains, if those are much quicker than the gains. Returns whether it did.
    #[doc(hidden)]
    fn gain_bounds(&mut self, _items: &[usize], _bounds: &mut [f64]) -> bool {
        false
    }

    /// The size of a batch of gains that takes little longer than a single gain.
    #[doc(hidden)]
    fn least_batch(&self) -> usize {
        1
    }

    /// Like [`gains`](Self::gains), less a part that all items share, which is returned. Neither
    /// part may fall as the set grows. Lazy greedy uses this to skip a rise that is the same for all items.
    #[doc(hidden)]
    fn own_gains(&mut self, items: &[usize], gains: &mut [f64]) -> f64 {
        self.gains(items, gains);
        0.0
    }
}

/// The gain of each item of `order` when they are added one after another.
pub(crate) fn gains_in_order(mut state: Box<dyn State + '_>, order: &[usize]) -> Vec<f64> {
    order.iter().map(|&item| state.add(item)).collect()
}

/// The state of a function known only by its values on whole sets.
pub(crate) struct Oracle<'f, F> {
    function: &'f F,
    set: Vec<usize>,
    value: f64,
}

impl<'f, F: Fn(&[usize]) -> f64> Oracle<'f, F> {
    pub(crate) fn new(function: &'f F) -> Self {
        Self { function, set: Vec::new(), value: 0.0 }
    }

    /// The function's value. The empty set is worth 0 by definition, and is never passed to it.
    pub(crate) fn value(function: &F, set: &[usize]) -> f64 {
        if set.is_empty() { 0.0 } else { function(set) }
    }

    /// Evaluates the changed set, and returns by how much its value rose.
    fn refresh(&mut self) -> f64 {
        let before = std::mem::replace(&mut self.value, Self::value(self.function, &self.set));
        self.value - before
    }
}

impl<F: Fn(&[usize]) -> f64 + Sync> State for Oracle<'_, F> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        for (&item, gain) in items.iter().zip(gains) {
            self.set.push(item);
            *gain = (self.function)(&self.set) - self.value;
            self.set.pop();
        }
    }

    fn add(&mut self, item: usize) -> f64 {
        self.set.push(item);
        self.refresh()
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.set.retain(|&member| member != item);
        -self.refresh()
    }

    fn loss(&mut self, item: usize) -> f64 {
        let rest: Vec<usize> = self.set.iter().copied().filter(|&member| member != item).collect();
        self.value - Self::value(self.function, &rest)
    }
}

/// The state of a sum of one number for each item.
pub(crate) struct Additive<'a>(pub(crate) &'a [f64]);

impl State for Additive<'_> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        items.iter().zip(gains).for_each(|(&item, gain)| *gain = self.0[item]);
    }

    fn add(&mut self, item: usize) -> f64 {
        self.0[item]
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.0[item]
    }

    fn work(&self) -> Option<u64> {
        Some(0)
    }
}

/// The state of a weighted sum of functions.
pub(crate) struct Combined<'a> {
    parts: Vec<(f64, Box<dyn State + 'a>)>,
    scratch: Vec<f64>,
}

impl<'a> Combined<'a> {
    pub(crate) fn new(parts: impl IntoIterator<Item = (f64, Box<dyn State + 'a>)>) -> Self {
        Self { parts: parts.into_iter().collect(), scratch: Vec::new() }
    }

    fn total(&mut self, mut change: impl FnMut(&mut dyn State) -> f64) -> f64 {
        sum(self.parts.iter_mut().map(|(weight, part)| *weight * change(part.as_mut())))
    }
}

impl State for Combined<'_> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        let shared = self.own_gains(items, gains);
        gains.iter_mut().for_each(|gain| *gain += shared);
    }

    fn own_gains(&mut self, items: &[usize], gains: &mut [f64]) -> f64 {
        gains.fill(0.0);
        self.scratch.resize(items.len(), 0.0);
        let mut shared = CompensatedSum::default();
        for (weight, part) in &mut self.parts {
            shared.add(*weight * part.own_gains(items, &mut self.scratch));
            gains.iter_mut().zip(&self.scratch).for_each(|(gain, own)| *gain += *weight * own);
        }
        shared.get()
    }

    fn add(&mut self, item: usize) -> f64 {
        self.total(|part| part.add(item))
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.total(|part| part.remove(item))
    }

    fn loss(&mut self, item: usize) -> f64 {
        self.total(|part| part.loss(item))
    }

    fn work(&self) -> Option<u64> {
        self.parts.iter().map(|(_, part)| part.work()).sum()
    }

    fn least_batch(&self) -> usize {
        self.parts.iter().map(|(_, part)| part.least_batch()).fold(1, usize::max)
    }
}

/// `state` with `items` added.
pub(crate) fn after<'s>(mut state: Box<dyn State + 's>, items: &[usize]) -> Box<dyn State + 's> {
    items.iter().for_each(|&item| _ = state.add(item));
    state
}

/// What each subset of `items` adds to `state`, indexed by bit mask.
pub(crate) fn tabulate(mut state: Box<dyn State + '_>, items: &[usize]) -> Vec<f64> {
    /// Fills the supersets of `set` whose other members come before `items.len()`.
    fn fill(state: &mut dyn State, items: &[usize], set: usize, table: &mut [f64]) {
        for (bit, &item) in items.iter().enumerate() {
            if bit == 0 {
                table[set | 1] = table[set] + state.gain(item);
            } else {
                table[set | 1 << bit] = table[set] + state.add(item);
                fill(state, &items[..bit], set | 1 << bit, table);
                state.remove(item);
            }
        }
    }
    let mut table = vec![0.0; 1 << items.len()];
    fill(state.as_mut(), items, 0, &mut table);
    table
}
