//! Embedding vectors, and computing their scores and similarities a block at a time.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::{BAND, Measure, Space};
use crate::Matrix;
use crate::kernel::{self, Packed, Real, zeros};
use crate::objective::metric::{self, EARTH_RADIUS, normalise, squared_length};
use crate::objective::sparse_vectors::{InvertedIndex, SparseVectors};
use crate::objective::{Metric, Similarity};

/// The columns of the whole matrix that are computed at a time, for dense and for sparse vectors.
const DENSE_STRIP: usize = 256;
const SPARSE_STRIP: usize = 2048;

/// Embedded rows, made ready to be the right factor of many products.
enum Factor<'s, T> {
    Dense(Packed<T>),
    Sparse(&'s SparseVectors, InvertedIndex<T>),
}

impl Space {
    /// Embeds `rows` of `vectors` as the left factor of the product.
    pub(crate) fn embed_items<T: Real>(
        &self,
        vectors: &Matrix<'_>,
        rows: impl Iterator<Item = usize>,
    ) -> Vec<T> {
        self.embed(vectors, rows, |half_square| [-half_square, 1.0])
    }

    /// Embeds `rows` of `vectors` as the right factor of the product.
    pub(crate) fn embed_targets<T: Real>(
        &self,
        vectors: &Matrix<'_>,
        rows: impl Iterator<Item = usize>,
    ) -> Vec<T> {
        self.embed(vectors, rows, |half_square| [1.0, -half_square])
    }

    fn embed<T: Real>(
        &self,
        vectors: &Matrix<'_>,
        rows: impl Iterator<Item = usize>,
        tail: impl Fn(f64) -> [f64; 2],
    ) -> Vec<T> {
        let mut embedded = Vec::with_capacity(rows.size_hint().0 * self.depth());
        let mut vector = vec![0.0; self.centre.len()];
        for row in rows {
            self.read(vectors, row, &mut vector);
            if self.is_gaussian() {
                vector.iter_mut().for_each(|x| *x *= self.scale);
            } else if self.measure.is_angular() && self.sparse.is_none() {
                normalise(&mut vector);
            }
            embedded.extend(vector.iter().map(|&x| T::narrow(x)));
            if self.is_gaussian() {
                embedded.extend(tail(squared_length(&vector) / 2.0).map(T::narrow));
            }
        }
        embedded
    }

