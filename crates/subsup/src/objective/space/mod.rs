//! How vectors are compared: checking them, fitting a centre and a scale, and bounding the rounding.

mod scores;

use std::sync::Arc;

use rayon::prelude::*;

use super::metric::{self, EARTH_RADIUS, Metric, squared_length};
use super::precision::{Precision, are_few, rounding, spacing};
use super::similarity::Similarity;
use super::sparse_vectors::{DIGITS, SparseVectors};
use crate::Matrix;
use crate::data::{Entries, with_entries};
use crate::error::{Error, Place, Result};
use crate::kernel::{self, Term};

/// How vectors are compared.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Measure {
    Similarity(Similarity),
    /// The similarity is [far](Space::far) less the distance.
    Distance(Metric),
}

impl Measure {
    /// Whether only a vector's direction counts.
    pub(super) fn is_angular(self) -> bool {
        matches!(self, Self::Similarity(Similarity::Cosine) | Self::Distance(Metric::Cosine))
    }

    /// What the kernel sums over two embedded rows.
    fn term(self) -> Term {
        match self {
            Self::Distance(Metric::Euclidean | Metric::Haversine) => Term::SquaredDifference,
            Self::Distance(Metric::Manhattan) => Term::AbsoluteDifference,
            Self::Distance(Metric::Cosine) | Self::Similarity(_) => Term::Product,
        }
    }
}

/// Embeds vectors as rows, and gives each pair of rows a *score* that rises with their similarity.
///
/// Cosine scales each vector to length 1. Gaussian centres and scales it, and appends two numbers so
/// that the dot product is −‖x − y‖²/2. The other metrics centre it, after haversine has put it on the
/// sphere. So one blocked kernel serves all kinds.
#[derive(Debug, Clone)]
pub(crate) struct Space {
    measure: Measure,
    centre: Vec<f64>,
    scale: f64,
    /// The largest squared length of a centred and scaled vector, in the 1-norm for Manhattan. It sets the
    /// size of the rounding errors in scores.
    max_square: f64,
    /// Whether all distances are whole numbers.
    is_whole: bool,
    /// The vectors, if they are sparse. The rows that stand for them are then their serial numbers.
    sparse: Option<Arc<SparseVectors>>,
}

/// Rows in one task of a pass over the vectors. It is a multiple of a tile's height.
const BAND: usize = 240;

fn read_row(vectors: &Matrix<'_>, row: usize, out: &mut [f64]) {
    let span = row * out.len()..(row + 1) * out.len();
    match vectors.entries() {
        Entries::Single(numbers) => out.iter_mut().zip(&numbers[span]).for_each(|(x, &y)| *x = y.into()),
        Entries::Double(numbers) => out.copy_from_slice(&numbers[span]),
    }
}

impl Space {
    /// Checks `targets`, and fits the centre and the bandwidth to them.
    pub(crate) fn new(similarity: Similarity, input: &'static str, targets: &Matrix<'_>) -> Result<Self> {
        Self::with_measure(Measure::Similarity(similarity), input, targets)
    }

    /// Like [`new`](Self::new), for a similarity or a distance.
    pub(super) fn with_measure(measure: Measure, input: &'static str, targets: &Matrix<'_>) -> Result<Self> {
        if targets.columns() == 0 {
            return Err(Error::invalid(input, "the vectors have no columns"));
        }
        let length = if measure == Measure::Distance(Metric::Haversine) { 3 } else { targets.columns() };
        let is_whole = measure == Measure::Distance(Metric::Manhattan);
        let mut space =
            Self { measure, centre: vec![0.0; length], scale: 1.0, max_square: 0.0, is_whole, sparse: None };
        space.include(input, targets)?;
        if measure.is_angular() || measure == Measure::Similarity(Similarity::Dot) {
            return Ok(space);
        }
        let (count, mut vector) = (targets.rows().max(1) as f64, vec![0.0; length]);
        let mut centre = vector.clone();
        for row in 0..targets.rows() {
            space.read(targets, row, &mut vector);
            centre.iter_mut().zip(&vector).for_each(|(centre, x)| *centre += x / count);
        }
        space.centre = if space.is_whole { centre.into_iter().map(f64::round).collect() } else { centre };
        let total;
        (total, space.max_square) = space.spread(input, targets)?;
        if let Measure::Similarity(Similarity::Gaussian { bandwidth }) = measure {
            let fitted = if total > 0.0 { (total / count / 2.0).sqrt() } else { 1.0 };
            let bandwidth = bandwidth.unwrap_or(fitted);
            if !(bandwidth > 0.0 && bandwidth.is_finite()) {
                return Err(Error::invalid("bandwidth", format!("{bandwidth} is not a positive number")));
            }
            space.scale = bandwidth.recip();
            space.max_square = space.max_square * space.scale * space.scale;
            if space.max_square.is_nan() || space.max_square > 1e10 {
                let cause = format!("{bandwidth} is under 1/100,000 of the spread of the vectors");
                return Err(Error::invalid("bandwidth", cause));
            }
        }
        Ok(space)
    }

