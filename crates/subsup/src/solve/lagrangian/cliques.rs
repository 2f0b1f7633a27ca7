//! Separating clique inequalities: finding conflicting items whose shares add up to more than 1 (Hoffman and
//! Padberg, 1993).

use super::Subproblem;
use crate::Conflicts;
use crate::solve::params::tolls::{
    LARGEST_CLIQUE, LARGEST_KERNEL, LEAST_SHARE, MOST_ENTRIES, ROW_SIZE, SEPARATION_ITEM_WORK,
    SEPARATION_WORK, VIOLATION,
};

pub(super) struct Separator<'t> {
    conflicts: &'t Conflicts,
    /// The share of each of the seeds, and 0 for all other items.
    support: Vec<f64>,
    seeds: Vec<usize>,
    /// Whether each seed is in a clique of this round.
    is_covered: Vec<bool>,
    /// The place of the last seed, how many are left in this round, and the work at which it ends.
    cursor: usize,
    left: usize,
    limit: usize,
    /// The neighbours of the last seed.
    neighbours: Vec<u32>,
    /// The size of all the cliques so far, in entries.
    size: usize,
    work: usize,
}

impl<'t> Separator<'t> {
    pub(super) fn new(conflicts: &'t Conflicts) -> Self {
        let (support, (seeds, neighbours)) = (vec![0.0; conflicts.items()], Default::default());
        let is_covered = vec![false; conflicts.items()];
        Self {
            conflicts,
            support,
            seeds,
            is_covered,
            cursor: 0,
            left: 0,
            limit: 0,
            neighbours,
            size: 0,
            work: 0,
        }
    }

    /// Begins a round among the free items with a share worth looking at.
    pub(super) fn begin(&mut self, subproblem: &Subproblem, shares: &[f64]) {
        self.seeds.drain(..).for_each(|item| self.support[item] = 0.0);
        self.seeds.extend(subproblem.free().iter().filter(|&&item| shares[item] >= LEAST_SHARE));
        self.seeds
            .iter()
            .for_each(|&item| (self.support[item], self.is_covered[item]) = (shares[item], false));
        self.work += subproblem.free().len() + 5 * self.seeds.len();
        self.limit = self.work + SEPARATION_WORK + SEPARATION_ITEM_WORK * subproblem.free().len();
        self.left = self.seeds.len();
    }

    /// The next violated clique of the round, around its first item. A round that runs out of work is taken
    /// up by the next where it stopped.
    pub(super) fn next_violated(&mut self) -> Option<Vec<u32>> {
        while self.left > 0 && self.work < self.limit && self.size < MOST_ENTRIES {
            (self.left, self.cursor) = (self.left - 1, (self.cursor + 1) % self.seeds.len());
            let seed = self.seeds[self.cursor];
            if let Some(clique) = (!self.is_covered[seed]).then(|| self.violated_around(seed)).flatten() {
                return Some(clique);
            }
        }
        None
    }

    /// The clique that greedy builds among the seeds around one of them, if it is violated.
    fn violated_around(&mut self, seed: usize) -> Option<Vec<u32>> {
        self.work += 2 * self.conflicts.neighbours(seed, &mut self.neighbours);
        let support = &self.support;
        let total = |items: &[u32]| items.iter().map(|&item| support[item as usize]).sum::<f64>();
        let near: Vec<_> =
            self.neighbours.iter().copied().filter(|&item| support[item as usize] > 0.0).collect();
        if support[seed] + total(&near) < 1.0 + VIOLATION {
            return None;
        }
        let mut clique = vec![seed as u32];
        self.work += grow(self.conflicts, &mut clique, near, support, LARGEST_KERNEL);
        (total(&clique) >= 1.0 + VIOLATION).then_some(clique)
    }

    /// Makes the last clique maximal, or the relaxation would only move its shares to nearby items.
    pub(super) fn lift(&mut self, clique: &mut Vec<u32>, shares: &[f64]) {
        let mut others = self.neighbours.clone();
        // Two existing items may conflict, so they are in no row.
        others.retain(|item| !clique.contains(item) && !self.conflicts.is_existing(*item as usize));
        let mut inner = self.conflicts.take_clique(clique, &mut others);
        self.work += 10 * (others.len() + inner.len() * clique.len());
        inner.retain(|&item| {
            clique[1..].iter().all(|&member| self.conflicts.are_adjacent(item as usize, member as usize))
        });
        clique.append(&mut inner);
        if clique.len() < LARGEST_CLIQUE {
            self.work += grow(self.conflicts, clique, others, shares, LARGEST_CLIQUE);
        }
        clique.iter().for_each(|&item| self.is_covered[item as usize] = true);
        self.work += 40 * clique.len();
        self.size += ROW_SIZE + clique.len();
    }

    pub(super) fn charge(&mut self, work: usize) {
        self.work += work;
    }

    /// The work since the last call.
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) as u64
    }
}

/// Adds each of `items` that conflicts with all of the `clique`, those with the highest `shares` first, up to
/// the `largest` size, and returns the work. They are known to conflict with its first item.
fn grow(
    conflicts: &Conflicts,
    clique: &mut Vec<u32>,
    mut items: Vec<u32>,
    shares: &[f64],
    largest: usize,
) -> usize {
    items.sort_by(|&a, &b| shares[b as usize].total_cmp(&shares[a as usize]));
    let mut work = 40 * items.len();
    for item in items {
        let joins = |&member: &u32| {
            work += 8;
            conflicts.are_adjacent(item as usize, member as usize)
        };
        if clique.len() < largest && clique[1..].iter().all(joins) {
            clique.push(item);
        }
    }
    work
}
