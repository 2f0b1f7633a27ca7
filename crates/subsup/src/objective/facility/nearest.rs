//! The state of facility location for swaps. With each target's best and second-best member at hand,
//! one pass over an item's row scores its swap with every member (Whitaker, 1983; Resende and Werneck,
//! 2007; Schubert and Rousseeuw's FasterPAM, 2021).

use super::Demand;
use crate::objective::levels::StoredRows;
use crate::state::Overlaps;
use crate::{Sparse, State};

/// Rows whose entries above given levels can be visited.
pub(super) trait RowsAbove: StoredRows {
    /// Calls `visit(j, sᵢⱼ)` wherever sᵢⱼ > uⱼ, and returns the work.
    fn for_each_above(&self, item: usize, levels: &[f64], visit: impl FnMut(usize, f64)) -> usize;

    /// Those entries of each of `items`, in a row of its own.
    fn above(&self, items: &[usize], levels: &[f64]) -> Sparse<'static> {
        Sparse::par_collect_rows(levels.len(), items, |item, links| {
            self.for_each_above(item, levels, |j, similarity| links.push(j, similarity));
        })
    }
}

pub(super) struct Nearest<'s, S> {
    rows: S,
    demand: &'s Demand,
    /// The members that serve each target above its floor, with their similarities.
    servers: Vec<Vec<(f64, u32)>>,
    /// The best of those, and the similarity of the second best. The floor stands in for either.
    firsts: Vec<(f64, u32)>,
    seconds: Vec<f64>,
    losses: Vec<f64>,
    work: usize,
}

impl<'s, S: RowsAbove> Nearest<'s, S> {
    pub(super) fn new(rows: S, demand: &'s Demand) -> Self {
        let (floors, losses) = (&demand.floors, vec![0.0; rows.items()]);
        let firsts = floors.iter().map(|&floor| (floor, 0)).collect();
        let servers = vec![Vec::new(); floors.len()];
        Self { rows, demand, servers, firsts, seconds: floors.clone(), losses, work: 40 * floors.len() }
    }

    /// Adds or removes `item`, and returns by how much the value changed.
    fn flip(&mut self, item: usize, adding: bool) -> f64 {
        let Self { rows, demand, servers, firsts, seconds, losses, work } = self;
        let (mut change, mut visits) = (0.0, 0);
        *work += rows.for_each_above(item, &demand.floors, |j, similarity| {
            let servers = &mut servers[j];
            if adding {
                servers.push((similarity, item as u32));
            } else if let Some(at) = servers.iter().position(|server| server.1 == item as u32) {
                servers.swap_remove(at);
            }
            visits += 8 + servers.len();
            if similarity < seconds[j] {
                return;
            }
            let (mut first, mut second) = ((demand.floors[j], 0), demand.floors[j]);
            for &server in &*servers {
                second = second.max(server.0.min(first.0));
                first = if server.0 > first.0 { server } else { first };
            }
            let (weight, before) = (demand.weight(j), firsts[j]);
            losses[before.1 as usize] -= weight * (before.0 - seconds[j]);
            losses[first.1 as usize] += weight * (first.0 - second);
            change += weight * (first.0 - before.0).abs();
            (firsts[j], seconds[j]) = (first, second);
            visits += 8 + servers.len();
        });
        self.work += visits;
        self.losses[item] = if adding { change } else { 0.0 };
        change
    }
}

impl<S: RowsAbove> State for Nearest<'_, S> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        for (&item, gain) in items.iter().zip(gains) {
            *gain = 0.0;
            self.work += self.rows.for_each_above(item, &self.seconds, |j, similarity| {
                *gain += self.demand.weight(j) * (similarity - self.firsts[j].0).max(0.0);
            });
        }
    }

    fn gain_with_overlaps(&mut self, item: usize, overlaps: &mut Overlaps) -> f64 {
        // Neighbouring targets mostly have one owner, so a run of them is added up first.
        let (mut gain, mut run) = (0.0, (0, 0.0));
        self.work += self.rows.for_each_above(item, &self.seconds, |j, similarity| {
            let (weight, (first, owner)) = (self.demand.weight(j), self.firsts[j]);
            let shared = if similarity < first { similarity } else { first };
            gain += weight * (similarity - shared);
            if owner != run.0 {
                overlaps.add(run.0 as usize, run.1);
                run = (owner, 0.0);
            }
            run.1 += weight * (shared - self.seconds[j]);
        });
        overlaps.add(run.0 as usize, run.1);
        gain
    }

    fn add(&mut self, item: usize) -> f64 {
        self.flip(item, true)
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.flip(item, false)
    }

    fn loss(&mut self, item: usize) -> f64 {
        self.losses[item]
    }

    fn work(&self) -> Option<u64> {
        Some(self.work as u64)
    }
}
