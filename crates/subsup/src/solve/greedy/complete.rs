//! Turning a partial set into a good feasible one.

use super::Greedy;
use crate::solve::Method;
use crate::solve::selection::Selection;
use crate::solve::task::Aim;

/// Adds those of `favoured` that help and fit, in order, and then lets greedy go on among `candidates`.
pub(crate) fn complete<'t>(
    mut selection: Selection<'t>,
    favoured: &[usize],
    candidates: &[usize],
) -> Selection<'t> {
    let aim = selection.task.aim;
    for &item in favoured {
        let fits =
            selection.has_room(item) && selection.cost.total() + selection.cost.gain(item) <= aim.ceiling();
        if fits && (selection.needs(item) || selection.objective.gain(item) > 0.0) {
            selection.add(item);
        }
    }
    let is_open = |&item: &usize| !selection.contains(item) && selection.has_room(item);
    let rest: Vec<usize> = candidates.iter().copied().filter(is_open).collect();
    let mut greedy = Greedy { quiet: true, ..Greedy::new(selection, &rest, Method::Greedy) };
    if let Aim::Target(target) = aim {
        greedy.reach(target);
        drop_redundant(&mut greedy.selection, target);
    } else {
        greedy.fill(aim.ceiling());
    }
    greedy.selection
}

/// Drops the picks that `target` does not need, the dearest first.
pub(crate) fn drop_redundant(selection: &mut Selection<'_>, target: f64) {
    let mut picks: Vec<_> = selection.picks().iter().map(|&item| (0.0, item)).collect();
    picks.iter_mut().for_each(|(saving, item)| *saving = selection.cost.loss(*item));
    picks.sort_by(|a, b| b.0.total_cmp(&a.0).then(b.1.cmp(&a.1)));
    let order = selection.members().to_vec();
    for (_, item) in picks {
        if selection.task.is_halted() {
            break;
        }
        if selection.can_spare(item) && selection.reaches(target, Some(item)) {
            selection.remove(item);
        }
    }
    selection.arrange(order);
}
