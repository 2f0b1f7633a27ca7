//! The best set known and the bound on any other. Every gap, and every "optimal", comes from here.
//!
//! Both goals are put as maximising a [merit](super::task::Aim::merit).

use super::selection::Selection;
use super::stats::{Phase, Recorder};
use super::task::{Aim, Task};
use super::{Options, Solution, StopReason};
use crate::numeric::TOLERANCE;
use crate::objective::TotalDistance;

/// A gap this small is rounding, and counts as closed.
pub(super) const CLOSED_GAP: f64 = 1e-9;

const DISPROVED: &str = "The answer beats its own bound, so the objective is not submodular or the cost not \
    supermodular, as was declared. Nothing is proved; check can look for a counterexample.";

/// The relative gap between a value and its upper bound, or between a lower bound and its cost.
/// Under 10⁻⁹ it is rounding, and is given as 0.
pub fn gap(low: f64, high: f64) -> f64 {
    let gap = (high - low) / high.abs().max(low.abs());
    if high <= low || gap <= CLOSED_GAP { 0.0 } else { gap.min(1.0) }
}

/// The best set so far, and what is proved about all others.
#[derive(Debug, Clone)]
pub(super) struct Incumbent {
    /// The best allowed set that meets the goal, forced items first.
    pub(super) set: Option<Vec<usize>>,
    /// −∞ while there is no set.
    pub(super) merit: f64,
    /// No such set has more merit. −∞ once it is proved that there is none.
    pub(super) bound: f64,
    /// What every bound includes for the objective's error. No search can close that part of the gap.
    resolution: f64,
    /// If the merit stands for a distance: the merit of the distance 0. Gaps are then those of distances.
    offset: Option<f64>,
}

impl Default for Incumbent {
    fn default() -> Self {
        Self { set: None, merit: f64::NEG_INFINITY, bound: f64::INFINITY, resolution: 0.0, offset: None }
    }
}

impl Incumbent {
    pub(super) fn new(task: &Task<'_>) -> Self {
        // A bound adds the error to a value that may be too high by as much.
        let resolution = if task.aim.is_budget() { 2.0 * task.error.total() } else { 0.0 };
        Self { resolution, offset: Self::offset(task), ..Self::default() }
    }

    /// The merit of the distance 0, if the task is to find the least distance within a budget.
    pub(super) fn offset(task: &Task<'_>) -> Option<f64> {
        let distance = task.problem.objective().total_distance();
        distance.filter(|_| task.aim.is_budget()).map(TotalDistance::offset)
    }

    /// A merit as the caller knows it: a value, a cost or a distance.
    fn reported(&self, merit: f64) -> f64 {
        self.offset.map_or(merit.abs(), |offset| (offset - merit).max(0.0))
    }

    /// Whether `merit` is higher by more than rounding.
    pub(super) fn is_beaten_by(&self, merit: f64) -> bool {
        merit - TOLERANCE * merit.abs() > self.merit
    }

    /// Whether sets under this `bound` are not worth a search, since they are better only by rounding.
    pub(super) fn prunes(&self, bound: f64) -> bool {
        let bound = self.offset.map_or(bound, |offset| bound.min(offset));
        let margin = self.resolution + 0.5 * CLOSED_GAP * self.reported(bound).min(self.reported(self.merit));
        bound < f64::INFINITY && (bound <= self.merit || bound - self.merit <= margin)
    }

    /// The most that a better set can cost.
    pub(super) fn cost_cutoff(&self, aim: Aim) -> f64 {
        if aim.is_target() { -self.merit } else { aim.ceiling() }
    }

    /// Scores the selection's set afresh if it looks better, and takes it if it is.
    pub(super) fn offer(&mut self, selection: &mut Selection<'_>) {
        if selection.is_feasible_within(selection.drift()) && self.is_beaten_by(selection.merit()) {
            let work = self.rescore(selection.task, selection.members());
            selection.charge(work);
        }
    }

    /// Scores `set` afresh, takes it if it is better, and returns the work.
    pub(super) fn rescore(&mut self, task: &Task<'_>, set: &[usize]) -> usize {
        let fresh = task.score(set);
        if fresh.is_surely_feasible() {
            self.take(set, fresh.merit());
        }
        fresh.work() as usize
    }

