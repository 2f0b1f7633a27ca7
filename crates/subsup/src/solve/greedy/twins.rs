//! Items with identical rows, which always have the same gain.
//!
//! A fall in that gain would send each of them through a refresh. So they wait in a chain, in which none
//! can ever rank above the one before, and only the first of a chain is ranked.

use std::collections::BTreeSet;

use crate::solve::params::greedy::{CLEARLY_DEARER, TIE_SAMPLE, TIES_PER_ITEM};
use crate::solve::selection::Selection;

/// Counts tied gains among the refreshes, which are a sign of twins.
pub(super) struct Ties {
    recent: [u64; 32],
    /// How many refreshes have repeated a recent result, and at which number their items are compared.
    count: usize,
    period: usize,
    /// The last tied items before that number is reached.
    sample: Vec<usize>,
}

impl Ties {
    pub(super) fn new(items: usize) -> Self {
        let period = TIE_SAMPLE + (TIES_PER_ITEM * items as f64) as usize;
        Self { recent: [0; 32], count: 0, period, sample: Vec::new() }
    }

    pub(super) fn note(&mut self, items: &[usize], gains: &[f64]) {
        for (&item, gain) in items.iter().zip(gains) {
            let recent =
                std::mem::replace(&mut self.recent[(hash(&[gain.to_bits()]) >> 59) as usize], gain.to_bits());
            if recent == gain.to_bits() && *gain > 0.0 {
                self.count += 1;
                if self.count > self.period - TIE_SAMPLE && self.count <= self.period {
                    self.sample.push(item);
                }
            }
        }
    }

    /// Whether there have been many ties, some of them between twins. True once at most.
    pub(super) fn indicate_twins(&mut self, selection: &mut Selection<'_>) -> bool {
        if self.count < self.period {
            return false;
        }
        let (mut row, sample) = (Vec::new(), self.sample.drain(..).collect::<BTreeSet<_>>());
        let mut hashes = BTreeSet::new();
        let has_twins = sample
            .into_iter()
            .any(|item| row_hash(selection, item, &mut row).is_some_and(|hash| !hashes.insert(hash)));
        (self.count, self.period) = (0, if has_twins { usize::MAX } else { self.period.saturating_mul(2) });
        has_twins
    }
}

/// An item's place among all: the hash of its row, the bits of its marginal cost, and the item.
type Key = (u64, u64, usize);

#[derive(Default)]
pub(super) struct Twins {
    /// Each chain, with its first item last.
    chains: Vec<Vec<usize>>,
    /// The chain of each item. Empty until twins have been looked for.
    chain_of: Vec<Option<u32>>,
}

impl Twins {
    /// Chains up the twins among `items`, and removes all but the first of each chain from there.
    pub(super) fn find(selection: &mut Selection<'_>, items: &mut Vec<usize>, by_ratio: bool) -> Self {
        let problem = selection.task.problem;
        let (mut row, mut other, mut costs) = (Vec::new(), Vec::new(), Vec::new());
        // Rows are read fastest in their own order.
        items.sort_unstable();
        selection.cost.gains(items, &mut costs);
        let mut keyed = Vec::with_capacity(items.len());
        for (&item, cost) in items.iter().zip(costs) {
            let Some(hash) = row_hash(selection, item, &mut row) else { return Self::default() };
            keyed.push((hash, if by_ratio { cost.to_bits() } else { 0 }, item));
        }
        keyed.sort_unstable();

        let is_linear = problem.cost().is_linear();
        let stays_ahead = |&(hash, cost, item): &Key, &(next_hash, next_cost, next): &Key| {
            let is_cheaper = is_linear && f64::from_bits(cost) * CLEARLY_DEARER < f64::from_bits(next_cost);
            hash == next_hash
                && (is_cheaper || (item < next && (!by_ratio || problem.cost().is_never_dearer(item, next))))
                && selection.objective.signature(item, &mut row)
                && selection.objective.signature(next, &mut other)
                && row == other
        };
        let mut twins = Self { chains: Vec::new(), chain_of: vec![None; problem.items()] };
        items.clear();
        for chain in keyed.chunk_by(stays_ahead) {
            items.push(chain[0].2);
            if chain.len() > 1 {
                chain.iter().for_each(|key| twins.chain_of[key.2] = Some(twins.chains.len() as u32));
                twins.chains.push(chain.iter().rev().map(|key| key.2).collect());
            }
        }
        twins
    }

    /// The item that is ranked in place of `item`: the first of its chain, or itself.
    pub(super) fn leader(&self, item: usize) -> usize {
        self.chain(item).and_then(|chain| self.chains[chain].last().copied()).unwrap_or(item)
    }

    /// Removes the first item of a chain, and returns the next.
    pub(super) fn advance(&mut self, item: usize) -> Option<usize> {
        let chain = self.chain(item)?;
        self.chain_of[item] = None;
        self.chains[chain].pop();
        self.chains[chain].last().copied()
    }

    fn chain(&self, item: usize) -> Option<usize> {
        self.chain_of.get(item)?.map(|chain| chain as usize)
    }
}

/// Leaves the item's signature in `row`.
fn row_hash(selection: &mut Selection<'_>, item: usize, row: &mut Vec<u64>) -> Option<u64> {
    selection.objective.signature(item, row).then(|| {
        selection.charge(50 + 2 * row.len());
        hash(row)
    })
}

/// Rows with equal hashes are still compared, so a collision only breaks a chain in two.
fn hash(words: &[u64]) -> u64 {
    words.iter().fold(0, |hash, word| (hash.rotate_left(26) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}
