//! From vectors to facility location: the whole matrix where it fits, and blocks of it where not.

use super::distances::Distances;
use super::{Demand, FacilityLocation, Streamed};
use crate::error::{Error, Result, check_total};
use crate::kernel::Real;
use crate::objective::precision::Precision;
use crate::objective::space::{Measure, Space};
use crate::objective::sparse_vectors::{SparseVectors, serials};
use crate::objective::{Metric, Similarity};
use crate::{Matrix, Sparse};

/// Whether a set may be chosen on a sample of the similarities. Its reported value is the true one
/// either way.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Scale {
    /// [`Exact`](Self::Exact) if the matrix fits the memory limit, else [`Sampled`](Self::Sampled).
    #[default]
    Auto,
    /// Use every similarity. If the matrix does not fit, compute its rows each time they are needed.
    Exact,
    /// Choose among a sample of the items, on a graph that links each target to its nearest.
    Sampled,
}

impl Scale {
    /// Each variant, with the name by which the command, problem files and Python know it.
    pub const NAMES: &[(&str, Self)] =
        &[("auto", Self::Auto), ("exact", Self::Exact), ("sampled", Self::Sampled)];
}

/// The vectors behind a [`FacilityLocation`], and how to compare them.
///
/// Similarities are held as `f32`, unless they are few (2²⁴ pairs of `f64` vectors, 2²² of `f32` ones) or
/// `f32` would keep fewer than about five digits. Bounds allow for the rounding.
#[derive(Debug, Clone)]
pub struct Vectors<'a> {
    items: Input<'a>,
    targets: Option<Input<'a>>,
    held: Option<Input<'a>>,
    measure: Measure,
    scale: Scale,
    memory_limit: usize,
}

/// Vectors as they were given.
#[derive(Debug, Clone)]
enum Input<'a> {
    Dense(Matrix<'a>),
    Sparse(Sparse<'a>),
}

/// Checked vectors, as the rows that their space reads.
struct Checked<'a> {
    space: Space,
    items: Matrix<'a>,
    targets: Option<Matrix<'a>>,
    held: Option<Matrix<'a>>,
}

impl<'a> Vectors<'a> {
    /// Each row is both an item and a target, compared by cosine.
    pub fn new(items: Matrix<'a>) -> Self {
        Self::of(Input::Dense(items))
    }

    /// Like [`new`](Self::new), for sparse vectors such as TF-IDF, which stay sparse. They can be compared
    /// by cosine, as a similarity or a metric, and by dot product.
    pub fn sparse(items: Sparse<'a>) -> Self {
        Self::of(Input::Sparse(items))
    }

    fn of(items: Input<'a>) -> Self {
        let measure = Measure::Similarity(Similarity::Cosine);
        Self { items, targets: None, held: None, measure, scale: Scale::Auto, memory_limit: 1 << 30 }
    }

    /// Compares them in another way.
    pub fn similarity(self, similarity: Similarity) -> Self {
        Self { measure: Measure::Similarity(similarity), ..self }
    }

    /// Compares them by distance, in place of a similarity. Results are then as for
    /// [`FacilityLocation::from_distances`].
    pub fn metric(self, metric: Metric) -> Self {
        Self { measure: Measure::Distance(metric), ..self }
    }

    /// Serves these `queries`, and not the items themselves.
    pub fn towards(self, queries: Matrix<'a>) -> Self {
        Self { targets: Some(Input::Dense(queries)), ..self }
    }

    /// Like [`towards`](Self::towards), for [sparse](Self::sparse) items.
    pub fn towards_sparse(self, queries: Sparse<'a>) -> Self {
        Self { targets: Some(Input::Sparse(queries)), ..self }
    }

    /// Counts only what the chosen items add to these vectors, which are already held.
    pub fn holding(self, held: Matrix<'a>) -> Self {
        Self { held: Some(Input::Dense(held)), ..self }
    }

    /// Like [`holding`](Self::holding), for [sparse](Self::sparse) items.
    pub fn holding_sparse(self, held: Sparse<'a>) -> Self {
        Self { held: Some(Input::Sparse(held)), ..self }
    }

