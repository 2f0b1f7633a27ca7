//! The methods. Each takes a [`Task`] and gives an [`Outcome`], which is then scored afresh.

mod auto;
mod baseline;
mod bisection;
mod bound;
mod enumerate;
mod frontier;
mod greedy;
mod lazy;
mod queue;
mod sampled;
mod search;
mod selection;
mod stochastic;
mod task;

pub(crate) use enumerate::exact_frontier;
pub(crate) use frontier::frontier;
use task::{Aim, Task};

use crate::certificate::Guarantee;
use crate::error::Result;
use crate::numeric::CLOSED_GAP;
use crate::{Goal, Method, Options, Problem, Solution, StopReason};

/// What a method found.
struct Outcome {
    /// The items, forced ones first.
    set: Vec<usize>,
    /// An upper bound on the [merit](Aim::merit) of any set that meets the conditions.
    bound: f64,
    guarantee: Option<Guarantee>,
    stop: StopReason,
}

pub(crate) fn solve(problem: &Problem<'_>, goal: Goal, options: &Options) -> Result<Solution> {
    options.validate()?;
    let task = Task::new(problem, Aim::new(problem, goal)?, options)?;
    task.check_reach()?;
    let outcome = match problem.objective().approximable() {
        Some(objective) => sampled::run(&task, objective)?,
        None => run(&task, options.method)?,
    };
    conclude(&task, outcome)
}

fn run(task: &Task<'_>, method: Method) -> Result<Outcome> {
    let outcome = match method {
        Method::Auto | Method::Exact => auto::run(task, method == Method::Exact),
        Method::Bisection => bisection::run(task),
        _ => greedy::run(task, method),
    };
    task.check_faults()?;
    outcome
}

fn conclude(task: &Task<'_>, outcome: Outcome) -> Result<Solution> {
    let scored = task.problem.evaluate(&outcome.set)?;
    let (budget, target) = match task.aim {
        Aim::Budget(budget) => (Some(budget), None),
        Aim::Target(target) => (None, Some(target)),
    };
    let meets = task.aim.is_met(scored.value, scored.cost);
    let merit = task.aim.merit(scored.value, scored.cost);
    // Scoring in another order may move the last digit past a bound that was tight.
    let bound = if meets { outcome.bound.max(merit) } else { outcome.bound };
    let known = bound.is_finite();
    let gap = (known && (meets || budget.is_some())).then(|| gap(merit, bound));
    Ok(Solution {
        selected: scored.selected,
        value: scored.value,
        cost: scored.cost,
        budget,
        target,
        within_budget: meets || budget.is_none(),
        upper_bound: (known && budget.is_some()).then_some(bound),
        lower_bound: (known && target.is_some()).then_some(bound.min(0.0).abs()),
        gap,
        optimal: meets && gap == Some(0.0),
        guarantee: outcome.guarantee,
        steps: scored.steps,
        method: task.options.method,
        stop_reason: outcome.stop,
        evaluations: task.evaluations(),
        notes: notes(task.problem),
    })
}

fn notes(problem: &Problem<'_>) -> Vec<String> {
    let sampled = problem.objective().approximable().map(|_| sampled::NOTE.to_owned());
    problem.objective().caveat().into_iter().chain(sampled).collect()
}

/// The share by which `merit` may fall short of the best, given a `bound` on that.
fn gap(merit: f64, bound: f64) -> f64 {
    let gap = (bound - merit) / bound.abs().max(merit.abs());
    if bound <= merit || gap <= CLOSED_GAP { 0.0 } else { gap.min(1.0) }
}
