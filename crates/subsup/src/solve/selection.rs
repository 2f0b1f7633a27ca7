//! The set that a method is working on, with its value, its cost and the work spent on it.

use super::task::Task;
use crate::State;
use crate::numeric::Tally;
use crate::problem::not_finite;

/// The work charged for a call to a state that keeps no count of its own.
const UNCOUNTED_WORK: u64 = 100_000;

/// The work charged for handling one item, on top of what its state counts.
const ITEM_WORK: u64 = 2;

/// The objective's or the cost's half of a [`Selection`].
///
/// A result that is not finite is recorded as the task's fault and read as 0, so that methods need
/// not check: they see the task halted.
pub(super) struct Side<'t> {
    task: &'t Task<'t>,
    name: &'static str,
    state: Box<dyn State + 't>,
    total: Tally,
    calls: u64,
}

impl Side<'_> {
    /// The value or the cost of the set. After removals it may have drifted by a rounding error.
    pub(super) fn total(&self) -> f64 {
        self.total.get()
    }

    pub(super) fn gains(&mut self, items: &[usize], gains: &mut Vec<f64>) {
        gains.resize(items.len(), 0.0);
        self.state.gains(items, gains);
        self.vet(gains);
    }

    /// See [`State::gain_bounds`].
    pub(super) fn gain_bounds(&mut self, items: &[usize], bounds: &mut Vec<f64>) -> bool {
        bounds.resize(items.len(), 0.0);
        let has_bounds = self.state.gain_bounds(items, bounds);
        self.calls += if has_bounds { items.len() as u64 } else { 0 };
        has_bounds
    }

    /// See [`State::own_gains`].
    pub(super) fn own_gains(&mut self, items: &[usize], gains: &mut Vec<f64>) -> f64 {
        gains.resize(items.len(), 0.0);
        let shared = self.state.own_gains(items, gains);
        self.vet(gains);
        shared
    }

    pub(super) fn gain(&mut self, item: usize) -> f64 {
        let gain = self.state.gain(item);
        self.vetted(gain)
    }

    pub(super) fn loss(&mut self, item: usize) -> f64 {
        let loss = self.state.loss(item);
        self.vetted(loss)
    }

    pub(super) fn least_batch(&self) -> usize {
        self.state.least_batch()
    }

    fn shift(&mut self, item: usize, adding: bool) {
        let change = if adding { self.state.add(item) } else { -self.state.remove(item) };
        let change = self.vetted(change);
        self.total.add(change);
    }

    fn vetted(&mut self, number: f64) -> f64 {
        let mut numbers = [number];
        self.vet(&mut numbers);
        numbers[0]
    }

    fn vet(&mut self, numbers: &mut [f64]) {
        self.calls += numbers.len() as u64;
        if !numbers.iter().fold(true, |finite, number| finite & number.is_finite()) {
            self.task.record_fault(not_finite(self.name));
            numbers.fill(0.0);
        }
    }

    fn work(&self) -> u64 {
        self.state.work().map_or(self.calls * UNCOUNTED_WORK, |work| work + self.calls * ITEM_WORK)
    }
}

pub(super) struct Selection<'t> {
    pub(super) task: &'t Task<'t>,
    pub(super) objective: Side<'t>,
    pub(super) cost: Side<'t>,
    members: Vec<usize>,
    chosen: Vec<bool>,
    /// The members in each group, if there are limits on groups.
    counts: Vec<usize>,
    /// By how many items the groups are over their most, and short of their least.
    excess: usize,
    shortfall: usize,
    /// The work that methods have charged for their own bookkeeping.
    charged: u64,
}

impl<'t> Selection<'t> {
    pub(super) fn new(task: &'t Task<'t>, objective: Box<dyn State + 't>, set: &[usize]) -> Self {
        let side = |name, state| Side { task, name, state, total: Tally::default(), calls: 0 };
        let mut selection = Self {
            task,
            objective: side("objective", objective),
            cost: side("cost", task.problem.cost().state()),
            members: Vec::new(),
            chosen: vec![false; task.problem.items()],
            counts: task.problem.groups().map_or_else(Vec::new, |groups| groups.count(&[])),
            excess: 0,
            shortfall: task.problem.groups().map_or(0, |groups| groups.least.iter().sum()),
            charged: task.problem.items() as u64 / 4 + 200,
        };
        set.iter().for_each(|&item| selection.add(item));
        selection
    }

