//! Facility location, over a dense matrix, sparse links, or vectors compared as they are needed.

mod dense;
mod graph;
mod quantized;
mod rows;
mod scan;
mod sparse;
mod streamed;
mod vectors;

use std::sync::{Arc, OnceLock};

use dense::Dense;
use scan::Lists;
use sparse::Linked;
use streamed::Streamed;
pub use vectors::{Scale, Vectors};

use super::similarity::Precision;
use super::{Approximable, ErrorBound, Objective, Plan};
use crate::error::{Result, check_amounts, check_length, check_total};
use crate::numeric::sum;
use crate::relaxation::{Relaxation, Scope};
use crate::{Matrix, Sparse, State};

/// Each target is served by the chosen item most like it: f(S) = Σⱼ weightⱼ · max_{i∈S} sᵢⱼ.
///
/// ```
/// use subsup::objective::{FacilityLocation, Objective, Vectors};
///
/// let points = subsup::Matrix::new(vec![1.0, 0.0, 2.0, 0.0, 0.0, 1.0], 3, 2)?;
/// let similarity = FacilityLocation::from_vectors(Vectors::new(points))?;
/// assert_eq!(similarity.value(&[0]), 2.0);
/// # Ok::<(), subsup::Error>(())
/// ```
pub struct FacilityLocation<'a> {
    source: Box<dyn Source + 'a>,
    demand: Demand,
    precision: Precision,
}

/// The targets' side of the objective.
#[derive(Clone)]
struct Demand {
    weights: Option<Vec<f64>>,
    /// What each target gets before anything is chosen.
    floors: Vec<f64>,
    /// What each target gets from all items.
    peaks: OnceLock<Vec<f64>>,
    /// The value of each item alone.
    singles: OnceLock<Vec<f64>>,
}

impl Demand {
    fn new(weights: Option<Vec<f64>>, floors: Vec<f64>) -> Self {
        Self { weights, floors, peaks: OnceLock::new(), singles: OnceLock::new() }
    }

    fn weight(&self, target: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[target])
    }

    /// The value of serving each target at its level.
    fn value(&self, levels: &[f64]) -> f64 {
        sum(levels
            .iter()
            .zip(&self.floors)
            .enumerate()
            .map(|(j, (level, floor))| self.weight(j) * (level - floor)))
    }
}

/// Where the similarities come from.
trait Source: Send + Sync {
    fn items(&self) -> usize;

    fn pass_work(&self) -> usize;

    /// A number that no similarity exceeds.
    fn ceiling(&self) -> f64;

    fn state<'s>(&'s self, demand: &'s Demand) -> Box<dyn State + 's>;

    /// The gain of each of `order` in turn, as it raises the `levels`.
    fn serve(&self, demand: &Demand, order: &[usize], levels: &mut [f64]) -> Vec<f64>;

    /// The lists for local search, where the links are few enough.
    fn lists(&self) -> Option<&Lists> {
        None
    }

    fn total(&self, demand: &Demand) -> Option<f64>;

    fn relaxation<'s>(&'s self, demand: &'s Demand) -> Option<Box<dyn Relaxation + 's>>;

    /// The sampled path, if it is to be taken.
    fn sampler(&self) -> Option<&dyn Sampler> {
        None
    }
}

/// [`Approximable`], for a given demand.
trait Sampler {
    fn stand_in(&self, demand: &Demand, plan: &Plan<'_>) -> Arc<dyn Objective>;

    fn alternatives(&self, demand: &Demand, set: &[usize]) -> Vec<usize>;
}

impl<'a> FacilityLocation<'a> {
    fn new(source: impl Source + 'a, demand: Demand) -> Self {
        Self { source: Box::new(source), demand, precision: Precision::default() }
    }

    /// Takes a row of similarities for each item, square or not, without copying it. They must be
    /// finite and not negative.
    pub fn from_similarity(similarity: Matrix<'a>) -> Result<Self> {
        let demand = Demand::new(None, vec![0.0; similarity.columns()]);
        Ok(Self::new(Dense::new(similarity, &demand)?, demand))
    }

