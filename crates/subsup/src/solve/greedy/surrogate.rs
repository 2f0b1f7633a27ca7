//! Greedy under several budgets.
//!
//! Gain for cost favours cheap items, which use up a limit on their number or on another cost for little
//! value. So greedy also ranks by a weighted sum of the shares of all budgets that an item takes: a surrogate
//! constraint (Glover, 1975).

use std::sync::Arc;

use super::complete;
use crate::Limit;
use crate::constraint::{LimitKind, Rows};
use crate::cost::{Linear, Sum};
use crate::error::Result;
use crate::solve::incumbent::Incumbent;
use crate::solve::lagrangian::Plane;
use crate::solve::params::greedy::SURROGATE_WEIGHTS;
use crate::solve::selection::Selection;
use crate::solve::task::{Aim, Task};
use crate::state::after;

/// Offers a set for each of a few weights of the further budgets, if one has held `plain` greedy back.
pub(crate) fn offer_surrogates(plain: &Selection<'_>, best: &mut Incumbent) -> Result<()> {
    let (task, problem, spent) = (plain.task, plain.task.problem, plain.cost.total());
    let mut budgets =
        problem.constraints().filter(|own| matches!(own.kind(), LimitKind::Items | LimitKind::Cost));
    if !budgets.any(|budget| budget.usage(plain.members())[0].binds) {
        return Ok(());
    }
    let (shares, costs) = (budget_shares(task), Plane::of_costs(task).slopes);
    let is_alike = |pair: &[usize]| shares[pair[0]] * costs[pair[1]] == shares[pair[1]] * costs[pair[0]];
    if problem.cost().is_linear() && task.candidates.windows(2).all(is_alike) {
        return Ok(());
    }
    let (mut looser, mut aim) = (problem.clone(), task.aim);
    if let Aim::Budget(budget) = task.aim {
        // The budget becomes a limit, under a name that no column and no keyword can have.
        looser = looser.with_limit(Limit::shared("\0budget", problem.shared_cost(), budget)?)?;
        aim = Aim::Budget(f64::MAX);
    }
    for weight in SURROGATE_WEIGHTS {
        let unit = weight * if spent > 0.0 { spent } else { 1.0 };
        let Ok(tolls) = Linear::new(shares.iter().map(|share| unit * share).collect()) else { continue };
        let surrogate = looser.clone().with_cost(Arc::new(Sum::new(vec![problem.shared_cost()]).plus(tolls)));
        let set = task.with_subtask(&surrogate, aim, task.options, |inner| {
            Ok(complete(inner.start(), &[], &task.candidates).members().to_vec())
        })?;
        best.rescore(task, &set);
    }
    Ok(())
}

/// For each candidate, the sum of the shares that it alone takes of the further budgets and the count.
pub(crate) fn budget_shares(task: &Task<'_>) -> Vec<f64> {
    let (mut shares, mut amounts) = (vec![0.0; task.problem.items()], vec![0.0; task.candidates.len()]);
    for constraint in task.problem.constraints() {
        let most = match constraint.rows() {
            Rows::Budget(cost, most) => {
                after(cost.state(), task.problem.included()).gains(&task.candidates, &mut amounts);
                most
            }
            Rows::Quotas(size) if constraint.kind() == LimitKind::Items && size.most[0] < usize::MAX => {
                amounts.fill(1.0);
                size.most[0] as f64
            }
            _ => continue,
        };
        // An item that takes more than the whole has no room anyway.
        let taken = task.candidates.iter().zip(&amounts).filter(|(_, amount)| **amount > 0.0);
        taken.for_each(|(&item, amount)| shares[item] += (amount / most).min(1.0));
    }
    shares
}
