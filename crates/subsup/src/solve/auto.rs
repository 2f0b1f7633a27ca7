//! The default method and the exact one: greedy, and then as much search as the effort allows.

use std::time::Instant;

use super::effort::Effort;
use super::greedy::{Greedy, complete, drop_redundant, meet_lower_limits, offer_surrogates};
use super::incumbent::Incumbent;
use super::lagrangian::{Bounder, Plane};
use super::params::effort::{FEW_SETS, FIRST_SET_WORK, MOST_ENUMERATED};
use super::task::{Aim, Outcome, Task};
use super::tidy::tidy;
use super::{Method, Overflow, Phase, StopReason, enumerate, search, start};
use crate::certificate::{CurvatureBounds, Guarantee, Stop};
use crate::error::{Error, Result};

/// What greedy leaves to the search.
struct Opening {
    best: Incumbent,
    guarantee: Option<Guarantee>,
    /// Each candidate's last known gain for its cost.
    priority: Vec<f64>,
    effort: Effort,
    /// Greedy's best attempt, where side constraints have left it without a feasible set.
    draft: Option<Vec<usize>>,
}

pub(super) fn run(task: &Task<'_>, exact: bool) -> Result<Outcome> {
    solve(task, exact, |_| {})
}

/// Like `auto`, but it ends at the first feasible set, or after this much `work`.
pub(super) fn find_any(task: &Task<'_>, work: u64) -> Result<Outcome> {
    solve(task, false, |effort| {
        effort.limit_to(work);
        effort.stops_at_first_set = true;
    })
}

/// Like `auto`, with this much `work`.
pub(super) fn run_with_work(task: &Task<'_>, work: u64) -> Result<Outcome> {
    solve(task, false, |effort| effort.limit_to(work))
}

fn solve(task: &Task<'_>, exact: bool, adjust: impl FnOnce(&mut Effort)) -> Result<Outcome> {
    let most_sets = if exact { 1 << MOST_ENUMERATED } else { FEW_SETS };
    let enumerable = if task.problem.is_structured() { None } else { enumerate::pool(task, most_sets) };
    if exact && !task.problem.is_structured() && enumerable.is_none() {
        return Err(Error::Unsupported(format!(
            "unless the objective is submodular and the cost and each limit supermodular, exact must try every set, and \
             these {} items make over {most_sets}; use auto",
            task.candidates.len()
        )));
    }
    let Opening { mut best, guarantee, priority, mut effort, draft } = open(task)?;
    adjust(&mut effort);
    let stops_at_first_set = effort.stops_at_first_set;
    if draft.is_some() && enumerable.is_none() && !stops_at_first_set && task.aim.is_budget() {
        // Lower limits need many items, and the objective favours few good ones. So a first feasible set is
        // found sooner with all items worth 1.
        let first = task.with_subtask(&task.problem.with_unit_values(), task.aim, task.options, |inner| {
            find_any(inner, FIRST_SET_WORK)
        });
        match first {
            Ok(first) => _ = best.rescore(task, &first.set),
            Err(Error::NotFound) => {}
            Err(error) => return Err(error),
        }
    }
    search::announce(task, &best, Phase::Greedy);
    let draft = draft.filter(|_| best.set.is_none());
    let mut stop = if enumerable.is_none() {
        search::improve(task, effort, &priority, draft, &mut best)
    } else {
        StopReason::Effort
    };
    // Calls to the caller's own limits can use up the effort even where there are few sets.
    let gave_up = stop == StopReason::Effort
        && task.problem.has_side_constraints()
        && !(stops_at_first_set && best.set.is_some());
    if let Some(pool) = enumerable.or_else(|| gave_up.then(|| enumerate::pool(task, FEW_SETS))?) {
        let opening = best.merit;
        stop = enumerate::search(task, &pool, &mut best)?;
        tidy(task, &mut best, opening, None);
    }
    let set = best.set.ok_or_else(|| match stop {
        StopReason::Interrupted => Error::Interrupted,
        StopReason::Optimal => task.infeasibility(),
        _ => Error::NotFound,
    })?;
    Ok(Outcome { set, bound: best.bound, guarantee, stop })
}

/// Runs greedy, fills what it leaves of the budget, and compares that with the best single item.
fn open(task: &Task<'_>) -> Result<Opening> {
    let since = Instant::now();
    let mut greedy = Greedy::new(task.start(), &task.candidates, Method::Greedy);
    let first = greedy.plane();
    let pass = greedy.selection.work();
    let (mut best, mut guarantee) = (Incumbent::new(task), None);
    match task.aim {
        Aim::Budget(budget) => {
            let stop = match greedy.spend(budget, Overflow::Never) {
                (StopReason::Budget, Stop::Before { spent }) => Stop::Blocked { spent },
                (_, stop) => stop,
            };
            guarantee =
                CurvatureBounds::of(task.problem, &task.candidates).and_then(|bounds| bounds.guarantee(stop));
            greedy.fill(task.aim.ceiling());
            best.offer(&mut greedy.selection);
            let best_single =
                task.candidates.iter().rev().max_by(|&&a, &&b| first.slopes[a].total_cmp(&first.slopes[b]));
            if let Some(&item) =
                best_single.filter(|&&item| best.is_beaten_by(first.offset + first.slopes[item]))
            {
                best.rescore(task, &[task.problem.included(), &[item]].concat());
            }
        }
        Aim::Target(target) => match greedy.reach_or_explain(target) {
            // Greedy's miss proves nothing, and the search may do better.
            Ok(()) | Err(Error::NotFound) => {}
            Err(error) => return Err(error),
        },
    }
    let planes = [first, greedy.plane()];
    if task.problem.is_structured() {
        best.bound = Bounder::new(task).bound_from_planes(&planes, greedy.selection.members());
    }
    if let Aim::Target(target) = task.aim {
        drop_redundant(&mut greedy.selection, target);
        best.offer(&mut greedy.selection);
    }
    let mut draft = greedy.selection.members().to_vec();
    if task.problem.lower_limit().is_some() {
        draft = open_from_lower_limits(task, &mut best);
    }
    offer_surrogates(&greedy.selection, &mut best)?;
    start::offer(task, &mut best);
    let draft = Some(draft).filter(|_| task.problem.has_side_constraints() && best.set.is_none());
    let Plane { slopes: costs, .. } = Plane::of_costs(task);
    let shared = greedy.selection.cost.own_gains(&[], &mut Vec::new());
    let priority =
        planes[1].slopes.iter().zip(costs).map(|(gain, cost)| gain / (cost + shared).max(1e-300)).collect();

    let pass = pass.max(task.problem.objective().pass_work());
    let effort = Effort::new(task, pass, greedy.selection.work());
    task.recorder.spend(Phase::Greedy, since, greedy.selection.work());
    Ok(Opening { best, guarantee, priority, effort, draft })
}

/// Meets the lower limits first, once by ratio and once by cost alone, and lets greedy do the rest. Cheap
/// items may fill the groups short of a target, and then it tries by gain alone. Returns the last set that it
/// made.
fn open_from_lower_limits(task: &Task<'_>, best: &mut Incumbent) -> Vec<usize> {
    let mut last = Vec::new();
    for rule in [Some(Method::Greedy), None, Some(Method::GreedyF)] {
        if rule == Some(Method::GreedyF) && (best.set.is_some() || task.aim.is_budget()) {
            break;
        }
        let mut selection =
            complete(meet_lower_limits(task.start(), &task.candidates, rule), &[], &task.candidates);
        best.offer(&mut selection);
        last = selection.members().to_vec();
    }
    last
}
