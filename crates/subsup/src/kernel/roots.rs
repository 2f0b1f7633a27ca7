//! Quick upper bounds on the gains of a sum of square roots.
//!
//! A gain in `f64` takes a root and a division for each entry. A difference of two `f32` roots takes a
//! fifth of the time, and although it cancels, its error has a simple bound.

use multiversion::multiversion;

use super::prefetch::prefetch;
use crate::Float;

const WIDTH: usize = 16;

/// How many rows ahead of the sum their numbers are fetched.
const AHEAD: usize = 4;

/// The columns in `f32`.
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
        let [weights, totals] =
            [weights, totals].map(|numbers| numbers.iter().map(|&x| x as f32).collect::<Vec<_>>());
        Some(Self {
            margin: errors.sum(),
            roots: totals.iter().map(|total| total.sqrt()).collect(),
            weights,
            totals,
        })
    }

    /// Bounds Σⱼ weightⱼ · (√(totalⱼ + rowⱼ) − √totalⱼ) for some rows. An overflow gives infinity.
    pub(crate) fn bounds<T: Float>(&self, matrix: &[T], items: &[usize], bounds: &mut [f64]) {
        rough_gains(self, matrix, items, bounds);
        for bound in bounds {
            *bound =
                if bound.is_finite() { bound.max(0.0) * (1.0 + 1e-4) + self.margin } else { f64::INFINITY };
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn rough_gains<T: Float>(columns: &Roots, matrix: &[T], items: &[usize], gains: &mut [f64]) {
    let Roots { weights, totals, roots, .. } = columns;
    let row = |item: usize| &matrix[item * weights.len()..][..weights.len()];
    let chunks = |numbers| <[f32]>::as_chunks::<WIDTH>(numbers).0;
    for (at, (&item, gain)) in items.iter().zip(gains).enumerate() {
        items.get(at + AHEAD).inspect(|&&later| prefetch(row(later)));
        let (entries, rest) = row(item).as_chunks::<WIDTH>();
        let mut lanes = [0.0_f32; WIDTH];
        for (entries, ((weights, totals), roots)) in
            entries.iter().zip(chunks(weights).iter().zip(chunks(totals)).zip(chunks(roots)))
        {
            for k in 0..WIDTH {
                lanes[k] += weights[k] * ((totals[k] + entries[k].into() as f32).sqrt() - roots[k]);
            }
        }
        let mut sum = 0.0;
        for (j, &entry) in (entries.len() * WIDTH..).zip(rest) {
            sum += weights[j] * ((totals[j] + entry.into() as f32).sqrt() - roots[j]);
        }
        *gain = lanes.iter().fold(sum, |sum, lane| sum + lane).into();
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
            Roots::new(&weights, &totals).unwrap().bounds(&row, &[0], &mut bound);
            assert!(bound[0] >= gain && (case % 3 > 0 || bound[0] <= 1.001 * gain), "case {case}");
        }
    }
}
