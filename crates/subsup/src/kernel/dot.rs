//! Dot products and their like, summed in a fixed order.

use multiversion::multiversion;

/// Entry `j` is added to lane `j % WIDTH`.
const WIDTH: usize = 16;

#[inline(always)]
fn paired_sum(left: &[f64], right: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<WIDTH>(), right.as_chunks::<WIDTH>());
    let rest = left_rest.iter().zip(right_rest).fold(0.0, |sum, (&a, &b)| sum + term(a, b));
    if left.is_empty() {
        return rest;
    }
    let mut lanes = [0.0; WIDTH];
    for (left, right) in left.iter().zip(right) {
        (0..WIDTH).for_each(|k| lanes[k] += term(left[k], right[k]));
    }
    for width in [8, 4, 2, 1] {
        (0..width).for_each(|k| lanes[k] += lanes[k + width]);
    }
    lanes[0] + rest
}

/// The dot product of two vectors of one length.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    paired_sum(left, right, |a, b| a * b)
}

/// Adds `factor` times `row` to `sums`.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
pub(crate) fn add_scaled(sums: &mut [f64], factor: f64, row: &[f64]) {
    sums.iter_mut().zip(row).for_each(|(sum, x)| *sum += factor * x);
}

/// The squared distance between two vectors of one length.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
pub(crate) fn squared_distance(left: &[f64], right: &[f64]) -> f64 {
    paired_sum(left, right, |a, b| (a - b) * (a - b))
}
