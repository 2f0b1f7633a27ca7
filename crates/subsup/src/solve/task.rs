//! A problem with its goal and options, checked and ready for a method, and what a method makes of it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::stats::Recorder;
use super::{Goal, Method, Options, Progress, Stage, StopReason, clash};
use crate::Problem;
use crate::certificate::Guarantee;
use crate::constraint::{Choices, Unmet};
use crate::error::{Error, Infeasible, Result, check_limit, not_finite};
use crate::numeric::{ceiling, floor};
use crate::objective::ErrorBound;
use crate::state::{after, sorted};

/// A [`Goal`] in absolute numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    Budget(f64),
    Target(f64),
}

impl Aim {
    pub(crate) fn new(problem: &Problem<'_>, goal: Goal) -> Result<Self> {
        Ok(match goal {
            Goal::Budget(budget) => Self::Budget(check_limit("budget", budget)?),
            Goal::Target(target) => Self::Target(check_limit("target", target)?),
            Goal::TargetShare(share) => Self::Target(problem.share_of_total(check_limit("target", share)?)?),
            // No set costs more than all items, unless the cost may fall.
            Goal::Unlimited if problem.cost().is_supermodular() => {
                let all =
                    problem.cost().value(&sorted(&[problem.included(), &problem.free_items()].concat()));
                Self::Budget(all.abs().min(f64::MAX))
            }
            Goal::Unlimited => Self::Budget(f64::MAX),
        })
    }

    pub(crate) fn goal(self) -> Goal {
        match self {
            Self::Budget(budget) => Goal::Budget(budget),
            Self::Target(target) => Goal::Target(target),
        }
    }

    pub(crate) fn is_budget(self) -> bool {
        matches!(self, Self::Budget(_))
    }

    pub(crate) fn is_target(self) -> bool {
        matches!(self, Self::Target(_))
    }

    /// The highest cost allowed.
    pub(crate) fn ceiling(self) -> f64 {
        if let Self::Budget(budget) = self { ceiling(budget) } else { f64::INFINITY }
    }

    pub(crate) fn is_met(self, value: f64, cost: f64) -> bool {
        match self {
            Self::Budget(budget) => cost <= ceiling(budget),
            Self::Target(target) => value >= floor(target),
        }
    }

    /// What is to be maximised: the value under a budget, and minus the cost for a target.
    pub(crate) fn merit(self, value: f64, cost: f64) -> f64 {
        if self.is_budget() { value } else { -cost }
    }
}

/// What a method found.
pub(super) struct Outcome {
    /// The items, forced ones first. They may miss the goal, as after an overflow.
    pub(super) set: Vec<usize>,
    /// An upper bound on the merit of any allowed set that meets the goal.
    pub(super) bound: f64,
    pub(super) guarantee: Option<Guarantee>,
    pub(super) stop: StopReason,
}

/// Runs any method. Those that solve other problems on their way are handed one.
pub(super) type Solver = fn(&Task<'_>, Method) -> Result<Outcome>;

/// More than the number of items that fit into `room`, if each costs at least its `marginal`.
fn most_items(mut marginals: Vec<f64>, mut room: f64) -> usize {
    marginals.sort_unstable_by(f64::total_cmp);
    let fits = |&marginal: &f64| {
        room -= marginal;
        room >= 0.0
    };
    1 + marginals.into_iter().take_while(fits).count()
}

/// What a method is asked, with the clock, the interruption and the faults that all its parts share.
pub(super) struct Task<'t> {
    pub(super) problem: &'t Problem<'t>,
    pub(super) options: &'t Options,
    pub(super) aim: Aim,
    /// The items to choose among, ascending: not forced, not forbidden, and not over budget alone.
    pub(super) candidates: Vec<usize>,
    /// The cost of the forced items.
    pub(super) base_cost: f64,
    /// The objective's error, for any set that the budget allows.
    pub(super) error: ErrorBound,
    pub(super) started: Instant,
    pub(super) recorder: &'t Recorder,
    /// Whether this is the caller's question, and not a step towards it.
    pub(super) is_top_level: bool,
    evaluations: AtomicU64,
    fault: OnceLock<Error>,
    /// Kept here, since a monitor may report an interruption only once.
    interrupted: Arc<AtomicBool>,
}

impl<'t> Task<'t> {
    pub(super) fn new(
        problem: &'t Problem<'t>,
        aim: Aim,
        options: &'t Options,
        recorder: &'t Recorder,
        is_top_level: bool,
    ) -> Result<Self> {
        let (forced, mut candidates) = (problem.included(), problem.free_items());
        let base_cost = problem.cost().value(&sorted(forced));
        if !base_cost.is_finite() {
            return Err(not_finite("cost"));
        }
        let mut error = problem.objective().error_bound(problem.items());
        if let Aim::Budget(budget) = aim {
            if base_cost > aim.ceiling() && problem.cost().is_supermodular() {
                return Err(Infeasible::ForcedOverBudget { cost: base_cost, budget }.into());
            }
            let mut marginals = vec![0.0; candidates.len()];
            after(problem.cost().state(), forced).gains(&candidates, &mut marginals);
            if marginals.iter().any(|marginal| !marginal.is_finite()) {
                return Err(not_finite("cost"));
            }
            let mut fits = marginals.iter().map(|marginal| base_cost + marginal <= aim.ceiling());
            candidates.retain(|_| fits.next() == Some(true));
            if error.total() > 0.0 && problem.cost().is_supermodular() {
                error = problem
                    .objective()
                    .error_bound(forced.len() + most_items(marginals, aim.ceiling() - base_cost));
            }
        }
        let (evaluations, fault) = (AtomicU64::new(0), OnceLock::new());
        let task = Self {
            problem,
            options,
            aim,
            candidates,
            base_cost,
            error,
            started: Instant::now(),
            recorder,
            is_top_level,
            evaluations,
            fault,
            interrupted: Arc::default(),
        };
        let refute =
            |items: &Choices<'_>| items.constraints.iter().find_map(|constraint| constraint.refute(items));
        match problem.is_constrained().then(|| task.with_choices(refute)).flatten() {
            Some(proof) => Err(proof.into()),
            None => Ok(task),
        }
    }

