//! Loops over one dense row, compiled once for each instruction set.

use multiversion::multiversion;

use super::prefetch::stream;
use crate::Float;
use crate::numeric::{CHAIN, CompensatedSum, sum_spans};

/// Entry `j` of a row is added to lane `j % LANES`.
const LANES: usize = 32;

/// A longer row is added up in spans of this length.
const SPAN: usize = LANES * CHAIN;

/// Comparisons are made this many at a time, in a plain loop that vectorises.
pub(super) const FLAGS: usize = 256;

/// Adds up the lanes, pairwise.
#[inline(always)]
fn fold_lanes(mut lanes: [f64; LANES]) -> f64 {
    let mut width = LANES / 2;
    while width > 0 {
        (0..width).for_each(|lane| lanes[lane] += lanes[lane + width]);
        width /= 2;
    }
    lanes[0]
}

/// `max(0, x)` in the form that compiles to one instruction.
#[inline(always)]
pub(super) fn positive(x: f64) -> f64 {
    if x > 0.0 { x } else { 0.0 }
}

/// The sum of a row; NaN if an entry is negative or NaN.
pub(crate) fn checked_sum<T: Float>(row: &[T]) -> f64 {
    sum_spans(row.len(), SPAN, |span| checked_span(&row[span]))
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn checked_span<T: Float>(row: &[T]) -> f64 {
    let checked = |x: T| if x >= T::default() { x.into() } else { f64::NAN };
    let mut lanes = [0.0; LANES];
    let (chunks, rest) = row.as_chunks::<LANES>();
    for chunk in chunks {
        stream(chunk, 4096);
        (0..LANES).for_each(|lane| lanes[lane] += checked(chunk[lane]));
    }
    lanes.iter_mut().zip(rest).for_each(|(lane, &x)| *lane += checked(x));
    fold_lanes(lanes)
}

/// Σⱼ weightⱼ · max(0, rowⱼ − levelⱼ).
pub(crate) fn surplus<T: Float>(row: &[T], levels: &[f64], weights: Option<&[f64]>) -> f64 {
    surpluses([row], levels, weights)[0]
}

/// The [`surplus`] of several rows. One core reads four rows side by side twice as fast as in turn.
pub(crate) fn surpluses<T: Float, const ROWS: usize>(
    rows: [&[T]; ROWS],
    levels: &[f64],
    weights: Option<&[f64]>,
) -> [f64; ROWS] {
    let mut totals = [CompensatedSum::default(); ROWS];
    for start in (0..levels.len()).step_by(SPAN) {
        let span = start..levels.len().min(start + SPAN);
        let parts = span_surpluses(
            rows.map(|row| &row[span.clone()]),
            &levels[span.clone()],
            weights.map(|weights| &weights[span]),
        );
        totals.iter_mut().zip(parts).for_each(|(total, part)| total.add(part));
    }
    totals.map(CompensatedSum::get)
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn span_surpluses<T: Float, const ROWS: usize>(
    rows: [&[T]; ROWS],
    levels: &[f64],
    weights: Option<&[f64]>,
) -> [f64; ROWS] {
    let mut all_lanes = [[0.0; LANES]; ROWS];
    let turn = if ROWS == 1 { SPAN } else { 4 * LANES };
    for (start, levels) in (0..).step_by(turn).zip(levels.chunks(turn)) {
        for (row, kept) in rows.iter().zip(&mut all_lanes) {
            let mut lanes = *kept;
            let chunks = row[start..].as_chunks::<LANES>().0.iter().zip(levels.as_chunks::<LANES>().0);
            if let Some(weights) = weights {
                for ((row, levels), weights) in chunks.zip(weights[start..].as_chunks::<LANES>().0) {
                    stream(row, 1024);
                    (0..LANES).for_each(|k| lanes[k] += weights[k] * positive(row[k].into() - levels[k]));
                }
            } else {
                for (row, levels) in chunks {
                    stream(row, 1024);
                    (0..LANES).for_each(|k| lanes[k] += positive(row[k].into() - levels[k]));
                }
            }
            *kept = lanes;
        }
    }
    for (row, lanes) in rows.iter().zip(&mut all_lanes) {
        for j in levels.len() / LANES * LANES..levels.len() {
            lanes[j % LANES] +=
                weights.map_or(1.0, |weights| weights[j]) * positive(row[j].into() - levels[j]);
        }
    }
    all_lanes.map(fold_lanes)
}

/// Calls `visit` with the index of each flag that is 1. The others must be 0.
#[inline(always)]
pub(super) fn for_each_flag(flags: &[u8; FLAGS], mut visit: impl FnMut(usize)) {
    // One multiplication packs eight flags into eight bits.
    let byte = |eight: [u8; 8]| (u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    for (word, flags) in flags.as_chunks::<64>().0.iter().enumerate() {
        let mut bits = u64::from_le_bytes(std::array::from_fn(|k| byte(flags.as_chunks().0[k])));
        while bits != 0 {
            visit(64 * word + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
}

/// Calls `visit` with the index of each entry above its level, in order. Quick when those are few.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq+bmi1", "x86_64+avx2+bmi1"))]
pub(crate) fn for_each_above<T: Float, F: FnMut(usize)>(row: &[T], levels: &[f64], mut visit: F) {
    for (piece, (row, levels)) in row.chunks(FLAGS).zip(levels.chunks(FLAGS)).enumerate() {
        let mut flags = [0; FLAGS];
        flags
            .iter_mut()
            .zip(row)
            .zip(levels)
            .for_each(|((flag, &x), &level)| *flag = u8::from(x.into() > level));
        for_each_flag(&flags, |k| visit(piece * FLAGS + k));
    }
}

/// Lifts each level to the row's entry, where that is higher.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
pub(crate) fn raise<T: Float>(levels: &mut [f64], row: &[T]) {
    for (level, &x) in levels.iter_mut().zip(row) {
        *level = if x.into() > *level { x.into() } else { *level };
    }
}

/// Adds `share` to the count of each entry that reaches its level.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
pub(crate) fn count_reached<T: Float>(row: &[T], levels: &[f64], share: f64, counts: &mut [f64]) {
    for ((count, &level), &x) in counts.iter_mut().zip(levels).zip(row) {
        *count += if x.into() >= level { share } else { 0.0 };
    }
}

/// Whether all entries are whole numbers.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
pub(crate) fn is_integral<T: Float>(row: &[T]) -> bool {
    row.iter().fold(true, |all, &x| all & (x.into() == x.into().trunc()))
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::numeric::random;

    #[test]
    fn vector_equals_scalar_to_the_last_bit() {
        let mut random = random(1, 0);
        for length in (0..100_usize).chain([1000, 1023, 2 * SPAN + 5]) {
            let row: Vec<f32> = (0..length).map(|_| random.random()).collect();
            let levels: Vec<f64> = (0..length).map(|_| random.random()).collect();
            let weights: Vec<f64> = (0..length).map(|_| random.random()).collect();
            let scalar = |term: &dyn Fn(usize) -> f64| {
                sum_spans(length, SPAN, |span| {
                    let mut lanes = [0.0; LANES];
                    span.for_each(|j| lanes[j % LANES] += std::hint::black_box(term(j)));
                    fold_lanes(lanes)
                })
            };
            let excess = |j: usize| (f64::from(row[j]) - levels[j]).max(0.0);
            let above: Vec<usize> = (0..length).filter(|&j| excess(j) > 0.0).collect();

            assert_eq!(checked_sum(&row), scalar(&|j| row[j].into()));
            assert_eq!(surplus(&row, &levels, Some(&weights)), scalar(&|j| weights[j] * excess(j)));
            assert_eq!(surplus(&row, &levels, None), scalar(&excess));
            assert_eq!(surpluses([&row[..]; 4], &levels, None), [scalar(&excess); 4]);
            let mut visited = Vec::new();
            for_each_above(&row, &levels, |j| visited.push(j));
            assert_eq!(visited, above);
            let mut raised = levels.clone();
            raise(&mut raised, &row);
            assert!((0..length).all(|j| raised[j] == levels[j].max(row[j].into())));
        }
    }

    #[test]
    fn a_bad_entry_spoils_the_sum_wherever_it_stands() {
        for bad in [-1e-30, f32::NAN, f32::INFINITY] {
            for at in 0..70 {
                let mut row = [1.0; 70];
                row[at] = bad;
                assert!(!checked_sum(&row).is_finite());
            }
        }
    }
}
