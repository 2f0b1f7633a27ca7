//! Facility location, over a dense matrix, sparse links, or vectors compared as they are needed.

mod dense;
mod distances;
mod graph;
mod nearest;
mod neighbours;
mod quantized;
mod rows;
mod scan;
mod sparse;
mod streamed;
mod vectors;

use std::sync::{Arc, OnceLock};

use dense::Dense;
use distances::Distances;
use nearest::Nearest;
use neighbours::NeighbourCache;
use scan::SortedLinks;
use sparse::{Linked, Links};
use streamed::Streamed;
pub use vectors::{Scale, Vectors};

use super::levels::{BatchedRows, Levels, StoredRows};
use super::precision::Precision;
use super::{Approximable, ErrorBound, Objective, Plan, TotalDistance};
use crate::error::{Result, check_amounts, check_length, check_total};
use crate::kernel;
use crate::numeric::{common_divisor, sum};
use crate::relaxation::{Relaxation, Scope};
use crate::{Matrix, Sparse, State};

/// Each target is served by the chosen item most like it: f(S) = Σⱼ weightⱼ · max_{i∈S} sᵢⱼ.
///
/// On [distances](Self::from_distances), or vectors with a [metric](Vectors::metric), it is the p-median
/// (k-medoids) problem.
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
    neighbours: NeighbourCache,
    distances: Option<Distances<'a>>,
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

    /// The relaxation on `rows`, with each level between its floor and its peak.
    fn relaxation<'s>(&'s self, rows: impl BatchedRows + 's, peaks: &'s [f64]) -> Box<dyn Relaxation + 's> {
        Box::new(Levels::new(rows, self.floors.clone(), 0.0, peaks, self.weights.as_deref()))
    }
}

/// Where the similarities come from.
trait Source: Send + Sync {
    fn items(&self) -> usize;

    /// The work of computing all gains once.
    fn pass_work(&self) -> usize;

    /// A number that no similarity exceeds.
    fn ceiling(&self) -> f64;

    fn state<'s>(&'s self, demand: &'s Demand) -> Box<dyn State + 's>;

    /// The gain of each of `order` in turn, as it raises the `levels`.
    fn serve(&self, demand: &Demand, order: &[usize], levels: &mut [f64]) -> Vec<f64>;

    /// The links sorted for local search, where they are few enough.
    fn lists(&self) -> Option<&SortedLinks> {
        None
    }

    /// The value of all items, unless that needs all similarities to be computed.
    fn total(&self, demand: &Demand) -> Option<f64>;

    fn relaxation<'s>(&'s self, demand: &'s Demand) -> Box<dyn Relaxation + 's>;

    fn swapping_state<'s>(&'s self, demand: &'s Demand) -> Option<Box<dyn State + 's>>;

    /// The similarities of each of `items` that are above their target's level, in a row of its own.
    fn above(&self, items: &[usize], levels: &[f64]) -> Sparse<'static>;

    /// Whether all similarities are whole numbers.
    fn is_integral(&self) -> bool {
        false
    }