    /// Runs `work` on a task that shares this one's clock, interruption and count of evaluations.
    pub(super) fn with_subtask<T>(
        &self,
        problem: &Problem<'_>,
        aim: Aim,
        options: &Options,
        work: impl FnOnce(&Task<'_>) -> Result<T>,
    ) -> Result<T> {
        let subtask = Task {
            started: self.started,
            interrupted: self.interrupted.clone(),
            ..Task::new(problem, aim, options, self.recorder, false)?
        };
        let result = work(&subtask);
        self.count_evaluations(subtask.evaluations());
        subtask.check_faults().and(result)
    }

    fn with_choices<T>(&self, ask: impl FnOnce(&Choices<'_>) -> T) -> T {
        let (free, constraints): (_, Vec<_>) =
            (self.problem.free_items(), self.problem.constraints().collect());
        let affordable = if self.problem.cost().is_supermodular() { &self.candidates } else { &free };
        ask(&Choices { forced: self.problem.included(), free: &free, affordable, constraints: &constraints })
    }

    /// The error for a search that has proved that no allowed set meets the goal. Side constraints are all
    /// named, and [`clash::explain`] can narrow them down.
    pub(super) fn infeasibility(&self) -> Error {
        let goal = match self.aim {
            Aim::Budget(budget) => Unmet::Budget(budget),
            Aim::Target(target) => Unmet::Target(target),
        };
        match self.problem.groups() {
            _ if self.problem.has_side_constraints() => clash::name_all(self.problem, self.aim.goal()),
            Some(groups) => self.with_choices(|items| groups.infeasibility(items, goal)).into(),
            None => Error::NotFound,
        }
    }

    /// The forced items and all candidates.
    pub(super) fn all_items(&self) -> Vec<usize> {
        [self.problem.included(), &self.candidates].concat()
    }

    /// Refuses a target that all allowed items together miss, where that is cheap to know.
    pub(super) fn check_reach(&self) -> Result<()> {
        let objective = self.problem.objective();
        let is_provable = self.aim.is_target() && objective.is_submodular();
        let Some(mut reachable) = is_provable.then(|| objective.total()).flatten() else { return Ok(()) };
        if !self.problem.excluded().is_empty() && objective.approximable().is_none() {
            reachable = objective.value(&sorted(&self.all_items()));
        }
        self.out_of_reach(reachable).map_or(Ok(()), Err)
    }

    /// The proof that the target cannot be met, if it is above `reachable`, a value that no set passes.
    pub(super) fn out_of_reach(&self, reachable: f64) -> Option<Error> {
        let Aim::Target(target) = self.aim else { return None };
        (reachable + self.error.total() < floor(target))
            .then(|| Infeasible::TargetOutOfReach { target, reachable }.into())
    }

    /// Whether the work must end at once, after a fault or an interruption.
    pub(super) fn is_halted(&self) -> bool {
        if self.options.monitor.as_ref().is_some_and(|monitor| monitor.interrupted()) {
            self.interrupted.store(true, Ordering::Relaxed);
        }
        self.interrupted.load(Ordering::Relaxed) || self.fault.get().is_some()
    }

    /// Why a search must end now, if it must. Unlike greedy, it also keeps to the time limit.
    pub(super) fn cut_short(&self) -> Option<StopReason> {
        if self.is_halted() {
            return Some(StopReason::Interrupted);
        }
        self.options
            .time_limit
            .filter(|&limit| self.started.elapsed() >= limit)
            .map(|_| StopReason::TimeLimit)
    }

    pub(super) fn report(&self, stage: Stage, done: Option<f64>, gap: Option<f64>) {
        if let Some(monitor) = &self.options.monitor {
            monitor.progress(&Progress { stage, done: done.map(|done| done.clamp(0.0, 1.0)), gap });
        }
    }

    pub(super) fn record_fault(&self, fault: Error) {
        self.fault.get_or_init(|| fault);
    }

    pub(super) fn check_faults(&self) -> Result<()> {
        self.fault.get().cloned().map_or(Ok(()), Err)
    }

    pub(super) fn count_evaluations(&self, count: u64) {
        self.evaluations.fetch_add(count, Ordering::Relaxed);
    }

    pub(super) fn evaluations(&self) -> u64 {
        self.evaluations.load(Ordering::Relaxed)
    }
}