    /// Takes a set that is known to be feasible and to have this merit, if it is better.
    pub(super) fn take(&mut self, set: &[usize], merit: f64) {
        if self.is_beaten_by(merit) {
            (self.set, self.merit) = (Some(set.to_vec()), merit);
        }
    }

    /// Takes the set of a search that ran beside this one, if it is better.
    pub(super) fn merge(&mut self, other: Self) {
        if self.is_beaten_by(other.merit) {
            (self.set, self.merit) = (other.set, other.merit);
        }
    }

    /// Lowers the bound, given one on all sets that might be better than this one.
    pub(super) fn tighten(&mut self, bound: f64) {
        self.bound = self.bound.min(bound.max(self.merit));
    }

    /// The share by which the merit may fall short of the best, or the distance be above the least.
    pub(super) fn gap(&self) -> Option<f64> {
        (self.merit.is_finite() && self.bound.is_finite()).then(|| match self.offset {
            // The set's true distance may be longer by the objective's error.
            Some(_) => gap(self.reported(self.bound), self.reported(self.merit) + self.resolution / 2.0),
            None => gap(self.merit, self.bound),
        })
    }

    /// Why a search can end, if what is proved is enough.
    pub(super) fn verdict(&self, options: &Options) -> Option<StopReason> {
        if self.gap() == Some(0.0) || self.bound == f64::NEG_INFINITY {
            return Some(StopReason::Optimal);
        }
        self.gap()
            .zip(options.gap)
            .filter(|(gap, wanted)| gap <= wanted)
            .map(|_| StopReason::Gap)
            .or(self.prunes(self.bound).then_some(StopReason::Precision))
    }

    /// Records the merit and the bound in the history, and tells the monitor if they have improved.
    pub(super) fn announce(&self, recorder: &Recorder, options: &Options, phase: Option<Phase>) {
        let [best, bound] =
            [self.merit, self.bound].map(|merit| merit.is_finite().then(|| self.reported(merit)));
        if let Some((entry, monitor)) =
            recorder.note(phase, [best, bound, self.gap()]).zip(options.monitor.as_ref())
        {
            monitor.improved(&entry);
        }
    }

    /// Fills in what a `bound` on the merit proves about a scored solution, and returns both as an incumbent.
    /// With an [`offset`](Self::offset), the gap is that of the solution's distance.
    pub(super) fn conclude(solution: &mut Solution, aim: Aim, bound: f64, offset: Option<f64>) -> Self {
        let (meets, is_budget) = (aim.is_met(solution.value, solution.cost), aim.is_budget());
        let merit =
            if meets || is_budget { aim.merit(solution.value, solution.cost) } else { f64::NEG_INFINITY };
        // A tight bound may be passed by a last digit. More than that disproves what it rests on.
        let mut standing =
            Self { merit, bound: if meets { bound.max(merit) } else { bound }, ..Self::default() };
        if meets && merit - bound > CLOSED_GAP * merit.abs() {
            (standing.bound, solution.guarantee) = (f64::INFINITY, None);
            solution.notes.push(DISPROVED.to_owned());
        }
        let bound = Some(standing.bound).filter(|bound| bound.is_finite());
        solution.within_budget = meets || !is_budget;
        solution.upper_bound = bound.filter(|_| is_budget);
        solution.lower_bound = bound.filter(|_| !is_budget).map(|bound| 0.0 - bound);
        if let Some((offset, distance)) = offset.zip(solution.distance) {
            let least = bound.map(|bound| (offset - bound).max(0.0));
            solution.distance_bound = least.map(|least| if meets { least.min(distance) } else { least });
            // Counted from an offset of 0, the standing keeps every digit of the distance.
            let bound = solution.distance_bound.map_or(standing.bound, |least| -least);
            standing = Self { merit: -distance, bound, offset: Some(0.0), ..standing };
        }
        solution.gap = standing.gap();
        solution.optimal = meets && solution.gap == Some(0.0);
        if solution.stop_reason == StopReason::Optimal && !solution.optimal {
            solution.stop_reason = StopReason::Exhausted;
        } else if solution.stop_reason == StopReason::Precision && solution.optimal {
            solution.stop_reason = StopReason::Optimal;
        }
        standing
    }
}
