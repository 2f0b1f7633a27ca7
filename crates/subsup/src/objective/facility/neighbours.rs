//! Each target's nearest items: all that bounds and swaps need of a large matrix.
//!
//! The bound counts only similarities above a target's level, and a swap only those above its second
//! best. With k of n items chosen, those are about n/k for each target. So a target keeps the items
//! above a *cutoff*, the similarity of its fourth-best item in a good set. A level is never put below
//! the cutoff, which keeps the bound true. Swaps read what is missing as 0, and so never overrate a set.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use rand::RngExt;

use super::{Demand, Source};
use crate::Sparse;
use crate::numeric::random;
use crate::relaxation::Scope;

/// The rank of the member that sets a target's cutoff. The best levels lie between a target's first and
/// about its second member in an optimal set. The set at hand is only good, so this leaves a margin.
const CUTOFF_RANK: usize = 4;

/// The most links that are kept, at 12 bytes each.
const MOST_LINKS: usize = 40_000_000;

/// The number of links is estimated from this many rows before they are made.
const SAMPLE: usize = 256;

/// A link takes about this many times the work of an entry in a dense pass.
const LINK_WORK: usize = 2;

pub(super) struct Neighbours {
    pub(super) links: Sparse<'static>,
    pub(super) cutoffs: Vec<f64>,
}

/// Lets the bound and the local searches of one solve share their lists, and frees them with it.
#[derive(Default)]
pub(super) struct NeighbourCache(Mutex<Option<Attempt>>);

/// The last set that lists were asked for, and those lists unless they were too long.
type Attempt = (Vec<usize>, Option<Weak<Neighbours>>);

impl NeighbourCache {
    /// The lists for the scope's set. `None` where they would be no quicker than the source itself.
    pub(super) fn get(
        &self,
        source: &dyn Source,
        demand: &Demand,
        scope: &Scope<'_>,
    ) -> Option<Arc<Neighbours>> {
        let last = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let links =
            (CUTOFF_RANK * source.items()).saturating_mul(demand.floors.len()) / scope.set.len().max(1);
        if links > MOST_LINKS || LINK_WORK * links > source.pass_work() {
            return None;
        }
        if let Some((_, known)) = last().as_ref().filter(|(set, _)| set == scope.set) {
            // Lists that were too long still are. Lists that have been freed are made again.
            if let Some(lists) = known.as_ref()?.upgrade() {
                return Some(lists);
            }
        }
        let fresh = Neighbours::new(source, demand, scope.set).map(Arc::new);
        *last() = Some((scope.set.to_vec(), fresh.as_ref().map(Arc::downgrade)));
        fresh
    }
}

impl Neighbours {
    fn new(source: &dyn Source, demand: &Demand, set: &[usize]) -> Option<Self> {
        let mut cutoffs = demand.floors.clone();
        let mut best: Vec<[f64; CUTOFF_RANK]> = cutoffs.iter().map(|&floor| [floor; CUTOFF_RANK]).collect();
        for members in set.chunks(set.len() / 16 + 8) {
            let rows = source.above(members, &cutoffs);
            for (j, mut similarity) in (0..rows.rows()).flat_map(|row| rows.row(row)) {
                for kept in &mut best[j] {
                    (*kept, similarity) = (kept.max(similarity), kept.min(similarity));
                }
                cutoffs[j] = best[j][CUTOFF_RANK - 1];
            }
        }
        // Where the best ones all tie, the cutoff must let them in.
        for ((cutoff, best), &floor) in cutoffs.iter_mut().zip(best).zip(&demand.floors) {
            *cutoff = if *cutoff == best[1] { cutoff.next_down().max(floor) } else { *cutoff };
        }
        // Copies of one row all serve each other, which can make far more links than were expected.
        let items = source.items();
        if items.saturating_mul(cutoffs.len()) > 2 * MOST_LINKS {
            let mut random = random(0, 0);
            let sample: Vec<usize> = (0..SAMPLE).map(|_| random.random_range(0..items)).collect();
            let links = source.above(&sample, &cutoffs).links();
            if links.saturating_mul(items) > (3 * MOST_LINKS / 2).saturating_mul(SAMPLE) {
                return None;
            }
        }
        Some(Self { links: source.above(&(0..items).collect::<Vec<_>>(), &cutoffs), cutoffs })
    }
}
