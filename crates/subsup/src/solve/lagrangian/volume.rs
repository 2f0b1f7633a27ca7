//! Tightening the Lagrangian bound of one subproblem, by the volume algorithm (Barahona and Anbil,
//! "The Volume Algorithm: Producing Primal Solutions with a Subgradient Method", 2000).
//!
//! Each step tries multipliers a little way from the best so far, along a running average of the
//! subgradients. The same average of the knapsack solutions tends to the LP solution, and guides both
//! branching and rounding. Every step's bound is true, so it may stop at any time.

use std::ops::Range;

use super::core::Core;
use super::tolls::Tolls;
use super::{Bounder, Plane, Subproblem};
use crate::relaxation::{Marginals, Relaxation, Scope, Side, Split};
use crate::solve::params::core::UNDONE;
use crate::solve::params::tolls::SEPARATION_PERIOD;
use crate::solve::params::volume::{
    FIRST_STEP, LENGTHEN, LONG_STEP, MEMORY, PATIENCE, REFIT_PERIOD, SHORTEN,
};
use crate::solve::selection::Selection;
use crate::solve::task::Task;

/// The planes of the objective, the cost or a further budget. Without a relaxation there is one: that of the
/// subproblem's marginals.
struct Family<'t> {
    relaxation: Option<Box<dyn Relaxation + 't>>,
    /// Its part of the multipliers.
    span: Range<usize>,
    plane: Plane,
}

/// The places of the families. Those of the further budgets start at the last.
const OBJECTIVE: usize = 0;
const COST: usize = 1;
const BUDGETS: usize = 2;

/// The knapsack solutions since the slow tangents were last refitted.
#[derive(Default)]
struct Refits {
    /// The sum of each item's shares, over this many steps and this much work.
    shares: Vec<f64>,
    steps: usize,
    work: u64,
    /// How many refits there have been in this subproblem.
    count: usize,
}

pub(crate) struct Volume<'t> {
    pub(crate) bounder: Bounder<'t>,
    families: Vec<Family<'t>>,
    /// Their multipliers follow those of the families, and grow in number as cliques are found.
    tolls: Option<Tolls<'t>>,
    /// The stability centre: the multipliers from which steps are tried.
    pub(crate) multipliers: Vec<f64>,
    /// Their bound, once it is known.
    centre: Option<f64>,
    /// The best bound so far, with its reduced profit for each free item and its value of a unit of cost.
    pub(crate) bound: f64,
    pub(crate) reduced: Vec<f64>,
    rate: f64,
    /// The average share of each item.
    pub(crate) shares: Vec<f64>,
    pub(crate) step_size: f64,
    pub(crate) steps: usize,
    trial: Vec<f64>,
    direction: Vec<f64>,
    subgradient: Vec<f64>,
    point: Vec<(usize, f64)>,
    /// The steps since the last that improved the bound.
    failures: usize,
    refits: Refits,
    core: Core,
    /// The bound at the last pricing.
    priced: f64,
}

impl<'t> Volume<'t> {
    /// Starts from the planes that are tight at the scope's set.
    pub(crate) fn new(task: &'t Task<'t>, scope: &Scope<'_>) -> Self {
        let items = task.problem.items();
        let mut multipliers = Vec::new();
        let mut bounder = Bounder::new(task);
        let tolls = Tolls::new(task.problem, bounder.kept);
        let budgets = tolls.iter().flat_map(|tolls| &tolls.budgets).map(|&(cost, _)| {
            cost.relaxation(scope).or_else(|| Some(Marginals::boxed(Side::Below, || cost.state(), scope)))
        });
        let relaxations = [task.problem.objective().relaxation(scope), task.problem.cost().relaxation(scope)];
        let families = relaxations.into_iter().chain(budgets).map(|mut relaxation| {
            let start = multipliers.len();
            if let Some(relaxation) = &mut relaxation {
                multipliers.resize(start + relaxation.multipliers(), 0.0);
                relaxation.tight_at(scope.set, &mut multipliers[start..]);
            }
            Family { relaxation, span: start..multipliers.len(), plane: Plane::zero(items) }
        });
        let families = families.collect();
        multipliers.resize(multipliers.len() + tolls.as_ref().map_or(0, Tolls::multipliers), 0.0);
        bounder.widen_slack(multipliers.len());
        Self {
            bounder,
            families,
            tolls,
            centre: None,
            bound: f64::INFINITY,
            reduced: Vec::new(),
            rate: 0.0,
            shares: vec![0.0; items],
            step_size: FIRST_STEP,
            steps: 0,
            trial: multipliers.clone(),
            direction: vec![0.0; multipliers.len()],
            subgradient: vec![0.0; multipliers.len()],
            multipliers,
            point: Vec::new(),
            failures: 0,
            core: Core::new(items, scope.set, task.problem.objective().pass_work()),
            priced: f64::INFINITY,
            refits: Refits { shares: vec![0.0; items], ..Refits::default() },
        }
    }

