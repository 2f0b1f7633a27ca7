//! Tolerances, compensated sums, common divisors and the random generator.

use std::ops::Range;

use rand::SeedableRng;

/// The share by which a cost may pass its budget, or a value miss its target, through rounding.
/// It lets 0.1 + 0.2 fit a budget of 0.3.
pub(crate) const TOLERANCE: f64 = 1e-12;

/// The highest cost that is within `budget`.
pub(crate) fn ceiling(budget: f64) -> f64 {
    (budget * (1.0 + TOLERANCE)).min(f64::MAX)
}

/// The lowest value that reaches `target`.
pub(crate) fn floor(target: f64) -> f64 {
    target * (1.0 - TOLERANCE)
}

/// The minimum in the form that vectorises. It is `b` if `a` is NaN.
#[inline(always)]
pub(crate) fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The generator behind every random choice. Its stream is the same on all platforms.
pub(crate) type Random = rand_pcg::Pcg64Mcg;

/// A generator for one of several independent `stream`s of a seed.
pub(crate) fn random(seed: u64, stream: u64) -> Random {
    Random::seed_from_u64(seed ^ stream.rotate_right(16))
}

/// A running sum that keeps its rounding error apart (Ogita, Rump and Oishi's Sum2, 2005), so that
/// subtracting a large term again does not lose the small ones.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct CompensatedSum {
    sum: f64,
    error: f64,
}

impl CompensatedSum {
    #[inline]
    pub(crate) fn add(&mut self, term: f64) {
        let sum = self.sum + term;
        let taken = sum - self.sum;
        self.error += (self.sum - (sum - taken)) + (term - taken);
        self.sum = sum;
    }

    pub(crate) fn get(self) -> f64 {
        self.sum + self.error
    }
}

/// The sum of `terms`, as if added in twice the precision.
pub(crate) fn sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let mut total = CompensatedSum::default();
    terms.into_iter().for_each(|term| total.add(term));
    total.get()
}

/// The most terms that are added without compensation. Their error then stays about a tenth of [`TOLERANCE`].
pub(crate) const CHAIN: usize = 1024;

/// The sum of a row's `terms`: plain where they are few, and by [`sum`] where that would drift.
#[inline]
pub(crate) fn row_sum(terms: impl ExactSizeIterator<Item = f64>) -> f64 {
    if terms.len() <= CHAIN { terms.fold(0.0, |sum, term| sum + term) } else { sum(terms) }
}

/// The sum of `part` over `0..length` in spans of `span`, for loops that add plainly within one.
#[inline(always)]
pub(crate) fn sum_spans(length: usize, span: usize, part: impl Fn(Range<usize>) -> f64) -> f64 {
    let mut total = CompensatedSum::default();
    for start in (0..length).step_by(span) {
        total.add(part(start..length.min(start + span)));
    }
    total.get()
}

/// The largest number of which all `numbers` are whole multiples; 0 if it is too small to be of use.
pub(crate) fn common_divisor(numbers: impl IntoIterator<Item = f64>) -> f64 {
    let mut divisor = 0.0;
    for number in numbers {
        // The remainder of two floats is exact, so this is Euclid's algorithm without error.
        let (mut larger, mut smaller) = (number, divisor);
        while smaller > 0.0 {
            (larger, smaller) = (smaller, larger % smaller);
        }
        divisor = larger;
        if divisor < number * 1e-10 {
            return 0.0;
        }
    }
    divisor
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_term_taken_out_leaves_no_trace() {
        assert_eq!(sum([0.1, 1e15, -1e15]), 0.1);
    }

    #[test]
    fn divisors() {
        assert_eq!(common_divisor([6.0, 0.0, 9.0]), 3.0);
        assert_eq!(common_divisor([1.5, 2.0]), 0.5);
        assert_eq!(common_divisor([0.1, 0.3]), 0.0);
        assert_eq!(common_divisor([]), 0.0);
    }
}
