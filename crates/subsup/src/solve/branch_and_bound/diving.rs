//! Finding sets from the relaxation: rounding it, and diving (Caprara, Fischetti and Toth, 1999).
//!
//! A dive fixes the items with the highest shares, tightens the bound of what is left, and repeats.
//! Most dives first fix a part of the best set, mainly where the root's solution agrees with it
//! (Danna, Rothberg and Le Pape's RINS, 2005). A dive never branches, and adds nothing to the proof.

use rand::RngExt;

use super::Tree;
use super::node::Node;
use crate::relaxation::Scope;
use crate::solve::greedy::{complete, thin_out};
use crate::solve::incumbent::Incumbent;
use crate::solve::lagrangian::Subproblem;
use crate::solve::params::tree::{DIVE_SHARE, MOST_KEPT, NEARLY_WHOLE, ROUND_UP, SUPPORT};
use crate::solve::selection::Selection;

/// Where dives start: the root as it was when it first branched, and its average solution.
pub(super) struct DiveStart {
    pub(super) root: Node,
    pub(super) shares: Vec<f64>,
}

impl Tree<'_> {
    /// The free items with at least this share, the highest first.
    fn favoured(&self, subproblem: &Subproblem, least: f64) -> Vec<usize> {
        let shares = &self.volume.shares;
        let mut favoured: Vec<usize> =
            subproblem.free().iter().copied().filter(|&item| shares[item] >= least).collect();
        favoured.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
        favoured
    }

    /// Builds a set from the items with high shares. Where losses are quick to find, every other time it
    /// thins out all items that have a share instead, which suits a share that near twins have split.
    pub(super) fn round(&mut self, subproblem: &Subproblem, best: &mut Incumbent) {
        let (task, objective) = (self.task, self.task.problem.objective());
        let scope = Scope { items: &[], set: &self.anchor, work: 0 };
        let support = [subproblem.included(), &self.favoured(subproblem, SUPPORT)].concat();
        let thins = self.roundings.is_multiple_of(2);
        self.roundings += 1;
        let (start, favoured) = match objective.swapping_state(&scope) {
            // Among conflicts the support may be far from any allowed set, so there it is taken item by item.
            Some(state) if thins && task.problem.has_conflicts() => {
                (Selection::new(task, state, subproblem.included()), support[subproblem.included..].to_vec())
            }
            Some(state) if thins => {
                let mut selection = Selection::new(task, state, &support);
                let fixed = crate::state::sorted(subproblem.included());
                thin_out(&mut selection, |item| {
                    if fixed.binary_search(&item).is_ok() { 1.0 } else { self.volume.shares[item] }
                });
                (selection, Vec::new())
            }
            state => {
                let state = state.unwrap_or_else(|| objective.state());
                (Selection::new(task, state, subproblem.included()), self.favoured(subproblem, ROUND_UP))
            }
        };
        let mut selection = complete(start, &favoured, self.volume.core(subproblem).free());
        if selection.is_feasible() {
            self.hints.rounded.take(selection.members(), selection.merit());
        } else if task.problem.has_side_constraints() {
            self.hints.draft = Some(selection.members().to_vec());
        }
        best.offer(&mut selection);
        self.work += selection.work();
    }

    /// The first node of a new dive.
    pub(super) fn start_dive(&mut self, best: &Incumbent) -> Option<Node> {
        let DiveStart { root, shares } = self.dive_start.as_ref()?;
        let mut is_free = vec![false; shares.len()];
        root.subproblem.free().iter().for_each(|&item| is_free[item] = true);
        let members = best.set.iter().flatten().copied().filter(|&item| is_free[item]);
        let mut members: Vec<_> =
            members.map(|item| (shares[item] + self.random.random::<f64>(), item)).collect();
        members.sort_by(|a, b| b.0.total_cmp(&a.0));
        let share = if self.dive_work == 0 { 0.0 } else { self.random.random_range(0.0..MOST_KEPT) };
        let fixed: Vec<usize> =
            members.iter().take((share * members.len() as f64) as usize).map(|entry| entry.1).collect();
        Some(root.diving(&fixed))
    }

    /// The next node of a dive, after the relaxation of `node`.
    pub(super) fn continue_dive(&self, node: &Node) -> Option<Node> {
        let subproblem = &node.subproblem;
        let favoured = self.favoured(subproblem, 1e-3);
        let sure = favoured.iter().take_while(|&&item| self.volume.shares[item] >= NEARLY_WHOLE).count();
        let left: f64 = favoured.iter().map(|&item| self.volume.shares[item]).sum();
        let fixed = &favoured[..sure.max((DIVE_SHARE * left) as usize).max(1).min(favoured.len())];
        // With nothing free, the node only has its included items scored.
        (!fixed.is_empty() || subproblem.free().is_empty()).then(|| node.diving(fixed))
    }
}