    /// A space of sparse vectors, for a measure that is their dot product.
    pub(super) fn of_sparse(measure: Measure, vectors: SparseVectors) -> Self {
        let (max_square, sparse) = (vectors.max_square, Some(Arc::new(vectors)));
        Self { measure, centre: vec![0.0; DIGITS], scale: 1.0, max_square, is_whole: false, sparse }
    }

    /// Checks more vectors that are to be compared with the targets, and widens the space to include them.
    pub(crate) fn include(&mut self, input: &'static str, vectors: &Matrix<'_>) -> Result<()> {
        if let Measure::Distance(metric) = self.measure {
            metric.check(input, vectors)?;
        }
        let (found, expected) = (vectors.columns(), self.centre.len());
        if found != expected && self.measure != Measure::Distance(Metric::Haversine) {
            let cause = format!("these vectors have {found} columns, and the targets have {expected}");
            return Err(Error::invalid(input, cause));
        }
        self.max_square = self.max_square.max(self.spread(input, vectors)?.1 * self.scale * self.scale);
        self.is_whole = self.is_whole && with_entries!(vectors, |all| kernel::is_integral(all));
        Ok(())
    }

    /// Reads a vector as a point that is measured from the centre.
    fn read(&self, vectors: &Matrix<'_>, row: usize, out: &mut [f64]) {
        match self.measure {
            Measure::Distance(Metric::Haversine) => {
                out.copy_from_slice(&metric::on_sphere(vectors.get(row, 0), vectors.get(row, 1)));
            }
            _ => read_row(vectors, row, out),
        }
        out.iter_mut().zip(&self.centre).for_each(|(x, centre)| *x -= centre);
    }

    /// Checks the entries, and returns the sum and the largest of the squared distances from the centre.
    fn spread(&self, input: &'static str, vectors: &Matrix<'_>) -> Result<(f64, f64)> {
        let square = |vector: &mut Vec<f64>, row| {
            self.read(vectors, row, vector);
            match self.measure.term() {
                Term::AbsoluteDifference => vector.iter().map(|x| x.abs()).sum::<f64>().powi(2),
                _ => squared_length(vector),
            }
        };
        let rows = (0..vectors.rows()).into_par_iter().with_min_len(BAND);
        let squares: Vec<f64> = rows.map_init(|| vec![0.0; self.centre.len()], square).collect();
        if let Some(row) = squares.iter().position(|square| square.is_nan() || *square > 1e280) {
            return Err(match (0..vectors.columns()).find(|&column| !vectors.get(row, column).is_finite()) {
                Some(column) => {
                    let cause = format!("{} is not a finite number", vectors.get(row, column));
                    Error::invalid_at(input, Place::Cell(row, column), cause)
                }
                None => Error::invalid_at(input, Place::Row(row), "the vector is too long; use larger units"),
            });
        }
        Ok((squares.iter().sum(), squares.iter().copied().fold(0.0, f64::max)))
    }

