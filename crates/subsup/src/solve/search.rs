//! Better sets and tighter bounds than greedy's: local search beside branch and bound.
//!
//! The two run in rounds of counted work, at the same time where there are two threads, and trade
//! what they have found only between rounds. So the result does not depend on threads or timing.

use super::branch_and_bound::{Tree, undominated};
use super::incumbent::Incumbent;
use super::local_search::LocalSearch;
use super::params::effort::{FIRST_ROUND, LONGEST_ROUND};
use super::params::tree::LEAST_PASSES;
use super::task::Task;
use super::{Phase, Stage, StopReason};

/// How much to search.
pub(super) struct Effort {
    /// The work for each of the two searches.
    pub(super) work: u64,
    /// The work of asking for every item's gain once.
    pub(super) pass: u64,
}

/// Improves the incumbent and its bound. Where the candidates are too many for local search, it takes
/// those with the highest `priority`.
pub(super) fn improve(
    task: &Task<'_>,
    effort: &Effort,
    priority: &[f64],
    best: &mut Incumbent,
) -> StopReason {
    let passes = effort.work / effort.pass.max(1);
    let (mut candidates, mut tree, mut local) = (None, None, None);
    let (mut spent, mut round) = (0, FIRST_ROUND);
    loop {
        let timed =
            task.options.time_limit.map(|limit| task.started.elapsed().div_duration_f64(limit).min(1.0));
        task.report(Stage::Improving, timed.or(Some(spent as f64 / effort.work.max(1) as f64)), best.gap());
        if let Some(stop) = best.verdict(task.options).or_else(|| task.cut_short()) {
            return stop;
        } else if tree.as_ref().is_some_and(Tree::is_finished) {
            return StopReason::Precision;
        } else if spent >= effort.work {
            return StopReason::Effort;
        }
        spent = effort.work.min(spent + round);
        round = LONGEST_ROUND.min(round + round / 2);

        let candidates = candidates.get_or_insert_with(|| {
            let affordable = task.problem.is_structured() && passes >= task.candidates.len() as u64 / 4;
            if affordable { undominated(task) } else { task.candidates.clone() }
        });
        if tree.is_none() && task.problem.is_structured() && (passes >= LEAST_PASSES || best.set.is_none()) {
            tree = Some(Tree::new(task, candidates, best, effort.work));
        }
        if local.is_none() && best.set.is_some() {
            local = Some(LocalSearch::new(task, candidates, priority, passes));
        }
        if tree.is_none() && local.is_none() {
            return StopReason::Exhausted;
        }
        if let (Some(tree), Some(local)) = (&mut tree, &mut local) {
            let hints = tree.take_hints();
            local.take_hints(hints.items, hints.rounded.set);
        }
        let mut rival = best.clone();
        rayon::join(
            || tree.iter_mut().for_each(|tree| tree.run(spent, best)),
            || local.iter_mut().for_each(|local| local.run(spent, &mut rival)),
        );
        if let Some(tree) = &tree {
            best.tighten(tree.bound().max(rival.merit.max(best.merit)));
            announce(task, best, tree.phase());
        }
        best.merge(rival);
        announce(task, best, Phase::LocalSearch);
    }
}

/// Puts an improvement into the history, unless the task is only a step towards the caller's.
pub(super) fn announce(task: &Task<'_>, best: &Incumbent, phase: Phase) {
    if task.is_whole {
        best.announce(task.recorder, task.options, Some(phase));
    }
}
