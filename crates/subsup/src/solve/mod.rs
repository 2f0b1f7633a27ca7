//! The methods. Each takes a [`Task`] and gives an [`Outcome`], which is then scored afresh.

mod auto;
mod best_of;
mod bisection;
mod branch_and_bound;
mod clash;
mod distance;
mod effort;
mod enumerate;
mod frontier;
mod greedy;
mod incumbent;
mod lagrangian;
mod local_search;
mod monitor;
mod options;
mod params;
mod sampled;
mod search;
mod selection;
mod solution;
mod start;
mod stats;
mod task;
mod threads;
mod tidy;

pub(crate) use best_of::best_of;
pub(crate) use clash::name_all;
pub(crate) use enumerate::visit_sets;
use incumbent::Incumbent;
pub use incumbent::gap;
pub use monitor::{Monitor, Progress, Stage};
pub use options::{Goal, Method, Options, Overflow};
pub use solution::{Frontier, FrontierPoint, Solution, StopReason};
pub(crate) use start::START_NOT_ALLOWED;
pub(crate) use stats::Recorder;
pub use stats::{Improvement, Phase, PhaseStats, Stats};
pub(crate) use task::Aim;
use task::{Outcome, Task};
use threads::on_pool;
pub use threads::with_threads;

use crate::error::{Error, Infeasible, Result};
use crate::{Evaluation, Problem};

impl Problem<'_> {
    /// The most valuable set that costs at most `budget`.
    pub fn maximize(&self, budget: f64, options: &Options) -> Result<Solution> {
        self.solve(Goal::Budget(budget), options)
    }

    /// The cheapest set that is worth at least `target`. For an objective on distances, the cheapest whose
    /// distance is at most `target`.
    pub fn minimize_cost(&self, target: f64, options: &Options) -> Result<Solution> {
        self.solve(Goal::Target(target), options)
    }

    /// The best set for `goal` that `options.method` finds.
    ///
    /// # Errors
    /// [`Error::Infeasible`] if no set meets the conditions; see [`Error`] for the rest.
    pub fn solve(&self, goal: Goal, options: &Options) -> Result<Solution> {
        on_pool(|| solve(self, goal, options, &Recorder::start(), true))
    }

    /// Value against cost for all budgets, from one run of greedy (also for `auto`) or a baseline.
    ///
    /// It runs until the cost reaches a budget or the value a target, or without a `limit` until
    /// nothing is left to add. No item is dropped for its cost.
    pub fn frontier(&self, limit: Option<Goal>, options: &Options) -> Result<Frontier> {
        let limit = limit.filter(|&goal| goal != Goal::Unlimited);
        let mut frontier = on_pool(|| frontier::frontier(&self.folded(), limit, options))?;
        frontier.points.drain(..self.existing().len());
        Ok(frontier)
    }

    /// The best sets for all budgets, from the cheapest up, by trying every set.
    ///
    /// # Errors
    /// [`Error::Unsupported`] with more than 22 items that are neither forced nor forbidden.
    pub fn exact_frontier(&self) -> Result<Vec<Evaluation>> {
        let mut sets = frontier::exact_frontier(&self.folded())?;
        sets.iter_mut().for_each(|set| set.existing = self.unfold(&mut set.selected, &mut set.steps));
        Ok(sets)
    }
}

/// Solves the `given` problem. Its improvements enter the history only if it `is_top_level`.
fn solve(
    given: &Problem<'_>,
    goal: Goal,
    options: &Options,
    recorder: &Recorder,
    is_top_level: bool,
) -> Result<Solution> {
    options.validate()?;
    let problem = &*given.folded();
    let aim = Aim::new(problem, problem.goal_in_values(goal)?)?;
    let task = Task::new(problem, aim, options, recorder, is_top_level)?;
    let distance_target = distance::target(problem, goal);
    let outcome = start::guard(&task, distance_target, || match distance_target {
        Some(most) => distance::reach(&task, most, choose),
        None => choose(&task, options.method),
    });
    let outcome = outcome.map_err(|error| match error {
        Error::Infeasible(Infeasible::Limits { cause: None, .. }) if is_top_level => {
            clash::explain(&task, goal)
        }
        error => error,
    })?;
    // The last check, from scratch. Only overflows and bisection may miss the goal, by definition.
    let scored = problem.evaluate(&outcome.set)?;
    let may_miss = options.overflow != Overflow::Never || options.method == Method::Bisection;
    if !scored.admissible || !(may_miss || task.aim.is_met(scored.value, scored.cost)) {
        return Err(Error::NotFound);
    }
    let error = problem.objective().error_bound(scored.selected.len()).total().max(task.error.total());
    let mut solution = Solution {
        distance_target,
        guarantee: outcome.guarantee.and_then(|guarantee| guarantee.allow_for(error, scored.value)),
        evaluations: task.evaluations(),
        notes: sampled::notes(problem).into_iter().chain(start::note(&task)).collect(),
        ..Solution::unproved(scored, task.aim, options.method, outcome.stop)
    };
    let standing = Incumbent::conclude(&mut solution, task.aim, outcome.bound, Incumbent::offset(&task));
    if is_top_level {
        standing.announce(recorder, options, None);
        solution.stats = recorder.finish();
    }
    solution.existing = given.unfold(&mut solution.selected, &mut solution.steps);
    solution.budget = solution.budget.filter(|_| goal != Goal::Unlimited);
    Ok(solution)
}

/// The solution for a `set` that a model's own search has found, with that search's bound on the merit and
/// its reason to stop.
pub(crate) fn certify(
    problem: &Problem<'_>,
    set: &[usize],
    aim: Aim,
    (bound, stop): (f64, StopReason),
    options: &Options,
    recorder: &Recorder,
) -> Result<Solution> {
    let mut solution = Solution::unproved(problem.evaluate(set)?, aim, options.method, stop);
    Incumbent::conclude(&mut solution, aim, bound, None).announce(
        recorder,
        options,
        Some(Phase::LocalSearch),
    );
    if solution.optimal {
        solution.stop_reason = StopReason::Optimal;
    } else if stop == StopReason::Effort
        && solution.gap.zip(options.gap).is_some_and(|(gap, wanted)| gap <= wanted)
    {
        solution.stop_reason = StopReason::Gap;
    }
    Ok(Solution { stats: recorder.finish(), ..solution })
}

/// Runs a method on the objective, or on its stand-ins.
fn choose(task: &Task<'_>, method: Method) -> Result<Outcome> {
    task.check_reach()?;
    match task.problem.objective().approximable() {
        Some(objective) => sampled::run(task, objective, run),
        None => run(task, method),
    }
}

fn run(task: &Task<'_>, method: Method) -> Result<Outcome> {
    let outcome = match method {
        Method::Auto | Method::Exact => auto::run(task, method == Method::Exact),
        Method::Bisection => bisection::run(task, run),
        _ => greedy::run(task, method),
    };
    task.check_faults()?;
    outcome
}
