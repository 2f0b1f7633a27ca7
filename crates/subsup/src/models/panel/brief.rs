//! What all searches for one answer share.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::Panel;
use crate::cost::Linear;
use crate::error::{Error, Result};
use crate::objective::Modular;
use crate::solve::{Aim, Recorder};
use crate::{Goal, Method, Options, Problem, StopReason};

/// The caller's goal, conditions and options, checked, with the clock.
pub(super) struct Brief<'b> {
    pub(super) conditions: &'b Problem<'b>,
    /// The cheapest allowed set if each member answers each question: among all agents, and among those whose
    /// answers are known. Either may be empty.
    pub(super) allowed: [Vec<usize>; 2],
    pub(super) aim: Aim,
    pub(super) options: &'b Options,
    pub(super) recorder: Recorder,
    started: Instant,
    /// Kept here, since a monitor may report an interruption only once.
    interrupted: AtomicBool,
}

impl<'b> Brief<'b> {
    pub(super) fn new(
        panel: &Panel,
        conditions: &'b Problem<'b>,
        goal: Goal,
        options: &'b Options,
    ) -> Result<Self> {
        options.validate()?;
        if !options.method.searches() {
            let cause = format!("the method {} cannot line up a team; use auto or exact", options.method);
            return Err(Error::Unsupported(cause));
        }
        if !conditions.existing().is_empty() {
            return Err(Error::invalid(
                "existing",
                "a team has none, since each member is billed; include them",
            ));
        }
        let bills = Problem::new(Modular::new(vec![1.0; panel.len()])?, Linear::new(panel.bills.clone())?)?;
        let cheapest =
            |among: Problem<'_>| among.minimize_cost(0.0, &Options::default()).map(|set| set.selected);
        let bills = bills.with_conditions_of(conditions)?.without_start();
        let answering = bills.clone().exclude((0..panel.len()).filter(|&agent| !panel.has_answers(agent)));
        let allowed = [cheapest(bills)?, answering.and_then(cheapest).unwrap_or_default()];
        let goal = if let Goal::TargetShare(accuracy) = goal { Goal::Target(accuracy) } else { goal };
        let aim = if goal == Goal::Unlimited { Aim::Budget(f64::MAX) } else { Aim::new(conditions, goal)? };
        let (recorder, started, interrupted) = (Recorder::start(), Instant::now(), AtomicBool::new(false));
        Ok(Self { conditions, allowed, aim, options, recorder, started, interrupted })
    }

    pub(super) fn is_interrupted(&self) -> bool {
        if self.options.monitor.as_ref().is_some_and(|monitor| monitor.interrupted()) {
            self.interrupted.store(true, Ordering::Relaxed);
        }
        self.interrupted.load(Ordering::Relaxed)
    }

    /// Why the searches must end now, if they must.
    pub(super) fn cut_short(&self) -> Option<StopReason> {
        let is_late = self.time_left().is_some_and(|left| left.is_zero());
        self.is_interrupted().then_some(StopReason::Interrupted).or(is_late.then_some(StopReason::TimeLimit))
    }

    pub(super) fn time_left(&self) -> Option<std::time::Duration> {
        self.options.time_limit.map(|limit| limit.saturating_sub(self.started.elapsed()))
    }

    /// Whether more than the usual effort was asked for.
    pub(super) fn wants_more_effort(&self) -> bool {
        self.options.method == Method::Exact
            || self.options.time_limit.is_some()
            || self.options.gap.is_some()
    }
}
