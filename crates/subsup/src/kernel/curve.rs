//! Concave curves through the origin, and what a row of amounts gains on them.
//!
//! Each gain is written without a difference of near numbers, and from operations that round
//! monotonically, so that it is accurate however small it is and does not rise with the total.
//! Exponentials come from `libm`, because the last bit of the system's depends on the processor.

use multiversion::multiversion;

use super::prefetch::prefetch;
use crate::Float;
use crate::numeric::{CHAIN, least, row_sum, sum_spans};

/// Entry `j` of a dense row is added to lane `j % WIDTH`.
const WIDTH: usize = 8;

/// How many rows ahead of the sum their numbers are fetched.
const AHEAD: usize = 2;

/// The amount that stands for a probability of 1: exp(−800) underflows to 0.
const CERTAIN: f64 = 800.0;

/// A concave function φ of a column's total t.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Curve {
    /// √t.
    Sqrt,
    /// ln(1 + t).
    Log,
    /// t / (1 + t).
    Ratio,
    /// 1 − e^−t, where an entry p stands for the amount −ln(1 − p).
    Hit,
    /// min(t, cap).
    Cap,
}

/// Compiles `$body` once for each curve, with that curve as the constant `$name`, so that it vectorises.
macro_rules! for_curve {
    ($curve:expr, $name:ident => $body:expr) => {
        for_curve!($curve, $name, $body, Sqrt Log Ratio Hit Cap)
    };
    ($curve:expr, $name:ident, $body:expr, $($variant:ident)*) => {
        match $curve {
            $(Curve::$variant => {
                const $name: Curve = Curve::$variant;
                $body
            })*
        }
    };
}

pub(super) use for_curve;

/// Each column's weight, and the two numbers that [`Curve::prepare`] makes of its total.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'t> {
    pub(crate) weights: &'t [f64],
    pub(crate) first: &'t [f64],
    pub(crate) second: &'t [f64],
}

impl Curve {
    /// What an entry adds to its column's total.
    #[inline(always)]
    pub(crate) fn amount(self, entry: f64) -> f64 {
        match self {
            Self::Hit if entry >= 1.0 => CERTAIN,
            Self::Hit => ln_1p(entry / (1.0 - entry)),
            _ => entry,
        }
    }

    /// The `first` and `second` arguments of [`gain`](Self::gain) for a column with this total.
    pub(crate) fn prepare(self, total: f64, cap: f64) -> [f64; 2] {
        match self {
            Self::Sqrt => [total, total.sqrt().max(f64::MIN_POSITIVE)],
            Self::Log | Self::Ratio => [1.0 + total, (1.0 + total).recip()],
            Self::Hit => [libm::exp(-total), 0.0],
            // A total within rounding of the cap counts as the cap.
            Self::Cap => [if total < cap * (1.0 - 2.0 * f64::EPSILON) { cap - total } else { 0.0 }, 0.0],
        }
    }

    /// By how much `entry` raises φ in a prepared column.
    #[inline(always)]
    pub(crate) fn gain(self, entry: f64, first: f64, second: f64) -> f64 {
        match self {
            Self::Sqrt => entry / ((first + entry).sqrt() + second),
            Self::Log => ln_1p(entry * second),
            Self::Ratio => second * (entry / (first + entry)),
            Self::Hit => entry * first,
            Self::Cap => least(entry, first),
        }
    }

    /// φ(total + amount) − φ(total).
    pub(crate) fn rise(self, total: f64, amount: f64, cap: f64) -> f64 {
        let [first, second] = self.prepare(total, cap);
        self.gain(if self == Self::Hit { -libm::expm1(-amount) } else { amount }, first, second)
    }

    /// The gain of a sparse row.
    pub(crate) fn gain_of_links(
        self,
        links: impl ExactSizeIterator<Item = (usize, f64)>,
        terms: Terms<'_>,
    ) -> f64 {
        row_sum(links.map(|(j, entry)| terms.weights[j] * self.gain(entry, terms.first[j], terms.second[j])))
    }
}

