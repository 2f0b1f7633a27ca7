//! Value against cost for all budgets, from one run of greedy or by trying every set.

use super::greedy::{Caps, Greedy, is_rankable};
use super::lagrangian::Bounder;
use super::params::effort::MOST_ENUMERATED;
use super::stats::Recorder;
use super::task::{Aim, Task};
use super::{Frontier, FrontierPoint, Goal, Method, Options, Solution, Stage, StopReason};
use crate::certificate::{CurvatureBounds, Stop};
use crate::error::{Error, Result, not_finite};
use crate::numeric::{TOLERANCE, floor};
use crate::state::{sorted, tabulate};
use crate::{Evaluation, Problem};

pub(super) fn frontier(problem: &Problem<'_>, limit: Option<Goal>, options: &Options) -> Result<Frontier> {
    options.validate()?;
    let method = match options.method {
        Method::Auto => Method::Greedy,
        Method::Exact | Method::Bisection => {
            let refusal =
                format!("the method {} adds no items one by one; use greedy or a baseline", options.method);
            return Err(Error::Unsupported(refusal));
        }
        method => method,
    };
    if problem.objective().approximable().is_some() {
        return sampled(problem, limit, &Options { method, ..options.clone() });
    }
    let limit = limit.map(|goal| Aim::new(problem, problem.goal_in_values(goal)?)).transpose()?;
    let recorder = Recorder::start();
    let task = Task::new(problem, Aim::Budget(f64::MAX), options, &recorder, false)?;
    let mut greedy = Greedy::start(&task, method)?;
    let mut bounder = problem.is_structured().then(|| Bounder::new(&task));
    let first = bounder.is_some().then(|| greedy.plane());

    // One bound for each pick. Each takes a pass over the items, so large runs space them out.
    let mut upper_bounds = Vec::new();
    let mut due = 0;
    let stop_reason = loop {
        let (value, cost) = (greedy.selection.objective.total(), greedy.selection.cost.total());
        let (done, reason) = match limit {
            Some(Aim::Budget(budget)) => (cost / floor(budget), StopReason::Budget),
            Some(Aim::Target(target)) => (value / floor(target), StopReason::Target),
            None => (upper_bounds.len() as f64 / (task.candidates.len() + 1) as f64, StopReason::Exhausted),
        };
        task.report(Stage::Selecting, Some(done.min(1.0)), None);
        let next = if done < 1.0 { greedy.next(Caps::NONE) } else { Err(reason) };
        let picks = upper_bounds.len();
        if let (Some(bounder), Some(first), Some(bound)) = (&mut bounder, &first, upper_bounds.last_mut())
            && (picks >= due || next.is_err())
        {
            bounder.aim = Aim::Budget(cost);
            *bound = bounder.bound_from_planes(&[first.clone(), greedy.plane()], greedy.selection.members());
            due = picks + 1 + (picks * bounder.size() / 1_000_000).min(picks / 2);
        }
        match next {
            Ok(pick) => greedy.selection.add(pick.item),
            Err(reason) => break reason,
        }
        upper_bounds.push(f64::INFINITY);
    };
    task.check_faults()?;
    // A bound for a larger budget holds for a smaller one.
    for at in (1..upper_bounds.len()).rev() {
        upper_bounds[at - 1] = upper_bounds[at - 1].min(upper_bounds[at]);
    }

    // Each prefix is the first set to reach the budget that it costs.
    let bounds = (method == Method::Greedy).then(|| CurvatureBounds::of(problem, &task.candidates)).flatten();
    let guarantee = bounds.and_then(|bounds| bounds.guarantee(Stop::At { spent: 1.0 }));
    let steps = problem.evaluate(greedy.selection.members())?.steps;
    let upper_bounds = std::iter::repeat_n(f64::INFINITY, problem.included().len()).chain(upper_bounds);
    let points = steps.into_iter().zip(upper_bounds).enumerate().map(|(at, (step, bound))| FrontierPoint {
        step,
        guarantee: guarantee
            .and_then(|guarantee| guarantee.allow_for(task.error.total(), step.value))
            .filter(|_| {
                at >= problem.included().len()
                    && step.marginal_cost > 1e-6 * task.base_cost
                    && is_rankable(step.value, step.cost)
            }),
        upper_bound: bound.is_finite().then(|| bound.max(step.value)),
    });
    let (points, notes) = (points.collect(), super::sampled::notes(problem));
    drop(greedy);
    Ok(Frontier { points, method, stop_reason, evaluations: task.evaluations(), notes })
}

/// On the sampled path the stand-in is made for a size of set, so the frontier is that set's steps.
fn sampled(problem: &Problem<'_>, limit: Option<Goal>, options: &Options) -> Result<Frontier> {
    let refusal = "on the sampled path a frontier needs a budget or a target to end at";
    let solution = problem
        .clone()
        .without_start()
        .solve(limit.ok_or_else(|| Error::Unsupported(refusal.to_owned()))?, options)?;
    let Solution { steps, method, stop_reason, evaluations, notes, upper_bound, .. } = solution;
    let points = steps.into_iter().map(|step| FrontierPoint { step, guarantee: None, upper_bound }).collect();
    Ok(Frontier { points, method, stop_reason, evaluations, notes })
}

/// The sets that no cheaper set matches in value, from tables of the values and costs of all sets.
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
