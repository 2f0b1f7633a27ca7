//! Each target's nearest items: all that bounds and swaps need of a large matrix.
//!
//! The bound counts only similarities above a target's level, and a swap only those above its second
//! best. With k of n items chosen, those are about n/k for each target. So a target keeps the items
//! above a *cutoff*, the similarity of its fourth-best item in a good set. A level is never put below
//! the cutoff, which keeps the bound true. Swaps read what is missing as 0, and so never overrate a set.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::{Demand, Source};
use crate::Sparse;
use crate::relaxation::Scope;

/// The rank of the item that sets a target's cutoff. The best levels lie between the first and about
/// the second, but of a better set than this one.
const DEPTH: usize = 4;

/// The most links that are kept, at 12 bytes each.
const MOST_LINKS: usize = 40_000_000;

/// A link takes about this many times the work of an entry in a dense pass.
const LINK_WORK: usize = 2;

pub(super) struct Neighbours {
    /// The set that they were made for.
    set: Vec<usize>,
    pub(super) links: Sparse<'static>,
    pub(super) cutoffs: Vec<f64>,
}

/// Lets the bound and the local searches of one solve share their lists, and frees them with it.
#[derive(Default)]
pub(super) struct Shared(Mutex<Weak<Neighbours>>);

impl Shared {
    /// The lists for the scope's set. `None` where they would be no quicker than the source itself.
    pub(super) fn get(
        &self,
        source: &dyn Source,
        demand: &Demand,
        scope: &Scope<'_>,
    ) -> Option<Arc<Neighbours>> {
        let last = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let links = (DEPTH * source.items()).saturating_mul(demand.floors.len()) / scope.set.len().max(1);
        if links > MOST_LINKS || LINK_WORK * links > source.pass_work() {
            return None;
        }
        let known = last().upgrade().filter(|known| known.set == scope.set);
        known.or_else(|| {
            let fresh = Arc::new(Neighbours::new(source, demand, scope.set));
            *last() = Arc::downgrade(&fresh);
            Some(fresh)
        })
    }
}

impl Neighbours {
    fn new(source: &dyn Source, demand: &Demand, set: &[usize]) -> Self {
        let mut cutoffs = demand.floors.clone();
        let mut best: Vec<[f64; DEPTH]> = cutoffs.iter().map(|&floor| [floor; DEPTH]).collect();
        for members in set.chunks(set.len() / 16 + 8) {
            let rows = source.above(members, &cutoffs);
            for (j, mut similarity) in (0..rows.rows()).flat_map(|row| rows.row(row)) {
                for kept in &mut best[j] {
                    (*kept, similarity) = (kept.max(similarity), kept.min(similarity));
                }
                cutoffs[j] = best[j][DEPTH - 1];
            }
        }
        // Where the best ones all tie, the cutoff must let them in.
        for ((cutoff, best), &floor) in cutoffs.iter_mut().zip(best).zip(&demand.floors) {
            *cutoff = if *cutoff == best[1] { cutoff.next_down().max(floor) } else { *cutoff };
        }
        let links = source.above(&(0..source.items()).collect::<Vec<_>>(), &cutoffs);
        Self { set: set.to_vec(), links, cutoffs }
    }
}
