//! Narrowing a proof that no set is allowed down to the limits that clash.
//!
//! This is the deletion filter of Chinneck and Dravnieks (1991): a limit is left out for good if a search
//! still proves that there is no set without it. So those that are named always clash, even where a search
//! gives up.

use super::params::effort::CLASH_WORK;
use super::task::{Aim, Task};
use super::{Goal, Method, Options, auto};
use crate::Problem;
use crate::constraint::Forced;
use crate::error::{Error, Infeasible};

/// The error for a task that is proved to have no set. `goal` is the caller's.
pub(super) fn explain(task: &Task<'_>, mut goal: Goal) -> Error {
    let (options, mut proof) = (Options { method: Method::Auto, gap: None, ..task.options.clone() }, None);
    let mut is_refuted = |problem: &Problem<'_>, goal: Goal| {
        let aim = if goal == Goal::Unlimited { Aim::Budget(f64::MAX) } else { task.aim };
        // Only a target depends on the objective.
        let problem = if aim.is_target() { problem.clone() } else { problem.with_unit_values() };
        let outcome = task.with_subtask(&problem, aim, &options, |task| {
            task.check_reach().and_then(|()| auto::find_any(task, CLASH_WORK))
        });
        let Err(Error::Infeasible(found)) = outcome else { return false };
        proof = Some(found);
        true
    };
    let mut problem = task.problem.clone().without_start();
    if goal != Goal::Unlimited && is_refuted(&problem, Goal::Unlimited) {
        goal = Goal::Unlimited;
    }
    for constraint in task.problem.constraints() {
        let looser = problem.clone().without_constraint(constraint.key());
        if is_refuted(&looser, goal) {
            problem = looser;
        }
    }
    // Existing items are forced ones that the costs have waived, so they cannot be left out alone.
    let lifts: [fn(&mut Forced); 2] = [|forced| forced.excluded.clear(), |forced| forced.included.clear()];
    for lift in &lifts[..if problem.is_folded() { 1 } else { 2 }] {
        let mut forced = problem.forced().clone();
        lift(&mut forced);
        if forced != *problem.forced() && is_refuted(&problem.clone().with_forced(forced.clone()), goal) {
            problem = problem.with_forced(forced);
        }
    }
    match proof {
        // Counting has found the reason, or the goal cannot be met whatever the limits.
        Some(proof @ Infeasible::Limits { cause: Some(_), .. }) => proof.into(),
        Some(proof) if !problem.is_constrained() => proof.into(),
        _ => name_all(&problem, if goal == Goal::Unlimited { goal } else { task.aim.goal() }),
    }
}

/// The error that names a goal and all conditions of a problem.
pub(crate) fn name_all(problem: &Problem<'_>, goal: Goal) -> Error {
    let goal = match goal {
        Goal::Budget(budget) => Some(format!("the budget of {budget}")),
        Goal::Target(target) if problem.objective().total_distance().is_none() => {
            Some(format!("the target of {target}"))
        }
        Goal::Target(_) | Goal::TargetShare(_) => Some("the target".to_owned()),
        Goal::Unlimited => None,
    };
    let forced = if problem.is_folded() { "the existing and any forced items" } else { Forced::INCLUDED };
    let lists = [(Forced::EXCLUDED, problem.excluded()), (forced, problem.included())];
    let lists = lists.into_iter().filter(|list| !list.1.is_empty()).map(|list| list.0.to_owned());
    let limits =
        goal.into_iter().chain(problem.constraints().map(|constraint| constraint.describe())).chain(lists);
    Infeasible::Limits { limits: limits.collect(), cause: None }.into()
}