    /// The precision in which to hold the similarities of `items` to `targets`.
    ///
    /// That is `f64` where they are few, so that an answer can be proved optimal, or where `f32` would
    /// keep fewer than about five digits.
    pub(crate) fn precision(
        &self,
        items: &Matrix<'_>,
        targets: &Matrix<'_>,
        memory_limit: usize,
    ) -> Precision {
        let are_few = are_few(items, items.rows().saturating_mul(targets.rows()), memory_limit);
        // A sum of n terms is off by at most n roundings of the sum of their sizes.
        let terms = self.sparse.as_ref().map_or(self.depth(), |vectors| vectors.longest) as f64;
        let (suits_single, size) = match self.measure {
            Measure::Similarity(Similarity::Cosine) => (true, 1.0),
            Measure::Similarity(Similarity::Dot) => {
                ((1e-20..1e30).contains(&self.max_square), self.max_square)
            }
            Measure::Similarity(Similarity::Gaussian { .. }) => {
                (self.max_square < 200.0, 2.0 * self.max_square + 1.0)
            }
            Measure::Distance(metric) => {
                let far = self.far();
                let error = |rounding: f64| match metric {
                    // The square root halves the sum's relative error.
                    Metric::Euclidean => (terms / 2.0 + 6.0) * rounding * far,
                    Metric::Manhattan => (terms + 5.0) * rounding * far,
                    Metric::Cosine => (terms + 12.0) * rounding,
                    Metric::Haversine => 16.0 * rounding * far + 32.0 * f64::EPSILON * EARTH_RADIUS,
                };
                let between = |item, target| self.distance((items, item), (targets, target));
                let spacing = || spacing(items.rows(), targets.rows(), between);
                return Precision::of_distances(far, self.is_whole, are_few, error, spacing);
            }
        };
        let is_single = suits_single && !are_few;
        Precision {
            is_single,
            is_narrowed: is_single && matches!(items.entries(), Entries::Double(_)),
            error: (terms + 4.0) * rounding(is_single) * size,
        }
    }

    fn is_gaussian(&self) -> bool {
        matches!(self.measure, Measure::Similarity(Similarity::Gaussian { .. }))
    }

    /// For the Gaussian, the largest distance from the centre, in bandwidths; else 0.
    pub(crate) fn radius(&self) -> f64 {
        if self.is_gaussian() { self.max_square.sqrt() } else { 0.0 }
    }

    /// Whether no vector is more similar to another than to itself.
    pub(crate) fn peaks_at_self(&self) -> bool {
        self.measure != Measure::Similarity(Similarity::Dot)
    }

    /// The vectors, if they are sparse. Embedded rows are then serial numbers, which cannot be averaged.
    pub(super) fn sparse(&self) -> Option<&SparseVectors> {
        self.sparse.as_deref()
    }

    /// A number that no similarity exceeds by more than rounding.
    pub(crate) fn ceiling(&self) -> f64 {
        match self.measure {
            Measure::Similarity(Similarity::Dot) => self.max_square,
            Measure::Similarity(_) => 1.0,
            Measure::Distance(_) => self.far(),
        }
    }

    /// For a metric, the similarity at the distance 0. It is above all distances.
    pub(super) fn far(&self) -> f64 {
        let diameter = 2.0 * self.max_square.sqrt();
        let longest = match self.measure {
            Measure::Distance(Metric::Cosine) => 2.0,
            Measure::Distance(Metric::Haversine) => metric::arc(diameter),
            _ => diameter,
        };
        metric::far(longest, self.is_whole)
    }

    /// The distance between two rows in full precision, or NaN if the measure is no metric.
    pub(super) fn distance(&self, x: (&Matrix<'_>, usize), y: (&Matrix<'_>, usize)) -> f64 {
        let [mut x, mut y] = [x, y].map(|(vectors, row)| {
            let mut vector = vec![0.0; vectors.columns()];
            read_row(vectors, row, &mut vector);
            vector
        });
        match (self.measure, &self.sparse) {
            (Measure::Distance(_), Some(vectors)) => vectors.cosine_distance(&x, &y),
            (Measure::Distance(metric), None) => metric.between(&mut x, &mut y),
            (Measure::Similarity(_), _) => f64::NAN,
        }
    }

    /// The length of an embedded row.
    pub(crate) fn depth(&self) -> usize {
        self.centre.len() + if self.is_gaussian() { 2 } else { 0 }
    }

    /// The work of one similarity, in steps of about a nanosecond.
    pub(crate) fn pair_work(&self) -> usize {
        match (self.measure, &self.sparse) {
            (_, Some(_)) => 4,
            (Measure::Distance(Metric::Haversine), _) => 8,
            _ => self.depth() / 32 + 1,
        }
    }
}
