//! Facility location on distances: the similarity is far − d, and a set's distance comes from d itself.

use rayon::prelude::*;

use super::{Demand, FacilityLocation, Source};
use crate::data::with_entries;
use crate::error::{Error, Place, Result, check_total};
use crate::kernel::{self, Real, zeros};
use crate::numeric::sum;
use crate::objective::precision::{Precision, are_few, spacing};
use crate::objective::{TotalDistance, metric};
use crate::{Float, Matrix};

/// Entries in one task of a pass over a matrix.
const CHUNK: usize = 1 << 15;

/// The distance from an item to a target, in full precision.
type Between<'a> = dyn Fn(usize, usize) -> f64 + Send + Sync + 'a;

/// The distances behind the similarities.
pub(super) struct Distances<'a> {
    far: f64,
    between: Box<Between<'a>>,
    /// Each target's distance from what is already held.
    held: Option<Vec<f64>>,
}

impl<'a> Distances<'a> {
    pub(super) fn new(far: f64, between: impl Fn(usize, usize) -> f64 + Send + Sync + 'a) -> Self {
        Self { far, between: Box::new(between), held: None }
    }

    /// Notes each target's distance from what is held, and returns those as similarities.
    pub(super) fn hold(&mut self, mut held: Vec<f64>, precision: &mut Precision) -> Result<Vec<f64>> {
        if let Some((row, cause)) =
            held.iter().enumerate().find_map(|(row, &x)| Some((row, distance_flaw(x)?)))
        {
            return Err(Error::invalid_at("held", Place::Row(row), cause));
        }
        if !kernel::is_integral(&held) {
            precision.error = precision.error.max(f64::EPSILON * self.far);
        }
        held.iter_mut().zip(self.held.iter().flatten()).for_each(|(new, old)| *new = new.min(*old));
        Ok(self.held.insert(held).iter().map(|distance| (self.far - distance).max(0.0)).collect())
    }

    /// Each target's distance from the nearest of `set`. Only the items whose similarity is within twice
    /// its `error` of the best can be that, so only those are measured.
    pub(super) fn nearest(&self, source: &dyn Source, error: f64, set: &[usize], targets: usize) -> Vec<f64> {
        let mut levels = vec![0.0; targets];
        source.serve(&Demand::new(None, levels.clone()), set, &mut levels);
        levels.iter_mut().for_each(|level| *level = (*level - 2.0 * error).next_down());
        let contenders = source.above(set, &levels).transposed();
        let nearest = |target| {
            let distances = contenders.row(target).map(|(member, _)| (self.between)(set[member], target));
            distances.fold(f64::INFINITY, f64::min)
        };
        (0..targets).into_par_iter().with_min_len(512).map(nearest).collect()
    }
}

fn distance_flaw(distance: f64) -> Option<String> {
    match distance {
        f64::INFINITY => {
            Some("inf is not a finite number; give what is out of reach a large distance".into())
        }
        _ if distance < 0.0 => Some(format!("{distance} is negative, which no distance is")),
        _ => crate::error::flaw(distance),
    }
}

/// The longest distance, or NaN if one is negative or NaN, and whether all are whole numbers.
fn survey<T: Float>(distances: &[T]) -> (f64, bool) {
    let survey = |chunk: &[T]| {
        let mut peaks = [0.0; 256];
        chunk.chunks(peaks.len()).for_each(|piece| kernel::raise(&mut peaks, piece));
        let longest = if kernel::checked_sum(chunk).is_nan() {
            f64::NAN
        } else {
            peaks.into_iter().fold(0.0, f64::max)
        };
        (longest, kernel::is_integral(chunk))
    };
    let merge =
        |a: (f64, bool), b: (f64, bool)| (if a.0.is_nan() || a.0 > b.0 { a.0 } else { b.0 }, a.1 && b.1);
    distances.par_chunks(CHUNK).map(survey).reduce(|| (0.0, true), merge)
}

fn similarities<T: Real>(distances: &Matrix<'_>, far: f64) -> Result<Matrix<'static>> {
    fn fill<D: Float, T: Real>(distances: &[D], far: f64, out: &mut [T]) {
        out.par_chunks_mut(CHUNK).zip(distances.par_chunks(CHUNK)).for_each(|(out, distances)| {
            out.iter_mut()
                .zip(distances)
                .for_each(|(out, &distance)| *out = T::narrow(far - distance.into()));
        });
    }
    let mut out = zeros::<T>(distances.rows() * distances.columns());
    with_entries!(distances, |all| fill(all, far, &mut out));
    Matrix::new(out, distances.rows(), distances.columns())
}

pub(super) fn build(matrix: Matrix<'_>) -> Result<FacilityLocation<'_>> {
    let (rows, columns) = (matrix.rows(), matrix.columns());
    let (longest, is_whole) = with_entries!(matrix, |all| survey(all));
    if !longest.is_finite() {
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            if let Some(cause) = distance_flaw(matrix.get(row, column)) {
                return Err(Error::invalid_at("distances", Place::Cell(row, column), cause));
            }
        }
    }
    check_total("distances", 2.0 * longest * (rows * columns) as f64)?;
    let far = metric::far(longest, is_whole);
    let precision = Precision::of_distances(
        far,
        is_whole,
        are_few(&matrix, rows * columns, usize::MAX),
        |rounding| rounding * far,
        || spacing(rows, columns, |item, target| matrix.get(item, target)),
    );
    let held = if precision.is_single {
        similarities::<f32>(&matrix, far)
    } else {
        similarities::<f64>(&matrix, far)
    };
    let distances = Some(Distances::new(far, move |item, target| matrix.get(item, target)));
    Ok(FacilityLocation { precision, distances, ..FacilityLocation::from_similarity(held?)? })
}

impl FacilityLocation<'_> {
    /// The rounding error of the offset less a value. Sums of whole numbers have none.
    pub(super) fn offset_error(&self) -> f64 {
        let offset = self.offset();
        let is_whole =
            self.precision.error == 0.0 && self.demand.weights.as_deref().is_none_or(kernel::is_integral);
        if is_whole && offset < 2_f64.powi(53) { 0.0 } else { 4.0 * f64::EPSILON * offset }
    }
}

impl TotalDistance for FacilityLocation<'_> {
    fn offset(&self) -> f64 {
        let targets = self.demand.floors.len();
        self.distances.as_ref().map_or(0.0, |distances| self.demand.value(&vec![distances.far; targets]))
    }

    fn least_value(&self) -> f64 {
        // Every distance is more than far/256 below far, so any item gives that to each unserved target.
        let far = self.distances.as_ref().map_or(0.0, |distances| distances.far);
        let level = |&floor: &f64| if floor > 0.0 { floor } else { far };
        self.demand.value(&self.demand.floors.iter().map(level).collect::<Vec<_>>()) / 256.0
    }

    fn of(&self, set: &[usize]) -> Option<f64> {
        let distances =
            self.distances.as_ref().filter(|distances| distances.held.is_some() || !set.is_empty())?;
        let mut nearest =
            distances.nearest(self.source.as_ref(), self.precision.error, set, self.demand.floors.len());
        nearest.iter_mut().zip(distances.held.iter().flatten()).for_each(|(own, held)| *own = own.min(*held));
        Some(sum(nearest.into_iter().enumerate().map(|(j, distance)| self.demand.weight(j) * distance)))
    }
}
