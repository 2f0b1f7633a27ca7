//! Turning a partial set into a good feasible one.

use std::collections::BinaryHeap;

use super::Greedy;
use super::picker::{Caps, Rank};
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
    if selection.is_under() && selection.task.problem.has_side_constraints() {
        selection = meet_lower_limits(selection, candidates, Some(Method::Greedy));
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

/// Meets one constraint's lower limits after another, as far as the upper ones leave room: by a `rule`, and
/// then with the cheapest of the `candidates`.
pub(crate) fn meet_lower_limits<'t>(
    mut selection: Selection<'t>,
    candidates: &[usize],
    rule: Option<Method>,
) -> Selection<'t> {
    let outside: Vec<_> = candidates.iter().copied().filter(|&item| !selection.contains(item)).collect();
    let mut costs = Vec::new();
    selection.cost.gains(&outside, &mut costs);
    let mut order: Vec<_> = (0..outside.len()).collect();
    order.sort_by(|&a, &b| costs[a].max(0.0).total_cmp(&costs[b].max(0.0)));
    let cheapest: Vec<_> = order.into_iter().map(|at| outside[at]).collect();
    for limit in 0..selection.trackers().len() {
        let needs = |selection: &Selection<'_>, item| {
            selection.trackers()[limit].needs(item) && !selection.contains(item) && selection.has_room(item)
        };
        let needed: Vec<_> = outside.iter().copied().filter(|&item| needs(&selection, item)).collect();
        if let Some(method) = rule.filter(|_| !needed.is_empty()) {
            let mut greedy = Greedy { quiet: true, ..Greedy::new(selection, &needed, method) };
            while greedy.selection.trackers()[limit].is_under()
                && let Ok(pick) = greedy.next(Caps::NONE)
            {
                if needs(&greedy.selection, pick.item) {
                    greedy.add(pick.item);
                }
            }
            selection = greedy.selection;
        }
        for &item in &cheapest {
            if needs(&selection, item) {
                selection.add(item);
            }
        }
    }
    selection.charge(30 * outside.len());
    selection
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

/// Reverse greedy: drops the pick that loses the least for what it saves, until the set is within its
/// budget and upper limits, or just reaches its target. A loss counts in proportion to the pick's `share`.
pub(crate) fn thin_out(selection: &mut Selection<'_>, share: impl Fn(usize) -> f64) {
    let aim = selection.task.aim;
    let rank = |selection: &mut Selection<'_>, item: usize| {
        let loss = selection.objective.loss(item).max(1e-150) * share(item);
        Rank::new(item, selection.cost.loss(item), loss)
    };
    // Losses only rise and savings only fall as the set shrinks, so an old rank is an upper bound.
    let mut heap: BinaryHeap<Rank> =
        selection.picks().to_vec().into_iter().map(|item| rank(selection, item)).collect();
    while let Some(item) = heap.pop().map(Rank::item) {
        selection.charge(100);
        let fresh = rank(selection, item);
        if heap.peek() > Some(&fresh) {
            heap.push(fresh);
        } else if selection.can_spare(item) {
            let is_spare = match aim {
                Aim::Budget(_) => selection.cost.total() > aim.ceiling(),
                Aim::Target(target) => selection.reaches(target, Some(item)),
            };
            if is_spare || selection.is_in_excess(item) {
                selection.remove(item);
            }
        }
    }
}