    /// Takes up `multipliers` that it had before. Those of cliques found since then are 0.
    pub(crate) fn resume(&mut self, multipliers: &[f64]) {
        let (known, new) = self.multipliers.split_at_mut(multipliers.len());
        known.copy_from_slice(multipliers);
        new.fill(0.0);
    }

    /// Moves to `subproblem`, whose included items are `selection`, and returns the bound that its
    /// marginals give alone. Gains that were not computed are infinite.
    pub(crate) fn enter(
        &mut self,
        subproblem: &Subproblem,
        selection: &Selection<'_>,
        gains: &[f64],
        costs: &[f64],
    ) -> f64 {
        let (included, free) = (subproblem.included(), subproblem.free());
        let totals = [selection.objective.total(), selection.cost.total()];
        for ((family, offset), marginals) in self.families.iter_mut().zip(totals).zip([gains, costs]) {
            family.plane.set_marginals(offset, free, marginals);
        }
        for family in &mut self.families {
            if let Some(relaxation) = &mut family.relaxation {
                relaxation.clamp_to_node(included, free, &mut self.multipliers[family.span.clone()]);
            }
        }
        self.bounder.enter(included, free);
        self.core.subproblem = None;
        (self.steps, self.failures, self.bound, self.centre) = (0, 0, f64::INFINITY, None);
        free.iter().for_each(|&item| self.refits.shares[item] = 0.0);
        (self.refits.steps, self.refits.count) = (0, 0);
        let is_known = gains.iter().all(|gain| gain.is_finite());
        if self.tolls.as_ref().is_some_and(|tolls| tolls.rules_out(subproblem)) {
            f64::NEG_INFINITY
        } else if is_known {
            self.bounder.solve(&self.families[OBJECTIVE].plane, &self.families[COST].plane, None, free)
        } else {
            f64::INFINITY
        }
    }

    /// The item's slope in the objective's plane, times how fractional its share is.
    pub(crate) fn branching_score(&self, item: usize) -> f64 {
        (self.shares[item].min(1.0 - self.shares[item]) + 1e-3) * self.families[OBJECTIVE].plane.slopes[item]
    }

    /// A split of the cost's planes at the average solution, with its looseness in units of merit.
    pub(crate) fn split(&self, subproblem: &Subproblem) -> Option<Split> {
        let Family { relaxation, span, .. } = &self.families[COST];
        let point = subproblem.point(|_, item| self.shares[item]).collect::<Vec<_>>();
        let split = relaxation.as_ref()?.split(&self.multipliers[span.clone()], &point)?;
        let rate = if self.bounder.aim.is_budget() { self.rate } else { 1.0 };
        Some(split.embedded(&self.multipliers, span, rate))
    }

    pub(crate) fn relaxes_objective(&self) -> bool {
        self.families[OBJECTIVE].relaxation.is_some()
    }

    /// Whether there are any multipliers to move.
    pub(crate) fn can_move(&self) -> bool {
        !self.multipliers.is_empty() || self.tolls.is_some()
    }

    /// The part of `subproblem` on which steps are being taken.
    pub(crate) fn core<'s>(&'s self, subproblem: &'s Subproblem) -> &'s Subproblem {
        self.core.subproblem.as_ref().unwrap_or(subproblem)
    }

