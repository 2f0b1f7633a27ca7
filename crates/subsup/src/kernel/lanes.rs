//! Loops over one row, compiled once for each instruction set.

use multiversion::multiversion;

use crate::Float;

/// Entry `j` of a row is added to lane `j % LANES`.
pub(crate) const LANES: usize = 32;

/// Adds up the lanes, pairwise.
#[inline(always)]
pub(crate) fn fold_lanes(mut lanes: [f64; LANES]) -> f64 {
    let mut width = LANES / 2;
    while width > 0 {
        (0..width).for_each(|lane| lanes[lane] += lanes[lane + width]);
        width /= 2;
    }
    lanes[0]
}

/// `max(0, x)` in the form that compiles to one instruction.
#[inline(always)]
fn positive(x: f64) -> f64 {
    if x > 0.0 { x } else { 0.0 }
}

/// The sum of a row; NaN if an entry is negative or NaN.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
pub(crate) fn checked_sum<T: Float>(row: &[T]) -> f64 {
    let checked = |x: T| if x >= T::default() { x.into() } else { f64::NAN };
    let mut lanes = [0.0; LANES];
    let (chunks, rest) = row.as_chunks::<LANES>();
    for chunk in chunks {
        (0..LANES).for_each(|lane| lanes[lane] += checked(chunk[lane]));
    }
    lanes.iter_mut().zip(rest).for_each(|(lane, &x)| *lane += checked(x));
    fold_lanes(lanes)
}

/// Σⱼ weightⱼ · max(0, rowⱼ − levelⱼ).
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
pub(crate) fn surplus<T: Float>(row: &[T], levels: &[f64], weights: Option<&[f64]>) -> f64 {
    let mut lanes = [0.0; LANES];
    let chunks = row.as_chunks::<LANES>().0.iter().zip(levels.as_chunks::<LANES>().0);
    if let Some(weights) = weights {
        for ((row, levels), weights) in chunks.zip(weights.as_chunks::<LANES>().0) {
            (0..LANES).for_each(|k| lanes[k] += weights[k] * positive(row[k].into() - levels[k]));
        }
    } else {
        for (row, levels) in chunks {
            (0..LANES).for_each(|k| lanes[k] += positive(row[k].into() - levels[k]));
        }
    }
    for j in row.len() / LANES * LANES..row.len() {
        lanes[j % LANES] += weights.map_or(1.0, |weights| weights[j]) * positive(row[j].into() - levels[j]);
    }
    fold_lanes(lanes)
}

/// [`surplus`], and how many entries lie above their level.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
pub(crate) fn surplus_counted<T: Float>(row: &[T], levels: &[f64], weights: Option<&[f64]>) -> (f64, usize) {
    let above = row.iter().zip(levels).filter(|&(&x, &level)| x.into() > level).count();
    (surplus(row, levels, weights), above)
}

/// Calls `visit` with the index of each entry above its level, in order. Quick when those are few.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
pub(crate) fn for_each_above<T: Float, F: FnMut(usize)>(row: &[T], levels: &[f64], mut visit: F) {
    let chunks = row.as_chunks::<LANES>().0.iter().zip(levels.as_chunks::<LANES>().0);
    for (chunk, (row, levels)) in chunks.enumerate() {
        let mut above = 0_u32;
        (0..LANES).for_each(|k| above |= u32::from(row[k].into() > levels[k]) << k);
        while above != 0 {
            visit(chunk * LANES + above.trailing_zeros() as usize);
            above &= above - 1;
        }
    }
    (row.len() / LANES * LANES..row.len()).filter(|&j| row[j].into() > levels[j]).for_each(visit);
}

/// Lifts each level to the row's entry, where that is higher.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
pub(crate) fn raise<T: Float>(levels: &mut [f64], row: &[T]) {
    for (level, &x) in levels.iter_mut().zip(row) {
        *level = if x.into() > *level { x.into() } else { *level };
    }
}

/// Whether `targets` strictly ascend and stay below `limit`.
pub(crate) fn ascends_below(targets: &[u32], limit: u32) -> bool {
    let Some(&last) = targets.last() else { return true };
    targets.iter().zip(&targets[1..]).fold(last < limit, |ascends, (a, b)| ascends & (a < b))
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::numeric::random;

    #[test]
    fn vector_equals_scalar_to_the_last_bit() {
        let mut random = random(1, 0);
        for length in (0..100).chain([1000, 1023]) {
            let row: Vec<f32> = (0..length).map(|_| random.random()).collect();
            let levels: Vec<f64> = (0..length).map(|_| random.random()).collect();
            let weights: Vec<f64> = (0..length).map(|_| random.random()).collect();
            let scalar = |term: &dyn Fn(usize) -> f64| {
                let mut lanes = [0.0; LANES];
                (0..length).for_each(|j| lanes[j % LANES] += std::hint::black_box(term(j)));
                fold_lanes(lanes)
            };
            let excess = |j: usize| (f64::from(row[j]) - levels[j]).max(0.0);
            let above: Vec<usize> = (0..length).filter(|&j| excess(j) > 0.0).collect();

            assert_eq!(checked_sum(&row), scalar(&|j| row[j].into()));
            assert_eq!(surplus(&row, &levels, Some(&weights)), scalar(&|j| weights[j] * excess(j)));
            assert_eq!(surplus_counted(&row, &levels, None), (scalar(&excess), above.len()));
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
