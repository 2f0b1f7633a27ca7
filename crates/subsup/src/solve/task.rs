//! A problem with its goal and options, checked and ready for a method.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::selection::Selection;
use crate::error::{Error, Infeasible, Result, check_amount};
use crate::numeric::{ceiling, floor};
use crate::state::after;
use crate::{Goal, Options, Problem, Progress, Stage};

/// A [`Goal`] in absolute numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Aim {
    Budget(f64),
    Target(f64),
}

impl Aim {
    pub(super) fn new(problem: &Problem<'_>, goal: Goal) -> Result<Self> {
        Ok(match goal {
            Goal::Budget(budget) => Self::Budget(check_limit("budget", budget)?),
            Goal::Target(target) => Self::Target(check_limit("target", target)?),
            Goal::TargetShare(share) => Self::Target(problem.share_of_total(check_limit("target", share)?)?),
        })
    }

    /// The highest cost allowed.
    pub(super) fn ceiling(self) -> f64 {
        if let Self::Budget(budget) = self { ceiling(budget) } else { f64::INFINITY }
    }

    pub(super) fn is_met(self, value: f64, cost: f64) -> bool {
        match self {
            Self::Budget(budget) => cost <= ceiling(budget),
            Self::Target(target) => value >= floor(target),
        }
    }

    /// What is to be maximised: the value under a budget, and minus the cost for a target.
    pub(super) fn merit(self, value: f64, cost: f64) -> f64 {
        if matches!(self, Self::Budget(_)) { value } else { -cost }
    }
}

fn check_limit(input: &'static str, number: f64) -> Result<f64> {
    if number < 0.0 {
        return Err(Error::invalid(input, format!("{number} is negative")));
    }
    check_amount(input, number.abs())
}

pub(super) struct Task<'t> {
    pub(super) problem: &'t Problem<'t>,
    pub(super) options: &'t Options,
    pub(super) aim: Aim,
    /// The items to choose among, ascending: not forced, not forbidden, and not over budget alone.
    pub(super) candidates: Vec<usize>,
    /// The cost of the forced items.
    pub(super) base_cost: f64,
    pub(super) started: Instant,
    evaluations: AtomicU64,
    fault: OnceLock<Error>,
    /// A monitor may say so only once.
    interrupted: Arc<AtomicBool>,
}

impl<'t> Task<'t> {
    pub(super) fn new(problem: &'t Problem<'t>, aim: Aim, options: &'t Options) -> Result<Self> {
        let (forced, mut candidates) = (problem.included(), problem.free_items());
        let base_cost = problem.cost().value(forced);
        if !base_cost.is_finite() {
            return Err(crate::problem::not_finite("cost"));
        }
        if let Aim::Budget(budget) = aim {
            if base_cost > aim.ceiling() {
                return Err(Infeasible::ForcedOverBudget { cost: base_cost, budget }.into());
            }
            let mut marginals = vec![0.0; candidates.len()];
            after(problem.cost().state(), forced).gains(&candidates, &mut marginals);
            if marginals.iter().any(|marginal| !marginal.is_finite()) {
                return Err(crate::problem::not_finite("cost"));
            }
            let mut fits = marginals.into_iter().map(|marginal| base_cost + marginal <= aim.ceiling());
            candidates.retain(|_| fits.next() == Some(true));
        }
        let (evaluations, fault) = (AtomicU64::new(0), OnceLock::new());
        let task = Self {
            problem,
            options,
            aim,
            candidates,
            base_cost,
            started: Instant::now(),
            evaluations,
            fault,
            interrupted: Arc::default(),
        };
        task.check_groups()?;
        Ok(task)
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
            ..Task::new(problem, aim, options)?
        };
        let result = work(&subtask);
        self.count_evaluations(subtask.evaluations());
        subtask.check_faults().and(result)
    }

    /// Refuses limits that counting alone shows cannot be met.
    fn check_groups(&self) -> Result<()> {
        let Some(groups) = self.problem.groups() else { return Ok(()) };
        let (forced, candidates) = (groups.count(self.problem.included()), groups.count(&self.candidates));
        let allowed = groups.count(&self.problem.free_items());
        for (group, name) in groups.names().iter().enumerate() {
            let (least, most, forced) = (groups.least[group], groups.most[group], forced[group]);
            let cause = if forced > most {
                format!("at most {most} may be chosen, and {forced} are forced")
            } else if forced + allowed[group] < least {
                format!("at least {least} must be chosen, and only {} are allowed", forced + allowed[group])
            } else if forced + candidates[group] < least {
                format!(
                    "at least {least} must be chosen, and only {} fit the budget",
                    forced + candidates[group]
                )
            } else {
                continue;
            };
            return Err(Infeasible::GroupLimits { groups: vec![name.clone()], cause }.into());
        }
        Ok(())
    }

    /// Refuses a target that all allowed items together miss, where that is cheap to know.
    pub(super) fn check_reach(&self) -> Result<()> {
        let (Aim::Target(target), objective) = (self.aim, self.problem.objective()) else { return Ok(()) };
        let Some(mut reachable) = objective.total() else { return Ok(()) };
        if !self.problem.excluded().is_empty() && objective.approximable().is_none() {
            reachable = objective.value(&[self.problem.included(), &self.candidates].concat());
        }
        if reachable < floor(target) {
            Err(Infeasible::TargetOutOfReach { target, reachable }.into())
        } else {
            Ok(())
        }
    }

    /// The forced items, ready for more.
    pub(super) fn start(&self) -> Selection<'_> {
        self.select(self.problem.included())
    }

    /// A fresh selection of `set`, which holds the forced items.
    pub(super) fn select(&self, set: &[usize]) -> Selection<'_> {
        Selection::new(self, self.problem.objective().state(), set)
    }

    /// Whether the work must end at once, for a fault or at the monitor's word.
    pub(super) fn is_halted(&self) -> bool {
        if self.options.monitor.as_ref().is_some_and(|monitor| monitor.interrupted()) {
            self.interrupted.store(true, Ordering::Relaxed);
        }
        self.interrupted.load(Ordering::Relaxed) || self.fault.get().is_some()
    }

    pub(super) fn is_out_of_time(&self) -> bool {
        self.options.time_limit.is_some_and(|limit| self.started.elapsed() >= limit)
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
