//! The dualised limits: those that the knapsack does not keep, moved into its objective.
//!
//! Each is a row a·x ≤ b with a multiplier λ ≥ 0. The *toll* Σ λ·(a·x − b) is never positive on an allowed
//! set, so a bound on the merit less the toll is a bound on the merit. A limit on a cost takes its a and b
//! from a plane below that cost. Cliques join as they are found to be violated (relax-and-cut; Lucena, 2005).

use super::cliques::Separator;
use super::{Plane, Subproblem};
use crate::constraint::{Quotas, Rows};
use crate::numeric::ceiling;
use crate::relaxation::Point;
use crate::solve::params::tolls::{LEAST_SCALE, MEMORY};
use crate::{Cost, Problem};

/// `sign`·(the number of its items in the set) ≤ `sign`·`bound`.
#[derive(Clone, Copy)]
struct Row {
    sign: f64,
    bound: f64,
}

/// Its multipliers are those of the budgets, and then those of the rows.
pub(super) struct Tolls<'t> {
    /// Each further budget's cost, and the most that it may come to.
    pub(super) budgets: Vec<(&'t dyn Cost, f64)>,
    rows: Vec<Row>,
    /// The rows that hold each item, ascending. Empty while there is none.
    rows_of: Vec<Vec<u32>>,
    separators: Vec<Separator<'t>>,
    /// The running means of an item's merit, and of the number of items. They scale the steps.
    item_merit: f64,
    size: f64,
    pub(super) plane: Plane,
}

impl<'t> Tolls<'t> {
    /// Takes all constraints but the `kept` one. `None` if there is no other.
    pub(super) fn new(problem: &'t Problem<'t>, kept: Option<&Quotas>) -> Option<Self> {
        let items = problem.items();
        let mut others = problem.constraints().map(|constraint| constraint.rows()).peekable();
        others.peek()?;
        let (budgets, rows, rows_of, separators) = Default::default();
        let mut tolls = Self {
            budgets,
            rows,
            rows_of,
            separators,
            item_merit: 0.0,
            size: 1.0,
            plane: Plane::zero(items),
        };
        for rows in others {
            match rows {
                Rows::Quotas(quotas) if kept.is_some_and(|kept| std::ptr::eq(kept, quotas)) => {}
                Rows::Quotas(quotas) => tolls.add_quotas(quotas),
                Rows::Budget(cost, at_most) => tolls.budgets.push((cost, ceiling(at_most))),
                Rows::Cliques(conflicts) => tolls.separators.push(Separator::new(conflicts)),
            }
        }
        (tolls.multipliers() + tolls.separators.len() > 0).then_some(tolls)
    }

    fn add_quotas(&mut self, quotas: &Quotas) {
        let members = quotas.rows.transposed();
        for (row, (&least, &most)) in quotas.least.iter().zip(&quotas.most).enumerate() {
            let members = members.view().targets(row);
            if least > 0 {
                self.add_row(Row { sign: -1.0, bound: least as f64 }, members);
            }
            if most < members.len() {
                self.add_row(Row { sign: 1.0, bound: most as f64 }, members);
            }
        }
    }

    fn add_row(&mut self, row: Row, members: &[u32]) {
        self.rows_of.resize(self.plane.slopes.len(), Vec::new());
        members.iter().for_each(|&item| self.rows_of[item as usize].push(self.rows.len() as u32));
        self.rows.push(row);
    }

    fn rows_of(&self, item: usize) -> impl Iterator<Item = usize> {
        self.rows_of.get(item).into_iter().flatten().map(|&row| row as usize)
    }

    pub(super) fn multipliers(&self) -> usize {
        self.budgets.len() + self.rows.len()
    }

    /// Adds a row for each clique that the `shares` of the free items violate, and returns the work.
    pub(super) fn separate(&mut self, subproblem: &Subproblem, shares: &[f64]) -> u64 {
        let (mut separators, mut work) = (std::mem::take(&mut self.separators), 0);
        for separator in &mut separators {
            separator.begin(subproblem, shares);
            while let Some(mut clique) = separator.next_violated() {
                let rows_of = |item: u32| self.rows_of.get(item as usize).map_or(&[][..], Vec::as_slice);
                let is_known = rows_of(clique[0]).iter().any(|row| {
                    let Row { sign, bound } = self.rows[*row as usize];
                    (sign, bound) == (1.0, 1.0)
                        && clique[1..].iter().all(|&item| rows_of(item).binary_search(row).is_ok())
                });
                separator.charge(20 * rows_of(clique[0]).len());
                if !is_known {
                    separator.lift(&mut clique, shares);
                    self.add_row(Row { sign: 1.0, bound: 1.0 }, &clique);
                }
            }
            work += separator.take_work();
        }
        self.separators = separators;
        work
    }