    /// Forces the exact or the sampled path.
    pub fn scale(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    /// The most bytes that the whole matrix of similarities may take. Default: 1 GiB.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    pub(super) fn build(self) -> Result<FacilityLocation<'a>> {
        let checked = match &self.items {
            Input::Dense(items) => self.check_dense(items)?,
            Input::Sparse(items) => self.check_sparse(items)?,
        };
        let Checked { space, items, targets, .. } = &checked;
        let targets = targets.as_ref().unwrap_or(items);
        check_total("vectors", space.ceiling() * targets.rows() as f64)?;
        match space.precision(items, targets, self.memory_limit) {
            precision if precision.is_single => self.build_in::<f32>(checked, precision),
            precision => self.build_in::<f64>(checked, precision),
        }
    }

    fn check_dense(&self, items: &Matrix<'a>) -> Result<Checked<'a>> {
        let dense = |input, rows: &Option<Input<'a>>| match rows {
            Some(Input::Sparse(_)) => {
                Err(Error::invalid(input, "these vectors are sparse, and the items dense"))
            }
            Some(Input::Dense(rows)) => Ok(Some(rows.clone())),
            None => Ok(None),
        };
        let (targets, held) = (dense("queries", &self.targets)?, dense("held", &self.held)?);
        let (input, first) = targets.as_ref().map_or(("vectors", items), |queries| ("queries", queries));
        let mut space = Space::with_measure(self.measure, input, first)?;
        if targets.is_some() {
            space.include("vectors", items)?;
        }
        if let Some(held) = &held {
            space.include("held", held)?;
        }
        Ok(Checked { space, items: items.clone(), targets, held })
    }

    fn check_sparse(&self, items: &Sparse<'a>) -> Result<Checked<'a>> {
        if !self.measure.is_angular() && self.measure != Measure::Similarity(Similarity::Dot) {
            let cause = "sparse vectors are compared only by cosine or dot product; make them dense";
            return Err(Error::invalid("vectors", cause));
        }
        let (mut inputs, mut count) = (vec![("vectors", items)], items.rows());
        let mut more = [None, None];
        for ((input, rows), slot) in
            [("queries", &self.targets), ("held", &self.held)].into_iter().zip(&mut more)
        {
            match rows {
                Some(Input::Dense(_)) => {
                    return Err(Error::invalid(input, "these vectors are dense, and the items sparse"));
                }
                Some(Input::Sparse(rows)) => {
                    *slot = Some(serials(count..count + rows.rows())?);
                    count += rows.rows();
                    inputs.push((input, rows));
                }
                None => {}
            }
        }
        let space = Space::of_sparse(self.measure, SparseVectors::new(&inputs, self.measure.is_angular())?);
        let [targets, held] = more;
        Ok(Checked { space, items: serials(0..items.rows())?, targets, held })
    }

    fn build_in<T: Real>(&self, checked: Checked<'a>, precision: Precision) -> Result<FacilityLocation<'a>> {
        let Checked { space, items, targets: queries, held } = checked;
        let targets = queries.clone().unwrap_or_else(|| items.clone());
        let (rows, columns) = (items.rows(), targets.rows());
        let distances = |items: &Matrix<'a>| {
            let (space, items, targets) = (space.clone(), items.clone(), targets.clone());
            let (far, between) =
                (space.far(), move |item, target| space.distance((&items, item), (&targets, target)));
            matches!(self.measure, Measure::Distance(_)).then(|| Distances::new(far, between))
        };
        let held = held.filter(|held| held.rows() > 0).map(|held| {
            let all: Vec<usize> = (0..held.rows()).collect();
            match (distances(&held), Streamed::<T>::new(space.clone(), held, Some(targets.clone()))) {
                (Some(distances), source) => distances.nearest(&source, precision.error, &all, columns),
                (None, source) => source.peaks(),
            }
        });
        let distances = distances(&items);
        let fits = rows.saturating_mul(columns).saturating_mul(size_of::<T>()) <= self.memory_limit;
        let objective = if fits && self.scale != Scale::Sampled {
            let matrix = space.matrix::<T>(&items, queries.as_ref());
            FacilityLocation::from_similarity(Matrix::new(matrix, rows, columns)?)?
        } else {
            let source = Streamed::<T>::new(space, items, queries).sampled(self.scale != Scale::Exact);
            FacilityLocation::new(source, Demand::new(None, vec![0.0; columns]))
        };
        held.into_iter()
            .try_fold(FacilityLocation { precision, distances, ..objective }, FacilityLocation::with_held)
    }
}
