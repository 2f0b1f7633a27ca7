//! Trying every set: the only proof there is where no bound applies.

use super::search::Best;
use super::selection::Selection;
use super::{Aim, Task};
use crate::error::{Error, Result};
use crate::numeric::ceiling;
use crate::state::{after, tabulate};
use crate::{Evaluation, Problem};

/// At most 2 to this power sets are tried.
pub(super) const MOST_ITEMS: usize = 22;

pub(crate) fn exact_frontier(problem: &Problem<'_>) -> Result<Vec<Evaluation>> {
    let (forced, items) = (problem.included(), problem.free_items());
    if items.len() > MOST_ITEMS {
        let refusal =
            format!("the exact frontier tries every set of at most {MOST_ITEMS} items, not {}", items.len());
        return Err(Error::Unsupported(refusal));
    }
    let values = tabulate(after(problem.objective().state(), forced), &items);
    let costs = tabulate(after(problem.cost().state(), forced), &items);
    for (input, table) in [("objective", &values), ("cost", &costs)] {
        if table.iter().any(|number| !number.is_finite()) {
            return Err(crate::problem::not_finite(input));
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
        if is_better && problem.groups().is_none_or(|groups| groups.admit(&groups.count(&set(mask)))) {
            best.pop_if(|last| costs[mask] <= ceiling(costs[*last]));
            best.push(mask);
        }
    }
    best.into_iter().map(|mask| problem.evaluate(&set(mask))).collect()
}

/// The number of sets that [`best_set`] would try, or `None` if that is over `most`.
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

/// Tries every set that could beat `best`, which it keeps up to date. Returns whether it got through.
/// Of the cost it assumes only that it never falls.
pub(super) fn best_set(task: &Task<'_>, best: &mut Best) -> bool {
    fn visit(selection: &mut Selection<'_>, items: &[usize], best: &mut Best) -> bool {
        let task = selection.task;
        best.verify(selection);
        if task.is_halted() || task.is_out_of_time() {
            return false;
        }
        for (at, &item) in items.iter().enumerate() {
            if selection.has_room(item)
                && selection.cost.total() + selection.cost.gain(item) <= best.ceiling(task)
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
    visit(&mut task.start(), &task.candidates, best)
}
