//! Better sets and tighter bounds than greedy's: local search beside branch and bound.
//!
//! The two run in rounds of counted work, at the same time where there are two threads, and trade
//! what they have found only between rounds. So the result does not depend on threads or timing.

mod descent;
mod dominance;
mod local;
mod tree;

use local::Local;
use tree::Tree;

use super::selection::Selection;
use super::{Aim, Task, gap};
use crate::numeric::TOLERANCE;
use crate::{Stage, StopReason};

/// The work of the first round and of the longest, in the steps of `State::work`.
const FIRST_ROUND: u64 = 100_000;
const LONGEST_ROUND: u64 = 20_000_000;

/// The most work to spend on finding dominated items.
const DOMINANCE_WORK: u64 = 30_000_000;

/// The best set known that meets all conditions.
#[derive(Debug, Clone)]
pub(super) struct Best {
    /// The items, forced ones first.
    pub(super) set: Option<Vec<usize>>,
    /// −∞ while there is no set.
    pub(super) merit: f64,
}

impl Default for Best {
    fn default() -> Self {
        Self { set: None, merit: f64::NEG_INFINITY }
    }
}

impl Best {
    /// Whether `merit` is higher by more than rounding.
    pub(super) fn is_beaten_by(&self, merit: f64) -> bool {
        merit - TOLERANCE * merit.abs() > self.merit
    }

    /// The most that a better set can cost.
    pub(super) fn ceiling(&self, task: &Task<'_>) -> f64 {
        if matches!(task.aim, Aim::Target(_)) { -self.merit } else { task.aim.ceiling() }
    }

    /// Takes the selection's set if it is better. Its totals are trusted, as they may be until a removal.
    pub(super) fn offer(&mut self, selection: &Selection<'_>) {
        if selection.is_feasible() && self.is_beaten_by(selection.merit()) {
            *self = Self { set: Some(selection.members().to_vec()), merit: selection.merit() };
        }
    }

    /// Like [`offer`](Self::offer), for a selection whose totals may have drifted: a set that looks
    /// better is scored afresh.
    pub(super) fn verify(&mut self, selection: &mut Selection<'_>) {
        if selection.is_feasible() && self.is_beaten_by(selection.merit()) {
            let fresh = selection.task.select(selection.members());
            self.offer(&fresh);
            selection.charge(fresh.work() as usize);
        }
    }
}

/// How much to search.
pub(super) struct Effort {
    /// The work for each of the two searches, unless there is a time limit.
    pub(super) work: u64,
    /// The work of asking for every item's gain once.
    pub(super) pass: u64,
}

/// Improves `best` and `bound`, an upper bound on the merit. `promise` ranks the candidates, for
/// where they are too many to search among them all.
pub(super) fn improve(
    task: &Task<'_>,
    effort: &Effort,
    promise: &[f64],
    best: &mut Best,
    bound: &mut f64,
) -> StopReason {
    let passes = effort.work / effort.pass.max(1);
    let (mut candidates, mut tree, mut local) = (None, None, None);
    let (mut spent, mut round) = (0, FIRST_ROUND);
    loop {
        let gap = best.set.is_some().then(|| gap(best.merit, *bound)).filter(|_| *bound < f64::INFINITY);
        let timed =
            task.options.time_limit.map(|limit| task.started.elapsed().div_duration_f64(limit).min(1.0));
        task.report(Stage::Improving, timed.or(Some(spent as f64 / effort.work.max(1) as f64)), gap);
        match gap {
            _ if gap == Some(0.0) || *bound == f64::NEG_INFINITY => return StopReason::Optimal,
            Some(gap) if task.options.gap.is_some_and(|wanted| gap <= wanted) => return StopReason::Gap,
            _ if task.is_halted() => return StopReason::Interrupted,
            _ if task.is_out_of_time() => return StopReason::TimeLimit,
            _ if spent >= effort.work => return StopReason::Effort,
            _ => {}
        }
        spent = effort.work.min(spent + round);
        round = LONGEST_ROUND.min(round + round / 2);

        let candidates = candidates.get_or_insert_with(|| {
            let affordable = task.problem.is_structured() && passes >= task.candidates.len() as u64 / 4;
            if affordable { dominance::undominated(task, DOMINANCE_WORK) } else { task.candidates.clone() }
        });
        // A handful of passes would not get the bound below the one that greedy gave.
        if tree.is_none() && task.problem.is_structured() && (passes >= 16 || best.set.is_none()) {
            tree = Some(Tree::new(task, candidates, best, *bound));
        }
        if local.is_none() && best.set.is_some() {
            local = Some(Local::new(task, candidates, promise, passes));
        }
        if tree.is_none() && local.is_none() {
            return StopReason::Exhausted;
        }
        if let (Some(tree), Some(local)) = (&mut tree, &mut local) {
            local.heed(tree.advice());
        }
        let mut rival = best.clone();
        rayon::join(
            || tree.iter_mut().for_each(|tree| tree.run(spent, best)),
            || local.iter_mut().for_each(|local| local.run(spent, &mut rival)),
        );
        if best.is_beaten_by(rival.merit) {
            *best = rival;
        }
        if let Some(tree) = &tree {
            *bound = bound.min(tree.bound().max(best.merit));
        }
    }
}
