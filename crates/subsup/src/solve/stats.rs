//! What a solve spent its time on, and how its answer and its bound closed in.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::params::effort::NOTABLE_SHARE;
use crate::named::named_enum;

/// The statistics of one solve. Times differ from run to run; without a time limit, nothing else does.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Stats {
    /// From start to end.
    pub time: Duration,
    /// The phases that ran, in the order of [`Phase`]. Local search runs beside the bounding phases,
    /// so their times may add up to more than the whole.
    pub phases: Vec<PhaseStats>,
    /// The subproblems that branch and bound took up, beyond the root.
    pub nodes: u64,
    /// Each better set, each notably better bound, and the result.
    pub history: Vec<Improvement>,
}

/// What one phase took.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PhaseStats {
    /// The phase.
    pub phase: Phase,
    /// Its time.
    pub time: Duration,
    /// Its counted work, in the steps of [`State::work`](crate::State::work).
    pub work: u64,
}

named_enum! {
    /// A part of a solve.
    #[derive(PartialOrd, Ord)]
    pub enum Phase {
        /// Building a smaller stand-in for an objective that is too large to search.
        Sampling = "sampling",
        /// Greedy or a baseline, with the bound that its gains give.
        Greedy = "greedy",
        /// Dropping dominated items.
        Presolve = "presolve",
        /// Tightening the Lagrangian bound of the whole problem, and rounding its solution.
        Lagrangian = "lagrangian",
        /// Searching the tree below that.
        BranchAndBound = "branch-and-bound",
        /// Swapping items.
        LocalSearch = "local-search",
        /// Trying every set.
        Enumeration = "enumeration",
    }
}

/// Where a solve stood after it found a better set or a better bound.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Improvement {
    /// The time since the start.
    pub time: Duration,
    /// The phase that found it.
    pub phase: Phase,
    /// The nodes so far.
    pub nodes: u64,
    /// The best set's value under a budget (on distances, its distance), or its cost for a target.
    pub best: Option<f64>,
    /// The upper bound on that value, or the lower bound on that distance or cost.
    pub bound: Option<f64>,
    /// The proven gap between them.
    pub gap: Option<f64>,
}

/// Collects the statistics from all threads of a solve.
pub(crate) struct Recorder {
    started: Instant,
    stats: Mutex<Stats>,
    /// The latest improvement, if it was too small for the history so far.
    pending: Mutex<Option<Improvement>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Recorder {
    pub(crate) fn start() -> Self {
        Self { started: Instant::now(), stats: Mutex::default(), pending: Mutex::default() }
    }

    /// Adds the time `since` then, and `work`, to a phase.
    pub(crate) fn spend(&self, phase: Phase, since: Instant, work: u64) {
        let phases = &mut lock(&self.stats).phases;
        let at = phases.binary_search_by_key(&phase, |entry| entry.phase).unwrap_or_else(|at| {
            phases.insert(at, PhaseStats { phase, time: Duration::ZERO, work: 0 });
            at
        });
        phases[at].time += since.elapsed();
        phases[at].work += work;
    }

    pub(super) fn count_node(&self) {
        lock(&self.stats).nodes += 1;
    }

    /// Returns the new entry of the history, if the improvement is worth one. Without a `phase` it is the
    /// result, which is credited to the phase that improved last.
    pub(super) fn note(
        &self,
        phase: Option<Phase>,
        [best, bound, gap]: [Option<f64>; 3],
    ) -> Option<Improvement> {
        let (mut stats, mut pending) = (lock(&self.stats), lock(&self.pending));
        let last = stats.history.last().copied();
        let latest = pending.or(last);
        let is_same = |other: Option<Improvement>| {
            let close = |a: Option<f64>, b: Option<f64>| {
                a.zip(b).map_or(a == b, |(a, b)| (a - b).abs() <= crate::numeric::TOLERANCE * a.abs())
            };
            close(best, other.and_then(|other| other.best))
                && close(bound, other.and_then(|other| other.bound))
        };
        if is_same(if phase.is_some() { latest } else { last }) {
            return None;
        }
        let is_minor = phase.is_some()
            && last.is_some_and(|last| {
                last.best == best && gap > last.gap.map(|gap| gap * (1.0 - NOTABLE_SHARE)).or(gap)
            });
        let phase = phase.or(latest.map(|latest| latest.phase)).unwrap_or(Phase::Greedy);
        let entry = Improvement { time: self.started.elapsed(), phase, nodes: stats.nodes, best, bound, gap };
        *pending = is_minor.then_some(entry);
        if is_minor {
            return None;
        }
        stats.history.push(entry);
        Some(entry)
    }

    pub(super) fn finish(&self) -> Stats {
        Stats { time: self.started.elapsed(), ..std::mem::take(&mut lock(&self.stats)) }
    }
}