    fn factor<T: Real>(&self, rows: &[T]) -> Factor<'_, T> {
        match &self.sparse {
            Some(vectors) => Factor::Sparse(vectors, vectors.index(rows)),
            None => Factor::Dense(Packed::new(rows, self.depth())),
        }
    }

    /// Writes the score of each embedded row of `left` (a row of `out`) with each of `right`. One side
    /// must be items and the other targets.
    pub(crate) fn scores<T: Real>(&self, left: &[T], right: &[T], out: &mut [T]) {
        self.scores_with(left, &self.factor(right), out);
    }

    /// Like [`scores`](Self::scores), with as many rows of `right` as `out` has columns.
    fn scores_with<T: Real>(&self, left: &[T], right: &Factor<'_, T>, out: &mut [T]) {
        match right {
            Factor::Dense(right) => right.sums(self.measure.term(), left, out),
            Factor::Sparse(vectors, right) => vectors.products(left, right, out),
        }
        match (self.measure, right) {
            (Measure::Distance(Metric::Haversine), Factor::Dense(right)) => self.arcs(left, right, out),
            (Measure::Distance(Metric::Euclidean | Metric::Manhattan), _) => {
                out.iter_mut().for_each(|x| *x = T::default() - *x);
            }
            _ => {}
        }
    }

    /// Turns squared chords into minus the lengths of their great circles.
    fn arcs<T: Real>(&self, left: &[T], right: &Packed<T>, out: &mut [T]) {
        let columns = out.len().checked_div(left.len() / 3).unwrap_or(0);
        for (x, out) in left.chunks(3).zip(out.chunks_mut(columns.max(1))) {
            for (j, score) in out.iter_mut().enumerate() {
                let square: f64 = (*score).into();
                // Beyond a quarter of the circle, the chord to the antipode is the better conditioned.
                *score = T::narrow(if square <= 2.0 * EARTH_RADIUS * EARTH_RADIUS {
                    -metric::arc(square.sqrt())
                } else {
                    let parts = x.iter().zip(right.vector(j)).zip(&self.centre);
                    let sums = parts.map(|((&x, y), centre)| x.into() + y.into() + 2.0 * centre);
                    metric::arc(sums.map(|sum| sum * sum).sum::<f64>().sqrt()) - PI * EARTH_RADIUS
                });
            }
        }
    }

    /// Turns scores into similarities.
    pub(crate) fn to_similarities<T: Real>(&self, scores: &mut [T]) {
        let (zero, one, top) = (T::default(), T::narrow(1.0), T::narrow(self.ceiling()));
        let at_least = |x: T, floor: T| if x > floor { x } else { floor };
        let at_most = |x: T, ceiling: T| if x < ceiling { x } else { ceiling };
        let scores = scores.iter_mut();
        match self.measure {
            Measure::Similarity(Similarity::Dot) => scores.for_each(|x| *x = at_least(*x, zero)),
            Measure::Similarity(Similarity::Cosine) => {
                scores.for_each(|x| *x = at_most(at_least(*x, zero), one))
            }
            Measure::Similarity(Similarity::Gaussian { .. }) => {
                scores.for_each(|x| *x = at_most(*x, zero).exp())
            }
            Measure::Distance(Metric::Euclidean) => {
                scores.for_each(|x| *x = at_least(top - (zero - *x).sqrt(), zero))
            }
            Measure::Distance(Metric::Cosine) => {
                scores.for_each(|x| *x = at_least(top - one + at_most(*x, one), zero));
            }
            Measure::Distance(Metric::Manhattan | Metric::Haversine) => {
                scores.for_each(|x| *x = at_least(top + *x, zero))
            }
        }
    }

    /// Writes the similarity of each embedded item (a row of `out`) to each embedded target.
    pub(crate) fn compare<T: Real>(&self, items: &[T], targets: &[T], out: &mut [T]) {
        self.scores(items, targets, out);
        self.to_similarities(out);
    }

    /// The whole matrix of similarities, with a row for each item. Without `targets` it is that of the
    /// items to each other, and only its lower triangle is computed.
    pub(crate) fn matrix<T: Real>(&self, items: &Matrix<'_>, targets: Option<&Matrix<'_>>) -> Vec<T> {
        let (is_symmetric, targets) = (targets.is_none(), targets.unwrap_or(items));
        let (columns, width) =
            (targets.rows(), if self.sparse.is_some() { SPARSE_STRIP } else { DENSE_STRIP });
        let strip = |first| self.factor(&self.embed_targets::<T>(targets, first..columns.min(first + width)));
        let strips: Vec<_> = (0..columns).into_par_iter().step_by(width).map(strip).collect();
        let mut matrix = zeros(items.rows() * columns);
        let bands = matrix.par_chunks_mut(BAND * columns.max(1)).enumerate();
        // The longest bands of a triangle go first, so that the threads end together.
        bands.rev().with_max_len(1).for_each(|(band, out)| {
            let rows = band * BAND..band * BAND + out.len() / columns;
            let end = if is_symmetric { rows.end } else { columns };
            let left = self.embed_items(items, rows.clone());
            let mut block = vec![T::default(); rows.len() * width.min(end)];
            for (first, strip) in (0..end).step_by(width).zip(&strips) {
                let count = width.min(end - first);
                let block = &mut block[..rows.len() * count];
                self.scores_with(&left, strip, block);
                self.to_similarities(block);
                for (out, row) in out.chunks_mut(columns).zip(block.chunks(count)) {
                    out[first..first + count].copy_from_slice(row);
                }
            }
        });
        if is_symmetric {
            kernel::mirror(&mut matrix, columns, BAND);
        }
        matrix
    }
}
