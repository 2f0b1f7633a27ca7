//! Adding items one at a time by some rule: the paper's Algorithm 1, and all its variants.

use super::baseline::{Eager, Shuffled};
use super::bound::{Bounder, Plane};
use super::lazy::{Lazy, is_rankable};
use super::selection::Selection;
use super::stochastic::Stochastic;
use super::{Aim, Outcome, Task};
use crate::certificate::{Bounds, Stop};
use crate::error::{Error, Infeasible, Result};
use crate::numeric::{ceiling, floor};
use crate::{Method, Overflow, Stage, StopReason};

/// Says which item comes next.
pub(super) trait Rule {
    /// The best item within `limits`. It is never offered again, whether or not the caller adds it.
    fn next(&mut self, selection: &mut Selection<'_>, limits: Limits) -> Option<Pick>;

    /// An upper bound on the item's gain, if the rule keeps one.
    fn known_gain(&self, _item: usize) -> Option<f64> {
        None
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Pick {
    pub(super) item: usize,
    /// Its marginal cost.
    pub(super) cost: f64,
}

/// What a [`Rule`] may pick. Neither limit may rise from one step to the next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Limits {
    /// Items that take the cost above this are passed over.
    pub(super) ceiling: f64,
    /// Gain beyond this is of no use, and does not count.
    pub(super) most_gain: f64,
}

impl Limits {
    pub(super) const NONE: Self = Self { ceiling: f64::INFINITY, most_gain: f64::INFINITY };
}

/// A selection that grows by a rule.
pub(super) struct Walk<'t> {
    pub(super) selection: Selection<'t>,
    rule: Box<dyn Rule>,
    /// Whether it keeps its progress from the monitor.
    quiet: bool,
}

impl<'t> Walk<'t> {
    /// Starts from `selection`, with `candidates` outside it to choose among.
    pub(super) fn new(mut selection: Selection<'t>, candidates: &[usize], method: Method) -> Self {
        let task = selection.task;
        let rule: Box<dyn Rule> = match method {
            Method::Random => Box::new(Shuffled::new(candidates, task.options.seed)),
            Method::Stochastic => Box::new(Stochastic::new(task)),
            Method::Greedy | Method::GreedyF if task.problem.is_structured() => {
                Box::new(Lazy::new(&mut selection, candidates, method == Method::Greedy))
            }
            _ => Box::new(Eager::new(method, candidates)),
        };
        Self { selection, rule, quiet: false }
    }

    fn quiet(self) -> Self {
        Self { quiet: true, ..self }
    }

    /// Starts from the forced items, if `method` can honour the task's conditions.
    pub(super) fn start(task: &'t Task<'t>, method: Method) -> Result<Self> {
        if task.problem.groups().is_some_and(crate::Groups::has_minimum) {
            let refusal =
                format!("the method {method} cannot honour a least number from a group; auto and exact can");
            return Err(Error::Unsupported(refusal));
        }
        Ok(Self::new(task.start(), &task.candidates, method))
    }

    /// The rule's next item, or why there is none.
    pub(super) fn next(&mut self, limits: Limits) -> Result<Pick, StopReason> {
        let task = self.selection.task;
        let pick = if task.is_halted() { None } else { self.rule.next(&mut self.selection, limits) };
        pick.ok_or_else(|| if task.is_halted() { StopReason::Interrupted } else { StopReason::Exhausted })
    }

    pub(super) fn add(&mut self, item: usize) {
        let selection = &mut self.selection;
        selection.add(item);
        if self.quiet {
            return;
        }
        let done = match selection.task.aim {
            Aim::Budget(budget) => selection.cost.total() / budget,
            Aim::Target(target) => selection.objective.total() / target,
        };
        selection.task.report(Stage::Selecting, Some(done).filter(|done| done.is_finite()), None);
    }

    /// Walks until `budget` stops it, and says where on the paper's map that is.
    pub(super) fn spend(&mut self, budget: f64, overflow: Overflow) -> (StopReason, Stop) {
        let end = if let Overflow::Factor(factor) = overflow { factor * budget } else { budget };
        // How many sets have reached the budget; free items that follow make no new set.
        let mut reached = 0;
        let reason = loop {
            let spent = self.selection.cost.total();
            let pick = match self.next(Limits::NONE) {
                Ok(pick) => pick,
                Err(reason) => break reason,
            };
            let misfit = overflow == Overflow::Never && spent + pick.cost > ceiling(budget);
            if misfit || (spent >= floor(end) && pick.cost > 0.0) {
                break StopReason::Budget;
            }
            self.add(pick.item);
            reached += usize::from(self.selection.cost.total() >= floor(budget) && pick.cost > 0.0);
        };
        let (cost, base) = (self.selection.cost.total(), self.selection.task.base_cost);
        // The ceiling is the budget that the optimum may really use.
        let spent = if cost > base { (cost - base) / (ceiling(budget) - base) } else { 0.0 };
        let stop = match reached {
            _ if reason == StopReason::Exhausted => Stop::Exhausted,
            _ if !is_rankable(self.selection.objective.total(), cost) => Stop::Unranked,
            // Where the forced items take nearly all of the budget, its tolerance is no longer small.
            _ if spent < 1.0 - 1e-11 => Stop::Before { spent },
            0 | 1 => Stop::At { spent },
            _ => Stop::Beyond { spent: spent.max(1.0) },
        };
        (reason, stop)
    }

