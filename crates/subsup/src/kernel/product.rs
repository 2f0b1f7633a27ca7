//! Matrix products and their like: a sum over the entries of each pair of vectors.
//!
//! One factor is packed once into panels that a [`Tile`] reads in order (Goto and van de Geijn, 2008). A
//! pair's sum does not depend on the block that it is computed in.

use std::ops::{Add, Mul, Sub};

use rayon::prelude::*;

use super::tile::{HEIGHT, Term, Tile, WIDEST};
use crate::Float;

/// A precision in which matrix products are computed.
pub(crate) trait Real: Float + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    fn narrow(number: f64) -> Self;

    fn exp(self) -> Self;

    fn sqrt(self) -> Self;

    /// The fastest loop that this processor can run.
    fn tile() -> Tile<Self>;
}

macro_rules! real {
    ($float:ty) => {
        impl Real for $float {
            #[inline(always)]
            fn narrow(number: f64) -> Self {
                number as $float
            }

            #[inline(always)]
            fn exp(self) -> Self {
                <$float>::exp(self)
            }

            #[inline(always)]
            fn sqrt(self) -> Self {
                <$float>::sqrt(self)
            }

            fn tile() -> Tile<Self> {
                Tile::<$float>::available().next().expect("the portable loop runs anywhere")
            }
        }
    };
}

real!(f32);
real!(f64);

/// The numbers of either precision that fill a cache line, or two.
const LINE: usize = 16;

/// The right factor of a product.
pub(crate) struct Packed<T> {
    tile: Tile<T>,
    depth: usize,
    numbers: Vec<T>,
    /// Where the panels start: at a cache line, so that no load straddles two.
    start: usize,
}

impl<T: Real> Packed<T> {
    /// Packs `vectors` of `depth` numbers each.
    pub(crate) fn new(vectors: &[T], depth: usize) -> Self {
        Self::for_tile(T::tile(), vectors, depth)
    }

    fn for_tile(tile: Tile<T>, vectors: &[T], depth: usize) -> Self {
        let size = tile.width * depth;
        let mut numbers = vec![T::default(); vectors.len().next_multiple_of(size) + LINE];
        let start = numbers.as_ptr().align_offset(64).min(LINE);
        for (panel, vectors) in numbers[start..].chunks_exact_mut(size).zip(vectors.chunks(size)) {
            for (first, piece) in (0..).step_by(4 * LINE).zip(panel.chunks_mut(4 * LINE * tile.width)) {
                for (j, vector) in vectors.chunks_exact(depth).enumerate() {
                    let slots = piece.chunks_exact_mut(tile.width);
                    slots.zip(&vector[first..]).for_each(|(across, &entry)| across[j] = entry);
                }
            }
        }
        Self { tile, depth, numbers, start }
    }

    /// The entries of one of the vectors.
    pub(crate) fn vector(&self, index: usize) -> impl Iterator<Item = T> {
        let width = self.tile.width;
        let first = self.start + index / width * width * self.depth + index % width;
        self.numbers[first..].iter().copied().step_by(width).take(self.depth)
    }

    /// Sets `out[i][j]` to the sum of `term` over vector i of `left` and packed vector j, for as many j as
    /// `out` has columns. It runs on the calling thread.
    pub(crate) fn sums(&self, term: Term, left: &[T], out: &mut [T]) {
        let (depth, width) = (self.depth, self.tile.width);
        let columns = out.len().checked_div(left.len() / depth).unwrap_or(0);
        let mut sums = [T::default(); HEIGHT * WIDEST];
        for first in (0..columns).step_by(width) {
            let panel = &self.numbers[self.start + first * depth..][..width * depth];
            let count = width.min(columns - first);
            for (left, out) in left.chunks(HEIGHT * depth).zip(out.chunks_mut(HEIGHT * columns)) {
                // A short tile repeats its last row.
                let rows = std::array::from_fn(|i| &left[(i * depth).min(left.len() - depth)..][..depth]);
                self.tile.sums(term, rows, panel, &mut sums);
                for (out, sums) in out.chunks_mut(columns).zip(sums.chunks(width)) {
                    out[first..first + count].copy_from_slice(&sums[..count]);
                }
            }
        }
    }
}

/// Completes a symmetric matrix, of which each `band` of rows is known up to the end of its diagonal block.
pub(crate) fn mirror<T: Real>(matrix: &mut [T], side: usize, band: usize) {
    let halves = matrix.chunks_mut(side.max(1)).enumerate();
    let (known, mut missing): (Vec<_>, Vec<_>) =
        halves.map(|(i, row)| row.split_at_mut(side.min((i / band + 1) * band))).unzip();
    missing.par_chunks_mut(band).with_max_len(1).enumerate().for_each(|(index, rows)| {
        let span = index * band..index * band + rows.len();
        let mut strip = vec![T::default(); 4 * LINE * rows.len()];
        for (first, sources) in (0..).step_by(4 * LINE).zip(known[span.end..].chunks(4 * LINE)) {
            for (source, copy) in sources.iter().zip(strip.chunks_exact_mut(span.len())) {
                copy.copy_from_slice(&source[span.clone()]);
            }
            for (i, row) in rows.iter_mut().enumerate() {
                let slots = row[first..first + sources.len()].iter_mut();
                slots.zip(strip.chunks_exact(span.len())).for_each(|(slot, copy)| *slot = copy[i]);
            }
        }
    });
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::numeric::random;

    /// Small whole numbers, whose sums are exact in any order.
    fn check<T: Real>(tile: Tile<T>) {
        let mut random = random(1, 0);
        for (rows, columns, depth) in
            [(1, 1, 1), (7, 65, 3), (13, 130, 70), (6, 64, 129), (0, 5, 2), (5, 0, 2)]
        {
            let mut draw = |count| (0..count).map(|_| T::narrow(random.random_range(-9..9).into())).collect();
            let (left, right): (Vec<T>, Vec<T>) = (draw(rows * depth), draw(columns * depth));
            let packed = Packed::for_tile(tile, &right, depth);
            assert!((0..columns).flat_map(|j| packed.vector(j)).eq(right.iter().copied()));
            for term in [Term::Product, Term::SquaredDifference, Term::AbsoluteDifference] {
                let each = |(&x, &y): (&T, &T)| match term {
                    Term::Product => x.into() * y.into(),
                    Term::SquaredDifference => (x - y).into().powi(2),
                    Term::AbsoluteDifference => (x - y).into().abs(),
                };
                let mut out = vec![T::default(); rows * columns];
                packed.sums(term, &left, &mut out);
                let pairs =
                    left.chunks(depth).flat_map(|x| right.chunks(depth).map(move |y| x.iter().zip(y)));
                assert!(
                    out.into_iter().map(Into::<f64>::into).eq(pairs.map(|pair| pair.map(each).sum::<f64>()))
                );
            }
        }
    }

    #[test]
    fn every_loop_gives_the_plain_sums() {
        Tile::<f32>::available().for_each(check);
        Tile::<f64>::available().for_each(check);
    }

    #[test]
    fn the_mirror_fills_in_the_upper_triangle() {
        for (side, band) in [(0, 4), (3, 4), (8, 4), (150, 7)] {
            let entry =
                |at: usize| (1 + (at / side).max(at % side) * side + (at / side).min(at % side)) as f64;
            let known = |at: usize| if at % side / band <= at / side / band { entry(at) } else { 0.0 };
            let mut matrix: Vec<f64> = (0..side * side).map(known).collect();
            mirror(&mut matrix, side, band);
            assert!(matrix.into_iter().eq((0..side * side).map(entry)));
        }
    }
}
