//! The nearest open site of each point of demand.

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::space::to_cartesian;
use super::{Length, Region, Surface, Unit};
use crate::assignments::Served;

impl Region {
    /// For each point, the nearest of the `open` sites that reach it, and how far that is in [`Self::unit`].
    pub(super) fn nearest(&self, open: &[usize]) -> Vec<Served> {
        let mut served = vec![None; self.weights.len()];
        let mut offer = |site: usize, point: usize, distance: f64| {
            if served[point].is_none_or(|(_, least)| distance < least) {
                served[point] = Some((site, distance));
            }
        };
        let reached =
            |site| self.links.iter().flat_map(move |links| links.row(site)).filter(|link| link.1 > 0.0);
        if let Some(pairs) = &self.pairs {
            for (site, (point, _)) in
                open.iter().flat_map(|&site| reached(site).map(move |link| (site, link)))
            {
                if let Ok(at) = pairs[site].binary_search_by_key(&point, |pair| pair.0 as usize) {
                    offer(site, point, pairs[site][at].1);
                }
            }
            return served;
        }
        let Some((sites, demand)) = self.sites.as_ref().zip(self.demand.as_ref()) else { return served };
        let is_globe = sites.surface == Surface::Globe;
        let embed = |point: &[f64; 2]| if is_globe { to_cartesian(point) } else { [point[0], point[1], 0.0] };
        let diameter = Length { amount: 2.0 * Surface::EARTH_RADIUS, unit: None }
            .convert(Unit::METRE, self.unit.unwrap_or(Unit::METRE));
        let distance = |a: &[f64; 3], b: &[f64; 3]| {
            let chord = a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
            if is_globe { diameter * (chord / (2.0 * Surface::EARTH_RADIUS)).min(1.0).asin() } else { chord }
        };
        let places: Vec<_> =
            open.iter().map(|&site| GeomWithData::new(embed(&sites.points[site]), site)).collect();
        if self.links.is_some() {
            for place in &places {
                for (point, _) in reached(place.data) {
                    offer(place.data, point, distance(place.geom(), &embed(&demand.points[point])));
                }
            }
            return served;
        }
        let tree = RTree::bulk_load(places);
        let nearest = |point: [f64; 3]| {
            tree.nearest_neighbor(point).map(|place| (place.data, distance(place.geom(), &point)))
        };
        demand.points.par_iter().map(embed).map(nearest).collect()
    }
}
