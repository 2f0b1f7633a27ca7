//! Trying every set: the only proof there is where no bound applies.

use std::time::Instant;

use super::incumbent::Incumbent;
use super::params::effort::MOST_ENUMERATED;
use super::selection::Selection;
use super::task::{Aim, Task};
use super::{Phase, StopReason};
use crate::error::{Error, Result, not_finite};
use crate::numeric::{TOLERANCE, ceiling};
use crate::state::{after, tabulate};
use crate::{Evaluation, Problem};

pub(super) fn exact_frontier(problem: &Problem<'_>) -> Result<Vec<Evaluation>> {
    let (forced, items) = (problem.included(), problem.free_items());
    if items.len() > MOST_ENUMERATED {
        let refusal = format!(
            "the exact frontier tries every set of at most {MOST_ENUMERATED} items, not {}",
            items.len()
        );
        return Err(Error::Unsupported(refusal));
    }
    let values = tabulate(after(problem.objective().state(), forced), &items);
    let costs = tabulate(after(problem.cost().state(), forced), &items);
    for (input, table) in [("objective", &values), ("cost", &costs)] {
        if table.iter().any(|number| !number.is_finite()) {
            return Err(not_finite(input));
        }
    }
    let set = |mask: usize| -> Vec<usize> {
        let picks = items.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1).map(|(_, item)| item);
        forced.iter().chain(picks).copied().collect()
    };
    let mut masks: Vec<usize> = (0..values.len()).collect();
    masks.sort_unstable_by(|&a, &b| costs[a].total_cmp(&costs[b]).then(a.cmp(&b)));
    let mut best: Vec<usize> = Vec::new();
    for mask in masks {
        let is_better = best.last().is_none_or(|&last| values[mask] > ceiling(values[last]));
        if is_better && problem.constraints().all(|constraint| constraint.allows(&set(mask))) {
            best.pop_if(|last| costs[mask] <= ceiling(costs[*last]));
            best.push(mask);
        }
    }
    best.into_iter().map(|mask| problem.evaluate(&set(mask))).collect()
}

/// The number of sets that [`search`] would try, or `None` if that is over `most`.
pub(super) fn count_sets(task: &Task<'_>, most: u64) -> Option<u64> {
    fn count(state: &mut dyn crate::State, items: &[usize], room: f64, left: &mut u64) -> Option<()> {
        for (at, &item) in items.iter().enumerate() {
            let cost = state.gain(item);
            if cost <= room {
                *left = left.checked_sub(1)?;
                state.add(item);
                count(state, &items[..at], room - cost, left)?;
                state.remove(item);
            }
        }
        Some(())
    }
    let all = 1_u64.checked_shl(task.candidates.len().min(64) as u32).filter(|&all| all <= most);
    let mut state = after(task.problem.cost().state(), task.problem.included());
    if all.is_some()
        || matches!(task.aim, Aim::Target(_))
        || state.work().is_none()
        || task.candidates.len() > 4096
    {
        return all;
    }
    let mut left = most;
    count(state.as_mut(), &task.candidates, task.aim.ceiling() - task.base_cost, &mut left)
        .map(|()| most - left)
}

/// Tries every set that could beat `best`, which it keeps up to date. Of the cost it assumes only that
/// it never falls.
pub(super) fn search(task: &Task<'_>, best: &mut Incumbent) -> StopReason {
    /// Returns whether it got through.
    fn visit(selection: &mut Selection<'_>, items: &[usize], best: &mut Incumbent) -> bool {
        let task = selection.task;
        best.verify(selection);
        if task.cut_short().is_some() {
            return false;
        }
        for (at, &item) in items.iter().enumerate() {
            if selection.has_room(item)
                && selection.cost.total() + selection.cost.gain(item) <= best.cost_cutoff(task.aim)
            {
                let totals = selection.totals();
                selection.add(item);
                if !visit(selection, &items[..at], best) {
                    return false;
                }
                selection.remove(item);
                selection.restore(totals);
            }
        }
        true
    }
    let (since, mut selection) = (Instant::now(), task.start());
    if visit(&mut selection, &task.candidates, best) {
        // Sets that tie with the best up to rounding were passed over.
        best.tighten(best.merit + 2.0 * TOLERANCE * best.merit.abs().min(f64::MAX));
    }
    task.recorder.spend(Phase::Enumeration, since, selection.work());
    super::search::announce(task, best, Phase::Enumeration);
    best.verdict(task.options).or_else(|| task.cut_short()).unwrap_or(StopReason::TimeLimit)
}
