//! The default method: greedy, the rest of the budget filled, compared with the best single item.

use super::bound::Bounder;
use super::greedy::{Walk, drop_redundant, missed};
use super::{Aim, Outcome, Task, enumerate};
use crate::certificate::{Bounds, Stop};
use crate::error::{Error, Result};
use crate::{Method, Overflow, StopReason};

pub(super) fn run(task: &Task<'_>, exact: bool) -> Result<Outcome> {
    let mut walk = Walk::start(task, Method::Greedy)?;
    let first = walk.plane();
    let (mut stop, mut guarantee) = (StopReason::Target, None);
    let mut set = match task.aim {
        Aim::Budget(budget) => {
            let mut place;
            (stop, place) = walk.spend(budget, Overflow::Never);
            if let (StopReason::Budget, Stop::Before { spent }) = (stop, place) {
                place = Stop::Blocked { spent };
            }
            guarantee = Bounds::of(task.problem, &task.candidates).and_then(|bounds| bounds.guarantee(place));
            walk.fill(task.aim.ceiling());
            let start = task.start();
            let roomy = task.candidates.iter().rev().copied().filter(|&item| start.has_room(item));
            match roomy.max_by(|&a, &b| first.slopes[a].total_cmp(&first.slopes[b])) {
                Some(item) if first.offset + first.slopes[item] > walk.selection.merit() => {
                    [start.members(), &[item]].concat()
                }
                _ => walk.selection.members().to_vec(),
            }
        }
        Aim::Target(target) => match walk.reach(target) {
            StopReason::Target => walk.selection.members().to_vec(),
            reason => return Err(missed(&walk.selection, target, reason)),
        },
    };
    let mut bound = f64::INFINITY;
    if task.problem.is_structured() {
        bound = Bounder::new(task).quick(&[first, walk.plane()], &set);
    }
    if let Aim::Target(target) = task.aim {
        drop_redundant(&mut walk.selection, target);
        set = walk.selection.members().to_vec();
    }
    if exact {
        enumerate::count_sets(task, 1 << enumerate::MOST_ITEMS)
            .ok_or_else(|| Error::Unsupported("there are too many sets to try them all".to_owned()))?;
        let mut best = Some((task.select(&set).merit(), set));
        let finished = enumerate::best_set(task, &mut best);
        let merit;
        (merit, set) = best.ok_or(Error::NotFound)?;
        (bound, stop) = if finished { (merit, StopReason::Optimal) } else { (bound, StopReason::TimeLimit) };
    }
    Ok(Outcome { set, bound, guarantee, stop })
}
