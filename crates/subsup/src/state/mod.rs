//! The incremental view of a set function that every solver works through.

mod additive;
mod combined;
mod oracle;
mod overlaps;

use std::slice::Iter;

pub(crate) use additive::Additive;
pub(crate) use combined::Combined;
pub(crate) use oracle::Oracle;
pub(crate) use overlaps::Overlaps;

use crate::numeric::sum;

/// The work charged for a call to a state that keeps no count. It may be as slow as a Python callback.
pub(crate) const UNCOUNTED_CALL: u64 = 100_000;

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

    /// The gain of `item`. It also adds to `overlaps` by how much each member's loss would fall if `item`
    /// joined, as far as that is quick to find.
    #[doc(hidden)]
    fn gain_with_overlaps(&mut self, item: usize, _overlaps: &mut Overlaps) -> f64 {
        self.gain(item)
    }

    /// Adds all of `items`, and returns by how much the function rose.
    #[doc(hidden)]
    fn add_in_bulk(&mut self, items: &[usize]) -> f64 {
        sum(items.iter().map(|&item| self.add(item)))
    }

    /// Writes upper bounds on the gains, if those are much quicker than the gains. Returns whether it did.
    #[doc(hidden)]
    fn gain_bounds(&mut self, _items: &[usize], _bounds: &mut [f64]) -> bool {
        false
    }

    /// How many gains can be asked for together in little more time than one.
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

    /// Appends the item's *loads*: fixed numbers that are not negative, as many for each item. With higher
    /// loads, an item's [own gain](Self::own_gains) is no lower, and rises no less as the set grows.
    #[doc(hidden)]
    fn loads(&self, _item: usize, _loads: &mut Vec<f64>) {}

    /// A lower bound on the own gain of any item with at least these [`loads`](Self::loads). The state
    /// consumes as many as it appends for an item, and reads a missing one as 0.
    #[doc(hidden)]
    fn least_own_gain(&mut self, _loads: &mut Iter<'_, f64>) -> f64 {
        0.0
    }

    /// Appends a key for `item`, and returns whether it did. Equal keys mean equal gains on every set.
    #[doc(hidden)]
    fn signature(&self, _item: usize, _words: &mut Vec<u64>) -> bool {
        false
    }
}

/// The next of the loads given to [`State::least_own_gain`].
pub(crate) fn next_load(loads: &mut Iter<'_, f64>) -> f64 {
    loads.next().copied().unwrap_or(0.0)
}

/// The items in ascending order. Scoring a set that way gives it one value, however it was built.
pub(crate) fn sorted(set: &[usize]) -> Vec<usize> {
    let mut set = set.to_vec();
    set.sort_unstable();
    set
}

/// The gain of each item of `order` when they are added one after another.
pub(crate) fn gains_in_order(mut state: Box<dyn State + '_>, order: &[usize]) -> Vec<f64> {
    order.iter().map(|&item| state.add(item)).collect()
}

/// `state` with `items` added.
pub(crate) fn after<'s>(mut state: Box<dyn State + 's>, items: &[usize]) -> Box<dyn State + 's> {
    state.add_in_bulk(items);
    state
}

/// The function's value on `base` and each subset of `items`, indexed by bit mask, where `start` is its value
/// on `base`. `state` makes an empty state. No item is ever removed from one, since that can leave a
/// large term's rounding error behind.
pub(crate) fn tabulate<'s>(
    state: &dyn Fn() -> Box<dyn State + 's>,
    (base, start): (&[usize], f64),
    items: &[usize],
) -> Vec<f64> {
    let (mut table, mut gains) = (vec![start; 1 << items.len()], vec![0.0; items.len()]);
    // Each entry is a set whose supersets, with later items only, are still to be filled.
    let mut pending = vec![0_usize];
    while let Some(mut set) = pending.pop() {
        let members = (0..items.len()).filter(|bit| set >> bit & 1 == 1).map(|bit| items[bit]);
        let mut state = after(state(), &base.iter().copied().chain(members).collect::<Vec<_>>());
        for first in (usize::BITS - set.leading_zeros()) as usize..items.len() {
            state.gains(&items[first..], &mut gains[first..]);
            (first..items.len()).for_each(|bit| table[set | 1 << bit] = table[set] + gains[bit]);
            pending.extend((first + 1..items.len() - 1).map(|bit| set | 1 << bit));
            if first + 1 < items.len() {
                state.add(items[first]);
                set |= 1 << first;
            }
        }
    }
    table
}
