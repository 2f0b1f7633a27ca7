//! The inner loops: vector code chosen at run time, matrix products, and their spread over threads.
//!
//! Every gain is summed in `f64` over a fixed number of lanes and in a fixed order. It is therefore the
//! same to the last bit on any instruction set and any number of threads, and never rises through
//! rounding as the set grows, which keeps lazy evaluation exact. Matrix products fuse their
//! multiplications and additions where the processor can, so their last bit may differ between processors.

mod bytes;
mod cholesky;
mod curve;
mod dot;
mod lanczos;
mod lanes;
mod links;
mod pages;
mod prefetch;
mod product;
mod rough;
mod tile;
mod top_k;

use rayon::prelude::*;

pub(crate) use bytes::{Rounding, byte_surplus, to_bytes};
pub(crate) use cholesky::first_indefinite;
pub(crate) use curve::{Curve, Terms, curve_gains};
pub(crate) use dot::{add_scaled, dot, squared_distance};
pub(crate) use lanczos::{eigen, lowest_eigenvalue};
pub(crate) use lanes::{checked_sum, count_reached, for_each_above, is_integral, raise, surplus, surpluses};
pub(crate) use links::{ascends_below, link_sum, link_surplus};
pub(crate) use pages::zeros;
pub(crate) use product::{Packed, Real, mirror};
pub(crate) use rough::{RoughTerms, to_bfloat16};
pub(crate) use tile::Term;
pub(crate) use top_k::TopK;

/// The least work, in steps of about a nanosecond, that is worth handing to another thread.
const THREAD_WORK: usize = 40_000;

/// Sets `out[k] = compute(items[k])`, on several threads if the batch is large enough.
/// `work` is the rough number of steps that one item takes.
pub(crate) fn map_items<T: Send>(
    items: &[usize],
    out: &mut [T],
    work: usize,
    compute: impl Fn(usize) -> T + Sync,
) {
    map_chunks(items, out, work, |items, out| {
        items.iter().zip(out).for_each(|(&item, slot)| *slot = compute(item));
    });
}

/// Like [`map_items`], with one call for each run of items that a thread takes.
pub(crate) fn map_chunks<T: Send>(
    items: &[usize],
    out: &mut [T],
    work: usize,
    compute: impl Fn(&[usize], &mut [T]) + Sync,
) {
    let run = |(items, out): (&[usize], &mut [T])| compute(items, out);
    // In fours, which is how rows are read fastest.
    let chunk = THREAD_WORK.div_ceil(work.max(1)).next_multiple_of(4);
    if items.len() < 2 * chunk {
        run((items, out));
    } else {
        items.par_chunks(chunk).zip(out.par_chunks_mut(chunk)).for_each(run);
    }
}
