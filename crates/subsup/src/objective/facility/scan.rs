//! The state of facility location for local search, which keeps every item's gain up to date.
//!
//! A target's *level* is its similarity to the best chosen item. When that changes, only the gains of
//! the items above the lower of the two levels do, and each target lists its items best first.

use super::Demand;
use crate::data::Rows;
use crate::{Sparse, State};

/// Beyond this many links the lists take too long to build.
pub(super) const MOST_LINKS: usize = 2_000_000;

/// The links by item, and by target with the best server first.
pub(super) struct SortedLinks {
    links: Sparse<'static>,
    servers: Sparse<'static>,
}

impl SortedLinks {
    /// Collects the links above 0 from each item's (target, similarity).
    pub(super) fn new<R: Iterator<Item = (usize, f64)>>(
        targets: usize,
        rows: impl Iterator<Item = R>,
    ) -> Self {
        let links = Sparse::collect_rows(targets, rows.map(|row| row.filter(|link| link.1 > 0.0)));
        let unsorted = links.transposed();
        let sorted = (0..targets).map(|target| {
            let mut servers: Vec<(usize, f64)> = unsorted.row(target).collect();
            servers.sort_unstable_by_key(|&(item, similarity)| (!similarity.to_bits(), item));
            servers.into_iter()
        });
        Self { servers: Sparse::collect_rows(links.rows(), sorted), links }
    }

    pub(super) fn state<'s>(&'s self, demand: &'s Demand) -> Box<dyn State + 's> {
        let (links, items) = (self.links.view(), self.links.rows());
        let excess =
            |(j, similarity): (usize, f64)| demand.weight(j) * (similarity - demand.floors[j]).max(0.0);
        let gains = (0..items).map(|item| links.links(item).map(excess).sum()).collect();
        let (levels, chosen) = (demand.floors.clone(), vec![false; items]);
        Box::new(Scan { links, servers: self.servers.view(), demand, levels, chosen, gains, work: 0 })
    }
}

struct Scan<'s> {
    links: Rows<'s>,
    servers: Rows<'s>,
    demand: &'s Demand,
    levels: Vec<f64>,
    chosen: Vec<bool>,
    gains: Vec<f64>,
    work: usize,
}

impl Scan<'_> {
    /// Moves a target to `level`, and returns by how much the value changed, up or down.
    fn relevel(&mut self, target: usize, level: f64) -> f64 {
        let (weight, before) =
            (self.demand.weight(target), std::mem::replace(&mut self.levels[target], level));
        for (item, similarity) in self.servers.links(target).take_while(|link| link.1 > before.min(level)) {
            self.gains[item] += weight * (similarity.min(before) - similarity.min(level));
            self.work += 2;
        }
        self.work += 20;
        weight * (level - before).abs()
    }

    /// The level of a target that `item` serves, were `item` gone. `None` if it does not serve it.
    fn fallback(&mut self, item: usize, (target, similarity): (usize, f64)) -> Option<f64> {
        let floor = self.demand.floors[target];
        (similarity == self.levels[target] && similarity > floor).then(|| {
            let mut servers = self.servers.links(target).inspect(|_| self.work += 1);
            servers
                .find(|&(other, _)| self.chosen[other] && other != item)
                .map_or(floor, |link| link.1.max(floor))
        })
    }
}

impl State for Scan<'_> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        items.iter().zip(gains).for_each(|(&item, gain)| *gain = self.gains[item]);
    }

    fn add(&mut self, item: usize) -> f64 {
        let mut gain = 0.0;
        for (target, similarity) in self.links.links(item) {
            if similarity > self.levels[target] {
                gain += self.relevel(target, similarity);
            }
        }
        self.chosen[item] = true;
        self.work += self.links.targets(item).len();
        gain
    }

    fn remove(&mut self, item: usize) -> f64 {
        let mut loss = 0.0;
        for link in self.links.links(item) {
            if let Some(level) = self.fallback(item, link) {
                loss += self.relevel(link.0, level);
            }
        }
        self.chosen[item] = false;
        self.work += self.links.targets(item).len();
        loss
    }

    fn loss(&mut self, item: usize) -> f64 {
        self.work += self.links.targets(item).len();
        let links = self.links.links(item);
        links
            .filter_map(|link| Some(self.demand.weight(link.0) * (link.1 - self.fallback(item, link)?)))
            .sum()
    }

    fn work(&self) -> Option<u64> {
        Some(self.work as u64)
    }
}