    /// What builds the stand-in, if sets are to be chosen on a sample of the similarities.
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
        Self {
            source: Box::new(source),
            demand,
            precision: Precision::default(),
            neighbours: NeighbourCache::default(),
            distances: None,
        }
    }

    /// Takes a row of similarities for each item, square or not, without copying it. They must be
    /// finite and not negative.
    pub fn from_similarity(similarity: Matrix<'a>) -> Result<Self> {
        let demand = Demand::new(None, vec![0.0; similarity.columns()]);
        Ok(Self::new(Dense::new(similarity, &demand)?, demand))
    }

    /// Takes a row of distances for each item, square or not. They must be finite and not negative.
    ///
    /// The best set then has the least total distance Σⱼ weightⱼ · min_{i∈S} dᵢⱼ. Results give that as
    /// their [`distance`](crate::Solution::distance), their gap is that of the distance, and a
    /// [target](crate::Goal::Target) is the most that it may be. Values are those of the similarities
    /// far − d, with far a little above the longest distance, which are held beside the distances.
    ///
    /// ```
    /// use subsup::{Matrix, Options, Problem, cost::Count, objective::FacilityLocation};
    ///
    /// let roads = Matrix::new(vec![0.0, 4.0, 9.0, 4.0, 0.0, 5.0, 9.0, 5.0, 0.0], 3, 3)?;
    /// let problem = Problem::new(FacilityLocation::from_distances(roads)?, Count)?;
    /// let depot = problem.maximize(1.0, &Options::default())?;
    /// assert_eq!((depot.selected, depot.distance, depot.distance_bound), (vec![1], Some(9.0), Some(9.0)));
    /// # Ok::<(), subsup::Error>(())
    /// ```
    pub fn from_distances(distances: Matrix<'a>) -> Result<Self> {
        distances::build(distances)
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
    ///
    /// For an objective on distances, these are each target's distance from what is held.
    pub fn with_held(mut self, mut held: Vec<f64>) -> Result<Self> {
        check_length("held", held.len(), self.demand.floors.len(), "targets")?;
        if let Some(distances) = &mut self.distances {
            held = distances.hold(held, &mut self.precision)?;
        }
        check_amounts("held", &held)?;
        kernel::raise(&mut held, &self.demand.floors);
        Ok(Self {
            demand: Demand::new(self.demand.weights, held),
            neighbours: NeighbourCache::default(),
            ..self
        })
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

    /// Each target's level may be off by the error of a similarity, and so may its floor.
    fn error_bound(&self, _: usize) -> ErrorBound {
        let Demand { floors, .. } = &self.demand;
        let targets = if self.precision.error > 0.0 { 0..floors.len() } else { 0..0 };
        let weight: f64 =
            targets.map(|j| self.demand.weight(j) * if floors[j] > 0.0 { 2.0 } else { 1.0 }).sum();
        ErrorBound { arithmetic: 0.0, data: weight * self.precision.error + self.offset_error() }
    }

    fn total(&self) -> Option<f64> {
        self.source.total(&self.demand)
    }

    fn pass_work(&self) -> u64 {
        self.source.pass_work() as u64
    }

    fn granularity(&self) -> f64 {
        let Demand { weights, floors, .. } = &self.demand;
        let is_integral = self.precision.error == 0.0
            && kernel::is_integral(floors)
            && (self.distances.is_some() || self.source.is_integral());
        if is_integral {
            weights.as_ref().map_or(1.0, |weights| common_divisor(weights.iter().copied()))
        } else {
            0.0
        }
    }

    fn relaxation(&self, scope: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        let demand = &self.demand;
        let Some(near) = self.neighbours.get(self.source.as_ref(), demand, scope) else {
            return Some(self.source.relaxation(demand));
        };
        let (lows, rows) = (near.cutoffs.clone(), Links::of_neighbours(near, demand));
        let peaks = super::cached(&demand.peaks, || {
            let mut peaks = lows.clone();
            (0..self.items()).for_each(|item| rows.raise(item, &mut peaks));
            peaks
        });
        let base = demand.value(&lows);
        Some(Box::new(Levels::new(rows, lows, base, peaks, demand.weights.as_deref())))
    }

    fn swapping_state(&self, scope: &Scope<'_>) -> Option<Box<dyn State + '_>> {
        match self.neighbours.get(self.source.as_ref(), &self.demand, scope) {
            Some(near) => {
                Some(Box::new(Nearest::new(Links::of_neighbours(near, &self.demand), &self.demand)))
            }
            None => self.source.swapping_state(&self.demand),
        }
    }

    fn total_distance(&self) -> Option<&dyn TotalDistance> {
        self.distances.as_ref().map(|_| self as _)
    }

    fn approximable(&self) -> Option<&dyn Approximable> {
        self.source.sampler().map(|_| self as _)
    }

    fn scanning_state(&self) -> Box<dyn State + '_> {
        self.source.lists().map_or_else(|| self.state(), |lists| lists.state(&self.demand))
    }
}
