//! Tightening the Lagrangian bound of one subproblem, by the volume algorithm (Barahona and Anbil,
//! "The Volume Algorithm: Producing Primal Solutions with a Subgradient Method", 2000).
//!
//! Each step tries multipliers a little way from the best so far, along a running average of the
//! subgradients. The like average of the knapsack solutions tends to the LP solution, and guides both
//! branching and rounding. Every step's bound is true, so it may stop at any time.

use super::{Bounder, Plane};
use crate::relaxation::Relaxation;
use crate::solve::params::volume::{FIRST_STEP, LENGTHEN, MEMORY, PATIENCE, SHORTEN};
use crate::solve::selection::Selection;
use crate::solve::task::Task;

/// The sets that hold the first `included` of `live`, and any of the rest.
#[derive(Debug, Clone)]
pub(crate) struct Subproblem {
    pub(crate) live: Vec<usize>,
    pub(crate) included: usize,
}

impl Subproblem {
    pub(crate) fn included(&self) -> &[usize] {
        &self.live[..self.included]
    }

    pub(crate) fn free(&self) -> &[usize] {
        &self.live[self.included..]
    }
}

/// The objective's or the cost's plane. Without a relaxation it is that of the subproblem's marginals.
struct Family<'t> {
    relaxation: Option<Box<dyn Relaxation + 't>>,
    /// Its part of the multipliers.
    span: std::ops::Range<usize>,
    plane: Plane,
}

pub(crate) struct Volume<'t> {
    pub(crate) bounder: Bounder<'t>,
    families: [Family<'t>; 2],
    /// The best multipliers so far, their bound, and their reduced profit for each free item.
    pub(crate) multipliers: Vec<f64>,
    pub(crate) bound: f64,
    pub(crate) reduced: Vec<f64>,
    /// The average share of each item.
    pub(crate) shares: Vec<f64>,
    pub(crate) step_size: f64,
    pub(crate) steps: usize,
    trial: Vec<f64>,
    direction: Vec<f64>,
    subgradient: Vec<f64>,
    point: Vec<(usize, f64)>,
    failures: usize,
    items: usize,
}

impl<'t> Volume<'t> {
    /// Starts from the planes that are tight at `set`.
    pub(crate) fn new(task: &'t Task<'t>, set: &[usize]) -> Self {
        let items = task.problem.items();
        let mut multipliers = Vec::new();
        let families =
            [task.problem.objective().relaxation(), task.problem.cost().relaxation()].map(|relaxation| {
                let start = multipliers.len();
                if let Some(relaxation) = &relaxation {
                    multipliers.resize(start + relaxation.multipliers(), 0.0);
                    relaxation.tight_at(set, &mut multipliers[start..]);
                }
                Family { relaxation, span: start..multipliers.len(), plane: Plane::zero(items) }
            });
        let mut bounder = Bounder::new(task);
        bounder.allow_for(multipliers.len());
        Self {
            bounder,
            families,
            bound: f64::INFINITY,
            reduced: Vec::new(),
            shares: vec![0.0; items],
            step_size: FIRST_STEP,
            steps: 0,
            trial: multipliers.clone(),
            direction: vec![0.0; multipliers.len()],
            subgradient: vec![0.0; multipliers.len()],
            multipliers,
            point: Vec::new(),
            failures: 0,
            items,
        }
    }

    /// Moves to `subproblem`, whose included items are `selection`, and returns the bound that its
    /// marginals give alone.
    pub(crate) fn enter(
        &mut self,
        subproblem: &Subproblem,
        selection: &Selection<'_>,
        gains: &[f64],
        costs: &[f64],
    ) -> f64 {
        let totals = [selection.objective.total(), selection.cost.total()];
        for ((family, offset), marginals) in self.families.iter_mut().zip(totals).zip([gains, costs]) {
            family.plane.set_marginals(offset, subproblem.free(), marginals);
            if let Some(relaxation) = &family.relaxation {
                relaxation.clamp_to_node(
                    subproblem.included(),
                    subproblem.free(),
                    &mut self.multipliers[family.span.clone()],
                );
            }
        }
        self.bounder.enter(subproblem.included(), subproblem.free());
        (self.steps, self.failures) = (0, 0);
        self.bound = f64::INFINITY;
        self.bounder.solve(&self.families[0].plane, &self.families[1].plane, subproblem.free())
    }

    /// The item's slope in the objective's plane, times how fractional its share is.
    pub(crate) fn branching_score(&self, item: usize) -> f64 {
        (self.shares[item].min(1.0 - self.shares[item]) + 1e-3) * self.families[0].plane.slopes[item]
    }

    /// Whether there are any multipliers to move.
    pub(crate) fn can_move(&self) -> bool {
        !self.multipliers.is_empty()
    }

    /// Takes one step, and returns its work.
    pub(crate) fn step(&mut self, subproblem: &Subproblem) -> u64 {
        let mut work = 2 * subproblem.live.len() as u64 + 6 * self.multipliers.len() as u64 + 300;
        self.trial.copy_from_slice(&self.multipliers);
        for Family { relaxation, span, plane } in &mut self.families {
            let Some(relaxation) = relaxation else { continue };
            if self.steps > 0 {
                relaxation.projected_step(
                    &mut self.trial[span.clone()],
                    &self.direction[span.clone()],
                    self.step_size,
                );
            }
            plane.relax(
                relaxation.as_ref(),
                &self.trial[span.clone()],
                &subproblem.live,
                subproblem.included,
            );
            work += relaxation.work() * subproblem.live.len() as u64 / self.items as u64;
        }
        let bound = self.bounder.solve(&self.families[0].plane, &self.families[1].plane, subproblem.free());
        work += self.bounder.knapsack.work as u64;
        let packing = &self.bounder.packing;

        let weight = (1.0 / (self.steps + 1) as f64).max(MEMORY);
        self.point.clear();
        self.point.extend(subproblem.included().iter().map(|&item| (item, 1.0)));
        for (&item, &share) in subproblem.free().iter().zip(&packing.shares) {
            self.shares[item] += weight * (share - self.shares[item]);
            if share > 0.0 {
                self.point.push((item, share));
            }
        }
        for Family { relaxation, span, .. } in &self.families {
            let Some(relaxation) = relaxation else { continue };
            relaxation.subgradient(
                &self.trial[span.clone()],
                &self.point,
                &mut self.subgradient[span.clone()],
            );
        }
        self.direction
            .iter_mut()
            .zip(&self.subgradient)
            .for_each(|(average, new)| *average += weight * (new - *average));

        if bound < self.bound || self.steps == 0 {
            self.multipliers.copy_from_slice(&self.trial);
            self.reduced.clone_from(&packing.reduced);
            (self.bound, self.failures) = (bound, 0);
            self.step_size = (self.step_size * LENGTHEN).min(1.0);
        } else {
            self.failures += 1;
            if self.failures.is_multiple_of(PATIENCE) {
                self.step_size *= SHORTEN;
            }
        }
        self.steps += 1;
        work
    }
}