    /// Takes the similarities as links; a missing link is 0.
    pub fn from_links(links: Sparse<'a>) -> Self {
        let demand = Demand::new(None, vec![0.0; links.columns()]);
        Self::new(Linked::new(links), demand)
    }

    /// Computes the similarities from vectors.
    pub fn from_vectors(vectors: Vectors<'a>) -> Result<Self> {
        vectors.build()
    }

    /// Gives each target a finite weight that is not negative, in place of 1.
    pub fn with_weights(self, weights: Vec<f64>) -> Result<Self> {
        check_length("weights", weights.len(), self.demand.floors.len(), "targets")?;
        check_amounts("weights", &weights)?;
        check_total("weights", weights.iter().sum::<f64>() * self.source.ceiling())?;
        Ok(Self { demand: Demand::new(Some(weights), self.demand.floors), ..self })
    }

    /// Says how well each target is served by what is already held. Only what the chosen items add to
    /// that counts: f(S) = Σⱼ weightⱼ · max(0, max_{i∈S} sᵢⱼ − heldⱼ).
    pub fn with_held(self, mut held: Vec<f64>) -> Result<Self> {
        check_length("held", held.len(), self.demand.floors.len(), "targets")?;
        check_amounts("held", &held)?;
        crate::kernel::raise(&mut held, &self.demand.floors);
        Ok(Self { demand: Demand::new(self.demand.weights, held), ..self })
    }
}

impl Objective for FacilityLocation<'_> {
    fn items(&self) -> usize {
        self.source.items()
    }

    fn is_submodular(&self) -> bool {
        true
    }

    fn state(&self) -> Box<dyn State + '_> {
        self.source.state(&self.demand)
    }

    fn gains_in_order(&self, order: &[usize]) -> Vec<f64> {
        self.gains_and_value(order).0
    }

    fn value(&self, set: &[usize]) -> f64 {
        self.gains_and_value(set).1
    }

    fn gains_and_value(&self, order: &[usize]) -> (Vec<f64>, f64) {
        let mut levels = self.demand.floors.clone();
        (self.source.serve(&self.demand, order, &mut levels), self.demand.value(&levels))
    }

    fn caveat(&self) -> Option<String> {
        self.precision.caveat()
    }

    /// Each target's level may be off, and so may what it holds already.
    fn error_bound(&self, _: usize) -> ErrorBound {
        let Demand { floors, .. } = &self.demand;
        let targets = if self.precision.error > 0.0 { 0..floors.len() } else { 0..0 };
        let weight: f64 =
            targets.map(|j| self.demand.weight(j) * if floors[j] > 0.0 { 2.0 } else { 1.0 }).sum();
        ErrorBound { arithmetic: 0.0, data: weight * self.precision.error }
    }

    fn total(&self) -> Option<f64> {
        self.source.total(&self.demand)
    }

    fn pass_work(&self) -> u64 {
        self.source.pass_work() as u64
    }

    fn relaxation(&self, _: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        self.source.relaxation(&self.demand)
    }

    fn approximable(&self) -> Option<&dyn Approximable> {
        self.source.sampler().map(|_| self as _)
    }

    fn scanning_state(&self) -> Box<dyn State + '_> {
        self.source.lists().map_or_else(|| self.state(), |lists| lists.state(&self.demand))
    }
}

impl Approximable for FacilityLocation<'_> {
    fn stand_in<'s>(&'s self, plan: &Plan<'_>) -> Arc<dyn Objective + 's> {
        self.source.sampler().expect("only a sampled objective is approximable").stand_in(&self.demand, plan)
    }

    fn alternatives(&self, set: &[usize]) -> Vec<usize> {
        self.source.sampler().map_or_else(Vec::new, |sampler| sampler.alternatives(&self.demand, set))
    }
}