    /// Goes on with the items that still fit under `ceiling`.
    pub(super) fn fill(&mut self, ceiling: f64) -> StopReason {
        loop {
            match self.next(Limits { ceiling, ..Limits::NONE }) {
                Ok(pick) => self.add(pick.item),
                Err(reason) => return reason,
            }
        }
    }

    /// Walks until the value reaches `target`. Gain beyond it does not count towards an item's rank.
    pub(super) fn reach(&mut self, target: f64) -> StopReason {
        while self.selection.objective.total() < floor(target) {
            match self.next(Limits { most_gain: target - self.selection.objective.total(), ..Limits::NONE }) {
                Ok(pick) => self.add(pick.item),
                Err(reason) => return reason,
            }
        }
        StopReason::Target
    }

    /// The plane f(S) + Σ f(v|S) over the task's candidates, from the gains that the rule last saw.
    pub(super) fn plane(&mut self) -> Plane {
        let Self { selection, rule, .. } = self;
        let outside = selection.outside();
        let Some(gains) = outside.iter().map(|&item| rule.known_gain(item)).collect::<Option<Vec<_>>>()
        else {
            return Plane::of_gains(selection);
        };
        let mut plane = Plane::level(selection.task.problem.items());
        plane.set_marginals(selection.objective.total(), &outside, &gains);
        plane
    }
}

/// Adds those of `favoured` that help and fit, in order, and then lets greedy go on among `candidates`.
pub(super) fn complete<'t>(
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
    let rest: Vec<usize> = candidates.iter().copied().filter(|&item| !selection.contains(item)).collect();
    let mut walk = Walk::new(selection, &rest, Method::Greedy).quiet();
    if let Aim::Target(target) = aim {
        walk.reach(target);
        drop_redundant(&mut walk.selection, target);
    } else {
        walk.fill(aim.ceiling());
    }
    walk.selection
}

/// Drops the picks that `target` does not need, the dearest first.
pub(super) fn drop_redundant(selection: &mut Selection<'_>, target: f64) {
    let mut picks: Vec<_> = selection.picks().iter().map(|&item| (0.0, item)).collect();
    picks.iter_mut().for_each(|(saving, item)| *saving = selection.cost.loss(*item));
    picks.sort_by(|a, b| b.0.total_cmp(&a.0).then(b.1.cmp(&a.1)));
    // Half the tolerance is kept back for the drift of the running value.
    let needed = target.midpoint(floor(target));
    for (_, item) in picks {
        if selection.task.is_halted() {
            break;
        }
        if selection.can_spare(item) && selection.objective.total() - selection.objective.loss(item) >= needed
        {
            selection.remove(item);
        }
    }
}

/// Why a walk that ended for `reason` did not reach `target`.
pub(super) fn missed(selection: &Selection<'_>, target: f64, reason: StopReason) -> Error {
    let problem = selection.task.problem;
    if reason == StopReason::Interrupted {
        Error::Interrupted
    } else if problem.objective().is_submodular() && problem.groups().is_none() {
        Infeasible::TargetOutOfReach { target, reachable: selection.objective.total() }.into()
    } else {
        Error::NotFound
    }
}

/// Runs greedy, its stochastic variant or a baseline.
pub(super) fn run(task: &Task<'_>, method: Method) -> Result<Outcome> {
    let mut walk = Walk::start(task, method)?;
    // A rule that keeps no gains would pay a pass over the data for each plane.
    let first = (method == Method::Greedy && task.problem.is_structured()).then(|| walk.plane());
    let (stop, guarantee) = match task.aim {
        Aim::Budget(budget) => {
            let (reason, stop) = walk.spend(budget, task.options.overflow);
            let bounds = (method == Method::Greedy).then(|| Bounds::of(task.problem, &task.candidates));
            (reason, bounds.flatten().and_then(|bounds| bounds.guarantee(stop)))
        }
        Aim::Target(_) if task.options.overflow != Overflow::Never => {
            return Err(Error::invalid(
                "overflow",
                "it needs a budget, or for a target the method bisection",
            ));
        }
        Aim::Target(target) => match walk.reach(target) {
            StopReason::Target => (StopReason::Target, None),
            reason => return Err(missed(&walk.selection, target, reason)),
        },
    };
    let mut bound = f64::INFINITY;
    if task.problem.is_structured() {
        let planes: Vec<Plane> = first.into_iter().chain([walk.plane()]).collect();
        bound = Bounder::new(task).quick(&planes, walk.selection.members());
    }
    if let (Aim::Target(target), Method::Greedy | Method::Stochastic) = (task.aim, method) {
        drop_redundant(&mut walk.selection, target);
    }
    Ok(Outcome { set: walk.selection.members().to_vec(), bound, guarantee, stop })
}