    /// The members, in the order in which they came.
    pub(super) fn members(&self) -> &[usize] {
        &self.members
    }

    /// The members that are not forced.
    pub(super) fn picks(&self) -> &[usize] {
        &self.members[self.task.problem.included().len()..]
    }

    /// The task's candidates that are not members.
    pub(super) fn outside(&self) -> Vec<usize> {
        self.task.candidates.iter().copied().filter(|&item| !self.chosen[item]).collect()
    }

    pub(super) fn contains(&self, item: usize) -> bool {
        self.chosen[item]
    }

    pub(super) fn add(&mut self, item: usize) {
        self.members.push(item);
        self.shift(item, true);
    }

    pub(super) fn remove(&mut self, item: usize) {
        if let Some(at) = self.members.iter().rposition(|&member| member == item) {
            self.members.remove(at);
            self.shift(item, false);
        }
    }

    /// The running value and cost, for [`restore`](Self::restore).
    pub(super) fn totals(&self) -> [Tally; 2] {
        [self.objective.total, self.cost.total]
    }

    /// Puts the totals back once the set is again what it was, so that no drift builds up.
    pub(super) fn restore(&mut self, totals: [Tally; 2]) {
        [self.objective.total, self.cost.total] = totals;
    }

    fn shift(&mut self, item: usize, adding: bool) {
        self.chosen[item] = adding;
        self.objective.shift(item, adding);
        self.cost.shift(item, adding);
        self.charged += 30;
        if let Some(groups) = self.task.problem.groups() {
            let group = groups.of[item];
            let (by, without) = if adding { (1, self.counts[group]) } else { (-1, self.counts[group] - 1) };
            self.counts[group] = without + usize::from(adding);
            self.excess = self.excess.wrapping_add_signed(by * isize::from(without >= groups.most[group]));
            self.shortfall =
                self.shortfall.wrapping_add_signed(-by * isize::from(without < groups.least[group]));
        }
    }

    /// Whether the item's group may take one more.
    pub(super) fn has_room(&self, item: usize) -> bool {
        self.task
            .problem
            .groups()
            .is_none_or(|groups| self.counts[groups.of[item]] < groups.most[groups.of[item]])
    }

    /// Whether the item's group would still have its least without it.
    pub(super) fn can_spare(&self, item: usize) -> bool {
        self.task
            .problem
            .groups()
            .is_none_or(|groups| self.counts[groups.of[item]] > groups.least[groups.of[item]])
    }

    /// Whether the item's group is short of its least.
    pub(super) fn needs(&self, item: usize) -> bool {
        self.task
            .problem
            .groups()
            .is_some_and(|groups| self.counts[groups.of[item]] < groups.least[groups.of[item]])
    }

    /// Whether the item's group is over its most.
    pub(super) fn crowds(&self, item: usize) -> bool {
        self.task
            .problem
            .groups()
            .is_some_and(|groups| self.counts[groups.of[item]] > groups.most[groups.of[item]])
    }

    pub(super) fn overfills_a_group(&self) -> bool {
        self.excess > 0
    }

    pub(super) fn underfills_a_group(&self) -> bool {
        self.shortfall > 0
    }

    /// Whether the set meets the goal and the limits on groups.
    pub(super) fn is_feasible(&self) -> bool {
        self.task.aim.is_met(self.objective.total(), self.cost.total()) && self.excess + self.shortfall == 0
    }

    pub(super) fn merit(&self) -> f64 {
        self.task.aim.merit(self.objective.total(), self.cost.total())
    }

    pub(super) fn charge(&mut self, work: usize) {
        self.charged += work as u64;
    }

    /// Whether both states count their work.
    pub(super) fn counts_work(&self) -> bool {
        self.objective.state.work().is_some() && self.cost.state.work().is_some()
    }

    /// The work done on this selection so far, in the steps of [`State::work`].
    pub(super) fn work(&self) -> u64 {
        self.objective.work() + self.cost.work() + self.charged
    }
}

impl Drop for Selection<'_> {
    fn drop(&mut self) {
        self.task.count_evaluations(self.objective.calls);
    }
}
