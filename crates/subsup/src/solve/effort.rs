//! How long a search goes on. Without a time limit that follows from counted work alone.

use super::Method;
use super::incumbent::Incumbent;
use super::params::effort::{
    MOST, MOST_PASSES, MOST_PLANNED, PASS_ITEM, PROOF_FACTOR, SMALL_GAP, USEFUL_RATE, USUAL,
};
use super::task::{Aim, Task};

pub(super) struct Effort {
    /// The work of asking for every item's gain once.
    pub(super) pass: u64,
    /// Each thread of the search does at least the first, and at most the second.
    least: u64,
    most: u64,
    /// The value of all items, where that is known.
    total: Option<f64>,
    /// The work so far and the distance from merit to bound, after each round.
    gaps: Vec<(u64, f64)>,
}

impl Effort {
    /// `greedy` is the work that greedy took.
    pub(super) fn new(task: &Task<'_>, pass: u64, greedy: u64) -> Self {
        let (options, usual) = (task.options, USUAL as f64);
        let least = if options.time_limit.is_some() {
            u64::MAX
        } else if options.method == Method::Exact || options.gap.is_some() && task.problem.is_structured() {
            greedy.max(PROOF_FACTOR * USUAL)
        } else {
            greedy.max(USUAL)
        };
        let most = (MOST_PASSES as f64
            * (task.problem.objective().pass_work() + PASS_ITEM * task.candidates.len() as u64) as f64)
            .clamp(MOST.0 * usual, MOST.1 * usual) as u64;
        Self { pass, least, most: most.max(least), total: None, gaps: Vec::new() }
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

    /// Whether to go on after `spent`. While the root's bound `is_converging`, it may not yet show in the gap.
    pub(super) fn goes_on(
        &mut self,
        task: &Task<'_>,
        spent: u64,
        best: &Incumbent,
        is_converging: bool,
    ) -> bool {
        let gap = best.bound - best.merit;
        self.gaps.push((spent, gap));
        if !(self.least..self.most).contains(&spent) {
            return spent < self.least;
        }
        if matches!(task.aim, Aim::Budget(_)) && gap.is_finite() && self.total.is_none() {
            self.total = task.problem.objective().total().or(Some(f64::INFINITY));
        }
        let scale = self.total.map_or(best.merit.abs(), |total| best.merit.min(total - best.merit));
        let halfway = self.gaps[self.gaps.partition_point(|entry| entry.0 < spent / 2)].1;
        gap > SMALL_GAP * scale && (is_converging || gap < (1.0 - USEFUL_RATE) * halfway)
    }
}
