//! The set that a method is working on, with its value, its cost and the work spent on it.

use super::params::effort::ITEM_WORK;
use super::task::{Aim, Task};
use crate::State;
use crate::constraint::{Constraint, Members, Tracker};
use crate::error::not_finite;
use crate::numeric::{CompensatedSum, TOLERANCE, floor};
use crate::state::{Overlaps, UNCOUNTED_CALL, sorted};

impl Task<'_> {
    /// The forced items, ready for more.
    pub(super) fn start(&self) -> Selection<'_> {
        self.select(self.problem.included())
    }

    /// A fresh selection of `set`, which holds the forced items.
    pub(super) fn select(&self, set: &[usize]) -> Selection<'_> {
        Selection::new(self, self.problem.objective().state(), set)
    }

    /// A selection of `set` added in ascending order, which defines its value and cost. Only read its totals.
    pub(super) fn score(&self, set: &[usize]) -> Selection<'_> {
        let set = sorted(set);
        let mut scored = self.select(&set);
        // A sum of marginals can differ from the function's own value in the last digit. At the very edge
        // of the goal, that must not let in a set that the last check then refuses.
        match self.aim {
            Aim::Budget(_) => {
                scored.cost.make_exact_near(self.aim.ceiling(), || self.problem.cost().value(&set))
            }
            Aim::Target(target) => {
                scored.objective.make_exact_near(floor(target), || self.problem.objective().value(&set))
            }
        }
        scored
    }
}

/// The objective or the cost of a [`Selection`]: its state, and its running total.
///
/// A result that is not finite is recorded as the task's fault and read as 0, so that methods need
/// not check: they see the task halted.
pub(super) struct Running<'t> {
    task: &'t Task<'t>,
    name: &'static str,
    state: Box<dyn State + 't>,
    total: CompensatedSum,
    /// The highest that the total has been.
    peak: f64,
    calls: u64,
}

impl Running<'_> {
    /// The value or the cost of the set. After removals it may have drifted by a rounding error.
    pub(super) fn total(&self) -> f64 {
        self.total.get()
    }

    pub(super) fn gains(&mut self, items: &[usize], gains: &mut Vec<f64>) {
        gains.resize(items.len(), 0.0);
        self.state.gains(items, gains);
        self.check(gains);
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
        self.check(gains);
        shared
    }

    /// See [`State::loads`].
    pub(super) fn loads(&self, item: usize, loads: &mut Vec<f64>) {
        loads.clear();
        self.state.loads(item, loads);
    }

    /// See [`State::least_own_gain`].
    pub(super) fn least_own_gain(&mut self, loads: &[f64]) -> f64 {
        self.state.least_own_gain(&mut loads.iter())
    }

    /// See [`State::signature`].
    pub(super) fn signature(&self, item: usize, words: &mut Vec<u64>) -> bool {
        words.clear();
        self.state.signature(item, words)
    }

    pub(super) fn gain(&mut self, item: usize) -> f64 {
        let gain = self.state.gain(item);
        self.checked(gain)
    }

    pub(super) fn gain_with_overlaps(&mut self, item: usize, overlaps: &mut Overlaps) -> f64 {
        let gain = self.state.gain_with_overlaps(item, overlaps);
        self.checked(gain)
    }

    pub(super) fn loss(&mut self, item: usize) -> f64 {
        let loss = self.state.loss(item);
        self.checked(loss)
    }

    pub(super) fn least_batch(&self) -> usize {
        self.state.least_batch()
    }

    fn shift(&mut self, item: usize, adding: bool) {
        let change = if adding { self.state.add(item) } else { -self.state.remove(item) };
        self.add_to_total(change);
    }

    /// Replaces the total by the `exact` one if it is within rounding of `edge`.
    fn make_exact_near(&mut self, edge: f64, exact: impl FnOnce() -> f64) {
        if (self.total() - edge).abs() < 0.2 * TOLERANCE * edge {
            self.total = CompensatedSum::default();
            self.add_to_total(exact());
        }
    }

    fn add_to_total(&mut self, change: f64) {
        let change = self.checked(change);
        self.total.add(change);
        self.peak = self.peak.max(self.total.get());
    }

    fn checked(&mut self, number: f64) -> f64 {
        let mut numbers = [number];
        self.check(&mut numbers);
        numbers[0]
    }

    fn check(&mut self, numbers: &mut [f64]) {
        self.calls += numbers.len() as u64;
        if !numbers.iter().fold(true, |finite, number| finite & number.is_finite()) {
            self.task.record_fault(not_finite(self.name));
            numbers.fill(0.0);
        }
    }

    fn work(&self) -> u64 {
        self.state.work().map_or(self.calls * UNCOUNTED_CALL, |work| work + self.calls * ITEM_WORK)
    }
}

