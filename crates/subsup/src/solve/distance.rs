//! A target on a total distance, put as a target on the value.

use super::task::{Aim, Outcome, Solver, Task};
use super::{Goal, Method};
use crate::Problem;
use crate::error::{Error, Infeasible, Result};
use crate::numeric::{TOLERANCE, ceiling};

const TOO_CLOSE: &str = "beside the longest distances, rounding hides whether it can be met; allow a little \
    more, or shorten those distances";

impl Problem<'_> {
    /// `goal`, with a target on a distance turned into the value that it stands for.
    #[doc(hidden)]
    pub fn goal_in_values(&self, goal: Goal) -> Result<Goal> {
        match (self.objective().total_distance(), goal) {
            (Some(distance), Goal::Target(most)) if (0.0..f64::INFINITY).contains(&most) => {
                // The empty set is worth 0 whatever its distance, so the offset alone does not rule it out.
                let is_met = distance.of(&[]).is_some_and(|held| held <= ceiling(most));
                let least = if is_met { 0.0 } else { distance.least_value() };
                Ok(Goal::Target((distance.offset() - most).max(least)))
            }
            (Some(_), Goal::TargetShare(_)) => Err(Error::invalid(
                "target",
                "on distances it is the longest total distance allowed, not a share",
            )),
            _ => Ok(goal),
        }
    }
}

/// The most that the distance may be, if that is the goal.
pub(super) fn target(problem: &Problem<'_>, goal: Goal) -> Option<f64> {
    let Goal::Target(most) = goal else { return None };
    problem.objective().total_distance().map(|_| most)
}

/// The cheapest set that `solve` finds with a true distance of at most `most`.
pub(super) fn reach(task: &Task<'_>, most: f64, solve: Solver) -> Result<Outcome> {
    let method = task.options.method;
    let (Some(distance), Aim::Target(value)) = (task.problem.objective().total_distance(), task.aim) else {
        return solve(task, method);
    };
    let outcome = solve(task, method).map_err(|error| match error {
        Error::Infeasible(Infeasible::TargetOutOfReach { reachable, .. }) => {
            let least = (distance.offset() - reachable).max(0.0);
            Infeasible::DistanceOutOfReach { target: most, least }.into()
        }
        error => error,
    })?;
    let is_near = |set: &[usize]| distance.of(set).is_none_or(|distance| distance <= ceiling(most));
    if method == Method::Bisection || is_near(&outcome.set) {
        return Ok(outcome);
    }
    // The set met the target only by rounding. A higher one is safe, and the first bound still holds.
    let higher = Aim::Target(value * (1.0 + 2.0 * TOLERANCE) + task.error.total());
    match task.with_subtask(task.problem, higher, task.options, |task| solve(task, method)) {
        Ok(safe) if is_near(&safe.set) => Ok(Outcome { set: safe.set, guarantee: None, ..outcome }),
        Ok(_) | Err(Error::Infeasible(_)) => Err(Error::invalid("target", TOO_CLOSE)),
        Err(error) => Err(error),
    }
}