/// ln(1 + x) for x ≥ 0, to two ulps. Unlike the system's, it runs in vector lanes and gives the same
/// bits everywhere.
#[inline(always)]
fn ln_1p(x: f64) -> f64 {
    const MANTISSA: u64 = (1 << 52) - 1;
    // With 1 + x = 2^k · m and m within √2 of 1: ln m = 2 · artanh s, for s = (m − 1) / (m + 1).
    let power_bits = ((1.0 + x) * std::f64::consts::SQRT_2).to_bits() & !MANTISSA;
    let power = f64::from_bits(power_bits);
    let k = f64::from_bits(power_bits >> 52 | 1075 << 52) - ((1_u64 << 52) + 1023) as f64;
    let twice = (x - (power - 1.0)) / (0.5 * (x + (power + 1.0)));
    let square = 0.25 * twice * twice;
    let mut series = 0.0;
    for odd in [21.0, 19.0, 17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0] {
        series = (series + 1.0 / odd) * square;
    }
    k * std::f64::consts::LN_2 + (twice + twice * series)
}

/// Σⱼ weightⱼ · term(rowⱼ, firstⱼ, secondⱼ).
#[inline(always)]
fn weighted<T: Float>(row: &[T], terms: Terms<'_>, term: impl Fn(f64, f64, f64) -> f64) -> f64 {
    let chunks = |numbers| <[f64]>::as_chunks::<WIDTH>(numbers).0;
    let columns = chunks(terms.weights).iter().zip(chunks(terms.first)).zip(chunks(terms.second));
    let mut lanes = [0.0; WIDTH];
    for (row, ((weights, first), second)) in row.as_chunks::<WIDTH>().0.iter().zip(columns) {
        for k in 0..WIDTH {
            lanes[k] += weights[k] * term(row[k].into(), first[k], second[k]);
        }
    }
    let mut rest = 0.0;
    for (j, &entry) in row.iter().enumerate().skip(row.len() / WIDTH * WIDTH) {
        rest += terms.weights[j] * term(entry.into(), terms.first[j], terms.second[j]);
    }
    lanes.iter().fold(rest, |sum, lane| sum + lane)
}

/// The gains of some rows of a dense matrix.
pub(crate) fn curve_gains<T: Float>(
    curve: Curve,
    matrix: &[T],
    items: &[usize],
    terms: Terms<'_>,
    gains: &mut [f64],
) {
    let columns = terms.weights.len();
    if columns <= WIDTH * CHAIN {
        return short_gains(curve, matrix, items, terms, gains);
    }
    for (&item, gain) in items.iter().zip(gains) {
        *gain = sum_spans(columns, WIDTH * CHAIN, |span| {
            let [weights, first, second] =
                [terms.weights, terms.first, terms.second].map(|all| &all[span.clone()]);
            let mut part = [0.0];
            short_gains(
                curve,
                &matrix[item * columns..][span],
                &[0],
                Terms { weights, first, second },
                &mut part,
            );
            part[0]
        });
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn short_gains<T: Float>(curve: Curve, matrix: &[T], items: &[usize], terms: Terms<'_>, gains: &mut [f64]) {
    let row = |item: usize| &matrix[item * terms.weights.len()..][..terms.weights.len()];
    for (at, (&item, gain)) in items.iter().zip(gains).enumerate() {
        // Lazy greedy asks for rows in no order that the processor could guess.
        items.get(at + AHEAD).inspect(|&&later| prefetch(row(later)));
        *gain = for_curve!(curve, CURVE => weighted(row(item), terms, #[inline(always)] |x, a, b| CURVE.gain(x, a, b)));
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::numeric::random;

    #[test]
    fn the_logarithm_agrees_with_the_system() {
        let mut random = random(1, 0);
        for round in 0..100_000 {
            let reach = if round % 2 == 0 { 300.0 } else { 2.0 };
            let x = 10_f64.powf(random.random_range(-reach..reach));
            assert!((ln_1p(x) / x.ln_1p() - 1.0).abs() <= 3.0 * f64::EPSILON, "at {x}");
        }
        assert_eq!(ln_1p(0.0), 0.0);
    }

    #[test]
    fn vector_equals_scalar_to_the_last_bit() {
        let mut random = random(2, 0);
        for curve in [Curve::Sqrt, Curve::Log, Curve::Ratio, Curve::Hit, Curve::Cap] {
            for length in 0..40 {
                let mut draw = || (0..length).map(|_| random.random()).collect::<Vec<f64>>();
                let (row, weights, totals) = (draw(), draw(), draw());
                let (first, second): (Vec<_>, Vec<_>) =
                    totals.iter().map(|&total| curve.prepare(total, 0.7).into()).unzip();
                let terms = Terms { weights: &weights, first: &first, second: &second };
                let scalar = weighted(&row, terms, |x, a, b| std::hint::black_box(curve).gain(x, a, b));
                let mut vector = [0.0];
                curve_gains(curve, &row, &[0], terms, &mut vector);
                assert_eq!(vector, [scalar]);
            }
        }
    }
}