    /// Whether some lower limit is beyond all the items of the subproblem together.
    pub(super) fn rules_out(&self, subproblem: &Subproblem) -> bool {
        let mut counts = vec![0.0; self.rows.len()];
        subproblem.live.iter().flat_map(|&item| self.rows_of(item)).for_each(|row| counts[row] += 1.0);
        self.rows.iter().zip(counts).any(|(row, count)| row.sign < 0.0 && count < row.bound)
    }

    /// Makes its plane lie below the toll, given a plane below each budget's cost, and returns the work.
    /// Terms of both signs meet here, so each is first lowered by the share `slack` of its size.
    pub(super) fn price(
        &mut self,
        multipliers: &[f64],
        costs: &[&Plane],
        subproblem: &Subproblem,
        slack: f64,
    ) -> u64 {
        let (of_budgets, of_rows) = multipliers.split_at(self.budgets.len());
        let lowered = |term: f64| term - slack * term.abs();
        let (mut offset, mut work) = (0.0, 6 * self.rows.len());
        for ((&(_, most), cost), multiplier) in self.budgets.iter().zip(costs).zip(of_budgets) {
            offset += lowered(multiplier * (cost.offset - slack * cost.size)) + lowered(-multiplier * most);
        }
        offset +=
            self.rows.iter().zip(of_rows).map(|(row, own)| lowered(-row.sign * own * row.bound)).sum::<f64>();
        for (at, &item) in subproblem.live.iter().enumerate() {
            let toll: f64 = self.rows_of(item).map(|row| lowered(self.rows[row].sign * of_rows[row])).sum();
            work += 8 + self.budgets.len() + 2 * self.rows_of.get(item).map_or(0, Vec::len);
            // The planes of the costs count the included items in their offsets too.
            if at < subproblem.included {
                offset += lowered(toll);
            } else {
                let spent = costs.iter().zip(of_budgets).map(|(cost, own)| lowered(own * cost.slopes[item]));
                self.plane.slopes[item] = toll + spent.sum::<f64>();
            }
        }
        (self.plane.offset, self.plane.size) = (offset, offset.abs());
        work as u64
    }

    /// Writes by what share each limit is broken at `point`, whose first `included` items are in the offsets
    /// of the `costs`. `item_merit` is the merit of a typical free item of it.
    pub(super) fn subgradient(
        &mut self,
        costs: &[&Plane],
        (point, included): (&Point, usize),
        item_merit: f64,
        direction: &mut [f64],
    ) {
        let (of_budgets, of_rows) = direction.split_at_mut(self.budgets.len());
        for ((&(_, most), cost), direction) in self.budgets.iter().zip(costs).zip(of_budgets) {
            let spent = cost.offset
                + point[included..].iter().map(|&(item, share)| share * cost.slopes[item]).sum::<f64>();
            *direction = ((spent - most) / most.max(f64::MIN_POSITIVE)).clamp(-1.0, 1.0);
        }
        of_rows.fill(0.0);
        point.iter().for_each(|&(item, share)| self.rows_of(item).for_each(|row| of_rows[row] += share));
        for (row, count) in self.rows.iter().zip(of_rows) {
            *count = (row.sign * (*count - row.bound) / row.bound.max(1.0)).clamp(-1.0, 1.0);
        }
        let weight = if self.item_merit == 0.0 { 1.0 } else { MEMORY };
        if item_merit > 0.0 {
            self.item_merit += weight * (item_merit - self.item_merit);
            self.size += weight * (point.iter().map(|entry| entry.1).sum::<f64>().max(1.0) - self.size);
        }
    }

    /// Steps are in proportion to the multiplier, so that rows of very different worth converge alike, and so
    /// that it soon grows without end where the limits cannot be met.
    pub(super) fn projected_step(&self, multipliers: &mut [f64], direction: &[f64], step: f64) {
        let least = LEAST_SCALE * if self.item_merit > 0.0 { self.item_merit } else { 1.0 };
        let of_budget = |&(_, most): &(_, f64)| if most > 0.0 { least * self.size / most } else { least };
        let scales = self.budgets.iter().map(of_budget).chain(std::iter::repeat(least));
        for ((multiplier, direction), least) in multipliers.iter_mut().zip(direction).zip(scales) {
            // `max` also turns the NaN of an overflow into 0.
            *multiplier = (*multiplier + step * direction * (*multiplier + least)).max(0.0);
        }
    }
}
