//! Trying every set: the only proof there is where no bound applies.

use std::time::Instant;

use super::incumbent::Incumbent;
use super::task::{Aim, Task};
use super::{Phase, StopReason};
use crate::error::{Error, Infeasible, Result, not_finite};
use crate::state::sorted;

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
    let can_count = task.aim.is_budget() && cost.state().work().is_some() && candidates.len() <= 4096;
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
