//! From vectors to facility location: the whole matrix where it fits, and blocks of it where not.

use super::{Demand, FacilityLocation, Streamed};
use crate::Matrix;
use crate::error::{Result, check_total};
use crate::kernel::Real;
use crate::objective::similarity::{Similarity, Space};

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
    items: Matrix<'a>,
    targets: Option<Matrix<'a>>,
    held: Option<Matrix<'a>>,
    similarity: Similarity,
    scale: Scale,
    memory_limit: usize,
}

impl<'a> Vectors<'a> {
    /// Each row is both an item and a target, compared by cosine.
    pub fn new(items: Matrix<'a>) -> Self {
        let memory_limit = 1 << 30;
        Self {
            items,
            targets: None,
            held: None,
            similarity: Similarity::Cosine,
            scale: Scale::Auto,
            memory_limit,
        }
    }

    /// Compares them in another way.
    pub fn similarity(self, similarity: Similarity) -> Self {
        Self { similarity, ..self }
    }

    /// Serves these `queries`, and not the items themselves.
    pub fn towards(self, queries: Matrix<'a>) -> Self {
        Self { targets: Some(queries), ..self }
    }

    /// Counts only what the chosen items add to these vectors, which are already held.
    pub fn holding(self, held: Matrix<'a>) -> Self {
        Self { held: Some(held), ..self }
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
        let (input, targets) =
            self.targets.as_ref().map_or(("vectors", &self.items), |queries| ("queries", queries));
        let mut space = Space::new(self.similarity, input, targets)?;
        if self.targets.is_some() {
            space.admit("vectors", &self.items)?;
        }
        if let Some(held) = &self.held {
            space.admit("held", held)?;
        }
        check_total("vectors", space.ceiling() * targets.rows() as f64)?;
        let precision =
            space.precision(&self.items, self.items.rows().saturating_mul(targets.rows()), self.memory_limit);
        let objective =
            if precision.is_single { self.build_in::<f32>(space) } else { self.build_in::<f64>(space) };
        Ok(FacilityLocation { precision, ..objective? })
    }

    fn build_in<T: Real>(self, space: Space) -> Result<FacilityLocation<'a>> {
        let targets = self.targets.clone().unwrap_or_else(|| self.items.clone());
        let (rows, columns) = (self.items.rows(), targets.rows());
        let fits = rows.saturating_mul(columns).saturating_mul(size_of::<T>()) <= self.memory_limit;
        let floors =
            self.held.map(|held| Streamed::<T>::new(space.clone(), held, Some(targets.clone())).peaks());
        let objective = if fits && self.scale != Scale::Sampled {
            FacilityLocation::from_similarity(Matrix::new(
                space.matrix::<T>(&self.items, &targets),
                rows,
                columns,
            )?)?
        } else {
            let source =
                Streamed::<T>::new(space, self.items, self.targets).sampled(self.scale != Scale::Exact);
            FacilityLocation::new(source, Demand::new(None, vec![0.0; columns]))
        };
        match floors {
            Some(floors) => objective.with_held(floors),
            None => Ok(objective),
        }
    }
}
