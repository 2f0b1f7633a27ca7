//! Sparse vectors, and their dot products through an inverted index.
//!
//! Blocks of vectors are handed round as dense rows. So a sparse vector is stored here once, and stands in
//! a block as its *serial number*, split into two entries that `f32` holds exactly.

use std::ops::Range;

use rayon::prelude::*;

use super::metric::{normalise, squared_length};
use crate::error::{Error, Place, Result};
use crate::kernel::{Real, TopK};
use crate::{Matrix, Sparse};

/// A serial number has this many digits, in this base.
pub(super) const DIGITS: usize = 2;
const BASE: usize = 1 << 16;

/// A sum of vectors is cut to this many of its largest entries, which keeps its products quick.
const SUM_ENTRIES: usize = 256;

#[derive(Debug)]
pub(super) struct SparseVectors {
    /// Each row in ascending order, over the columns that are in use.
    rows: Sparse<'static>,
    /// The most entries in a row.
    pub(super) longest: usize,
    /// The largest squared length of a row.
    pub(super) max_square: f64,
}

/// For each column, the vectors of a block that have it, and their entries.
pub(super) struct InvertedIndex<T> {
    starts: Vec<usize>,
    postings: Vec<(u32, T)>,
}

impl<T> InvertedIndex<T> {
    fn postings(&self, column: usize) -> &[(u32, T)] {
        &self.postings[self.starts[column]..self.starts[column + 1]]
    }
}

pub(super) fn serial<T: Real>(digits: &[T]) -> usize {
    digits[0].into() as usize * BASE + digits[1].into() as usize
}

/// The dense rows that stand for these vectors.
pub(super) fn serials(span: Range<usize>) -> Result<Matrix<'static>> {
    let digits = span.clone().flat_map(|serial| [serial / BASE, serial % BASE].map(|digit| digit as f64));
    Matrix::new(digits.collect::<Vec<_>>(), span.len(), DIGITS)
}

impl SparseVectors {
    /// Numbers the rows of all `inputs` in turn, and scales them to length 1 if they are to be `unit` vectors.
    pub(super) fn new(inputs: &[(&'static str, &Sparse<'_>)], unit: bool) -> Result<Self> {
        let (mut starts, mut columns, mut values) = (vec![0], Vec::new(), Vec::new());
        let (mut longest, mut max_square, mut entries) = (0, 0.0_f64, Vec::new());
        for &(input, vectors) in inputs {
            let (found, expected) = (vectors.columns(), inputs[0].1.columns());
            if found == 0 {
                return Err(Error::invalid(input, "the vectors have no columns"));
            } else if found != expected {
                let cause = format!("these vectors have {found} columns, and the items have {expected}");
                return Err(Error::invalid(input, cause));
            }
            for row in 0..vectors.rows() {
                entries.clear();
                entries.extend(vectors.row(row).filter(|entry| entry.1 != 0.0));
                entries.sort_unstable_by_key(|entry| entry.0);
                columns.extend(entries.iter().map(|entry| entry.0 as u32));
                values.extend(entries.iter().map(|entry| entry.1));
                let vector = &mut values[columns.len() - entries.len()..];
                let square = squared_length(vector);
                if square > 1e280 {
                    return Err(Error::invalid_at(
                        input,
                        Place::Row(row),
                        "the vector is too long; use larger units",
                    ));
                } else if unit {
                    normalise(vector);
                }
                (longest, max_square) = (longest.max(entries.len()), max_square.max(square));
                starts.push(columns.len());
            }
        }
        // An index has a slot for each column, and hashed features leave most of theirs unused.
        let mut count = inputs[0].1.columns();
        if count > columns.len() / 4 {
            let mut used = columns.clone();
            used.sort_unstable();
            used.dedup();
            columns
                .iter_mut()
                .for_each(|column| *column = used.partition_point(|other| other < column) as u32);
            count = used.len();
        }
        Ok(Self { rows: Sparse::owning(count, starts, columns, Some(values)), longest, max_square })
    }

    /// Indexes a block of vectors.
    pub(super) fn index<T: Real>(&self, block: &[T]) -> InvertedIndex<T> {
        let (view, mut starts) = (self.rows.view(), vec![0; self.rows.columns() + 2]);
        let rows = || block.chunks(DIGITS).map(serial);
        rows().flat_map(|row| view.targets(row)).for_each(|&column| starts[column as usize + 2] += 1);
        (2..starts.len()).for_each(|column| starts[column] += starts[column - 1]);
        let mut postings = vec![(0, T::default()); starts[starts.len() - 1]];
        for (position, row) in (0..).zip(rows()) {
            for (column, value) in view.links(row) {
                postings[starts[column + 1]] = (position, T::narrow(value));
                starts[column + 1] += 1;
            }
        }
        InvertedIndex { starts, postings }
    }

    /// Sets `out[i][j]` to the dot product of vector i of `left` and indexed vector j, for as many j as
    /// `out` has columns (Gustavson, 1978).
    pub(super) fn products<T: Real>(&self, left: &[T], right: &InvertedIndex<T>, out: &mut [T]) {
        let columns = out.len().checked_div(left.len() / DIGITS).unwrap_or(0);
        out.fill(T::default());
        for (row, out) in left.chunks(DIGITS).map(serial).zip(out.chunks_mut(columns.max(1))) {
            for (column, x) in self.rows.row(row) {
                let x = T::narrow(x);
                for &(position, y) in right.postings(column) {
                    let Some(sum) = out.get_mut(position as usize) else { break };
                    *sum = *sum + x * y;
                }
            }
        }
    }

    /// For each cluster of (serial number, weight), the `keep` of `block` that have about the highest dot
    /// products with its weighted sum.
    pub(super) fn nearest_to_sums<T: Real>(
        &self,
        clusters: &[Vec<(usize, f64)>],
        block: &[T],
        keep: usize,
    ) -> Vec<usize> {
        let index = self.index(block);
        let nearest = |cluster: &Vec<(usize, f64)>| {
            let mut sum = vec![0.0; self.rows.columns()];
            for &(row, weight) in cluster {
                self.rows.row(row).for_each(|(column, value)| sum[column] += weight * value);
            }
            let mut largest = TopK::new(SUM_ENTRIES);
            largest.offer(&sum, 0);
            let (mut scores, mut top) = (vec![0.0; block.len() / DIGITS], TopK::new(keep));
            for &(x, column) in largest.finish().iter().filter(|entry| entry.0 > 0.0) {
                index
                    .postings(column as usize)
                    .iter()
                    .for_each(|&(at, y)| scores[at as usize] += x * y.into());
            }
            top.offer(&scores, 0);
            top.finish().iter().map(|entry| entry.1 as usize).collect::<Vec<_>>()
        };
        clusters.par_iter().filter(|cluster| !cluster.is_empty()).flat_map_iter(nearest).collect()
    }

    /// The cosine distance between two unit vectors, in full precision.
    pub(super) fn cosine_distance(&self, x: &[f64], y: &[f64]) -> f64 {
        let (x, mut y) = (self.rows.row(serial(x)), self.rows.row(serial(y)).peekable());
        if x.len() == 0 || y.len() == 0 {
            return 1.0;
        }
        let mut square = 0.0;
        for (column, value) in x {
            while let Some((_, alone)) = y.next_if(|other| other.0 < column) {
                square += alone * alone;
            }
            square += (value - y.next_if(|other| other.0 == column).map_or(0.0, |other| other.1)).powi(2);
        }
        (square + y.map(|(_, alone)| alone * alone).sum::<f64>()) / 2.0
    }
}
