//! Post-processing the set of a search, so that it has no idle picks and its steps are in greedy order.

use super::Method;
use super::greedy::{Caps, Greedy, drop_redundant};
use super::incumbent::Incumbent;
use super::selection::Selection;
use super::task::{Aim, Task};
use crate::relaxation::Scope;

/// If the best set is better than the `opening` one, drops its picks that add nothing, and puts the
/// rest in the order in which greedy would take them. `scope` is that of the search, if there was one.
pub(super) fn tidy(task: &Task<'_>, best: &mut Incumbent, opening: f64, scope: Option<&Scope<'_>>) {
    let Some(set) = best.set.as_mut().filter(|_| best.merit > opening) else { return };
    let objective = task.problem.objective();
    let quick = |set: &[usize]| {
        let state = scope.and_then(|scope| objective.swapping_state(scope));
        Selection::new(task, state.unwrap_or_else(|| objective.state()), set)
    };
    let mut selection = quick(set);
    if objective.is_submodular() {
        let needed = if let Aim::Target(target) = task.aim { target } else { selection.merit() };
        drop_redundant(&mut selection, needed);
    }
    // Where similarities are computed as they are needed, each true gain is a pass over the vectors.
    let start =
        if objective.approximable().is_some() { quick(task.problem.included()) } else { task.start() };
    let mut greedy = Greedy::new(start, selection.picks(), Method::Greedy);
    while let Ok(pick) = greedy.next(Caps::NONE) {
        greedy.selection.add(pick.item);
    }
    for &item in selection.picks() {
        if !greedy.selection.contains(item) {
            greedy.selection.add(item);
        }
    }
    let tidied = task.score(greedy.selection.members());
    if tidied.is_surely_feasible() && tidied.merit() >= best.merit - 1e-14 * best.merit.abs() {
        *set = greedy.selection.members().to_vec();
    }
}
