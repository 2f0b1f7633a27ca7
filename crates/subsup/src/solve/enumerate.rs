//! Trying every set: the only proof there is where no bound applies.

use std::time::Instant;

use super::incumbent::Incumbent;
use super::params::effort::MOST_ENUMERATED;
use super::task::{Aim, Task};
use super::{Phase, StopReason};
use crate::error::{Error, Infeasible, Result, not_finite};
use crate::numeric::TOLERANCE;
use crate::state::{sorted, tabulate};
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
    let set = |mask: usize| -> Vec<usize> {
        let picks = items.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1).map(|(_, item)| item);
        forced.iter().chain(picks).copied().collect()
    };
    // Sums of marginals are quicker than whole sets, but they cancel unless the function never falls.
    let (objective, cost) = (problem.objective(), problem.cost());
    let whole = |function: &dyn Fn(&[usize]) -> f64| {
        (0..1 << items.len()).map(|mask| function(&sorted(&set(mask)))).collect()
    };
    let values: Vec<f64> = match objective.is_submodular() {
        true => tabulate(&|| objective.state(), (forced, objective.value(forced)), &items),
        false => whole(&|set| objective.value(set)),
    };
    let costs: Vec<f64> = match cost.is_supermodular() {
        true => tabulate(&|| cost.state(), (forced, cost.value(forced)), &items),
        false => whole(&|set| cost.value(set)),
    };
    for (input, table) in [("objective", &values), ("cost", &costs)] {
        if table.iter().any(|number| !number.is_finite()) {
            return Err(not_finite(input));
        }
    }
    let exceeds = |a: f64, b: f64| a - b > TOLERANCE * b.abs();
    let mut masks: Vec<usize> = (0..values.len()).collect();
    masks.sort_unstable_by(|&a, &b| costs[a].total_cmp(&costs[b]).then(a.cmp(&b)));
    let mut best: Vec<usize> = Vec::new();
    for mask in masks {
        let is_better = best.last().is_none_or(|&last| exceeds(values[mask], values[last]));
        if is_better && problem.allows(&set(mask)) {
            best.pop_if(|last| !exceeds(costs[mask], costs[*last]));
            best.push(mask);
        }
    }
    best.into_iter().map(|mask| problem.evaluate(&set(mask))).collect()
}

/// The items among which [`search`] would try at most `most` sets, if there are such.
///
/// Only a declared cost is known never to fall, so with any other a proof takes all free items, and
/// the affordable ones are the second choice.
pub(super) fn pool(task: &Task<'_>, most: u64) -> Option<Vec<usize>> {
    let is_few = |items: &Vec<usize>| items.len() < 64 && 1 << items.len() <= most;
    let (cost, candidates) = (task.problem.cost(), task.candidates.clone());
    if !cost.is_supermodular() {
        return [task.problem.free_items(), candidates].into_iter().find(is_few);
    }
    let few_fit = || {
        let (mut set, mut sets) = (task.problem.included().to_vec(), 0);
        visit_sets(&mut set, &candidates, &mut |set| {
            let fits = cost.value(set) <= task.aim.ceiling();
            sets += u64::from(fits);
            (sets <= most).then_some(fits)
        })
    };
    let can_count =
        matches!(task.aim, Aim::Budget(_)) && cost.state().work().is_some() && candidates.len() <= 4096;
    (is_few(&candidates) || can_count && few_fit().is_some()).then_some(candidates)
}

/// Shows `look` the `set`, and then its extensions by `items` if it returns true. `None` ends it all.
pub(crate) fn visit_sets(
    set: &mut Vec<usize>,
    items: &[usize],
    look: &mut dyn FnMut(&[usize]) -> Option<bool>,
) -> Option<()> {
    if look(set)? {
        for (at, &item) in items.iter().enumerate() {
            set.push(item);
            visit_sets(set, &items[..at], look)?;
            set.pop();
        }
    }
    Some(())
}

/// Scores from scratch every set from `pool` that could beat `best`, which it keeps up to date.
pub(super) fn search(task: &Task<'_>, pool: &[usize], best: &mut Incumbent) -> Result<StopReason> {
    let (problem, since) = (task.problem, Instant::now());
    let never_falls = problem.cost().is_supermodular();
    // The highest merit that a set might have within the objective's error, and the highest value.
    let (mut bound, mut reachable, mut sets) = (f64::NEG_INFINITY, f64::NEG_INFINITY, 0);
    let finished = visit_sets(&mut problem.included().to_vec(), pool, &mut |set| {
        let (ascending, error) = (sorted(set), task.error.total());
        let cost = problem.cost().value(&ascending);
        let is_affordable = cost <= best.cost_cutoff(task.aim);
        if !cost.is_finite() {
            task.record_fault(not_finite("cost"));
        } else if is_affordable && problem.allows(set) {
            let value = problem.objective().value(&ascending);
            if !value.is_finite() {
                task.record_fault(not_finite("objective"));
            } else if task.aim.is_met(value, cost) {
                best.take(set, task.aim.merit(value, cost));
            }
            if task.aim.is_met(value + error, cost) {
                bound = bound.max(task.aim.merit(value + error, cost));
            }
            (reachable, sets) = (reachable.max(value), sets + 1);
        }
        task.cut_short().is_none().then_some(is_affordable || !never_falls)
    });
    task.count_evaluations(sets);
    task.recorder.spend(Phase::Enumeration, since, sets);
    if finished.is_none() {
        return Ok(task.cut_short().unwrap_or(StopReason::TimeLimit));
    } else if !never_falls && pool.len() < problem.free_items().len() {
        return Ok(StopReason::Exhausted);
    }
    best.tighten(bound);
    super::search::announce(task, best, Phase::Enumeration);
    match task.aim {
        Aim::Budget(budget) if best.set.is_none() && task.base_cost > task.aim.ceiling() => {
            Err(Infeasible::ForcedOverBudget { cost: task.base_cost, budget }.into())
        }
        Aim::Target(_) if best.set.is_none() && !problem.is_constrained() => {
            Err(task.out_of_reach(reachable).unwrap_or(Error::NotFound))
        }
        _ => Ok(best.verdict(task.options).unwrap_or(StopReason::Precision)),
    }
}
