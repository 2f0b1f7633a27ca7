//! What a set of sites covers.

use std::sync::Arc;

use serde::Serialize;
use serde_json::{Map, Value};
use subsup::{Solution, Step};

use super::Region;
use crate::assignments::{Assignments, Served};

/// Chosen sites and the demand that they cover. It serialises to the fields that `place` adds to a result.
#[derive(Clone, Debug, Serialize)]
pub struct Placement {
    /// How many points of demand there are.
    pub demand_points: usize,
    /// How many of them the chosen and the existing sites reach.
    pub covered_points: usize,
    /// How many no site at all reaches.
    pub unreachable_points: usize,
    /// The weight of all points.
    pub total_demand: f64,
    /// For the least distance: the mean distance of the demand that some site reaches, by weight.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_distance: Option<f64>,
    /// The weight of the points that each chosen site, and then each existing one, is the nearest to reach.
    pub loads: Map<String, Value>,
    /// The unit of the distances from points to their sites, if it is a known length.
    pub distance_unit: Option<String>,
    /// How the files were understood.
    pub read_as: String,
    /// All sites and all demand.
    #[serde(skip)]
    pub region: Arc<Region>,
    /// The chosen sites, in order.
    #[serde(skip)]
    pub steps: Vec<Step>,
    /// The sites that were there already.
    #[serde(skip)]
    pub existing: Vec<usize>,
    /// The share of each point that they cover.
    #[serde(skip)]
    pub shares: Vec<f64>,
    #[serde(skip)]
    served: Vec<Served>,
}

impl Placement {
    pub(crate) fn new(region: &Arc<Region>, solution: &Solution) -> Self {
        let open = [&solution.selected[..], &solution.existing].concat();
        let (shares, served) = (region.coverage(&open), region.nearest(&open));
        let mut loads = vec![0.0; region.problem.items.len()];
        for (served, weight) in served.iter().zip(&region.weights) {
            served.inspect(|&(site, _)| loads[site] += weight);
        }
        let all_sites: Vec<_> = (0..region.problem.items.len()).collect();
        let reachable = region.coverage(&all_sites);
        let weight: f64 = reachable.iter().zip(&region.weights).map(|(share, weight)| share * weight).sum();
        Self {
            mean_distance: solution.distance.filter(|_| weight > 0.0).map(|distance| distance / weight),
            demand_points: shares.len(),
            covered_points: shares.iter().filter(|&&share| share > 0.0).count(),
            unreachable_points: reachable.into_iter().filter(|&share| share == 0.0).count(),
            total_demand: region.weights.iter().sum(),
            loads: open
                .iter()
                .map(|&site| (region.problem.items.name(site).to_owned(), loads[site].into()))
                .collect(),
            distance_unit: region.unit.map(|unit| unit.to_string()),
            read_as: region.description.clone(),
            region: Arc::clone(region),
            steps: solution.steps.clone(),
            existing: solution.existing.clone(),
            shares,
            served,
        }
    }

    /// The load of a chosen or existing site.
    pub fn load(&self, site: usize) -> Option<f64> {
        self.loads.get(self.region.problem.items.name(site))?.as_f64()
    }

    pub(crate) fn assignments(&self) -> Assignments<'_> {
        Assignments {
            headers: ["point", "site", "distance"],
            targets: self.region.demand_ids.as_ref(),
            items: &self.region.problem.items,
            served: self.served.clone(),
        }
    }
}
