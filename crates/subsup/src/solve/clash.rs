//! Narrowing a proof that no set is allowed down to the limits that clash.
//!
//! This is the deletion filter of Chinneck and Dravnieks (1991): a limit is left out for good if a search still
//! proves that there is no set without it. So those that are named always clash, even where a search gives up.

use super::task::{Aim, Task};
use super::{Method, Options, auto};
use crate::Problem;
use crate::constraint::Forced;
use crate::error::{Error, Infeasible, Result};

/// The error for a task that is proved to have no set.
pub(super) fn explain(task: &Task<'_>) -> Error {
    let options = Options { method: Method::Auto, gap: None, ..task.options.clone() };
    let refutation = |problem: &Problem<'_>, aim| {
        let outcome: Result<_> = task.with_subtask(problem, aim, &options, |task| {
            task.check_reach().and_then(|()| auto::find_any(task))
        });
        if let Err(Error::Infeasible(proof)) = outcome { Some(proof) } else { None }
    };
    // Any set reaches a target of 0.
    let (no_goal, mut proof) = (Aim::Target(0.0), None);
    let mut is_refuted =
        |problem: &Problem<'_>, aim| refutation(problem, aim).map(|new| proof = Some(new)).is_some();
    let mut problem = task.problem.clone().without_start();
    let aim = if is_refuted(&problem, no_goal) { no_goal } else { task.aim };
    for constraint in task.problem.constraints() {
        let looser = problem.clone().without_constraint(constraint.key());
        if is_refuted(&looser, aim) {
            problem = looser;
        }
    }
    let mut forced = Forced { included: problem.included().to_vec(), excluded: problem.excluded().to_vec() };
    let mut takes_part = [false; 2];
    for (list, takes_part) in takes_part.iter_mut().enumerate() {
        let mut fewer = forced.clone();
        let items = std::mem::take([&mut fewer.excluded, &mut fewer.included][list]);
        // Existing items are forced ones that the costs have waived, and cannot be left out alone.
        let stays = list == 1 && problem.is_folded();
        *takes_part =
            !items.is_empty() && (stays || !is_refuted(&problem.clone().with_forced(fewer.clone()), aim));
        forced = if *takes_part { forced } else { fewer };
    }
    match proof {
        // Counting has found the reason, or the goal cannot be met whatever the limits.
        Some(proof @ Infeasible::Limits { cause: Some(_), .. }) => proof.into(),
        Some(proof) if !problem.is_constrained() => proof.into(),
        _ => name(&problem, Some(aim).filter(|&aim| aim != no_goal), takes_part).into(),
    }
}

/// Names all limits of a problem, any goal, and the forbidden and the forced items if they take part.
pub(super) fn name(problem: &Problem<'_>, aim: Option<Aim>, take_part: [bool; 2]) -> Infeasible {
    let goal = aim.map(|aim| match (aim, problem.objective().total_distance()) {
        (Aim::Budget(budget), _) => format!("the budget of {budget}"),
        (Aim::Target(target), None) => format!("the target of {target}"),
        (Aim::Target(_), Some(_)) => "the target".to_owned(),
    });
    let lists = [
        "the forbidden items",
        if problem.is_folded() { "the existing and any forced items" } else { "the forced items" },
    ];
    let lists = lists.into_iter().zip(take_part).filter(|list| list.1).map(|list| list.0.to_owned());
    let limits =
        goal.into_iter().chain(problem.constraints().map(|constraint| constraint.describe())).chain(lists);
    Infeasible::Limits { limits: limits.collect(), cause: None }
}