/// A set that changes one item at a time. Its members are the forced items, and then its *picks*.
pub(super) struct Selection<'t> {
    pub(super) task: &'t Task<'t>,
    pub(super) objective: Running<'t>,
    pub(super) cost: Running<'t>,
    members: Vec<usize>,
    /// One more than each member's place in `members`, and 0 for the other items.
    places: Vec<u32>,
    trackers: Vec<Box<dyn Tracker + 't>>,
    /// The work that methods have charged for their own bookkeeping.
    charged: u64,
}

impl<'t> Selection<'t> {
    pub(super) fn new(task: &'t Task<'t>, objective: Box<dyn State + 't>, set: &[usize]) -> Self {
        let running = |name, state| Running {
            task,
            name,
            state,
            total: CompensatedSum::default(),
            peak: 0.0,
            calls: 0,
        };
        let mut selection = Self {
            task,
            objective: running("objective", objective),
            cost: running("cost", task.problem.cost().state()),
            members: Vec::new(),
            places: vec![0; task.problem.items()],
            trackers: task.problem.constraints().map(Constraint::tracker).collect(),
            charged: task.problem.items() as u64 / 4 + 200,
        };
        set.iter().for_each(|&item| selection.add_member(item));
        for running in [&mut selection.objective, &mut selection.cost].into_iter().filter(|_| !set.is_empty())
        {
            let total = running.state.add_in_bulk(set);
            running.add_to_total(total);
        }
        selection
    }

    /// The members. Until one is removed, they are in the order in which they came.
    pub(super) fn members(&self) -> &[usize] {
        &self.members
    }

    /// The members that are not forced.
    pub(super) fn picks(&self) -> &[usize] {
        &self.members[self.task.problem.included().len()..]
    }

    /// The task's candidates that are not members.
    pub(super) fn outside(&self) -> Vec<usize> {
        self.task.candidates.iter().copied().filter(|&item| !self.contains(item)).collect()
    }

    pub(super) fn contains(&self, item: usize) -> bool {
        self.places[item] > 0
    }

    pub(super) fn add(&mut self, item: usize) {
        self.add_member(item);
        self.objective.shift(item, true);
        self.cost.shift(item, true);
    }

    /// Makes `item` a member, as far as the constraints are concerned.
    fn add_member(&mut self, item: usize) {
        self.members.push(item);
        self.places[item] = self.members.len() as u32;
        self.trackers.iter_mut().for_each(|tracker| tracker.shift(item, true));
        self.charged += 30;
    }

    /// Removes a pick. The last member takes its place.
    pub(super) fn remove(&mut self, item: usize) {
        let place = std::mem::take(&mut self.places[item]);
        self.members.swap_remove(place as usize - 1);
        if let Some(&moved) = self.members.get(place as usize - 1) {
            self.places[moved] = place;
        }
        self.objective.shift(item, false);
        self.cost.shift(item, false);
        self.trackers.iter_mut().for_each(|tracker| tracker.shift(item, false));
        self.charged += 30;
    }

    /// Changes into `set`, which holds the forced items, by as few steps as it takes.
    pub(super) fn become_set(&mut self, set: &[usize]) {
        let wanted = sorted(set);
        for item in self.picks().to_vec() {
            if wanted.binary_search(&item).is_err() {
                self.remove(item);
            }
        }
        for &item in set {
            if !self.contains(item) {
                self.add(item);
            }
        }
        self.charge(30 * set.len());
    }

    /// Puts the members into the order that they have in `order`.
    pub(super) fn arrange(&mut self, mut order: Vec<usize>) {
        order.retain(|&item| self.contains(item));
        order.iter().zip(1..).for_each(|(&item, place)| self.places[item] = place);
        self.members = order;
    }

    /// The running value and cost, for [`restore`](Self::restore).
    pub(super) fn totals(&self) -> [CompensatedSum; 2] {
        [self.objective.total, self.cost.total]
    }

    /// Puts the totals back once the set is again what it was, so that no drift builds up.
    pub(super) fn restore(&mut self, totals: [CompensatedSum; 2]) {
        [self.objective.total, self.cost.total] = totals;
    }

