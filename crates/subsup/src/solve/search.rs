//! Better sets and tighter bounds than greedy's: local search beside branch and bound.
//!
//! The two run in rounds of counted work, at the same time where there are two threads, and trade
//! what they have found only between rounds. So the result does not depend on threads or timing.

use rayon::prelude::*;

use super::branch_and_bound::{Tree, undominated};
use super::effort::Effort;
use super::incumbent::Incumbent;
use super::local_search::LocalSearch;
use super::params::effort::{FIRST_ROUND, LONGEST_ROUND};
use super::params::tree::LEAST_PASSES;
use super::task::Task;
use super::tidy::tidy;
use super::{Phase, Stage, StopReason};
use crate::relaxation::Scope;

/// The searches, which are set up when they are first of use.
#[derive(Default)]
struct Searches<'t> {
    /// The forced items, and the candidates that are not dominated.
    items: Option<Vec<usize>>,
    /// The first set known, around which the relaxations and the swapping states are built.
    anchor: Option<Vec<usize>>,
    tree: Option<Tree<'t>>,
    locals: Vec<LocalSearch<'t>>,
}

impl<'t> Searches<'t> {
    fn set_up(&mut self, task: &'t Task<'t>, effort: &Effort, priority: &[f64], best: &Incumbent) {
        let (work, is_structured) = (effort.planned(task), task.problem.is_structured());
        // The sampled path searches only where it has decided to pay for a pass.
        let passes = (work / effort.pass.max(1))
            .max(task.problem.objective().approximable().map_or(0, |_| LEAST_PASSES));
        if self.anchor.is_none() {
            self.anchor.clone_from(&best.set);
        }
        let items = self.items.get_or_insert_with(|| {
            match is_structured && passes >= task.candidates.len() as u64 / 2 {
                true => [task.problem.included(), &undominated(task, work / 30)].concat(),
                false => task.all_items(),
            }
        });
        let scope = Scope { items, set: self.anchor.as_deref().unwrap_or(task.problem.included()), work };
        if self.tree.is_none() && is_structured && (passes >= LEAST_PASSES || best.set.is_none()) {
            self.tree = Some(Tree::new(task, &scope, best.bound));
        }
        if self.locals.is_empty() && self.anchor.is_some() && passes > 0 {
            // Under a time limit the answer may depend on the machine anyway, so every thread gets a search.
            let spare = task.options.time_limit.map_or(0, |_| rayon::current_num_threads().saturating_sub(2));
            self.locals = (0..=spare as u64)
                .map(|number| LocalSearch::new(task, &scope, priority, effort.pass, number))
                .collect();
        }
    }

    /// Lets each search work until it has done `work` in all.
    fn run(&mut self, task: &Task<'_>, work: u64, best: &mut Incumbent) {
        if let Some(hints) = self.tree.as_mut().filter(|_| !self.locals.is_empty()).map(Tree::take_hints) {
            self.locals.iter_mut().for_each(|local| local.take_hints(&hints));
        }
        let mut rivals = vec![best.clone(); self.locals.len()];
        rayon::join(
            || self.tree.iter_mut().for_each(|tree| tree.run(work, best)),
            || self.locals.par_iter_mut().zip(&mut rivals).for_each(|(local, rival)| local.run(work, rival)),
        );
        if let Some(tree) = &self.tree {
            best.tighten(rivals.iter().map(|rival| rival.merit).fold(tree.bound(), f64::max));
            announce(task, best, tree.phase());
        }
        rivals.into_iter().for_each(|rival| best.merge(rival));
        announce(task, best, Phase::LocalSearch);
    }
}

/// Improves the incumbent and its bound. Where the candidates are too many for iterated local search, it
/// takes those with the highest `priority`. Without an incumbent, local search can start from a `draft`.
pub(super) fn improve(
    task: &Task<'_>,
    mut effort: Effort,
    priority: &[f64],
    draft: Option<Vec<usize>>,
    best: &mut Incumbent,
) -> StopReason {
    let (mut searches, mut spent, mut round) =
        (Searches { anchor: draft, ..Searches::default() }, 0, FIRST_ROUND);
    let opening = best.merit;
    let stop = loop {
        task.report(Stage::Improving, Some(effort.done(task, spent)), best.gap());
        let tree = searches.tree.as_ref();
        if let Some(stop) = best.verdict(task.options).or_else(|| task.cut_short()) {
            break stop;
        } else if tree.is_some_and(Tree::is_finished) {
            break StopReason::Precision;
        } else if !effort.goes_on(
            task,
            spent,
            best,
            tree.is_some_and(|tree| tree.phase() == Phase::Lagrangian),
        ) {
            break StopReason::Effort;
        }
        searches.set_up(task, &effort, priority, best);
        if searches.tree.is_none() && searches.locals.is_empty() {
            break if task.options.time_limit.is_some() && best.set.is_some() {
                StopReason::TimeLimit
            } else {
                StopReason::Exhausted
            };
        }
        spent += round;
        round = LONGEST_ROUND.max(effort.pass.min(spent / 8)).min(round + round / 2);
        searches.run(task, spent, best);
    };
    let scope = searches.anchor.as_deref().map(|set| Scope { items: &[], set, work: 0 });
    tidy(task, best, opening, scope.as_ref());
    stop
}

/// Puts an improvement into the history, unless the task is only a step towards the caller's.
pub(super) fn announce(task: &Task<'_>, best: &Incumbent, phase: Phase) {
    if task.is_top_level {
        best.announce(task.recorder, task.options, Some(phase));
    }
}
