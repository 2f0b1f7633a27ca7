//! Finding cliques of conflicting items whose shares add up to more than 1 (Hoffman and Padberg, 1993).

use super::Subproblem;
use crate::Conflicts;
use crate::solve::params::tolls::{LARGEST_CLIQUE, LEAST_SHARE, MOST_CLIQUES, VIOLATION};

pub(super) struct Separator<'t> {
    conflicts: &'t Conflicts,
    /// The share of each of the seeds, and 0 for all other items.
    support: Vec<f64>,
    seeds: Vec<usize>,
    /// Those of the last seed.
    neighbours: Vec<u32>,
    cliques: usize,
    work: usize,
}

impl<'t> Separator<'t> {
    pub(super) fn new(conflicts: &'t Conflicts) -> Self {
        let (support, (seeds, neighbours)) = (vec![0.0; conflicts.items()], Default::default());
        Self { conflicts, support, seeds, neighbours, cliques: 0, work: 0 }
    }

    /// Begins a round, and returns the free items with a share worth looking at, the highest first.
    pub(super) fn seeds(&mut self, subproblem: &Subproblem, shares: &[f64]) -> Vec<usize> {
        self.seeds.drain(..).for_each(|item| self.support[item] = 0.0);
        if self.cliques < MOST_CLIQUES {
            self.seeds.extend(subproblem.free().iter().filter(|&&item| shares[item] >= LEAST_SHARE));
            self.work += subproblem.free().len() + 30 * self.seeds.len();
        }
        self.seeds.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
        self.seeds.iter().for_each(|&item| self.support[item] = shares[item]);
        self.seeds.clone()
    }

    /// The clique that greedy builds among the seeds around one of them, if it is violated.
    pub(super) fn violated_clique(&mut self, seed: usize) -> Option<Vec<u32>> {
        self.work += self.conflicts.neighbours(seed, &mut self.neighbours);
        let support = &self.support;
        let total = |items: &[u32]| items.iter().map(|&item| support[item as usize]).sum::<f64>();
        let mut near = self.neighbours.clone();
        near.retain(|&item| support[item as usize] > 0.0);
        if support[seed] + total(&near) < 1.0 + VIOLATION {
            return None;
        }
        let mut clique = vec![seed as u32];
        self.work += grow(self.conflicts, &mut clique, near, support);
        (total(&clique) >= 1.0 + VIOLATION).then_some(clique)
    }

    /// Makes the last clique maximal, or its shares would only move to the items beside it. Returns whether it may
    /// become a row.
    pub(super) fn lift(&mut self, clique: &mut Vec<u32>, shares: &[f64]) -> bool {
        let mut others = self.neighbours.clone();
        // Two existing items may conflict, so they are in no row.
        others.retain(|&item| self.support[item as usize] == 0.0 && !self.conflicts.exists(item as usize));
        self.work += grow(self.conflicts, clique, others, shares) + 10 * clique.len();
        self.cliques += 1;
        self.cliques <= MOST_CLIQUES
    }

    /// The work since the last call.
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) as u64
    }
}

/// Adds each of `items` that conflicts with all of the `clique`, those with the highest `shares` first, and returns
/// the work. They are known to conflict with its first item.
fn grow(conflicts: &Conflicts, clique: &mut Vec<u32>, mut items: Vec<u32>, shares: &[f64]) -> usize {
    items.sort_by(|&a, &b| shares[b as usize].total_cmp(&shares[a as usize]));
    let mut work = 20 * items.len();
    for item in items {
        let joins = |&member: &u32| {
            work += 5;
            conflicts.joins(item as usize, member as usize)
        };
        if clique.len() < LARGEST_CLIQUE && clique[1..].iter().all(joins) {
            clique.push(item);
        }
    }
    work
}