    /// Whether there are constraints to keep. The methods below put a [`Tracker`]'s questions to them all.
    pub(super) fn is_constrained(&self) -> bool {
        !self.trackers.is_empty()
    }

    pub(super) fn has_room(&self, item: usize) -> bool {
        self.trackers.iter().all(|tracker| tracker.has_room(item))
    }

    pub(super) fn can_spare(&self, item: usize) -> bool {
        self.trackers.iter().all(|tracker| tracker.can_spare(item))
    }

    pub(super) fn needs(&self, item: usize) -> bool {
        self.trackers.iter().any(|tracker| tracker.needs(item))
    }

    pub(super) fn is_in_excess(&self, item: usize) -> bool {
        self.trackers.iter().any(|tracker| tracker.is_in_excess(item))
    }

    pub(super) fn can_replace(&self, item: usize, other: usize) -> bool {
        self.trackers.iter().all(|tracker| tracker.can_replace(item, other))
    }

    pub(super) fn penalty(&self, joining: Option<usize>, leaving: Option<usize>) -> f64 {
        self.trackers.iter().map(|tracker| tracker.penalty(joining, leaving)).sum()
    }

    pub(super) fn update_weights(&mut self, update: &dyn Fn(f64, bool) -> f64) {
        self.charged += self
            .trackers
            .iter_mut()
            .map(|tracker| 20 + 4 * tracker.update_weights(update) as u64)
            .sum::<u64>();
    }

    pub(super) fn blockers(&self, item: usize, blockers: &mut Vec<usize>) {
        let members = Members { list: &self.members, contains: &|item| self.contains(item) };
        blockers.clear();
        self.trackers.iter().for_each(|tracker| tracker.blockers(item, &members, blockers));
        blockers.sort_unstable();
        blockers.dedup();
    }

    /// Each constraint's own tracker, in their order.
    pub(super) fn trackers(&self) -> &[Box<dyn Tracker + 't>] {
        &self.trackers
    }

    pub(super) fn is_over(&self) -> bool {
        self.trackers.iter().any(|tracker| tracker.is_over())
    }

    pub(super) fn is_under(&self) -> bool {
        self.trackers.iter().any(|tracker| tracker.is_under())
    }

    pub(super) fn keeps_limits(&self) -> bool {
        !self.is_over() && !self.is_under()
    }

    /// Whether the set meets the goal and the constraints.
    pub(super) fn is_feasible(&self) -> bool {
        self.is_feasible_within(0.0)
    }

    /// The same by each further budget's own value, from which its sum of marginals may differ in the last digit.
    pub(super) fn is_surely_feasible(&self) -> bool {
        let problem = self.task.problem;
        self.is_feasible() && (!problem.has_side_constraints() || problem.allows(&self.members))
    }

    /// How far the running value may be from that of the set [scored](Task::score) afresh.
    pub(super) fn drift(&self) -> f64 {
        self.task.error.arithmetic + 0.2 * TOLERANCE * self.objective.peak
    }

    /// Whether it would be feasible with a value that is higher by `error`.
    pub(super) fn is_feasible_within(&self, error: f64) -> bool {
        self.task.aim.is_met(self.objective.total() + error, self.cost.total()) && self.keeps_limits()
    }

    /// Whether the set, `without` one member, reaches `target`. Close calls are scored afresh.
    pub(super) fn reaches(&mut self, target: f64, without: Option<usize>) -> bool {
        let lead =
            self.objective.total() - without.map_or(0.0, |item| self.objective.loss(item)) - floor(target);
        if lead.abs() >= self.drift() {
            return lead >= 0.0;
        }
        let rest: Vec<usize> = self.members.iter().copied().filter(|&item| Some(item) != without).collect();
        let fresh = self.task.score(&rest);
        self.charged += fresh.work();
        fresh.objective.total() >= floor(target)
    }

    pub(super) fn merit(&self) -> f64 {
        self.task.aim.merit(self.objective.total(), self.cost.total())
    }

    pub(super) fn charge(&mut self, work: usize) {
        self.charged += work as u64;
    }

    /// The work done on this selection so far, in the steps of [`State::work`].
    pub(super) fn work(&self) -> u64 {
        self.objective.work()
            + self.cost.work()
            + self.charged
            + self.trackers.iter().map(|tracker| tracker.work()).sum::<u64>()
    }
}

impl Drop for Selection<'_> {
    fn drop(&mut self) {
        self.task.count_evaluations(self.objective.calls);
    }
}