    /// Takes one step, and returns its work. If it must `price`, the bound is up to date afterwards.
    pub(crate) fn step(&mut self, subproblem: &Subproblem, price: bool) -> u64 {
        let mut work = self.refit(subproblem);
        let is_due = self.core.is_due();
        let core = self.core.subproblem.take();
        if self.steps % SEPARATION_PERIOD == SEPARATION_PERIOD - 1 {
            work += self.separate(core.as_ref().unwrap_or(subproblem));
        }
        match core {
            Some(core) if !price && !is_due && self.centre != Some(f64::NEG_INFINITY) => {
                work += self.evaluate(&core).1;
                self.core.subproblem = Some(core);
            }
            core => work += self.price(subproblem, core.is_some(), is_due),
        }
        work
    }

    /// Takes a step on all items of `subproblem`, which gives a true bound, and returns the work. It chooses
    /// a new core if it `had_core` or if one `is_due`.
    fn price(&mut self, subproblem: &Subproblem, had_core: bool, is_due: bool) -> u64 {
        let mut core_bound = None;
        if had_core {
            self.bounder.enter(subproblem.included(), subproblem.free());
            core_bound = self.centre.take();
        }
        let (bound, mut work) = self.evaluate(subproblem);
        if bound < self.bound || self.steps == 1 {
            self.reduced.clone_from(&self.bounder.packing.reduced);
            (self.bound, self.rate) = (bound, self.bounder.packing.rate);
        }
        if is_due || had_core {
            let has_misled =
                core_bound.is_some_and(|on_core| bound - on_core > UNDONE * (self.priced - on_core));
            self.core.choose(subproblem, &self.bounder.packing, &mut self.shares, has_misled);
            self.priced = bound;
        }
        if let Some(core) = &self.core.subproblem {
            self.bounder.enter(core.included(), core.free());
            work += 8 * subproblem.live.len() as u64;
        }
        work
    }

    /// Gives a multiplier of 0 to each clique that the average solution violates, and returns the work.
    fn separate(&mut self, subproblem: &Subproblem) -> u64 {
        let Some(tolls) = &mut self.tolls else { return 0 };
        let (before, work) = (tolls.multipliers(), tolls.separate(subproblem, &self.shares));
        let added = tolls.multipliers() - before;
        let all = self.multipliers.len() + added;
        for numbers in [&mut self.multipliers, &mut self.trial, &mut self.direction, &mut self.subgradient] {
            numbers.resize(all, 0.0);
        }
        self.bounder.widen_slack(added);
        work
    }

    /// Where the multipliers of the tolls start.
    fn first_toll(&self) -> usize {
        self.families.last().map_or(0, |family| family.span.end)
    }

    /// Tries the next multipliers on these items, and returns their bound and the work.
    fn evaluate(&mut self, subproblem: &Subproblem) -> (f64, u64) {
        let mut work = 2 * subproblem.live.len() as u64 + 4 * self.multipliers.len() as u64 + 300;
        self.trial.copy_from_slice(&self.multipliers);
        for Family { relaxation, span, plane } in &mut self.families {
            let Some(relaxation) = relaxation else { continue };
            if self.centre.is_some() {
                relaxation.projected_step(
                    &mut self.trial[span.clone()],
                    &self.direction[span.clone()],
                    self.step_size,
                );
            }
            plane.relax(
                relaxation.as_mut(),
                &self.trial[span.clone()],
                &subproblem.live,
                subproblem.included,
            );
            work += relaxation.work(subproblem.live.len());
        }
        let first = self.first_toll();
        if let Some(tolls) = &mut self.tolls {
            if self.centre.is_some() {
                tolls.projected_step(&mut self.trial[first..], &self.direction[first..], self.step_size);
            }
            work += tolls.price(
                &self.trial[first..],
                &budget_planes(&self.families),
                subproblem,
                self.bounder.slack,
            );
        }
        let tolls = self.tolls.as_ref().map(|tolls| &tolls.plane);
        let bound = self.bounder.solve(
            &self.families[OBJECTIVE].plane,
            &self.families[COST].plane,
            tolls,
            subproblem.free(),
        );
        work += self.bounder.knapsack.work as u64;
        self.average(subproblem);

        let (lengthen, patience) =
            if self.step_size > LONG_STEP { (LENGTHEN.1, PATIENCE.1) } else { (LENGTHEN.0, PATIENCE.0) };
        // While the goal does not bind, the bound is flat. Steps are accepted there, to cross the plateau.
        let is_flat =
            |centre: f64| self.bounder.packing.rate == 0.0 && (bound - centre).abs() <= 1e-10 * centre.abs();
        if self.centre.is_none_or(|centre| bound < centre || is_flat(centre)) {
            std::mem::swap(&mut self.multipliers, &mut self.trial);
            if self.centre.replace(bound).is_some() {
                (self.step_size, self.failures) = ((self.step_size * lengthen).min(1.0), 0);
            }
        } else {
            self.failures += 1;
            if self.failures.is_multiple_of(patience) {
                self.step_size *= SHORTEN;
            }
        }
        self.steps += 1;
        (self.refits.steps, self.refits.work) = (self.refits.steps + 1, self.refits.work + work);
        (bound, work)
    }

