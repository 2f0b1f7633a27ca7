//! How long a search goes on. Without a time limit that follows from counted work alone.

use super::Method;
use super::incumbent::Incumbent;
use super::params::effort::{
    MANY_ITEMS, MOST_FACTOR, MOST_PASSES, MOST_PLANNED, NEGLIGIBLE_GAP, PASS_ITEM_WORK, PROOF_FACTOR,
    SMALL_GAP, USEFUL_RATE, USUAL_WORK,
};
use super::task::Task;

pub(super) struct Effort {
    /// The work of asking for every item's gain once.
    pub(super) pass: u64,
    /// The least and the most work of each thread of the search.
    least: u64,
    most: u64,
    /// Whether it ends at the first feasible set.
    pub(super) stops_at_first_set: bool,
    /// The value of all items, once it has been asked for.
    total: Option<f64>,
    /// After each round: the work so far, the distance from merit to bound, and the merit.
    rounds: Vec<(u64, f64, f64)>,
}

impl Effort {
    /// `greedy` is the work that greedy took.
    pub(super) fn new(task: &Task<'_>, pass: u64, greedy: u64) -> Self {
        let (options, usual) = (task.options, USUAL_WORK as f64);
        let least = if options.time_limit.is_some() {
            u64::MAX
        } else if options.method == Method::Exact || options.gap.is_some() && task.problem.is_structured() {
            greedy.max(PROOF_FACTOR * USUAL_WORK)
        } else {
            greedy.max(USUAL_WORK)
        };
        let most = (MOST_PASSES as f64
            * (task.problem.objective().pass_work() + PASS_ITEM_WORK * task.candidates.len() as u64) as f64)
            .clamp(MOST_FACTOR.0 * usual, MOST_FACTOR.1 * usual) as u64;
        // Under side constraints a large problem's gap closes slowly for minutes: too long for a default.
        let is_large = task.candidates.len() > MANY_ITEMS;
        let most = if is_large && task.problem.has_side_constraints() { USUAL_WORK } else { most };
        Self {
            pass,
            least,
            most: most.max(least),
            stops_at_first_set: false,
            total: None,
            rounds: Vec::new(),
        }
    }

    /// Makes it end after this much `work`, if not before.
    pub(super) fn limit_to(&mut self, work: u64) {
        (self.least, self.most) = (work, work);
    }

    /// The work to plan for.
    pub(super) fn planned(&self, task: &Task<'_>) -> u64 {
        let left =
            task.options.time_limit.map(|limit| limit.saturating_sub(task.started.elapsed()).as_nanos());
        left.unwrap_or(self.least.midpoint(self.most).into()).min(MOST_PLANNED.max(self.pass * 20).into())
            as u64
    }

    /// The share of the search that is done.
    pub(super) fn done(&self, task: &Task<'_>, spent: u64) -> f64 {
        let timed = task.options.time_limit.map(|limit| task.started.elapsed().div_duration_f64(limit));
        timed
            .unwrap_or(spent as f64 / if spent < self.least { self.least } else { self.most } as f64)
            .min(1.0)
    }

    /// Whether to go on after `spent`. While the root's bound `is_converging`, the gap may not show it.
    pub(super) fn goes_on(
        &mut self,
        task: &Task<'_>,
        spent: u64,
        best: &Incumbent,
        is_converging: bool,
    ) -> bool {
        let gap = best.bound - best.merit;
        self.rounds.push((spent, gap, best.merit));
        let is_default = self.least < PROOF_FACTOR * USUAL_WORK;
        let is_large = task.candidates.len() > MANY_ITEMS;
        if spent >= self.most
            || self.stops_at_first_set && best.set.is_some()
            || is_default && is_large && self.is_within(task, best, NEGLIGIBLE_GAP)
        {
            return false;
        }
        let (_, old_gap, old_merit) = self.rounds[self.rounds.partition_point(|round| round.0 < spent / 2)];
        let finds_sets = best.merit > old_merit && (spent as f64) < MOST_FACTOR.0 * USUAL_WORK as f64;
        let seeks_first = best.set.is_none() && task.problem.has_side_constraints();
        let pays = is_converging || seeks_first || finds_sets || gap < (1.0 - USEFUL_RATE) * old_gap;
        spent < self.least || pays && !self.is_within(task, best, SMALL_GAP)
    }

    /// Whether the gap is at most this `share` of the merit, and under a budget also of the value missed.
    fn is_within(&mut self, task: &Task<'_>, best: &Incumbent, share: f64) -> bool {
        let gap = best.bound - best.merit;
        let total = || task.problem.objective().total().unwrap_or(f64::INFINITY);
        gap.is_finite()
            && gap <= share * best.merit.abs()
            && (task.aim.is_target() || gap <= share * (*self.total.get_or_insert_with(total) - best.merit))
    }
}
