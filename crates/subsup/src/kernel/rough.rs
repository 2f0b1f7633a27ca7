//! Quick upper bounds on the gains of a sum of concave curves.
//!
//! A gain in `f64` is limited by memory bandwidth, and by a root, a division or a logarithm for each entry.
//! A bound reads two bytes an entry and works in `f32`. Its rounding error has a known limit, which is added.

use multiversion::multiversion;
use rayon::prelude::*;

use super::curve::{Curve, Terms, for_curve};
use super::prefetch::prefetch;
use crate::Float;

/// Rows are padded with zeros to a multiple of this length.
const WIDTH: usize = 16;

/// How many rows ahead of the sum their numbers are fetched.
const AHEAD: usize = 8;

/// The matrix with each entry rounded up to a bfloat16, the leading half of an `f32`, in padded rows.
pub(crate) fn to_bfloat16<T: Float>(matrix: &[T], columns: usize) -> Vec<u16> {
    let padded = columns.next_multiple_of(WIDTH);
    let mut halves = super::zeros(matrix.len() / columns * padded);
    halves.par_chunks_mut(256 * padded).zip(matrix.par_chunks(256 * columns)).for_each(|(halves, rows)| {
        halves.chunks_mut(padded).zip(rows.chunks(columns)).for_each(|(halves, row)| round_up(row, halves));
    });
    halves
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn round_up<T: Float>(row: &[T], halves: &mut [u16]) {
    for (half, &entry) in halves.iter_mut().zip(row) {
        let single = entry.into() as f32;
        *half = if single > 0.0 { (single.to_bits() >> 16) as u16 + 1 } else { 0 };
    }
}

/// The [`Terms`] of a curve in `f32`, padded like the rows.
pub(crate) struct RoughTerms {
    curve: Curve,
    weights: Vec<f32>,
    first: Vec<f32>,
    second: Vec<f32>,
    /// An upper bound on what a sum can lose to cancellation and underflow.
    margin: f64,
}

impl RoughTerms {
    /// `None` where `f32` cannot hold the terms, or the sums would be too long for it.
    pub(crate) fn new(curve: Curve, Terms { weights, first, second }: Terms<'_>) -> Option<Self> {
        let fits = |weight: &f64| *weight == 0.0 || (1e-15..1e15).contains(weight);
        let underflows =
            matches!(curve, Curve::Log | Curve::Ratio) && first.iter().any(|&first| first > 1e18);
        if !(WIDTH..=4096).contains(&weights.len()) || !weights.iter().all(fits) || underflows {
            return None;
        }
        // Only square roots are taken as a difference.
        let cancellation = if curve == Curve::Sqrt { 5e-7 } else { 0.0 };
        let errors = weights.iter().zip(second).map(|(weight, root)| weight * (cancellation * root + 1e-18));
        let narrow = |numbers: &[f64], padding: f32| {
            let mut narrow = vec![padding; numbers.len().next_multiple_of(WIDTH)];
            narrow.iter_mut().zip(numbers).for_each(|(narrow, &number)| *narrow = number as f32);
            narrow
        };
        let (weights, first, second) = (narrow(weights, 0.0), narrow(first, 1.0), narrow(second, 1.0));
        Some(Self { curve, weights, first, second, margin: errors.sum() })
    }

    /// Bounds the gains of some rows of [`to_bfloat16`]. An overflow gives infinity.
    pub(crate) fn bounds(&self, halves: &[u16], items: &[usize], bounds: &mut [f64]) {
        rough_gains(self, halves, items, bounds);
        for bound in bounds {
            *bound =
                if bound.is_finite() { bound.max(0.0) * (1.0 + 1e-4) + self.margin } else { f64::INFINITY };
        }
    }
}

/// [`Curve::gain`] or a little more, but for rounding.
#[inline(always)]
fn rough_gain(curve: Curve, entry: f32, first: f32, second: f32) -> f32 {
    match curve {
        Curve::Sqrt => (first + entry).sqrt() - second,
        Curve::Log => above_ln_1p(entry * second),
        Curve::Ratio => second * (entry / (first + entry)),
        Curve::Hit => entry * first,
        Curve::Cap if entry < first => entry,
        Curve::Cap => first,
    }
}

/// Up to 0.2% more than ln(1 + x), for x ≥ 0. NaN unless x is finite.
#[inline(always)]
fn above_ln_1p(x: f32) -> f32 {
    // With 1 + x = 2^k · (1 + f) and 1 + f within √2 of 1. A Taylor sum of odd degree is above ln(1 + f).
    let bits = (1.0 + x).to_bits();
    let k = bits.wrapping_sub(std::f32::consts::FRAC_1_SQRT_2.to_bits()) >> 23;
    let f = if k == 0 { x } else { f32::from_bits(bits.wrapping_sub(k << 23)) - 1.0 };
    let series = f * (1.0 - f * (0.5 - f * (1.0 / 3.0 - f * (0.25 - f * 0.2))));
    (k as i32 as f32 + 0.0 * x) * std::f32::consts::LN_2 + series
}

#[inline(always)]
fn rough_sum(curve: Curve, row: &[u16], terms: &RoughTerms) -> f32 {
    let [weights, first, second] =
        [&terms.weights, &terms.first, &terms.second].map(|all| all.as_chunks::<WIDTH>().0);
    let mut lanes = [0.0_f32; WIDTH];
    for (halves, ((weights, first), second)) in
        row.as_chunks::<WIDTH>().0.iter().zip(weights.iter().zip(first).zip(second))
    {
        for k in 0..WIDTH {
            let entry = f32::from_bits(u32::from(halves[k]) << 16);
            lanes[k] += weights[k] * rough_gain(curve, entry, first[k], second[k]);
        }
    }
    lanes.iter().sum()
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn rough_gains(terms: &RoughTerms, halves: &[u16], items: &[usize], gains: &mut [f64]) {
    let row = |item: usize| &halves[item * terms.weights.len()..][..terms.weights.len()];
    for_curve!(terms.curve, CURVE => {
        for (at, (&item, gain)) in items.iter().zip(gains).enumerate() {
            items.get(at + AHEAD).inspect(|&&later| prefetch(row(later)));
            *gain = rough_sum(CURVE, row(item), terms).into();
        }
    });
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::kernel::curve_gains;

    /// The gain of `row`, and its bound if there is one.
    fn gain_and_bound(curve: Curve, weights: &[f64], totals: &[f64], row: &[f64]) -> (f64, Option<f64>) {
        let (first, second): (Vec<_>, Vec<_>) =
            totals.iter().map(|&total| curve.prepare(total, 1.5 * totals[0]).into()).unzip();
        let (terms, mut gain, mut bound) = (Terms { weights, first: &first, second: &second }, [0.0], [0.0]);
        curve_gains(curve, row, &[0], terms, &mut gain);
        let rough = RoughTerms::new(curve, terms);
        let bounded = rough.map(|rough| rough.bounds(&to_bfloat16(row, row.len()), &[0], &mut bound));
        (gain[0], bounded.map(|()| bound[0]))
    }

    #[test]
    fn bounds_hold_at_any_scale_and_are_tight_at_the_usual_one() {
        let mut random = crate::numeric::random(1, 0);
        for case in 0..30_000 {
            let curve = [Curve::Sqrt, Curve::Log, Curve::Ratio, Curve::Hit, Curve::Cap][case % 5];
            let reach = [0.5, 8.0, 60.0][case % 3];
            let scale = 10_f64.powf(random.random_range(-reach..reach));
            let mut numbers = |reach: f64, scale: f64| -> Vec<f64> {
                (0..37).map(|_| scale * 10_f64.powf(random.random_range(-reach..reach))).collect()
            };
            let (weights, totals, mut row) =
                (numbers(reach.min(8.0), 1.0), numbers(reach / 4.0, scale), numbers(reach, scale));
            if curve == Curve::Hit {
                row.iter_mut().for_each(|entry| *entry = entry.min(1.0));
            }
            let (gain, bound) = gain_and_bound(curve, &weights, &totals, &row);
            assert!(bound.is_some() || (reach == 60.0 && curve != Curve::Sqrt), "case {case}");
            assert!(
                bound.is_none_or(|bound| bound >= gain && (case % 3 > 0 || bound <= 1.01 * gain)),
                "case {case}"
            );
        }
    }

    /// Entries just below a two-byte number gain nothing from being rounded up, so only the margins are left.
    #[test]
    fn bounds_hold_for_every_entry_that_is_hardly_rounded() {
        for curve in [Curve::Sqrt, Curve::Log, Curve::Ratio, Curve::Hit, Curve::Cap] {
            let last = if curve == Curve::Hit { 0x3f80 } else { 0x7f81 };
            for half in 1..=last {
                let entry = f64::from(f32::from_bits((half << 16) - 1)).min(1e39);
                for total in [0.0, 0.3, 110.0, 7e17, 0.7 * entry, 1e6 * entry] {
                    let (gain, bound) =
                        gain_and_bound(curve, &[0.7; WIDTH], &[total; WIDTH], &[entry; WIDTH]);
                    assert!(bound.is_none_or(|bound| bound >= gain), "{curve:?}: {entry} on {total}");
                }
            }
        }
    }
}
