//! The default method and the exact one: greedy, and then as much search as the effort allows.

use super::bound::{Bounder, Plane};
use super::greedy::{Limits, Walk, complete, drop_redundant, missed};
use super::search::{self, Best, Effort};
use super::{Aim, Outcome, Task, enumerate};
use crate::certificate::{Bounds, Guarantee, Stop};
use crate::error::{Error, Infeasible, Result};
use crate::numeric::TOLERANCE;
use crate::{Groups, Method, Overflow, StopReason};

/// The default work on a small problem, in the steps of `State::work`: about a second.
const USUAL_WORK: u64 = 900_000_000;

/// Where a pass over the data takes more work than this, the usual work shrinks with its square,
/// until only as much is left as greedy took.
const SMALL_PASS: u64 = 1_000_000;

/// Without a time limit, a proof that was asked for gets this many times the usual work.
const PROOF_FACTOR: u64 = 60;

/// Where no bound applies, `auto` tries every set if there are at most this many.
const FEW_SETS: u64 = 1 << 12;

/// What greedy leaves to the search.
struct Opening {
    best: Best,
    bound: f64,
    guarantee: Option<Guarantee>,
    /// Each candidate's last known gain for its cost.
    promise: Vec<f64>,
    effort: Effort,
}

pub(super) fn run(task: &Task<'_>, exact: bool) -> Result<Outcome> {
    let most_sets = if exact { 1 << enumerate::MOST_ITEMS } else { FEW_SETS };
    let enumerable = !task.problem.is_structured() && enumerate::count_sets(task, most_sets).is_some();
    if exact && !task.problem.is_structured() && !enumerable {
        return Err(Error::Unsupported(format!(
            "unless the objective is submodular and the cost supermodular, exact must try every set, and \
             these {} items make over {most_sets}; use auto",
            task.candidates.len()
        )));
    }
    let Opening { mut best, mut bound, guarantee, promise, mut effort } = open(task)?;
    let opening = best.merit;
    if task.options.time_limit.is_some() {
        effort.work = u64::MAX;
    } else if exact || task.options.gap.is_some() && task.problem.is_structured() {
        effort.work = effort.work.max(PROOF_FACTOR * USUAL_WORK);
    }
    let stop = if !enumerable {
        search::improve(task, &effort, &promise, &mut best, &mut bound)
    } else if enumerate::best_set(task, &mut best) {
        // Sets that tie with the best up to rounding were passed over.
        bound = best.set.as_ref().map_or(best.merit, |_| best.merit + 2.0 * TOLERANCE * best.merit.abs());
        StopReason::Optimal
    } else if task.is_halted() {
        StopReason::Interrupted
    } else {
        StopReason::TimeLimit
    };
    let Some(mut set) = best.set else { return Err(no_answer(task, stop)) };
    if best.merit > opening {
        set = tidy(task, set);
    }
    Ok(Outcome { set, bound, guarantee, stop })
}

/// Runs greedy, fills what it leaves of the budget, and compares that with the best single item.
fn open(task: &Task<'_>) -> Result<Opening> {
    let mut walk = Walk::new(task.start(), &task.candidates, Method::Greedy);
    let first = walk.plane();
    let pass = walk.selection.work();
    let (mut best, mut guarantee) = (Best::default(), None);
    match task.aim {
        Aim::Budget(budget) => {
            let stop = match walk.spend(budget, Overflow::Never) {
                (StopReason::Budget, Stop::Before { spent }) => Stop::Blocked { spent },
                (_, stop) => stop,
            };
            guarantee = Bounds::of(task.problem, &task.candidates).and_then(|bounds| bounds.guarantee(stop));
            walk.fill(task.aim.ceiling());
            best.offer(&walk.selection);
            let richest =
                task.candidates.iter().rev().max_by(|&&a, &&b| first.slopes[a].total_cmp(&first.slopes[b]));
            if let Some(&item) = richest.filter(|&&item| best.is_beaten_by(first.offset + first.slopes[item]))
            {
                best.offer(&task.select(&[task.problem.included(), &[item]].concat()));
            }
        }
        Aim::Target(target) => match walk.reach(target) {
            StopReason::Target => best.offer(&walk.selection),
            reason => match missed(&walk.selection, target, reason) {
                // Greedy's miss proves nothing, and all items together may still reach the target.
                Error::NotFound => {
                    best.offer(&task.select(&[task.problem.included(), &task.candidates].concat()))
                }
                error => return Err(error),
            },
        },
    }
    let planes = [first, walk.plane()];
    let mut bound = f64::INFINITY;
    if task.problem.is_structured() {
        bound = Bounder::new(task).quick(&planes, walk.selection.members());
    }
    if let Aim::Target(target) = task.aim {
        drop_redundant(&mut walk.selection, target);
        best.verify(&mut walk.selection);
    }
    if task.problem.groups().is_some_and(Groups::has_minimum) {
        meet_minimums(task, &mut best);
    }
    let Plane { slopes: costs, .. } = task.cost_plane();
    let shared = walk.selection.cost.own_gains(&[], &mut Vec::new());
    let promise =
        planes[1].slopes.iter().zip(costs).map(|(gain, cost)| gain / (cost + shared).max(1e-300)).collect();

    let pass = pass.max(task.problem.objective().pass_work());
    let small = if walk.selection.counts_work() { (SMALL_PASS as f64 / pass as f64).min(1.0) } else { 1.0 };
    let work = walk.selection.work().max((USUAL_WORK as f64 * small * small) as u64);
    Ok(Opening { best, bound, guarantee, promise, effort: Effort { work, pass } })
}