    /// Takes the last knapsack's solution, and the subgradient there, into the running averages.
    fn average(&mut self, subproblem: &Subproblem) {
        let packing = &self.bounder.packing;
        let weight = (1.0 / (self.steps + 1) as f64).max(self.step_size.clamp(MEMORY.0, MEMORY.1));
        for (&item, &share) in subproblem.free().iter().zip(&packing.shares) {
            self.shares[item] += weight * (share - self.shares[item]);
        }
        self.point.clear();
        self.point.extend(subproblem.point(|at, _| packing.shares[at]));
        self.point[subproblem.included..].iter().for_each(|&(item, share)| self.refits.shares[item] += share);
        for Family { relaxation, span, .. } in &mut self.families {
            let Some(relaxation) = relaxation else { continue };
            relaxation.subgradient(
                &self.trial[span.clone()],
                &self.point,
                &mut self.subgradient[span.clone()],
            );
        }
        let first = self.first_toll();
        if let Some(tolls) = &mut self.tolls {
            let free = &self.point[subproblem.included..];
            let (value, cost) = (&self.families[OBJECTIVE].plane, &self.families[COST].plane);
            let (merit, other) = if self.bounder.aim.is_budget() { (value, cost) } else { (cost, value) };
            let item_merit = |&(item, _): &(usize, f64)| {
                merit.slopes[item].abs().max(packing.rate * other.slopes[item].abs())
            };
            let item_merit = free.iter().map(item_merit).sum::<f64>() / free.len().max(1) as f64;
            let point = (&self.point[..], subproblem.included);
            tolls.subgradient(
                &budget_planes(&self.families),
                point,
                item_merit,
                &mut self.subgradient[first..],
            );
        }
        self.direction
            .iter_mut()
            .zip(&self.subgradient)
            .for_each(|(average, new)| *average += weight * (new - *average));
    }

    /// Refits the slow tangents if that is due, and returns the work. The steps are 2/(t + 2), after
    /// Frank and Wolfe (1956), towards the mean solution since the last refit.
    fn refit(&mut self, subproblem: &Subproblem) -> u64 {
        let (work, Refits { shares, steps, count, .. }) = (self.refit_work(), &self.refits);
        let is_due = *count == 0 || self.refits.work >= work || *steps >= REFIT_PERIOD;
        if work == 0 || !is_due && self.direction.iter().any(|&direction| direction != 0.0) {
            return 0;
        }
        let point: Vec<_> = subproblem.point(|_, item| shares[item] / (*steps).max(1) as f64).collect();
        let step = if *count == 0 { 0.0 } else { 2.0 / (count + 3) as f64 };
        for Family { relaxation, span, .. } in &mut self.families {
            let Some(relaxation) = relaxation else { continue };
            relaxation.refit(&mut self.multipliers[span.clone()], &subproblem.live, &point, step);
        }
        point.iter().for_each(|&(item, _)| self.refits.shares[item] = 0.0);
        (self.refits.steps, self.refits.work, self.centre) = (0, 0, None);
        self.refits.count += 1;
        self.refit_work()
    }

    fn refit_work(&self) -> u64 {
        self.families.iter().filter_map(|family| family.relaxation.as_ref()).map(|own| own.refit_work()).sum()
    }
}

/// The planes of the further budgets.
fn budget_planes<'f>(families: &'f [Family<'_>]) -> Vec<&'f Plane> {
    families[BUDGETS..].iter().map(|family| &family.plane).collect()
}
