//! Facility location on sparse links.

use std::sync::{Arc, OnceLock};

use super::nearest::{Nearest, RowsAbove};
use super::neighbours::Neighbours;
use super::scan::{MOST_LINKS, SortedLinks};
use super::{Demand, Source};
use crate::kernel::{is_integral, link_surplus, map_items};
use crate::numeric::row_sum;
use crate::objective::levels::StoredRows;
use crate::relaxation::Relaxation;
use crate::{Sparse, State};

pub(super) struct Linked<'a> {
    links: Sparse<'a>,
    /// The items that serve each target, built when an item is first removed.
    servers: OnceLock<Sparse<'static>>,
    lists: OnceLock<SortedLinks>,
}

impl<'a> Linked<'a> {
    pub(super) fn new(links: Sparse<'a>) -> Self {
        Self { links, servers: OnceLock::new(), lists: OnceLock::new() }
    }

    fn rows<'s>(&'s self, demand: &'s Demand) -> Links<'s> {
        Links { links: self.links.clone(), demand, _neighbours: None }
    }

    fn peaks<'d>(&self, demand: &'d Demand) -> &'d [f64] {
        demand.peaks.get_or_init(|| {
            let (rows, mut peaks) = (self.rows(demand), demand.floors.clone());
            (0..self.items()).for_each(|item| rows.raise(item, &mut peaks));
            peaks
        })
    }
}

impl Source for Linked<'_> {
    fn items(&self) -> usize {
        self.links.rows()
    }

    fn pass_work(&self) -> usize {
        2 * self.links.links()
    }

    fn ceiling(&self) -> f64 {
        (0..self.items()).flat_map(|item| self.links.row(item)).map(|link| link.1).fold(0.0, f64::max)
    }

    fn state<'s>(&'s self, demand: &'s Demand) -> Box<dyn State + 's> {
        let (links, chosen) = (self.rows(demand), vec![false; self.items()]);
        Box::new(Served { source: self, links, levels: demand.floors.clone(), chosen, work: 0 })
    }

    fn serve(&self, demand: &Demand, order: &[usize], levels: &mut [f64]) -> Vec<f64> {
        self.rows(demand).serve(order, levels)
    }

    fn lists(&self) -> Option<&SortedLinks> {
        let rows = (0..self.items()).map(|item| self.links.row(item));
        (self.links.links() <= MOST_LINKS)
            .then(|| self.lists.get_or_init(|| SortedLinks::new(self.links.columns(), rows)))
    }

    fn total(&self, demand: &Demand) -> Option<f64> {
        Some(demand.value(self.peaks(demand)))
    }

    fn relaxation<'s>(&'s self, demand: &'s Demand) -> Box<dyn Relaxation + 's> {
        demand.relaxation(self.rows(demand), self.peaks(demand))
    }

    fn swapping_state<'s>(&'s self, demand: &'s Demand) -> Option<Box<dyn State + 's>> {
        Some(Box::new(Nearest::new(self.rows(demand), demand)))
    }

    fn above(&self, items: &[usize], levels: &[f64]) -> Sparse<'static> {
        self.rows(&Demand::new(None, Vec::new())).above(items, levels)
    }

    fn is_integral(&self) -> bool {
        (0..self.items()).all(|item| self.links.view().values(item).is_none_or(is_integral))
    }
}

/// Sparse rows of similarities: a source's own, or each target's nearest items.
pub(super) struct Links<'l> {
    links: Sparse<'l>,
    demand: &'l Demand,
    /// Keeps the lists alive while they are in use, since their cache has only a weak reference.
    _neighbours: Option<Arc<Neighbours>>,
}

impl<'l> Links<'l> {
    pub(super) fn of_neighbours(neighbours: Arc<Neighbours>, demand: &'l Demand) -> Self {
        Self { links: neighbours.links.clone(), demand, _neighbours: Some(neighbours) }
    }
}

impl StoredRows for Links<'_> {
    fn items(&self) -> usize {
        self.links.rows()
    }

    fn pass_work(&self) -> usize {
        self.links.links() + 8 * self.links.rows()
    }

    fn surplus(&self, item: usize, levels: &[f64]) -> f64 {
        let rows = self.links.view();
        if let (None, Some(values)) = (&self.demand.weights, rows.values(item)) {
            return link_surplus(rows.targets(item), values, levels);
        }
        row_sum(
            rows.links(item).map(|(j, similarity)| self.demand.weight(j) * (similarity - levels[j]).max(0.0)),
        )
    }

    fn raise(&self, item: usize, levels: &mut [f64]) {
        self.links.row(item).for_each(|(j, similarity)| levels[j] = levels[j].max(similarity));
    }

    fn count(&self, item: usize, levels: &[f64], share: f64, counts: &mut [f64]) {
        self.links
            .row(item)
            .for_each(|(j, similarity)| counts[j] += share * f64::from(similarity >= levels[j]));
    }
}

impl RowsAbove for Links<'_> {
    fn for_each_above(&self, item: usize, levels: &[f64], mut visit: impl FnMut(usize, f64)) -> usize {
        let links = self.links.row(item);
        let work = 3 * links.len() + 10;
        links
            .filter(|&(j, similarity)| similarity > levels[j])
            .for_each(|(j, similarity)| visit(j, similarity));
        work
    }
}

/// The level at which each target is served.
struct Served<'l> {
    source: &'l Linked<'l>,
    links: Links<'l>,
    levels: Vec<f64>,
    chosen: Vec<bool>,
    work: usize,
}

impl Served<'_> {
    fn row_work(&self, item: usize) -> usize {
        2 * self.source.links.row(item).len() + 4
    }
}

impl State for Served<'_> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        let work: usize = items.iter().map(|&item| self.row_work(item)).sum();
        map_items(items, gains, work / items.len().max(1), |item| self.links.surplus(item, &self.levels));
        self.work += work;
    }

    fn add(&mut self, item: usize) -> f64 {
        let gain = self.links.surplus(item, &self.levels);
        self.links.raise(item, &mut self.levels);
        self.chosen[item] = true;
        self.work += 2 * self.row_work(item);
        gain
    }

    fn remove(&mut self, item: usize) -> f64 {
        let servers = self.source.servers.get_or_init(|| self.source.links.transposed()).view();
        let floors = &self.links.demand.floors;
        self.chosen[item] = false;
        for (j, similarity) in self.source.links.row(item) {
            if similarity == self.levels[j] && similarity > floors[j] {
                let rest = servers.links(j).filter(|&(server, _)| self.chosen[server]);
                self.levels[j] = rest.map(|link| link.1).fold(floors[j], f64::max);
                self.work += servers.targets(j).len() + 8;
            }
        }
        self.work += 2 * self.row_work(item);
        self.links.surplus(item, &self.levels)
    }

    fn work(&self) -> Option<u64> {
        Some(self.work as u64)
    }
}