/// Gives each group its least first, by ratio and by cost alone, and lets greedy do the rest.
fn meet_minimums(task: &Task<'_>, best: &mut Best) {
    let by_cost = task.cost_plane().slopes;
    let mut cheapest = task.candidates.clone();
    cheapest.sort_by(|&a, &b| by_cost[a].total_cmp(&by_cost[b]));
    let mut walk = Walk::new(task.start(), &task.candidates, Method::Greedy);
    while walk.selection.underfills_a_group()
        && let Ok(pick) = walk.next(Limits::NONE)
    {
        if walk.selection.needs(pick.item) {
            walk.add(pick.item);
        }
    }
    for mut selection in [walk.selection, task.start()] {
        for &item in &cheapest {
            if selection.needs(item) && !selection.contains(item) {
                selection.add(item);
            }
        }
        best.verify(&mut complete(selection, &[], &task.candidates));
    }
}

/// Puts the picks in the order in which greedy would take them, without those that nothing needs.
fn tidy(task: &Task<'_>, set: Vec<usize>) -> Vec<usize> {
    let mut selection = task.select(&set);
    let merit = selection.merit();
    let needed = if let Aim::Target(target) = task.aim { target } else { merit };
    if task.problem.objective().is_submodular() {
        drop_redundant(&mut selection, needed);
    }
    let mut walk = Walk::new(task.start(), selection.picks(), Method::Greedy);
    while let Ok(pick) = walk.next(Limits::NONE) {
        walk.selection.add(pick.item);
    }
    for &item in selection.picks() {
        if !walk.selection.contains(item) {
            walk.selection.add(item);
        }
    }
    let is_as_good = walk.selection.is_feasible() && walk.selection.merit() >= merit - 1e-14 * merit.abs();
    if is_as_good { walk.selection.members().to_vec() } else { set }
}

/// Why the search ended without a set.
fn no_answer(task: &Task<'_>, stop: StopReason) -> Error {
    let named = |groups: &Groups, binds: &dyn Fn(usize) -> bool| {
        (0..groups.names().len())
            .filter(|&group| binds(group))
            .map(|group| groups.names()[group].clone())
            .collect()
    };
    match (stop, task.problem.groups(), task.aim) {
        (StopReason::Interrupted, ..) => Error::Interrupted,
        (StopReason::Optimal, Some(limits), Aim::Budget(budget)) => {
            let forced = limits.count(task.problem.included());
            let groups = named(limits, &|group| limits.least[group] > forced[group]);
            let cause =
                format!("every set with the least number from each costs more than the budget of {budget}");
            Infeasible::GroupLimits { groups, cause }.into()
        }
        (StopReason::Optimal, Some(limits), Aim::Target(target)) => {
            let all = limits.count(&[task.problem.included(), &task.candidates].concat());
            let groups = named(limits, &|group| limits.most[group] < all[group]);
            let cause =
                format!("no set with at most the number allowed from each reaches the target of {target}");
            Infeasible::GroupLimits { groups, cause }.into()
        }
        _ => Error::NotFound,
    }
}
