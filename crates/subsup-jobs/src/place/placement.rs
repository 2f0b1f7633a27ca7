//! What a set of sites covers.

use std::sync::Arc;

use serde::Serialize;
use subsup::{Solution, Step};

use super::Region;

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
}

impl Placement {
    pub(crate) fn new(region: &Arc<Region>, solution: &Solution) -> Self {
        let shares = region.coverage(&[&solution.existing[..], &solution.selected].concat());
        let all_sites: Vec<_> = (0..region.problem.items.len()).collect();
        let reachable = region.coverage(&all_sites);
        let weight: f64 = reachable.iter().zip(&region.weights).map(|(share, weight)| share * weight).sum();
        Self {
            mean_distance: solution.distance.filter(|_| weight > 0.0).map(|distance| distance / weight),
            demand_points: shares.len(),
            covered_points: shares.iter().filter(|&&share| share > 0.0).count(),
            unreachable_points: reachable.into_iter().filter(|&share| share == 0.0).count(),
            total_demand: region.weights.iter().sum(),
            region: Arc::clone(region),
            steps: solution.steps.clone(),
            existing: solution.existing.clone(),
            shares,
        }
    }
}
