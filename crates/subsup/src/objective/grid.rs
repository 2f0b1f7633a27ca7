//! A dense or a sparse matrix of amounts, for the objectives that take either.

use rayon::prelude::*;

use super::precision::Precision;
use super::similarity::Similarity;
use super::space::Space;
use crate::data::{Entries, with_entries};
use crate::error::{Error, Place, Result, check_total, flaw};
use crate::kernel::{checked_sum, for_each_above};
use crate::{Float, Matrix, Sparse};

/// The most bytes that a matrix computed from vectors may take.
const MEMORY_LIMIT: usize = 2 << 30;

/// Finite numbers that are not negative, with a row for each item.
#[derive(Debug, Clone)]
pub(super) enum Grid<'a> {
    Dense(Matrix<'a>),
    Sparse(Sparse<'a>),
}

impl<'a> Grid<'a> {
    /// Checks a dense matrix, and returns it with the sum of each row.
    pub(super) fn dense(input: &'static str, matrix: Matrix<'a>) -> Result<(Self, Vec<f64>)> {
        let grid = Self::Dense(matrix);
        let sums = grid.row_sums();
        if let Some(row) = sums.iter().position(|sum| !sum.is_finite()) {
            grid.check_row(input, row, flaw)?;
        }
        check_total(input, sums.iter().sum())?;
        Ok((grid, sums))
    }

    /// The similarity of each of `vectors` to each.
    pub(super) fn similarities(
        vectors: &Matrix<'_>,
        similarity: Similarity,
    ) -> Result<(Matrix<'static>, Precision)> {
        let (space, rows) = (Space::new(similarity, "vectors", vectors)?, vectors.rows());
        let precision = space.precision(vectors, vectors, MEMORY_LIMIT);
        let bytes = rows.saturating_mul(rows).saturating_mul(if precision.is_single { 4 } else { 8 });
        if bytes > MEMORY_LIMIT {
            return Err(Error::Unsupported(format!(
                "this objective needs the similarities of all pairs, {:.1} GB for {rows} items; give it sparse \
                 similarities, or use facility location, which needs no such matrix",
                bytes as f64 / 1e9
            )));
        }
        let matrix = match precision.is_single {
            true => Matrix::new(space.matrix::<f32>(vectors, None), rows, rows),
            false => Matrix::new(space.matrix::<f64>(vectors, None), rows, rows),
        };
        Ok((matrix?, precision))
    }

    pub(super) fn rows(&self) -> usize {
        match self {
            Self::Dense(matrix) => matrix.rows(),
            Self::Sparse(links) => links.rows(),
        }
    }

    pub(super) fn columns(&self) -> usize {
        match self {
            Self::Dense(matrix) => matrix.columns(),
            Self::Sparse(links) => links.columns(),
        }
    }

    /// The mean number of entries that a row stores.
    pub(super) fn row_length(&self) -> usize {
        match self {
            Self::Dense(matrix) => matrix.columns(),
            Self::Sparse(links) => links.links().div_ceil(links.rows().max(1)),
        }
    }

    /// Calls `visit` with the column and the value of each entry of `row` that is not 0.
    #[inline]
    pub(super) fn for_each(&self, row: usize, mut visit: impl FnMut(usize, f64)) {
        let visit = |(column, entry): (usize, f64)| {
            if entry != 0.0 {
                visit(column, entry);
            }
        };
        let span = row * self.columns()..(row + 1) * self.columns();
        match self {
            Self::Dense(matrix) => match matrix.entries() {
                Entries::Single(all) => all[span].iter().map(|&x| f64::from(x)).enumerate().for_each(visit),
                Entries::Double(all) => all[span].iter().copied().enumerate().for_each(visit),
            },
            Self::Sparse(links) => links.row(row).for_each(visit),
        }
    }

    /// Like [`for_each`](Self::for_each), for the entries above their column's level.
    pub(super) fn for_each_above(&self, row: usize, levels: &[f64], mut visit: impl FnMut(usize, f64)) {
        let span = row * self.columns()..(row + 1) * self.columns();
        match self {
            Self::Dense(matrix) => {
                let visit = |column| visit(column, matrix.get(row, column));
                with_entries!(matrix, |all| for_each_above(&all[span], levels, visit))
            }
            Self::Sparse(links) => {
                links.row(row).filter(|&(j, entry)| entry > levels[j]).for_each(|(j, entry)| visit(j, entry));
            }
        }
    }

    /// Fails at the first entry of `row` that `flaw` objects to.
    fn check_row(&self, input: &'static str, row: usize, flaw: impl Fn(f64) -> Option<String>) -> Result<()> {
        let mut first = None;
        self.for_each(row, |column, entry| {
            if first.is_none() {
                first = flaw(entry).map(|cause| Error::invalid_at(input, Place::Cell(row, column), cause));
            }
        });
        first.map_or(Ok(()), Err)
    }

    /// Checks that no entry is above 1.
    pub(super) fn check_probabilities(&self, input: &'static str) -> Result<()> {
        let flaw = |entry: f64| (entry > 1.0).then(|| format!("{entry} is not a probability: it is above 1"));
        (0..self.rows()).try_for_each(|row| self.check_row(input, row, flaw))
    }

    /// The sum of each row; not finite where an entry is negative or not finite.
    pub(super) fn row_sums(&self) -> Vec<f64> {
        let rows = (0..self.rows()).into_par_iter().with_min_len(1 + 50_000 / (self.row_length() + 1));
        let span = |row: usize| row * self.columns()..(row + 1) * self.columns();
        match self {
            Self::Dense(matrix) => {
                with_entries!(matrix, |all| rows.map(|row| checked_sum(&all[span(row)])).collect())
            }
            Self::Sparse(links) => {
                rows.map(|row| crate::numeric::sum(links.row(row).map(|link| link.1))).collect()
            }
        }
    }

    /// The sum of each column, added from the first row down.
    pub(super) fn column_sums(&self) -> Vec<f64> {
        fn add_rows<T: Float>(all: &[T], sums: &mut [f64]) {
            const STRIP: usize = 2048;
            let columns = sums.len();
            sums.par_chunks_mut(STRIP).enumerate().for_each(|(strip, sums)| {
                for row in all.chunks(columns) {
                    sums.iter_mut().zip(&row[strip * STRIP..]).for_each(|(sum, &entry)| *sum += entry.into());
                }
            });
        }
        let mut sums = vec![0.0; self.columns()];
        match self {
            Self::Dense(matrix) => with_entries!(matrix, |all| add_rows(all, &mut sums)),
            Self::Sparse(_) => {
                (0..self.rows()).for_each(|row| self.for_each(row, |j, entry| sums[j] += entry))
            }
        }
        sums
    }
}
