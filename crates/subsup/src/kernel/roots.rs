//! Quick upper bounds on the gains of a sum of square roots.
//!
//! A gain in `f64` is limited by memory bandwidth, and takes a root and a division for each entry. A bound reads
//! two bytes an entry and takes a difference of `f32` roots. Its cancellation error has a known limit.

use multiversion::multiversion;
use rayon::prelude::*;

use super::prefetch::prefetch;
use crate::Float;

/// Rows are padded with zeros to a multiple of this length.
const WIDTH: usize = 16;

/// How many rows ahead of the sum their numbers are fetched.
const AHEAD: usize = 8;

/// The matrix with each entry rounded up to the leading half of an `f32`, in padded rows.
pub(crate) fn halves<T: Float>(matrix: &[T], columns: usize) -> Vec<u16> {
    let padded = columns.next_multiple_of(WIDTH);
    let mut halves = super::zeros(matrix.len() / columns * padded);
    halves.par_chunks_mut(256 * padded).zip(matrix.par_chunks(256 * columns)).for_each(|(halves, rows)| {
        halves.chunks_mut(padded).zip(rows.chunks(columns)).for_each(|(halves, row)| halve(row, halves));
    });
    halves
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn halve<T: Float>(row: &[T], halves: &mut [u16]) {
    for (half, &entry) in halves.iter_mut().zip(row) {
        let single = entry.into() as f32;
        *half = if single > 0.0 { (single.to_bits() >> 16) as u16 + 1 } else { 0 };
    }
}

/// The columns in `f32`, padded like the rows.
pub(crate) struct Roots {
    weights: Vec<f32>,
    totals: Vec<f32>,
    roots: Vec<f32>,
    /// More than all that cancellation and underflow can take from a sum.
    margin: f64,
}

impl Roots {
    /// `None` where `f32` cannot hold the weights, or the sums would be too long for it.
    pub(crate) fn new(weights: &[f64], totals: &[f64]) -> Option<Self> {
        let fits = |weight: &f64| *weight == 0.0 || (1e-15..1e15).contains(weight);
        if !(WIDTH..=4096).contains(&weights.len()) || !weights.iter().all(fits) {
            return None;
        }
        let errors = weights.iter().zip(totals).map(|(weight, total)| weight * (5e-7 * total.sqrt() + 1e-18));
        let padded = weights.len().next_multiple_of(WIDTH);
        let narrow = |numbers: &[f64]| {
            (0..padded).map(|j| numbers.get(j).map_or(0.0, |&x| x as f32)).collect::<Vec<_>>()
        };
        let (weights, totals) = (narrow(weights), narrow(totals));
        Some(Self {
            margin: errors.sum(),
            roots: totals.iter().map(|total| total.sqrt()).collect(),
            weights,
            totals,
        })
    }

    /// Bounds Σⱼ weightⱼ · (√(totalⱼ + rowⱼ) − √totalⱼ) for some rows of [`halves`]. An overflow gives infinity.
    pub(crate) fn bounds(&self, halves: &[u16], items: &[usize], bounds: &mut [f64]) {
        rough_gains(self, halves, items, bounds);
        for bound in bounds {
            *bound =
                if bound.is_finite() { bound.max(0.0) * (1.0 + 1e-4) + self.margin } else { f64::INFINITY };
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn rough_gains(columns: &Roots, halves: &[u16], items: &[usize], gains: &mut [f64]) {
    let [weights, totals, roots] =
        [&columns.weights, &columns.totals, &columns.roots].map(|all| all.as_chunks::<WIDTH>().0);
    let row = |item: usize| &halves[item * WIDTH * weights.len()..][..WIDTH * weights.len()];
    for (at, (&item, gain)) in items.iter().zip(gains).enumerate() {
        items.get(at + AHEAD).inspect(|&&later| prefetch(row(later)));
        let mut lanes = [0.0_f32; WIDTH];
        for (halves, ((weights, totals), roots)) in
            row(item).as_chunks::<WIDTH>().0.iter().zip(weights.iter().zip(totals).zip(roots))
        {
            for k in 0..WIDTH {
                lanes[k] +=
                    weights[k] * ((totals[k] + f32::from_bits(u32::from(halves[k]) << 16)).sqrt() - roots[k]);
            }
        }
        *gain = lanes.iter().sum::<f32>().into();
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn bounds_hold_at_any_scale_and_are_tight_at_the_usual_one() {
        let mut random = crate::numeric::random(1, 0);
        for case in 0..3000 {
            let reach = [0.5, 8.0, 60.0][case % 3];
            let scale = 10_f64.powf(random.random_range(-reach..reach));
            let mut numbers = |reach: f64, scale: f64| -> Vec<f64> {
                (0..37).map(|_| scale * 10_f64.powf(random.random_range(-reach..reach))).collect()
            };
            let (weights, totals, row) =
                (numbers(reach.min(8.0), 1.0), numbers(reach / 4.0, scale), numbers(reach, scale));
            let gain: f64 =
                (0..37).map(|j| weights[j] * row[j] / ((totals[j] + row[j]).sqrt() + totals[j].sqrt())).sum();
            let mut bound = [0.0];
            Roots::new(&weights, &totals).unwrap().bounds(&halves(&row, 37), &[0], &mut bound);
            assert!(bound[0] >= gain && (case % 3 > 0 || bound[0] <= 1.01 * gain), "case {case}");
        }
    }
}
