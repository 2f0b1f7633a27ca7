//! Dropping the items that another item can always stand in for.
//!
//! If b adds nothing to a, then by submodularity it adds nothing to any set that holds a. If also a
//! never costs more than b and the constraints let it replace b, then some best set does without b,
//! unless a lower limit needs both. Near twins, such as neighbouring sites, would otherwise make
//! each branch of the tree meet the same relaxation again.

use std::time::Instant;

use crate::solve::Phase;
use crate::solve::params::tree::DOMINANCE_WORK;
use crate::solve::task::Task;

/// The candidates that are left, in ascending order. Those not checked within `work` are kept.
pub(crate) fn undominated(task: &Task<'_>, work: u64) -> Vec<usize> {
    let (cost, since) = (task.problem.cost(), Instant::now());
    let mut selection = task.start();
    let (mut gains, mut costs) = (Vec::new(), Vec::new());
    selection.objective.gains(&task.candidates, &mut gains);
    selection.cost.gains(&task.candidates, &mut costs);
    // Whatever dominates an item comes before it.
    let mut order: Vec<usize> = (0..gains.len()).collect();
    order.sort_by(|&a, &b| gains[b].total_cmp(&gains[a]).then(costs[a].total_cmp(&costs[b])));

    let mut dropped = vec![false; task.problem.items()];
    let (mut rivals, mut added) = (Vec::new(), Vec::new());
    for (rank, &at) in order.iter().enumerate() {
        let item = task.candidates[at];
        if selection.work() > work.min(DOMINANCE_WORK) || task.cut_short().is_some() {
            break;
        }
        if dropped[item] || selection.needs(item) {
            continue;
        }
        let dearer = order[rank + 1..].iter().filter(|&&other| costs[other] >= costs[at]);
        let open = |&other: &usize| !dropped[other] && selection.can_replace(item, other);
        rivals.clear();
        rivals.extend(dearer.map(|&other| task.candidates[other]).filter(open));
        selection.add(item);
        selection.objective.gains(&rivals, &mut added);
        selection.remove(item);
        selection.charge(3 * (order.len() - rank));
        for (&rival, &gain) in rivals.iter().zip(&added) {
            dropped[rival] = gain == 0.0 && task.error.arithmetic == 0.0 && cost.is_never_dearer(item, rival);
        }
    }
    task.recorder.spend(Phase::Presolve, since, selection.work());
    task.candidates.iter().copied().filter(|&item| !dropped[item]).collect()
}
