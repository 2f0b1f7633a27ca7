//! The caller's own set to start from.

use super::StopReason;
use super::greedy::complete;
use super::incumbent::Incumbent;
use super::task::{Outcome, Task};
use crate::error::{Error, Result};

pub(crate) const START_NOT_ALLOWED: &str =
    "The set to start from misses the goal or breaks a condition, so it was at most a hint.";

/// The forced items and the start, if there is one.
pub(super) fn set(task: &Task<'_>) -> Option<Vec<usize>> {
    let (forced, start) = (task.problem.included(), task.problem.start()?);
    let known = crate::state::sorted(forced);
    Some(
        forced
            .iter()
            .chain(start.iter().filter(|item| known.binary_search(item).is_err()))
            .copied()
            .collect(),
    )
}

/// An incumbent that holds the start if it is allowed and meets the goal.
pub(super) fn incumbent(task: &Task<'_>) -> Incumbent {
    let mut start = Incumbent::new(task);
    if let Some(scored) = set(task).and_then(|set| task.problem.evaluate(&set).ok())
        && scored.admissible
        && task.aim.is_met(scored.value, scored.cost)
    {
        start.take(&scored.selected, task.aim.merit(scored.value, scored.cost));
    }
    start
}

/// Offers the start, and what greedy makes of as much of it as fits.
pub(super) fn offer(task: &Task<'_>, best: &mut Incumbent) {
    if let Some(mut set) = set(task) {
        best.merge(incumbent(task));
        set.retain(|item| task.candidates.binary_search(item).is_ok());
        best.offer(&mut complete(task.start(), &set, &task.candidates));
    }
}

/// Runs a method, and returns an allowed start instead where the outcome is worse. `most_distance` is the
/// target of an objective on distances.
pub(super) fn guard(
    task: &Task<'_>,
    most_distance: Option<f64>,
    run: impl FnOnce() -> Result<Outcome>,
) -> Result<Outcome> {
    let method = task.options.method;
    if task.problem.start().is_none() {
        return run();
    } else if !method.searches() {
        return Err(Error::Unsupported(format!(
            "the method {method} cannot start from a set; auto and exact can"
        )));
    }
    let Incumbent { set: Some(start), merit, .. } = incumbent(task) else { return run() };
    if let Some(most) = most_distance
        && !task.problem.evaluate(&start)?.is_as_near_as(most)
    {
        return run();
    }
    let fall_back = |stop| Ok(Outcome { set: start.clone(), bound: f64::INFINITY, guarantee: None, stop });
    match run() {
        Ok(outcome) => {
            let found = task.problem.evaluate(&outcome.set)?;
            Ok(if task.aim.merit(found.value, found.cost) < merit {
                Outcome { set: start, ..outcome }
            } else {
                outcome
            })
        }
        Err(Error::NotFound) => fall_back(StopReason::Effort),
        // The target is too near the start's distance for the search to tell sets apart.
        Err(Error::Invalid(invalid)) if invalid.input == "target" => fall_back(StopReason::Precision),
        Err(Error::Interrupted) => fall_back(StopReason::Interrupted),
        Err(error) => Err(error),
    }
}

/// What the reader of a result must know about the start.
pub(super) fn note(task: &Task<'_>) -> Option<String> {
    (task.problem.start().is_some() && incumbent(task).set.is_none()).then(|| START_NOT_ALLOWED.to_owned())
}
