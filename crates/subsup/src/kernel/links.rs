//! Loops over one sparse row.

use super::lanes::positive;
use crate::numeric::{CHAIN, sum_spans};

/// Σ term(j) over `targets`, in four lanes so that the additions overlap.
pub(crate) fn link_sum(targets: &[u32], term: impl Fn(usize) -> f64) -> f64 {
    sum_spans(targets.len(), 4 * CHAIN, |span| {
        let (chunks, rest) = targets[span].as_chunks::<4>();
        let mut lanes = [0.0; 4];
        chunks.iter().for_each(|chunk| (0..4).for_each(|k| lanes[k] += term(chunk[k] as usize)));
        rest.iter().zip(&mut lanes).for_each(|(&j, lane)| *lane += term(j as usize));
        (lanes[0] + lanes[1]) + (lanes[2] + lanes[3])
    })
}

/// The [`surplus`](super::surplus) of a sparse row without weights. It adds as [`link_sum`] does, and walks
/// the values beside the targets so that they need no bounds checks.
pub(crate) fn link_surplus(targets: &[u32], values: &[f64], levels: &[f64]) -> f64 {
    sum_spans(targets.len(), 4 * CHAIN, |span| {
        let ((targets, last), (values, rest)) =
            (targets[span.clone()].as_chunks::<4>(), values[span].as_chunks::<4>());
        let mut lanes = [0.0; 4];
        for (targets, values) in targets.iter().zip(values) {
            (0..4).for_each(|k| lanes[k] += positive(values[k] - levels[targets[k] as usize]));
        }
        (0..last.len()).for_each(|k| lanes[k] += positive(rest[k] - levels[last[k] as usize]));
        (lanes[0] + lanes[1]) + (lanes[2] + lanes[3])
    })
}

/// Whether `targets` strictly ascend and stay below `limit`.
pub(crate) fn ascends_below(targets: &[u32], limit: u32) -> bool {
    let Some(&last) = targets.last() else { return true };
    targets.iter().zip(&targets[1..]).fold(last < limit, |ascends, (a, b)| ascends & (a < b))
}
