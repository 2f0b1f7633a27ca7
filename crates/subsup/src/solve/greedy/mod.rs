//! Adding items one at a time by some picker: Algorithm 1 of Srivastava and Teng, and its variants.

mod baseline;
mod classes;
mod complete;
mod cost_tree;
mod lazy;
mod picker;
mod queue;
mod stochastic;
mod surrogate;
mod twins;

use std::time::Instant;

use baseline::{Eager, Shuffled};
pub(super) use complete::{complete, drop_redundant, meet_lower_limits, thin_out};
use lazy::Lazy;
pub(super) use picker::{Caps, is_rankable};
use picker::{Pick, Picker};
use stochastic::Stochastic;
pub(super) use stochastic::affordable;
pub(super) use surrogate::{budget_shares, offer_surrogates};

use super::lagrangian::{Bounder, Plane};
use super::selection::Selection;
use super::task::{Aim, Outcome, Task};
use super::{Method, Overflow, Phase, Stage, StopReason};
use crate::certificate::{CurvatureBounds, Stop};
use crate::error::{Error, Result};
use crate::numeric::{ceiling, floor};

/// A selection that grows by a rule.
pub(super) struct Greedy<'t> {
    pub(super) selection: Selection<'t>,
    picker: Box<dyn Picker>,
    /// If true, it reports no progress.
    quiet: bool,
}

impl<'t> Greedy<'t> {
    /// Starts from `selection`, with `candidates` outside it to choose among.
    pub(super) fn new(mut selection: Selection<'t>, candidates: &[usize], method: Method) -> Self {
        let task = selection.task;
        let picker: Box<dyn Picker> = match method {
            Method::Random => Box::new(Shuffled::new(candidates, task.options.seed)),
            Method::Stochastic => Box::new(Stochastic::new(task)),
            Method::Greedy | Method::GreedyF if task.problem.is_structured() => {
                Box::new(Lazy::new(&mut selection, candidates, method == Method::Greedy))
            }
            _ => Box::new(Eager::new(method, candidates)),
        };
        Self { selection, picker, quiet: false }
    }

    /// Starts from the forced items, if `method` can honour the task's conditions.
    pub(super) fn start(task: &'t Task<'t>, method: Method) -> Result<Self> {
        if let Some(limit) = task.problem.lower_limit() {
            let limit = limit.describe();
            let refusal =
                format!("the method {method} cannot honour a lower limit ({limit}); auto and exact can");
            return Err(Error::Unsupported(refusal));
        }
        let forced = task.start();
        match forced.is_over() {
            true if task.problem.has_structured_limits() => Err(task.infeasibility()),
            true => Err(Error::NotFound),
            false => Ok(Self::new(forced, &task.candidates, method)),
        }
    }

    /// The rule's next item, or why there is none.
    pub(super) fn next(&mut self, caps: Caps) -> Result<Pick, StopReason> {
        let task = self.selection.task;
        let pick = if task.is_halted() { None } else { self.picker.next(&mut self.selection, caps) };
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

    /// Adds items until `budget` stops it. Returns why it ended, and which of the paper's theorems applies.
    pub(super) fn spend(&mut self, budget: f64, overflow: Overflow) -> (StopReason, Stop) {
        let end = if let Overflow::Factor(factor) = overflow { factor * budget } else { budget };
        // How many sets have reached the budget; free items that follow make no new set.
        let mut reached = 0;
        let reason = loop {
            let spent = self.selection.cost.total();
            let pick = match self.next(Caps::NONE) {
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
            match self.next(Caps { ceiling, ..Caps::NONE }) {
                Ok(pick) => self.add(pick.item),
                Err(reason) => return reason,
            }
        }
    }

    /// Adds items until the value reaches `target`. Gain beyond it does not count towards an item's rank.
    pub(super) fn reach(&mut self, target: f64) -> StopReason {
        while !self.selection.reaches(target, None) {
            let most_gain = (target - self.selection.objective.total()).max(self.selection.drift());
            match self.next(Caps { most_gain, ..Caps::NONE }) {
                Ok(pick) => self.add(pick.item),
                Err(reason) => return reason,
            }
        }
        StopReason::Target
    }

    /// Like [`reach`](Self::reach), for all of the task's candidates, and says why if it fails.
    pub(super) fn reach_or_explain(&mut self, target: f64) -> Result<()> {
        let task = self.selection.task;
        match self.reach(target) {
            StopReason::Target => return Ok(()),
            StopReason::Interrupted => return Err(Error::Interrupted),
            _ => {}
        }
        let is_proof = task.problem.objective().is_submodular() && !self.selection.is_constrained();
        if is_proof && let Some(error) = task.out_of_reach(self.selection.objective.total()) {
            return Err(error);
        }
        // Items without gain may still reach it together: by rounding, or without diminishing returns.
        if !task.score(&task.all_items()).is_feasible() {
            return Err(Error::NotFound);
        }
        self.selection.outside().into_iter().for_each(|item| self.selection.add(item));
        Ok(())
    }

    /// The plane f(S) + Σ f(v|S) over the task's candidates, from the gains that the rule last saw.
    pub(super) fn plane(&mut self) -> Plane {
        let Self { selection, picker, .. } = self;
        let outside = selection.outside();
        let Some(gains) = outside.iter().map(|&item| picker.known_gain(item)).collect::<Option<Vec<_>>>()
        else {
            return Plane::of_gains(selection);
        };
        let mut plane = Plane::zero(selection.task.problem.items());
        plane.set_marginals(selection.objective.total(), &outside, &gains);
        plane
    }
}

/// Runs greedy, its stochastic variant or a baseline.
pub(super) fn run(task: &Task<'_>, method: Method) -> Result<Outcome> {
    let since = Instant::now();
    let mut greedy = Greedy::start(task, method)?;
    // A rule that keeps no gains would pay a pass over the data for each plane.
    let first = (method == Method::Greedy && task.problem.is_structured()).then(|| greedy.plane());
    let (stop, guarantee) = match task.aim {
        Aim::Budget(budget) => {
            let (reason, stop) = greedy.spend(budget, task.options.overflow);
            let bounds =
                (method == Method::Greedy).then(|| CurvatureBounds::of(task.problem, &task.candidates));
            (reason, bounds.flatten().and_then(|bounds| bounds.guarantee(stop)))
        }
        Aim::Target(_) if task.options.overflow != Overflow::Never => {
            return Err(Error::invalid(
                "overflow",
                "it needs a budget, or for a target the method bisection",
            ));
        }
        Aim::Target(target) => (greedy.reach_or_explain(target).map(|()| StopReason::Target)?, None),
    };
    let mut bound = f64::INFINITY;
    if task.problem.is_structured() {
        let planes: Vec<Plane> = first.into_iter().chain([greedy.plane()]).collect();
        bound = Bounder::new(task).bound_from_planes(&planes, greedy.selection.members());
    }
    if let (Aim::Target(target), Method::Greedy | Method::Stochastic) = (task.aim, method) {
        drop_redundant(&mut greedy.selection, target);
    }
    task.recorder.spend(Phase::Greedy, since, greedy.selection.work());
    Ok(Outcome { set: greedy.selection.members().to_vec(), bound, guarantee, stop })
}
